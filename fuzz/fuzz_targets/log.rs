//! Console logs, which must read the same however their bytes arrive.

#![no_main]

use std::sync::LazyLock;

use seqmon_fuzz::streams::{assert_same_however_cut, timed_model};
use seqmon_host::trace::LogFormat;

static FORMAT: LazyLock<LogFormat> = LazyLock::new(|| LogFormat::console(&timed_model()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| assert_same_however_cut(bytes, Some(&FORMAT)));
