//! One module for each command.

mod check;
mod convert;
mod decode;
mod draw;
mod generate;
mod stats;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use seqmon_codegen::read::Reader;

use crate::args::{Cli, Command};
use crate::failure::{Failure, Status};
use crate::output;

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
        Command::Stats(args) => stats::run(reader, &args)?,
        Command::Draw(args) => draw::run(reader, &args)?,
        Command::Generate(args) => generate::run(reader, &args)?,
        Command::Convert(args) => convert::run(reader, &args)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "seqmon", &mut script);
            output::write(None, &String::from_utf8_lossy(&script))?;
        }
    }
    Ok(Status::Success)
}
