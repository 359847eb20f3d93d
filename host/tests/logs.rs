//! The readers of logs, on lines as consoles and tools print them and as pipes deliver them.

mod support;

use std::path::Path;

use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;
use seqmon_host::trace::{Error, LogFormat, TimeUnit, Trace};
use support::{Trickle, events_text};

const UNTIMED: &str = "view mcu; loop { mcu -> radio: ask; radio -> mcu: at_ok; mcu!größe; }";
const TIMED: &str = "after mcu!ask expect mcu?at_ok within 10 ms; loop { mcu!ask; mcu?at_ok; }";

/// The format, or the errors in the rules.
fn format(spec: &str, rules: Option<&str>) -> Result<LogFormat, Vec<String>> {
    let mut reader = Reader::default();
    let file = reader.sources.read(Path::new("a.seq"), spec.as_bytes()).unwrap();
    let document = reader.read(file, None, None).unwrap();
    let model = Model::new(&document.spec, document.name.pos).unwrap();
    let Some(rules) = rules else { return Ok(LogFormat::console(&model)) };
    let file = reader.sources.read(Path::new("r"), rules.as_bytes()).unwrap();
    LogFormat::mapped(&model, &reader.sources, file).map_err(|errors| {
        let texts = errors.into_iter().map(|error| {
            let place = reader.sources.place(error.pos).unwrap();
            format!("{place}: {}; {}", error.message, error.help.unwrap_or_default())
        });
        texts.collect()
    })
}

#[derive(Debug, PartialEq)]
struct Reading {
    /// With times in nanoseconds, and `~` before those of lines with no action.
    events: Result<String, Error>,
    remarks: Vec<String>,
}

/// What is in `log`. It must not depend on how the bytes arrive.
fn read(spec: &str, rules: Option<&str>, log: impl AsRef<[u8]>) -> Reading {
    let log = log.as_ref();
    let format = format(spec, rules).unwrap();
    let sizes = if log.len() < 10_000 { [usize::MAX, 1, 23] } else { [usize::MAX, 4096, 70_001] };
    let [whole, pieces @ ..] = sizes.map(|most| {
        let mut trace = Trace::of_log(Trickle(log, most), TimeUnit::S, &format).unwrap();
        let events = events_text(&mut trace);
        let remarks = trace.remarks().into_iter();
        let remarks =
            remarks.map(|remark| format!("{}: {}", remark.line.unwrap_or(0), remark.message));
        Reading { events, remarks: remarks.collect() }
    });
    pieces.iter().for_each(|other| assert_eq!(other, &whole));
    whole
}

#[track_caller]
fn assert_events(spec: &str, rules: Option<&str>, log: impl AsRef<[u8]>, expected: &str) {
    assert_eq!(read(spec, rules, log).events.as_deref(), Ok(expected));
}

#[test]
fn actions_are_picked_out_by_name_and_by_variant() {
    for (line, expected) in [
        ("I (5) app: sent mcu!ask, got mcu?at_ok.", "1:mcu!ask 1:mcu?at_ok"),
        ("action=McuSendsAsk \"Bus::McuReceivesAtOk\"", "1:mcu!ask 1:mcu?at_ok"),
        (
            "Some(McuSendsAsk(0x11)) mcu!ask( ab ) mcu!ask(1, 2)",
            "1:mcu!ask(17) 1:mcu!ask(ab) 1:mcu!ask",
        ),
        ("\x1b[32mmcu\x1b[0m!\x1b[1mask\x1b[0m", "1:mcu!ask"),
        (
            "McuSendsAsk(Id(17)) McuSendsAsk(Some(Id(18))) McuSendsAsk(None)",
            "1:mcu!ask(17) 1:mcu!ask(18) 1:mcu!ask",
        ),
        ("radio?ask RadioSendsAtOk", "1:radio?ask 1:radio!at_ok"),
        ("mcu!unheard_of", "1:mcu!unheard_of"),
        ("mcu!gro\u{308}ße McuSendsGro\u{308}ße", "1:mcu!größe 1:mcu!größe"),
        ("发送mcu!ask完成", "1:mcu!ask"),
        (
            "Hello! Is the mcu? xmcu!ask gps!fix mcu!5 GET /radio?id=3 XMcuSendsAsk mcu!ask!",
            "1:mcu!ask",
        ),
    ] {
        assert_events(UNTIMED, None, line, expected);
    }
}

