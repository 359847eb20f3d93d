//! What the readers keep for pictures.

use seqmon_codegen::scenery::{Note, Scenery, Shown};
use seqmon_codegen::syntax::Block;

use super::{mmd, puml};

pub fn listed(block: &Block) -> Vec<String> {
    let describe = |Scenery { before, shown }: &Scenery| match shown {
        Shown::Note(Note { shape, side, lifelines, text }) => {
            format!("{before} {shape:?} {side:?} {}: {text}", lifelines.join(","))
        }
        Shown::Enclosure { caption, lifelines } => format!("{caption}: {}", lifelines.join(",")),
        other => format!("{before} {other:?}"),
    };
    block.scenery.iter().map(describe).collect()
}

#[test]
fn plantuml_keeps_its_title_boxes_notes_dividers_and_dashes() {
    let outcome = puml(
        "title\n**Cold** boot\nv2\nend title\nbox \"On chip\" #red\nparticipant \"Main CPU\"\n\
        participant B\nend box\nparticipant C\nB -> C ++ : go\nnote left : one\\ntwo\n== Later ==\n\
        group\nreturn ok\nhnote over B, \"Main CPU\" #red\nidle\nend note\nend\n...5 ms...\n\
        alt\nnote across : all\nend",
    );
    let body = &outcome.spec().body;
    let expected = [
        "0 Title(\"Cold boot\\nv2\")",
        "On chip: Main_CPU,B",
        "1 Sheet Left B,C: one\ntwo",
        "1 Divider(\"Later\")",
        "1 Dashed",
        "2 Angular Over B,Main_CPU: idle",
        "2 Delay(\"5 ms\")",
    ];
    assert_eq!(listed(body), expected);
    assert_eq!(listed(&body.statements[2].kind.blocks()[0]), ["0 Sheet Over : all"]);
}

#[test]
fn mermaid_keeps_its_title_boxes_notes_and_dashes() {
    let outcome = mmd("title Boot\nbox LightBlue On chip\nparticipant A\nend\nbox Off chip\n\
        actor B\nend\nparticipant C\nA->>B: a--b\nNote right of B: one<br/>two\nB-->>A: ok");
    let expected =
        ["0 Title(\"Boot\")", "On chip: A", "Off chip: B", "1 Sheet Right B: one\ntwo", "1 Dashed"];
    assert_eq!(listed(&outcome.spec().body), expected);
}
