//! AsciiDoc.

use super::{Format, Outcome, with_files};

const DOCUMENT: &str = r#"= Design
:kind: plantuml
:chip: flash
:peer: {chip}_a

[[power-up]]
== Cold boot

.First steps
[{kind}#first, boot-image, svg, subs="+attributes"]
....
a -> {peer} : boot {unset}
....

////
[plantuml]
----
a -> b : old
----
////

[source,asciidoc]
------
[plantuml]
----
a -> b : example
----
------

Halt
~~~~

====
[mermaid]
ifdef::env-github[[source,mermaid]]
----
sequenceDiagram
a->>b: halt {chip}
----
====

== Sleep

["mscgen", target="nap.png"]
msc { a, b;
a=>b [label=sleep]; }

Prose.
"#;

fn read(text: &str, selector: Option<&str>) -> Outcome {
    Outcome::of(Format::AsciiDoc, text, selector)
}

#[test]
fn a_block_is_picked_by_number_heading_id_target_or_title() {
    for (selectors, shape, place) in [
        (
            &["1", "_cold_boot", "power-up", "first", "boot-image", "First steps"][..],
            "a>flash_a:boot_unset",
            "d:12:1",
        ),
        (&["2", "Halt"], "a>b:halt_chip", "d:38:1"),
        (&["3", "sleep", "nap"], "a>b:sleep", "d:46:1"),
    ] {
        for selector in selectors {
            let outcome = read(DOCUMENT, Some(selector));
            assert_eq!(outcome.warns(&[]).shape(), shape, "{selector}");
            assert!(outcome.places()[0].starts_with(place), "{selector}");
        }
    }
    read(DOCUMENT, None).fails("d:10:1", "has 3 sequence diagrams");
    read("= Prose", None).fails("d:1:1", "`[plantuml]`");
}

#[test]
fn every_kind_of_block_may_hold_a_diagram() {
    for (opening, closing) in [
        ("[plantuml]\n--", "--"),
        ("[plantuml]\n\n// c\n.T\n++++", "++++"),
        ("[source,plantuml]\n----", "----"),
        ("```plantuml", "```"),
        ("|===\na|[plantuml]\n----", "----\n|==="),
    ] {
        let text = format!("{opening}\na -> b : m\n\nb -> a : n\n{closing}\nProse.");
        assert_eq!(read(&text, None).warns(&[]).shape(), "a>b:m b>a:n", "{opening}");
    }
}

#[test]
fn conditions_follow_the_documents_attributes() {
    let body = "[plantuml]\n----\nifdef::fast+secure,other[]\na -> b : one\nifndef::fast[]\n\
        a -> b : two\nendif::[]\nendif::[]\nifeval::[{level} >= 10]\na -> b : three\nendif::[]\n----";
    let with = |head: &str| read(&format!(":other!:\n{head}\n{body}"), None);
    assert_eq!(with(":fast:\n:secure:\n:level: 9").warns(&[]).shape(), "a>b:one");
    assert_eq!(with(":fast:\n:!secure:\n:level: 10").warns(&[]).shape(), "a>b:three");
    assert_eq!(with(":level: 10").warns(&["d:5:1 this condition"]).shape(), "a>b:three");
    let hidden = "ifdef::diagrams[]\n[plantuml]\na -> b : m\nendif::[]";
    assert_eq!(read(hidden, None).warns(&["may not draw"]).shape(), "a>b:m");
}

#[test]
fn macros_and_includes_bring_in_files() {
    let document = "include::common.adoc[]\n\nplantuml::{art}/boot.puml[]\n\n\
        [plantuml]\n----\ninclude::{art}/steps.txt[tag=two]\ninclude::{art}/steps.txt[lines=1;6..]\n----\n\n\
        mermaid::partial$halt.mmd[subs=attributes]\n\nmscgen::{elsewhere}/x.msc[]\n\n\
        [mermaid]\n----\ninclude::gone.mmd[]\n----\n\n[plantuml]\ninclude::{art}/steps.txt[tag=nine]";
    let files = [
        ("pages/index.adoc", document),
        ("pages/common.adoc", ":art: ../partials\n:word: halt\n\n[plantuml]\na -> b : theirs"),
        ("partials/boot.puml", "a -> b : boot"),
        (
            "partials/steps.txt",
            "a -> b : one\n' tag::two[]\na -> b : two\n' end::two[]\nx\na -> b : six",
        ),
        ("partials/halt.mmd", "sequenceDiagram\na->>b: {word}"),
    ];
    let read = |selector| with_files("asciidoc", &files, Format::AsciiDoc, Some(selector));
    assert_eq!(read("boot").places(), ["pages/../partials/boot.puml:1:1 a -> b : boot"]);
    assert_eq!(read("2").shape(), "a>b:two a>b:one a>b:six");
    assert_eq!(read("3").shape(), "a>b:halt");
    read("4").fails("pages/index.adoc:13:9", "needs the attribute `elsewhere`");
    read("5").fails("pages/index.adoc:17:10", "cannot find `gone.mmd`");
    read("6").fails("pages/index.adoc:21:10", "no tag `nine`");
}

#[test]
fn includes_and_attributes_are_bounded() {
    let files = [("a.adoc", "[plantuml]\n----\ninclude::b[]\n----"), ("b", "include::b[]")];
    with_files("asciidoc-circle", &files, Format::AsciiDoc, None).fails("b:1:10", "limit of 32");
    let doubling = ":a: {a}{a}{a}{a}{a}{a}{a}{a}\n".repeat(40);
    let text = format!(":a: x\n{doubling}:b: x\n[plantuml, subs=a]\na -> b : {{b}}");
    read(&text, None).fails("d:44:1", "limit of 8 MiB");
}

#[test]
fn an_included_documents_diagram_is_pointed_at_when_none_is_found() {
    let files =
        [("all.adoc", "include::boot.adoc[]"), ("boot.adoc", "\n[plantuml]\n----\na -> b\n----")];
    assert_eq!(with_files("chapters", &files, Format::AsciiDoc, None).notes(), ["boot.adoc:2:1"]);
}