#[test]
fn line_ends_and_stray_bytes_change_nothing() {
    for log in [
        &b"boot\nmcu!ask\n\nmcu?at_ok\n"[..],
        b"boot\r\nmcu!ask\r\n\r\nmcu?at_ok",
        b"boot\r\r\nmcu!ask\r\r\n\r\r\nmcu?at_ok\r\r\n",
        b"boot\rmcu!ask\r\rmcu?at_ok\r",
        b"\xff\xfe\0\0boot\n\0\xf8mcu!ask\xc3\n\x1b\n\x07mcu?at_ok\0\n",
    ] {
        assert_events(UNTIMED, None, log, "2:mcu!ask 4:mcu?at_ok");
        assert_events(
            UNTIMED,
            Some("/^mcu!ask$/ => mcu!ask\n/^$/ =>\n/^mcu.at/ => mcu?at_ok"),
            log,
            "2:mcu!ask 4:mcu?at_ok",
        );
    }
    let utf16: Vec<u8> =
        "\u{feff}boot\r\nmcu!ask\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_events(UNTIMED, None, utf16, "2:mcu!ask");
}

#[test]
fn a_monitors_own_reports_are_not_taken_for_the_run() {
    let log = "mcu!ask\nunexpected mcu!ask\ninstance 0, action 1: unexpected mcu!ask; expected mcu?at_ok\n\
        deadline missed after mcu!ask\nunexpected mcu!größe; expected mcu?at_ok\nMcuSendsOther\n";
    let reading = read(UNTIMED, None, log);
    assert_eq!(reading.events.as_deref(), Ok("1:mcu!ask 5:mcu!größe"));
    assert_eq!(
        reading.remarks,
        [
            "6: skipped 1 word like `McuSendsOther`, a variant that the interaction does not have",
            "2: skipped 3 lines in which a monitor reports a fault"
        ]
    );
}

#[test]
fn a_log_with_no_action_is_an_error() {
    let error = read(UNTIMED, None, "boot\nMCU!ask\n").events.unwrap_err();
    assert_eq!(error.to_string(), "line 2: no action was found in 2 lines");
    assert_eq!(error.help.unwrap(), "the log has actions of `MCU`; did you mean `mcu`?");
    assert!(read(UNTIMED, None, "").events.is_err());
    assert!(read(UNTIMED, Some("/boot/ =>\n/x/ => mcu!ask"), "boot\n").events.is_err());
}

#[test]
fn a_variant_of_two_actions_is_an_error() {
    let error = read("a!x_y; a!xY;", None, "ASendsXY").events.unwrap_err();
    assert_eq!(error.message, "`ASendsXY` could be `a!x_y` or `a!xY`");
}

#[test]
fn a_line_past_the_limit_is_skipped_with_a_warning() {
    let line = |len: usize| format!("mcu!ask {}", "x".repeat(len - 8));
    let log = [line(1 << 20), line((1 << 20) + 1), line(8), line(2_500_000)].join("\n");
    let reading = read(UNTIMED, None, log);
    assert_eq!(reading.events.as_deref(), Ok("1:mcu!ask 3:mcu!ask"));
    assert_eq!(reading.remarks, ["2: skipped 2 lines longer than the limit of 1 MiB"]);
}

#[test]
fn other_lines_show_that_time_passes() {
    let log =
        "I (9000) boot\nI (1) mcu!ask\nI (2) a\n77 b\n12:00:00 c?\nI (1001) d!\nI (1002) e\nf!\n";
    assert_events(TIMED, None, log, "2:1000000 2:mcu!ask 6:~1001000000 7:~1002000000");
    assert_events(TIMED, None, "0.5 mcu!ask\n3.3 V\n", "1:500000000 1:mcu!ask");
    let quiet = "after a!x forbid a!x for 1 ms; loop { a!x; }";
    assert_events(quiet, None, "I (1) a!x", "1:1000000 1:a!x");
    assert_events(UNTIMED, None, "I (1) mcu!ask\nI (5000) a\n", "1:mcu!ask");
}

