//! The flags that say how to read traces and captures, and the opening of files, pipes and ports.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use seqmon_codegen::model::Model;
use seqmon_codegen::source::Sources;
use seqmon_host::port::Port;
use seqmon_host::trace::{LogFormat, TimeUnit, Trace};

use crate::failure::Failure;
use crate::{files, output};

/// How to open a stream of bytes.
#[derive(Args)]
pub(crate) struct Stream {
    /// Set the input up as a serial port at this speed: 8N1, raw, with no echo
    #[arg(long, value_name = "RATE", value_parser = clap::value_parser!(u32).range(1..))]
    baud: Option<u32>,
}

/// How to read traces.
#[derive(Args)]
pub(crate) struct Input {
    /// The input is a console log: pick actions and their stamps out of its lines
    #[arg(long, conflicts_with = "map")]
    log: bool,
    /// Turn the input's lines into actions by the rules in this file: `/pattern/ => mcu!read`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub map: Option<PathBuf>,
    /// The unit of time stamps that have none [default: s]
    #[arg(long, value_name = "UNIT", value_parser = time_unit())]
    time_unit: Option<TimeUnit>,
    #[command(flatten)]
    stream: Stream,
}

fn time_unit() -> impl TypedValueParser<Value = TimeUnit> {
    PossibleValuesParser::new(["s", "ms", "us", "ns"]).map(|name| match name.as_str() {
        "ms" => TimeUnit::Ms,
        "us" => TimeUnit::Us,
        "ns" => TimeUnit::Ns,
        _ => TimeUnit::S,
    })
}

impl Stream {
    /// A file, a port or standard input, with a bar for progress if it is long.
    pub fn open(&self, path: &Path) -> Result<Box<dyn Read>, Failure> {
        if let Some(baud) = self.baud {
            return open_port(path, baud);
        } else if files::is_stdin(path) {
            let stdin = io::stdin().lock();
            return Ok(if stdin.is_terminal() {
                Box::new(Port::already_open(stdin))
            } else {
                Box::new(stdin)
            });
        }
        let file = File::open(path).map_err(|error| Failure::file("read", path, &error))?;
        if file.is_terminal() {
            output::note(&format!(
                "`{}` is read as it is set up, and may echo or change bytes; `--baud` sets it up",
                path.display()
            ));
            return Ok(Box::new(Port::already_open(file)));
        }
        let len = file.metadata().map_or(0, |metadata| metadata.len());
        Ok(Box::new(output::progress(len).wrap_read(file)))
    }
}

fn open_port(path: &Path, baud: u32) -> Result<Box<dyn Read>, Failure> {
    if files::is_stdin(path) || path.is_file() {
        let message = format!("`--baud` sets up a serial port, and `{}` is not one", name(path));
        return Err(Failure::input(message, "name the port, such as /dev/ttyUSB0 or COM3"));
    }
    match Port::open(path, baud) {
        Ok(port) => Ok(Box::new(port)),
        Err(error) => Err(Failure::file("set up the port", path, &error)),
    }
}

/// What to call the input at `path` in messages.
pub(crate) fn name(path: &Path) -> String {
    if files::is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Opens the traces of one interaction.
pub(crate) struct Opener<'a> {
    flags: &'a Input,
    /// `None` for plain traces.
    format: Option<LogFormat>,
}

impl Input {
    /// Gets ready for traces of `model`. A file of rules is added to `sources`.
    pub fn opener(&self, sources: &mut Sources, model: &Model) -> Result<Opener<'_>, Failure> {
        let format = match &self.map {
            Some(path) => {
                let shown = PathBuf::from(name(path));
                let file = sources
                    .read(&shown, files::open(path)?)
                    .map_err(|error| Failure::file("read", &shown, &error))?;
                Some(LogFormat::mapped(model, sources, file)?)
            }
            None => self.log.then(|| LogFormat::console(model)),
        };
        Ok(Opener { flags: self, format })
    }
}

impl Opener<'_> {
    pub fn open(&self, path: &Path) -> Result<Trace<Box<dyn Read>>, Failure> {
        let source = self.flags.stream.open(path)?;
        let unit = self.flags.time_unit.unwrap_or(TimeUnit::S);
        match &self.format {
            Some(format) => Trace::of_log(source, unit, format),
            None => Trace::new(source, unit),
        }
        .map_err(|error| Failure::in_trace(&name(path), error))
    }

    /// Whether `trace` had stamps that were read as seconds although nothing said so.
    pub fn guessed_the_unit(&self, trace: &Trace<impl Read>) -> bool {
        trace.has_bare_count() && self.flags.time_unit.is_none()
    }
}
