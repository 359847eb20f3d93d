//! Diagrams in reStructuredText, AsciiDoc and source comments, and text of no known kind.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["spec.rst#1", "spec.adoc#1", "spec.h#1", "spec.rs#a", "spec.txt"] {
        seqmon_fuzz::exercise(name, bytes);
    }
});
