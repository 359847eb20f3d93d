//! PlantUML.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| seqmon_fuzz::exercise("spec.puml", bytes));
