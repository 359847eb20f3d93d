//! `seqmon check`.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;

use seqmon_tests::board::TIMEOUT;
use seqmon_tests::process::{Running, run_with};
use seqmon_tests::spec::model_path;
use seqmon_tests::{read, scratch, write};
use serde_json::json;

use crate::{assert_has, command, json_lines, seqmon};

pub fn with_bus(name: &str) -> PathBuf {
    let folder = scratch(name);
    write(&folder, "bus.seq", read(model_path("bus")));
    folder
}

#[test]
fn json_has_a_line_for_each_trace_and_the_status_is_the_worst() {
    let folder = with_bus("check-json");
    write(&folder, "whole", "mcu!configure sensor?configure");
    write(&folder, "part", "mcu!configure mcu!read");
    write(
        &folder,
        "wrong",
        "mcu!configure sensor?configure mcu!read sensor?nonsense mcu!nonsense mcu?sample",
    );
    for method in [&[][..], &["--direct"]] {
        let done = seqmon(
            &folder,
            &[&["check", "--json", "bus.seq", "whole", "wrong", "part"], method].concat(),
            "",
        );
        let waiting = ["mcu?fault", "mcu?sample"];
        assert_eq!((done.status, done.stderr.as_str()), (Some(1), ""));
        assert_eq!(
            json_lines(&done.stdout),
            [
                json!({ "trace": "whole", "verdict": "complete", "index": null, "expected": ["mcu!read"] }),
                json!({ "trace": "wrong", "verdict": "violation", "index": 4, "expected": waiting, "line": 1 }),
                json!({ "trace": "part", "verdict": "incomplete", "index": null, "expected": waiting }),
            ]
        );
    }
    assert_eq!(
        seqmon(&folder, &["check", "bus.seq", "part"], "").success(),
        "part: incomplete after 2 actions; next would be mcu?fault or mcu?sample\n"
    );
    let done = seqmon(&folder, &["check", "bus.seq", "absent", "whole"], "");
    assert_eq!((done.status, done.stdout.as_str()), (Some(2), "whole: complete after 2 actions\n"));
    assert_has(&done.stderr, &["cannot read `absent`"]);
}

#[test]
fn a_violation_is_traced_to_the_one_place_of_many_where_the_run_stood() {
    let folder = scratch("check-place");
    write(&folder, "a.seq", "a!ask;\na?answer;\na!ask;\na?answer;\na!close;\n");
    for method in [&[][..], &["--direct"]] {
        let done = seqmon(
            &folder,
            &[&["check", "a.seq", "-", "--draw", "a.svg"], method].concat(),
            "a!ask a?answer\na!ask\n a!close # early\n",
        );
        assert_has(
            &done.stdout,
            &[
                "<stdin>:3, after 3 actions: unexpected `a!close`",
                "a.seq:4:1",
                "expected `a?answer`",
                "line 3 of the trace: a!close # early",
                "just before it: a!ask a?answer a!ask",
            ],
        );
        assert!(
            !done.stdout.contains("2 | a?answer") && done.stdout.trim_end().ends_with("a!close;"),
            "{}",
            done.stdout
        );
        assert_has(&read(folder.join("a.svg")), &["unexpected a!close", "expected"]);
    }
}

#[test]
fn past_the_limit_the_terms_are_run() {
    let folder = scratch("check-direct");
    write(&folder, "a.seq", "loop weak { a -> b: m; }");
    let trace = "a!m ".repeat(300) + &"b?m ".repeat(301);
    let done = seqmon(&folder, &["check", "--json", "--max-states", "100", "a.seq", "-"], trace);
    assert_eq!(json_lines(&done.stdout)[0]["index"], 600);
    assert_has(&done.stderr, &["run directly"]);

    // Telling these places apart would take 2^40 states, and not doing so takes 41.
    write(&folder, "b.seq", format!("par {}", ["{ a!m; }"; 40].join(" and ")));
    for method in [&[][..], &["--direct"]] {
        let done = seqmon(
            &folder,
            &[&["check", "--json", "b.seq", "-"], method].concat(),
            "a!m ".repeat(41),
        );
        assert_eq!(json_lines(&done.stdout)[0]["index"], 40);
    }
}

