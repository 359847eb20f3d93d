//! A fault, with what is needed to explain it.

use core::fmt;

use crate::interaction::Interaction;
use crate::monitor::Monitor;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault<I> {
    /// The interaction does not allow this action here.
    Unexpected(I),
    /// None of a deadline's expected actions came in time.
    Missed {
        /// The deadline's number, from 0 in source order.
        deadline: u8,
        /// The action that started its clock.
        after: I,
    },
}

impl<I: Interaction> Fault<I> {
    pub(super) fn action(self) -> I {
        match self {
            Self::Unexpected(action) | Self::Missed { after: action, .. } => action,
        }
    }
}

/// A fault, with the monitor's state and up to `HISTORY` actions from just before it.
///
/// [`encode`](Self::encode) makes a frame of it for `seqmon decode`. Displaying it instead puts
/// the actions' names in flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report<I: Interaction, const HISTORY: usize = 8> {
    fault: Fault<I>,
    instance: u8,
    count: u32,
    monitor: Monitor<I>,
    history: [I; HISTORY],
    history_len: u8,
}

impl<I: Interaction, const HISTORY: usize> Report<I, HISTORY> {
    pub(super) fn new(
        fault: Fault<I>,
        instance: u8,
        count: u32,
        monitor: Monitor<I>,
        actions: impl Iterator<Item = I>,
    ) -> Self {
        const { assert!(HISTORY <= u8::MAX as usize, "a history holds at most 255 actions") };
        let (mut history, mut history_len) = ([fault.action(); HISTORY], 0_u8);
        for (slot, action) in history.iter_mut().zip(actions) {
            (*slot, history_len) = (action, history_len.wrapping_add(1));
        }
        Self { fault, instance, count, monitor, history, history_len }
    }

    /// What went wrong.
    #[must_use]
    pub const fn fault(&self) -> Fault<I> {
        self.fault
    }

    /// The [`instance`](crate::Watch::instance) of the watch.
    #[must_use]
    pub const fn instance(&self) -> u8 {
        self.instance
    }

    /// How many actions the watch had observed before the fault, modulo 2³².
    #[must_use]
    pub const fn count(&self) -> u32 {
        self.count
    }

    /// The monitor just before the fault. It tells what was expected.
    #[must_use]
    pub const fn monitor(&self) -> Monitor<I> {
        self.monitor
    }

    /// The actions just before the fault, oldest first, whether they fitted or not.
    #[must_use]
    pub fn history(&self) -> &[I] {
        self.history.get(..usize::from(self.history_len)).unwrap_or_default()
    }
}

impl<I: Interaction, const HISTORY: usize> fmt::Display for Report<I, HISTORY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "instance {}, action {}: ", self.instance, self.count)?;
        f.write_str(match self.fault {
            Fault::Unexpected(_) => "unexpected ",
            Fault::Missed { .. } => "deadline missed after ",
        })?;
        f.write_str(self.fault.action().name())?;
        let mut separator = "; expected ";
        for action in self.monitor.expected() {
            f.write_str(core::mem::replace(&mut separator, " or "))?;
            f.write_str(action.name())?;
        }
        Ok(())
    }
}

#[cfg(feature = "defmt")]
impl<I: Interaction> defmt::Format for Fault<I> {
    fn format(&self, f: defmt::Formatter<'_>) {
        match self {
            Self::Unexpected(action) => defmt::write!(f, "unexpected {=str}", action.name()),
            Self::Missed { after, .. } => {
                defmt::write!(f, "deadline missed after {=str}", after.name())
            }
        }
    }
}

#[cfg(feature = "defmt")]
impl<I: Interaction, const HISTORY: usize> defmt::Format for Report<I, HISTORY> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(
            f,
            "instance {=u8}, action {=u32}: {}",
            self.instance,
            self.count,
            self.fault
        );
    }
}
