//! What a watch does, for every interaction of one form.

use super::clock::{self, Clock};
use super::record::{Cause, Kind, Log, Record, RecordOf, Sink};
use super::recovery::{Policy, Status};
use super::report::NoKey;
use super::slice::{Miss, Slice};
use super::table::{Bits, Form, Table};
use crate::timing::Mask;

/// Whether a call has done its work. It stops after each miss, so that interrupts are never masked
/// for more than one, however many deadlines have passed.
#[derive(Clone, Copy)]
pub(super) enum Progress {
    Done,
    CallAgain,
}

/// The number with which a poll goes the way of an action.
pub(super) const NO_ACTION: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(super) struct Engine<F: Form, const HISTORY: usize> {
    pub slice: Slice<F>,
    pub log: Log<F::Number, HISTORY>,
    pub policy: Policy,
    pub status: Status,
}

impl<F: Form, const HISTORY: usize> Engine<F, HISTORY> {
    pub const fn new(start: F::State, policy: Policy) -> Self {
        Self { slice: Slice::new(start), log: Log::EMPTY, policy, status: Status::Following }
    }

    /// Takes an action if nothing is amiss. Otherwise it returns `false`, having changed nothing, and
    /// [`advance`](Self::advance) has to take it. This shortcut calls nothing that reports, so it
    /// needs few registers.
    #[inline(always)]
    pub fn try_observe(&mut self, table: &Table<F>, clock: &impl Clock, action: usize) -> bool {
        let Status::Following = self.status else { return false };
        let mut now = 0;
        if F::IS_TIMED {
            let Some(effect) = table.effect(action) else { return false };
            if self.slice.running() != 0 {
                now = clock::read(clock);
                if self.slice.has_run_out(table.spans, now) || self.slice.forbidding(&effect) != 0 {
                    return false;
                }
            } else if self.needs_time(&effect) {
                now = clock::read(clock);
            }
        }
        if !(table.step)(&mut self.slice.state, action) {
            return false;
        }
        // It is looked up again, since keeping it would take registers.
        if let Some(effect) = table.effect(action) {
            self.slice.time(&effect, now);
        }
        self.log.push(action);
        true
    }

    /// Reports the first miss, or if there is none takes `action`, unless that is [`NO_ACTION`].
    #[inline(always)]
    pub fn advance(
        &mut self,
        table: &Table<F>,
        clock: &impl Clock,
        action: usize,
        sink: &mut (impl Sink<RecordOf<F, HISTORY, NoKey>> + ?Sized),
    ) -> Progress {
        let Status::Following = self.status else { return Progress::Done };
        let effect = table.effect(action).unwrap_or(Bits::NONE);
        let mut now = 0;
        if self.needs_time(&effect) {
            now = clock::read(clock);
            if let Some(Miss { deadline, .. }) = self.slice.first_miss(table.spans, now) {
                self.slice.stop(deadline);
                self.report(Cause::new(Kind::Missed, deadline, table.trigger(deadline)), sink);
                return Progress::CallAgain;
            }
            if F::QuietTimes::IS_USED {
                self.slice.end_quiet_times(table.spans, now);
                for clock in set_bits(self.slice.forbidding(&effect)) {
                    self.report(Cause::new(Kind::TooEarly, clock, action), sink);
                }
            }
        }
        if action != NO_ACTION {
            if (table.step)(&mut self.slice.state, action) || self.recover(table, action, sink) {
                self.slice.time(&effect, now);
            }
            self.log.push(action);
        }
        Progress::Done
    }

    /// The clock is read only if a limit runs or starts.
    #[inline(always)]
    fn needs_time(&self, effect: &Bits) -> bool {
        F::IS_TIMED && self.slice.running() | effect.starts | effect.starts_quiet != 0
    }

    pub fn next_deadline<C: Clock>(&self, table: &Table<F>, clock: &C) -> Option<u32> {
        if self.slice.running() == 0 {
            return None;
        }
        let shifted = self.slice.until_poll(table.spans, clock::read(clock))?;
        Some(shifted >> const { clock::shift::<C>() })
    }

    pub fn resume(&mut self, state: F::State) {
        self.slice.jump(state);
        self.log.forget_all();
        self.status = Status::Following;
    }

    /// Reports a violation, and returns whether the action fits after recovery.
    #[inline(always)]
    fn recover(
        &mut self,
        table: &Table<F>,
        action: usize,
        sink: &mut (impl Sink<RecordOf<F, HISTORY, NoKey>> + ?Sized),
    ) -> bool {
        self.report(Cause::new(Kind::Unexpected, 0, action), sink);
        let [start, anywhere] = table.origins;
        match self.policy {
            Policy::Skip => return false,
            Policy::StayFailed => self.status = Status::Failed,
            Policy::Restart | Policy::Resync => {
                self.slice.state = *if let Policy::Resync = self.policy { anywhere } else { start };
            }
        }
        self.slice.stop_all();
        (table.step)(&mut self.slice.state, action)
    }

    #[cold]
    #[inline(never)]
    fn report(
        &self,
        cause: Cause<F::Number>,
        sink: &mut (impl Sink<RecordOf<F, HISTORY, NoKey>> + ?Sized),
    ) {
        sink.put(Record { log: self.log, state: self.slice.state, cause, key: None });
    }
}

/// The places of the bits that are set, lowest first.
#[inline(always)]
pub(super) fn set_bits(mut bits: u32) -> impl Iterator<Item = u8> {
    let mut place = u8::MAX;
    core::iter::from_fn(move || {
        while bits != 0 {
            let is_set = bits & 1 == 1;
            bits >>= 1;
            place = place.wrapping_add(1);
            if is_set {
                return Some(place);
            }
        }
        None
    })
}
