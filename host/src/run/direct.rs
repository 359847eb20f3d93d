//! Follows a run on the terms themselves, with no automaton. Terms that the run has left behind
//! are collected from time to time, so memory follows only what remains of the interaction.

use rustc_hash::FxHashSet;
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::limits::{self, Exhausted};
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::term::{Letter, Step, TermId};

use super::Position;

/// With more remainders than this the run stops telling places apart, which merges most of them.
const LOCATED_TERMS: usize = 256;
/// Terms and steps that may gather before the first collection.
const GARBAGE: usize = 1 << 17;

pub(super) struct OnTerms {
    pristine: Model,
    max_states: usize,
    /// What may remain just after the last action.
    remainders: Vec<TermId>,
    /// Their visible steps, after any hidden ones.
    steps: Vec<Step>,
    is_complete: bool,
    last: Vec<Letter>,
    is_located: bool,
    collect_at: usize,
    seen: FxHashSet<TermId>,
}

impl OnTerms {
    pub fn new(pristine: Model, model: &mut Model, max_states: usize) -> Result<Self, Diagnostic> {
        let mut engine = Self {
            pristine,
            max_states,
            remainders: Vec::new(),
            steps: Vec::new(),
            is_complete: false,
            last: Vec::new(),
            is_located: true,
            collect_at: 0,
            seen: FxHashSet::default(),
        };
        engine.reset(model)?;
        Ok(engine)
    }

    pub fn reset(&mut self, model: &mut Model) -> Result<(), Diagnostic> {
        model.clone_from(&self.pristine);
        (self.remainders, self.last, self.is_located) = (vec![model.root], Vec::new(), true);
        self.collect_at = GARBAGE + 4 * model.terms.footprint();
        self.settle(model)
    }

    pub fn step(&mut self, model: &mut Model, action: ActionId) -> Result<bool, Diagnostic> {
        let mut taken =
            self.steps.iter().filter(|step| model.action(step.letter) == action).peekable();
        if taken.peek().is_none() {
            return Ok(false);
        }
        self.remainders.clear();
        self.last.clear();
        for step in taken {
            self.remainders.push(step.rest);
            self.last.push(step.letter);
        }
        self.settle(model).map(|()| true)
    }

    fn settle(&mut self, model: &mut Model) -> Result<(), Diagnostic> {
        if model.terms.footprint() > self.collect_at {
            model.terms.keep_only(&mut self.remainders, |letter| letter);
            self.collect_at = GARBAGE + 16 * model.terms.footprint();
        }
        if self.is_located && self.look_ahead(model, LOCATED_TERMS).is_ok() {
            return Ok(());
        } else if std::mem::take(&mut self.is_located) {
            model
                .terms
                .keep_only(&mut self.remainders, |letter| self.pristine.action(letter).letter());
        }
        self.look_ahead(model, self.max_states).map_err(|Exhausted| {
            let message = format!("the run could be at too many places at once: it passes the limit of {} states, or that on work", self.max_states);
            Diagnostic::error(model.pos(), message).help("view one lifeline, give parallel operands messages of their own, or raise `--max-states`")
        })
    }

    /// Finds the visible steps of the remainders, through at most `max_terms` terms.
    fn look_ahead(&mut self, model: &mut Model, max_terms: usize) -> Result<(), Exhausted> {
        model.terms.allow(limits::work(self.max_states));
        self.seen.clear();
        self.remainders.retain(|&term| self.seen.insert(term));
        self.steps.clear();
        self.is_complete = false;
        let mut pending = self.remainders.clone();
        while let Some(term) = pending.pop() {
            if self.seen.len() > max_terms {
                return Err(Exhausted);
            }
            self.is_complete |= model.terms.may_end(term);
            let first = self.steps.len();
            self.steps.extend(model.terms.steps(term)?);
            let hidden = self.steps.extract_if(first.., |step| !model.is_visible(step.letter));
            pending.extend(hidden.map(|step| step.rest).filter(|&rest| self.seen.insert(rest)));
        }
        Ok(())
    }

    pub fn position(&self) -> Position {
        Position {
            last: self.last.clone(),
            next: self.steps.iter().map(|step| step.letter).collect(),
            remainders: self.remainders.clone(),
            is_complete: self.is_complete,
        }
    }
}
