//! Finds a shortest run that one interaction has and another lacks, by a breadth-first search of
//! their two DFAs in step.
//!
//! With a key, a state of the search has a pair of DFA states for the values never seen, and one for
//! each value that differs from those. Values are interchangeable, so their pairs are kept sorted.
//!
//! A refusal happens in one slice. If both sides key the same actions, the other values can be left
//! out of the run, so one value is enough. If only the refusing side keys an action, a second value
//! stands for all others. If only the accepting side does, no number is enough, and the search may
//! end at the limit.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use seqmon_codegen::automaton::{Automaton, StateId};
use seqmon_codegen::limits::{self, Budget, Exhausted};
use seqmon_codegen::model::{ActionId, Model};

use super::{Step, Witness};

/// The states of one slice on the accepting side and on the refusing side.
type Pair = (StateId, StateId);

/// An action of the accepting side.
struct Shared {
    is_keyed_here: bool,
    /// The refusing side's number for it.
    there: Option<ActionId>,
    is_keyed_there: bool,
}

struct Node {
    /// The first is that of the values never seen.
    pairs: Rc<[Pair]>,
    /// The node before, the action, and the pair of the action's value if it has one.
    came_by: Option<(usize, ActionId, Option<Pair>)>,
}

enum Outcome {
    /// The accepting side does not allow it after all, in some slice.
    Invalid,
    /// The refusing side refuses it, in some slice.
    Refused,
    Taken,
}

pub(super) struct Search<'a> {
    model: &'a Model,
    here: &'a Automaton,
    there: &'a Automaton,
    actions: Vec<Shared>,
    max_values: usize,
}

impl<'a> Search<'a> {
    pub fn new(accepting: &'a (Model, Automaton), refusing: &'a (Model, Automaton)) -> Self {
        let (model, here) = accepting;
        let (other, there) = refusing;
        let other = &other.alphabet;
        let share = |action: ActionId| {
            let action = &model.alphabet[action];
            let there = other.find(&action.name).filter(|&there| other.is_visible(there));
            let is_keyed_there = there.map_or(action.is_keyed, |there| other[there].is_keyed);
            Shared { is_keyed_here: action.is_keyed, there, is_keyed_there }
        };
        let actions: Vec<Shared> = model.alphabet.visible_ids().map(share).collect();
        let values = actions.iter().map(|it| match (it.is_keyed_here, it.is_keyed_there) {
            (false, false) => 0,
            (true, true) => 1,
            (false, true) => 2,
            (true, false) => usize::MAX,
        });
        Self { model, here, there, max_values: values.max().unwrap_or(0), actions }
    }

    /// Whether a few values of the key are enough to decide.
    pub fn is_bounded(&self) -> bool {
        self.max_values < usize::MAX
    }

    /// A shortest run that is valid only here, or else a shortest that is complete only here.
    pub fn run(&self, max_states: usize) -> Result<Option<Witness>, Exhausted> {
        let mut budget = Budget::new(4 * limits::work(max_states));
        let start: Rc<[Pair]> = [(StateId::START, StateId::START)].into();
        let mut seen = FxHashSet::from_iter([Rc::clone(&start)]);
        let mut nodes = vec![Node { pairs: start, came_by: None }];
        let mut unfinished = None;
        let mut next = Vec::new();
        for at in 0.. {
            let Some(pairs) = nodes.get(at).map(|node| Rc::clone(&node.pairs)) else { break };
            if nodes.len() > max_states {
                return Err(Exhausted);
            } else if unfinished.is_none() && self.ends_only_here(&pairs) {
                unfinished = Some(at);
            }
            for (action, slot) in self.choices(&pairs) {
                budget.spend(pairs.len())?;
                let came_by =
                    Some((at, action, slot.map(|slot| *pairs.get(slot).unwrap_or(&pairs[0]))));
                next.clear();
                next.extend_from_slice(&pairs);
                match self.step(&mut next, action, slot) {
                    Outcome::Invalid => {}
                    Outcome::Refused => return Ok(Some(self.witness(&nodes, came_by))),
                    Outcome::Taken => {
                        let unseen = next.remove(0);
                        next.retain(|&pair| pair != unseen);
                        next.sort_unstable();
                        next.insert(0, unseen);
                        if !seen.contains(&next[..]) {
                            let pairs: Rc<[Pair]> = next[..].into();
                            seen.insert(Rc::clone(&pairs));
                            nodes.push(Node { pairs, came_by });
                        }
                    }
                }
            }
        }
        Ok(unfinished.map(|at| self.witness(&nodes, nodes[at].came_by)))
    }

    /// The actions to try, each with the place of its value. One past the last is a new value.
    fn choices(&self, pairs: &[Pair]) -> Vec<(ActionId, Option<usize>)> {
        let mut choices = Vec::new();
        for slot in 0..=pairs.len().min(self.max_values) {
            // Values in the same states have the same futures.
            if slot > 1 && pairs.get(slot) == pairs.get(slot - 1) {
                continue;
            }
            for edge in self.here.edges(pairs.get(slot).unwrap_or(&pairs[0]).0) {
                let action = self.model.action(edge.letter);
                let shared = &self.actions[action.index()];
                if (shared.is_keyed_here || shared.is_keyed_there) == (slot > 0) {
                    choices.push((action, (slot > 0).then_some(slot)));
                }
            }
        }
        choices
    }

    fn step(&self, pairs: &mut Vec<Pair>, action: ActionId, slot: Option<usize>) -> Outcome {
        if slot == Some(pairs.len()) {
            pairs.push(pairs[0]);
        }
        let shared = &self.actions[action.index()];
        let mut outcome = Outcome::Taken;
        for (at, (here, there)) in pairs.iter_mut().enumerate() {
            if !shared.is_keyed_here || slot == Some(at) {
                let Some(next) = self.here.next(*here, action.letter()) else {
                    return Outcome::Invalid;
                };
                *here = next;
            }
            if !shared.is_keyed_there || slot == Some(at) {
                match shared.there.and_then(|action| self.there.next(*there, action.letter())) {
                    Some(next) => *there = next,
                    None => outcome = Outcome::Refused,
                }
            }
        }
        outcome
    }

    fn ends_only_here(&self, pairs: &[Pair]) -> bool {
        pairs.iter().all(|&(here, _)| self.here.is_accepting(here))
            && !pairs.iter().all(|&(_, there)| self.there.is_accepting(there))
    }

    /// Runs the way to a node again, this time with the values numbered from 1.
    fn witness(&self, nodes: &[Node], last: Option<(usize, ActionId, Option<Pair>)>) -> Witness {
        let way: Vec<_> = std::iter::successors(last, |&(from, ..)| nodes[from].came_by).collect();
        let mut pairs = nodes[0].pairs.to_vec();
        let mut steps = Vec::new();
        for &(_, action, pair) in way.iter().rev() {
            let value = pair.map(|pair| {
                (1..pairs.len()).find(|&value| pairs[value] == pair).unwrap_or(pairs.len())
            });
            steps.push(Step { action: self.model.alphabet.action_name(action), value });
            self.step(&mut pairs, action, value);
        }
        Witness { steps }
    }
}
