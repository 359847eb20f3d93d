//! A monitor that keeps a history, times deadlines and carries on after a violation.

use heapless::Deque;

use super::deadlines::{Clock, Deadlines, NoClock};
use super::report::{Fault, Report};
use crate::interaction::{Interaction, Resync};
use crate::monitor::Monitor;
use crate::switch::Switched;

/// What a [`Watch`] does after a violation.
#[derive(Clone, Copy)]
pub struct Recovery<I: Interaction>(Policy<I>);

#[derive(Clone, Copy)]
enum Policy<I: Interaction> {
    StayFailed,
    Skip,
    Restart,
    /// A function, so that only an interaction with `resync` is asked for its state.
    Resync(fn() -> Monitor<I>),
}

impl<I: Interaction> Recovery<I> {
    /// Reports nothing more until [`Watch::resume`].
    pub const STAY_FAILED: Self = Self(Policy::StayFailed);
    /// Goes on as if the action had not happened.
    pub const SKIP: Self = Self(Policy::Skip);
    /// Goes back to the start, and takes the action there if it fits.
    pub const RESTART: Self = Self(Policy::Restart);
}

impl<I: Resync> Recovery<I> {
    /// Takes the action as the first of a run that is joined midway.
    pub const RESYNC: Self = Self(Policy::Resync(Monitor::anywhere));
}

/// A [`Monitor`] for shipped firmware. It keeps the last `HISTORY` actions, at least one, times
/// deadlines by the clock `C`, and hands each fault to a closure as a [`Report`].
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
    inner: Switched<Inner<I, HISTORY, C>>,
}

struct Inner<I: Interaction, const HISTORY: usize, C> {
    monitor: Monitor<I>,
    /// Not `HistoryBuf`, whose `write` has a bounds check that can reach a panic.
    history: Deque<I, HISTORY>,
    deadlines: Deadlines<I, C>,
    policy: Policy<I>,
    count: u32,
    instance: u8,
    has_failed: bool,
}

impl<I: Interaction, const HISTORY: usize> Watch<I, HISTORY> {
    /// A watch at the start of an interaction that has no deadline.
    #[must_use]
    pub const fn new(recovery: Recovery<I>) -> Self {
        Self::with_clock(recovery, NoClock)
    }
}

impl<I: Interaction, const HISTORY: usize, C: Clock> Watch<I, HISTORY, C> {
    /// A watch at the start of the interaction, which times its deadlines by `clock`.
    #[must_use]
    pub const fn with_clock(recovery: Recovery<I>, clock: C) -> Self {
        let inner = Inner {
            monitor: Monitor::new(),
            history: Deque::new(),
            deadlines: Deadlines::new(clock),
            policy: recovery.0,
            count: 0,
            instance: 0,
            has_failed: false,
        };
        Self { inner: Switched::new(inner) }
    }

    /// Sets the number that tells this watch's reports from those of others, such as a port's.
    #[must_use]
    pub const fn instance(mut self, instance: u8) -> Self {
        if let Some(inner) = self.inner.get_mut() {
            inner.instance = instance;
        }
        self
    }

    /// Takes the next action. It first reports the deadlines that are past, so a late reply is a
    /// miss even if nobody polled. An action that does not fit starts and stops no clock.
    #[inline]
    pub fn observe(&mut self, action: I, mut report: impl FnMut(Report<I, HISTORY>)) {
        if let Some(inner) = self.inner.get_mut().filter(|inner| !inner.has_failed) {
            inner.observe(action, &mut report);
        }
    }

    /// Reports each deadline that is past, once. While a deadline runs, poll or observe at least
    /// every 2³¹ ticks, or a wrap of the clock can hide the miss.
    #[inline]
    pub fn poll(&mut self, mut report: impl FnMut(Report<I, HISTORY>)) {
        if let Some(inner) = self.inner.get_mut()
            && let Some(now) = inner.deadlines.now(None)
        {
            inner.report_misses(now, &mut report);
        }
    }

    /// The ticks from now until [`poll`](Self::poll) would report a miss, or `None` if no deadline
    /// runs. The firmware may sleep that long.
    #[must_use]
    pub fn next_deadline(&self) -> Option<u32> {
        self.inner.get()?.deadlines.next()
    }

    /// A copy of the monitor, to ask or to save.
    #[must_use]
    pub fn monitor(&self) -> Monitor<I> {
        self.inner.get().map_or_else(Monitor::new, |inner| inner.monitor)
    }

    /// Whether it has stopped at a violation, under [`Recovery::STAY_FAILED`].
    #[must_use]
    pub fn has_failed(&self) -> bool {
        self.inner.get().is_some_and(|inner| inner.has_failed)
    }

    /// Goes on from `monitor`: a new one, a restored one, or [`Monitor::anywhere`]. The history
    /// is cleared and every deadline stops; the count of actions goes on.
    pub fn resume(&mut self, monitor: Monitor<I>) {
        if let Some(inner) = self.inner.get_mut() {
            (inner.monitor, inner.has_failed) = (monitor, false);
            while inner.history.pop_front().is_some() {}
            inner.deadlines.stop_all();
        }
    }
}

impl<I: Interaction, const HISTORY: usize, C: Clock> Inner<I, HISTORY, C> {
    fn observe(&mut self, action: I, report: &mut impl FnMut(Report<I, HISTORY>)) {
        let now = self.deadlines.now(Some(action));
        if let Some(now) = now {
            self.report_misses(now, report);
        }
        let fits = self.monitor.observe(action).is_ok() || self.recover(action, report);
        if let Some(now) = now.filter(|_| fits) {
            self.deadlines.observe(action, now);
        }
        if self.history.is_full() {
            self.history.pop_front();
        }
        // There is room now.
        let _ = self.history.push_back(action);
        self.count = self.count.wrapping_add(1);
    }

    /// Reports a violation, and returns whether the action fits after recovery.
    #[cold]
    fn recover(&mut self, action: I, report: &mut impl FnMut(Report<I, HISTORY>)) -> bool {
        report(self.report(Fault::Unexpected(action)));
        match self.policy {
            Policy::Skip => return false,
            Policy::StayFailed => self.has_failed = true,
            Policy::Restart => self.monitor.reset(),
            Policy::Resync(anywhere) => self.monitor = anywhere(),
        }
        self.deadlines.stop_all();
        self.monitor.observe(action).is_ok()
    }

    fn report_misses(&mut self, now: u32, report: &mut impl FnMut(Report<I, HISTORY>)) {
        while let Some(deadline) = self.deadlines.take_missed(now)
            && let Some(declared) = I::DEADLINES.get(usize::from(deadline))
        {
            report(self.report(Fault::Missed { deadline, after: declared.after }));
        }
    }

    #[cold]
    fn report(&self, fault: Fault<I>) -> Report<I, HISTORY> {
        Report::new(fault, self.instance, self.count, self.monitor, self.history.iter().copied())
    }
}
