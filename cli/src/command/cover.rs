//! `seqmon cover`.

use std::path::{Path, PathBuf};

use clap::Args;
use seqmon_codegen::read::Reader;
use seqmon_host::check::Settings;
use seqmon_host::cover::Meter;
use seqmon_host::render::{self, Style};
use serde_json::json;

use crate::failure::{Failure, Status};
use crate::files::{self, Spec};
use crate::input::{self, Input};
use crate::{json, output};

#[derive(Args)]
pub(super) struct Cover {
    #[command(flatten)]
    spec: Spec,
    /// Trace files, logs, a serial port, or - for standard input
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// Write one line of JSON
    #[arg(long)]
    json: bool,
    /// The traces may begin midway
    #[arg(long)]
    anywhere: bool,
    /// Write an lcov tracefile, for genhtml and coverage services
    #[arg(long, value_name = "FILE")]
    lcov: Option<PathBuf>,
    /// Draw the diagram as SVG, with what was missed marked
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    /// Exit with status 1 if less than this share was reached
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    fail_under: Option<f64>,
    #[command(flatten)]
    input: Input,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a number from 0 to 100")
}

pub(super) fn run(reader: &mut Reader, args: &Cover) -> Result<Status, Failure> {
    files::one_stdin(args.traces.iter().chain([&args.spec.spec]).chain(&args.input.map))?;
    files::svg_name(args.draw.as_deref())?;
    let document = files::read(reader, &args.spec)?;
    let mut meter =
        Meter::new(&document, Settings { starts_anywhere: args.anywhere, ..Settings::default() })?;
    let opener = args.input.opener(&mut reader.sources, meter.explainer().model)?;
    for output in [&args.lcov, &args.draw].into_iter().flatten() {
        files::not_an_input(reader, Some(output))?;
        let existing = output.canonicalize().ok();
        if existing.is_some()
            && args.traces.iter().any(|trace| trace.canonicalize().ok() == existing)
        {
            let message = format!("the output would overwrite the trace `{}`", output.display());
            return Err(Failure::input(message, "name another file"));
        }
    }
    for path in &args.traces {
        let name = input::name(path);
        let mut trace = opener.open(path)?;
        let outcome = meter.add(&mut trace);
        let is_unit_a_guess = opener.guessed_the_unit(&trace);
        let remarks = trace.remarks();
        drop(trace);
        remarks.into_iter().for_each(|remark| output::about_trace(&name, remark));
        let outcome = outcome.map_err(|error| Failure::in_trace(&name, error))?;
        outcome.warnings.into_iter().for_each(|remark| output::about_trace(&name, remark));
        if outcome.is_timed && is_unit_a_guess {
            let message = format!("{name}: time stamps with no unit were read as seconds");
            output::warn(&message, Some("say which with --time-unit"));
        }
    }
    let tally = meter.tally();
    let sources = &reader.sources;
    if let Some(path) = &args.lcov {
        output::write(Some(path), &tally.lcov(sources))?;
    }
    if let Some(path) = &args.draw {
        output::write(Some(path), &tally.picture(&document))?;
    }
    let text = if args.json {
        let missed = Vec::from_iter(tally.missed().map(|written| {
            let (file, line) = written.place(sources);
            json!({"action": written.action.to_string(), "file": file.to_string_lossy(), "line": line})
        }));
        json::line(
            &json!({"covered": tally.covered(), "total": tally.all().len(), "missed": missed}),
        )
    } else {
        render::explanation(&tally.explanation(), sources, Style::Coloured) + "\n"
    };
    // A file called `-` has standard output to itself.
    if ![&args.lcov, &args.draw].iter().any(|path| path.as_deref() == Some(Path::new("-"))) {
        output::print(&text)?;
    }
    let Some(least) = args.fail_under.filter(|&least| tally.percent() < least) else {
        return Ok(Status::Success);
    };
    output::note(&format!("the coverage is under {least}%"));
    Ok(Status::Violation)
}
