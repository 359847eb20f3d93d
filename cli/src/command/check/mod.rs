//! `seqmon check`.

mod summary;

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use seqmon_codegen::read::Reader;
use seqmon_codegen::source::Sources;
use seqmon_host::check::{Checker, Follower, Found, Outcome, Settings};
use seqmon_host::run::{Method, Recovery};
use seqmon_host::trace::Trace;
use seqmon_host::words::counted;
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::input::{self, Opener, Traces};
use crate::spec::Spec;
use crate::{files, json, output};

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    spec: Spec,
    /// Write one line of JSON for each trace
    #[arg(long)]
    json: bool,
    /// Go on after a violation, as a watch on the device would, and report each
    #[arg(long, value_name = "HOW")]
    recover: Option<Recover>,
    /// Exit with status 1 if a trace stops where the diagram may not end
    #[arg(long)]
    complete: bool,
    /// Show how long the replies to each deadline took
    #[arg(long)]
    timing: bool,
    /// Follow the diagram without first building its automaton. The verdicts are the same
    #[arg(long)]
    direct: bool,
    /// Draw the first violation, or else the end of the last trace, as SVG
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    #[command(flatten)]
    traces: Traces,
}

#[derive(Clone, Copy, ValueEnum)]
enum Recover {
    /// Go on as if the action had not happened
    Skip,
    /// Go back to the start, and take the action if it fits there
    Restart,
    /// Go on from wherever in the diagram the action fits
    Resync,
}

impl Check {
    fn settings(&self) -> Settings {
        Settings {
            method: if self.direct { Method::Direct } else { Method::Automaton },
            recovery: self.recover.map(|how| match how {
                Recover::Skip => Recovery::Skip,
                Recover::Restart => Recovery::Restart,
                Recover::Resync => Recovery::Resync,
            }),
            measures_responses: self.timing,
            ..self.traces.settings()
        }
    }
}

pub(super) fn run(reader: &mut Reader, args: &Check) -> Result<Status, Failure> {
    files::one_stdin(args.traces.files().chain([&args.spec.path]))?;
    files::svg_name(args.draw.as_deref())?;
    let document = args.spec.read(reader)?;
    let mut checker = {
        let _spinner = output::spinner("compiling");
        Checker::new(&document, args.settings())?
    };
    if !args.direct && checker.method() == Method::Direct {
        output::note(
            "the automaton has too many states, so the diagram is run directly, as with `--direct`",
        );
    }
    let model = checker.explainer().model;
    if args.timing && model.deadlines.is_empty() {
        output::warn("the interaction has no deadline, so `--timing` has nothing to show", None);
    }
    let opener = args.traces.opener(&mut reader.sources, model)?;
    files::not_an_input(args.draw.as_deref(), &reader.sources, &args.traces.paths)?;
    let mut printer = Printer { args, sources: &reader.sources, picture: args.draw.as_deref() };
    let mut status = Status::Success;
    for path in &args.traces.paths {
        status = status.max(match printer.check(&mut checker, &opener, path) {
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
    /// The file for `--draw`, until a violation has been drawn in it.
    picture: Option<&'a Path>,
}

impl Printer<'_> {
    fn check(
        &mut self,
        checker: &mut Checker<'_>,
        opener: &Opener<'_>,
        path: &Path,
    ) -> Result<Status, Failure> {
        let name = input::name(path);
        let mut object = json!({ "trace": path.to_string_lossy(), "verdict": "violation" });
        let outcome =
            opener.judge(path, |trace| self.follow(checker, trace, &name, &mut object))?;
        let summary = summary::Summary { args: self.args, checker, outcome: &outcome, name: &name };
        output::print(&if self.args.json {
            summary.json(object)
        } else {
            summary.text(self.sources)
        })?;
        if let Some(path) = self.picture {
            let picture = checker.explainer().picture_of_end(&summary.standing(), &name);
            output::write(Some(path), &picture)?;
        }
        let fails = outcome.violations > 0 || self.args.complete && !checker.is_complete();
        Ok(if fails { Status::Violation } else { Status::Success })
    }

    /// Explains each new violation as it comes. With `--json`, describes the first in `object`.
    fn follow(
        &mut self,
        checker: &mut Checker<'_>,
        trace: &mut Trace<impl Read>,
        name: &str,
        object: &mut Value,
    ) -> Result<Outcome, Failure> {
        let mut follower = Follower::new(checker, trace)?;
        let mut indices = Vec::new();
        while let Some(Found { index, line, violation }) = follower.next_violation()? {
            indices.extend(self.args.json.then_some(index));
            let Some(violation) = violation else { continue };
            let explainer = follower.explainer();
            let place = format!("{name}:{line}, after {}", counted(index, "action"));
            if let Some(path) = self.picture.take() {
                output::write(Some(path), &explainer.picture(&violation, &place))?;
            }
            if !self.args.json {
                let explanation = explainer.explain(&violation, &place);
                let has_reader = output::print(&output::explanation(self.sources, &explanation))?;
                if !has_reader {
                    break;
                }
            } else if indices.len() == 1 {
                object["index"] = json!(index);
                object["expected"] = json!(violation.standing.expected_names(explainer.model));
                object["line"] = json!(line);
                json::add_fault(object, explainer, &violation);
            }
        }
        if self.args.recover.is_some() {
            object["violations"] = json!(indices);
        }
        Ok(follower.outcome()?)
    }
}
