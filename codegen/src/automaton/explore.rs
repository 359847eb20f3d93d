//! Builds an NFA from a term: each term that actions can lead to is a state. This is the paper's
//! `nfa_s`.

use super::{Automaton, Edge, StateId};
use crate::limits::{self, Exhausted};
use crate::term::{TermId, Terms};

/// An automaton whose states are terms.
#[derive(Clone, Debug)]
pub struct Explored {
    /// The automaton.
    pub nfa: Automaton,
    /// What remains of the interaction in each state.
    pub terms: Vec<TermId>,
}

/// Why an exploration stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overflow {
    /// It passed the limit on states.
    States,
    /// It ran out of work after finding this many states.
    Work(usize),
}

/// Explores `root`, within the work that `terms` is allowed.
pub(crate) fn explore(
    terms: &mut Terms,
    root: TermId,
    max_states: usize,
) -> Result<Explored, Overflow> {
    let mut explored = Explored { nfa: Automaton::default(), terms: vec![root] };
    let mut state_of = vec![StateId::UNSEEN; root.index() + 1];
    state_of[root.index()] = StateId::START;
    while let Some(&term) = explored.terms.get(explored.nfa.states()) {
        let found = explored.terms.len();
        for step in terms.steps(term).map_err(|Exhausted| Overflow::Work(found))? {
            if state_of.len() <= step.rest.index() {
                state_of.resize(2 * step.rest.index(), StateId::UNSEEN);
            }
            let to = &mut state_of[step.rest.index()];
            if to.0 == StateId::UNSEEN.0 {
                *to = StateId::new(explored.terms.len());
                explored.terms.push(step.rest);
            }
            explored.nfa.edges.push(Edge { letter: step.letter, to: *to });
        }
        if explored.terms.len() > max_states {
            return Err(Overflow::States);
        } else if explored.nfa.transitions() as u64 > limits::work(max_states) {
            return Err(Overflow::Work(found));
        }
        explored.nfa.end_state(terms.may_end(term));
    }
    Ok(explored)
}
