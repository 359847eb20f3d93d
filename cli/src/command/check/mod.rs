//! `seqmon check`.

mod summary;

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use seqmon_codegen::read::Reader;
use seqmon_codegen::source::Sources;
use seqmon_host::check::{Checker, Follower, Found, MAX_KEYS, Outcome, Settings};
use seqmon_host::run::{Method, Recovery};
use seqmon_host::trace::Trace;
use seqmon_host::words::counted;
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::files::{self, Spec};
use crate::input::{self, Input, Opener};
use crate::{json, output};

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    spec: Spec,
    /// Trace files, logs, a serial port, or - for standard input
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// Write one line of JSON for each trace
    #[arg(long)]
    json: bool,
    /// Let a trace begin midway
    #[arg(long)]
    anywhere: bool,
    /// Go on after a violation, as a `Watch` would
    #[arg(long, value_name = "HOW")]
    recover: Option<Recover>,
    /// Give an incomplete trace status 1
    #[arg(long)]
    complete: bool,
    /// Show how long the replies to each deadline took
    #[arg(long)]
    timing: bool,
    /// Run the terms directly, without building the automaton
    #[arg(long)]
    direct: bool,
    /// The limit on keys that are live at once
    #[arg(long, value_name = "N", default_value_t = MAX_KEYS)]
    max_keys: usize,
    /// Draw the first violation, or else the end of the last trace, as SVG
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, ValueEnum)]
enum Recover {
    /// As if the action had not happened
    Skip,
    /// From the start, with the action if it fits there
    Restart,
    /// From wherever the action fits
    Resync,
}

impl Check {
    fn settings(&self) -> Settings {
        Settings {
            method: if self.direct { Method::Direct } else { Method::Automaton },
            starts_anywhere: self.anywhere,
            recovery: self.recover.map(|how| match how {
                Recover::Skip => Recovery::Skip,
                Recover::Restart => Recovery::Restart,
                Recover::Resync => Recovery::Resync,
            }),
            measures_responses: self.timing,
            max_keys: self.max_keys,
        }
    }
}

pub(super) fn run(reader: &mut Reader, args: &Check) -> Result<Status, Failure> {
    files::one_stdin(args.traces.iter().chain([&args.spec.spec]).chain(&args.input.map))?;
    files::svg_name(args.draw.as_deref())?;
    let document = files::read(reader, &args.spec)?;
    let mut checker = {
        let _spinner = output::spinner("compiling");
        Checker::new(&document, args.settings())?
    };
    if !args.direct && checker.method() == Method::Direct {
        output::note("the automaton is past the limit, so the terms are run directly");
    }
    let model = checker.explainer().model;
    if args.timing && model.deadlines.is_empty() {
        output::warn("the interaction has no deadline, so `--timing` has nothing to show", None);
    }
    let opener = args.input.opener(&mut reader.sources, model)?;
    let mut printer = Printer { args, sources: &reader.sources, opener, has_drawn_fault: false };
    let mut status = Status::Success;
    for path in &args.traces {
        status = status.max(match printer.check(&mut checker, path) {
            Ok(status) => status,
            Err(failure @ Failure::Output(_)) => return Err(failure),
            Err(failure) => {
                output::fail(&reader.sources, &failure);
                Status::BadInput
            }
        });
    }
    Ok(status)
}

/// Prints what becomes of each trace.
struct Printer<'a> {
    args: &'a Check,
    sources: &'a Sources,
    opener: Opener<'a>,
    has_drawn_fault: bool,
}

impl Printer<'_> {
    fn check(&mut self, checker: &mut Checker<'_>, path: &Path) -> Result<Status, Failure> {
        let name = input::name(path);
        let mut trace = self.opener.open(path)?;
        let mut object = json!({ "trace": path.to_string_lossy(), "verdict": "violation" });
        let outcome = self.follow(checker, &mut trace, &name, &mut object);
        let is_unit_a_guess = self.opener.guessed_the_unit(&trace);
        let remarks = trace.remarks();
        drop(trace);
        remarks.into_iter().for_each(|remark| output::about_trace(&name, remark));
        let mut outcome = outcome?;
        outcome.warnings.drain(..).for_each(|warning| output::about_trace(&name, warning));
        if outcome.is_timed && is_unit_a_guess {
            let message = format!("{name}: time stamps with no unit were read as seconds");
            output::warn(&message, Some("say which with --time-unit"));
        }
        let summary = summary::Summary { args: self.args, checker, outcome: &outcome, name: &name };
        output::print(&if self.args.json {
            summary.json(object)
        } else {
            summary.text(self.sources)
        })?;
        if let Some(path) = self.args.draw.as_deref().filter(|_| !self.has_drawn_fault) {
            let picture = checker.explainer().picture_of_end(&summary.standing(), &name);
            output::write(Some(path), &picture)?;
        }
        let fails = outcome.violations > 0 || self.args.complete && !checker.is_complete();
        Ok(if fails { Status::Violation } else { Status::Success })
    }

    /// Explains each new violation as it comes, or else describes the first in `object`.
    fn follow(
        &mut self,
        checker: &mut Checker<'_>,
        trace: &mut Trace<impl Read>,
        name: &str,
        object: &mut Value,
    ) -> Result<Outcome, Failure> {
        let located = |error| Failure::in_trace(name, error);
        let mut follower = Follower::new(checker, trace)?;
        let mut indices = Vec::new();
        while let Some(Found { index, line, violation }) =
            follower.next_violation().map_err(located)?
        {
            indices.extend(self.args.json.then_some(index));
            let Some(violation) = violation else { continue };
            let explainer = follower.explainer();
            let place = format!("{name}:{line}, after {}", counted(index, "action"));
            if let Some(path) = self.args.draw.as_deref().filter(|_| !self.has_drawn_fault) {
                self.has_drawn_fault = true;
                output::write(Some(path), &explainer.picture(&violation, &place))?;
            }
            if indices.len() == 1 {
                object["index"] = json!(index);
                object["expected"] = json!(violation.standing.expected_names(explainer.model));
                object["line"] = json!(line);
                json::add_fault(object, explainer, &violation);
            } else if !self.args.json {
                let text =
                    output::explanation(self.sources, &explainer.explain(&violation, &place));
                if !output::print(&text)? {
                    break;
                }
            }
        }
        if self.args.recover.is_some() {
            object["violations"] = json!(indices);
        }
        follower.outcome().map_err(located)
    }
}
