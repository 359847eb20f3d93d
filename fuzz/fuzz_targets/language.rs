//! seqmon's language, in a file of its own and in Rust source.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    seqmon_fuzz::exercise("spec.seq", bytes);
    seqmon_fuzz::read("main.rs", bytes);
});
