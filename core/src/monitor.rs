//! The monitor, and what it says when an action does not fit.

use core::fmt;
use core::hash::{Hash, Hasher};

use crate::interaction::{Interaction, Resync, State, step};
use crate::machine::{Machine, Stored};
use crate::switch::Switched;

/// Follows one run of the interaction `I`.
///
/// It holds only its state, often one byte: all monitors of `I` share the tables, in flash. The
/// cost of a step is bounded, and does not depend on the length of the run. Of an interaction with a
/// key it follows just one value, and [`Keyed`](crate::Keyed) follows them all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Monitor<I: Interaction> {
    state: Switched<State<I>>,
}

impl<I: Interaction> Monitor<I> {
    /// A monitor at the start of the interaction.
    #[must_use]
    pub const fn new() -> Self {
        Self::at(I::START)
    }

    #[inline(always)]
    pub(crate) const fn at(state: State<I>) -> Self {
        Self { state: Switched::new(state) }
    }

    /// Its state, which is the start if monitoring is compiled out.
    pub(crate) fn state(&self) -> State<I> {
        self.state.get().copied().unwrap_or(I::START)
    }

    /// Takes the next action.
    ///
    /// # Errors
    ///
    /// If the interaction does not allow it here. The monitor is then unchanged, so
    /// [`expected`](Self::expected) tells what should have come.
    #[inline]
    pub fn observe(&mut self, action: I) -> Result<(), Violation<I>> {
        let Some(state) = self.state.get_mut() else { return Ok(()) };
        if step::<I>(state, action.action_number()) { Ok(()) } else { Err(Violation { action }) }
    }

    /// Whether the run may end here: no action is still owed.
    #[inline]
    #[must_use]
    pub fn is_complete(&self) -> bool {
        self.state.get().is_none_or(|state| I::MACHINE.is_complete(state))
    }

    /// Exactly the actions that [`observe`](Self::observe) would accept now, in the order of
    /// [`Interaction::ACTIONS`]. It costs a step for each action of the interaction.
    pub fn expected(&self) -> impl Iterator<Item = I> + use<I> {
        let monitor = *self;
        I::ACTIONS.iter().copied().filter(move |&action| { monitor }.observe(action).is_ok())
    }

    /// Goes back to the start.
    #[inline]
    pub fn reset(&mut self) {
        *self = Self::new();
    }
}

impl<I: Resync> Monitor<I> {
    /// A monitor that joins a run midway. It accepts any actions that could follow one another
    /// somewhere in a valid run, and is complete when a run could end with them.
    ///
    /// ```
    /// seqmon::interaction! {
    ///     #[seqmon(resync)]
    ///     Link { a!open; loop { a!ask; a?answer; } }
    /// }
    ///
    /// let mut monitor = seqmon::Monitor::anywhere();
    /// assert!(monitor.observe(Link::AReceivesAnswer).is_ok());
    /// assert!(monitor.observe(Link::ASendsOpen).is_err());
    /// ```
    #[must_use]
    pub const fn anywhere() -> Self {
        Self::at(I::ANYWHERE)
    }
}

impl<I: Interaction> Default for Monitor<I> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I: Interaction> Hash for Monitor<I> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.state().bytes().for_each(|byte| hasher.write_u8(byte));
    }
}

impl<I: Interaction> fmt::Debug for Monitor<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Monitor expecting ")?;
        f.debug_list().entries(self.expected()).finish()
    }
}

/// An action that the interaction does not allow at this point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation<I> {
    action: I,
}

impl<I: Interaction> Violation<I> {
    /// The offending action.
    #[must_use]
    pub const fn action(&self) -> I {
        self.action
    }
}

impl<I: Interaction> fmt::Display for Violation<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("unexpected ")?;
        f.write_str(self.action.name())
    }
}

impl<I: Interaction> core::error::Error for Violation<I> {}

#[cfg(feature = "defmt")]
impl<I: Interaction> defmt::Format for Violation<I> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "unexpected {=str}", self.action.name());
    }
}
