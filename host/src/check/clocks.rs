//! An interaction's deadlines, applied to a trace with time stamps.

use seqmon_codegen::model::{ActionId, Deadline};

use super::Timing;

/// A deadline that has passed.
pub struct Miss {
    pub deadline: usize,
    /// The line of the action that started its clock.
    pub started_line: u64,
    pub elapsed_ns: u128,
}

pub struct Clocks {
    deadlines: Vec<Deadline>,
    /// The time and the line at which each running clock started.
    starts: Vec<Option<(u128, u64)>>,
    /// The time of the last stamp.
    pub now_ns: Option<u128>,
    /// The first line on which a clock should have started before there was any time stamp.
    untimed_line: Option<u64>,
}

impl Clocks {
    pub fn new(deadlines: &[Deadline]) -> Self {
        Self {
            deadlines: deadlines.to_vec(),
            starts: vec![None; deadlines.len()],
            now_ns: None,
            untimed_line: None,
        }
    }

    /// Whether time matters at all.
    pub fn are_used(&self) -> bool {
        !self.deadlines.is_empty()
    }

    /// How much has been checked so far.
    pub fn timing(&self) -> Timing {
        match (self.now_ns, self.untimed_line) {
            _ if !self.are_used() => Timing::Unused,
            (None, _) => Timing::NoStamps,
            (Some(_), Some(line)) => Timing::UntimedAt(line),
            (Some(_), None) => Timing::Checked,
        }
    }

    /// Moves on to `now_ns`, and returns the deadline that passed first, if any did.
    pub fn advance(&mut self, now_ns: u128) -> Option<Miss> {
        self.now_ns = Some(now_ns);
        let misses = self.starts.iter().enumerate().filter_map(|(deadline, start)| {
            let (start_ns, started_line) = (*start)?;
            let due_ns = start_ns + u128::from(self.deadlines[deadline].within_us) * 1000;
            (now_ns > due_ns)
                .then(|| (due_ns, Miss { deadline, started_line, elapsed_ns: now_ns - start_ns }))
        });
        misses.min_by_key(|&(due_ns, _)| due_ns).map(|(_, miss)| miss)
    }

    #[inline]
    pub fn observe(&mut self, action: ActionId, line: u64) {
        for (deadline, start) in self.deadlines.iter().zip(&mut self.starts) {
            if deadline.expect.contains(&action) {
                *start = None;
            }
            match self.now_ns {
                _ if !deadline.after.contains(&action) || start.is_some() => {}
                Some(now_ns) => *start = Some((now_ns, line)),
                None => self.untimed_line = self.untimed_line.or(Some(line)),
            }
        }
    }
}
