//! The `dfa` layout: the minimal DFA, in one of three forms.

use super::stepper::{Machine, Stepper};
use super::{Column, Cost, Form, Tables, Width};
use crate::automaton::{Automaton, StateId};

/// One constant for each action holds its target from every state, so a constant action leaves
/// no table at all. A field of all ones refuses.
#[derive(Clone, Debug)]
pub(crate) struct Packed {
    pub states: usize,
    pub field_bits: u32,
    pub columns: Column,
    /// A bit for each state.
    pub accepting: u32,
}

/// The rows overlap in one array, each at an offset of its own, which is the state's code
/// (Tarjan and Yao, *Storing a sparse table*, 1979). An entry holds its action, which tells it
/// from another row's, and then its target.
#[derive(Clone, Debug)]
pub(crate) struct Displaced {
    pub entries: Column,
    /// A bit for each code, without trailing zero bytes.
    pub accepting: Column,
    /// A bit for each code that is a state's. Only restoring reads it.
    pub valid: Column,
}

/// A state is the address of its row, and a row holds the addresses of its targets. The runtime
/// builds the rows at compile time from these lists.
#[derive(Clone, Debug)]
pub(crate) struct Linked {
    pub states: usize,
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
    codes: Vec<u32>,
    width: Width,
    start: StateId,
) -> Tables {
    let cell = |state: StateId| vec![codes[state as usize]];
    let (start, anywhere) = (cell(start), dfa.anywhere.map(cell));
    Tables {
        form,
        cost,
        stepper: Stepper { machine: Machine::Coded(dfa, codes), width, start, anywhere },
    }
}

fn accepting(dfa: &Automaton) -> impl Iterator<Item = StateId> {
    dfa.state_ids().filter(|&state| dfa.is_accepting(state))
}

pub(super) fn packed(dfa: &Automaton, actions: usize) -> Option<Tables> {
    let field_bits = dfa.states().ilog2() + 1;
    let column_bits = Some(dfa.states() * field_bits as usize).filter(|&bits| bits <= 32)?;
    let (width, field) = (Width::with_bits(column_bits), (1 << field_bits) - 1);
    let mut values = vec![width.all_ones(); actions];
    for (from, edge) in dfa.all_edges() {
        values[edge.letter as usize] ^= (field ^ edge.to) << (from * field_bits);
    }
    let columns = Column { width, values };
    // The estimate leans towards call sites with a constant action, which are the common ones.
    let cost = Cost { table_bytes: columns.bytes(), ram_bytes: 1, code_bytes: 32, instructions: 8 };
    let accepting = accepting(dfa).map(|state| 1 << state).sum();
    let form = Form::Packed(Packed { states: dfa.states(), field_bits, columns, accepting });
    Some(tables(form, cost, dfa.clone(), dfa.state_ids().collect(), Width::U8, 0))
}

/// No displaced table of `dfa` costs less than this.
pub(super) fn displaced_floor(dfa: &Automaton) -> Cost {
    let width = Width::holding(dfa.states() - 1).bytes();
    Cost {
        table_bytes: 2 * width * dfa.transitions(),
        ram_bytes: width,
        code_bytes: 36,
        instructions: 10,
    }
}

pub(super) fn displaced(dfa: &Automaton, actions: usize) -> Option<Tables> {
    let offsets = pack(dfa)?;
    let mut order: Vec<StateId> = dfa.state_ids().collect();
    order.sort_unstable_by_key(|&state| offsets[state as usize]);
    let start = order.iter().position(|&state| state == 0)? as StateId;
    let codes: Vec<u32> = order.iter().map(|&state| offsets[state as usize]).collect();
    let dfa = dfa.renumbered(&order);
    let last_code = codes[codes.len() - 1] as usize;
    let width = Width::holding(actions.max(last_code));
    let mut values = Vec::new();
    for (from, edge) in dfa.all_edges() {
        let at = 2 * (codes[from as usize] + edge.letter) as usize;
        values.resize(values.len().max(at + 2), actions as u32);
        (values[at], values[at + 1]) = (edge.letter, codes[edge.to as usize]);
    }
    let accepted: Vec<u32> = accepting(&dfa).map(|state| codes[state as usize]).collect();
    let displaced = Displaced {
        entries: Column { width, values },
        accepting: Column::bit_set(
            Width::U8,
            accepted.last().map_or(0, |&last| last as usize / 8 + 1),
            accepted,
        ),
        valid: Column::bit_set(Width::U8, last_code / 8 + 1, codes.iter().copied()),
    };
    let table_bytes = displaced.entries.bytes() + displaced.accepting.bytes();
    let cost = Cost { table_bytes, ram_bytes: width.bytes(), ..displaced_floor(&dfa) };
    Some(tables(Form::Displaced(displaced), cost, dfa, codes, width, start))
}

/// A distinct offset for each row such that no two entries meet: first fit, fullest rows first.
fn pack(dfa: &Automaton) -> Option<Vec<u32>> {
    let mut order: Vec<StateId> = dfa.state_ids().collect();
    order.sort_by_key(|&state| std::cmp::Reverse(dfa.edges(state).len()));
    let span = dfa.letters().last().map_or(0, |&last| last as usize) + 1;
    let (mut is_entry_taken, mut is_offset_taken) = (vec![false; span], vec![false]);
    let (mut offsets, mut first_free, mut highest) = (vec![0; dfa.states()], 0, 0_usize);
    let window =
        if dfa.states() <= 4 * PACKING_WINDOW { 8 * PACKING_WINDOW } else { PACKING_WINDOW / 8 };
    for state in order {
        let edges = dfa.edges(state);
        is_offset_taken.resize(highest + span + 2, false);
        is_entry_taken.resize(highest + 2 * span + 2, false);
        let (entries, taken) = (is_entry_taken.as_mut_slice(), is_offset_taken.as_mut_slice());
        while taken[first_free] {
            first_free += 1;
        }
        let mut offset = first_free.max(highest.saturating_sub(window));
        let mut checked = 0;
        while taken[offset] || checked < edges.len() {
            let is_blocked = taken[offset] || entries[offset + edges[checked].letter as usize];
            (offset, checked) = if is_blocked { (offset + 1, 0) } else { (offset, checked + 1) };
        }
        taken[offset] = true;
        for edge in edges {
            entries[offset + edge.letter as usize] = true;
        }
        offsets[state as usize] = offset as u32;
        highest = Some(highest.max(offset)).filter(|&highest| highest < DISPLACED_ENTRIES)?;
    }
    Some(offsets)
}

pub(super) fn linked(dfa: &Automaton, actions: usize) -> Option<Tables> {
    let table_bytes =
        Some(dfa.states() * 4 * (actions + 1)).filter(|&bytes| bytes <= LINKED_BYTES)?;
    let values = dfa.all_edges().flat_map(|(from, edge)| [from, edge.letter, edge.to]).collect();
    let form = Form::Linked(Linked {
        states: dfa.states(),
        edges: Column { width: Width::U16, values },
        accepting: Column { width: Width::U16, values: accepting(dfa).collect() },
    });
    let cost = Cost { table_bytes, ram_bytes: 4, code_bytes: 16, instructions: 4 };
    Some(tables(form, cost, dfa.clone(), dfa.state_ids().collect(), Width::U16, 0))
}
