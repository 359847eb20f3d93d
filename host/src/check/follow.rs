//! Feeds a trace to a checker, and tells new violations from those that were already explained.

use std::io::Read;

use rustc_hash::FxHashMap;
use seqmon_codegen::model::ActionId;
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::ActionName;

use super::history::Entry;
use super::outcome::{Outcome, Repeat, Tally};
use super::{Checker, Finding};
use crate::error::{Error, Remark};
use crate::explain::{Explainer, Fault, Violation};
use crate::trace::{Event, Key, Trace};

/// The different violations of one trace that are explained. Later ones are only counted.
const EXPLAINED: usize = 1000;

/// A violation in a trace.
#[derive(Debug)]
pub struct Found {
    /// The actions before it, skipped ones included.
    pub index: u64,
    /// Its line, from 1.
    pub line: u64,
    /// What to explain, unless the same fault was found at the same place before.
    pub violation: Option<Violation>,
}

/// The check of one trace.
pub struct Follower<'c, 'a, R: Read> {
    checker: &'c mut Checker<'a>,
    trace: &'c mut Trace<R>,
    actions: FxHashMap<Box<[u8]>, ActionId>,
    tally: Tally,
    /// The index of the action that the checker's findings are about, or come before.
    index: u64,
    /// Whether the trace gave the last action a key although it has none.
    has_stray_key: bool,
    is_over: bool,
    /// For each fault and the places that were expected instead, its index in the tally's repeats.
    explained: FxHashMap<(Fault, Vec<(Pos, ActionId)>), usize>,
}

impl<'c, 'a, R: Read> Follower<'c, 'a, R> {
    /// Begins a run of `checker`.
    pub fn new(checker: &'c mut Checker<'a>, trace: &'c mut Trace<R>) -> Result<Self, Error> {
        checker.reset()?;
        let alphabet = &checker.run.model.alphabet;
        let names = alphabet.all().iter().map(|action| action.name.as_str());
        let actions = names.filter_map(|name| Some((name.as_bytes().into(), alphabet.find(name)?)));
        Ok(Self {
            actions: actions.collect(),
            checker,
            trace,
            tally: Tally::default(),
            index: 0,
            has_stray_key: false,
            is_over: false,
            explained: FxHashMap::default(),
        })
    }

