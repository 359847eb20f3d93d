//! `seqmon decode`, on frames that the runtime made.

use std::io::{BufRead, BufReader, Write};

use seqmon::{Interaction, Recovery, Watch};
use seqmon_host::capture::{Frame, Splitter};
use seqmon_host::walk::Ending;
use seqmon_tests::process::Running;
use seqmon_tests::spec::{Spec, model_path};
use seqmon_tests::{read, root, scratch, write};
use serde_json::json;

use crate::field::{FRAME, Link, reports};
use crate::{assert_has, command, json_lines, seqmon};

const LINK: &str = "tests/tests/suite/field.rs#Link";

seqmon::interaction! {
    #[seqmon(layout = bitset)] Bitset { include "models/hr.seq"; }
    Auto { include "models/hr.seq"; }
    #[seqmon(optimize = speed)] Fast { include "models/hr.seq"; }
    #[seqmon(layout = factored, resync)] Factored { include "models/hr.seq"; }
    Parts {
        par { loop 20 { a -> b: x; } } and { loop 20 { c -> d: x; } } and { loop 20 { e -> f: x; } } and { loop 20 { g -> h: x; } }
    }
}

/// Makes a fault after each of some runs, and compares what `decode` says with the device's view.
fn explains<I: Interaction>(spec: &Spec, path: &str) {
    let mut capture = Vec::new();
    let mut expected = Vec::new();
    for seed in 0..10 {
        let mut watch = Watch::<I>::new(Recovery::SKIP).instance(seed);
        spec.walk(9 * u64::from(seed), Ending::Prefix, seed.into())
            .into_iter()
            .for_each(|action| watch.observe(I::ACTIONS[action.index()], |_| panic!()));
        let mut names: Vec<&str> = watch.monitor().expected().map(I::name).collect();
        names.sort_unstable();
        let wrong = *I::ACTIONS.iter().find(|action| !names.contains(&action.name())).unwrap();
        watch.observe(wrong, |report| {
            capture.extend(report.encode(&mut [0; 64]).unwrap());
            let history: Vec<&str> = report.history().iter().map(|action| action.name()).collect();
            expected.push(json!({ "instance": seed, "index": 9 * seed, "kind": "unexpected", "action": wrong.name(), "expected": names, "history": history }));
        });
    }
    assert_eq!(
        json_lines(&seqmon(root(), &["decode", "--json", path, "-"], &capture).stdout),
        expected
    );
    let text = seqmon(root(), &["decode", path, "-"], &capture).stdout;
    assert_eq!(text.matches("what remained").count(), 10, "{text}");
}

#[test]
fn reports_of_every_layout_are_explained_from_the_bare_specification() {
    let spec = Spec::open(&model_path("hr"));
    let path = "tests/models/hr.seq";
    explains::<Bitset>(&spec, path);
    explains::<Auto>(&spec, path);
    explains::<Fast>(&spec, path);
    explains::<Factored>(&spec, path);
}

#[test]
fn independent_parts_are_explained_without_their_product() {
    let path = "tests/tests/suite/decode.rs#Parts";
    explains::<Parts>(&Spec::new(&seqmon(root(), &["convert", path], "").success()), path);
}

/// The report of a watch that is given the last action first.
fn first_fault<I: Interaction>() -> String {
    let mut text = String::new();
    let action = *I::ACTIONS.last().unwrap();
    Watch::<I>::new(Recovery::SKIP).observe(action, |report| text = format!("{}\n", report.text()));
    text
}

#[test]
fn each_report_is_explained_by_the_interaction_that_has_its_fingerprint() {
    seqmon::interaction! {
        Radio { a!send; a?sent; }
        #[seqmon(layout = factored)] Disk { b!seek; b?found; }
        Absent { c!x; c!y; }
    }
    let folder = scratch("decode-several");
    let source = "seqmon::interaction! {
        Radio { a!send; a?sent; }
        Broken { ref nowhere; }
        Disk { b!seek; b?found; }
        Spare { a!send; a?sent; }
    }";
    write(&folder, "main.rs", source);
    let capture = [first_fault::<Disk>(), first_fault::<Absent>(), first_fault::<Radio>()].concat();
    let done = seqmon(&folder, &["decode", "--json", "main.rs", "-"], &capture);
    let lines = json_lines(&done.stdout);
    let found = lines.iter().map(|line| [&line["interaction"], &line["action"]]);
    assert_eq!(json!(Vec::from_iter(found)), json!([["Disk", "b?found"], ["Radio", "a?sent"]]));
    assert_eq!(done.status, Some(1));
    assert_has(&done.stderr, &["is left out", "nowhere", "`Disk` has", "reports refused: 1"]);
    let text = seqmon(&folder, &["decode", "main.rs", "-"], &capture).stdout;
    assert_has(&text, &["Disk, instance 0, after 0 actions", "could also be of `Spare`"]);

    let picked = seqmon(&folder, &["decode", "--json", "main.rs#Spare", "-"], &capture);
    assert_eq!(json_lines(&picked.stdout)[0].get("interaction"), None);
    assert_has(&picked.stderr, &["explained: 1; reports refused: 2"]);
    write(&folder, "broken.rs", "seqmon::interaction! { A { ref x; } B { ref y; } }");
    assert_eq!(seqmon(&folder, &["decode", "broken.rs", "-"], "").status, Some(2));
}

