//! The `bitset` layout: the NFA, run on a set of bits.
//!
//! An edge moves a bit from one word to another by some rotation, and edges with the same
//! [`Shift`] move together under a mask, as in Hyperscan's LimEx. States are numbered along paths
//! so that most edges share a few shifts. Each edge is then stored in one of three ways:
//!
//! - in a *lane*: a shift so common that every action has a mask for it, and it is a constant in
//!   the code;
//! - in a *group*: a mask and a shift, in the action's list;
//! - as a *single*: its two states, in the action's other list.
//!
//! A lane or a group is used only where it pays, so the size follows the number of transitions.

use std::collections::BTreeMap;

use super::stepper::{Machine, Stepper};
use super::{Column, Cost, Form, Tables, Width};
use crate::automaton::{Automaton, Edge, StateId};
use crate::model::ActionId;
use crate::options::Options;

/// The most lanes. The runtime writes this many out, since a build for size unrolls no loop.
const LANES: usize = 8;
/// Past this many transitions, only the numbering along paths is tried: a second plan would double
/// the macro's time for a few bytes.
const TRANSITIONS_TO_TRY_BOTH: usize = 20_000;
/// A lane saves time but takes a mask for every action. So that the size still follows the number
/// of transitions, lanes are added only while the tables stay within what singles of two 16-bit
/// states would take, plus `SPARE_BYTES`, which lets a small automaton have lanes at all.
const BYTES_PER_TRANSITION: usize = 4;
const SPARE_BYTES: usize = 160;

// The estimates below are of the runtime's `Bitset::step` on a Cortex-M3, fitted to the benchmark.
// `auto` chooses by them, so changing one can change released tables.

/// The code of a step with no lane and no list, and what each lane and each kind of list adds.
const BASE_CODE_BYTES: usize = 30;
const LANE_CODE_BYTES: usize = 14;
const LIST_CODE_BYTES: usize = 130;
/// The instructions of such a step, and what it takes to clear, test and store each word, to apply
/// each lane, and to find the action's list of each kind.
const BASE_INSTRUCTIONS: usize = 7;
const WORD_INSTRUCTIONS: usize = 4;
const LANE_INSTRUCTIONS: usize = 4;
const LIST_INSTRUCTIONS: usize = 14;
/// The instructions for each item of a list.
const GROUP_INSTRUCTIONS: usize = 18;
const SINGLE_INSTRUCTIONS: usize = 10;

/// How an edge moves a bit: out of one word, rotated left, into another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shift {
    pub from_word: u32,
    pub to_word: u32,
    pub rotation: u32,
}

/// The edges of one action that have one shift.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    pub action: ActionId,
    pub shift: Shift,
    pub mask: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Bitset {
    pub states: usize,
    /// The width of a word's number in a group.
    pub word_number: Width,
    pub lanes: Vec<Shift>,
    /// For each action, a mask for each lane.
    pub lane_masks: Column,
    /// Empty if there are no groups.
    pub group_bounds: Column,
    pub groups: Vec<Group>,
    /// Empty if there are no singles.
    pub single_bounds: Column,
    /// Source and target, in turn.
    pub singles: Column,
    /// A bit for each state. Its width and length are those of a monitor's state.
    pub accepting: Column,
}

pub(super) fn build(nfa: &Automaton, actions: usize, options: &Options) -> Tables {
    let word = Width::with_bits(nfa.states());
    let mut orders = vec![along_paths(nfa)];
    if nfa.transitions() <= TRANSITIONS_TO_TRY_BOTH {
        orders.push(nfa.state_ids().collect());
    }
    let limit = BYTES_PER_TRANSITION * nfa.transitions() + SPARE_BYTES;
    let limit = options.max_flash.map_or(limit, |(bytes, _)| limit.min(bytes as usize));
    let rank = |cost: &Cost| (cost.table_bytes.max(limit), cost.score(options.optimize));
    let plans = orders.iter().map(|order| {
        let planner = Planner::new(nfa.renumbered(order), word, actions);
        let choices = (0..=planner.common.len()).flat_map(|lanes| [(lanes, false), (lanes, true)]);
        let best =
            choices.min_by_key(|&(lanes, has_groups)| rank(&planner.cost(lanes, has_groups)));
        planner.finish(best.unwrap_or_default(), options.resync)
    });
    let mut plans: Vec<Tables> = plans.collect();
    plans.sort_by_key(|tables| rank(&tables.cost));
    plans.swap_remove(0)
}

