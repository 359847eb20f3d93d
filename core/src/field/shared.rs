//! A watch in a `static`, fed from interrupt handlers and the main loop.

use core::cell::RefCell;

use critical_section::Mutex;
use heapless::Deque;

use super::deadlines::{Clock, NoClock};
use super::report::Report;
use super::watch::Watch;
use crate::interaction::Interaction;
use crate::monitor::Monitor;
use crate::switch::Switched;

/// A [`Watch`] behind a critical section, with a queue of up to `QUEUE` reports, at least one.
///
/// It needs no compare-and-swap. The application chooses the `critical-section` implementation.
/// Do not call it from its own clock, or from a handler that the critical section does not mask:
/// such a call does nothing.
///
/// ```
/// use seqmon::{Recovery, Shared, Watch};
///
/// seqmon::interaction! { Link { loop { mcu!ask; mcu?answer; } } }
///
/// static LINK: Shared<Link> = Shared::new(Watch::new(Recovery::RESTART));
///
/// LINK.observe(Link::McuReceivesAnswer); // in a handler
/// while let Some(report) = LINK.take_report() { // in the main loop
///     assert_eq!(report.to_string(), "instance 0, action 0: unexpected mcu?answer; expected mcu!ask");
/// }
/// ```
pub struct Shared<
    I: Interaction,
    const HISTORY: usize = 8,
    const QUEUE: usize = 2,
    C: Clock = NoClock,
> {
    inner: Switched<Mutex<RefCell<Inner<I, HISTORY, QUEUE, C>>>>,
}

struct Inner<I: Interaction, const HISTORY: usize, const QUEUE: usize, C: Clock> {
    watch: Watch<I, HISTORY, C>,
    queue: Queue<I, HISTORY, QUEUE>,
}

struct Queue<I: Interaction, const HISTORY: usize, const QUEUE: usize> {
    reports: Deque<Report<I, HISTORY>, QUEUE>,
    dropped: u32,
}

impl<I: Interaction, const HISTORY: usize, const QUEUE: usize> Queue<I, HISTORY, QUEUE> {
    /// A full queue keeps its older reports, since the first fault explains the later ones.
    fn push(&mut self, report: Report<I, HISTORY>) {
        if self.reports.push_back(report).is_err() {
            self.dropped = self.dropped.saturating_add(1);
        }
    }
}

impl<I: Interaction, const HISTORY: usize, const QUEUE: usize, C: Clock>
    Shared<I, HISTORY, QUEUE, C>
{
    /// Shares `watch`.
    #[must_use]
    pub const fn new(watch: Watch<I, HISTORY, C>) -> Self {
        let inner = Inner { watch, queue: Queue { reports: Deque::new(), dropped: 0 } };
        Self { inner: Switched::new(Mutex::new(RefCell::new(inner))) }
    }

    /// As [`Watch::observe`], with reports going to the queue.
    pub fn observe(&self, action: I) {
        self.lock(|Inner { watch, queue }| watch.observe(action, |report| queue.push(report)));
    }

    /// As [`Watch::poll`], with reports going to the queue.
    pub fn poll(&self) {
        self.lock(|Inner { watch, queue }| watch.poll(|report| queue.push(report)));
    }

    /// As [`Watch::next_deadline`].
    pub fn next_deadline(&self) -> Option<u32> {
        self.lock(|inner| inner.watch.next_deadline())?
    }

    /// Takes the oldest report from the queue.
    pub fn take_report(&self) -> Option<Report<I, HISTORY>> {
        self.lock(|inner| inner.queue.reports.pop_front())?
    }

    /// How many reports have found the queue full.
    pub fn dropped(&self) -> u32 {
        self.lock(|inner| inner.queue.dropped).unwrap_or(0)
    }

    /// As [`Watch::monitor`].
    pub fn monitor(&self) -> Monitor<I> {
        self.lock(|inner| inner.watch.monitor()).unwrap_or_default()
    }

    /// As [`Watch::has_failed`].
    pub fn has_failed(&self) -> bool {
        self.lock(|inner| inner.watch.has_failed()).unwrap_or(false)
    }

    /// As [`Watch::resume`].
    pub fn resume(&self, monitor: Monitor<I>) {
        self.lock(|inner| inner.watch.resume(monitor));
    }

    #[inline(always)]
    fn lock<R>(&self, work: impl FnOnce(&mut Inner<I, HISTORY, QUEUE, C>) -> R) -> Option<R> {
        let mutex = self.inner.get()?;
        critical_section::with(|section| {
            Some(work(&mut *mutex.borrow(section).try_borrow_mut().ok()?))
        })
    }
}