#[test]
fn stamps_that_cannot_judge_a_deadline_earn_a_warning() {
    let reading = read(TIMED, None, "I (1) mcu!ask\nI (3) a\n2 tries: mcu?at_ok\n");
    assert_eq!(reading.events.as_deref(), Ok("1:1000000 1:mcu!ask 3:3000000 3:mcu?at_ok"));
    assert!(reading.remarks[0].starts_with("3: 1 line had an action and no time stamp"));
    assert_eq!(
        read(TIMED, None, "Jan  5 09:30:00 box app: mcu!ask").remarks,
        ["0: the time stamps move in steps of 1 s, which cannot judge a limit of 10 ms"]
    );
    let error = read(TIMED, None, "\n2026-02-30 00:00:00 app: mcu!ask").events.unwrap_err();
    assert!(error.line == 2 && error.message.ends_with("there is no such date"), "{error}");
}

#[test]
fn the_first_rule_that_matches_applies() {
    let rules = "# comment\n/quiet/ =>\n\n/tx (?<key>\\w+)?/ => mcu!ask, radio?ask # both ends\n/t/ => mcu!größe\n/a/b => c/ => mcu?at_ok\n/never/ => mcu!ask";
    let reading =
        read(UNTIMED, Some(rules), "tx 0x11\ntx quiet\nnone\ntx \nt\n\x1b[1ma/\x1b[0mb => c\n");
    assert_eq!(
        reading.events.as_deref(),
        Ok("1:mcu!ask(17) 1:radio?ask(17) 4:mcu!ask 4:radio?ask 5:mcu!größe 6:mcu?at_ok")
    );
    assert_eq!(
        reading.remarks,
        ["0: 5 of 6 lines matched", "0: the rule at r:7 never matched: /never/"]
    );
}

#[test]
fn groups_make_names_and_keys() {
    let rules = Some(
        "/^(?<who>\\w+)<(?<what>.*)$/ => $who?$what\n/(?i)^(a)s (?<id>\\w+)/ => mcu!${1}sk(0x$id)",
    );
    assert_events(
        UNTIMED,
        rules,
        "MCU<AT -- OK\nmcu<+AT OK?\nmcu<No such!\nAS 1f",
        "1:mcu?at_ok 2:mcu?at_ok 3:mcu?no_such_ 4:mcu!ask(31)",
    );
    let error = read(UNTIMED, rules, "\nmcu<").events.unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 2: the rule at r:1 makes `mcu?` of this line, which is not an action"
    );
}

#[test]
fn the_time_is_the_groups_or_else_the_lines() {
    let rules = Some("/at (?<time>\\S+)/ => mcu!ask\n/ok/ => mcu?at_ok\n/beat/ =>");
    assert_events(
        TIMED,
        rules,
        "9.0 at 1.5ms\n0.002 ok\n0.003 beat\n7.000 other\n",
        "1:1500000 1:mcu!ask 2:2000000 2:mcu?at_ok 3:~3000000",
    );
    let error = read(TIMED, rules, "at 5x").events.unwrap_err();
    assert!(error.message.starts_with("`5x` is not a time stamp"), "{error}");
}

#[test]
fn every_faulty_rule_is_an_error_at_its_place() {
    let cases = [
        ("ask => mcu!ask", "1: expected `/`, found `ask`"),
        ("  /ask => mcu!ask", "3: this pattern has no closing `/`"),
        ("/ask/ mcu!ask", "7: expected `=>`"),
        ("/ask/i => mcu!ask", "6: expected `=>` after the pattern; begin the pattern with `(?i)`"),
        ("/é(sk/ => mcu!ask", "3: this is not a regular expression: unclosed group"),
        ("/\\p{Nope}/ =>", "2: this is not a regular expression"),
        ("/(\\w{999}){999}/ =>", "2: this pattern is too large"),
        (
            "/x/ => mcu!ask mcu!aks",
            "16: the interaction has no action `mcu!aks`; did you mean `mcu!ask`?",
        ),
        ("/x/ => ask", "8: `ask` is not an action"),
        ("/(?<what>x)/ => gps!$what", "17: the interaction has no action of the form `gps!$what`"),
        (
            "/(?<what>x)/ => mcu?$what_ok",
            "21: the pattern has no group for `$what_ok`; to follow `$what` with text, write `${what}_ok`",
        ),
        ("/x/ => mcu!$1", "12: the pattern has no group for `$1`"),
    ];
    let errors = format(UNTIMED, Some(&cases.map(|(rule, _)| rule).join("\n"))).err().unwrap();
    assert_eq!(errors.len(), cases.len());
    for (line, (error, (_, expected))) in (1..).zip(errors.iter().zip(cases)) {
        assert!(error.starts_with(&format!("r:{line}:{expected}")), "{error}");
    }
    assert!(format(UNTIMED, Some("# nothing")).err().unwrap()[0].contains("no rule"));
    let errors =
        format("key id; a!x(id);", Some("/(?<key>.)/ => a!x a!x(1)\n/./ => a!x")).err().unwrap();
    assert!(errors.len() == 1 && errors[0].starts_with("r:2:8: `a!x` needs a key"), "{errors:?}");
}

