//! The XMODEM example against the real `sx`.

use std::thread::spawn;

use seqmon_tests::process::Finished;
use seqmon_tests::xmodem::{Line, Transfer, protocol, transfer};
use seqmon_tests::{read, root};

use crate::{assert_has, seqmon};

fn decode(transfer: &Transfer) -> Finished {
    seqmon(root(), &["decode".as_ref(), protocol().as_os_str(), transfer.capture.as_os_str()], "")
}

/// `protocol.rs:LINE:`, for the first line that has `text`.
fn place(text: &str) -> String {
    format!(
        "protocol.rs:{}:",
        1 + read(protocol()).lines().position(|line| line.contains(text)).unwrap()
    )
}

#[test]
fn a_file_arrives_whole_with_no_report_even_if_a_block_is_damaged() {
    let lines =
        [(Line::Clean, 0), (Line::Damages, 1), (Line::DamagesHeader, 1), (Line::LosesHeader, 1)];
    // A transfer mostly waits, so they all run at once.
    let transfers = lines.map(|(line, repeats)| (spawn(move || transfer(line)), repeats));
    for (transfer, repeats) in transfers {
        let transfer = transfer.join().unwrap();
        assert!(transfer.is_accepted);
        assert_eq!(
            (transfer.is_whole, transfer.repeats, decode(&transfer).success().as_str()),
            (true, repeats, "")
        );
        assert_has(&read(transfer.capture), &["boot: transfer over"]);
    }
}

#[test]
fn a_stalled_sender_is_traced_to_the_deadline() {
    let transfer = transfer(Line::Stalls);
    let done = decode(&transfer);
    assert!(transfer.is_whole && transfer.is_accepted);
    assert_has(
        &done.stdout,
        &[
            "no `boot?body` within 2 s of `boot?header`",
            &place("within 2 s"),
            "boot!ack boot?header\n",
        ],
    );
    assert_has(&done.stderr, &["explained: 1;"]);
}

#[test]
fn an_early_end_of_file_is_refused_and_traced_to_the_retry() {
    let transfer = transfer(Line::EndsEarly);
    let done = decode(&transfer);
    assert!(!transfer.is_whole && !transfer.is_accepted);
    assert_has(
        &done.stdout,
        &[
            "after 10 actions: unexpected `boot?eot`",
            &place("host -> boot: header"),
            "boot?header boot?body boot!nak\n",
        ],
    );
    assert_has(&done.stderr, &["explained: 1;"]);
}
