//! reStructuredText.

use super::{Format, Outcome, scenery, with_files};

const DOCUMENT: &str = "\
======
Design
======

.. _power-up:

Cold ``boot``
=============

.. uml::
   :caption: The first
             steps
   :name: first

   a -> b : boot

.. uml::

   class Foo

Halt
----

* .. note::

     .. mermaid::

        sequenceDiagram
            a->>b: halt

  Text.

Sleep
=====

.. _nap:
.. msc::
\thscale = \"1.3\";
\ta, b;
\ta=>b [label=sleep];
";

fn read(text: &str, selector: Option<&str>) -> Outcome {
    Outcome::of(Format::Rst, text, selector)
}

#[test]
fn a_directive_is_picked_by_number_heading_label_name_or_caption() {
    for (selectors, place) in [
        (
            &["1", "Cold boot", "cold-boot", "power-up", "first", "The first steps"][..],
            "d:15:4 a -> b",
        ),
        (&["2", "halt"], "d:29:13 a->>b: halt"),
        (&["3", "Sleep", "nap"], "d:40:2 a=>b"),
    ] {
        for selector in selectors {
            let places = read(DOCUMENT, Some(selector)).warns(&[]).places();
            assert!(places.len() == 1 && places[0].starts_with(place), "{selector}: {places:?}");
        }
    }
    read(DOCUMENT, None).fails("d:10:1", "`#1` or `#first` (line 10), `#2` or `#halt` (line 26)");
    read(DOCUMENT, Some("design")).fails("d:10:1", "matches 3");
    let first = read(DOCUMENT, Some("1"));
    assert_eq!(scenery::listed(&first.spec().body), ["0 Title(\"The first steps\")"]);
}

#[test]
fn a_bare_diagram_is_not_passed_over_for_one_with_tags() {
    let text = ".. uml::\n\n  a -> b\n\n.. uml::\n\n  @startuml\n  b -> a\n  @enduml\n";
    read(text, None).fails("d:1:1", "has 2 sequence diagrams");
}

#[test]
fn comments_and_literal_blocks_hold_no_diagram() {
    let shown = "   .. uml::\n\n      a -> b : old\n\n";
    for opening in ["..\n", ".. old\n\n", "Write::\n\n", ".. code-block:: rst\n\n"] {
        let text = format!("{opening}{shown}..\n\n  .. |x| uml::\n\n     a -> b : new\n");
        assert_eq!(read(&text, None).warns(&[]).shape(), "a>b:new", "{opening}");
        read(&format!("{opening}{shown}"), None).fails("d:1:1", "`.. uml::`");
    }
    let listing = ".. code-block:: none\n\n  @startuml\n  a -> b : m\n  @enduml";
    assert_eq!(read(listing, None).warns(&["may not draw"]).shape(), "a>b:m");
}

#[test]
fn a_directive_may_name_a_file() {
    let document = ".. uml:: types.puml\n.. uml:: ../art/boot.uml\n   :scale: 50 %\n\n\
        .. mermaid:: /art/halt.mmd\n.. msc:: gone.msc\n.. kroki:: ../art/boot.uml plantuml\n\
        .. seqdiag::\n\n   a -> b;\n\n.. uml:: https://example.invalid/a.puml";
    let files = [
        ("doc/guide/index.rst", document),
        ("doc/guide/types.puml", "@startuml\nclass A\n@enduml"),
        ("doc/art/boot.uml", "@startuml\na -> b : boot\n@enduml"),
        ("doc/art/halt.mmd", "sequenceDiagram\na->>b: halt"),
    ];
    let read = |selector| with_files("sphinx", &files, Format::Rst, Some(selector));
    assert_eq!(read("1").places(), ["doc/guide/../art/boot.uml:2:1 a -> b : boot"]);
    assert_eq!(read("halt").shape(), "a>b:halt");
    read("3").fails("doc/guide/index.rst:6:10", "cannot find `gone.msc`");
    assert_eq!(read("4").shape(), "a>b:boot");
    read("5").fails("doc/guide/index.rst:8:1", "in seqdiag, which seqmon does not read");
    read("6").fails("doc/guide/index.rst:12:10", "never fetched");
    assert_eq!(read("1").sources.missing().count(), 1);
}

#[test]
fn a_name_outranks_only_a_heading_above_it() {
    let named = ".. uml::\n  :name: boot\n\n  a -> b : named\n";
    let text = format!("Boot\n====\n\n.. uml::\n\n  a -> b : other\n\n{named}");
    assert_eq!(read(&text, Some("boot")).shape(), "a>b:named");
    let apart = text.replace(named, &format!("Halt\n====\n\n{named}"));
    read(&apart, Some("boot")).fails("d:4:1", "matches 2");
}

#[test]
fn a_diagram_in_a_table_is_refused_and_keeps_its_number() {
    let grid = "+---+---------------+\n| x | .. uml::      |\n|   |               |\n\
        |   |    a -> b : m |\n+---+---------------+\n";
    let simple = "=== =============\nx   .. uml::\n\n       a -> b : m\n=== =============\n";
    for (table, place) in [(grid, "d:2:7"), (simple, "d:2:5")] {
        let text = format!("{table}\n.. uml::\n\n  a -> b : after\n");
        read(&text, None).fails(place, "has 2 sequence diagrams");
        read(&text, Some("1")).fails(place, "in a table");
        assert_eq!(read(&text, Some("2")).shape(), "a>b:after");
    }
    let listed = ".. list-table::\n\n  * - x\n    - .. uml::\n\n         a -> b : m\n";
    assert_eq!(read(listed, None).shape(), "a>b:m");
}

#[test]
fn an_include_is_pointed_at_when_no_diagram_is_found() {
    let includes = ".. include:: <isonum.txt>\n.. include:: boot.rst\n";
    assert_eq!(read(includes, None).notes(), ["d:2:1"]);
    let text = format!("{includes}.. uml::\n\n  a -> b : own\n");
    assert_eq!(read(&text, Some("boot")).notes(), ["d:2:1"]);
    assert_eq!(read(&text, None).warns(&[]).shape(), "a>b:own");
}

#[test]
fn a_long_caption_on_many_diagrams_is_bounded() {
    let diagrams = "  @startuml\n  a -> b\n  @enduml\n".repeat(10_000);
    let text = format!(".. uml::\n  :caption: {}\n\n{diagrams}", "x".repeat(1 << 20));
    read(&text, Some("10")).fails("d:1:1", "past the limit of 8 MiB");
}
