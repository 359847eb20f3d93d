//! `stats`, `draw`, `generate` and `convert`, and how every command finds its specification.

use seqmon_tests::{read, scratch, write};
use serde_json::json;

use crate::check::with_bus;
use crate::{assert_has, json_lines, seqmon};

#[test]
fn stats_lists_sizes_and_arrows() {
    let folder = scratch("stats");
    let text = "view a;\na -> (b, c): m;\nopt { a?n; }\nb!k;";
    let stats = &json_lines(&seqmon(&folder, &["stats", "--json", "-"], text).success())[0];
    let figures = ["actions", "nfa_states", "nfa_transitions", "dfa_states", "ram_bytes"]
        .map(|key| &stats[key]);
    assert_eq!(json!(figures), json!([["a!m", "a?n"], 3, 2, 3, 1]));
    let arrows: Vec<_> = stats["arrows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|arrow| ["from", "to", "message", "line"].map(|key| &arrow[key]))
        .collect();
    assert_eq!(
        json!(arrows),
        json!([["a", "b", "m", 2], ["a", "c", "m", 2], [null, "a", "n", 3], ["b", null, "k", 4]])
    );
    assert_eq!(
        stats["table_bytes"],
        stats["layouts"][stats["layout"].as_str().unwrap()]["table_bytes"]
    );
    assert_has(
        &seqmon(&folder, &["stats", "--view", "b, c", "-"], text).success(),
        &["(view: b, c)", "bitset", "dfa", "factored", "chosen", "score", "CReceivesM"],
    );
}

#[test]
fn a_figure_past_a_limit_is_null_and_the_diagram_is_still_drawn() {
    let folder = scratch("stats-null");
    let text = "loop weak { a -> b: m; }";
    let done = seqmon(&folder, &["stats", "--json", "--max-states", "50", "-"], text);
    assert_has(&done.stderr, &["warning", "loop weak"]);
    let stats = &json_lines(&done.success())[0];
    assert!(
        ["nfa_states", "nfa_transitions", "dfa_states", "layout", "table_bytes", "ram_bytes"]
            .iter()
            .all(|key| stats.get(key) == Some(&json!(null)))
    );
    assert_has(&seqmon(&folder, &["draw", "-"], text).success(), &["<svg", "loop weak"]);
}

const SOURCE: &str = r##"
// interaction! { Commented { a!x; } }
const TEXT: &str = r#"interaction! { Quoted { "a!x; } }"#;
fn odd<'a>(_: &'a u8) -> [char; 3] { ['}', '\'', '"'] }
mod inner {
    seqmon::interaction! {
        /// The bus.
        #[seqmon(layout = factored)]
        pub(crate) Bus { include "specs/bus.seq"; }
        Other { b!y; }
    }
}
"##;

#[test]
fn an_interaction_is_read_out_of_rust_source() {
    let folder = scratch("rust-source");
    write(&folder, "Cargo.toml", "");
    write(&folder, "specs/bus.seq", "a -> b: m;");
    write(&folder, "src/bin/main.rs", SOURCE);
    for (inside, path) in [("", "src/bin/main.rs#Bus"), ("src/bin", "main.rs#Bus")] {
        let stats =
            &json_lines(&seqmon(&folder.join(inside), &["stats", "--json", path], "").success())[0];
        assert_eq!(
            (&stats["actions"], &stats["layout"]),
            (&json!(["a!m", "b?m"]), &json!("factored"))
        );
    }
    assert_has(
        &seqmon(&folder, &["stats", "src/bin/main.rs"], "").stderr,
        &["several interactions", "`#Bus` or `#Other`"],
    );
    assert_has(
        &seqmon(&folder, &["stats", "src/bin/main.rs#bus"], "").stderr,
        &["did you mean `Bus`?"],
    );
}

#[test]
fn every_way_of_saving_a_specification_reads_the_same() {
    let folder = scratch("saved-specs");
    let clean = "// né\na -> b: m;\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        b"\xef\xbb\xbf\r\n a->b : m ; \r\n".to_vec(),
        b"// n\xe9\ra -> b: m;".to_vec(),
    ] {
        assert_eq!(seqmon(&folder, &["convert", "-"], bytes).success(), "a -> b: m;\n");
    }
    assert_has(
        &seqmon(&folder, &["convert", "-"], b"a -> b: n\xe9;").stderr,
        &["not UTF-8", "<stdin>:1:10"],
    );
    assert_has(&seqmon(&folder, &["convert", "-"], b"\xff\xfe\0\0a\0\0\0").stderr, &["UTF-32"]);
    assert_has(&seqmon(&folder, &["convert", "-"], "").stderr, &["warning", "no action at all"]);
}

