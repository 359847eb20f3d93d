//! Where one run stands, or one key's slice of it: a state and its clocks. These are the rules of
//! time, and they know nothing of reports.
//!
//! Times are shifted ticks. A clock's start means something only while its bit is set.

use super::clock::HALF_RANGE;
use super::table::{Bits, Form};
use crate::timing::{Mask, PerClock};

#[derive(Clone, Copy)]
pub(super) struct Slice<F: Form> {
    pub state: F::State,
    /// The clocks that run.
    deadlines: F::Deadlines,
    quiet_times: F::QuietTimes,
    starts: F::PerClock,
}

/// A deadline that is past.
#[derive(Clone, Copy)]
pub(super) struct Miss {
    pub deadline: u8,
    pub late_by: u32,
}

impl<F: Form> Slice<F> {
    /// At `state`, with no clock running.
    pub const fn new(state: F::State) -> Self {
        Self { state, deadlines: Mask::EMPTY, quiet_times: Mask::EMPTY, starts: PerClock::ZERO }
    }

    /// Goes to `state`, and stops every clock.
    #[inline(always)]
    pub fn jump(&mut self, state: F::State) {
        self.state = state;
        self.stop_all();
    }

    #[inline(always)]
    pub fn stop_all(&mut self) {
        self.deadlines = Mask::EMPTY;
        self.quiet_times = Mask::EMPTY;
    }

    /// Not zero if any clock runs.
    #[inline(always)]
    pub fn running(&self) -> u32 {
        self.deadlines.bits() | self.quiet_times.bits()
    }

    /// The quiet times for which an action with this effect is too early, once those that are over
    /// have been [ended](Self::end_quiet_times).
    #[inline(always)]
    pub fn forbidding(&self, effect: &Bits) -> u32 {
        self.quiet_times.bits() & effect.forbidden_by
    }

    /// Whether any deadline is past, or any quiet time over.
    #[inline(always)]
    pub fn has_run_out(&self, spans: &F::PerClock, now: u32) -> bool {
        any_run_out(self.deadlines.bits(), self.starts.deadlines(), spans.deadlines(), now)
            || F::QuietTimes::IS_USED
                && any_run_out(
                    self.quiet_times.bits(),
                    self.starts.quiet_times(),
                    spans.quiet_times(),
                    now,
                )
    }

    /// Of the deadlines that are past, the one that was due first; on a tie, the lowest.
    #[inline(always)]
    pub fn first_miss(&self, spans: &F::PerClock, now: u32) -> Option<Miss> {
        let mut first: Option<Miss> = None;
        let mut running = self.deadlines.bits();
        let mut deadline = 0_u8;
        let mut rest = (self.starts.deadlines(), spans.deadlines());
        while let ([start, starts @ ..], [span, spans @ ..]) = rest {
            let elapsed = now.wrapping_sub(*start);
            if running & 1 == 1 && elapsed >= *span {
                let late_by = elapsed.wrapping_sub(*span);
                if !matches!(first, Some(other) if other.late_by >= late_by) {
                    first = Some(Miss { deadline, late_by });
                }
            }
            running >>= 1;
            deadline = deadline.wrapping_add(1);
            rest = (starts, spans);
        }
        first
    }

    /// Stops a deadline, so that its miss is reported once.
    #[inline(always)]
    pub fn stop(&mut self, deadline: u8) {
        self.deadlines = Mask::of(self.deadlines.bits() & !(1 << (deadline % 32)));
    }

    /// Stops the quiet times that are over.
    #[inline(always)]
    pub fn end_quiet_times(&mut self, spans: &F::PerClock, now: u32) {
        let mut running = self.quiet_times.bits();
        let mut bit = 1_u32;
        for (start, span) in self.starts.quiet_times().iter().zip(spans.quiet_times()) {
            if now.wrapping_sub(*start) >= *span {
                running &= !bit;
            }
            bit <<= 1;
        }
        self.quiet_times = Mask::of(running);
    }

