//! `check`, `decode` and `generate` with keys and quiet times.

use std::io::Write;
use std::path::PathBuf;

use seqmon::{KeyedWatch, Recovery};
use seqmon_tests::process::Running;
use seqmon_tests::{read, root, scratch, write};
use serde_json::json;

use crate::{assert_has, command, json_lines, seqmon};

seqmon::interaction! {
    Session {
        key id;
        after mcu!publish expect mcu?puback | mcu?down within 50 ms;
        after mcu!publish forbid mcu!publish for 10 ms unless mcu?puback;
        never mcu?garbage;
        loop {
            mcu!connect;
            partial { loop { loop 1.. { mcu!publish(id); } mcu?puback(id); } }
            mcu?down;
        }
    }
}

const SESSION: &str = "tests/tests/suite/slices.rs#Session";

fn with_session(name: &str) -> PathBuf {
    let folder = scratch(name);
    write(&folder, "a.seq", seqmon(root(), &["convert", SESSION], "").success());
    folder
}

#[test]
fn each_key_has_its_own_slice_and_clocks() {
    let folder = with_session("keys-check");
    let opening = "0 ms mcu!connect\n1 ms mcu!publish(0x11)\n2 ms mcu!publish(b)\n";
    for (rest, key, field, words) in [
        (
            "3 ms mcu?puback(17) mcu?puback(17)",
            json!(17),
            "line",
            &[
                "unexpected `mcu?puback(17)`",
                "for this key: mcu!connect mcu!publish(17) mcu?puback(17)",
            ][..],
        ),
        (
            "3 ms mcu?puback(17)\n11 ms mcu!publish(b)",
            json!("b"),
            "quiet_time",
            &["`mcu!publish(b)` came too early, within 10 ms of", "on line 3, 9 ms earlier"],
        ),
        (
            "3 ms mcu?puback(b)\n52 ms mcu?down",
            json!(17),
            "deadline",
            &["no `mcu?puback(17)` or `mcu?down` within 50 ms", "last action was on line 2"],
        ),
        ("mcu?puback(b) mcu?garbage(1)", json!(null), "line", &["this is never allowed"]),
    ] {
        let trace = format!("{opening}{rest}");
        for method in ["--max-states=1000", "--direct"] {
            let done = seqmon(&folder, &["check", "--json", method, "a.seq", "-"], &trace);
            let line = &json_lines(&done.stdout)[0];
            assert_eq!(json!([done.status, line["index"], line["key"]]), json!([1, 4, key]));
            assert!(!line[field].is_null(), "{line}");
        }
        assert_has(&seqmon(&folder, &["check", "a.seq", "-"], &trace).stdout, words);
    }
    let done = seqmon(&folder, &["check", "a.seq", "-"], "mcu!connect\nmcu!publish");
    assert_eq!(done.status, Some(2));
    assert_has(&done.stderr, &["<stdin>:2: `mcu!publish` has no key", "`mcu!publish(17)`"]);
}

