//! The unmodified `embedded-sdmmc` driver, with its diagram, its decoder and a card.

mod card;
#[path = "../../../firmware-example/sdcard/src/decoder.rs"]
mod decoder;
#[path = "../../../firmware-example/sdcard/src/protocol.rs"]
mod protocol;

use card::{Card, NoDelay};
use decoder::SdDecoder;
use embedded_sdmmc::{Block, BlockDevice, BlockIdx, SdCard};
use protocol::Sd::{self, *};
use seqmon::tap::Tap;
use seqmon_host::testing::{Coverage, Run, explore};

fn driver(run: &Run<Sd>, choose: impl FnMut() -> Option<Sd>) -> impl BlockDevice {
    let decoder = SdDecoder::new(|action| run.observe(action));
    SdCard::new(Tap::new(Card::new(choose), decoder), NoDelay)
}

/// An application that goes on after an error, with a card that does all that a card may.
fn any_use(run: &Run<Sd>) {
    let card = driver(run, || run.choose());
    for _ in 0..4 {
        let blocks = &mut [Block::new(), Block::new()][run.pick(2)..];
        let _ = match run.pick(3) {
            0 => card.read(blocks, BlockIdx(0)),
            1 => card.write(blocks, BlockIdx(0)),
            _ => card.num_blocks().map(drop),
        };
    }
}

#[test]
fn seeds_find_three_faults() {
    let findings = explore(1, 100, any_use);
    println!("{findings}\n\n{}", findings.coverage());
    let endings = Vec::from_iter(findings.failures().iter().map(|failure| {
        let actions = failure.actions();
        let begun = |action: &Sd| matches!(action, McuSendsCmd18 | McuSendsCmd24 | McuSendsCmd25);
        &actions[actions[..actions.len() - 1].iter().rposition(begun).unwrap()..]
    }));
    let [data_after_refusal, no_cmd12, no_stop] = endings[..] else { panic!("{findings}") };
    assert_eq!(data_after_refusal, [McuSendsCmd24, McuReceivesRefused, McuSendsData]);
    assert_eq!(no_cmd12[..3], [McuSendsCmd18, McuReceivesOk, McuReceivesBadCrc]);
    assert_eq!(no_stop[..4], [McuSendsCmd25, McuReceivesOk, McuSendsData, McuReceivesRejected]);
    assert_eq!([no_cmd12.len(), no_stop.len()], [4, 5]);
}

#[test]
fn a_caller_that_resets_the_card_after_an_error_breaks_no_rule_in_reading() {
    let findings = explore(1, 30, |run: &Run<Sd>| {
        let decoder = SdDecoder::new(|action| run.observe(action));
        let card = SdCard::new(Tap::new(Card::new(|| run.choose()), decoder), NoDelay);
        for _ in 0..4 {
            if card.read(&mut [Block::new(), Block::new()], BlockIdx(0)).is_err() {
                card.mark_card_uninit();
            }
        }
    });
    findings.assert_ok();
    assert!(findings.coverage().missed().iter().all(|missed| missed.action != McuReceivesBadCrc));
}

#[test]
fn coverage_names_the_lines_that_a_happy_path_never_reaches() {
    let run = Run::new();
    let card =
        driver(&run, || run.choose_from(&[McuReceivesOk, McuReceivesBlock, McuReceivesAccepted]));
    for count in [1, 2] {
        let blocks = &mut [Block::new(), Block::new()][..count];
        card.write(blocks, BlockIdx(0)).unwrap();
        card.read(blocks, BlockIdx(0)).unwrap();
    }
    card.num_blocks().unwrap();
    run.assert_complete();

    let mut coverage = Coverage::new();
    coverage.add(&run);
    println!("{coverage}");
    let source = include_str!("../../../firmware-example/sdcard/src/protocol.rs");
    let lines = Vec::from_iter(source.lines().zip(1..));
    let with = |words: &[&str]| {
        let has_one = |line: &str| words.iter().any(|word| line.contains(word));
        Vec::from_iter(lines.iter().filter(|(line, _)| has_one(line)).map(|&(_, number)| number))
    };
    // Every error, and the last block and the stop of a write that fails.
    let mut expected = with(&[": refused", ": bad_crc", ": error_token", ": rejected"]);
    let comment = with(&["7.3.3.1"])[0];
    expected.extend([comment + 1, comment + 2]);
    expected.push(comment - 2);
    expected.sort_unstable();
    let missed = coverage.missed();
    assert_eq!(Vec::from_iter(missed.iter().map(|missed| missed.line)), expected);
    assert!(missed.iter().all(|missed| missed.file.ends_with("sdcard/src/protocol.rs")));
}
