//! Judges runs as a device's `Watch` does, with keys and clocks, in memory that does not grow with
//! their length.
//!
//! A [`Checker`] is fed an action at a time. A [`Follower`] feeds it a trace.

mod clock;
mod clocks;
mod follow;
mod history;
mod outcome;
mod responses;
mod slices;

pub use follow::{Follower, Found};
pub use outcome::{Outcome, Repeat};
pub use responses::{Responses, Spread};

use clocks::{Breach, Clocks};
use history::{Entry, History};
use seqmon_codegen::model::ActionId;
use seqmon_codegen::read::Document;
use seqmon_codegen::syntax::ActionName;
use slices::Slices;

use crate::error::{Error, Remark};
use crate::explain::{Explainer, Fault, Violation};
use crate::run::{Method, Position, Recovery, Run, Standing};
use crate::trace::Key;
use crate::words::elapsed;

/// How runs are judged.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// How they are followed.
    pub method: Method,
    /// Whether they may begin midway.
    pub starts_anywhere: bool,
    /// How to go on after a violation. With none, a [`Follower`] stops there, and
    /// [`Checker::observe`] changes nothing.
    pub recovery: Option<Recovery>,
    /// Whether the times of replies are kept for [`Outcome::responses`].
    pub measures_responses: bool,
    /// The most keys that may be live at once.
    pub max_keys: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Automaton,
            starts_anywhere: false,
            recovery: None,
            measures_responses: false,
            max_keys: 1_000_000,
        }
    }
}

/// Judges runs of one interaction, one after another.
pub struct Checker<'a> {
    document: &'a Document,
    settings: Settings,
    run: Run,
    slices: Slices,
    clocks: Clocks,
    history: History,
    /// The faults of the last action or time. Their positions are valid only until the next action.
    findings: Vec<Finding>,
}

/// A fault, with just what is needed to make a [`Violation`] of it.
struct Finding {
    fault: Fault,
    key: Option<Key>,
    position: Position,
    /// The count of the history when it was found.
    taken: u64,
    /// What the clock says, for a fault of time.
    note: Option<String>,
    /// Whether the unseen keys refused an action that a live key's slice allows.
    fits_a_live_key: bool,
}

impl<'a> Checker<'a> {
    /// Compiles `document`, and stands at the start of a run.
    pub fn new(document: &'a Document, settings: Settings) -> Result<Self, Error> {
        let run = Run::new(document, settings.method)?;
        let mut checker = Self {
            document,
            settings,
            slices: Slices::new(run.start()),
            clocks: Clocks::new(&run.model, settings.measures_responses),
            history: History::new(&run.model),
            findings: Vec::new(),
            run,
        };
        checker.reset()?;
        Ok(checker)
    }

    /// Begins another run.
    pub fn reset(&mut self) -> Result<(), Error> {
        self.run.reset();
        let start =
            if self.settings.starts_anywhere { self.run.anywhere()? } else { self.run.start() };
        self.slices = Slices::new(start);
        self.clocks = Clocks::new(&self.run.model, self.settings.measures_responses);
        self.history = History::new(&self.run.model);
        self.findings.clear();
        Ok(())
    }

    /// The method in use.
    pub fn method(&self) -> Method {
        self.run.method()
    }

