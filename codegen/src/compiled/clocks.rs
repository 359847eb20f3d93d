//! The timing of an interaction, in the form that a device uses.

use crate::model::{ActionId, Deadline, QuietTime};

/// What an interaction times.
#[derive(Clone, Debug)]
pub struct Clocks {
    /// The deadlines, in source order.
    pub deadlines: Vec<Deadline>,
    /// The quiet times, in source order.
    pub quiet_times: Vec<QuietTime>,
}

/// What one action does to the clocks. Bit n of a mask is for deadline n, or for quiet time n.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ClockMasks {
    /// The deadlines that it meets.
    pub stops: u32,
    /// The deadlines that it then starts, unless they are running.
    pub starts: u32,
    /// The quiet times during which it is too early.
    pub quiet_forbids: u32,
    /// The quiet times that it then ends.
    pub quiet_ends: u32,
    /// The quiet times that it then starts afresh.
    pub quiet_starts: u32,
}

impl Clocks {
    /// The masks of each of `actions` actions.
    pub(super) fn masks(&self, actions: usize) -> Vec<ClockMasks> {
        let mut masks = vec![ClockMasks::default(); actions];
        let mut set =
            |actions: &[ActionId], number: usize, mask: fn(&mut ClockMasks) -> &mut u32| {
                actions.iter().for_each(|action| *mask(&mut masks[action.index()]) |= 1 << number);
            };
        for (number, deadline) in self.deadlines.iter().enumerate() {
            set(&deadline.expect, number, |masks| &mut masks.stops);
            set(&deadline.after, number, |masks| &mut masks.starts);
        }
        for (number, quiet) in self.quiet_times.iter().enumerate() {
            set(&quiet.forbid, number, |masks| &mut masks.quiet_forbids);
            set(&quiet.unless, number, |masks| &mut masks.quiet_ends);
            set(&quiet.after, number, |masks| &mut masks.quiet_starts);
        }
        masks
    }
}