/// The states in depth-first order, so that most edges lead to the next one.
fn along_paths(nfa: &Automaton) -> Vec<StateId> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; nfa.states()];
    let mut pending: Vec<StateId> = nfa.anywhere.into_iter().chain([StateId::START]).collect();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut is_seen[state.index()], true) {
            order.push(state);
            pending.extend(nfa.edges(state).iter().rev().map(|edge| edge.to));
        }
    }
    order
}

struct Planner {
    nfa: Automaton,
    word: Width,
    index: Width,
    actions: usize,
    /// Every edge, in order of action, each group with the rank of its shift in `common`.
    groups: Vec<(Group, usize)>,
    /// The shifts with the most edges, most first.
    common: Vec<Shift>,
}

#[derive(PartialEq)]
enum Storage {
    Lane(usize),
    Group,
    Singles,
}

impl Planner {
    fn new(nfa: Automaton, word: Width, actions: usize) -> Self {
        let bits = word.bits();
        // Edges come in order of source, so an action's edges out of one word come together.
        let mut by_action: Vec<Vec<Group>> = vec![Vec::new(); actions];
        for (StateId(from), Edge { letter, to: StateId(to) }) in nfa.all_edges() {
            let shift = Shift {
                from_word: from / bits,
                to_word: to / bits,
                rotation: to.wrapping_sub(from) % bits,
            };
            let groups = &mut by_action[letter.index()];
            let bit = 1 << (from % bits);
            let recent = groups.iter_mut().rev().take(2 * bits as usize);
            match recent
                .take_while(|group| group.shift.from_word == shift.from_word)
                .find(|group| group.shift == shift)
            {
                Some(group) => group.mask |= bit,
                None => groups.push(Group { action: letter.action(), shift, mask: bit }),
            }
        }
        // A shift has at most a word of edges for each action, so in a large set none is common.
        let mut counts: BTreeMap<Shift, u32> = BTreeMap::new();
        if nfa.states() <= 4 * LANES * bits as usize {
            for group in by_action.iter().flatten() {
                *counts.entry(group.shift).or_default() += group.mask.count_ones();
            }
        }
        let mut common: Vec<Shift> = counts.keys().copied().collect();
        common.sort_by_key(|shift| std::cmp::Reverse(counts[shift]));
        common.truncate(LANES);
        let rank =
            |group: &Group| common.iter().position(|&shift| shift == group.shift).unwrap_or(LANES);
        let groups = by_action.iter().flatten().map(|group| (*group, rank(group))).collect();
        Self { index: Width::holding(nfa.states() - 1), nfa, word, actions, groups, common }
    }

    fn words(&self) -> usize {
        self.nfa.states().div_ceil(self.word.bits() as usize)
    }

    fn word_number(&self) -> Width {
        Width::holding(self.words() - 1)
    }

    /// The runtime's `Group`: a mask, two word numbers and a rotation, padded.
    fn group_bytes(&self) -> usize {
        let place = self.word_number();
        (self.word.bytes() + 2 * place.bytes() + 1).next_multiple_of(self.word.max(place).bytes())
    }

    fn storage(&self, (group, rank): &(Group, usize), lanes: usize, has_groups: bool) -> Storage {
        let edges = group.mask.count_ones() as usize;
        if *rank < lanes {
            Storage::Lane(*rank)
        } else if has_groups
            && edges > 1
            && self.group_bytes() <= edges * BYTES_PER_TRANSITION.max(2 * self.index.bytes())
        {
            Storage::Group
        } else {
            Storage::Singles
        }
    }

