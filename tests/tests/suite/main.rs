//! The tests that cross crates, as one program so that they are linked once.

mod boards;
mod budgets;
mod check;
mod commands;
mod conformance;
mod cover;
mod declarations;
mod decode;
mod diff;
mod docs;
mod documents;
mod errors;
mod explain;
mod field;
mod layouts;
mod limits;
mod logs;
mod macro_use;
mod paper;
mod pictures;
mod properties;
mod released;
mod saved;
mod sdcard;
mod slices;
mod taps;
mod testing;
mod traces;
mod xmodem;

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use seqmon_tests::process::{Finished, run_with};

/// The `seqmon` command, in `folder`.
fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_seqmon-under-test"));
    command.current_dir(folder).env_remove("CLICOLOR_FORCE");
    command
}

fn seqmon(folder: &Path, args: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Finished {
    run_with(command(folder).args(args), input.as_ref())
}

fn json_lines(text: &str) -> Vec<serde_json::Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
