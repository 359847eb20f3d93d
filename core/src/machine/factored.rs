//! The `factored` layout: a state for each of some small DFAs.

use super::cell::{self, Cell};
use super::{Machine, list};

/// The tables, with states of `C`, links of `L` and list bounds of `B`.
pub struct Factored<C: Cell, L: Cell, B: Cell, const FACTORS: usize> {
    /// Divides the pairs in `links` by action. The last list is for the end of the trace.
    pub bounds: &'static [B],
    /// A factor, and where its column for the action starts.
    pub links: &'static [L],
    /// The target from each state. All ones refuses.
    pub columns: &'static [C],
    /// The highest state of each factor.
    pub last_states: &'static [C; FACTORS],
}

impl<C: Cell, L: Cell, B: Cell, const FACTORS: usize> Factored<C, L, B, FACTORS> {
    #[inline(always)]
    fn links(&self, action: usize) -> Option<&'static [[L; 2]]> {
        list(self.links.as_chunks().0, self.bounds, action)
    }

    #[inline(always)]
    fn target(&self, column: L, state: C) -> C {
        self.columns.get(column.index().wrapping_add(state.index())).copied().unwrap_or(C::ONES)
    }

    #[inline(always)]
    fn allows(&self, states: &[C; FACTORS], links: &[[L; 2]]) -> bool {
        for &[factor, column] in links {
            if states.get(factor.index()).is_none_or(|&state| self.target(column, state) == C::ONES)
            {
                return false;
            }
        }
        true
    }
}

impl<C: Cell, L: Cell, B: Cell, const FACTORS: usize> Machine for Factored<C, L, B, FACTORS> {
    type State = [C; FACTORS];

    /// Asks each factor before it changes any. Copying the state instead would make a step cost
    /// more with every factor, whether it knows the action or not.
    #[inline(always)]
    fn step(&self, states: &mut Self::State, action: usize) -> bool {
        let Some(links) = self.links(action).filter(|links| self.allows(states, links)) else {
            core::hint::cold_path();
            return false;
        };
        for &[factor, column] in links {
            if let Some(state) = states.get_mut(factor.index()) {
                *state = self.target(column, *state);
            }
        }
        true
    }

    #[inline(always)]
    fn is_complete(&self, states: &Self::State) -> bool {
        self.links(self.bounds.len().wrapping_sub(2))
            .is_some_and(|links| self.allows(states, links))
    }

    #[inline(always)]
    fn load(&self, bytes: &mut impl Iterator<Item = u8>) -> Option<Self::State> {
        cell::load(bytes).filter(|states: &Self::State| {
            states.iter().zip(self.last_states).all(|(state, last)| state <= last)
        })
    }
}
