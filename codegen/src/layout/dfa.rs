//! The `dfa` layout: the minimal DFA, in one of three forms.

use super::stepper::{Machine, Stepper};
use super::{Column, Cost, Form, Tables, Width};
use crate::automaton::{Automaton, Edge, StateId};
use crate::term::Letter;

/// One constant for each action holds its target from every state, so a call whose action is known
/// at compile time needs no table at all. A field of all ones refuses.
#[derive(Clone, Debug)]
pub(crate) struct Packed {
    pub states: usize,
    pub field_bits: u32,
    pub columns: Column,
    /// A bit for each state.
    pub accepting: u32,
}

impl Packed {
    /// The same tables as a byte for each action, if none has two edges: its source in the high
    /// four bits and its target in the low four, or all ones if it has none. That is never larger,
    /// and takes less code to step.
    pub fn only_edges(&self) -> Option<Vec<u8>> {
        let refusal = (1 << self.field_bits) - 1;
        let only_edge = |&column: &u32| {
            let mut edges = (0..self.states as u32)
                .map(|from| (from, column >> (from * self.field_bits) & refusal))
                .filter(|&(_, to)| to != refusal);
            let first = edges.next().map_or(u8::MAX, |(from, to)| (from << 4 | to) as u8);
            edges.next().is_none().then_some(first)
        };
        self.columns.values.iter().map(only_edge).collect()
    }
}

/// The rows overlap in one array, each at an offset of its own, which is the state's code
/// (Tarjan and Yao, *Storing a sparse table*, 1979). An entry holds the code of its row, which
/// tells it from another row's, and then its target. The end of the trace is one more action.
#[derive(Clone, Debug)]
pub(crate) struct Displaced {
    /// The code of the row in the high half of each, and the target in the low half. A gap is all
    /// ones.
    pub entries: Vec<u64>,
    /// Twice the width of a state.
    pub entry_width: Width,
    /// The action that stands for the end of the trace.
    pub end: usize,
}

/// A state is the address of its row, and a row holds the addresses of its targets. The runtime
/// builds the rows at compile time from these lists.
#[derive(Clone, Debug)]
pub(crate) struct Linked {
    pub states: usize,
    pub actions: usize,
    /// Source, action and target, in turn.
    pub edges: Column,
    pub accepting: Column,
}

/// Larger rows could never win, and building them would strain rustc's constant evaluation.
const LINKED_BYTES: usize = 64 << 10;
/// How far back from the end of the array a row is tried, which keeps packing linear.
const PACKING_WINDOW: usize = 512;
/// The entries of the largest displaced table.
const DISPLACED_ENTRIES: usize = 8 << 20;

/// The tables of `form`, in which state `n` of `dfa` has the code `codes[n]`, in rising order.
fn tables(
    form: Form,
    cost: Cost,
    dfa: Automaton,
    actions: usize,
    codes: Vec<u32>,
    width: Width,
    start: StateId,
) -> Tables {
    let cell = |state: StateId| vec![codes[state.index()]];
    let start = cell(start);
    let anywhere = dfa.anywhere.map(cell);
    Tables {
        form,
        cost,
        stepper: Stepper {
            machine: Machine::Coded(dfa, codes),
            width,
            ignored_from: actions,
            start,
            anywhere,
        },
    }
}

fn own_numbers(dfa: &Automaton) -> Vec<u32> {
    (0..dfa.states() as u32).collect()
}

fn accepting(dfa: &Automaton) -> impl Iterator<Item = StateId> {
    dfa.state_ids().filter(|&state| dfa.is_accepting(state))
}

pub(super) fn packed(dfa: &Automaton, actions: usize) -> Option<Tables> {
    let field_bits = dfa.states().ilog2() + 1;
    let column_bits = Some(dfa.states() * field_bits as usize).filter(|&bits| bits <= 32)?;
    let width = Width::with_bits(column_bits);
    let field = (1 << field_bits) - 1;
    let mut values = vec![width.all_ones(); actions];
    for (from, edge) in dfa.all_edges() {
        values[edge.letter.index()] ^= (field ^ edge.to.0) << (from.0 * field_bits);
    }
    let columns = Column { width, values };
    // The estimate leans towards call sites with a constant action, which are the common ones.
    let cost =
        Cost { table_bytes: columns.bytes(), ram_bytes: 1, code_bytes: 40, instructions: 10 };
    let accepting = accepting(dfa).map(|state| 1 << state.0).sum();
    let form = Form::Packed(Packed { states: dfa.states(), field_bits, columns, accepting });
    Some(tables(form, cost, dfa.clone(), actions, own_numbers(dfa), Width::U8, StateId::START))
}