#[test]
fn unfinished_keys_are_named_and_too_many_are_refused() {
    let folder = scratch("keys-live");
    write(&folder, "a.seq", "key id; loop { a!ask(id); a?answer(id); }");
    let trace = "a!ask(1) a!ask(2) a?answer(1) a!ask(3)\na!ask(4)";
    assert_has(
        &seqmon(&folder, &["check", "--max-keys=3", "a.seq", "-"], trace).success(),
        &["incomplete after 5 actions", "3 unfinished keys: 2, 3, 4"],
    );
    let done = seqmon(&folder, &["check", "--max-keys=2", "a.seq", "-"], trace);
    assert_eq!((done.status, done.stdout.as_str()), (Some(2), ""));
    assert_has(&done.stderr, &["<stdin>:2: more keys are live at once than the limit of 2"]);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_follows_the_live_keys() {
    let folder = scratch("keys-memory");
    // A finished key stands at another line than an unseen one, with the same future.
    let spec = "key id; after a!ask expect a?answer within 1 s;
        par { opt { a!ask(id); a?answer(id); loop { a!ask(id); a?answer(id); } } } and { loop { a!x; a!y; } }";
    write(&folder, "a.seq", spec);
    let mut check =
        Running::start(command(&folder).args(["check", "--max-keys=101", "a.seq", "-"]));
    let mut pipe = check.0.stdin.take().unwrap();
    let status = format!("/proc/{}/status", check.0.id());
    let mut peak_kib = |keys: std::ops::Range<u32>| {
        for key in keys {
            let answer = key.checked_sub(100).map(|old| format!("a?answer({old})"));
            let line = format!("{key} ms a!ask({key}) a!x a!y {}\n", answer.unwrap_or_default());
            pipe.write_all(line.as_bytes()).unwrap();
        }
        let peak = read(&status).lines().find_map(|it| Some(it.strip_prefix("VmHWM:")?.to_owned()));
        peak.unwrap().trim_end_matches("kB").trim().parse::<u64>().unwrap()
    };
    let early = peak_kib(0..8_000);
    let late = peak_kib(8_000..30_000);
    assert!(late <= early + 256, "{early} KiB grew to {late} KiB");
}

#[test]
fn a_report_is_explained_in_its_keys_slice_and_a_full_table_is_no_violation() {
    struct Stopped;
    impl seqmon::Clock for Stopped {
        const TICKS_PER_SECOND: u32 = 1000;
        fn now(&self) -> u32 {
            0
        }
    }
    use Session::*;
    let mut watch = KeyedWatch::<Session, u16, 2, 8, _>::with_clock(Recovery::SKIP, Stopped);
    let mut lines = Vec::new();
    for (action, key) in [
        (McuSendsConnect, 0),
        (McuSendsPublish, 300),
        (McuSendsPublish, 7),
        (McuSendsPublish, 300),
        (McuReceivesPuback, 9),
        (McuSendsPublish, 8),
    ] {
        watch
            .observe(action, Some(key), |report| lines.push(format!("W app: {}\n", report.text())));
    }
    let done = seqmon(root(), &["decode", "--json", SESSION, "-"], lines.concat());
    let found = json_lines(&done.stdout).into_iter();
    assert_eq!(
        json!(Vec::from_iter(found.map(|it| json!([it["kind"], it["key"], it["history"]])))),
        json!([
            ["too_early", 300, ["mcu!connect", "mcu!publish"]],
            ["unexpected", 9, ["mcu!connect"]],
            ["table_full", 8, ["mcu!connect"]],
        ])
    );
    assert_eq!(done.status, Some(1));
    let full = seqmon(root(), &["decode", SESSION, "-"], &lines[2]);
    assert_eq!(full.status, Some(2));
    assert_has(
        &full.stdout,
        &["table full: instance 0, after 5 actions: `mcu!publish(8)` was not"],
    );
}

#[test]
fn generated_traces_have_several_keys_open_and_get_their_verdicts() {
    let folder = with_session("keys-generate");
    write(&folder, "b.seq", "key id; a!open; loop { a!ask(id); a?answer(id); } a!close;");
    write(&folder, "c.seq", "key id; opt { a!ask(id); a?answer(id); }");
    for spec in ["a.seq", "b.seq", "c.seq"] {
        for (flag, verdict) in [("--complete", "complete"), ("--fault", "violation")] {
            let args = ["generate", spec, flag, "-n", "200", "--count", "2", "-o", "out"];
            let notes = seqmon(&folder, &args, "").stderr;
            for name in ["out/1.trace", "out/2.trace"] {
                let line =
                    &json_lines(&seqmon(&folder, &["check", "--json", spec, name], "").stdout)[0];
                let trace = read(folder.join(name));
                assert_eq!(
                    (trace.lines().count(), &line["verdict"]),
                    (200, &json!(verdict)),
                    "{spec}"
                );
                assert!(trace.contains("(2)\n"), "{trace}");
                let note = format!("`{name}` has its fault at index {}\n", line["index"]);
                assert!(line["index"].is_null() || notes.contains(&note), "{notes}");
            }
        }
    }
    let done = seqmon(&folder, &["generate", "-", "--complete"], "key id; a!x(id);");
    assert_eq!(done.status, Some(2));
    assert_has(&done.stderr, &["no complete run was found"]);
}
