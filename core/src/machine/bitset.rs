//! The `bitset` layout: a bit for each state that the NFA may be in.

use super::cell::{self, Cell};
use super::{Machine, commit, list};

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
        if let Some(groups) = list(self.groups, self.group_bounds, action) {
            for &(mask, from, to, rotation) in groups {
                shift(
                    state,
                    &mut next,
                    mask,
                    word::<WORDS>(from.index()),
                    word::<WORDS>(to.index()),
                    rotation.into(),
                );
            }
        }
        if let Some(singles) = list(self.singles.as_chunks().0, self.single_bounds, action) {
            let word_of = |state: S| word::<WORDS>(state.index().wrapping_shr(W::LOG_BITS));
            for [from, to] in singles {
                if state.get(word_of(*from)).is_some_and(|word| word.has_bit((*from).into()))
                    && let Some(word) = next.get_mut(word_of(*to))
                {
                    *word |= W::ONE.rotated((*to).into());
                }
            }
        }
        let any = match *next.as_slice() {
            [a, b] => a | b,
            [a, b, c] => a | b | c,
            [a, b, c, d] => a | b | c | d,
            _ => next.iter().fold(W::ZERO, |any, &word| any | word),
        };
        commit((any != W::ZERO).then_some(next), state)
    }

    #[inline(always)]
    fn is_complete(&self, state: &Self::State) -> bool {
        state.iter().zip(self.accepting).any(|(&word, &accepting)| word & accepting != W::ZERO)
    }

    #[inline(always)]
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State> {
        let state: Self::State = cell::load(bytes)?;
        let mut spare_bits = self.states..(WORDS as u32).wrapping_shl(W::LOG_BITS);
        let last = *state.last()?;
        let is_state = state.iter().any(|&word| word != W::ZERO)
            && !spare_bits.any(|place| last.has_bit(place));
        is_state.then_some(state)
    }
}

/// A word's number, which is right already. Where masking it is exact, that spares a bounds check.
#[inline(always)]
fn word<const WORDS: usize>(number: usize) -> usize {
    if WORDS.is_power_of_two() { number & WORDS.wrapping_sub(1) } else { number }
}

#[inline(always)]
fn shift<W: Cell>(state: &[W], next: &mut [W], mask: W, from: usize, to: usize, rotation: u32) {
    if let (Some(&source), Some(target)) = (state.get(from), next.get_mut(to)) {
        *target |= (source & mask).rotated(rotation);
    }
}
