//! `seqmon check`.

use std::path::{Path, PathBuf};

use clap::Args;
use seqmon_codegen::diagnostic::printable;
use seqmon_codegen::read::Reader;
use seqmon_codegen::source::Sources;
use seqmon_host::check::{Checker, Outcome, Timing};
use seqmon_host::explain::Fault;
use seqmon_host::run::Method;
use serde_json::json;

use crate::failure::{Failure, Status};
use crate::files::{self, Spec};
use crate::input::{self, Input, Opener};
use crate::{json, output};

const LISTED_ACTIONS: usize = 8;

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
    /// Run the terms directly, without building the automaton
    #[arg(long)]
    direct: bool,
    /// Draw the first violation, or else the end of the last trace, as SVG
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(reader: &mut Reader, args: &Check) -> Result<Status, Failure> {
    files::one_stdin(args.traces.iter().chain([&args.spec.spec]).chain(&args.input.map))?;
    files::svg_name(args.draw.as_deref())?;
    let document = files::read(reader, &args.spec)?;
    let checker = {
        let _spinner = output::spinner("compiling");
        Checker::new(&document, if args.direct { Method::Direct } else { Method::Automaton })?
    };
    if !args.direct && checker.method() == Method::Direct {
        output::note("the automaton is past the limit, so the terms are run directly");
    }
    let opener = args.input.opener(&mut reader.sources, checker.explainer().model)?;
    let mut printer =
        Printer { args, sources: &reader.sources, opener, checker, has_drawn_fault: false };
    let mut status = Status::Success;
    for path in &args.traces {
        status = status.max(match printer.check(path) {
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
    checker: Checker<'a>,
    has_drawn_fault: bool,
}

impl Printer<'_> {
    fn check(&mut self, path: &Path) -> Result<Status, Failure> {
        let name = input::name(path);
        let mut trace = self.opener.open(path)?;
        let outcome = self.checker.check(&mut trace);
        let is_unit_a_guess = self.opener.guessed_the_unit(&trace);
        let remarks = trace.remarks();
        drop(trace);
        remarks.into_iter().for_each(|remark| output::about_trace(&name, remark));
        let outcome = outcome.map_err(|error| Failure::in_trace(&name, error))?;
        if let Some(lifeline) = &outcome.unknown_lifeline {
            let message = format!(
                "{name}: actions of `{lifeline}` were skipped as outside the view, but the interaction has no such lifeline"
            );
            output::warn(&message, None);
        }
        match outcome.timing {
            Timing::NoStamps => output::warn(
                &format!("{name} has no time stamps, so deadlines were not checked"),
                None,
            ),
            Timing::UntimedAt(line) => output::warn(
                &format!(
                    "{name}:{line}: no time stamp has come yet, so this action's deadline was not checked"
                ),
                None,
            ),
            Timing::Checked if is_unit_a_guess => output::warn(
                &format!("{name}: time stamps with no unit were read as seconds"),
                Some("say which with --time-unit"),
            ),
            Timing::Checked | Timing::Unused => {}
        }
        self.report(path, &name, &outcome)
    }

    fn report(&mut self, path: &Path, name: &str, outcome: &Outcome) -> Result<Status, Failure> {
        let Outcome { count, line, standing, violation, .. } = outcome;
        let explainer = self.checker.explainer();
        let fault = violation.as_ref().map(|violation| &violation.fault);
        let expected = standing.expected_names(explainer.model);
        let (verdict, place) = match fault {
            Some(_) => ("violation", format!("{name}:{line}, action {count}")),
            None => (if standing.is_complete { "complete" } else { "incomplete" }, name.to_owned()),
        };
        let text = if self.args.json {
            let mut object = json!({
                "trace": path.to_string_lossy(),
                "verdict": verdict,
                "index": fault.map(|_| count),
                "expected": expected,
            });
            if let Some(missed @ Fault::Missed(_)) = fault {
                json::add_fault(&mut object, explainer, missed);
            }
            json::line(&object)
        } else if let Some(violation) = violation {
            output::explanation(self.sources, &explainer.explain(violation, &place))
        } else {
            let more = if expected.len() > LISTED_ACTIONS { " or …" } else { "" };
            let next = format!(
                "; next would be {}{more}",
                expected[..expected.len().min(LISTED_ACTIONS)].join(" or ")
            );
            let plural = if *count == 1 { "" } else { "s" };
            format!(
                "{}: {verdict} after {count} action{plural}{}\n",
                printable(name),
                if standing.is_complete { "" } else { &next }
            )
        };
        output::print(&text)?;
        if let Some(picture) = self.args.draw.as_deref().filter(|_| !self.has_drawn_fault) {
            self.has_drawn_fault = fault.is_some();
            output::write(Some(picture), &explainer.picture(standing, fault, &place))?;
        }
        Ok(if fault.is_some() { Status::Violation } else { Status::Success })
    }
}
