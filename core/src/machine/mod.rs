//! Steps each form of table. The compiler's `layout` module writes them, and explains them.
//!
//! A machine is a constant, and its methods are always inlined, so its sizes are constants in the
//! code and the tables that a program never reads are left out of it. Every look-up is checked:
//! wrong tables could give a wrong verdict, but not a panic.

mod bitset;
mod cell;
mod dfa;
mod factored;

pub use bitset::{Bitset, Group};
pub use cell::{Cell, Stored};
pub use dfa::{Displaced, Edges, Linked, Packed, Row, link};
pub use factored::Factored;

/// One interaction's tables.
pub trait Machine {
    /// Where a run stands.
    type State: Stored + Copy + Eq + Send + Sync + 'static;

    /// Takes the action with this number, or returns `false` and leaves `state` as it is.
    fn step(&self, state: &mut Self::State, action: usize) -> bool;

    /// Whether a trace may end in `state`.
    fn is_complete(&self, state: &Self::State) -> bool;

    /// The inverse of [`Stored::bytes`], or `None` if the bytes are no state.
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State>;
}

/// Moves to `next`, if there is one.
#[inline(always)]
fn commit<S>(next: Option<S>, state: &mut S) -> bool {
    let Some(next) = next else {
        core::hint::cold_path();
        return false;
    };
    *state = next;
    true
}

/// List number `at` of those that lie end to end in `items`, as `bounds` divides them.
#[inline(always)]
fn list<'a, T, B: cell::Cell>(items: &'a [T], bounds: &[B], at: usize) -> Option<&'a [T]> {
    let (start, end) = (bounds.get(at)?.index(), bounds.get(at.wrapping_add(1))?.index());
    items.get(..end)?.get(start..)
}
