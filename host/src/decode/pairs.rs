//! Ties the states of a device's tables to those of the automaton that knows its places.
//!
//! The tables have merged the places that have the same future, so a state alone does not name a
//! line. The two are run side by side instead, from the start and from anywhere. Whatever a watch
//! has done, recoveries and `resume` included, it is at one of the pairs of states that this reaches.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use seqmon_codegen::automaton::{Automaton, StateId};
use seqmon_codegen::layout::Stepper;
use seqmon_codegen::limits::{Budget, Exhausted};
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::term::Letter;

/// A state of the device, by its number here, and a state of one part's automaton.
pub(super) type Pair = (u32, StateId);

/// The share of a device's state that one part's actions depend on. The other cells stay as they start.
pub(super) struct Pairs {
    /// The actions that these cells follow: the part's own, and any that the tables tie to them.
    pub followed: BTreeSet<ActionId>,
    cells: Vec<usize>,
    states: Vec<Vec<u32>>,
    numbers: FxHashMap<Vec<u32>, u32>,
    steps: FxHashMap<(u32, ActionId), Option<u32>>,
    /// The pair at the start.
    pub start: Pair,
    /// The pairs of a run that is joined midway, if the tables have such a state.
    pub anywhere: Vec<Pair>,
    /// All that can be reached.
    pub all: Vec<Pair>,
}

/// One part of the interaction, and the tables of the whole.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub model: &'a Model,
    pub actions: &'a BTreeSet<ActionId>,
    pub nfa: &'a Automaton,
    pub stepper: &'a Stepper,
}

impl Side<'_> {
    /// Where `action` leads from `state`, each with its letter. Another part's leaves it there.
    pub fn moves(&self, state: StateId, action: ActionId) -> Vec<(Option<Letter>, StateId)> {
        if !self.actions.contains(&action) {
            return vec![(None, state)];
        }
        let edges = self.nfa.edges(state).iter();
        let own = edges.filter(|edge| self.model.action(edge.letter) == action);
        own.map(|edge| (Some(edge.letter), edge.to)).collect()
    }
}

impl Pairs {
    pub fn new(side: Side<'_>, budget: &mut Budget) -> Result<Self, Exhausted> {
        let Side { stepper, actions, nfa, model } = side;
        let mut tied = stepper.parts();
        tied.retain(|part| part.actions.iter().any(|action| actions.contains(action)));
        let mut pairs = Self {
            followed: tied.iter().flat_map(|part| &part.actions).chain(actions).copied().collect(),
            cells: tied.iter().flat_map(|part| part.cells.clone()).collect(),
            states: Vec::new(),
            numbers: FxHashMap::default(),
            steps: FxHashMap::default(),
            start: (0, StateId::START),
            anywhere: Vec::new(),
            all: Vec::new(),
        };
        pairs.start.0 = pairs.share(stepper, &stepper.start);
        if let Some(anywhere) = &stepper.anywhere {
            let anywhere = pairs.share(stepper, anywhere);
            pairs.anywhere = nfa.state_ids().map(|state| (anywhere, state)).collect();
        }
        let others: Vec<ActionId> = pairs.followed.difference(actions).copied().collect();
        let mut seen = FxHashSet::default();
        let mut pending: Vec<Pair> = pairs.anywhere.iter().copied().chain([pairs.start]).collect();
        while let Some((device, state)) = pending.pop() {
            if !seen.insert((device, state)) {
                continue;
            }
            pairs.all.push((device, state));
            let own = nfa.edges(state).iter().map(|edge| (model.action(edge.letter), edge.to));
            for (action, to) in own.chain(others.iter().map(|&action| (action, state))) {
                budget.spend(1 + stepper.start.len() / 16)?;
                pending.extend(pairs.step(stepper, device, action).map(|next| (next, to)));
            }
        }
        Ok(pairs)
    }

    /// The number of this share of the device's state `whole`, if any run reaches it.
    pub fn find(&self, stepper: &Stepper, whole: &[u32]) -> Option<u32> {
        self.numbers.get(&self.masked(stepper, whole)).copied()
    }

    /// The device's state after one of the followed actions, unless it refuses it.
    pub fn step(&mut self, stepper: &Stepper, from: u32, action: ActionId) -> Option<u32> {
        if let Some(&known) = self.steps.get(&(from, action)) {
            return known;
        }
        let next = stepper.step(&self.states[from as usize], action).map(|it| self.number(it));
        self.steps.insert((from, action), next);
        next
    }

    fn share(&mut self, stepper: &Stepper, whole: &[u32]) -> u32 {
        self.number(self.masked(stepper, whole))
    }

    fn masked(&self, stepper: &Stepper, whole: &[u32]) -> Vec<u32> {
        let mut state = stepper.start.clone();
        self.cells.iter().for_each(|&cell| state[cell] = whole[cell]);
        state
    }

    fn number(&mut self, state: Vec<u32>) -> u32 {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        })
    }
}
