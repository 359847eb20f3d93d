//! Erases letters from an automaton's traces, and keeps it an NFA.

use super::{Automaton, Edge, Explored, StateId};
use crate::limits::{Budget, Exhausted};
use crate::term::Letter;

impl Explored {
    /// Only the states that a visible letter enters stay. Each takes the visible edges of all the
    /// states that hidden letters lead to from it.
    pub(crate) fn hide(
        self,
        is_visible: impl Fn(Letter) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        const UNSEEN: StateId = StateId::MAX;
        let nfa = &self.nfa;
        if nfa.edges.iter().all(|edge| is_visible(edge.letter)) {
            return Ok(self);
        }
        let (mut kept, mut numbers) = (vec![0], vec![UNSEEN; nfa.states()]);
        numbers[0] = 0;
        let mut reached_from = vec![UNSEEN; nfa.states()];
        let (mut result, mut edges) = (Automaton::default(), Vec::new());
        while let Some(&origin) = kept.get(result.states()) {
            let (mut pending, mut is_accepting) = (vec![origin], false);
            reached_from[origin as usize] = origin;
            while let Some(state) = pending.pop() {
                budget.spend(1 + nfa.edges(state).len())?;
                is_accepting |= nfa.is_accepting(state);
                for &Edge { letter, to } in nfa.edges(state) {
                    if is_visible(letter) {
                        // Sorting the edges costs about as much again as finding them.
                        budget.spend(2)?;
                        if numbers[to as usize] == UNSEEN {
                            numbers[to as usize] = kept.len() as StateId;
                            kept.push(to);
                        }
                        edges.push(Edge { letter, to: numbers[to as usize] });
                    } else if std::mem::replace(&mut reached_from[to as usize], origin) != origin {
                        pending.push(to);
                    }
                }
            }
            result.push_state(&mut edges, is_accepting);
        }
        Ok(Self {
            nfa: result,
            terms: kept.iter().map(|&state| self.terms[state as usize]).collect(),
        })
    }
}