/// No displaced table of `dfa` costs less than this.
pub(super) fn displaced_floor(dfa: &Automaton) -> Cost {
    let width = Width::holding(dfa.states()).bytes();
    Cost {
        table_bytes: 2 * width * dfa.transitions(),
        ram_bytes: width,
        code_bytes: 42,
        instructions: 11,
    }
}

pub(super) fn displaced(dfa: &Automaton, actions: usize) -> Option<Tables> {
    let row = |state: StateId| {
        let letters = dfa.edges(state).iter().map(|edge| edge.letter.index());
        letters.chain(dfa.is_accepting(state).then_some(actions)).collect()
    };
    let offsets = pack(&dfa.state_ids().map(row).collect::<Vec<Box<[usize]>>>(), actions + 1)?;
    let mut order: Vec<StateId> = dfa.state_ids().collect();
    order.sort_unstable_by_key(|&state| offsets[state.index()]);
    let start = StateId::new(order.iter().position(|&state| state == StateId::START)?);
    let codes: Vec<u32> = order.iter().map(|&state| offsets[state.index()]).collect();
    let dfa = dfa.renumbered(&order);
    let width = Width::holding(codes[codes.len() - 1] as usize + 1);
    let ends =
        accepting(&dfa).map(|state| (state, Edge { letter: Letter::new(actions), to: state }));
    let entry = |owner: u32, target: u32| u64::from(owner) << width.bits() | u64::from(target);
    let mut entries = Vec::new();
    for (from, edge) in dfa.all_edges().chain(ends) {
        let owner = codes[from.index()];
        let at = owner as usize + edge.letter.index();
        entries.resize(entries.len().max(at + 1), entry(width.all_ones(), width.all_ones()));
        entries[at] = entry(owner, codes[edge.to.index()]);
    }
    let entry_width = width.doubled();
    let cost = Cost {
        table_bytes: entries.len() * entry_width.bytes(),
        ram_bytes: width.bytes(),
        ..displaced_floor(&dfa)
    };
    let form = Form::Displaced(Displaced { entries, entry_width, end: actions });
    Some(tables(form, cost, dfa, actions, codes, width, start))
}

/// A distinct offset for each row such that no two entries meet: first fit, fullest rows first.
fn pack(rows: &[Box<[usize]>], span: usize) -> Option<Vec<u32>> {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&row| std::cmp::Reverse(rows[row].len()));
    let mut is_entry_taken = vec![false; span];
    let mut is_offset_taken = vec![false];
    let mut offsets = vec![0; rows.len()];
    let mut first_free = 0;
    let mut highest = 0_usize;
    let window =
        if rows.len() <= 4 * PACKING_WINDOW { 8 * PACKING_WINDOW } else { PACKING_WINDOW / 8 };
    for row in order {
        let letters = &rows[row];
        is_offset_taken.resize(highest + span + 2, false);
        is_entry_taken.resize(highest + 2 * span + 2, false);
        let entries = is_entry_taken.as_mut_slice();
        let taken = is_offset_taken.as_mut_slice();
        while taken[first_free] {
            first_free += 1;
        }
        let mut offset = first_free.max(highest.saturating_sub(window));
        let mut checked = 0;
        while taken[offset] || checked < letters.len() {
            if taken[offset] || entries[offset + letters[checked]] {
                offset += 1;
                checked = 0;
            } else {
                checked += 1;
            }
        }
        taken[offset] = true;
        for letter in letters {
            entries[offset + letter] = true;
        }
        offsets[row] = offset as u32;
        highest = Some(highest.max(offset)).filter(|&highest| highest < DISPLACED_ENTRIES)?;
    }
    Some(offsets)
}

pub(super) fn linked(dfa: &Automaton, actions: usize) -> Option<Tables> {
    let table_bytes =
        Some(dfa.states() * 4 * (actions + 1)).filter(|&bytes| bytes <= LINKED_BYTES)?;
    let values =
        dfa.all_edges().flat_map(|(from, edge)| [from.0, edge.letter.0, edge.to.0]).collect();
    let form = Form::Linked(Linked {
        states: dfa.states(),
        actions,
        edges: Column { width: Width::U16, values },
        accepting: Column {
            width: Width::U16,
            values: accepting(dfa).map(|state| state.0).collect(),
        },
    });
    let cost = Cost { table_bytes, ram_bytes: 4, code_bytes: 26, instructions: 8 };
    Some(tables(form, cost, dfa.clone(), actions, own_numbers(dfa), Width::U16, StateId::START))
}

#[cfg(test)]
mod tests {
    use super::pack;

    #[test]
    fn rows_interlock_at_distinct_offsets() {
        let rows: [Box<[usize]>; 3] = [[1].into(), [0, 2].into(), [0, 2].into()];
        assert_eq!(pack(&rows, 3), Some(vec![3, 0, 1]));
    }
}
