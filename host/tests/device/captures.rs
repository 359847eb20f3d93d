//! The runtime's frames, after what consoles and lines do to them.

use oorandom::Rand32;
use seqmon::{Recovery, Report, Watch};
use seqmon_host::capture::{self, Damage, Frame, Splitter};

seqmon::interaction! { Link { loop { a!ask; a?answer; } } }

/// A report whose instance, count and history are what the arguments say.
fn report<const HISTORY: usize>(instance: u8, count: usize) -> Report<Link, HISTORY> {
    let mut watch = Watch::<Link, HISTORY>::new(Recovery::SKIP).instance(instance);
    let actions = [Link::ASendsAsk, Link::AReceivesAnswer];
    (0..count).for_each(|at| watch.observe(actions[at % 2], |_| panic!()));
    let mut found = None;
    watch.observe(actions[(count + 1) % 2], |report| found = Some(report));
    found.unwrap()
}

fn binary<const HISTORY: usize>(report: &Report<Link, HISTORY>) -> Vec<u8> {
    report.encode(&mut [0; 96]).unwrap().to_vec()
}

fn split_by(mut splitter: Splitter, bytes: &[u8]) -> Vec<Frame> {
    let mut frames: Vec<Frame> = bytes.iter().flat_map(|&byte| splitter.push(byte)).collect();
    frames.extend(splitter.end());
    frames
}

fn whole(bytes: &[u8]) -> capture::Report {
    match &split_by(Splitter::default(), bytes)[..] {
        [Frame::Report(report)] => report.clone(),
        other => panic!("{other:?} in {bytes:02x?}"),
    }
}

/// The frames, to a splitter that knows the fingerprint.
fn split(bytes: &[u8]) -> Vec<Frame> {
    split_by(Splitter::expecting([whole(&binary(&report::<8>(0, 0))).fingerprint]), bytes)
}

fn replaced(bytes: &[u8], from: u8, to: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|byte| if *byte == from { to.to_vec() } else { vec![*byte] }).collect()
}

#[test]
fn changed_line_ends_are_undone() {
    let mut changed = 0;
    for (instance, count) in
        (0..16).flat_map(|instance| (0..16).map(move |count| (instance, count)))
    {
        let frame = binary(&report::<10>(instance, count));
        // Some consoles add no CR after one.
        let mut once = Vec::new();
        for &byte in &frame {
            once.extend((byte == b'\n' && once.last() != Some(&b'\r')).then_some(b'\r'));
            once.push(byte);
        }
        let crlf = replaced(&frame, b'\n', b"\r\n");
        changed += usize::from(crlf != frame);
        let twice = replaced(&crlf, b'\n', b"\r\n");
        for arrived in
            [crlf, once, twice, replaced(&frame, b'\n', b"\r"), replaced(&frame, b'\r', b"\n")]
        {
            assert_eq!(whole(&[b"boot\r\n", &arrived[..], b"done\r\n"].concat()), whole(&frame));
        }
    }
    assert!(changed > 100);
}

#[test]
fn a_frame_that_loses_gains_or_changes_a_byte_is_counted_and_never_read() {
    let frame = binary(&report::<8>(2, 201));
    for at in 1..frame.len() - 1 {
        let with = |bytes: &[u8]| [&frame[..at], bytes, &frame[at + 1..]].concat();
        let flips = (0..8).map(|bit| frame[at] ^ 1 << bit).filter(|&byte| byte != 0);
        for arrived in flips.map(|byte| with(&[byte])).chain([with(&[]), with(&[frame[at], 0x55])])
        {
            let frames = split(&arrived);
            assert!(
                matches!(frames[..], [Frame::Damaged(_)]),
                "{frames:?} at {at}: {arrived:02x?}"
            );
        }
    }
}

#[test]
fn the_probable_cause_of_damage_is_named() {
    let frame = binary(&report::<8>(2, 201));
    let text = report::<8>(2, 201).text().to_string();
    for (arrived, damage) in [
        ([&frame[..24], &[0x7E], &frame[25..]].concat(), Damage::ChangedBytes),
        ([&frame[..24], &frame[25..]].concat(), Damage::LostBytes),
        ([&frame[..12], b"wifi: connected\n", &frame[12..]].concat(), Damage::MixedText),
        (replaced(&[b"boot\n", &frame[..], b"up\n"].concat(), 0, &[]), Damage::LostZeros),
        (frame.iter().map(|byte| byte & 0x7F).collect(), Damage::SevenBits),
        (String::from_utf8_lossy(&frame).into_owned().into_bytes(), Damage::Recoded),
        (frame[..14].to_vec(), Damage::CutOff),
        (format!("{}\n{}\n", &text[..30], &text[30..]).into_bytes(), Damage::BrokenLine),
    ] {
        assert_eq!(split(&arrived), [Frame::Damaged(damage)], "{arrived:02x?}");
    }
    let changed = [&frame[..24], &[0x7E], &frame[25..]].concat();
    assert_eq!(split_by(Splitter::default(), &changed), [Frame::Damaged(Damage::ChangedBytes)]);
}

#[test]
fn text_and_noise_are_not_damaged_frames() {
    let mut random = Rand32::new(7);
    let noise: Vec<u8> = (0..200_000).map(|_| random.rand_u32() as u8).collect();
    assert_eq!(split(&noise), []);
    let text =
        "\0\0\u{1b}[0;32mI (12) né: seqmon[1234]: seqmon[] seqmon[a report follows]\u{1b}[0m\r\n\0";
    assert_eq!(split(text.as_bytes()), []);
}

#[test]
fn the_text_form_is_found_anywhere_in_a_line() {
    let report = report::<8>(10, 13);
    let text = report.text().to_string();
    let expected = Frame::Report(whole(&binary(&report)));
    let (start, end) = text.split_at(20);
    for line in [
        text.clone(),
        format!("\u{1b}[0;33mW (512) bus: {text}\u{1b}[0m\r\n"),
        format!("Mar  1 10:00:00 pi seqmon[77]: seqmseqmon{}, again\n", text[6..].to_uppercase()),
        format!("{{\"level\":\"warn\",\"message\":\"{text}\"}}"),
        format!("{start}\u{1b}[1m{end}"),
    ] {
        assert_eq!(split(line.as_bytes()), std::slice::from_ref(&expected), "{line}");
        let utf16: Vec<u8> = line.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(split(&utf16), std::slice::from_ref(&expected), "{line}");
    }
    let mixed = [format!("{start}{text} {text}").as_bytes(), &binary(&report)].concat();
    let broken = Frame::Damaged(Damage::BrokenLine);
    assert_eq!(split(&mixed), [broken, expected.clone(), expected.clone(), expected]);
}