#[test]
fn a_live_pipe_is_judged_before_it_closes() {
    let mut check =
        Running::start(command(&with_bus("check-live")).args(["check", "--json", "bus.seq", "-"]));
    let mut pipe = check.0.stdin.take().unwrap();
    pipe.write_all(b"mcu!configure\nmcu!reset\n").unwrap();
    assert_eq!(check.finish(&[], TIMEOUT).status, Some(1));
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_trace() {
    for method in [&[][..], &["--direct"]] {
        let mut check = Running::start(
            command(&with_bus("check-memory")).args(["check", "bus.seq", "-"]).args(method),
        );
        let mut pipe = check.0.stdin.take().unwrap();
        let status = format!("/proc/{}/status", check.0.id());
        pipe.write_all(b"mcu!configure ").unwrap();
        // One endless line, which is the hardest case for a reader.
        let mut peak_kib = |rounds: usize| {
            pipe.write_all("mcu!read.mcu?sample.".repeat(rounds).as_bytes()).unwrap();
            read(&status)
                .lines()
                .find_map(|line| {
                    line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<u64>().ok()
                })
                .unwrap()
        };
        let early = peak_kib(20_000);
        let late = peak_kib(500_000);
        assert!(late <= early + 256, "{early} KiB grew to {late} KiB");
    }
}

#[test]
fn a_second_component_voids_even_a_violation() {
    let done = seqmon(
        &with_bus("check-multi"),
        &["check", "bus.seq", "-"],
        "{ [mcu] mcu!read; [sensor] sensor?read }",
    );
    assert_eq!((done.status, done.stdout.as_str()), (Some(2), ""));
    assert_has(&done.stderr, &["<stdin>:1: this is a HIBOU multi-trace"]);
}

#[test]
fn a_lifeline_that_the_interaction_lacks_is_skipped_only_under_a_view() {
    let folder = with_bus("check-unknown-lifeline");
    let done = seqmon(&folder, &["check", "bus.seq", "-"], "mcuu!configure mcu!configure");
    assert_eq!(done.status, Some(0));
    assert_has(&done.stderr, &["`mcuu` were skipped"]);
    write(&folder, "whole.seq", "mcu!configure;");
    assert_has(
        &seqmon(&folder, &["check", "whole.seq", "-"], "mcuu!configure").stdout,
        &["no such action; did you mean `mcu!configure`?"],
    );
}

#[test]
fn deadlines_apply_to_time_stamps() {
    let folder = with_bus("check-deadlines");
    write(
        &folder,
        "a.seq",
        "include \"bus.seq\";\nafter mcu!read expect mcu?sample | mcu?fault within 10 ms;",
    );
    let check = |trace: &str| seqmon(&folder, &["check", "a.seq", "-"], trace);
    let in_time = check("0.0 mcu!configure\n1.0 mcu!read\n1.010 mcu?sample\n9.0 mcu!read\n");
    assert_eq!((in_time.status, in_time.stderr.as_str()), (Some(0), ""));
    let late = "0 ms mcu!configure\n5 ms mcu!read\n16 ms mcu?sample";
    assert_has(
        &check(late).stdout,
        &[
            "<stdin>:3, after 2 actions: no `mcu?sample` or `mcu?fault` within 10 ms of `mcu!read`",
            "a.seq:2:1",
            "started on line 2, 11 ms earlier",
        ],
    );
    let line = &json_lines(&seqmon(&folder, &["check", "--json", "a.seq", "-"], late).stdout)[0];
    assert_eq!(
        (&line["verdict"], &line["index"], &line["deadline"]["within_us"]),
        (&json!("violation"), &json!(2), &json!(10_000))
    );
    assert_eq!(check("0 ms mcu!configure mcu!read\n11 ms").status, Some(1));
    assert_has(
        &check("mcu!configure mcu!read").stderr,
        &["no time stamps, so deadlines were not checked"],
    );
    assert_has(&check("2.0 mcu!configure\n1.0 mcu!read").stderr, &["<stdin>:2: time goes back"]);
    let bare = "0 mcu!configure\n5 mcu!read\n9 mcu?sample";
    assert_has(&check(bare).stderr, &["read as seconds", "--time-unit"]);
    assert_eq!(
        seqmon(&folder, &["check", "--time-unit", "ms", "a.seq", "-"], bare).status,
        Some(0)
    );
}

#[test]
fn colour_is_for_terminals_and_users_text_stays_text() {
    let folder = scratch("check-colour");
    write(&folder, "a.mmd", "sequenceDiagram\n a->>b: go \u{1b}[2J\u{9b}now\n");
    let output = |variables: &[(&str, &str)]| {
        run_with(
            command(&folder).args(["check", "a.mmd", "-"]).envs(variables.iter().copied()),
            "b?x # \u{1b}[2J".as_bytes(),
        )
        .stdout
    };
    assert!(
        !output(&[]).contains(['\u{1b}', '\u{9b}'])
            && !output(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]).contains('\u{1b}')
    );
    let coloured = output(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "")]);
    assert!(
        coloured.contains("\u{1b}[1m")
            && !coloured.contains("\u{1b}[2J")
            && !coloured.contains('\u{9b}')
    );
}

#[test]
fn a_closed_output_ends_quietly() {
    let mut generate = Running::start(command(&with_bus("closed")).args([
        "generate",
        "bus.seq",
        "--length",
        "1000000000000",
    ]));
    assert_eq!(
        BufReader::new(generate.0.stdout.take().unwrap()).lines().next().unwrap().unwrap(),
        "mcu!configure"
    );
    let done = generate.finish(&[], TIMEOUT);
    assert_eq!((done.status, done.stderr.as_str()), (Some(0), ""));
}
