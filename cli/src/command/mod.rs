//! The command line. Each command has a module, with its arguments.

mod check;
mod convert;
mod cover;
mod decode;
mod diff;
mod draw;
mod emit;
mod generate;
mod stats;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use seqmon_codegen::read::Reader;

use crate::failure::{Failure, Status};
use crate::output;

/// Checks traces against a sequence diagram, draws it, and explains a device's reports.
#[derive(Parser)]
#[command(
    name = "seqmon",
    version,
    after_help = "Exit status: 0 for success, 1 for a violation, a difference or too little coverage, 2 for bad input or usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check traces or logs against the diagram, and explain each violation
    Check(check::Check),
    /// Show the monitor's actions, and its cost in flash and RAM in each layout
    Stats(stats::Stats),
    /// Draw the sequence diagram or the automaton
    Draw(draw::Draw),
    /// Make seeded random traces, valid or with a fault
    Generate(generate::Generate),
    /// Write the same interaction in seqmon's language
    Convert(convert::Convert),
    /// Explain the violation reports in a capture from a device
    Decode(decode::Decode),
    /// Show which actions of the diagram some traces reached, and which they missed
    Cover(cover::Cover),
    /// Compare two specifications by their traces and timing
    Diff(diff::Diff),
    /// Write the monitor as a C header and source file
    Emit(emit::Emit),
    /// Write a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command line `args`, whose first is the name of the program.
pub fn main(args: impl IntoIterator<Item = std::ffi::OsString>) -> ExitCode {
    let mut reader = Reader::default();
    let status = run(&mut reader, Cli::parse_from(args).command).unwrap_or_else(|failure| {
        output::fail(&reader.sources, &failure);
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

fn run(reader: &mut Reader, command: Command) -> Result<Status, Failure> {
    match command {
        Command::Check(args) => return check::run(reader, &args),
        Command::Decode(args) => return decode::run(reader, &args),
        Command::Cover(args) => return cover::run(reader, &args),
        Command::Diff(args) => return diff::run(reader, &args),
        Command::Stats(args) => stats::run(reader, &args)?,
        Command::Draw(args) => draw::run(reader, &args)?,
        Command::Generate(args) => generate::run(reader, &args)?,
        Command::Convert(args) => convert::run(reader, &args)?,
        Command::Emit(args) => emit::run(reader, &args)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "seqmon", &mut script);
            output::write(None, &String::from_utf8_lossy(&script))?;
        }
    }
    Ok(Status::Success)
}
