//! What explanations say: hints, quoted lines, repeats, and their size.

use seqmon_tests::{read, scratch, write};
use serde_json::json;

use crate::check::with_bus;
use crate::{assert_has, json_lines, seqmon};

#[test]
fn a_hint_says_what_to_write_and_only_where_it_applies() {
    let folder = scratch("hints");
    let ask = "loop { a!ask; a?answer; }";
    for (spec, trace, hint) in [
        ("a!ask; a?answer;", "a!ask a?answer a!ask", Some("put all of it in a `loop`")),
        ("a!ask; a?answer;", "a!ask a?answer a?answer", None),
        ("sequenceDiagram\na->>a: think\na->>b: data", "a!data", Some("`hide local;`")),
        (ask, "a!ask a!ask", Some("declare `key id;` and write `ask(id)`")),
        (ask, "a!ask a?answer a?answer", None),
        (ask, "a!ask a?ring", Some("`ignore a?ring;`")),
        (ask, "a!ask b?ring", None),
        (
            "key id; loop { a!x(id); opt { a!z; } }",
            "a!x(1) a!z",
            Some("also those that never occur"),
        ),
        (
            "loop { alt { a?ring; } else { a!ask; a?answer; } }",
            "a!ask a?ring",
            Some("`ignore a?ring;`"),
        ),
        ("never a?junk; loop { a!ask; }", "a?junk", None),
    ] {
        write(&folder, "trace", trace);
        let text = seqmon(&folder, &["check", "-", "trace"], spec).stdout;
        assert_has(&text, &["violation", hint.unwrap_or_default()]);
        assert_eq!(text.contains("help:"), hint.is_some(), "{text}");
    }
}

#[test]
fn what_a_quiet_time_forbids_is_not_called_expected() {
    let folder = scratch("too-early");
    let spec = "after a!reset forbid a!read | a!write for 30 us;
        a!reset; alt { a!read; } else { a!write; } else { a!sleep; }";
    write(&folder, "a.seq", spec);
    let trace = "0 us a!reset\n5 us a!read";
    let text = seqmon(&folder, &["check", "a.seq", "-", "--draw", "a.svg"], trace).stdout;
    assert_has(&text, &["`a!read` came here, too early", "`a!write` may come here once"]);
    assert_eq!(Vec::from_iter(text.split("expected `").skip(1).map(|it| &it[..7])), ["a!sleep"]);
    let picture = read(folder.join("a.svg"));
    assert_has(&picture, &["too early: a!read"]);
    // One mark is in the legend.
    assert_eq!(picture.matches("class=\"expected\"").count(), 2);
}

#[test]
fn an_explanation_takes_about_a_screen_and_still_names_every_place() {
    let folder = scratch("screen");
    let operands = (0..30).map(|n| format!("{{\nloop {{ a!r{n}; a?s{n}; }}\n}}"));
    let par = format!("par {}", Vec::from_iter(operands).join(" and "));
    write(&folder, "parts.seq", &par);
    write(&folder, "whole.seq", format!("a!open; {par}"));
    let parts = seqmon(&folder, &["check", "parts.seq", "-"], "a!r7 a!r20 a?s7 a?s7").stdout;
    assert_has(&parts, &["expected `a!r7`", "after `a?s7`", "29 independent parts"]);
    assert!(parts.lines().count() < 24, "{parts}");
    let whole = seqmon(&folder, &["check", "--direct", "whole.seq", "-"], "a!open a?s7").stdout;
    assert_has(
        &whole,
        &["more was expected at whole.seq:22, 24,", ", 60\n", "and { loop { a!r1; a?s1; } }"],
    );
    assert!(whole.lines().count() < 64, "{whole}");
}

#[test]
fn a_logs_own_lines_are_quoted_with_their_numbers() {
    let log = "I (1) boot: up\nI (5) bus: \u{1b}[1mMcuSendsConfigure\u{1b}[0m\nI (6) wifi: scan\nI (9) bus: mcu?sample of 3 bytes\n";
    assert_has(
        &seqmon(&with_bus("quotes"), &["check", "--log", "bus.seq", "-"], log).stdout,
        &[
            "<stdin>:4, after 1 action:",
            "2: I (5) bus: McuSendsConfigure\n",
            "4: I (9) bus: mcu?sample of 3 bytes\n",
        ],
    );
}

