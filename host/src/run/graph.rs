//! What can follow some remainders: read from the NFA, or worked out on the terms.

use rustc_hash::{FxHashMap, FxHashSet};
use seqmon_codegen::automaton::{Explored, StateId};
use seqmon_codegen::limits::{self, Exhausted};
use seqmon_codegen::model::Model;
use seqmon_codegen::term::{Step, TermId};

/// The visible steps of some remainders, after any hidden ones.
#[derive(Default)]
pub(crate) struct Outlook {
    pub steps: Vec<Step>,
    pub may_end: bool,
}

/// The NFA of one part.
pub(super) struct Nfa {
    pub explored: Explored,
    states: FxHashMap<TermId, StateId>,
}

impl Nfa {
    pub fn new(explored: Explored) -> Self {
        let states = explored.terms.iter().copied().zip(explored.nfa.state_ids()).collect();
        Self { explored, states }
    }

    pub fn outlook(&self, remainders: &[TermId]) -> Outlook {
        let Explored { nfa, terms } = &self.explored;
        let mut outlook = Outlook::default();
        for state in remainders.iter().map(|term| self.states[term]) {
            outlook.may_end |= nfa.is_accepting(state);
            let edges = nfa.edges(state).iter();
            outlook.steps.extend(
                edges.map(|edge| Step { letter: edge.letter, rest: terms[edge.to.index()] }),
            );
        }
        outlook
    }
}

/// The bounds on one search through the terms.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    /// The most terms that it may visit.
    pub max_terms: usize,
    /// The limit on states, from which the limit on work follows.
    pub max_states: usize,
}

/// The outlook of `remainders`, with no automaton.
pub(crate) fn outlook(
    model: &mut Model,
    remainders: &[TermId],
    bounds: Bounds,
) -> Result<Outlook, Exhausted> {
    let mut outlook = Outlook::default();
    let passed = reach(model, remainders, bounds, |model, step| {
        let is_visible = model.is_visible(step.letter);
        outlook.steps.extend(is_visible.then_some(step));
        !is_visible
    })?;
    outlook.may_end = passed.iter().any(|&term| model.terms.may_end(term));
    Ok(outlook)
}

/// `roots`, and the terms that the steps which `follows` picks lead to.
pub(super) fn reach(
    model: &mut Model,
    roots: &[TermId],
    bounds: Bounds,
    mut follows: impl FnMut(&Model, Step) -> bool,
) -> Result<Vec<TermId>, Exhausted> {
    model.terms.allow(limits::work(bounds.max_states));
    let mut seen = FxHashSet::default();
    let mut found: Vec<TermId> = roots.iter().copied().filter(|&term| seen.insert(term)).collect();
    let mut steps = Vec::new();
    let mut done = 0;
    while let Some(&term) = found.get(done) {
        if found.len() > bounds.max_terms {
            return Err(Exhausted);
        }
        steps.extend_from_slice(model.terms.steps(term)?);
        let followed = steps.drain(..).filter(|&step| follows(model, step));
        found.extend(followed.map(|step| step.rest).filter(|&rest| seen.insert(rest)));
        done += 1;
    }
    Ok(found)
}
