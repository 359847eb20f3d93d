//! Finite automata over letters, and the constructions on them.
//!
//! An NFA may have several edges with one letter out of a state, and a DFA has at most one. A run
//! may end in an *accepting* state. Every state here can reach one, so a run is valid for exactly
//! as long as it has an edge to follow.

mod bisimulation;
mod explore;
mod hide;
mod minimize;
mod subsets;

pub use explore::Explored;
pub(crate) use explore::{Overflow, explore};
pub(crate) use subsets::Subsets;

pub use crate::ids::StateId;
use crate::term::Letter;

/// A transition out of a given state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    /// Its label.
    pub letter: Letter,
    /// Its target.
    pub to: StateId,
}

/// An NFA or a DFA. A run starts in [`StateId::START`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// Where each state's edges begin, and where the last state's end.
    bounds: Vec<u32>,
    edges: Vec<Edge>,
    accepting: Vec<bool>,
    /// In a DFA built for `resync`, the state of a run that is joined midway.
    pub(crate) anywhere: Option<StateId>,
}

impl Default for Automaton {
    fn default() -> Self {
        Self { bounds: vec![0], edges: Vec::new(), accepting: Vec::new(), anywhere: None }
    }
}

impl Automaton {
    /// The number of states.
    #[inline(always)]
    pub fn states(&self) -> usize {
        self.accepting.len()
    }

    /// The number of transitions.
    pub fn transitions(&self) -> usize {
        self.edges.len()
    }

    /// The edges out of `state`, in order of letter.
    #[inline(always)]
    pub fn edges(&self, state: StateId) -> &[Edge] {
        let bounds = self.bounds.as_slice();
        &self.edges[bounds[state.index()] as usize..bounds[state.index() + 1] as usize]
    }

    /// Every transition, with the state that it leaves.
    pub fn all_edges(&self) -> impl Iterator<Item = (StateId, Edge)> {
        self.state_ids().flat_map(|from| self.edges(from).iter().map(move |&edge| (from, edge)))
    }

    /// The states, in order.
    pub fn state_ids(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone + use<> {
        StateId::first(self.states())
    }

    /// Whether a trace may end in `state`.
    #[inline(always)]
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.accepting[state.index()]
    }

    /// Where `letter` leads from `state` in a DFA.
    pub fn next(&self, state: StateId, letter: Letter) -> Option<StateId> {
        let edges = self.edges(state);
        edges.binary_search_by_key(&letter, |edge| edge.letter).ok().map(|at| edges[at].to)
    }

    /// The letters that some edge has, in order.
    pub fn letters(&self) -> Vec<Letter> {
        let mut is_used = vec![false; self.letter_bound()];
        for edge in &self.edges {
            is_used[edge.letter.index()] = true;
        }
        Letter::first(is_used.len()).filter(|&letter| is_used[letter.index()]).collect()
    }

    /// One more than the highest letter.
    fn letter_bound(&self) -> usize {
        let last_letters = self.state_ids().filter_map(|state| self.edges(state).last());
        last_letters.map(|edge| edge.letter.index() + 1).max().unwrap_or(0)
    }

    /// Adds the next state, with `edges` in any order and perhaps repeated.
    pub fn push_state(&mut self, edges: &mut Vec<Edge>, is_accepting: bool) {
        if !edges.is_sorted_by(|one, next| one.letter.0 < next.letter.0) {
            edges.sort_unstable();
            edges.dedup();
        }
        self.edges.append(edges);
        self.end_state(is_accepting);
    }

    /// Makes a state of the edges pushed since the last one.
    fn end_state(&mut self, is_accepting: bool) {
        self.bounds.push(self.edges.len() as u32);
        self.accepting.push(is_accepting);
    }

    /// The automaton with each letter mapped through `relabel`.
    pub(crate) fn relabelled(&self, relabel: impl Fn(Letter) -> Letter) -> Self {
        let mut result = Self { anywhere: self.anywhere, ..Self::default() };
        let mut edges = Vec::new();
        for state in self.state_ids() {
            edges.extend(
                self.edges(state).iter().map(|edge| Edge { letter: relabel(edge.letter), ..*edge }),
            );
            result.push_state(&mut edges, self.is_accepting(state));
        }
        result
    }

    /// The automaton with its states in the order `order`, which has each once. Whoever moves
    /// state 0 must keep track of the start.
    pub(crate) fn renumbered(&self, order: &[StateId]) -> Self {
        let mut numbers = vec![StateId::UNSEEN; self.states()];
        self.state_ids().zip(order).for_each(|(number, &state)| numbers[state.index()] = number);
        let anywhere = self.anywhere.map(|state| numbers[state.index()]);
        let mut result = Self { anywhere, ..Self::default() };
        for &state in order {
            for edge in self.edges(state) {
                result.edges.push(Edge { letter: edge.letter, to: numbers[edge.to.index()] });
            }
            result.end_state(self.is_accepting(state));
        }
        result
    }

    /// One state for each class, numbered in breadth-first order so that the result does not
    /// depend on how the classes were found. States of a class must have the same edges to classes.
    fn quotient(&self, class_of: &[u32]) -> Self {
        let mut numbers = vec![StateId::UNSEEN; self.states()];
        let mut members: Vec<StateId> = Vec::new();
        let mut number = |state: StateId, members: &mut Vec<StateId>| {
            let number = &mut numbers[class_of[state.index()] as usize];
            if *number == StateId::UNSEEN {
                *number = StateId::new(members.len());
                members.push(state);
            }
            *number
        };
        number(StateId::START, &mut members);
        let anywhere = self.anywhere.map(|state| number(state, &mut members));
        let mut result = Self { anywhere, ..Self::default() };
        let mut edges = Vec::new();
        while let Some(&member) = members.get(result.states()) {
            for edge in self.edges(member) {
                edges.push(Edge { letter: edge.letter, to: number(edge.to, &mut members) });
            }
            result.push_state(&mut edges, self.is_accepting(member));
        }
        result
    }
}

#[cfg(test)]
impl Automaton {
    /// From the source, the letter and the target of each edge.
    pub(crate) fn of(edges: &[(usize, usize, usize)], accepting: &[usize]) -> Self {
        let mut automaton = Self::default();
        for state in 0..=edges.iter().map(|&(from, _, to)| from.max(to)).max().unwrap_or(0) {
            let own = edges.iter().filter(|edge| edge.0 == state);
            let mut own = own
                .map(|&(_, letter, to)| Edge { letter: Letter::new(letter), to: StateId::new(to) })
                .collect();
            automaton.push_state(&mut own, accepting.contains(&state));
        }
        automaton
    }
}
