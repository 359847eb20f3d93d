//! Mermaid's statements.

use super::{Format, Outcome, mmd};

#[test]
fn every_arrow_style_is_one_message() {
    for arrow in [
        "A->B",
        "A-->B",
        "A->>B",
        "A -->> B",
        "A-xB",
        "A--XB",
        "A-)B",
        "A--)B",
        "A->>+B",
        "A-->>-B",
        "A-|\\B",
        "A--//B",
        "B/|-A",
        "B\\\\--A",
        "A()->>()B",
    ] {
        assert_eq!(mmd(&format!("{arrow}: m")).shape(), "A>B:m", "{arrow}");
    }
    assert_eq!(mmd("A->>A: m\nA->>B:").shape(), "A!:m A>B:unlabelled");
}

#[test]
fn names_may_hold_spaces_and_hyphens() {
    let outcome = mmd(
        "ACTOR u AS The<br/>user\nparticipant d@{ \"type\": \"database\", \"alias\": \"Store\" }\n\
         create participant web-app\nweb-app->>Key store: m\nlink->>endpoint: m",
    );
    assert_eq!(outcome.lifelines(), ["u", "d", "web_app", "Key_store", "link", "endpoint"]);
    let shown: Vec<_> = outcome.spec().labels.lifelines.values().collect();
    assert_eq!(shown, ["Key store", "Store", "The user", "web-app"]);
}

#[test]
fn a_semicolon_ends_a_statement_and_a_hash_cuts_a_label() {
    let outcome = mmd("A->>B: a; B->>A: b # c; A->>B: d\nA->>B:wrap: x#59; #lt;y");
    assert_eq!(outcome.places()[..2], ["d:2:1 A->>B: a", "d:2:11 B->>A: b"]);
    assert_eq!(outcome.shape(), "A>B:a B>A:b A>B:x_y");
    assert_eq!(outcome.spec().labels.messages["x_y"], "x; <y");
}

#[test]
fn frames_map_to_operators() {
    for (opening, shape) in [
        ("alt ok", "Opt(A>B:m)"),
        ("Alt ok\nELSE", "Alt( | A>B:m)"),
        ("opt", "Opt(A>B:m)"),
        ("par\nand", "Par( | A>B:m)"),
        ("par_over\nand", "Par( | A>B:m)"),
        ("loop", "Loop0..(A>B:m)"),
        ("break failed", "Opt(A>B:m Break)"),
        ("critical locked", "Seq(A>B:m)"),
        ("critical\noption", "Alt( | A>B:m)"),
        ("opt\nrect rgb(0, 0, 0)\nend", "Opt(A>B:m)"),
        ("box Board\nparticipant A\nend\nrect red", "A>B:m"),
    ] {
        assert_eq!(mmd(&format!("{opening}\nA->>B: m\nEnd")).shape(), shape);
    }
}

#[test]
fn decorations_are_skipped_with_the_arrows_in_them() {
    let text = "---\ntitle: A->>B: x\n---\n%%{init: {\n'theme': 'dark'}}%%\nsequenceDiagram\n\
                title A->>B: x\naccTitle: x; A->>B: x\naccDescr {\nA->>B: x\n}\n%% A->>B: x\n\
                autonumber 5\nNote over A,B: A->>B: x\nactivate A\nlink A: Docs @ /a\nA->>B: m\ndestroy B";
    assert_eq!(Outcome::of(Format::Mermaid, text, None).places(), ["d:17:1 A->>B: m"]);
}

#[test]
fn bad_input_is_an_error_at_its_line() {
    for (body, place, words) in [
        ("A->>B", "d:2:1", "no `:`"),
        ("A->>: m", "d:2:5", "participant is missing"),
        ("A->>B->>C: m", "d:2:5", "cannot name a participant"),
        ("A->>B: a; b", "d:2:11", "#59;"),
        ("par\nelse\nend", "d:3:1", "belongs directly in `alt`"),
        ("rect red", "d:2:1", "never closed"),
        ("loop->>B: m\nend", "d:2:1", "keyword"),
        ("Link layer->>B: m", "d:2:1", "keyword"),
        ("end", "d:2:1", "no block to close"),
        ("accDescr {", "d:2:1", "never closed"),
        ("Note A: x", "d:2:1", "no place"),
    ] {
        mmd(body).fails(place, words);
    }
    Outcome::of(Format::Mermaid, "classDiagram", None).fails("d:1:1", "not a sequence diagram");
}

#[test]
fn one_percent_sign_begins_a_comment_only_in_place_of_a_statement() {
    let outcome = mmd("% A->>B: old\nopt\n  %x\nA->>B: 5 % more; % A->>B: old\nend % done");
    assert_eq!(outcome.shape(), "Opt(A>B:_5_more)");
}

#[test]
fn a_two_way_arrow_is_a_message_each_way_in_either_order() {
    assert_eq!(mmd("A<<-->>B: m").warns(&["either order"]).shape(), "Par(A>B:m | B>A:m)");
}
