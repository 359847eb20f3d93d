//! The traits that [`interaction!`](crate::interaction!) implements.

use core::fmt::{self, Debug};

use crate::machine::{Cell, Machine};
use crate::origin::Written;
use crate::timing::{Effect, Mask, PerClock};

/// The actions of an interaction. Only [`interaction!`](crate::interaction!) implements it.
///
/// ```
/// use seqmon::Interaction;
///
/// seqmon::interaction! { Link { mcu -> radio: frame; } }
///
/// let action = Link::RadioReceivesFrame;
/// assert_eq!(action.name(), "radio?frame");
/// assert_eq!((action.lifeline(), action.message(), action.is_send()), ("radio", "frame", false));
/// ```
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

    /// The lifeline that sends or receives, such as `"mcu"`. It is a part of the name.
    fn lifeline(self) -> &'static str {
        parts(self.name()).0
    }

    /// The message, such as `"read"`. It is a part of the name.
    fn message(self) -> &'static str {
        parts(self.name()).1
    }

    /// Whether it is a send, and not a receive. It puts no name in flash.
    #[inline]
    fn is_send(self) -> bool {
        has_bit(Self::SENDS, self.action_number())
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
    /// Holds the number of actions.
    type ActionNumber: Cell;
    /// A word for each deadline and each quiet time.
    type PerClock: PerClock;
    /// A bit for each deadline.
    type DeadlineMask: Mask;
    /// A bit for each quiet time.
    type QuietMask: Mask;

    /// The tables.
    const MACHINE: Self::Machine;
    /// The state before any action.
    const START: State<Self>;
    /// That state, and the one that joins a run midway, or else the first again.
    const ORIGINS: &'static [State<Self>; 2];
    /// Differs between tables whose states, actions or clocks differ.
    const FINGERPRINT: u32;
    /// The one that an earlier release gave the same tables. Saved monitors may have either.
    const FORMER_FINGERPRINT: u32 = Self::FINGERPRINT;
    /// The names of the actions, by number.
    const ACTION_NAMES: &'static [&'static str];
    /// A bit for each action that is a send, the lowest first.
    const SENDS: &'static [u8];
    /// The same for the actions that have the key. It is empty if none does.
    const KEYED: &'static [u8] = &[];
    /// The first of the actions that are only ignored, which come last and are in no table.
    const IGNORED_FROM: usize = usize::MAX;

    /// The time that each deadline allows, in microseconds.
    const DEADLINES_US: &'static [u64] = &[];
    /// The first trigger of each deadline.
    const TRIGGERS: &'static [Self::ActionNumber] = &[];
    /// The length of each quiet time, in microseconds.
    const QUIET_TIMES_US: &'static [u64] = &[];
    /// What each action does to the clocks. It is empty if there are none.
    const EFFECTS: &'static [Effect<Self::DeadlineMask, Self::QuietMask>] = &[];

    /// The action's place in [`Interaction::ACTIONS`].
    fn action_number(self) -> usize;
}

/// The state of a monitor of `I`.
pub type State<I> = <<I as Compiled>::Machine as Machine>::State;

/// Takes the action with this number, or returns `false` and leaves `state` as it is.
#[inline(always)]
pub(crate) fn step<I: Compiled>(state: &mut State<I>, action: usize) -> bool {
    if const { I::IGNORED_FROM != usize::MAX } && action >= I::IGNORED_FROM {
        return true;
    }
    I::MACHINE.step(state, action)
}

/// Whether the action is written with the interaction's key.
#[inline(always)]
pub(crate) fn has_key<I: Compiled>(action: I) -> bool {
    has_bit(I::KEYED, action.action_number())
}

#[inline(always)]
fn has_bit(bits: &[u8], number: usize) -> bool {
    bits.get(number / 8).is_some_and(|byte| byte.has_bit(number as u32))
}

/// The lifeline and the message of a name. Neither can hold a `!` or a `?`.
fn parts(name: &'static str) -> (&'static str, &'static str) {
    let at = name.bytes().position(|byte| matches!(byte, b'!' | b'?')).unwrap_or_default();
    (name.get(..at).unwrap_or_default(), name.get(at.wrapping_add(1)..).unwrap_or_default())
}

/// `Debug` for an action: the one of `variants` that it is.
pub fn write_variant(
    action: impl Compiled,
    variants: &[&str],
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    f.write_str(variants.get(action.action_number()).copied().unwrap_or_default())
}
