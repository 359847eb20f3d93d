//! Logs and ports, through the command. The examples in `docs/logs.md` add the real output of
//! tshark, mosquitto, sigrok and can-utils.

use std::io::{BufRead, BufReader, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use seqmon_tests::board::M3;
use seqmon_tests::process::{Finished, Running, run, run_with};
use seqmon_tests::{read, root, scratch, write};
use serial2::SerialPort;

use crate::{assert_has, command, json_lines, seqmon};

/// It is there to end a hang.
const TIMEOUT: Duration = Duration::from_secs(60);
const SPEC: &str = "view mcu; loop { mcu -> gps: ask; gps -> mcu: answer; }";

/// A folder with `gps.seq`, and `timed.seq`, which allows 20 ms for an answer.
fn folder(test: &str) -> PathBuf {
    let folder = scratch(test);
    write(&folder, "gps.seq", SPEC);
    write(&folder, "timed.seq", format!("after mcu!ask expect mcu?answer within 20 ms; {SPEC}"));
    folder
}

/// The index of the violation, and whether it is a missed deadline.
#[track_caller]
fn violation(done: &Finished) -> (u64, bool) {
    assert_eq!(done.status, Some(1), "{done:?}");
    let verdict = &json_lines(&done.stdout)[0];
    (verdict["index"].as_u64().unwrap(), verdict.get("deadline").is_some())
}

#[test]
fn each_loggers_stamps_judge_a_deadline() {
    let folder = folder("log-stamps");
    for line in [
        "[00:00:07.@,000] \x1b[0m<inf> gps: %\x1b[0m\r\n",
        "\x1b[0;32mI (7@) gps: %\x1b[0m\r\n",
        "[    7.@000] gps spi0.0: %\n",
        "Dec 31 23:59:59.@000 box gpsd[71]: %\n",
        "12-31 23:59:59.@  1234  1250 I gps     : %\n",
    ] {
        let check = |answered: &str| {
            let lines = [("100", "mcu!ask"), ("101", "waiting!"), (answered, "McuReceivesAnswer")];
            let log = lines.map(|(ms, text)| line.replace('@', ms).replace('%', text)).concat();
            seqmon(
                &folder,
                &["check", "--log", "--json", "timed.seq", "-"],
                format!("\0boot\n{log}"),
            )
        };
        let in_time = check("120");
        assert_eq!((in_time.status, in_time.stderr.as_str()), (Some(0), ""), "{line}");
        assert_eq!(violation(&check("121")), (1, true), "{line}");
    }
}

/// These are what a program printed that took 2 ms for its first answer, and 60 for its second.
#[test]
fn the_real_output_of_env_logger_and_tracing_is_read() {
    let folder = folder("log-rust");
    for name in ["env_logger", "tracing", "tracing-uptime", "tracing-json", "tracing-pretty"] {
        let log = read(root().join(format!("tests/logs/{name}.log")));
        let check = |flags: &[&str]| seqmon(&folder, &[&["check"], flags, &["-"]].concat(), &log);
        assert_eq!(check(&["--log", "gps.seq"]).success(), "<stdin>: complete after 4 actions\n");
        assert_eq!(violation(&check(&["--log", "--json", "timed.seq"])), (3, true), "{name}");
        let plain = check(&["gps.seq"]);
        assert!(plain.status == Some(2) && plain.stderr.contains("`--log`"), "{name}: {plain:?}");
    }
}

#[test]
fn the_real_output_of_defmt_print_is_read() {
    let printer = root().join("target/tools/bin/defmt-print");
    assert!(printer.is_file(), "defmt-print is missing; run: ./run setup");
    let image = M3.image("defmt-firmware", "defmt-firmware", &[]);
    let mut pipeline = Command::new("bash");
    pipeline.args(["-o", "pipefail", "-c", r#""$0" m3 "$1" | "$2" -e "$1""#]);
    let log = run(pipeline.args([root().join("scripts/qemu"), image, printer])).success();
    assert_has(&log, &["unexpected mcu?answer", "instance 0, action 4: unexpected mcu?answer"]);
    let folder = folder("log-defmt");
    let check = |spec: &str| seqmon(&folder, &["check", "--log", "--json", spec, "-"], &log);
    assert_eq!(
        violation(&check(root().join("tests/defmt/src/main.rs").to_str().unwrap())),
        (4, false)
    );
    assert_eq!(violation(&check("timed.seq")), (3, true), "{log}");
}

#[test]
fn a_fault_in_a_real_capture_is_found_by_its_key() {
    for (tool, from, to) in [("tshark", "\t4\t2", "\t4\t1"), ("mosquitto", "(m2,", "(m1,")] {
        let log = read(root().join(format!("docs/logs/{tool}.log"))).replace(from, to);
        let rules = format!("--map=docs/logs/{tool}.map");
        let done = seqmon(root(), &["check", "--json", &rules, "docs/logs/mqtt.seq", "-"], log);
        assert_eq!(violation(&done), (5, false), "{tool}");
    }
}

#[test]
fn only_stamps_that_prove_a_fault_make_one() {
    let folder = scratch("log-proof");
    let short = "forbid a!y for 30 us";
    let long = "forbid a!y for 5 ms";
    let deadline = "expect a!y within 100 ms";
    let doubt = "may have come too early";
    for (limit, log, status, warning) in [
        (short, "1.000000 INFO a!x\nINFO a!y", 0, doubt),
        (short, "[00:00:01.001,000] a!x\n[00:00:01.001,000] a!y", 0, doubt),
        (short, "[00:00:01.001,010] a!x\n[00:00:01.001,010] a!y", 1, ""),
        (short, "[00:00:01.001,000] a!x\n[00:00:01.001,029] a!y", 1, ""),
        (long, "I (310) a!x\nI (310) a!y", 0, doubt),
        (long, "I (313) a!x\nI (313) a!y", 1, ""),
        (deadline, "[1.000000] a!x\n[1.5] a!y", 1, ""),
        (deadline, "1.000000 INFO a!x\n1.5 a!y", 1, ""),
        (deadline, "I (1) a!x a!y\na!x\nI (900) a!y", 0, "no time stamp"),
    ] {
        write(&folder, "a.seq", format!("after a!x {limit}; loop {{ a!x; a!y; }}"));
        let done = seqmon(&folder, &["check", "--log", "a.seq", "-"], log);
        assert_eq!(done.status, Some(status), "{log}: {done:?}");
        assert!(
            done.stderr.contains(warning) && done.stderr.is_empty() == warning.is_empty(),
            "{log}: {done:?}"
        );
    }
}

#[test]
fn a_faulty_rule_is_shown_in_its_file() {
    let folder = folder("log-rules");
    write(&folder, "gps.map", "/ask/ => mcu!ask\n/answer/ => mcu?anwser\n");
    let done = seqmon(&folder, &["check", "--map", "gps.map", "gps.seq", "-"], "ask\n");
    assert_eq!(done.status, Some(2));
    assert_has(&done.stderr, &["gps.map:2:13", "did you mean `mcu?answer`?"]);
}

#[test]
fn a_live_log_is_judged_before_it_ends() {
    let folder = folder("log-live");
    write(&folder, "gps.map", "/Answer/ => mcu?answer");
    for (flag, log, expected) in [
        ("--log", "I (1) mcu!ask\nI (2000) still here\n", (1, true)),
        ("--map=gps.map", "Answer\r", (0, false)),
    ] {
        let mut check =
            Running::start(command(&folder).args(["check", "--json", flag, "timed.seq", "-"]));
        let mut pipe = check.0.stdin.take().unwrap();
        pipe.write_all(log.as_bytes()).unwrap();
        assert_eq!(violation(&check.finish(&[], TIMEOUT)), expected);
    }
}

/// A pseudo-terminal that starts as a port does: with echo, and changing bytes.
struct Cable {
    device: SerialPort,
    port: SerialPort,
}

impl Cable {
    fn new() -> Self {
        let (device, port) = SerialPort::pair().unwrap();
        let cable = Self { device, port };
        assert_eq!(cable.shell("stty sane && echo done"), "done");
        cable
    }

    /// Runs `script` with the port as its standard input.
    fn shell(&self, script: &str) -> String {
        let port = self.port.as_fd().try_clone_to_owned().unwrap();
        let output = Command::new("bash").args(["-c", script]).stdin(port).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    fn wait_until(&self, condition: &str) {
        let script =
            format!("for _ in {{1..1200}}; do {condition} && exec echo yes; sleep 0.05; done");
        assert_eq!(self.shell(&script), "yes", "{condition}");
    }

    fn start(&self, command: &mut Command) -> Running {
        let running = Running::start(command.args(["--baud", "57600"]).arg(self.shell("tty")));
        self.wait_until("[[ $(stty -a) == *-icanon* ]]");
        assert_eq!(self.port.get_configuration().unwrap().get_baud_rate().unwrap(), 57600);
        running
    }

    /// Sends `bytes`, and goes away once they have been read and not echoed.
    fn send_and_unplug(mut self, bytes: &[u8]) {
        self.device.write_all(bytes).unwrap();
        self.wait_until("! read -t 0");
        self.device.set_read_timeout(Duration::from_millis(50)).unwrap();
        assert_eq!(self.device.read(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::TimedOut);
    }
}

#[test]
fn check_sets_a_port_up_and_ends_with_it() {
    let cable = Cable::new();
    let check = cable.start(command(&folder("port-check")).args(["check", "--log", "gps.seq"]));
    // A port that is not raw would erase, stop and end at these control characters.
    cable.send_and_unplug(b"\0\xffmcu!ask \x15\x13\r\n\x04McuReceivesAnswer\r\n");
    assert_has(&check.finish(&[], TIMEOUT).success(), &["complete after 2 actions"]);
}

#[test]
fn decode_sets_a_port_up_and_ends_with_it() {
    seqmon::interaction! { Gps { view mcu; loop { mcu -> gps: ask; gps -> mcu: answer; } } }
    let mut frame = Vec::new();
    // 13 is CR, which a port that is not raw turns into LF.
    let mut watch = seqmon::Watch::<Gps>::new(seqmon::Recovery::SKIP).instance(13);
    watch.observe(Gps::McuReceivesAnswer, |report| {
        frame.extend_from_slice(report.encode(&mut [0; 128]).unwrap());
    });
    let cable = Cable::new();
    let mut decode =
        cable.start(command(&folder("port-decode")).args(["decode", "--json", "gps.seq"]));
    cable.send_and_unplug(&frame);
    let report = BufReader::new(decode.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(json_lines(&report)[0]["instance"], 13);
    let done = decode.finish(&[], TIMEOUT);
    assert_eq!(done.status, Some(1));
    assert_has(&done.stderr, &["reports explained: 1"]);
}

#[test]
fn baud_needs_a_port() {
    let folder = folder("port-none");
    for (input, cause) in
        [("gps.seq", "is not one"), ("-", "is not one"), ("gone", "cannot set up")]
    {
        let done =
            run_with(command(&folder).args(["check", "--baud", "9600", "gps.seq", input]), &[]);
        assert!(done.status == Some(2) && done.stderr.contains(cause), "{done:?}");
    }
}