#[test]
fn draw_takes_its_format_from_the_name() {
    let folder = with_bus("draw");
    for (name, parts) in [
        ("a.svg", &["<svg", "configure"][..]),
        ("a.mmd", &["sequenceDiagram"]),
        ("a.puml", &["@startuml"]),
        (
            "a.dot",
            &[
                "digraph",
                "0 -> 1 [label=\" mcu!configure \"]",
                "label=\"mcu!configure;\\lloop {\\l",
                "peripheries=2",
            ],
        ),
    ] {
        seqmon(&folder, &["draw", "bus.seq", "-o", name], "").success();
        assert_has(&read(folder.join(name)), parts);
    }
    assert_has(
        &seqmon(&folder, &["draw", "bus.seq", "-f", "mermaid"], "").stderr,
        &["warning", "view"],
    );
    assert_eq!(seqmon(&folder, &["draw", "bus.seq", "-o", "a.png"], "").status, Some(2));
}

#[test]
fn generated_traces_are_seeded_and_get_the_verdict_that_was_asked_for() {
    let folder = with_bus("generate");
    let generate = |args: &[&str]| {
        seqmon(&folder, &[&["generate", "bus.seq", "-n", "200"], args].concat(), "")
    };
    assert_eq!(generate(&["--seed", "1"]).success(), generate(&["--seed", "1"]).success());
    assert_ne!(generate(&["--seed", "1"]).success(), generate(&["--seed", "2"]).success());
    for (flag, verdict) in [("--complete", "complete"), ("--fault", "violation")] {
        let notes = generate(&[flag, "--count", "5", "-o", "out"]).stderr;
        for name in (1..=5).map(|number| format!("out/{number}.trace")) {
            let line =
                &json_lines(&seqmon(&folder, &["check", "--json", "bus.seq", &name], "").stdout)[0];
            assert_eq!(
                (read(folder.join(&name)).lines().count(), &line["verdict"]),
                (200, &json!(verdict))
            );
            assert!(
                line["index"].is_null()
                    || notes
                        .contains(&format!("`{name}` has its fault at index {}\n", line["index"])),
                "{notes}"
            );
        }
    }
    assert_has(
        &seqmon(&folder, &["generate", "-", "-n", "5"], "a!x; a!y;").stderr,
        &["has 2 actions"],
    );
    assert_has(
        &seqmon(&folder, &["generate", "-", "--fault"], "loop { a!x; }").stderr,
        &["no fault was found"],
    );
}

#[test]
fn bad_usage_is_status_2() {
    let folder = with_bus("usage");
    write(&folder, "saved", "mcu!configure");
    for (args, cause) in [
        (&["check", "bus.seq"][..], "TRACE"),
        (&["check", "-", "-"], "only once"),
        (&["stats", "absent.seq"], "cannot read `absent.seq`"),
        (&["stats", "."], "cannot read `.`"),
        (&["generate", "bus.seq", "-o", "./bus.seq"], "would overwrite"),
        (&["convert", "bus.seq", "-o", "bus.seq"], "would overwrite"),
        (&["check", "bus.seq", "saved", "--draw", "saved"], "would overwrite"),
        (&["cover", "bus.seq", "saved", "--lcov", "./saved"], "would overwrite"),
        (&["decode", "bus.seq", "saved", "--draw", "saved"], "would overwrite"),
        (&["cover", "bus.seq", "saved", "--lcov", "-", "--draw", "-"], "the same file"),
        (&["convert", "bus.seq", "-o", "bus.puml"], "cannot hold"),
        (&["generate", "bus.seq", "--count", "2", "-o", "-"], "a folder"),
        (&["stats", "bus.seq#2"], "picks nothing"),
        (&["stats", "bus.seq", "--view", "sensr"], "did you mean `sensor`?"),
        (&["stats", "bus.seq", "--view", "mcu,"], "not the name of a lifeline"),
    ] {
        let done = seqmon(&folder, args, "");
        assert_eq!(done.status, Some(2), "{args:?}");
        assert_has(&done.stderr, &[cause]);
    }
    assert_has(&seqmon(&folder, &["completions", "bash"], "").success(), &["--direct"]);
}

#[test]
fn convert_and_draw_warn_of_a_mistake_that_stops_check() {
    let folder = scratch("convert-mistake");
    let text = "after a!aks expect a?answer within 1 ms;\na!ask; a?answer;";
    for command in ["convert", "draw"] {
        let done = seqmon(&folder, &[command, "-"], text);
        assert_has(&done.stderr, &["warning", "would fail", "<stdin>:1:7", "mean `a!ask`?"]);
        assert_has(&done.success(), &["a!aks"]);
    }
}
