//! Frames of version 2 and the text form, against `postcard`, `crc` and `cobs`.

use std::cell::Cell;

use seqmon::__private::Compiled;
use seqmon::{BufferTooSmall, Interaction, KeyedWatch, Recovery, Report, Watch};

use crate::Counter;

seqmon::interaction! {
    #[seqmon(layout = dfa)]
    Mqtt {
        key id;
        after mcu!publish expect mcu?puback within 10 ms;
        after mcu!connect forbid mcu!publish for 5 ms;
        mcu!connect;
        loop { mcu!publish(id); mcu?puback(id); }
    }
    Paced { after a!x forbid a!y for 5 ms; loop { a!x; a!y; } }
}

use Mqtt::{McuReceivesPuback as Puback, McuSendsConnect as Connect, McuSendsPublish as Publish};

/// The payload, once all three forms of the frame are seen to hold it.
fn payload<I: Interaction, K: Copy + Into<u64>>(report: &Report<I, 8, K>) -> Vec<u8> {
    let mut buffer = vec![0xAA; Report::<I, 8, K>::MAX_FRAME_BYTES];
    let [0, stuffed @ .., 0] = report.encode(&mut buffer).unwrap() else { panic!() };
    let mut summed = stuffed.to_vec();
    let len = cobs::decode_in_place(&mut summed).unwrap();
    summed.truncate(len);
    let (payload, checksum) = summed.split_last_chunk().unwrap();
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    assert_eq!(u32::from_le_bytes(*checksum), crc.checksum(payload));

    let hex: String = summed.iter().map(|byte| format!("{byte:02x}")).collect();
    let text = format!("seqmon[{hex}]");
    assert_eq!(report.text().to_string(), text);
    assert!(text.len() <= Report::<I, 8, K>::MAX_TEXT_BYTES);
    assert_eq!(report.encode_text(&mut vec![0; text.len()]), Ok(text.as_bytes()));
    for len in 0..text.len() {
        assert_eq!(report.encode_text(&mut vec![0; len]), Err(BufferTooSmall));
    }
    payload.to_vec()
}

fn reports(steps: &[(u64, Mqtt, Option<u64>)]) -> Vec<Report<Mqtt, 8, u64>> {
    let time = Cell::new(0);
    let mut watch =
        KeyedWatch::<Mqtt, u64, 1, 8, Counter>::with_clock(Recovery::SKIP, Counter(&time))
            .instance(2);
    let mut reports = Vec::new();
    for &(at, action, key) in steps {
        time.set(at);
        watch.observe(action, key, |report| reports.push(report));
    }
    reports
}

/// The count, kind, clock, action, key and history of a payload of version 2.
fn fields(payload: &[u8]) -> (u32, u8, u8, u32, Option<u64>, Vec<u8>) {
    type Fields<'a> = (u8, [u8; 4], u8, u32, u8, u8, u32, Option<u64>, &'a [u8], &'a [u8]);
    let (fields, rest) = postcard::take_from_bytes::<Fields>(payload).unwrap();
    // A number written with a byte too many would read back all the same.
    assert_eq!(postcard::to_slice(&fields, &mut [0; 64]).unwrap(), payload);
    let (version, fingerprint, instance, count, kind, clock, action, key, state, history) = fields;
    assert_eq!((version, fingerprint, instance), (2, Mqtt::FINGERPRINT.to_le_bytes(), 2));
    assert_eq!((state.len(), rest.len()), (1, 0));
    (count, kind, clock, action, key, history.to_vec())
}

#[test]
fn each_kind_of_fault_with_a_key_is_a_frame_of_version_2() {
    let steps =
        [(0, Connect, None), (4, Publish, Some(300)), (5, Publish, Some(8)), (15, Puback, Some(9))];
    assert_eq!(
        reports(&steps).iter().map(|report| fields(&payload(report))).collect::<Vec<_>>(),
        [
            (1, 2, 0, 1, Some(300), vec![0]),
            (2, 3, 0, 1, Some(8), vec![0]),
            (3, 1, 0, 1, Some(300), vec![0, 1]),
            (3, 0, 0, 2, Some(9), vec![0]),
        ]
    );
}

#[test]
fn keys_of_every_length_are_written_right() {
    for key in (0..64).flat_map(|bit| [1 << bit, u64::MAX >> bit]).chain([0]) {
        let report = reports(&[(0, Puback, Some(key))])[0];
        assert_eq!(fields(&payload(&report)).4, Some(key));
        assert!(report.to_string().contains(&format!(", key {key}: ")), "{report}");
    }
}

#[test]
fn what_version_1_can_say_stays_in_version_1() {
    let keyless = reports(&[(0, Connect, None), (0, Connect, Some(1)), (9, Publish, None)]);
    assert_eq!(keyless.iter().map(|report| payload(report)[0]).collect::<Vec<_>>(), [1, 1]);

    let time = Cell::new(0);
    let mut watch = Watch::<Paced, 8, Counter>::with_clock(Recovery::SKIP, Counter(&time));
    let mut payloads = Vec::new();
    for action in [Paced::ASendsY, Paced::ASendsX, Paced::ASendsY] {
        watch.observe(action, |report| payloads.push(payload(&report)));
    }
    let fingerprint = Paced::FINGERPRINT.to_le_bytes();
    assert_eq!(payloads[0], [&[1][..], &fingerprint, &[0, 0, 0, 1, 1, 0, 0]].concat());
    assert_eq!(payloads[1], [&[2][..], &fingerprint, &[0, 2, 2, 0, 1, 0, 1, 1, 2, 1, 0]].concat());
}

/// The example of `docs/formats.md`. Released bytes never change.
#[test]
fn a_frame_of_version_2_has_the_specified_bytes() {
    let steps = [(0, Connect, None), (5, Publish, Some(300)), (6, Publish, Some(300))];
    assert_eq!(
        reports(&steps)[0].text().to_string(),
        "seqmon[02b9003987020200000101ac0201020200013b91f3a5]"
    );
}

#[test]
fn the_longest_frames_are_as_the_format_says() {
    // The fixed fields, the action, the state, the history, and what version 2 adds.
    let [paced, keyed] = [2, 12].map(|added| 16 + 1 + (1 + 1) + (1 + 8) + added);
    assert_eq!(Report::<Paced>::MAX_FRAME_BYTES, paced + 3);
    assert_eq!(Report::<Mqtt, 8, u16>::MAX_FRAME_BYTES, keyed + 3);
    assert_eq!(Report::<Mqtt, 8, u16>::MAX_TEXT_BYTES, "seqmon[]".len() + 2 * keyed);
}