    fn cost(&self, lanes: usize, has_groups: bool) -> Cost {
        let mut groups = 0;
        let mut singles = 0;
        // An action is taken to be as frequent as its edges are many.
        let mut edges = vec![0; self.actions];
        let mut work = vec![0; self.actions];
        for entry in &self.groups {
            let action = entry.0.action.index();
            let count = entry.0.mask.count_ones() as usize;
            edges[action] += count;
            match self.storage(entry, lanes, has_groups) {
                Storage::Lane(_) => {}
                Storage::Group => {
                    groups += 1;
                    work[action] += GROUP_INSTRUCTIONS;
                }
                Storage::Singles => {
                    singles += count;
                    work[action] += count * SINGLE_INSTRUCTIONS;
                }
            }
        }
        let listed: usize = edges.iter().zip(&work).map(|(edges, work)| edges * work).sum();
        let lists = usize::from(groups > 0) + usize::from(singles > 0);
        let set_bytes = self.words() * self.word.bytes();
        // Both lists' bounds have one type.
        let bounds_bytes = (self.actions + 1) * Width::holding(singles.max(groups)).bytes();
        Cost {
            table_bytes: set_bytes
                + lanes * self.actions * self.word.bytes()
                + lists * bounds_bytes
                + groups * self.group_bytes()
                + singles * 2 * self.index.bytes(),
            ram_bytes: set_bytes,
            code_bytes: BASE_CODE_BYTES + LANE_CODE_BYTES * lanes + LIST_CODE_BYTES * lists,
            instructions: BASE_INSTRUCTIONS
                + WORD_INSTRUCTIONS * self.words()
                + LANE_INSTRUCTIONS * lanes
                + LIST_INSTRUCTIONS * lists
                + listed / self.nfa.transitions().max(1),
        }
    }

    fn finish(self, (lanes, has_groups): (usize, bool), resync: bool) -> Tables {
        let bits = self.word.bits();
        let words = self.words();
        let mut lane_masks = vec![0; lanes * self.actions];
        let mut groups = Vec::new();
        let mut singles = Vec::new();
        let mut group_counts = vec![0; self.actions];
        let mut single_counts = vec![0; self.actions];
        for entry in &self.groups {
            let Group { shift, mask, .. } = entry.0;
            let action = entry.0.action.index();
            match self.storage(entry, lanes, has_groups) {
                Storage::Lane(lane) => lane_masks[action * lanes + lane] |= mask,
                Storage::Group => {
                    group_counts[action] += 1;
                    groups.push(entry.0);
                }
                Storage::Singles => {
                    let mut rest = mask;
                    while rest != 0 {
                        let bit = rest.trailing_zeros();
                        rest &= rest - 1;
                        single_counts[action] += 1;
                        singles.extend([
                            shift.from_word * bits + bit,
                            shift.to_word * bits + (bit + shift.rotation) % bits,
                        ]);
                    }
                }
            }
        }
        let width = Width::holding(groups.len().max(singles.len() / 2));
        let bounds = |counts: Vec<usize>| {
            let is_used = counts.iter().any(|&count| count > 0);
            Column {
                width,
                values: if is_used { Column::bounds(counts).values } else { Vec::new() },
            }
        };
        let accepting = self.nfa.state_ids().filter(|&state| self.nfa.is_accepting(state));
        let bitset = Bitset {
            states: self.nfa.states(),
            word_number: self.word_number(),
            lanes: self.common[..lanes].to_vec(),
            lane_masks: Column { width: self.word, values: lane_masks },
            group_bounds: bounds(group_counts),
            groups,
            single_bounds: bounds(single_counts),
            singles: Column { width: self.index, values: singles },
            accepting: Column::bit_set(self.word, words, accepting.map(|state| state.0)),
        };
        // A DFA that was built for `resync` has one state that stands for all.
        let anywhere =
            self.nfa.anywhere.map_or(0..self.nfa.states() as u32, |state| state.0..state.0 + 1);
        Tables {
            form: Form::Bitset(bitset),
            cost: self.cost(lanes, has_groups),
            stepper: Stepper {
                width: self.word,
                ignored_from: self.actions,
                start: Column::bit_set(self.word, words, [0]).values,
                anywhere: resync.then(|| Column::bit_set(self.word, words, anywhere).values),
                machine: Machine::Set(self.nfa),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_moves_in_one_lane_however_its_states_were_numbered() {
        let edges: Vec<_> = (0..32).map(|at| (at * 7 % 32, at % 2, (at + 1) * 7 % 32)).collect();
        let Form::Bitset(bitset) = build(&Automaton::of(&edges, &[0]), 2, &Options::default()).form
        else {
            panic!("it is another layout");
        };
        assert_eq!(bitset.lanes, [Shift { from_word: 0, to_word: 0, rotation: 1 }]);
        assert_eq!(bitset.lane_masks.values, [0x5555_5555, 0xAAAA_AAAA]);
        assert!(bitset.groups.is_empty() && bitset.singles.values.is_empty());
    }
}
