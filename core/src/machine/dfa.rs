//! The three forms of the `dfa` layout.

use super::cell::{self, Cell, has_bit};
use super::{Machine, Stored};

/// One constant for each action, with a field for each state's target.
pub struct Packed<W: Cell> {
    /// The number of states.
    pub states: u8,
    /// The width of a field. All ones refuses.
    pub field_bits: u32,
    /// The constants.
    pub columns: &'static [W],
    /// A bit for each state.
    pub accepting: u32,
}

impl<W: Cell> Machine for Packed<W> {
    type State = [u8; 1];

    #[inline(always)]
    fn step(&self, [state]: &mut Self::State, action: usize) -> bool {
        let Some(&column) = self.columns.get(action) else { return false };
        let field = !u32::MAX.wrapping_shl(self.field_bits);
        let target =
            column.into().wrapping_shr(u32::from(*state).wrapping_mul(self.field_bits)) & field;
        if target != field {
            *state = u8::truncated(target);
        }
        target != field
    }

    #[inline(always)]
    fn is_complete(&self, &[state]: &Self::State) -> bool {
        self.accepting.wrapping_shr(state.into()) & 1 == 1
    }

    #[inline(always)]
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State> {
        cell::load(bytes).filter(|&[state]| state < self.states)
    }
}

/// Overlapping rows. A state is the offset of its row.
pub struct Displaced<C: Cell> {
    /// An action and a target for each entry.
    pub entries: &'static [C],
    /// A bit for each offset that is an accepting state.
    pub accepting: &'static [u8],
    /// A bit for each offset that is a state.
    pub valid: &'static [u8],
}

impl<C: Cell> Machine for Displaced<C> {
    type State = [C; 1];

    #[inline(always)]
    fn step(&self, [state]: &mut Self::State, action: usize) -> bool {
        match self.entries.as_chunks().0.get(state.index().wrapping_add(action)) {
            Some(&[owner, target]) if owner.index() == action => {
                *state = target;
                true
            }
            _ => false,
        }
    }

    #[inline(always)]
    fn is_complete(&self, &[state]: &Self::State) -> bool {
        has_bit(self.accepting, state.into())
    }

    #[inline(always)]
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State> {
        cell::load(bytes).filter(|&[state]: &Self::State| has_bit(self.valid, state.into()))
    }
}

/// Rows that point at one another, so that a step is one load.
pub struct Linked<const ACTIONS: usize> {
    /// The rows, by number.
    pub rows: &'static [Row<ACTIONS>],
}

/// A state of [`Linked`]. The targets come first, so that an action is their only offset.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Row<const ACTIONS: usize> {
    targets: [Option<&'static Self>; ACTIONS],
    number: [u16; 1],
    is_accepting: bool,
}

/// The value of the `static` that `rows` refers to. `edges` has a source, an action and a target
/// for each edge.
#[expect(clippy::indexing_slicing, reason = "it runs only at compile time")]
#[must_use]
pub const fn link<const ACTIONS: usize, const STATES: usize>(
    rows: &'static [Row<ACTIONS>; STATES],
    mut edges: &[u16],
    mut accepting: &[u16],
) -> [Row<ACTIONS>; STATES] {
    let mut linked = [Row { targets: [None; ACTIONS], number: [0], is_accepting: false }; STATES];
    let mut number = 0;
    while number < STATES {
        linked[number].number = [number as u16];
        number = number.wrapping_add(1);
    }
    while let &[from, action, to, ref rest @ ..] = edges {
        linked[from as usize].targets[action as usize] = Some(&rows[to as usize]);
        edges = rest;
    }
    while let &[state, ref rest @ ..] = accepting {
        linked[state as usize].is_accepting = true;
        accepting = rest;
    }
    linked
}

impl<const ACTIONS: usize> PartialEq for Row<ACTIONS> {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl<const ACTIONS: usize> Eq for Row<ACTIONS> {}

impl<const ACTIONS: usize> Stored for &'static Row<ACTIONS> {
    const BYTES: usize = size_of::<u16>();

    fn bytes(&self) -> impl Iterator<Item = u8> {
        self.number.bytes()
    }
}

impl<const ACTIONS: usize> Machine for Linked<ACTIONS> {
    type State = &'static Row<ACTIONS>;

    #[inline(always)]
    fn step(&self, state: &mut Self::State, action: usize) -> bool {
        let Some(&Some(target)) = state.targets.get(action) else { return false };
        *state = target;
        true
    }

    #[inline(always)]
    fn is_complete(&self, state: &Self::State) -> bool {
        state.is_accepting
    }

    #[inline(always)]
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State> {
        let [number]: [u16; 1] = cell::load(bytes)?;
        self.rows.get(number.index())
    }
}
