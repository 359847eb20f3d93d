//! The automata that tables are made from, each built at most once.
//!
//! Asking again gives what a first request would have given, limits included. So a command that
//! tries several layouts finds the same tables as the macro, which tries one.

use std::rc::Rc;

use super::search::{NoFactors, factorise};
use super::stepper::Factor;
use super::{Tables, factored};
use crate::automaton::Automaton;
use crate::diagnostic::Diagnostic;
use crate::limits::{self, Budget, Exhausted};
use crate::model::Model;
use crate::term::{Lifeline, TermId};

/// Merging bisimilar states only saves bytes, so it gets little time.
pub(super) const MERGING_WORK: u64 = 600_000;

/// The work allowed for a minimal DFA that was asked for.
pub fn dfa_budget(max_states: usize) -> Budget {
    Budget::new(dfa_work(max_states))
}

pub(super) fn dfa_work(max_states: usize) -> u64 {
    4 * limits::work(max_states)
}

/// A model, and the automata that have been built from it so far.
#[derive(Debug)]
pub struct Automata {
    model: Model,
    max_states: usize,
    nfa_s_size: Option<Size>,
    nfa: Option<Result<Rc<Automaton>, Diagnostic>>,
    parts: Option<Result<Rc<[Automaton]>, Diagnostic>>,
    /// Without `resync`, and with it.
    dfas: [Attempt; 2],
    factored: [Option<Result<Tables, NoFactors>>; 2],
}

/// How large an automaton is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Its states.
    pub states: usize,
    /// Its transitions.
    pub transitions: usize,
}

/// What is known of a minimal DFA.
#[derive(Debug, Default)]
enum Attempt {
    #[default]
    None,
    /// It needs more work than this.
    NeedsMore(u64),
    /// It took this much work.
    Built(Rc<Automaton>, u64),
}

impl Automata {
    /// Nothing is built until it is needed. No automaton is explored past `max_states` states.
    pub fn new(model: Model, max_states: usize) -> Self {
        Self {
            model,
            max_states,
            nfa_s_size: None,
            nfa: None,
            parts: None,
            dfas: Default::default(),
            factored: Default::default(),
        }
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The size of the NFA as it is first explored (the paper's `nfa_s`), unless that is past a limit.
    pub fn nfa_s_size(&mut self) -> Option<Size> {
        // The size is known even when a later step fails.
        let (Ok(_) | Err(_)) = self.nfa();
        self.nfa_s_size
    }

    /// The minimal DFA of what a monitor sees, unless that is past a limit.
    pub fn minimal_dfa(&mut self) -> Option<Rc<Automaton>> {
        self.dfa(false, dfa_work(self.max_states)).ok()?.ok()
    }

    /// The NFA of what a monitor sees, with bisimilar states merged.
    pub(super) fn nfa(&mut self) -> Result<Rc<Automaton>, Diagnostic> {
        let nfa = self.nfa.take().unwrap_or_else(|| self.explore_whole());
        self.nfa.insert(nfa).clone()
    }

    fn explore_whole(&mut self) -> Result<Rc<Automaton>, Diagnostic> {
        let explored = self.model.nfa_s(self.max_states)?;
        self.nfa_s_size =
            Some(Size { states: explored.nfa.states(), transitions: explored.nfa.transitions() });
        let nfa = self.model.hide(explored, &mut Model::hiding_budget(self.max_states))?.nfa;
        Ok(Rc::new(nfa.merge_bisimilar(&mut Budget::new(MERGING_WORK)).unwrap_or(nfa)))
    }

    /// The NFA of each independent part, or none if the interaction is all of one piece.
    pub(super) fn parts(&mut self) -> Result<Rc<[Automaton]>, Diagnostic> {
        let parts = self.parts.take().unwrap_or_else(|| self.explore_parts());
        self.parts.insert(parts).clone()
    }

    fn explore_parts(&mut self) -> Result<Rc<[Automaton]>, Diagnostic> {
        let terms: Vec<TermId> = self.model.parts();
        if terms.len() < 2 {
            return Ok(Rc::default());
        }
        let mut merging = Budget::new(MERGING_WORK);
        let explored = self.model.nfas(&terms, self.max_states)?.into_iter();
        Ok(explored
            .map(|part| part.nfa.merge_bisimilar(&mut merging).unwrap_or(part.nfa))
            .collect())
    }

    /// The minimal DFA of the whole, if it takes at most `work` steps.
    pub(super) fn dfa(
        &mut self,
        resync: bool,
        work: u64,
    ) -> Result<Result<Rc<Automaton>, Exhausted>, Diagnostic> {
        let nfa = self.nfa()?;
        let attempt = &mut self.dfas[usize::from(resync)];
        let is_worth_trying = match *attempt {
            Attempt::None => true,
            Attempt::NeedsMore(tried) => work > tried,
            Attempt::Built(..) => false,
        };
        if is_worth_trying {
            let mut budget = Budget::new(work);
            *attempt = match nfa.minimal_dfa(resync, &mut budget) {
                Ok(dfa) => Attempt::Built(Rc::new(dfa), work - budget.left()),
                Err(Exhausted) => Attempt::NeedsMore(work),
            };
        }
        Ok(match attempt {
            Attempt::Built(dfa, spent) if *spent <= work => Ok(Rc::clone(dfa)),
            _ => Err(Exhausted),
        })
    }

    /// The factored tables. The DFA of the whole, if they need it, may take `whole_work` steps.
    pub(super) fn factored(
        &mut self,
        resync: bool,
        whole_work: u64,
    ) -> Result<Result<Tables, NoFactors>, Diagnostic> {
        let parts = self.parts()?;
        let whole = match parts.is_empty().then(|| self.dfa(resync, whole_work)).transpose()? {
            Some(Err(Exhausted)) => return Ok(Err(NoFactors::OutOfWork)),
            Some(Ok(dfa)) => Some(dfa),
            None => None,
        };
        let known = self.factored[usize::from(resync)].take();
        let tables = known.unwrap_or_else(|| self.factorise(whole.as_deref(), &parts, resync));
        Ok(self.factored[usize::from(resync)].insert(tables).clone())
    }

    fn factorise(
        &self,
        whole: Option<&Automaton>,
        parts: &[Automaton],
        resync: bool,
    ) -> Result<Tables, NoFactors> {
        let lifelines: Vec<Lifeline> =
            self.model.alphabet.visible().iter().map(|action| action.lifeline).collect();
        let mut budget = dfa_budget(self.max_states);
        let parts: Vec<Automaton> = parts
            .iter()
            .map(|part| part.minimal_dfa(resync, &mut budget))
            .collect::<Result<_, _>>()?;
        let dfas: Vec<&Automaton> = whole.into_iter().chain(&parts).collect();
        let mut search = Budget::new(8 * limits::work(self.max_states));
        let is_keyed = self.model.alphabet.is_keyed();
        factored::build(&dfas, self.model.alphabet.tabled(), resync, |dfa| {
            // Two runs with the same future can leave factors in different states, and a key's slot
            // would then not be freed.
            if is_keyed {
                Ok(vec![Factor::whole(dfa)])
            } else {
                factorise(dfa, &lifelines, &mut search)
            }
        })
    }
}
