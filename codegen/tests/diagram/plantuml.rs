//! PlantUML's statements.

use super::{Format, Outcome, puml};

#[test]
fn every_arrow_style_is_one_message() {
    for arrow in [
        "A -> B",
        "A->B",
        "A --> B",
        "A ->> B",
        "A -\\ B",
        "A --// B",
        "A ->x B",
        "A -X B",
        "A o->o B",
        "A x-> B",
        "A -[#red,bold]> B",
        "A -[#00f]-> B",
        "A ->(10) B",
        "B <- A",
        "B <<-- A",
        "B x<- A",
        "B \\\\- A",
        "A -> B ++ #gold",
        "A -> B --++",
        "A -> B **",
        "{t} A -> B",
        "\"A\" -> “B”",
    ] {
        assert_eq!(puml(&format!("{arrow} : m")).shape(), "A>B:m", "{arrow}");
    }
    assert_eq!(puml("A ->xB : m").shape(), "A>xB:m");
    assert_eq!(puml("A -> B & C : m\nA -> A : n").shape(), "A>B,C:m A!:n");
}

#[test]
fn the_outside_is_no_lifeline() {
    for arrow in ["[-> A", "[o->> A", "?-> A", "-> A", "A <-]", "A <-", "A <-?"] {
        assert_eq!(puml(&format!("{arrow} : m")).shape(), ">A:m", "{arrow}");
    }
    for arrow in ["A ->]", "A ->x]", "A ->?", "A ->", "[<- A", "[x<-- A", "<-- A"] {
        assert_eq!(puml(&format!("{arrow} : m")).shape(), "A>:m", "{arrow}");
    }
}

#[test]
fn a_keyword_before_an_arrow_is_a_participant() {
    assert_eq!(puml("loop -> B : m\nnote -> end : n").shape(), "loop>B:m note>end:n");
    assert_eq!(puml("alt A -> B\nelse as A -> B\nend").shape(), "Alt( | )");
}

#[test]
fn participants_have_aliases_on_either_side_and_an_order() {
    let outcome = puml(
        "actor \"The\\n<b>user</b>\" as u #red\ndatabase d as \"Store\" <<disk>> order -1\n\
         participant Long as l\nparticipant p [\n  A -> B\n]\nu -> \"Web server\" : m\n\
         u -> \"Cache\" as c : m",
    );
    assert_eq!(outcome.lifelines(), ["d", "u", "l", "p", "Web_server", "c"]);
    let shown: Vec<_> = outcome.spec().labels.lifelines.values().collect();
    assert_eq!(shown, ["Web server", "Cache", "Store", "Long", "The user"]);
}

#[test]
fn frames_map_to_operators() {
    for (opening, shape) in [
        ("alt", "Opt(A>B:m)"),
        ("ALT#gold #pink ok\nelse", "Alt( | A>B:m)"),
        ("opt", "Opt(A>B:m)"),
        ("par\nelse", "Par( | A>B:m)"),
        ("loop", "Loop0..(A>B:m)"),
        ("break failed", "Opt(A>B:m Break)"),
        ("critical", "A>B:m"),
        ("group Setup", "Seq(A>B:m)"),
    ] {
        assert_eq!(puml(&format!("{opening}\nA -> B : m\nend whatever")).warns(&[]).shape(), shape);
    }
    let outcome = puml("opt #pink is **ready**\nend");
    let caption = &outcome.spec().body.statements[0].kind.blocks()[0].caption;
    assert_eq!(caption.as_deref(), Some("is ready"));
    assert_eq!(puml("opt\nbox\nactor A\nend box\nA -> B : m\nend").shape(), "Opt(A>B:m)");
}

#[test]
fn return_follows_the_activations() {
    let nested = "A -> B ++ : a\nB -> C : b\nactivate C\nreturn c\nreturn #red d";
    assert_eq!(puml(nested).shape(), "A>B:a B>C:b C>B:c B>A:d");
    let ended = "A -> B ++ : a\nB -> C ++ : b\nC --\nreturn c";
    assert_eq!(puml(ended).shape(), "A>B:a B>C:b B>A:c");
    let automatic = "autoactivate on\n[-> A : a\nA -> B : b\nB --> A : c\nA ->x B : d\nreturn e";
    assert_eq!(puml(automatic).shape(), ">A:a A>B:b B>A:c A>B:d A>:e");
    assert_eq!(puml("A -> B : a\nreturn b").shape(), "A>B:a B>A:b");
    let unrelated = puml("A -> B ++ : a\nB -> C : b\ndeactivate A\nreturn c");
    assert_eq!(unrelated.warns(&["versions of PlantUML"]).shape(), "A>B:a B>C:b B>A:c");
    puml("return").fails("d:2:1", "no call to answer");
}

