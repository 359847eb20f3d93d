//! Judges traces, in memory that does not grow with their length.

mod clocks;

use std::collections::VecDeque;
use std::io::Read;

use clocks::Clocks;
use rustc_hash::FxHashMap;
use seqmon_codegen::model::ActionId;
use seqmon_codegen::print::duration_text;
use seqmon_codegen::read::Document;
use seqmon_codegen::syntax::ActionName;

use crate::error::Error;
use crate::explain::{Explainer, Fault, Violation};
use crate::run::{Method, Run, Standing};
use crate::trace::{Event, Trace};

/// The actions that an explanation shows from before a violation.
const HISTORY: usize = 8;

/// Judges traces of one interaction, one after another.
pub struct Checker<'a> {
    document: &'a Document,
    run: Run,
    actions: FxHashMap<Box<[u8]>, ActionId>,
}

/// What became of a trace.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The actions before the violation or the end, skipped ones included.
    pub count: u64,
    /// The line at which the check stopped.
    pub line: u64,
    /// Where the run stood then.
    pub standing: Standing,
    /// The violation, if there was one.
    pub violation: Option<Violation>,
    /// The first lifeline that was skipped although the interaction does not have it.
    pub unknown_lifeline: Option<String>,
    /// How much of the interaction's timing was checked.
    pub timing: Timing,
}

/// How much of an interaction's timing a trace let be checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Timing {
    /// The interaction times nothing.
    #[default]
    Unused,
    /// None: the trace has no time stamp.
    NoStamps,
    /// A clock should have started on this line, before the first time stamp.
    UntimedAt(u64),
    /// All.
    Checked,
}

impl<'a> Checker<'a> {
    /// Compiles `document` for `method`.
    pub fn new(document: &'a Document, method: Method) -> Result<Self, Error> {
        let run = Run::new(document, method)?;
        let all = run.model.alphabet.all();
        let names = all.iter().map(|action| action.name.as_bytes().into());
        let actions = names.zip(ActionId::first(all.len())).collect();
        Ok(Self { document, run, actions })
    }

    /// The method in use.
    pub fn method(&self) -> Method {
        self.run.method()
    }

    /// Explains the last trace's outcome.
    pub fn explainer(&self) -> Explainer<'_> {
        Explainer { document: self.document, model: &self.run.model }
    }

    /// Follows `trace` to its end or its first violation.
    pub fn check<R: Read>(&mut self, trace: &mut Trace<R>) -> Result<Outcome, Error> {
        self.run.reset()?;
        let mut clocks = Clocks::new(&self.run.model.deadlines);
        let mut outcome = Outcome::default();
        let mut history = VecDeque::new();
        let mut notes = Vec::new();
        let fault = loop {
            let name = match trace.next_event()? {
                None => break None,
                Some(Event::Action { name, .. }) => name,
                Some(Event::Idle(_)) => continue,
                Some(Event::Time(now_ns)) if clocks.are_used() && clocks.now_ns > Some(now_ns) => {
                    let message = "time goes back here, so deadlines cannot be judged";
                    return Err(trace.error(message).into());
                }
                Some(Event::Time(now_ns)) => {
                    let Some(miss) = clocks.advance(now_ns) else { continue };
                    let elapsed_us = u64::try_from(miss.elapsed_ns.div_ceil(1000));
                    let elapsed = duration_text(elapsed_us.unwrap_or(u64::MAX));
                    let line = miss.started_line;
                    notes.push(format!("its clock started on line {line}, {elapsed} earlier"));
                    break Some(Fault::Missed(miss.deadline));
                }
            };
            match self.actions.get(name).copied() {
                Some(hidden) if !self.run.model.alphabet.is_visible(hidden) => {}
                Some(action) if self.run.step(action)? => {
                    clocks.observe(action, trace.line());
                    if history.len() == HISTORY {
                        history.pop_front();
                    }
                    history.push_back(action);
                }
                _ => match ActionName::parse(&String::from_utf8_lossy(name)) {
                    Some(name) if !self.is_outside_view(&name, &mut outcome) => {
                        break Some(Fault::Unexpected(name));
                    }
                    _ => {}
                },
            }
            outcome.count += 1;
        };
        outcome.line = trace.line();
        outcome.standing = self.run.standing();
        outcome.timing = clocks.timing();
        notes.insert(0, format!("line {} of the trace: {}", trace.line(), trace.excerpt()));
        outcome.violation = fault.map(|fault| Violation {
            fault,
            standing: outcome.standing.clone(),
            history: history.into(),
            notes,
        });
        trace.finish()?;
        Ok(outcome)
    }

    fn is_outside_view(&self, action: &ActionName, outcome: &mut Outcome) -> bool {
        let alphabet = &self.run.model.alphabet;
        match alphabet.lifeline(&action.lifeline) {
            _ if self.document.spec.view.is_none() => false,
            Some(lifeline) => !alphabet.viewed.contains(lifeline),
            None => {
                outcome.unknown_lifeline.get_or_insert_with(|| action.lifeline.clone());
                true
            }
        }
    }
}
