//! Mermaid, alone and fenced in Markdown.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    seqmon_fuzz::exercise("spec.mmd", bytes);
    seqmon_fuzz::exercise("spec.md", bytes);
});
