//! Traces as loggers and serial lines deliver them, through the command.

use seqmon_tests::process::Finished;
use seqmon_tests::{scratch, write};

use crate::{assert_has, seqmon};

const SPEC: &str = "view mcu; after mcu!ask expect mcu?answer within 20 ms;
    loop { mcu -> gps: ask; gps -> mcu: answer; }";

fn check(test: &str, trace: impl AsRef<[u8]>) -> Finished {
    let folder = scratch(test);
    write(&folder, "gps.seq", SPEC);
    seqmon(&folder, &["check", "--json", "gps.seq", "-"], trace)
}

#[test]
fn a_violation_is_found_after_noise_that_looks_like_utf16() {
    for noise in [&b"\0"[..], b"\xff\xfe", b"~\0"] {
        let done = check("trace-noise", [noise, b"# reset\r\nmcu?answer\r\n"].concat());
        assert_eq!(done.status, Some(1));
        assert_has(&done.stdout, &[r#""index":0"#]);
        assert_has(&done.stderr, &["of noise"]);
    }
}

#[test]
fn deadlines_are_judged_by_each_kind_of_stamp() {
    for [asked, in_time, late] in [
        ["2027-06-30 08:15:00,990", "2027-06-30 08:15:01,010", "2027-06-30 08:15:01,011"],
        ["[00:02:00.100,500]", "[00:02:00.120,500]", "[00:02:00.120,501]"],
        ["23:59:59.990", "00:00:00.010", "00:00:00.011"],
        ["20271231T235959.99Z", "20280101T010000.01+01", "20280101T010000.02+01"],
    ] {
        let answered = |at| check("trace-stamps", format!("{asked} mcu!ask\n{at} mcu?answer\n"));
        assert_has(&answered(in_time).success(), &[r#""verdict":"complete""#]);
        assert_has(&answered(late).stdout, &[r#""verdict":"violation""#, r#""within_us":20000"#]);
    }
}