#[test]
fn a_long_line_is_quoted_around_its_action() {
    let log = format!("\x1b[32m{0} mcu!ask {0}\n", "é".repeat(500));
    let mut trace =
        Trace::of_log(log.as_bytes(), TimeUnit::S, &format(UNTIMED, None).unwrap()).unwrap();
    trace.next_event().unwrap();
    let excerpt = trace.excerpt();
    assert!(
        excerpt.starts_with("…é") && excerpt.contains("mcu!ask") && excerpt.len() < 260,
        "{excerpt}"
    );
}

#[test]
fn a_logs_clock_ticks_in_its_last_digit() {
    let format = format(TIMED, None).unwrap();
    for (stamp, tick_ns) in [
        ("I (5)", 1_000_000),
        ("Jan  5 09:30:00", 1_000_000_000),
        ("1767605400:", 1_000_000_000),
        ("[00:00:01.000,000]", 1000),
        ("0.5", 1),
        ("", 1),
    ] {
        let log = format!("{stamp} mcu!ask");
        let mut trace = Trace::of_log(log.as_bytes(), TimeUnit::S, &format).unwrap();
        trace.next_event().unwrap();
        assert_eq!(trace.precision().tick_ns, tick_ns, "{stamp}");
    }
}

#[test]
fn any_jumble_reads_the_same_however_it_arrives() {
    let pieces: Vec<&[u8]> = b"mcu!ask|mcu?at_ok|McuSendsAsk|(7)|(|)|[|]|!| | |\n|\n|\r|\r\n|\0|\xff|\xc3|\xc3\xa9|\x1b[0m|\x1b|\
        I (1500) |\nI (20) |\nI (3000) |[00:00:01.000,000] |2026-01-05|T23:59:60|+01|Feb 29 |.|,|:|5|ms|#|unexpected "
        .split(|&byte| byte == b'|')
        .collect();
    let rules =
        "/^(?<time>[0-9.]+)ms/ => mcu!ask\n/(?i)ASK$/ => mcu!ask\n/mcu.(?<x>\\w+)/ => mcu?$x";
    let formats = [None, Some(rules)].map(|rules| Some(format(TIMED, rules).unwrap()));
    let mut random = oorandom::Rand32::new(1);
    for _ in 0..400 {
        let len = random.rand_range(1..20);
        let mut piece = || pieces[random.rand_range(0..pieces.len() as u32) as usize];
        let bytes = (0..len).map(|_| piece()).collect::<Vec<_>>().concat();
        for format in formats.iter().chain([&None]) {
            let [whole, trickled] = [usize::MAX, 1].map(|most| {
                let source = Trickle(&bytes, most);
                let mut trace = match format {
                    Some(format) => Trace::of_log(source, TimeUnit::S, format),
                    None => Trace::new(source, TimeUnit::S),
                }
                .unwrap();
                (events_text(&mut trace).map_err(|error| error.line), trace.remarks())
            });
            assert_eq!(whole, trickled, "{}", bytes.escape_ascii());
        }
    }
}

#[test]
fn an_empty_key_is_the_rules_fault() {
    let error = read("key id; a!x(id);", Some("/x(?<key>\\d*)/ => a!x"), "x").events.unwrap_err();
    assert_eq!(
        error.message,
        "`a!x` needs a key, but the rule at r:1 matched nothing with its group `key`"
    );
}
