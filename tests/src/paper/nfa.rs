//! A plain NFA with several initial states, and Brzozowski's minimisation.

use std::collections::{BTreeMap, BTreeSet};

use seqmon_codegen::automaton::{Automaton, Edge, StateId};
use seqmon_codegen::term::Letter;

use crate::spec::Named;

pub(super) type Set = BTreeSet<usize>;

#[derive(Clone, Debug, Default)]
pub(super) struct Nfa {
    pub initial: Set,
    pub accepting: Set,
    /// By source.
    pub edges: Vec<Vec<(Letter, usize)>>,
}

impl Nfa {
    pub fn from(automaton: &Automaton) -> Self {
        let edges = |state| {
            automaton.edges(state).iter().map(|edge| (edge.letter, edge.to.index())).collect()
        };
        Self {
            initial: [0].into(),
            accepting: automaton
                .state_ids()
                .filter(|&state| automaton.is_accepting(state))
                .map(StateId::index)
                .collect(),
            edges: automaton.state_ids().map(edges).collect(),
        }
    }

    /// The states that `start` leads to, each found by `expand`, which also says if it accepts.
    /// `None` if there are more than `max_states`.
    pub fn search<S: Ord + Clone>(
        start: S,
        max_states: usize,
        mut expand: impl FnMut(&S) -> (Vec<(Letter, S)>, bool),
    ) -> Option<(Self, Vec<S>)> {
        let mut nfa = Self { initial: [0].into(), ..Self::default() };
        let mut numbers = BTreeMap::from([(start.clone(), 0)]);
        let mut states = vec![start];
        while let Some(state) = states.get(nfa.edges.len()) {
            let (steps, is_accepting) = expand(state);
            nfa.accepting.extend(is_accepting.then_some(nfa.edges.len()));
            let mut number = |target: S| {
                *numbers.entry(target).or_insert_with_key(|target| {
                    states.push(target.clone());
                    states.len() - 1
                })
            };
            nfa.edges
                .push(steps.into_iter().map(|(letter, target)| (letter, number(target))).collect());
            if states.len() > max_states {
                return None;
            }
        }
        Some((nfa, states))
    }

    /// With one initial state, which must be state 0.
    pub fn named(&self, names: &[String]) -> Named {
        assert_eq!(self.initial, Set::from([0]));
        let mut automaton = Automaton::default();
        for (state, edges) in self.edges.iter().enumerate() {
            let mut edges =
                edges.iter().map(|&(letter, to)| Edge { letter, to: StateId::new(to) }).collect();
            automaton.push_state(&mut edges, self.accepting.contains(&state));
        }
        Named { automaton, names: names.to_vec() }
    }

    pub fn reversed(&self) -> Self {
        let mut edges = vec![Vec::new(); self.edges.len()];
        for (from, own) in self.edges.iter().enumerate() {
            own.iter().for_each(|&(letter, to)| edges[to].push((letter, from)));
        }
        Self { initial: self.accepting.clone(), accepting: self.initial.clone(), edges }
    }

    /// The DFA, and the set that each of its states stands for.
    pub fn determinised(&self) -> (Self, Vec<Set>) {
        let expand = |set: &Set| {
            let mut targets: BTreeMap<Letter, Set> = BTreeMap::new();
            for &(letter, to) in set.iter().flat_map(|&state| &self.edges[state]) {
                targets.entry(letter).or_default().insert(to);
            }
            (targets.into_iter().collect(), !set.is_disjoint(&self.accepting))
        };
        Self::search(self.initial.clone(), usize::MAX, expand).expect("there is no limit")
    }

    pub fn minimised(&self) -> Self {
        self.reversed().determinised().0.reversed().determinised().0
    }
}

/// The minimal DFA by Brzozowski's method, as in the paper: reverse and determinise, twice.
pub fn minimal_dfa(nfa: &Named) -> Named {
    Nfa::from(&nfa.automaton).minimised().named(&nfa.names)
}
