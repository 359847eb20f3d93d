//! What a watch does after a violation.

use core::fmt;
use core::marker::PhantomData;

use crate::interaction::{Interaction, Resync};

/// What a [`Watch`](crate::Watch) does after a violation. A fault of timing brings no recovery.
///
/// ```
/// use seqmon::{Recovery, Watch};
///
/// seqmon::interaction! { Link { mcu!open; mcu!ask; mcu?answer; } }
///
/// let mut watch = Watch::<Link>::new(Recovery::RESTART);
/// for action in [Link::McuSendsOpen, Link::McuSendsAsk, Link::McuSendsOpen] {
///     watch.observe(action, |_report| {});
/// }
/// // The second `open` was a violation, and began a new run.
/// assert!(watch.monitor().expected().eq([Link::McuSendsAsk]));
/// ```
#[derive(Clone, Copy)]
pub struct Recovery<I: Interaction> {
    pub(super) policy: Policy,
    interaction: PhantomData<fn() -> I>,
}

/// `Skip` is zero, so that a `static` with it can be all zeros, and take no flash.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    Skip,
    StayFailed,
    Restart,
    Resync,
}

/// Whether a watch has stopped at a violation. With 0 and 1 it would be read as a `bool`, and its
/// test could not be joined with that of an `Option` around the watch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Following = 0,
    Failed = 2,
}

impl<I: Interaction> Recovery<I> {
    /// Reports nothing more until [`Watch::resume`](crate::Watch::resume).
    pub const STAY_FAILED: Self = Self::of(Policy::StayFailed);
    /// Goes on as if the action had not happened.
    pub const SKIP: Self = Self::of(Policy::Skip);
    /// Goes back to the start, and takes the action there if it fits.
    pub const RESTART: Self = Self::of(Policy::Restart);

    const fn of(policy: Policy) -> Self {
        Self { policy, interaction: PhantomData }
    }
}

impl<I: Resync> Recovery<I> {
    /// Forgets where it was, and goes on from every place where the action fits.
    pub const RESYNC: Self = Self::of(Policy::Resync);
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Skip => "SKIP",
            Self::StayFailed => "STAY_FAILED",
            Self::Restart => "RESTART",
            Self::Resync => "RESYNC",
        })
    }
}

impl<I: Interaction> fmt::Debug for Recovery<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.policy.fmt(f)
    }
}
