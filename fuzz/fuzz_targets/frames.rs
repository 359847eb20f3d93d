//! Captures, and payloads that are given a right checksum so that the fuzzer gets past it.

#![no_main]

use seqmon_host::capture::{Frame, Splitter};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut splitter = Splitter::default();
    let mut frames = |bytes: &[u8]| {
        bytes.iter().chain(&[0]).filter_map(|&byte| splitter.push(byte)).collect::<Vec<Frame>>()
    };
    frames(bytes);
    frames(&cobs::encode_vec(&[bytes, &seqmon_fuzz::CRC.checksum(bytes).to_le_bytes()].concat()));
    // Whatever came before, the next frame is found.
    assert_eq!(frames(b"\x06\x02\xa1\x8e\x0c\x3c"), [Frame::Version(2)]);
});
