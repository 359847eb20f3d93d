//! Rules, and after a line of `---` a log for them.

#![no_main]

use std::path::Path;

use seqmon_codegen::source::Sources;
use seqmon_fuzz::streams::{assert_same_however_cut, timed_model};
use seqmon_host::trace::LogFormat;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (rules, log) = seqmon_fuzz::split(bytes);
    let mut sources = Sources::default();
    let Ok(file) = sources.read(Path::new("rules"), rules) else { return };
    match LogFormat::mapped(&timed_model(), &sources, file) {
        Ok(format) => assert_same_however_cut(log, Some(&format)),
        Err(errors) => {
            assert!(errors.iter().all(|error| sources.text(file).get(error.pos.range()).is_some()))
        }
    }
});
