//! A keyed monitor that keeps a history, times each slice and carries on after a violation.

use core::fmt;
use core::marker::PhantomData;

use super::engine::{Engine, Event};
use crate::field::clock::{Clock, NoClock};
use crate::field::engine::Progress;
use crate::field::lock::Movable;
use crate::field::recovery::{Policy, Recovery, Status};
use crate::field::report::{Numbers, Report, closure_sink};
use crate::field::table::{Form, FormOf, Timed};
use crate::interaction::{Interaction, has_key};
use crate::monitor::Monitor;

/// A [`Watch`](crate::Watch) for an interaction that has a `key`. It follows up to `N` values of `K`
/// at once, each with its own clocks, and its reports say which value is at fault.
///
/// A report carries its key as a number, so `K` is an unsigned integer, or a type of yours whose
/// `Into<u64>` gives each value a number of its own.
///
/// ```
/// use seqmon::{KeyedWatch, Recovery};
///
/// seqmon::interaction! { Mqtt { key id; loop { mcu!publish(id); mcu?puback(id); } } }
///
/// let mut watch = KeyedWatch::<Mqtt, u16, 16>::new(Recovery::SKIP);
/// let mut at_fault = Vec::new();
/// for (action, id) in [(Mqtt::McuSendsPublish, 7), (Mqtt::McuReceivesPuback, 8)] {
///     watch.observe(action, Some(id), |report| at_fault.push(report.key()));
/// }
/// assert_eq!(at_fault, [Some(8)]);
/// ```
pub struct KeyedWatch<
    I: Interaction,
    K,
    const N: usize,
    const HISTORY: usize = 8,
    C: Clock = NoClock,
> {
    pub(super) engine: Movable<Engine<FormOf<I>, K, N, HISTORY, C>>,
    interaction: PhantomData<fn() -> I>,
}

impl<I: Interaction, K: Copy + Into<u64>, const N: usize, const HISTORY: usize>
    KeyedWatch<I, K, N, HISTORY>
{
    /// A watch at the start of an interaction that has no deadline and no quiet time.
    #[must_use]
    pub const fn new(recovery: Recovery<I>) -> Self {
        Self::with_clock(recovery, NoClock)
    }
}

impl<I: Interaction, K: Copy + Into<u64>, const N: usize, const HISTORY: usize, C: Clock>
    KeyedWatch<I, K, N, HISTORY, C>
{
    /// A watch at the start of the interaction, which tells the time by `clock`.
    #[must_use]
    pub const fn with_clock(recovery: Recovery<I>, clock: C) -> Self {
        // Reports a wrong clock where the watch is made.
        let _ = Timed::<I, C>::TABLE;
        let engine = Movable::new(Engine::new(I::START, recovery.policy, clock));
        Self { engine, interaction: PhantomData }
    }

    /// As [`Watch::instance`](crate::Watch::instance).
    #[must_use]
    pub const fn instance(mut self, instance: u8) -> Self {
        if let Some(engine) = self.engine.get_mut() {
            engine.log.instance = instance;
        }
        self
    }

    /// As [`Watch::observe`](crate::Watch::observe), for the value `key`, or for every value if
    /// the action is written without a key. An action that is written with one and given none is
    /// reported as unexpected, and moves nothing.
    pub fn observe(
        &mut self,
        action: I,
        key: Option<K>,
        report: impl FnMut(Report<I, HISTORY, K>),
    ) {
        let sink: &mut dyn FnMut(Numbers<I, HISTORY, K>) = &mut closure_sink(report);
        if let Some(engine) = self.engine.get_mut() {
            let event = event(action, key);
            // Read once, so that a slow report cannot make the action late.
            let now = engine.now();
            while let Progress::CallAgain = engine.observe(Timed::<I, C>::TABLE, now, event, sink) {
            }
        }
    }

    /// As [`Watch::poll`](crate::Watch::poll), for every value. It also frees the slots that only a
    /// clock was holding.
    pub fn poll(&mut self, report: impl FnMut(Report<I, HISTORY, K>)) {
        let sink: &mut dyn FnMut(Numbers<I, HISTORY, K>) = &mut closure_sink(report);
        if let Some(engine) = self.engine.get_mut() {
            let now = engine.now();
            while let Progress::CallAgain = engine.poll(Timed::<I, C>::TABLE, now, sink) {}
        }
    }

    /// As [`Watch::next_deadline`](crate::Watch::next_deadline), over every value.
    #[must_use]
    pub fn next_deadline(&self) -> Option<u32> {
        self.engine.get()?.next_deadline(Timed::<I, C>::TABLE)
    }

    /// A copy of the monitor for `key`, or with `None` for the values never seen.
    #[must_use]
    pub fn monitor(&self, key: Option<K>) -> Monitor<I> {
        self.engine.get().map_or_else(Monitor::new, |engine| Monitor::at(engine.state(key)))
    }

    /// Whether the run may end here, for every value, seen or not.
    #[must_use]
    pub fn is_complete(&self) -> bool {
        self.engine.get().is_none_or(is_complete::<I, K, N, HISTORY, C>)
    }

    /// The number of slots in use.
    #[must_use]
    pub fn len(&self) -> usize {
        self.engine.get().map_or(0, |engine| engine.slots.taken.len())
    }

    /// Whether no slot is in use.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// As [`Watch::has_failed`](crate::Watch::has_failed).
    #[must_use]
    pub fn has_failed(&self) -> bool {
        self.engine.get().is_some_and(|engine| engine.status == Status::Failed)
    }

    /// As [`Watch::resume`](crate::Watch::resume). Every value goes on from `monitor`, so every slot
    /// is freed.
    pub fn resume(&mut self, monitor: Monitor<I>) {
        if let Some(engine) = self.engine.get_mut() {
            engine.resume(monitor.state());
        }
    }
}

#[inline(always)]
pub(super) fn event<I: Interaction, K>(action: I, key: Option<K>) -> Event<K> {
    Event { action: action.action_number(), is_keyed: has_key(action), key }
}

pub(super) fn is_complete<
    I: Interaction,
    K: Copy + Into<u64>,
    const N: usize,
    const HISTORY: usize,
    C,
>(
    engine: &Engine<FormOf<I>, K, N, HISTORY, C>,
) -> bool {
    engine.slots.slices().all(|slice| Monitor::<I>::at(slice.state).is_complete())
}

/// What `Debug` shows of an engine.
pub(super) struct Summary {
    instance: u8,
    count: u32,
    slots_in_use: usize,
    policy: Policy,
    status: Status,
}

impl Summary {
    pub fn of<F: Form, K, const N: usize, const HISTORY: usize, C>(
        engine: &Engine<F, K, N, HISTORY, C>,
    ) -> Self {
        Self {
            instance: engine.log.instance,
            count: engine.log.count,
            slots_in_use: engine.slots.taken.len(),
            policy: engine.policy,
            status: engine.status,
        }
    }

    pub fn show(&self, fields: &mut fmt::DebugStruct<'_, '_>) {
        fields
            .field("instance", &self.instance)
            .field("count", &self.count)
            .field("slots_in_use", &self.slots_in_use)
            .field("recovery", &self.policy)
            .field("status", &self.status);
    }
}

impl<I: Interaction, K, const N: usize, const HISTORY: usize, C: Clock> fmt::Debug
    for KeyedWatch<I, K, N, HISTORY, C>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("KeyedWatch");
        if let Some(engine) = self.engine.get() {
            Summary::of(engine).show(&mut fields);
        }
        fields.finish_non_exhaustive()
    }
}
