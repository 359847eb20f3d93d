//! mscgen and Xù, whole and in parts.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    seqmon_fuzz::exercise("spec.msc", bytes);
    seqmon_fuzz::exercise("spec.msc#1/0+2", bytes);
});
