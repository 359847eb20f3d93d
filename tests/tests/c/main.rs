//! The C that `seqmon emit` writes: against the oracle, the corpus and the Rust runtime; on the
//! boards; under strict compilers; and in a build.

mod builds;
mod command;
mod cost;
mod script;
mod strict;
mod twins;
mod verdicts;

use std::path::Path;
use std::process::Command;

use seqmon_codegen::c::Settings;
use seqmon_codegen::options::{Layout, Optimize, Options};
use seqmon_tests::process::{Finished, run};

const SEQMON: &str = env!("CARGO_BIN_EXE_seqmon-under-test");
const BARE: Settings = Settings { is_bare: true, ..Settings::DEFAULT };

fn seqmon(folder: &Path, args: &[&str]) -> Finished {
    run(Command::new(SEQMON).args(args).current_dir(folder))
}

/// Options that between them reach every form of table.
fn layouts(resync: bool) -> [Options; 4] {
    [
        (Layout::Bitset, Optimize::Size),
        (Layout::Dfa, Optimize::Size),
        (Layout::Dfa, Optimize::Speed),
        (Layout::Factored, Optimize::Size),
    ]
    .map(|(layout, optimize)| Options {
        layout: Some(layout),
        optimize,
        resync,
        ..Options::default()
    })
}
