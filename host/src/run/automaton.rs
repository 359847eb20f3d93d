//! Follows a run on the NFA. Sets of states and the steps between them are cached up to a bound,
//! so a step is usually one look-up and memory does not grow with the run.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use seqmon_codegen::automaton::{Edge, Explored, StateId};
use seqmon_codegen::model::{ActionId, Model};

use super::Position;

/// The cached steps and members of sets at which the cache is emptied.
const CACHE_ITEMS: usize = 1 << 18;

pub(super) struct OnAutomaton {
    explored: Explored,
    sets: Vec<Rc<[StateId]>>,
    numbers: FxHashMap<Rc<[StateId]>, u32>,
    steps: FxHashMap<(u32, ActionId), u32>,
    items: usize,
    current: u32,
    /// The set before the last action, and that action.
    last: Option<(u32, ActionId)>,
}

impl OnAutomaton {
    pub fn new(explored: Explored) -> Self {
        let mut engine = Self {
            explored,
            sets: Vec::new(),
            numbers: FxHashMap::default(),
            steps: FxHashMap::default(),
            items: 0,
            current: 0,
            last: None,
        };
        engine.start_in(vec![StateId::START]);
        engine
    }

    pub fn start_in(&mut self, states: Vec<StateId>) {
        (self.current, self.last) = (self.number(states.into()), None);
    }

    pub fn start_anywhere(&mut self) {
        self.start_in(self.explored.nfa.state_ids().collect());
    }

    #[inline]
    pub fn step(&mut self, model: &Model, action: ActionId) -> bool {
        let cached = self.steps.get(&(self.current, action)).copied();
        let Some(next) = cached.or_else(|| self.work_out(model, action)) else { return false };
        (self.last, self.current) = (Some((self.current, action)), next);
        true
    }

    #[cold]
    fn work_out(&mut self, model: &Model, action: ActionId) -> Option<u32> {
        let edges = self.edges(self.current).filter(|edge| model.action(edge.letter) == action);
        let mut targets: Vec<StateId> = edges.map(|edge| edge.to).collect();
        if targets.is_empty() {
            return None;
        }
        targets.sort_unstable();
        targets.dedup();
        if self.items > CACHE_ITEMS {
            let current = Rc::clone(&self.sets[self.current as usize]);
            self.sets.clear();
            self.numbers.clear();
            self.steps.clear();
            self.items = 0;
            self.current = self.number(current);
        }
        let next = self.number(targets.into());
        self.steps.insert((self.current, action), next);
        self.items += 1;
        Some(next)
    }

    fn number(&mut self, set: Rc<[StateId]>) -> u32 {
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.items += set.len();
            self.sets.push(Rc::clone(set));
            self.sets.len() as u32 - 1
        })
    }

    fn edges(&self, set: u32) -> impl Iterator<Item = &Edge> {
        self.sets[set as usize].iter().flat_map(|&state| self.explored.nfa.edges(state))
    }

    pub fn position(&self, model: &Model) -> Position {
        let states = &self.sets[self.current as usize];
        let taken = self.last.iter().flat_map(|&(set, action)| {
            self.edges(set)
                .map(|edge| edge.letter)
                .filter(move |&letter| model.action(letter) == action)
        });
        Position {
            last: taken.collect(),
            next: self.edges(self.current).map(|edge| edge.letter).collect(),
            remainders: states.iter().map(|&state| self.explored.terms[state.index()]).collect(),
            is_complete: states.iter().any(|&state| self.explored.nfa.is_accepting(state)),
        }
    }
}
