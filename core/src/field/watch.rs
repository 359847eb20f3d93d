//! A monitor that keeps a history, times deadlines and carries on after a violation.

use core::fmt;
use core::marker::PhantomData;

use super::clock::{Clock, NoClock, Stopped};
use super::engine::{Engine, NO_ACTION, Progress};
use super::lock::Movable;
use super::record::RecordOf;
use super::recovery::{Recovery, Status};
use super::report::{NoKey, Report, closure_sink};
use super::table::{Form, FormOf, Table, Timed};
use crate::interaction::Interaction;
use crate::monitor::Monitor;

/// A [`Monitor`] for shipped firmware. It keeps the last `HISTORY` actions, at least one, times
/// deadlines and quiet times by the clock `C`, and hands each fault to a closure as a [`Report`].
///
/// ```
/// use seqmon::{Fault, Recovery, Watch};
///
/// seqmon::interaction! { Link { loop { mcu!ask; mcu?answer; } } }
///
/// let mut watch = Watch::<Link>::new(Recovery::SKIP).instance(2);
/// let mut faults = Vec::new();
/// for action in [Link::McuSendsAsk, Link::McuSendsAsk, Link::McuReceivesAnswer] {
///     watch.observe(action, |report| faults.push(report.fault()));
/// }
/// assert_eq!(faults, [Fault::Unexpected(Link::McuSendsAsk)]);
/// assert!(watch.monitor().is_complete());
/// ```
pub struct Watch<I: Interaction, const HISTORY: usize = 8, C: Clock = NoClock> {
    pub(super) inner: Movable<Clocked<FormOf<I>, HISTORY, C>>,
    interaction: PhantomData<fn() -> I>,
}

pub(super) struct Clocked<F: Form, const HISTORY: usize, C> {
    pub engine: Engine<F, HISTORY>,
    pub clock: C,
}

impl<I: Interaction, const HISTORY: usize> Watch<I, HISTORY> {
    /// A watch at the start of an interaction that has no deadline and no quiet time.
    #[must_use]
    pub const fn new(recovery: Recovery<I>) -> Self {
        Self::with_clock(recovery, NoClock)
    }
}

impl<I: Interaction, const HISTORY: usize, C: Clock> Watch<I, HISTORY, C> {
    /// A watch at the start of the interaction, which tells the time by `clock`.
    #[must_use]
    pub const fn with_clock(recovery: Recovery<I>, clock: C) -> Self {
        // Reports a wrong clock where the watch is made.
        let _ = Timed::<I, C>::TABLE;
        let inner = Clocked { engine: Engine::new(I::START, recovery.policy), clock };
        Self { inner: Movable::new(inner), interaction: PhantomData }
    }

    /// Sets the number that tells this watch's reports from those of others, such as a port's.
    #[must_use]
    pub const fn instance(mut self, instance: u8) -> Self {
        if let Some(inner) = self.inner.get_mut() {
            inner.engine.log.instance = instance;
        }
        self
    }

    /// Takes the next action. It first reports the deadlines that are past, so a late reply is a
    /// miss even if nobody polled, and then each quiet time that the action comes too early for. An
    /// action that does not fit starts and stops no clock.
    #[inline]
    pub fn observe(&mut self, action: I, report: impl FnMut(Report<I, HISTORY>)) {
        let table = Timed::<I, C>::TABLE;
        if let Some(inner) = self.inner.get_mut()
            && !inner.engine.try_observe(table, &inner.clock, action.action_number())
        {
            inner.advance(table, action.action_number(), &mut closure_sink(report));
        }
    }

    /// Reports each deadline that is past, once, the earliest due first. While a clock runs, poll
    /// or observe at least once in half the counter's range, which is 2³¹ ticks for 32 bits.
    /// Otherwise a wrap can hide a miss, or bring a quiet time round again.
    #[inline]
    pub fn poll(&mut self, report: impl FnMut(Report<I, HISTORY>)) {
        if let Some(inner) = self.inner.get_mut() {
            inner.advance(Timed::<I, C>::TABLE, NO_ACTION, &mut closure_sink(report));
        }
    }

