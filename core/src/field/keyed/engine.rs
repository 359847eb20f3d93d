//! What a keyed watch does, for every interaction of one form.

use super::slots::{Slot, Slots};
use crate::field::clock::{self, Clock};
use crate::field::engine::{Progress, set_bits};
use crate::field::record::{Cause, Kind, Log, Record, RecordOf, Sink};
use crate::field::recovery::{Policy, Status};
use crate::field::slice::Slice;
use crate::field::table::{Bits, Form, Table};
use crate::timing::{Mask, PerClock};

/// An action, and what it came with.
#[derive(Clone, Copy)]
pub(super) struct Event<K> {
    pub action: usize,
    /// Whether the action is written with the key.
    pub is_keyed: bool,
    pub key: Option<K>,
}

pub(super) struct Engine<F: Form, K, const N: usize, const HISTORY: usize, C> {
    pub slots: Slots<F, K, N>,
    pub log: Log<F::Number, HISTORY>,
    /// The key of each action in the log's ring.
    keys: [Option<K>; HISTORY],
    /// No clock runs out within `calm_for` of `checked_at`, so most calls look at none.
    checked_at: u32,
    calm_for: u32,
    pub policy: Policy,
    pub status: Status,
    clock: C,
}

/// One call's interaction and time, and where its records go.
struct Call<'a, F: Form, S: ?Sized> {
    table: &'a Table<F>,
    now: u32,
    sink: &'a mut S,
}