    /// Explains the last violation.
    pub fn explainer(&self) -> Explainer<'_> {
        self.checker.explainer()
    }

    /// Reads on to the next violation. With no recovery there is none after the first.
    pub fn next_violation(&mut self) -> Result<Option<Found>, Error> {
        self.next_violation_with(|_, _| Ok(()))
    }

    /// As [`Self::next_violation`], and shows `visit` each visible action that has no fault.
    pub(crate) fn next_violation_with(
        &mut self,
        mut visit: impl FnMut(ActionId, Option<&Key>) -> Result<(), Error>,
    ) -> Result<Option<Found>, Error> {
        while !self.is_over && self.checker.findings.is_empty() {
            self.index = self.tally.count;
            self.read_event(&mut visit).map_err(|error| self.located(error))?;
            if !self.checker.findings.is_empty() {
                self.checker.findings.reverse();
            }
        }
        let Some(finding) = self.checker.findings.pop() else { return Ok(None) };
        let line = self.trace.line();
        self.tally.violations += 1;
        let violation = self.is_new(&finding).then(|| self.violation(finding));
        if self.checker.settings.recovery.is_none() {
            self.checker.findings.clear();
            self.is_over = true;
            self.trace.finish()?;
        }
        Ok(Some(Found { index: self.index, line, violation }))
    }

    /// What became of the trace so far. It is an error if its lifelines let nothing be judged.
    pub fn outcome(self) -> Result<Outcome, Error> {
        self.tally.outcome(self.checker)
    }

    #[inline]
    fn read_event(
        &mut self,
        visit: &mut impl FnMut(ActionId, Option<&Key>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self.trace.next_event()? {
            None => self.is_over = true,
            Some(Event::Time(_) | Event::Idle(_)) if !self.checker.clocks.are_used() => {}
            Some(Event::Time(now_ns)) => self.advance(now_ns)?,
            Some(Event::Idle(now_ns)) => self.checker.find_misses(now_ns),
            Some(Event::Action { name, key }) => {
                self.tally.count += 1;
                let key = key.cloned();
                match self.actions.get(name) {
                    Some(&action) => self.observe(action, key, visit)?,
                    None => {
                        let name = String::from_utf8_lossy(name).into_owned();
                        self.observe_unknown(&name)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn advance(&mut self, now_ns: u128) -> Result<(), Error> {
        let clocks = &mut self.checker.clocks;
        if clocks.now_ns > Some(now_ns) {
            if self.checker.settings.recovery.is_none() {
                let help =
                    "if the device restarted, `check --recover` stops the clocks here and goes on";
                let cause = Remark::new(
                    "time goes back here, so deadlines and quiet times cannot be checked",
                );
                return Err(cause.help(help).into());
            }
            clocks.stop_all_but(&[]);
            self.tally.time_went_back.get_or_insert(self.trace.line());
        }
        clocks.precision = self.trace.precision();
        self.checker.find_misses(now_ns);
        self.checker.clocks.advance(now_ns);
        Ok(())
    }

    #[inline]
    fn observe(
        &mut self,
        action: ActionId,
        given: Option<Key>,
        visit: &mut impl FnMut(ActionId, Option<&Key>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let alphabet = &self.checker.run.model.alphabet;
        if !alphabet.is_visible(action) {
            return Ok(());
        }
        self.tally.judged += 1;
        self.has_stray_key = given.is_some() && !alphabet[action].is_keyed;
        let key = self.checker.key_of(action, given).map_err(|cause| {
            cause.help(format!("write its value after it: `{}(17)`", alphabet[action].name))
        })?;
        let text = self.trace.is_log().then(|| self.trace.excerpt());
        let entry = Entry { action, key: key.clone(), line: self.trace.line(), text };
        self.checker.judge(entry)?;
        if self.checker.clocks.has_doubt.take() {
            self.trace.doubt_early();
        }
        if self.checker.findings.is_empty() { visit(action, key.as_ref()) } else { Ok(()) }
    }

    /// Refuses an action that the interaction lacks, unless it is outside the view.
    #[cold]
    fn observe_unknown(&mut self, written: &str) -> Result<(), Error> {
        let name = ActionName::parse(written)
            .ok_or_else(|| Remark::new(format!("`{written}` is not an action")))?;
        let alphabet = &self.checker.run.model.alphabet;
        match alphabet.lifeline(&name.lifeline) {
            Some(lifeline) if !alphabet.viewed.contains(lifeline) => {}
            None if self.checker.document.spec.view.is_some() => {
                self.tally.unknown_lifeline.get_or_insert((name.lifeline, self.trace.line()));
            }
            Some(_) | None => {
                self.tally.judged += 1;
                self.has_stray_key = false;
                self.checker.refuse(name, None, None)?;
            }
        }
        Ok(())
    }

    /// Counts `finding`, and returns whether it is the first of its kind at its place.
    fn is_new(&mut self, finding: &Finding) -> bool {
        let run = &self.checker.run;
        let place = match finding.fault {
            Fault::Unexpected(_) => {
                let focus = finding.fault.focus(&run.model, &run.standing_at(&finding.position));
                focus.expected.iter().map(|site| (site.pos, site.action)).collect()
            }
            Fault::Missed(_) | Fault::TooEarly(..) | Fault::TableFull(_) => Vec::new(),
        };
        let kind = (finding.fault.clone(), place);
        let line = self.trace.line();
        let repeats = &mut self.tally.repeats;
        if let Some(&known) = self.explained.get(&kind) {
            repeats[known].count += 1;
            repeats[known].last_line = line;
            return false;
        } else if repeats.len() == EXPLAINED {
            return false;
        }
        self.explained.insert(kind, repeats.len());
        let headline = self.checker.explainer().headline(&finding.fault, None);
        repeats.push(Repeat { headline, count: 1, first_line: line, last_line: line });
        true
    }

    fn violation(&self, finding: Finding) -> Violation {
        let mut violation = self.checker.violation(finding);
        violation.has_stray_key = self.has_stray_key;
        let line = self.trace.line();
        if self.trace.is_log() {
            violation.quotes.retain(|&(earlier, _)| earlier != line);
            violation.quotes.push((line, self.trace.excerpt()));
        } else {
            violation
                .notes
                .insert(0, format!("line {line} of the trace: {}", self.trace.excerpt()));
        }
        violation
    }

    /// Gives the current line to an error that has no place.
    fn located(&self, error: Error) -> Error {
        match error {
            Error::Input(Remark { message, help }) => {
                Error::Trace(crate::trace::Error { help, ..self.trace.error(message) })
            }
            Error::Spec(_) | Error::Trace(_) => error,
        }
    }
}