#[test]
fn decorations_are_skipped_with_the_arrows_in_them() {
    for decoration in [
        "note over A\nA -> B\nend\nend note",
        "hnote over \"a:b\" #red\nA -> B\nendhnote",
        "note over A #aqua;line:red\nA -> B\nend note\nnote over A #red:text",
        "newpage A -> B\n@newpage\nautonumber \"0 ->\"",
        "/ note right of A : A -> B",
        "title\nA -> B\nend title",
        "title A -> B",
        "legend top left\nA -> B\nendlegend",
        "center footer\nA -> B\nend footer",
        "skinparam sequence {\nArrowColor red\n}",
        "skinparam sequence\n{\nArrowColor red\n}",
        "<style>\nnode {\n}\n</style>",
        "== A -> B ==\n...\n... A -> B ...\n|||\n||9||",
        "autonumber 1 \"<b>0\"\nhide footbox\nnewpage\n{a} <-> {b} : 1 ms",
        "' A -> B\n/' A -> B '/\n/'\nA -> B\n'/",
    ] {
        assert_eq!(
            puml(&format!("{decoration}\nA -> B : m")).warns(&[]).shape(),
            "A>B:m",
            "{decoration}"
        );
    }
}

#[test]
fn what_may_surprise_is_warned_of() {
    let reference = puml("opt\nref over A\nA -> B\nend\nA -> B : m\nend");
    assert_eq!(reference.warns(&["d:3:1 `ref` has no actions"]).shape(), "Opt(A>B:m)");
    assert_eq!(puml("opt\nelse\nend").warns(&["a choice"]).shape(), "Alt( | )");
    puml("A -[hidden]> B").warns(&["still a message"]);
    assert_eq!(puml("header -> B : m").warns(&["as text"]).shape(), "");
    puml("par\nA -> B\nA -> C\nend").warns(&["one operand"]);
    let imitation = puml("group Loop [each port]\nA -> B : m\nend\ngroup Break signal\nend");
    assert_eq!(imitation.warns(&["d:2:1 this group is drawn like `loop`"]).shape(), "Seq(A>B:m)");
    let twice = puml("A -> B ++ : a\nalt\nreturn b\nelse\nreturn c\nend");
    assert_eq!(
        twice.warns(&["d:6:1 this `return` has no call"]).shape(),
        "A>B:a Alt(B>A:b | A>B:c)"
    );
}

#[test]
fn a_quote_begins_a_comment_only_at_the_start_and_a_backslash_joins_lines() {
    let outcome = puml("A -> B : it's \\\n  'not this\n  done /' nor this '/");
    assert_eq!(outcome.spec().labels.messages["its_done"], "it's done");
}

#[test]
fn blocks_are_selected_by_number_or_name() {
    let text = "A -> Z\n@startuml\nclass C\n@enduml\n@startuml boot\n  A -> B : a\n@enduml\n\
                @startuml(id=halt)\nA -> B : b\n@enduml";
    let read = |selector| Outcome::of(Format::PlantUml, text, selector);
    assert_eq!(read(Some("1")).places(), ["d:6:3 A -> B : a"]);
    assert_eq!(read(Some("halt")).shape(), "A>B:b");
    read(None).fails("d:5:1", "`#1` or `#boot` (line 5), `#2` or `#halt` (line 8)");
}

#[test]
fn bad_input_is_an_error_at_its_line() {
    for (body, place, words) in [
        ("A <-> B & C", "d:2:1", "several senders"),
        ("A --> B\nclass A", "d:3:1", "class or object diagram"),
        ("participant A\nstart", "d:3:1", "activity diagram"),
        ("A <|-- B", "d:2:1", "class or component diagram"),
        ("[Web] --> [Store]", "d:2:1", "component diagram"),
        ("alt\nA -> B", "d:2:1", "never closed"),
        ("note left\nend", "d:2:1", "`end note`"),
        ("/' A -> B", "d:2:1", "comment is never closed"),
        ("end", "d:2:1", "no block to close"),
        ("else", "d:2:1", "outside any block"),
        ("loop\nelse\nend", "d:3:1", "no meaning"),
        ("partcipant A", "d:2:1", "did you mean `participant`"),
        ("my-host -> B", "d:2:1", "quote a name"),
        ("Page cache -> B : m", "d:2:1", "quote a name"),
        ("alt-host -> B\nend", "d:2:1", "not a statement"),
    ] {
        puml(body).fails(place, words);
    }
    puml(&format!("{} -> B", "A".repeat(600))).fails("d:2:1", "limit of 512 bytes");
    Outcome::of(Format::PlantUml, "@startuml\nA -> B", None).fails("d:1:1", "`@enduml`");
    Outcome::of(Format::PlantUml, "@startjson\n1\n@endjson", None).fails("d:1:1", "another kind");
}

#[test]
fn a_two_way_arrow_is_a_message_each_way_in_either_order() {
    assert_eq!(puml("A <-> B : m").warns(&["either order"]).shape(), "Par(A>B:m | B>A:m)");
    assert_eq!(puml("[<--> B : m").warns(&["either order"]).shape(), "Par(>B:m | B>:m)");
    assert_eq!(puml("A <-> A : m").warns(&[]).shape(), "A!:m");
}

#[test]
fn level_arrows_earn_one_warning_unless_they_are_relays() {
    puml("A -> B\n& B -> C\n& D <- C\n& note over D : done").warns(&[]);
    puml("A -> B\n& B -> C\n& A -> D\n& E -> F\n& A -> B").warns(&["d:4:1 `&` only draws"]);
    puml("A -> B\n& B -> A").warns(&["written order"]);
}