    /// Explains violations and standings, until the next action.
    pub fn explainer(&self) -> Explainer<'_> {
        Explainer { document: self.document, model: &self.run.model }
    }

    /// Moves time on, and returns the deadlines that passed, the earliest due first. Time does not
    /// go back: an earlier time counts as the last one.
    pub fn advance(&mut self, now_ns: u128) -> Vec<Violation> {
        let now_ns = self.clocks.now_ns.map_or(now_ns, |last_ns| last_ns.max(now_ns));
        self.find_misses(now_ns);
        self.clocks.advance(now_ns);
        self.take_violations()
    }

    /// Judges a visible action, and returns its faults. A key on an action that has none is ignored.
    pub fn observe(
        &mut self,
        action: ActionId,
        key: Option<&Key>,
    ) -> Result<Vec<Violation>, Error> {
        let key = self.key_of(action, key.cloned())?;
        self.judge(Entry { action, key, line: 0, text: None })?;
        Ok(self.take_violations())
    }

    /// Whether [`observe`](Self::observe) would find no fault in a visible action.
    pub fn allows(&self, action: ActionId, key: Option<&Key>) -> bool {
        self.key_of(action, key.cloned()).is_ok_and(|key| {
            self.slices.allows(&self.run, action, key.as_ref())
                && self.clocks.too_early(action, key.as_ref()).is_empty()
        })
    }

    /// The keys for which something else may follow than for a key never seen, in order.
    pub fn live_keys(&self) -> Vec<Key> {
        self.slices.keys_where(|_| true)
    }

    /// Whether the run may end here, in every slice.
    pub fn is_complete(&self) -> bool {
        self.slices.positions().all(|position| self.run.may_end(position))
    }

    /// The live keys whose slice may not end here, in order.
    pub fn unfinished_keys(&self) -> Vec<Key> {
        self.slices.keys_where(|position| !self.run.may_end(position))
    }

    /// Where the slice of `key` stands, or with none that of the keys never seen.
    pub fn standing(&self, key: Option<&Key>) -> Standing {
        let mut standing = self.run.standing_at(self.slices.position(key));
        self.history.narrow(&mut standing, &self.run.model, self.history.count, key);
        standing
    }

    /// The actions that fit next: one with a key if it does for some key.
    pub fn expected(&self) -> Vec<ActionId> {
        let alphabet = &self.run.model.alphabet;
        let fits = |&action: &ActionId| match alphabet[action].is_keyed {
            true => self.slices.positions().any(|position| self.run.allows(position, action)),
            false => self.slices.allows(&self.run, action, None),
        };
        alphabet.visible_ids().filter(fits).collect()
    }

    /// The key that counts for `action`, given the one that came with it.
    #[inline]
    fn key_of(&self, action: ActionId, given: Option<Key>) -> Result<Option<Key>, Remark> {
        let action = &self.run.model.alphabet[action];
        match given {
            _ if !action.is_keyed => Ok(None),
            Some(key) => Ok(Some(key)),
            None => Err(Remark::new(format!("`{}` has no key here, and needs one", action.name))),
        }
    }

    fn find_misses(&mut self, now_ns: u128) {
        while let Some(miss) = self.clocks.take_miss(now_ns) {
            self.find_breach(Fault::Missed(miss.number), miss);
        }
    }

    /// Adds the faults of an action to the findings, and takes it if it fits.
    #[inline(always)]
    fn judge(&mut self, entry: Entry) -> Result<(), Error> {
        if self.run.is_full() {
            self.slices.collect(&mut self.run);
        }
        let action = entry.action;
        let key = entry.key.as_ref();
        if self.clocks.are_used() {
            for early in self.clocks.too_early(action, key) {
                self.find_breach(Fault::TooEarly(action, early.number), early);
            }
        }
        if !self.slices.take(&mut self.run, action, key)? {
            self.refuse(self.run.model.alphabet.action_name(action), Some(action), key)?;
            if !self.slices.take(&mut self.run, action, key)? {
                return Ok(());
            }
        }
        if self.clocks.are_used() {
            self.clocks.observe(action, key, entry.line);
        }
        if key.is_some() && self.slices.live().max(self.clocks.live()) > self.settings.max_keys {
            let limit = self.settings.max_keys;
            let message = format!("more keys are live at once than the limit of {limit}");
            let help = "a key stays live until the diagram is back where it was before that key came: put the keyed actions in a `loop`, or raise `--max-keys`";
            return Err(Remark::new(message).help(help).into());
        }
        self.history.push(entry);
        Ok(())
    }

    /// Finds the slices that refuse the action `name`, and recovers. `action` is `None` if the
    /// interaction has no such action.
    #[cold]
    fn refuse(
        &mut self,
        name: ActionName,
        action: Option<ActionId>,
        key: Option<&Key>,
    ) -> Result<(), Error> {
        let refuses =
            |run: &Run, at: &Position| action.is_none_or(|action| !run.allows(at, action));
        let is_by_unseen = key.is_none() && refuses(&self.run, self.slices.position(None));
        let keys = match key {
            Some(key) => vec![key.clone()],
            None if is_by_unseen => Vec::new(),
            None => self.slices.keys_where(|at| refuses(&self.run, at)),
        };
        for key in keys.iter().cloned().map(Some).chain(is_by_unseen.then_some(None)) {
            self.find(Fault::Unexpected(name.clone()), key, None);
        }
        if let Some(finding) = self.findings.last_mut().filter(|_| is_by_unseen) {
            finding.fits_a_live_key = self.slices.positions().any(|at| !refuses(&self.run, at));
        }
        self.recover(&keys, is_by_unseen, refuses)
    }

    /// Goes on after the slices of `keys` have refused an action. If the keys never seen refused
    /// it, `refuses` tells which others did.
    fn recover(
        &mut self,
        keys: &[Key],
        is_by_unseen: bool,
        refuses: impl Fn(&Run, &Position) -> bool,
    ) -> Result<(), Error> {
        match self.settings.recovery {
            None | Some(Recovery::Skip) => {}
            Some(Recovery::Restart) => {
                self.slices = Slices::new(self.run.start());
                self.clocks.stop_all_but(&[]);
            }
            Some(Recovery::Resync) if is_by_unseen => {
                let anywhere = self.run.anywhere()?;
                self.clocks.stop_all_but(&self.slices.keys_where(|at| !refuses(&self.run, at)));
                self.slices.move_all(&mut self.run, |run, at| {
                    if refuses(run, at) {
                        at.clone_from(&anywhere);
                    }
                    Ok(())
                })?;
            }
            Some(Recovery::Resync) => {
                let anywhere = self.run.anywhere()?;
                for key in keys {
                    self.clocks.stop_slice(key);
                    self.slices.put(&mut self.run, key, anywhere.clone());
                }
            }
        }
        Ok(())
    }

    fn find_breach(&mut self, fault: Fault, breach: Breach) {
        let Breach { key, started_line, elapsed_ns, .. } = breach;
        let line =
            if started_line > 0 { format!(" on line {started_line},") } else { String::new() };
        let when = match elapsed_ns {
            0 => "at the same time stamp".to_owned(),
            _ => format!("{} earlier", elapsed(elapsed_ns)),
        };
        self.find(fault, key, Some(format!("its clock started{line} {when}")));
    }

    fn find(&mut self, fault: Fault, key: Option<Key>, note: Option<String>) {
        let position = self.slices.position(key.as_ref()).clone();
        let taken = self.history.count;
        self.findings.push(Finding { fault, key, position, taken, note, fits_a_live_key: false });
    }

    fn take_violations(&mut self) -> Vec<Violation> {
        let findings = std::mem::take(&mut self.findings);
        findings.into_iter().map(|finding| self.violation(finding)).collect()
    }

    fn violation(&self, finding: Finding) -> Violation {
        let Finding { fault, key, position, taken, note, fits_a_live_key } = finding;
        let mut violation = Violation::new(fault, self.run.standing_at(&position));
        self.history.narrow(&mut violation.standing, &self.run.model, taken, key.as_ref());
        violation.key = key;
        violation.fits_a_live_key = fits_a_live_key;
        violation.notes.extend(note);
        violation.notes.extend((taken == 0).then(|| "no action came before it".to_owned()));
        self.history.add_to(&mut violation, taken);
        violation
    }
}
