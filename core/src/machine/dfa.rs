//! The three forms of the `dfa` layout.

use super::cell::{self, Cell};
use super::{Machine, Stored, commit};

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
        commit((target != field).then_some(u8::truncated(target)), state)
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

/// [`Packed`] tables in which no action has two edges, with the same states. A constant action is
/// then one comparison and one store.
pub struct Edges {
    /// The number of states, which is at most 8.
    pub states: u8,
    /// For each action, its source in the high four bits and its target in the low four. One with
    /// no edge has a source that is no state.
    pub edges: &'static [u8],
    /// A bit for each state.
    pub accepting: u32,
}

impl Machine for Edges {
    type State = [u8; 1];

    #[inline(always)]
    fn step(&self, [state]: &mut Self::State, action: usize) -> bool {
        let Some(&edge) = self.edges.get(action) else { return false };
        let fits = *state == edge >> 4;
        if fits {
            *state = edge & 0xF;
        }
        fits
    }

    #[inline(always)]
    fn is_complete(&self, &[state]: &Self::State) -> bool {
        self.accepting.has_bit(state.into())
    }

    #[inline(always)]
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State> {
        cell::load(bytes).filter(|&[state]| state < self.states)
    }
}

/// Overlapping rows. A state is the offset of its row.
pub struct Displaced<E: Entry> {
    /// The rows.
    pub entries: &'static [E],
    /// The action that stands for the end of the trace.
    pub end: usize,
}

/// The state that owns an entry in the high half, and its target in the low half, so that one load
/// gets both. An owner of all ones marks a gap.
pub trait Entry: Copy + 'static {
    /// A state.
    type Half: Cell;

    /// The target, if `state` is the owner.
    fn target(self, state: Self::Half) -> Option<Self::Half>;
}

macro_rules! entries {
    ($($whole:ty: $half:ty),*) => {$(
        impl Entry for $whole {
            type Half = $half;

            #[inline(always)]
            fn target(self, state: $half) -> Option<$half> {
                (self >> <$half>::BITS == state.into()).then_some(self as $half)
            }
        }
    )*};
}

entries!(u16: u8, u32: u16, u64: u32);

impl<E: Entry> Displaced<E> {
    #[inline(always)]
    fn target(&self, state: E::Half, action: usize) -> Option<E::Half> {
        self.entries.get(state.index().wrapping_add(action))?.target(state)
    }
}

impl<E: Entry> Machine for Displaced<E> {
    type State = [E::Half; 1];

    #[inline(always)]
    fn step(&self, [state]: &mut Self::State, action: usize) -> bool {
        commit(self.target(*state, action), state)
    }

    #[inline(always)]
    fn is_complete(&self, &[state]: &Self::State) -> bool {
        self.target(state, self.end).is_some()
    }

    /// Every state owns an entry, since it can go on or end.
    #[inline(always)]
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State> {
        let owns_entry =
            |state: E::Half| (0..=self.end).any(|action| self.target(state, action).is_some());
        cell::load(bytes).filter(|&[state]| state != E::Half::ONES && owns_entry(state))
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

    fn byte(&self, at: usize) -> u8 {
        self.number.byte(at)
    }
}

impl<const ACTIONS: usize> Machine for Linked<ACTIONS> {
    type State = &'static Row<ACTIONS>;

    #[inline(always)]
    fn step(&self, state: &mut Self::State, action: usize) -> bool {
        commit(state.targets.get(action).copied().flatten(), state)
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