#[test]
fn after_recovery_the_same_violation_is_counted_and_explained_once() {
    let folder = with_bus("recover");
    let trace =
        "mcu!configure\n".to_owned() + &"mcu!read mcu!reset mcu?sample\n".repeat(3) + "mcu?fault";
    let text = seqmon(&folder, &["check", "--recover=skip", "bus.seq", "-"], &trace).stdout;
    assert_eq!(text.matches("violation:").count(), 2, "{text}");
    assert_has(
        &text,
        &["4 violations in 11 actions", "3 times, on lines 2 to 4: unexpected `mcu!reset`"],
    );
    for (how, indices) in [
        ("skip", json!([2, 5, 8, 10])),
        ("restart", json!([2, 3, 4, 5, 6, 7, 8, 9, 10])),
        ("resync", json!([2, 3, 5, 6, 8, 9, 10])),
    ] {
        for method in ["--max-states=1000", "--direct"] {
            let done = seqmon(
                &folder,
                &["check", "--json", method, "--recover", how, "bus.seq", "-"],
                &trace,
            );
            let line = &json_lines(&done.stdout)[0];
            assert_eq!(
                json!([done.status, line["index"], line["line"], line["violations"]]),
                json!([1, 2, 2, indices])
            );
        }
    }
}

#[test]
fn a_trace_may_begin_midway_or_have_to_be_whole() {
    let folder = with_bus("midway");
    for (flags, trace, status) in [
        (&[][..], "mcu?sample mcu!read", 1),
        (&["--anywhere"], "mcu?sample mcu!read", 0),
        (&["--anywhere", "--direct"], "mcu?sample mcu!read", 0),
        (&["--anywhere"], "mcu?sample mcu?sample", 1),
        (&["--anywhere", "--complete"], "mcu?sample mcu!read", 1),
        (&["--anywhere", "--complete"], "mcu?sample", 0),
    ] {
        let done = seqmon(&folder, &[&["check", "bus.seq", "-"], flags].concat(), trace);
        assert_eq!(done.status, Some(status), "{flags:?} {trace}");
    }
    write(&folder, "weak.seq", "loop weak { a -> b: m; }");
    let done = seqmon(&folder, &["check", "--anywhere", "--max-states=50", "weak.seq", "-"], "b?m");
    assert_has(&done.stderr, &["joined midway", "limit of 50"]);
}

#[test]
fn replies_are_measured_late_ones_included() {
    let folder = scratch("timing");
    write(&folder, "a.seq", "after a!ask expect a?answer within 10 ms; loop { a!ask; a?answer; }");
    let round = |(at, took): (u32, u32)| format!("{at} ms a!ask\n{} ms a?answer\n", at + took);
    let trace = [(0, 4), (100, 25), (200, 2), (300, 7), (400, 3)].map(round).concat();
    let done =
        seqmon(&folder, &["check", "--timing", "--json", "--recover=skip", "a.seq", "-"], trace);
    let timing = &json_lines(&done.stdout)[0]["timing"][0];
    let fields = ["count", "missed", "least_ns", "median_ns", "worst_ns", "worst_line"];
    assert_eq!(
        json!(fields.map(|field| &timing[field])),
        json!([5, 1, 2_000_000, 4_000_000, 25_000_000, 4])
    );
}

#[test]
fn a_check_that_judged_nothing_is_no_quiet_pass() {
    let folder = with_bus("nothing-judged");
    for (trace, status, words) in [
        (
            "MCU!configure\nsensor?configure",
            2,
            &["<stdin>:1: no action was judged", "did you mean `mcu`?"][..],
        ),
        ("board!configure", 2, &["no lifeline `board`", "judges the actions of `mcu`"]),
        ("sensor?configure", 0, &["warning", "nothing was checked"]),
        ("# empty", 0, &["warning", "no action"]),
    ] {
        let done = seqmon(&folder, &["check", "bus.seq", "-"], trace);
        assert_eq!(done.status, Some(status), "{trace}");
        assert_has(&done.stderr, words);
    }
}

#[test]
fn stats_warns_of_peers_that_the_view_merges_and_of_a_macro_that_would_fail() {
    let folder = scratch("stats-warnings");
    let warnings = |spec: &str| seqmon(&folder, &["stats", "--max-states=50", "-"], spec).stderr;
    let arrows = "a -> b: on; a -> c: on;";
    assert_has(
        &warnings(&format!("view a; {arrows}")),
        &["`a!on` is one action", "`distinct peers;`"],
    );
    assert_eq!(warnings(&format!("view a; distinct peers; {arrows}")) + &warnings(arrows), "");
    assert_has(&warnings("loop 99 { a!x; }"), &["warning: the macro would fail"]);
}

#[test]
fn json_escapes_control_and_direction_characters() {
    let label = "go\u{202e}\u{9b}\u{7f}\u{200f}\u{2067}now";
    let text = seqmon(
        &scratch("json"),
        &["stats", "--json", "-"],
        format!("sequenceDiagram\na->>b: {label}"),
    );
    assert!(
        text.stdout.trim_end().bytes().all(|byte| (b' '..=b'~').contains(&byte)),
        "{}",
        text.stdout
    );
    assert_eq!(json_lines(&text.stdout)[0]["arrows"][0]["label"], label);
}
