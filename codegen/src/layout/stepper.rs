//! Steps a device's state on the host, so that a report can be explained.
//!
//! A state is a few numbers, its cells, which the device stores low byte first.

use std::ops::Range;

use super::{Column, Width};
use crate::automaton::{Automaton, StateId};
use crate::model::ActionId;
use crate::term::Letter;

/// A DFA that follows some of the actions, and whose state is one cell.
#[derive(Clone, Debug)]
pub(super) struct Factor {
    pub dfa: Automaton,
    /// The actions that it follows, in order.
    pub letters: Vec<Letter>,
}

impl Factor {
    /// `dfa` as its own only factor.
    pub fn whole(dfa: &Automaton) -> Self {
        Self { dfa: dfa.clone(), letters: dfa.letters() }
    }
}

/// Cells and actions that have nothing to do with any others.
#[derive(Clone, Debug)]
pub struct Part {
    /// The cells.
    pub cells: Range<usize>,
    /// The actions, in order.
    pub actions: Vec<ActionId>,
}

#[derive(Clone, Debug)]
pub(super) enum Machine {
    /// The cells are a set of the NFA's states, a bit each.
    Set(Automaton),
    /// The one cell is a code for the DFA's state.
    Coded(Automaton, Vec<u32>),
    /// Each cell is a factor's state.
    Product(Vec<Factor>, Vec<Part>),
}

/// The automata behind some tables, numbered as on the device.
#[derive(Clone, Debug)]
pub struct Stepper {
    pub(super) machine: Machine,
    pub(crate) width: Width,
    /// The actions from this number on are only ignored: they fit anywhere and change nothing.
    pub(crate) ignored_from: usize,
    /// The state at the start.
    pub start: Vec<u32>,
    /// With `resync`, the state of a run that is joined midway.
    pub anywhere: Option<Vec<u32>>,
}

impl Stepper {
    /// The state that a device stored as `bytes`, if there is such a state.
    pub fn load(&self, bytes: &[u8]) -> Option<Vec<u32>> {
        let cell =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |cell, &byte| cell << 8 | u32::from(byte));
        let cells: Vec<u32> = bytes.chunks(self.width.bytes()).map(cell).collect();
        let is_state = bytes.len() == self.start.len() * self.width.bytes()
            && match &self.machine {
                Machine::Set(nfa) => {
                    self.members(&cells).last().is_some_and(|last| last.index() < nfa.states())
                }
                Machine::Coded(_, codes) => codes.contains(&cells[0]),
                Machine::Product(factors, _) => factors
                    .iter()
                    .zip(&cells)
                    .all(|(factor, &cell)| (cell as usize) < factor.dfa.states()),
            };
        is_state.then_some(cells)
    }

    /// The state after `action`, unless the device would refuse it.
    pub fn step(&self, cells: &[u32], action: ActionId) -> Option<Vec<u32>> {
        if action.index() >= self.ignored_from {
            return Some(cells.to_vec());
        }
        let letter = action.letter();
        match &self.machine {
            Machine::Set(nfa) => {
                let edges = self.members(cells).flat_map(|state| nfa.edges(state));
                let targets = edges.filter(|edge| edge.letter == letter).map(|edge| edge.to.0);
                let next = Column::bit_set(self.width, cells.len(), targets).values;
                next.iter().any(|&word| word != 0).then_some(next)
            }
            Machine::Coded(dfa, codes) => {
                let state = codes.binary_search(&cells[0]).ok()?;
                Some(vec![codes[dfa.next(StateId::new(state), letter)?.index()]])
            }
            Machine::Product(factors, _) => (factors.iter().zip(cells))
                .map(|(factor, &cell)| match factor.letters.binary_search(&letter) {
                    Ok(_) => factor.dfa.next(StateId(cell), letter).map(|to| to.0),
                    Err(_) => Some(cell),
                })
                .collect(),
        }
    }

    /// Whether a trace may end in the state.
    pub fn is_complete(&self, cells: &[u32]) -> bool {
        match &self.machine {
            Machine::Set(nfa) => self.members(cells).any(|state| nfa.is_accepting(state)),
            Machine::Coded(dfa, codes) => codes
                .binary_search(&cells[0])
                .is_ok_and(|state| dfa.is_accepting(StateId::new(state))),
            Machine::Product(factors, _) => factors
                .iter()
                .zip(cells)
                .all(|(factor, &cell)| factor.dfa.is_accepting(StateId(cell))),
        }
    }

    /// The independent parts of the state.
    pub fn parts(&self) -> Vec<Part> {
        match &self.machine {
            Machine::Set(automaton) | Machine::Coded(automaton, _) => {
                let actions = automaton.letters().into_iter().map(Letter::action).collect();
                vec![Part { cells: 0..self.start.len(), actions }]
            }
            Machine::Product(_, parts) => parts.clone(),
        }
    }

    /// The automata behind the tables, each with the state that it starts in.
    pub(crate) fn automata(&self) -> Vec<(&Automaton, StateId)> {
        match &self.machine {
            Machine::Set(nfa) => vec![(nfa, StateId::START)],
            Machine::Coded(dfa, codes) => {
                vec![(dfa, StateId::new(codes.partition_point(|&code| code < self.start[0])))]
            }
            Machine::Product(factors, _) => {
                factors.iter().map(|factor| (&factor.dfa, StateId::START)).collect()
            }
        }
    }

    fn members(&self, cells: &[u32]) -> impl Iterator<Item = StateId> {
        let bits = self.width.bits();
        let words = cells.iter().zip(0..).filter(|&(&word, _)| word != 0);
        words.flat_map(move |(&word, at): (_, u32)| {
            (0..bits)
                .filter(move |bit| word >> bit & 1 == 1)
                .map(move |bit| StateId(at * bits + bit))
        })
    }

    pub(super) fn states(&self) -> usize {
        match &self.machine {
            Machine::Set(automaton) | Machine::Coded(automaton, _) => automaton.states(),
            Machine::Product(factors, _) => factors.iter().map(|factor| factor.dfa.states()).sum(),
        }
    }

    /// Feeds all that gives a state its meaning.
    pub(crate) fn describe(&self, feed: &mut impl FnMut(u32)) {
        let mut automaton = |automaton: &Automaton, extra: &[u32]| {
            feed(automaton.states() as u32);
            for state in automaton.state_ids() {
                feed(
                    2 * automaton.edges(state).len() as u32
                        + u32::from(automaton.is_accepting(state)),
                );
                for edge in automaton.edges(state) {
                    feed(edge.letter.0);
                    feed(edge.to.0);
                }
            }
            extra.iter().for_each(|&value| feed(value));
        };
        match &self.machine {
            Machine::Set(nfa) => automaton(nfa, &[]),
            Machine::Coded(dfa, codes) => automaton(dfa, codes),
            Machine::Product(factors, _) => {
                for Factor { dfa, letters } in factors {
                    automaton(dfa, &letters.iter().map(|letter| letter.0).collect::<Vec<u32>>());
                }
            }
        }
        feed(self.width.bits());
        self.start.iter().chain(self.anywhere.iter().flatten()).for_each(|&cell| feed(cell));
    }
}
