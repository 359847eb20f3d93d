//! The flags that say how to read traces and captures, and the opening of files, pipes and ports.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use seqmon_codegen::model::Model;
use seqmon_codegen::source::Sources;
use seqmon_host::check::{Outcome, Settings};
use seqmon_host::port::Port;
use seqmon_host::trace::{LogFormat, TimeUnit, Trace};

use crate::failure::Failure;
use crate::{files, output};

/// How to open a stream of bytes.
#[derive(Args)]
pub(crate) struct Stream {
    /// The input is a serial port: set it to this speed, 8N1 and raw
    #[arg(long, value_name = "RATE", value_parser = clap::value_parser!(u32).range(1..))]
    baud: Option<u32>,
}

/// The traces, and how to read them.
#[derive(Args)]
pub(crate) struct Traces {
    /// Trace files, logs, a serial port, or - for standard input
    #[arg(required = true, value_name = "TRACE")]
    pub paths: Vec<PathBuf>,
    /// Let a trace begin anywhere in the diagram, as when a capture starts late
    #[arg(long)]
    anywhere: bool,
    /// Give up if more values of the key than this are in use at once
    #[arg(long, value_name = "N", default_value_t = Settings::default().max_keys)]
    max_keys: usize,
    /// The input is a console log: pick the actions and their time stamps out of its lines
    #[arg(long, conflicts_with = "map")]
    log: bool,
    /// Turn the input's lines into actions by the rules in this file: `/pattern/ => mcu!read`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    map: Option<PathBuf>,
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
        } else if files::is_dash(path) {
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
                "`{}` keeps its present settings, which may echo or change bytes; `--baud` sets it up as a raw port",
                path.display()
            ));
            return Ok(Box::new(Port::already_open(file)));
        }
        let len = file.metadata().map_or(0, |metadata| metadata.len());
        Ok(Box::new(output::progress(len).wrap_read(file)))
    }
}

fn open_port(path: &Path, baud: u32) -> Result<Box<dyn Read>, Failure> {
    if files::is_dash(path) || path.is_file() {
        let message = format!("`--baud` sets up a serial port, and `{}` is not one", name(path));
        return Err(Failure::input(message, "name the port, such as /dev/ttyUSB0 or COM3"));
    }
    match Port::open(path, baud) {
        Ok(port) => Ok(Box::new(port)),
        Err(error) => Err(Failure::file("set up the port", path, &error)),
    }
}

/// Opens the traces of one interaction.
pub(crate) struct Opener<'a> {
    flags: &'a Traces,
    /// `None` for plain traces.
    format: Option<LogFormat>,
}

impl Traces {
    /// The files that these arguments name.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.paths.iter().chain(&self.map)
    }

    pub fn settings(&self) -> Settings {
        Settings { starts_anywhere: self.anywhere, max_keys: self.max_keys, ..Settings::default() }
    }

    /// Gets ready for traces of `model`. A file of rules is added to `sources`.
    pub fn opener(&self, sources: &mut Sources, model: &Model) -> Result<Opener<'_>, Failure> {
        let format = match &self.map {
            Some(path) => {
                let file = files::load(sources, path)?;
                Some(LogFormat::mapped(model, sources, file)?)
            }
            None => self.log.then(|| LogFormat::console(model)),
        };
        Ok(Opener { flags: self, format })
    }
}

impl Opener<'_> {
    /// Opens the trace at `path`, lets `follow` read it, and shows what was noticed on the way.
    pub fn judge(
        &self,
        path: &Path,
        follow: impl FnOnce(&mut Trace<Box<dyn Read>>) -> Result<Outcome, Failure>,
    ) -> Result<Outcome, Failure> {
        let name = name(path);
        let mut trace = self.open(path).map_err(|failure| failure.in_trace(&name))?;
        let outcome = follow(&mut trace);
        let is_unit_a_guess = trace.has_bare_count() && self.flags.time_unit.is_none();
        let remarks = trace.remarks();
        // That takes its progress bar off the screen.
        drop(trace);
        remarks.iter().for_each(|remark| output::about_trace(&name, remark));
        let outcome = outcome.map_err(|failure| failure.in_trace(&name))?;
        outcome.warnings.iter().for_each(|warning| output::about_trace(&name, warning));
        if outcome.is_timed && is_unit_a_guess {
            let message = format!("{name}: time stamps with no unit were read as seconds");
            output::warn(&message, Some("give their unit with `--time-unit`"));
        }
        Ok(outcome)
    }

    fn open(&self, path: &Path) -> Result<Trace<Box<dyn Read>>, Failure> {
        let source = self.flags.stream.open(path)?;
        let unit = self.flags.time_unit.unwrap_or(TimeUnit::S);
        Ok(match &self.format {
            Some(format) => Trace::of_log(source, unit, format)?,
            None => Trace::new(source, unit)?,
        })
    }
}

/// What messages call the input at `path`.
pub(crate) fn name(path: &Path) -> String {
    files::shown(path).display().to_string()
}
