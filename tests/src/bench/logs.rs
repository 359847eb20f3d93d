//! `check --log` and `check --map` on a gigabyte, beside `grep -cE`. `docs/logs.md` has the method.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use crate::process::run;
use crate::{root, scratch, write};

const LOG_BYTES: usize = 1_000_000_000;
const RUNS: usize = 3;
/// Each is asked for and answered, which makes 20 actions.
const TOPICS: [&str; 10] =
    ["status", "version", "channel", "power", "address", "filter", "scan", "join", "key", "sleep"];
/// What else a device says. A number goes between the two parts.
const CHATTER: [(&str, &str, &str); 8] = [
    ("wifi", "beacon from 7c:10:c9:aa:20:1e, rssi -", " dBm, channel 11"),
    ("heap", "free ", " bytes, largest block 65536"),
    ("sensor", "sample ", " stored: 21.5 C, 43 % RH"),
    ("net", "request ", " queued on socket 3"),
    ("fs", "wrote ", " bytes to /data/journal.bin"),
    ("power", "battery at ", " mV, charger idle"),
    ("radio", "queue depth ", ", no retries pending"),
    ("app", "main loop woke after ", " ticks"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flag {
    Log,
    Map,
    /// Every rule has the group `key`.
    MapWithGroups,
}

/// What is logged, and how it is checked.
#[derive(Clone, Copy)]
struct Case {
    flag: Flag,
    is_timed: bool,
    is_coloured: bool,
}

/// Prints the table.
pub fn print() {
    let build = ["build", "--quiet", "--locked", "--release", "--package", "seqmon-cli"];
    run(Command::new("cargo").args(build).current_dir(root())).success();
    let folder = scratch("bench-logs");
    println!("\n## Logs of 1 GB, seconds of CPU time\n");
    println!("| Flag | Log | Deadline | seqmon | `grep -cE` | Ratio |\n|---|---|---|--:|--:|--:|");
    for (is_mapped, is_coloured) in [(false, false), (false, true), (true, false), (true, true)] {
        let path = folder.join("big.log");
        let actions = write_log(&path, is_mapped, is_coloured);
        let cases: &[(Flag, bool)] = match is_mapped {
            true => &[(Flag::Map, false), (Flag::Map, true), (Flag::MapWithGroups, true)],
            false => &[(Flag::Log, false), (Flag::Log, true)],
        };
        for &(flag, is_timed) in cases {
            measure(&folder, Case { flag, is_timed, is_coloured }, actions);
        }
        std::fs::remove_file(path).expect("the log can be removed");
    }
}

/// Writes a log in which one line in ten has an action, and returns how many do. It is Zephyr's,
/// or ESP-IDF's if it is coloured.
fn write_log(path: &Path, is_mapped: bool, is_coloured: bool) -> usize {
    let mut file = BufWriter::new(File::create(path).expect("the log can be made"));
    let mut written = 0;
    let mut actions = 0;
    for line in 0_usize.. {
        if written >= LOG_BYTES && line % 200 == 0 {
            break;
        }
        let number = line.wrapping_mul(2_654_435_761) >> 12 & 0xffff;
        let (module, message) = if line % 10 == 9 {
            actions += 1;
            ("radio", action_text(actions - 1, is_mapped))
        } else {
            let (module, before, after) = CHATTER[number % CHATTER.len()];
            (module, format!("{before}{number}{after}"))
        };
        let micros = line * 250;
        let [ms, seconds] = [micros / 1000, micros / 1_000_000];
        let text = if is_coloured {
            format!("\x1b[0;32mI ({ms}) {module}: {message}\x1b[0m\r\n")
        } else {
            let time =
                format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
            format!("[{time}.{:03},{:03}] <inf> {module}: {message}\n", ms % 1000, micros % 1000)
        };
        file.write_all(text.as_bytes()).expect("there is room for the log");
        written += text.len();
    }
    file.flush().expect("there is room for the log");
    actions
}

fn action_text(index: usize, is_mapped: bool) -> String {
    let topic = TOPICS[index / 2 % TOPICS.len()];
    let id = index / 2 % 1000;
    match (is_mapped, index.is_multiple_of(2)) {
        (false, true) => format!("mcu!get_{topic} with 4 bytes"),
        (false, false) => format!("mcu?{topic} with 12 bytes"),
        (true, true) => format!("TX get {topic} request, id {id}, 4 bytes"),
        (true, false) => format!("RX {topic} response, id {id}, result ok"),
    }
}

/// Each rule's pattern, in the syntax that both programs share, and its action.
fn rules() -> Vec<(String, String)> {
    let pair = |topic: &str| {
        [
            (
                format!("TX get {topic} request, id [0-9]+, [0-9]+ bytes"),
                format!("mcu!get_{topic}"),
            ),
            (format!("RX {topic} response, id [0-9]+, result (ok|busy)"), format!("mcu?{topic}")),
        ]
    };
    TOPICS.into_iter().flat_map(pair).collect()
}

fn measure(folder: &Path, case: Case, actions: usize) {
    let exchanges = TOPICS.map(|topic| format!("{{ mcu!get_{topic}; mcu?{topic}; }}"));
    let deadline = if case.is_timed { "after mcu!* expect mcu?* within 10 ms;" } else { "" };
    write(folder, "radio.seq", format!("{deadline} loop {{ alt {} }}", exchanges.join(" else ")));
    let (patterns, lines): (Vec<_>, String) = rules()
        .into_iter()
        .map(|(pattern, action)| (pattern.clone(), format!("/{pattern}/ => {action}\n")))
        .unzip();
    let id = if case.flag == Flag::MapWithGroups { "id (?<key>[0-9]+)" } else { "id [0-9]+" };
    write(folder, "radio.map", lines.replace("id [0-9]+", id));
    let (flag, pattern) = match case.flag {
        Flag::Map | Flag::MapWithGroups => ("--map=radio.map", patterns.join("|")),
        Flag::Log => ("--log", "mcu[!?][a-z_]+|Mcu(Sends|Receives)[A-Za-z]+".to_owned()),
    };
    let command = root().join("target/release/seqmon");
    let own = [command.to_str().expect("the path is text"), "check", flag, "radio.seq", "big.log"];
    let mut own_seconds = f64::MAX;
    let mut grep_seconds = f64::MAX;
    for _ in 0..RUNS {
        let verdict = format!("big.log: complete after {actions} actions\n");
        own_seconds = own_seconds.min(cpu_seconds(folder, &own, &verdict));
        let grep = ["grep", "-cE", &pattern, "big.log"];
        grep_seconds = grep_seconds.min(cpu_seconds(folder, &grep, &format!("{actions}\n")));
    }
    println!(
        "| {} | {} | {} | {own_seconds:.2} | {grep_seconds:.2} | {:.1} |",
        match case.flag {
            Flag::Log => "`--log`",
            Flag::Map => "`--map`",
            Flag::MapWithGroups => "`--map`, with groups",
        },
        if case.is_coloured { "ESP-IDF, coloured" } else { "Zephyr" },
        if case.is_timed { "yes" } else { "no" },
        own_seconds / grep_seconds
    );
}

/// The user and system time of `command`, which must print `expected`.
fn cpu_seconds(folder: &Path, command: &[&str], expected: &str) -> f64 {
    let mut timed = Command::new("bash");
    timed.args(["-c", r#"TIMEFORMAT='%U %S'; time "$@""#, "bash"]).args(command);
    // grep is at its fastest in this locale.
    let done = run(timed.env("LC_ALL", "C").current_dir(folder));
    let times = done.stderr.lines().last().unwrap_or_default().to_owned();
    assert_eq!(done.success(), expected);
    times.split(' ').map(|seconds| seconds.parse::<f64>().expect("bash prints two times")).sum()
}
