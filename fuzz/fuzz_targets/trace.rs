//! Traces, which must read the same however their bytes arrive.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| seqmon_fuzz::streams::assert_same_however_cut(
    bytes, None
));