#[test]
fn the_released_frame_is_explained_on_its_line() {
    let picture = scratch("decode-picture").join("report.svg");
    let done = seqmon(root(), &["decode", LINK, "-", "--draw", picture.to_str().unwrap()], FRAME);
    assert_eq!(done.status, Some(1));
    assert_has(
        &done.stdout,
        &[
            "instance 2, after 201 actions: unexpected `a?answer`",
            "loop { a!ask; a?answer; }",
            "expected `a!ask`",
            "what remained",
        ],
    );
    assert_has(&read(picture), &["<svg", "unexpected a?answer"]);
}

#[test]
fn a_run_that_was_joined_midway_is_explained() {
    let mut watch = Watch::<Link>::new(Recovery::RESYNC);
    let all = reports(&mut watch, &[Link::AReceivesAnswer, Link::ASendsAsk, Link::ASendsAsk]);
    let capture: Vec<u8> =
        all.iter().flat_map(|report| report.encode(&mut [0; 64]).unwrap().to_vec()).collect();
    let lines = json_lines(&seqmon(root(), &["decode", "--json", LINK, "-"], capture).stdout);
    assert_eq!(
        json!([lines[0]["expected"], lines[1]["expected"]]),
        json!([["a!open"], ["a?answer"]])
    );
}

#[test]
fn noise_text_and_cut_frames_are_skipped_and_counted() {
    let mut damaged = FRAME.to_vec();
    damaged[8] ^= 0x40;
    let capture = [
        &FRAME[9..],
        b"boot: ok\r\n",
        FRAME,
        &FRAME[..12],
        FRAME,
        &damaged,
        b"\xff\x01",
        FRAME,
        &FRAME[..5],
    ]
    .concat();
    let done = seqmon(root(), &["decode", "--json", LINK, "-"], &capture);
    assert_eq!(done.stdout.lines().count(), 3);
    assert_has(&done.stderr, &["explained: 3", "damaged frames: 2"]);
    assert_eq!(seqmon(root(), &["decode", LINK, "-"], "only text").status, Some(0));
}

#[test]
fn a_damaged_frame_alone_is_bad_input() {
    let done = seqmon(root(), &["decode", LINK, "-"], [&FRAME[..12], &FRAME[13..]].concat());
    assert_eq!((done.status, done.stdout.as_str()), (Some(2), ""));
    assert_has(&done.stderr, &["a frame is damaged", "lost bytes", "damaged frames: 1"]);
}

#[test]
fn a_refused_action_in_the_history_is_not_taken_for_granted() {
    seqmon::interaction! { Flash { loop { alt { a!erase; a?ack; } else { a!write; a?ack; } } } }
    let mut watch = Watch::<Flash>::new(Recovery::SKIP);
    let mut capture = String::new();
    for action in [Flash::ASendsWrite, Flash::ASendsErase, Flash::ASendsWrite] {
        watch.observe(action, |report| capture = report.text().to_string());
    }
    assert_has(
        &seqmon(root(), &["decode", "tests/tests/suite/decode.rs#Flash", "-"], capture).stdout,
        &[
            "the run stood here, after `a!write`, if `SKIP`",
            "or perhaps here, after `a!erase`, if `RESTART`",
            "several places fit",
        ],
    );
}

#[test]
fn no_damaged_or_cut_frame_passes() {
    let frames = |bytes: &[u8]| {
        let mut splitter = Splitter::default();
        let frames = bytes.iter().chain(&[0]).flat_map(|&byte| splitter.push(byte));
        frames.filter(|frame| !matches!(frame, Frame::Damaged(_))).count()
    };
    assert_eq!(frames(FRAME), 1);
    for at in 1..FRAME.len() - 1 {
        assert_eq!(frames(&FRAME[..at]) + frames(&FRAME[at + 1..]), 0);
        for bit in 0..8 {
            assert_eq!(
                frames(&[&FRAME[..at], &[FRAME[at] ^ 1 << bit], &FRAME[at + 1..]].concat()),
                0
            );
        }
    }
}

#[test]
fn another_fingerprint_or_version_is_named() {
    let folder = scratch("decode-mismatch");
    write(&folder, "a.seq", "a!open; loop { a!ask; a?answer; } a!close;");
    let done = seqmon(&folder, &["decode", "a.seq", "-"], FRAME);
    assert_eq!((done.status, done.stdout.as_str()), (Some(2), ""));
    assert_has(
        &done.stderr,
        &[&format!("fingerprint {:08x}", <Link as seqmon::__private::Compiled>::FINGERPRINT)],
    );
    // Version 9 with no fields, and its CRC.
    assert_has(
        &seqmon(&folder, &["decode", "a.seq", "-"], b"\x00\x06\x09\x29\x57\xde\xab\x00").stderr,
        &["format version 9", "reads versions 1 to 2"],
    );
}

#[test]
fn a_live_pipe_is_explained_as_it_comes() {
    let mut decode = Running::start(command(root()).args(["decode", "--json", LINK, "-"]));
    let mut pipe = decode.0.stdin.take().unwrap();
    let mut lines = BufReader::new(decode.0.stdout.take().unwrap()).lines();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || lines.try_for_each(|line| sender.send(line.unwrap())));
    for _ in 0..2 {
        FRAME.iter().for_each(|&byte| pipe.write_all(&[byte]).unwrap());
        assert_has(
            &receiver.recv_timeout(seqmon_tests::board::TIMEOUT).unwrap(),
            &["\"index\":201"],
        );
    }
}
