//! The trace reader, on files as people save them and as pipes deliver them.

mod support;

use seqmon_host::trace::{Event, TimeUnit, Trace};
use support::{Trickle, events_text};

/// The events with their lines, or the error's line. It must not depend on how the bytes arrive.
fn events(bytes: impl AsRef<[u8]>) -> Result<String, (u64, String)> {
    let [whole, pieces @ ..] = [usize::MAX, 1, 2, 7]
        .map(|most| events_text(&mut Trace::new(Trickle(bytes.as_ref(), most), TimeUnit::S)?));
    let line_only = |result: &Result<String, seqmon_host::trace::Error>| {
        result.as_ref().map(String::to_owned).map_err(|error| error.line)
    };
    assert!(
        pieces.iter().all(|other| line_only(other) == line_only(&whole)),
        "{whole:?} {pieces:?}"
    );
    whole.map_err(|error| (error.line, error.message))
}

#[test]
fn every_way_of_saving_reads_the_same() {
    let (clean, expected) =
        ("a!x, größe?y.a!z # né\n\nb?x\n", Ok("1:a!x 1:größe?y 1:a!z 3:b?x".to_owned()));
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let legacy = [&clean.as_bytes()[..clean.find('é').unwrap()], b"\xe9\n\nb?x"].concat();
    let texts = [
        clean,
        &format!("\u{feff}{clean}"),
        &clean.replace('ö', "o\u{308}"),
        &clean.replace('\n', "\r\n"),
        &clean.replace('\n', "\r"),
        " a ! x\t,größe\u{a0}?y . a!z#\n \n b?x\u{1a}",
    ];
    for bytes in texts.map(|text| text.as_bytes().to_vec()).into_iter().chain([
        legacy,
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ]) {
        assert_eq!(events(&bytes), expected, "{bytes:?}");
    }
    assert_eq!(events(""), Ok(String::new()));
}

#[test]
fn noise_at_the_start_changes_nothing() {
    let zeros = [0; 300];
    let held_low = [&[0; 100_000][..], b"a!x"].concat();
    let mut trace = Trace::new(&held_low[..], TimeUnit::S).unwrap();
    assert_eq!(trace.next_event(), Ok(Some(Event::Action { name: b"a!x", key: None })));
    assert_eq!(trace.remarks()[0].message, "skipped 100000 bytes of noise at the start");
    for noise in
        [&b"\0"[..], b"x\0", b"\xff\xfe", b"\xfe\xff\0", b"\xff\xfe\0\0", b"\xf8~\x03", &zeros]
    {
        for (text, expected) in
            [("# boot\r\na!x", "2:a!x"), ("a!x", "1:a!x"), ("[1 ns] a!x\n", "1:1 1:a!x")]
        {
            assert_eq!(
                events([noise, text.as_bytes()].concat()).as_deref(),
                Ok(expected),
                "{noise:?}"
            );
        }
    }
}

#[test]
fn keys_are_numbers_or_words() {
    assert_eq!(
        events("a!x(17) a!x(0x11),a!x( 017 ).a!x(ab) a!x(10.0.0.1) a!x() a!x\né!x(-1)").as_deref(),
        Ok("1:a!x(17) 1:a!x(17) 1:a!x(17) 1:a!x(ab) 1:a!x(10.0.0.1) 1:a!x 1:a!x 2:é!x(-1)")
    );
}

#[test]
fn a_unit_or_a_zone_is_not_taken_from_an_action() {
    assert_eq!(
        events("0s!x\n0 ms !x\n0:0:0z!x\n0:0:0 UTC?x").as_deref(),
        Ok("1:0 1:s!x 2:0 2:ms!x 3:0 3:z!x 4:0 4:UTC?x")
    );
}

#[test]
fn hibou_traces_of_one_component_are_read() {
    for text in ["{[a,b] a!x.b?x}", "{ [#all] a!x /* sent */ . b?x; }", "[#any] a!x.b?x", "a!x.b?x"]
    {
        assert_eq!(events(text).as_deref(), Ok("1:a!x 1:b?x"));
    }
    assert_eq!(events("{}").as_deref(), Ok(""));
}

#[test]
fn time_stamps_have_their_values() {
    for (stamp, nanoseconds) in [
        ("12", 12_000_000_000_u128),
        ("0.25:", 250_000_000),
        ("[    3.000007]", 3_000_007_000),
        ("(1.5)", 1_500_000_000),
        ("250ms", 250_000_000),
        ("[1.5 us]:", 1500),
        ("7 \u{b5}s", 7000),
        ("9 ns,", 9),
        ("2 s", 2_000_000_000),
        ("12,", 12_000_000_000),
        ("1,5,", 1_500_000_000),
        ("[00:00:01.000,250]", 1_000_250_000),
        ("01:02:03.5", 3_723_500_000_000),
    ] {
        assert_eq!(events(format!("{stamp} s!x")), Ok(format!("1:{nanoseconds} 1:s!x")), "{stamp}");
    }
    let time = |stamp: &str| events(stamp).unwrap()[2..].parse::<u128>().unwrap();
    assert_eq!(time("2028-03-01T00:00:00.5Z") - time("2028-02-28 23:59:59"), 86_401_500_000_000);
    assert_eq!(time("2027-01-01T01:30:00+02:00"), time("2026-12-31T22:00:00-0130"));
}

#[test]
fn what_is_not_a_trace_names_its_line_and_cause() {
    let cases: [(&[u8], u64, &str); 23] = [
        (b"0.4 a!x\n.5 a!x", 2, "write `0.5`"),
        (b"2026-02-29T00:00:00Z a!x", 1, "no such date"),
        (b"00:00:99 a!x", 1, "does not begin with a time stamp"),
        (b"a!x\nhello world", 2, "`hello` is not an action"),
        (b"a!x\na!", 2, "is not an action"),
        (b"a!x!y a!z", 1, "`a!x!y` is not an action"),
        (b"a!x @home a!z", 1, "found `@home`"),
        (b"a!x(1,2)", 1, "`a!x(1,2)` is not an action"),
        (b"a!x(1\n)", 1, "`a!x(1` is not an action"),
        (b"a!x a!x(1)y", 1, "`a!x(1)y` is not an action"),
        (b"gr\xf6\xdfe!x", 1, "not UTF-8"),
        (b"\0\x09\x01\x41\0", 1, "no action"),
        (b"a!x\r\ngr\xf6\xdfe!x", 2, "not UTF-8"),
        (b"a!x 12 a!y", 1, "`12`; a time stamp stands at the start of a line"),
        (b"1,500,000 a!x", 1, "does not begin with a time stamp"),
        (b"1.2.3 a!x", 1, "does not begin with a time stamp"),
        (b"{ [a] a!x;\n [b] b?x }", 2, "multi-trace with several components"),
        (b"a!x.{a!y,b!y}", 1, "simultaneous"),
        (b"{ [a] a!x", 1, "closing `}`"),
        (b"{ [a] a!x } a!y", 1, "after the end"),
        (b"a!x\n/* \n", 2, "never ends"),
        (b"a!x \0\x01", 1, "zero byte"),
        (&[b'a'; 5000], 1, "limit of 4096"),
    ];
    for (text, line, cause) in cases {
        let error = events(text).unwrap_err();
        assert!(
            error.0 == line && error.1.contains(cause),
            "{error:?} for {}",
            String::from_utf8_lossy(text)
        );
    }
}
