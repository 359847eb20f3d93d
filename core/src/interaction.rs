//! The traits that [`interaction!`](crate::interaction!) implements.

use core::fmt::{self, Debug};

use crate::machine::Machine;
use crate::origin::Written;

/// The actions of an interaction. Only [`interaction!`](crate::interaction!) implements it.
pub trait Interaction: Compiled + Written + Copy + Eq + Debug + Send + Sync + 'static {
    /// Every action, in the order in which they are first written.
    const ACTIONS: &'static [Self];

    /// The action's name, such as `"mcu!read"`. Names take flash only if they are used.
    fn name(self) -> &'static str {
        Self::ACTION_NAMES.get(self.action_number()).copied().unwrap_or_default()
    }

    /// The action with this name, by a search through all of them.
    fn from_name(name: &str) -> Option<Self> {
        Self::ACTIONS.iter().copied().find(|action| action.name() == name)
    }
}

/// An interaction with `#[seqmon(resync)]`, whose monitor can join a run midway.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot join a run midway",
    note = "add `#[seqmon(resync)]` to the interaction"
)]
pub trait Resync: Interaction {
    #[doc(hidden)]
    const ANYWHERE: State<Self>;
}

/// The tables of an interaction.
pub trait Compiled: Sized + 'static {
    /// The form of the tables.
    type Machine: Machine;
    /// A start time for each deadline.
    type Starts: Copy + Send + AsRef<[u32]> + AsMut<[u32]>;

    /// The tables.
    const MACHINE: Self::Machine;
    /// The state before any action.
    const START: State<Self>;
    /// Differs between tables whose states, actions or deadlines differ.
    const FINGERPRINT: u32;
    /// The names of the actions, by number.
    const ACTION_NAMES: &'static [&'static str];
    /// The deadlines, in source order.
    const DEADLINES: &'static [Deadline<Self>];
    /// All zeros.
    const NO_STARTS: Self::Starts;

    /// The action's place in [`Interaction::ACTIONS`].
    fn action_number(self) -> usize;

    /// The deadlines whose clocks the action stops, and those that it starts, a bit each.
    fn stops_and_starts(self) -> (u32, u32);
}

/// The state of a monitor of `I`.
pub type State<I> = <<I as Compiled>::Machine as Machine>::State;

/// A deadline of `I`.
pub struct Deadline<I> {
    /// The action that starts its clock.
    pub after: I,
    /// The time allowed, in microseconds.
    pub within_us: u64,
}

/// `Debug` for an action: the one of `variants` that it is.
pub fn write_variant(
    action: impl Compiled,
    variants: &[&str],
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    f.write_str(variants.get(action.action_number()).copied().unwrap_or_default())
}
