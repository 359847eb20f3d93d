//! Captures, and payloads that are given a right checksum so that the fuzzer gets past it.

#![no_main]

use std::path::Path;

use seqmon_codegen::read::Reader;
use seqmon_host::capture::{Frame, Report, Splitter};
use seqmon_host::decode::Decoder;
use seqmon_host::render::{self, Style};

const SPEC: &str = "key id; ignore a?ring; never a?junk;
    after a!ask expect a?answer within 1 ms; after a!open forbid a!ask for 1 ms;
    par { loop { a!open; partial { loop { a!ask(id); a?answer(id); } } a?down; } } and { loop { b!x; b!y; } }";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut splitter = Splitter::expecting([0x0403_0201]);
    let mut frames = |bytes: &[u8]| -> Vec<Frame> {
        bytes.iter().chain(b"\0\n\0").flat_map(|&byte| splitter.push(byte)).collect()
    };
    frames(bytes);
    let checked = [bytes, &seqmon_fuzz::CRC.checksum(bytes).to_le_bytes()].concat();
    let binary = frames(&cobs::encode_vec(&checked));
    let hex: String = checked.iter().map(|byte| format!("{byte:02x}")).collect();
    if let [frame] = &frames(format!("log: seqmon[{hex}]").as_bytes())[..] {
        assert!(bytes.is_empty() || binary.contains(frame), "the two forms differ");
        if let Frame::Report(report) = frame {
            explain(report);
        }
    }
    // Whatever came before, the next frame is found.
    assert_eq!(frames(b"\x06\x09\x29\x57\xde\xab"), [Frame::Version(9)]);
});

/// Explains `report` as if it had the fingerprint of [`SPEC`].
fn explain(report: &Report) {
    let mut reader = Reader::default();
    let file = reader.sources.read(Path::new("spec.seq"), SPEC.as_bytes()).unwrap();
    let document = reader.read(file, None, None).unwrap();
    let mut decoder = Decoder::new(&document).unwrap();
    let report = Report { fingerprint: decoder.fingerprint(), ..report.clone() };
    if let Ok(violation) = decoder.decode(&report) {
        let explanation = decoder.explainer().explain(&violation, "report");
        render::explanation(&explanation, &reader.sources, Style::Plain);
    }
}
