//! The `bitset` layout: a bit for each state that the NFA may be in.

use super::cell::{self, Cell, has_bit};
use super::{Machine, list};

/// Some edges of one action: a mask over the source word, the numbers of the source and target
/// words, and the rotation between them.
pub type Group<W, P> = (W, P, P, u8);

/// The tables, with words of `W`, word numbers of `P`, state numbers of `S` and list bounds of `B`.
pub struct Bitset<W: Cell, P: Cell, S: Cell, B: Cell, const WORDS: usize, const LANES: usize> {
    /// The number of states.
    pub states: u32,
    /// The source word, the target word and the rotation of each lane.
    pub lanes: [(usize, usize, u32); LANES],
    /// For each action, a mask for each lane.
    pub lane_masks: &'static [W],
    /// Divides `groups` by action.
    pub group_bounds: &'static [B],
    /// The edges that share a shift, but not a lane's.
    pub groups: &'static [Group<W, P>],
    /// Divides the pairs in `singles` by action.
    pub single_bounds: &'static [B],
    /// The source and the target of each remaining edge.
    pub singles: &'static [S],
    /// The accepting states.
    pub accepting: &'static [W; WORDS],
}

impl<W: Cell, P: Cell, S: Cell, B: Cell, const WORDS: usize, const LANES: usize> Machine
    for Bitset<W, P, S, B, WORDS, LANES>
{
    type State = [W; WORDS];

    #[inline(always)]
    fn step(&self, state: &mut Self::State, action: usize) -> bool {
        const { assert!(LANES <= 8) };
        let mut next = [W::ZERO; WORDS];
        // Written out, because a build for size does not unroll loops.
        macro_rules! lanes {
            ($($lane:literal)*) => {$(
                if let Some(&(from, to, rotation)) = self.lanes.get($lane)
                    && let Some(&mask) = self.lane_masks.get(action.wrapping_mul(LANES).wrapping_add($lane))
                {
                    shift(state, &mut next, mask, from, to, rotation);
                }
            )*};
        }
        lanes!(0 1 2 3 4 5 6 7);
        for &(mask, from, to, rotation) in list(self.groups, self.group_bounds, action) {
            shift(state, &mut next, mask, from.index(), to.index(), rotation.into());
        }
        for &[from, to] in list(self.singles.as_chunks().0, self.single_bounds, action) {
            if has_bit(state, from.into())
                && let Some(word) = next.get_mut(to.index().wrapping_shr(W::LOG_BITS))
            {
                *word |= W::ONE.rotated(to.into());
            }
        }
        let is_alive = next.iter().fold(W::ZERO, |any, &word| any | word) != W::ZERO;
        if is_alive {
            *state = next;
        }
        is_alive
    }

    #[inline(always)]
    fn is_complete(&self, state: &Self::State) -> bool {
        state.iter().zip(self.accepting).any(|(&word, &accepting)| word & accepting != W::ZERO)
    }

    #[inline(always)]
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State> {
        let state: Self::State = cell::load(bytes)?;
        let mut spare_bits = self.states..(WORDS as u32).wrapping_shl(W::LOG_BITS);
        let is_state = state.iter().any(|&word| word != W::ZERO)
            && !spare_bits.any(|place| has_bit(&state, place));
        is_state.then_some(state)
    }
}

#[inline(always)]
fn shift<W: Cell>(state: &[W], next: &mut [W], mask: W, from: usize, to: usize, rotation: u32) {
    if let (Some(&source), Some(target)) = (state.get(from), next.get_mut(to)) {
        *target |= (source & mask).rotated(rotation);
    }
}
