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
        let nfa = &self.nfa;
        if nfa.edges.iter().all(|edge| is_visible(edge.letter)) {
            return Ok(self);
        }
        let mut kept = vec![StateId::START];
        let mut numbers = vec![StateId::UNSEEN; nfa.states()];
        numbers[0] = StateId::START;
        let mut reached_from = vec![StateId::UNSEEN; nfa.states()];
        let mut result = Automaton::default();
        let mut edges = Vec::new();
        while let Some(&origin) = kept.get(result.states()) {
            let mut pending = vec![origin];
            let mut is_accepting = false;
            reached_from[origin.index()] = origin;
            while let Some(state) = pending.pop() {
                budget.spend(1 + nfa.edges(state).len())?;
                is_accepting |= nfa.is_accepting(state);
                for &edge in nfa.edges(state) {
                    if is_visible(edge.letter) {
                        edges.push(edge);
                    } else if std::mem::replace(&mut reached_from[edge.to.index()], origin)
                        != origin
                    {
                        pending.push(edge.to);
                    }
                }
            }
            drop_redundant(nfa, &mut edges, &is_visible, budget)?;
            for Edge { to, .. } in &mut edges {
                if numbers[to.index()] == StateId::UNSEEN {
                    numbers[to.index()] = StateId::new(kept.len());
                    kept.push(*to);
                }
                *to = numbers[to.index()];
            }
            result.push_state(&mut edges, is_accepting);
        }
        Ok(Self {
            nfa: result,
            terms: kept.iter().map(|&state| self.terms[state.index()]).collect(),
        })
    }
}

/// If two edges have one letter, and a hidden letter leads from the target of the first to that of
/// the second, drops the second: the first target can do all that it can. So hidden actions happen
/// only when a visible one needs them, and their interleavings make no states. Only an edge to a
/// lower state drops one to a higher, so that of a cycle one is kept.
fn drop_redundant(
    nfa: &Automaton,
    edges: &mut Vec<Edge>,
    is_visible: impl Fn(Letter) -> bool,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    budget.spend(4 * edges.len())?;
    edges.sort_unstable();
    edges.dedup();
    let mut is_redundant = vec![false; edges.len()];
    for (at, edge) in edges.iter().enumerate() {
        budget.spend(2 * nfa.edges(edge.to).len())?;
        for hidden in nfa.edges(edge.to).iter().filter(|next| !is_visible(next.letter)) {
            if let Ok(later) = edges[at + 1..].binary_search(&Edge { to: hidden.to, ..*edge }) {
                is_redundant[at + 1 + later] = true;
            }
        }
    }
    let mut is_redundant = is_redundant.into_iter();
    edges.retain(|_| is_redundant.next() == Some(false));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::TermId;

    /// Letter 0 is hidden.
    fn hidden(edges: &[(usize, usize, usize)], accepting: &[usize]) -> Automaton {
        let nfa = Automaton::of(edges, accepting);
        let explored = Explored { terms: vec![TermId::EMPTY; nfa.states()], nfa };
        explored.hide(|letter| letter.index() > 0, &mut Budget::new(1000)).unwrap().nfa
    }

    #[test]
    fn a_state_takes_over_what_hidden_letters_lead_to() {
        let edges = [(0, 0, 1), (1, 1, 2), (2, 0, 3)];
        assert_eq!(hidden(&edges, &[3]), Automaton::of(&[(0, 1, 1)], &[1]));
    }

    #[test]
    fn one_of_two_targets_on_a_hidden_cycle_stays() {
        let edges = [(0, 1, 1), (0, 1, 2), (1, 0, 2), (2, 0, 1), (2, 2, 3)];
        assert_eq!(hidden(&edges, &[3]), Automaton::of(&[(0, 1, 1), (1, 2, 2)], &[2]));
    }
}