impl<F: Form, K: Copy + Into<u64>, const N: usize, const HISTORY: usize, C: Clock>
    Engine<F, K, N, HISTORY, C>
{
    pub const fn new(start: F::State, policy: Policy, clock: C) -> Self {
        Self {
            slots: Slots::new(start),
            log: Log::EMPTY,
            keys: [None; HISTORY],
            checked_at: 0,
            calm_for: 0,
            policy,
            status: Status::Following,
            clock,
        }
    }

    pub fn observe(
        &mut self,
        table: &Table<F>,
        now: u32,
        Event { action, is_keyed, key }: Event<K>,
        sink: &mut (impl Sink<RecordOf<F, HISTORY, K>> + ?Sized),
    ) -> Progress {
        let (Status::Following, Some(effect)) = (self.status, table.effect(action)) else {
            return Progress::Done;
        };
        let call = &mut Call { table, now, sink };
        if let Progress::CallAgain = self.advance(call) {
            return Progress::CallAgain;
        }
        let key = key.filter(|_| is_keyed);
        match key {
            Some(key) => self.observe_one(call, action, &effect, key),
            None if is_keyed => {
                // It belongs to no slice, and so to no history.
                self.report(Cause::new(Kind::Unexpected, 0, action), None, call.sink);
                let place = self.log.push(action);
                self.log.forget(place);
                return Progress::Done;
            }
            None => self.observe_all(call, action, &effect),
        }
        if let Some(place) = self.keys.get_mut(self.log.push(action)) {
            *place = key;
        }
        Progress::Done
    }

    pub fn poll(
        &mut self,
        table: &Table<F>,
        now: u32,
        sink: &mut (impl Sink<RecordOf<F, HISTORY, K>> + ?Sized),
    ) -> Progress {
        self.advance(&mut Call { table, now, sink })
    }

    pub fn next_deadline(&self, table: &Table<F>) -> Option<u32> {
        let now = self.now();
        let shifted = self.slots.slices().filter_map(|slice| slice.until_poll(table.spans, now));
        Some(shifted.min()? >> const { clock::shift::<C>() })
    }

    /// The state of the slice of `key`, or of the values never seen.
    pub fn state(&self, key: Option<K>) -> F::State {
        key.map_or(self.slots.unseen, |key| self.slots.find(key).1.slice).state
    }

    pub fn resume(&mut self, state: F::State) {
        self.slots.jump(state);
        self.log.forget_all();
        self.status = Status::Following;
    }

    #[inline(always)]
    pub fn now(&self) -> u32 {
        if F::IS_TIMED { clock::read(&self.clock) } else { 0 }
    }

    #[inline(always)]
    fn advance<S: Sink<RecordOf<F, HISTORY, K>> + ?Sized>(
        &mut self,
        call: &mut Call<'_, F, S>,
    ) -> Progress {
        if F::IS_TIMED && call.now.wrapping_sub(self.checked_at) >= self.calm_for {
            self.check_clocks(call)
        } else {
            Progress::Done
        }
    }

    /// Reports the first miss, or else ends the quiet times that are over.
    #[inline(never)]
    fn check_clocks<S: Sink<RecordOf<F, HISTORY, K>> + ?Sized>(
        &mut self,
        Call { table, now, sink }: &mut Call<'_, F, S>,
    ) -> Progress {
        if let Some((miss, place)) = self.slots.first_miss(table.spans, *now) {
            let deadline = miss.deadline;
            let cause = Cause::new(Kind::Missed, deadline, table.trigger(deadline));
            self.report(cause, place.and_then(|at| self.slots.taken.get(at)), *sink);
            match place.and_then(|at| self.slots.taken.get_mut(at)) {
                Some(slot) => slot.slice.stop(deadline),
                None => self.stop_everywhere(deadline),
            }
            return Progress::CallAgain;
        }
        if F::QuietTimes::IS_USED {
            self.slots.change_all(|slice| slice.end_quiet_times(table.spans, *now));
        }
        self.slots.free_merged();
        // A clock that starts later runs for its whole span.
        let spans = table.spans.deadlines().iter().chain(table.spans.quiet_times()).copied();
        let left = self.slots.slices().filter_map(|slice| slice.until_change(table.spans, *now));
        self.calm_for = spans.chain(left).min().unwrap_or(0);
        self.checked_at = *now;
        Progress::Done
    }

    /// Stops a deadline of the unseen values, and its copies in the slots.
    fn stop_everywhere(&mut self, deadline: u8) {
        let start = self.slots.unseen.start_of(deadline);
        self.slots.change_all(|slice| {
            if slice.start_of(deadline) == start {
                slice.stop(deadline);
            }
        });
    }

    fn observe_one<S: Sink<RecordOf<F, HISTORY, K>> + ?Sized>(
        &mut self,
        call: &mut Call<'_, F, S>,
        action: usize,
        effect: &Bits,
        key: K,
    ) {
        let (mut place, mut slot) = self.slots.find(key);
        for clock in set_bits(slot.slice.forbidding(effect)) {
            self.report(Cause::new(Kind::TooEarly, clock, action), Some(&slot), call.sink);
        }
        if !call.take(&mut slot.slice, action, effect) {
            self.report(Cause::new(Kind::Unexpected, 0, action), Some(&slot), call.sink);
            let [start, anywhere] = *call.table.origins;
            match self.policy {
                _ if slot.is_doubtful => slot.slice = self.slots.unseen,
                Policy::Skip => return,
                Policy::StayFailed => return self.fail(),
                Policy::Restart => {
                    self.slots.jump(start);
                    (place, slot) = self.slots.find(key);
                    call.take(&mut slot.slice, action, effect);
                }
                Policy::Resync => {
                    slot.slice.jump(anywhere);
                    call.take(&mut slot.slice, action, effect);
                }
            }
        }
        if !self.slots.store(place, slot) {
            let lost = Slot { slice: self.slots.unseen, ..slot };
            self.report(Cause::new(Kind::TableFull, 0, action), Some(&lost), call.sink);
        }
    }

    fn observe_all<S: Sink<RecordOf<F, HISTORY, K>> + ?Sized>(
        &mut self,
        call: &mut Call<'_, F, S>,
        action: usize,
        effect: &Bits,
    ) {
        let table = call.table;
        for clock in set_bits(effect.forbidden_by) {
            let is_early = |slice: &Slice<F>| slice.forbidding(effect) >> (clock % 32) & 1 == 1;
            self.report_each(Cause::new(Kind::TooEarly, clock, action), is_early, call.sink);
        }
        let refuses = |slice: &Slice<F>| !(table.step)(&mut { slice.state }, action);
        let is_violation =
            self.report_each(Cause::new(Kind::Unexpected, 0, action), refuses, call.sink);
        let [start, anywhere] = *table.origins;
        self.slots.give_up_doubtful(refuses);
        if is_violation {
            match self.policy {
                Policy::Skip => return self.slots.free_merged(),
                Policy::StayFailed => return self.fail(),
                Policy::Restart => self.slots.jump(start),
                Policy::Resync => self.slots.change_all(|slice| {
                    if refuses(slice) {
                        slice.jump(anywhere);
                    }
                }),
            }
        }
        self.slots.change_all(|slice| _ = call.take(slice, action, effect));
        self.slots.free_merged();
    }

    fn fail(&mut self) {
        self.status = Status::Failed;
        self.slots.change_all(Slice::stop_all);
        self.slots.free_merged();
    }

    /// Reports a fault of the unseen values, or else of each slot that has it. It returns whether
    /// any slice that is not in doubt has it.
    #[inline(always)]
    fn report_each(
        &self,
        cause: Cause<F::Number>,
        has_fault: impl Fn(&Slice<F>) -> bool,
        sink: &mut (impl Sink<RecordOf<F, HISTORY, K>> + ?Sized),
    ) -> bool {
        if has_fault(&self.slots.unseen) {
            self.report(cause, None, sink);
            return true;
        }
        let mut is_certain = false;
        for slot in &self.slots.taken {
            if has_fault(&slot.slice) {
                self.report(cause, Some(slot), sink);
                is_certain |= !slot.is_doubtful;
            }
        }
        is_certain
    }

    /// Reports a fault of `slot`, or of the unseen values. One that may come only from an action
    /// that was lost is put down to the full table.
    #[cold]
    #[inline(never)]
    fn report(
        &self,
        mut cause: Cause<F::Number>,
        slot: Option<&Slot<F, K>>,
        sink: &mut (impl Sink<RecordOf<F, HISTORY, K>> + ?Sized),
    ) {
        if slot.is_some_and(|slot| slot.is_doubtful) {
            cause = Cause { kind: Kind::TableFull, clock: 0, ..cause };
        }
        let key = slot.map(|slot| slot.key);
        let mut log = self.log;
        for (place, own) in self.keys.iter().enumerate() {
            if own.is_some_and(|own| Some(own.into()) != key.map(Into::into)) {
                log.forget(place);
            }
        }
        let state = slot.map_or(self.slots.unseen.state, |slot| slot.slice.state);
        sink.put(Record { log, state, cause, key });
    }
}

impl<F: Form, S: ?Sized> Call<'_, F, S> {
    /// Steps `slice` and its clocks, or returns `false` and leaves it as it is.
    #[inline(never)]
    fn take(&self, slice: &mut Slice<F>, action: usize, effect: &Bits) -> bool {
        let fits = (self.table.step)(&mut slice.state, action);
        if fits {
            slice.time(effect, self.now);
        }
        fits
    }
}
