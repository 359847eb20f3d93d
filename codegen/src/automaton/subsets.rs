//! Makes a DFA from an NFA by the subset construction: each state of the DFA stands for the set of
//! states that the NFA could be in. It can erase letters as it goes.

use super::{Automaton, Edge, StateId};
use crate::index::{Index, mix};
use crate::limits::{Budget, Exhausted};
use crate::term::Letter;

/// A DFA whose states are sets of another automaton's states.
#[derive(Clone, Debug)]
pub(crate) struct Subsets {
    pub dfa: Automaton,
    bounds: Vec<usize>,
    members: Vec<StateId>,
}

impl Subsets {
    /// `dfa`, with each state standing for itself.
    pub fn singletons(dfa: Automaton) -> Self {
        Self { bounds: (0..=dfa.states()).collect(), members: dfa.state_ids().collect(), dfa }
    }

    /// The states that `state` stands for.
    pub fn members(&self, state: StateId) -> &[StateId] {
        &self.members[self.bounds[state.index()]..self.bounds[state.index() + 1]]
    }
}

impl Automaton {
    /// The minimal DFA, in which a refused letter has no edge. With `resync` it also has a state
    /// for a run that could be anywhere.
    pub fn minimal_dfa(&self, resync: bool, budget: &mut Budget) -> Result<Self, Exhausted> {
        let anywhere: Option<Vec<StateId>> = resync.then(|| self.state_ids().collect());
        self.subsets(anywhere.as_deref(), None, budget)?.dfa.minimized(budget)
    }

    /// The DFA of this DFA's traces, with each letter erased unless `is_kept` marks it.
    pub(crate) fn project(
        &self,
        is_kept: &[bool],
        budget: &mut Budget,
    ) -> Result<Subsets, Exhausted> {
        self.subsets(self.anywhere.as_ref().map(std::slice::from_ref), Some(is_kept), budget)
    }

    fn subsets(
        &self,
        anywhere: Option<&[StateId]>,
        is_kept: Option<&[bool]>,
        budget: &mut Budget,
    ) -> Result<Subsets, Exhausted> {
        budget.spend(self.states())?;
        let mut builder = Builder {
            source: self,
            is_kept,
            result: Subsets { dfa: Self::default(), bounds: vec![0], members: Vec::new() },
            index: Index::new(),
            marks: vec![0; self.states()].into(),
            mark: 0,
        };
        builder.state_for(&[StateId::START], budget)?;
        if let Some(states) = anywhere {
            builder.result.dfa.anywhere = Some(builder.state_for(states, budget)?);
        }
        let mut targets: Box<[Vec<StateId>]> = vec![Vec::new(); self.letter_bound()].into();
        let mut letters: Vec<Letter> = Vec::new();
        while builder.result.dfa.states() + 1 < builder.result.bounds.len() {
            let mut is_accepting = false;
            for &member in builder.result.members(StateId::new(builder.result.dfa.states())) {
                is_accepting |= self.is_accepting(member);
                let edges = self.edges(member);
                budget.spend(1 + edges.len())?;
                for edge in edges {
                    if builder.keeps(edge.letter) {
                        if targets[edge.letter.index()].is_empty() {
                            letters.push(edge.letter);
                        }
                        targets[edge.letter.index()].push(edge.to);
                    }
                }
            }
            letters.sort_unstable();
            for &letter in &letters {
                let to = builder.state_for(&targets[letter.index()], budget)?;
                builder.result.dfa.edges.push(Edge { letter, to });
                targets[letter.index()].clear();
            }
            letters.clear();
            builder.result.dfa.end_state(is_accepting);
        }
        Ok(builder.result)
    }
}

struct Builder<'a> {
    source: &'a Automaton,
    is_kept: Option<&'a [bool]>,
    result: Subsets,
    index: Index,
    /// The members of the set in hand have the current `mark`, so sets need no sorting.
    marks: Box<[u64]>,
    mark: u64,
}

impl Builder<'_> {
    #[inline(always)]
    fn keeps(&self, letter: Letter) -> bool {
        match self.is_kept {
            Some(is_kept) => is_kept[letter.index()],
            None => true,
        }
    }

    /// The state for `seeds` and all that erased letters lead to from them.
    fn state_for(&mut self, seeds: &[StateId], budget: &mut Budget) -> Result<StateId, Exhausted> {
        self.mark += 1;
        let start = self.result.members.len();
        let mut hash = 0;
        budget.spend(4 + seeds.len())?;
        for &seed in seeds {
            self.add(seed, &mut hash);
        }
        let mut next = start;
        while self.is_kept.is_some() && next < self.result.members.len() {
            let edges = self.source.edges(self.result.members[next]);
            budget.spend(1 + edges.len())?;
            for edge in edges {
                if !self.keeps(edge.letter) {
                    self.add(edge.to, &mut hash);
                }
            }
            next += 1;
        }
        let len = self.result.members.len() - start;
        let known = self.index.find(hash, |state| {
            let members = self.result.members(StateId::new(state));
            members.len() == len
                && members.iter().all(|&member| self.marks[member.index()] == self.mark)
        });
        if let Some(state) = known {
            self.result.members.truncate(start);
            return Ok(StateId(state));
        }
        self.result.bounds.push(start + len);
        Ok(StateId(self.index.insert(hash)))
    }

    #[inline(always)]
    fn add(&mut self, state: StateId, hash: &mut u64) {
        if self.marks[state.index()] != self.mark {
            self.marks[state.index()] = self.mark;
            self.result.members.push(state);
            *hash = hash.wrapping_add(mix(0, state.0 as u64));
        }
    }
}
