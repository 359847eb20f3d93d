//! `seqmon cover`.

use std::path::PathBuf;

use clap::Args;
use seqmon_codegen::read::Reader;
use seqmon_host::cover::Meter;
use serde_json::json;

use crate::failure::{Failure, Status};
use crate::input::Traces;
use crate::spec::Spec;
use crate::{files, json, output};

#[derive(Args)]
pub(super) struct Cover {
    #[command(flatten)]
    spec: Spec,
    /// Write one line of JSON
    #[arg(long)]
    json: bool,
    /// Write an lcov tracefile, for genhtml and coverage services
    #[arg(long, value_name = "FILE")]
    lcov: Option<PathBuf>,
    /// Draw the diagram as SVG, with what was missed marked
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    /// Exit with status 1 if the traces reached less than this share of the diagram's actions
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    fail_under: Option<f64>,
    #[command(flatten)]
    traces: Traces,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a number from 0 to 100")
}

pub(super) fn run(reader: &mut Reader, args: &Cover) -> Result<Status, Failure> {
    files::one_stdin(args.traces.files().chain([&args.spec.path]))?;
    files::svg_name(args.draw.as_deref())?;
    let outputs = [args.lcov.as_deref(), args.draw.as_deref()];
    if args.lcov.is_some() && args.lcov == args.draw {
        return Err(Failure::input(
            "`--lcov` and `--draw` name the same file",
            "give each its own",
        ));
    }
    let document = args.spec.read(reader)?;
    let mut meter = Meter::new(&document, args.traces.settings())?;
    let opener = args.traces.opener(&mut reader.sources, meter.model())?;
    for output in outputs {
        files::not_an_input(output, &reader.sources, &args.traces.paths)?;
    }
    for path in &args.traces.paths {
        opener.judge(path, |trace| Ok(meter.add(trace)?))?;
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
        output::explanation(sources, &tally.explanation())
    };
    // A file called `-` has standard output to itself.
    if !outputs.into_iter().flatten().any(files::is_dash) {
        output::print(&text)?;
    }
    let Some(least) = args.fail_under.filter(|&least| tally.percent() < least) else {
        return Ok(Status::Success);
    };
    output::note(&format!("the coverage is under {least}%"));
    Ok(Status::Violation)
}