    /// The ticks that the firmware may sleep before it must [`poll`](Self::poll), or `None` if no
    /// clock runs. That is until a deadline would be missed, or until half the counter's range
    /// after a quiet time began.
    ///
    /// ```
    /// use seqmon::{Clock64, Recovery, Watch};
    ///
    /// seqmon::interaction! { Link { after mcu!ask expect mcu?answer within 10 ms; mcu!ask; mcu?answer; } }
    ///
    /// let millis = core::cell::Cell::new(0);
    /// let clock = Clock64::<1000, _>::new(|| millis.get());
    /// let mut watch = Watch::<Link, 8, _>::with_clock(Recovery::SKIP, clock);
    /// watch.observe(Link::McuSendsAsk, |_| {});
    ///
    /// let mut misses = 0;
    /// while let Some(ticks) = watch.next_deadline() {
    ///     millis.set(millis.get() + u64::from(ticks)); // sleep
    ///     watch.poll(|_| misses += 1);
    /// }
    /// assert_eq!((misses, millis.get()), (1, 11));
    /// ```
    #[must_use]
    pub fn next_deadline(&self) -> Option<u32> {
        let inner = self.inner.get()?;
        inner.engine.next_deadline(Timed::<I, C>::TABLE, &inner.clock)
    }

    /// A copy of the monitor, to ask or to save.
    #[must_use]
    pub fn monitor(&self) -> Monitor<I> {
        self.inner.get().map_or_else(Monitor::new, |inner| Monitor::at(inner.engine.slice.state))
    }

    /// Whether it has stopped at a violation, under [`Recovery::STAY_FAILED`].
    #[must_use]
    pub fn has_failed(&self) -> bool {
        self.inner.get().is_some_and(|inner| inner.engine.status == Status::Failed)
    }

    /// Goes on from `monitor`: a new one, a restored one, or [`Monitor::anywhere`]. The history
    /// is cleared and every clock stops; the count of actions goes on.
    ///
    /// ```
    /// use seqmon::{Monitor, Recovery, Watch};
    ///
    /// seqmon::interaction! { Link { loop { mcu!ask; mcu?answer; } } }
    ///
    /// let mut watch = Watch::<Link>::new(Recovery::STAY_FAILED);
    /// watch.observe(Link::McuReceivesAnswer, |_| {});
    /// assert!(watch.has_failed());
    /// // After the firmware has reset the link:
    /// watch.resume(Monitor::new());
    /// assert!(!watch.has_failed());
    /// ```
    pub fn resume(&mut self, monitor: Monitor<I>) {
        if let Some(inner) = self.inner.get_mut() {
            inner.engine.resume(monitor.state());
        }
    }
}

impl<F: Form, const HISTORY: usize, C: Clock> Clocked<F, HISTORY, C> {
    #[cold]
    fn advance(
        &mut self,
        table: &Table<F>,
        action: usize,
        sink: &mut dyn FnMut(RecordOf<F, HISTORY, NoKey>),
    ) {
        let clock = Stopped::new(&self.clock);
        while let Progress::CallAgain = self.engine.advance(table, &clock, action, sink) {}
    }
}

/// The fields that `Debug` shows of an engine of `I`.
pub(super) fn show<I: Interaction, const HISTORY: usize>(
    engine: &Engine<FormOf<I>, HISTORY>,
    fields: &mut fmt::DebugStruct<'_, '_>,
) {
    fields
        .field("instance", &engine.log.instance)
        .field("count", &engine.log.count)
        .field("monitor", &Monitor::<I>::at(engine.slice.state))
        .field("recovery", &engine.policy)
        .field("status", &engine.status);
}

impl<I: Interaction, const HISTORY: usize, C: Clock> fmt::Debug for Watch<I, HISTORY, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Watch");
        if let Some(inner) = self.inner.get() {
            show::<I, HISTORY>(&inner.engine, &mut fields);
        }
        fields.finish_non_exhaustive()
    }
}
