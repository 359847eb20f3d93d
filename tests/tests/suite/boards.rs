//! Firmware under QEMU.

use std::fs::File;

use seqmon_host::trace::{Event, TimeUnit, Trace};
use seqmon_host::walk::Ending;
use seqmon_tests::board::{BOARDS, Board, M3};
use seqmon_tests::process::run;
use seqmon_tests::spec::{Spec, at_start, model_path};
use seqmon_tests::{corpus, root, scratch, write};

use crate::assert_has;

fn output(board: Board, package: &str, bin: &str) -> String {
    board.run(&board.image(package, bin, &[]), root(), &[]).success()
}

#[test]
fn the_demo_catches_the_fault_on_every_board() {
    for board in BOARDS {
        assert_eq!(
            output(board, "firmware-example", "demo"),
            include_str!("../../../firmware-example/src/bin/demo/output.txt"),
            "{board:?}"
        );
    }
}

#[test]
fn a_monitor_comes_from_a_mermaid_block_in_markdown() {
    for board in BOARDS {
        assert_eq!(
            output(board, "firmware-example", "modem"),
            "attached\nunexpected mcu!at_creg; expected mcu?ok\n"
        );
    }
}

#[test]
fn the_embassy_example_reports_the_write_that_did_not_wait() {
    let report = "instance 0, action 9: unexpected logger!write; expected flash?write\n";
    assert_has(&output(M3, "embassy-example", "embassy-example"), &["writing page 2\n", report]);
}

#[test]
fn the_rtic_example_tells_its_ports_apart() {
    assert_eq!(
        output(Board("stellaris"), "rtic-example", "rtic-example"),
        "instance 1, action 2: unexpected mcu?reply; expected mcu!request\n"
    );
}

#[test]
fn an_interrupt_and_the_main_loop_lose_nothing_in_a_million_actions() {
    for board in BOARDS {
        // Counting instructions lets the interrupt fall between any two of them.
        let output = board
            .run(&board.image("test-firmware", "interrupts", &[]), root(), &["-icount", "shift=6"])
            .success();
        let numbers: Vec<u32> =
            output.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        let [main, timer, counted, 0] = numbers[..] else { panic!("{output}") };
        assert!(
            counted == main + timer && counted >= 1_000_000 && main.min(timer) > 30_000,
            "{board:?}: {output}"
        );
    }
}

#[test]
fn a_keyed_and_timed_monitor_finds_each_kind_of_fault_on_every_board() {
    let outputs = BOARDS.map(|board| output(board, "test-firmware", "keyed"));
    assert!(outputs.iter().all(|output| *output == outputs[0]), "{outputs:#?}");
    let reports: Vec<&str> =
        outputs[0].lines().map(|line| line.split_once(" seqmon[02").unwrap().0).collect();
    assert_eq!(
        reports,
        [
            "instance 0, action 5, key 9: table full at mcu!publish",
            "instance 0, action 7, key 7: unexpected mcu?puback; expected mcu!publish or mcu?link_down",
            "instance 0, action 9, key 300: deadline missed after mcu!publish; expected mcu?puback or mcu?pubrec or mcu?link_down",
            "instance 0, action 12: too early for mcu!connect",
        ]
    );
}

#[test]
fn no_entry_point_can_panic_or_allocate_and_the_check_can_fail() {
    for board in BOARDS {
        board.image("test-firmware", "no_panic", &[]);
        let planted = run(board.cross("cargo").args([
            "rustc",
            "--locked",
            "--release",
            "-p",
            "test-firmware",
            "--bin",
            "no_panic",
            "--",
            "--cfg",
            "planted_panic",
        ]));
        assert_ne!(planted.status, Some(0));
        assert_has(&planted.stderr, &["undefined symbol: a_panic_is_reachable"]);
    }
}

#[test]
fn every_feature_builds_for_every_board() {
    for board in BOARDS {
        for features in
            ["", "field", "serde", "defmt", "off", "field,serde,defmt", "field,serde,defmt,off"]
        {
            let args =
                ["build", "--locked", "--release", "--package", "features", "--features", features];
            assert_eq!(
                run(board.cross("cargo").args(args).arg("--quiet")).stderr,
                "",
                "{board:?} with {features}"
            );
        }
    }
}

/// The traces of `model`, each with its verdict: the corpus's, or else seeded ones.
fn traces(model: &str) -> Vec<(Vec<String>, String)> {
    if cfg!(corpus) {
        let read = |row: Vec<String>| {
            let mut trace =
                Trace::new(File::open(corpus::path("traces").join(&row[0])).unwrap(), TimeUnit::S)
                    .unwrap();
            let mut actions = Vec::new();
            while let Some(Event::Action { name, .. }) = trace.next_event().unwrap() {
                actions.push(String::from_utf8(name.to_vec()).unwrap());
            }
            (actions, format!("{} {}", row[2], row[3]).trim().to_owned())
        };
        return corpus::rows("traces/expected.tsv")
            .into_iter()
            .filter(|row| row[1] == model)
            .map(read)
            .collect();
    }
    let spec = Spec::open(&model_path(model));
    let nfa = spec.nfa();
    let make = |seed: u64| {
        let run = spec.walk(500, if seed < 2 { Ending::Complete } else { Ending::Prefix }, seed);
        let mut actions: Vec<String> =
            run.iter().map(|&action| nfa.names[action.index()].clone()).collect();
        let states = actions.iter().fold(at_start(), |states, name| nfa.step(&states, name));
        if seed < 5 {
            return (
                actions,
                if nfa.is_complete(&states) { "complete" } else { "incomplete" }.to_owned(),
            );
        }
        actions.extend(nfa.names.iter().find(|name| nfa.step(&states, name).is_empty()).cloned());
        (actions, format!("violation {}", run.len()))
    };
    (0..8).map(make).collect()
}

#[test]
fn traces_get_their_verdicts_on_every_board_in_every_layout() {
    let folder = scratch("board-traces");
    let mut expected = String::new();
    for model in ["abp", "hr", "platoon3"] {
        let traces = traces(model);
        assert!(traces.iter().any(|(_, verdict)| verdict.starts_with("violation")));
        write(
            &folder,
            &format!("{model}.txt"),
            traces.iter().map(|(actions, _)| actions.join(" ") + " \n").collect::<String>(),
        );
        expected +=
            &traces.iter().map(|(_, verdict)| format!("{verdict}\n")).collect::<String>().repeat(4);
    }
    for board in BOARDS {
        assert_eq!(
            board.run(&board.image("test-firmware", "traces", &[]), &folder, &[]).success(),
            expected,
            "{board:?}"
        );
    }
}
