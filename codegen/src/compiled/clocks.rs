//! The timing of an interaction, in the form that a device uses.

use crate::model::Deadline;

/// What an interaction times.
#[derive(Clone, Debug)]
pub struct Clocks {
    /// The deadlines, in source order.
    pub deadlines: Vec<Deadline>,
}

/// What one action does to the clocks. Bit n of each mask is for deadline n.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ClockMasks {
    /// The deadlines that it meets.
    pub stops: u32,
    /// The deadlines that it then starts, unless they are running.
    pub starts: u32,
}

impl Clocks {
    /// The masks of each of `actions` actions.
    pub(super) fn masks(&self, actions: usize) -> Vec<ClockMasks> {
        let mut masks = vec![ClockMasks::default(); actions];
        for (number, deadline) in self.deadlines.iter().enumerate() {
            masks[deadline.after.index()].starts |= 1 << number;
            for action in &deadline.expect {
                masks[action.index()].stops |= 1 << number;
            }
        }
        masks
    }
}