    /// Stops and starts the clocks for an action that fits. A deadline that runs keeps its start,
    /// and a quiet time starts afresh.
    #[inline(always)]
    pub fn time(&mut self, effect: &Bits, now: u32) {
        let (deadline_starts, quiet_starts) = self.starts.both_mut();
        if F::Deadlines::IS_USED {
            let going_on = self.deadlines.bits() & !effect.stops;
            self.deadlines = Mask::of(going_on | effect.starts);
            set_starts(deadline_starts, effect.starts & !going_on, now);
        }
        if F::QuietTimes::IS_USED {
            let going_on = self.quiet_times.bits() & !effect.ends_quiet;
            self.quiet_times = Mask::of(going_on | effect.starts_quiet);
            set_starts(quiet_starts, effect.starts_quiet, now);
        }
    }

    /// The time until a deadline is missed, or until a quiet time must be ended lest the counter
    /// come round to it again.
    pub fn until_poll(&self, spans: &F::PerClock, now: u32) -> Option<u32> {
        let deadlines = self.deadline_starts().zip(spans.deadlines().iter().copied());
        let quiet_times = self.quiet_starts().zip(core::iter::repeat(HALF_RANGE));
        soonest(deadlines.chain(quiet_times), now)
    }

    /// The time until any clock runs out.
    pub fn until_change(&self, spans: &F::PerClock, now: u32) -> Option<u32> {
        let deadlines = self.deadline_starts().zip(spans.deadlines().iter().copied());
        let quiet_times = self.quiet_starts().zip(spans.quiet_times().iter().copied());
        soonest(deadlines.chain(quiet_times), now)
    }

    /// When this deadline started, if it runs.
    pub fn start_of(&self, deadline: u8) -> Option<u32> {
        let start = self.starts.deadlines().get(usize::from(deadline)).copied();
        start.filter(|_| self.deadlines.bits() >> (deadline % 32) & 1 == 1)
    }

    /// Whether the two have the same future.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_same = |(own, other): (Option<u32>, &u32)| own.is_none_or(|own| own == *other);
        self.state == other.state
            && self.deadlines == other.deadlines
            && self.quiet_times == other.quiet_times
            && self.deadline_starts().zip(other.starts.deadlines()).all(is_same)
            && self.quiet_starts().zip(other.starts.quiet_times()).all(is_same)
    }

    fn deadline_starts(&self) -> impl Iterator<Item = Option<u32>> {
        if_running(self.starts.deadlines(), self.deadlines.bits())
    }

    fn quiet_starts(&self) -> impl Iterator<Item = Option<u32>> {
        if_running(self.starts.quiet_times(), self.quiet_times.bits())
    }
}

#[inline(always)]
fn any_run_out(mut running: u32, starts: &[u32], spans: &[u32], now: u32) -> bool {
    // One clock has no other bits, and the caller has often tested for zero already.
    let own_bit = if starts.len() == 1 { u32::MAX } else { 1 };
    let mut rest = (starts, spans);
    while let ([start, starts @ ..], [span, spans @ ..]) = rest {
        if running & own_bit != 0 && now.wrapping_sub(*start) >= *span {
            return true;
        }
        running >>= 1;
        rest = (starts, spans);
    }
    false
}

#[inline(always)]
fn set_starts(mut starts: &mut [u32], mut starting: u32, now: u32) {
    while starting != 0
        && let [start, rest @ ..] = starts
    {
        if starting & 1 == 1 {
            *start = now;
        }
        starting >>= 1;
        starts = rest;
    }
}

fn if_running(starts: &[u32], mut running: u32) -> impl Iterator<Item = Option<u32>> {
    starts.iter().map(move |&start| {
        let is_running = running & 1 == 1;
        running >>= 1;
        is_running.then_some(start)
    })
}

/// The least time left of these starts and spans.
fn soonest(clocks: impl Iterator<Item = (Option<u32>, u32)>, now: u32) -> Option<u32> {
    clocks.filter_map(|(start, span)| Some(span.saturating_sub(now.wrapping_sub(start?)))).min()
}
