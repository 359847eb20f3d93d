//! What became of a trace, and what casts doubt on that.

use seqmon_codegen::diagnostic::nearest;
use seqmon_codegen::model::Model;

use super::{Checker, Responses};
use crate::error::Error;
use crate::trace::{self, Remark};
use crate::words::{counted, either};

/// What became of a trace. Its [`Checker`] knows where the run stands.
#[derive(Debug)]
pub struct Outcome {
    /// The actions that were read, skipped ones included.
    pub count: u64,
    /// The violations, repeated ones included.
    pub violations: u64,
    /// The different violations that were explained, as they first came.
    pub repeats: Vec<Repeat>,
    /// The replies to each deadline, if they were measured.
    pub responses: Vec<Responses>,
    /// Whether any clock had time stamps to go by.
    pub is_timed: bool,
    /// What was not checked.
    pub warnings: Vec<Remark>,
}

/// One fault at one place of the specification, and how often it came.
#[derive(Debug)]
pub struct Repeat {
    /// What went wrong.
    pub headline: String,
    /// How often.
    pub count: u64,
    /// The line where it first did.
    pub first_line: u64,
    /// The line where it last did.
    pub last_line: u64,
}

/// What is counted while a trace is read.
#[derive(Default)]
pub(super) struct Tally {
    pub count: u64,
    /// The actions that were not skipped.
    pub judged: u64,
    pub violations: u64,
    pub repeats: Vec<Repeat>,
    /// The first lifeline that was skipped although the interaction does not have it, and its line.
    pub unknown_lifeline: Option<(String, u64)>,
    /// The first line whose time stamp was before the last one.
    pub time_went_back: Option<u64>,
}

impl Tally {
    pub fn outcome(self, checker: &Checker<'_>) -> Result<Outcome, Error> {
        let model = &checker.run.model;
        let mut warnings = Vec::new();
        let mut warn = |line: Option<u64>, message: String, help: Option<String>| {
            warnings.push(Remark { is_warning: true, line, message, help });
        };
        match &self.unknown_lifeline {
            Some((name, line)) if self.judged == 0 => {
                let message =
                    format!("no action was judged: the interaction has no lifeline `{name}`");
                let help = Some(suggestion(model, name).unwrap_or_else(|| viewed(model)));
                return Err(trace::Error { line: *line, message, help }.into());
            }
            Some((name, line)) => {
                let message = format!(
                    "actions of `{name}` were skipped as outside the view, but the interaction has no such lifeline"
                );
                warn(Some(*line), message, suggestion(model, name));
            }
            None if self.count == 0 => {
                warn(None, "the trace has no action, so nothing was checked".to_owned(), None);
            }
            None if self.judged == 0 => {
                let skipped = counted(self.count, "action");
                let message =
                    format!("nothing was checked: the view or `hide` skips its {skipped}");
                warn(None, message, checker.document.spec.view.as_ref().map(|_| viewed(model)));
            }
            None => {}
        }
        let clocks = &checker.clocks;
        let timed = match (model.deadlines.is_empty(), model.quiet_times.is_empty()) {
            (false, false) => "deadlines and quiet times",
            (true, false) => "quiet times",
            (_, true) => "deadlines",
        };
        if clocks.are_used() && clocks.now_ns.is_none() && self.judged > 0 {
            warn(None, format!("it has no time stamps, so {timed} were not checked"), None);
        } else if let Some(line) = clocks.untimed_line {
            let message = "no time stamp has come yet, so this action's clock was not started";
            warn(Some(line), message.to_owned(), None);
        }
        if let Some(line) = self.time_went_back {
            warn(
                Some(line),
                format!("time goes back here, so the running {timed} were dropped"),
                None,
            );
        }
        Ok(Outcome {
            count: self.count,
            violations: self.violations,
            repeats: self.repeats,
            responses: clocks.responses(),
            is_timed: clocks.now_ns.is_some(),
            warnings,
        })
    }
}

fn suggestion(model: &Model, lifeline: &str) -> Option<String> {
    let known = model.alphabet.lifelines.iter().map(String::as_str);
    nearest(lifeline, known).map(|name| format!("did you mean `{name}`?"))
}

fn viewed(model: &Model) -> String {
    let alphabet = &model.alphabet;
    let names = alphabet.viewed.iter().filter_map(|at| alphabet.lifelines.get(usize::from(at)));
    format!("the view judges the actions of {}", either(names.map(|name| format!("`{name}`"))))
}
