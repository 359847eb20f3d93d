//! A watch in a `static`, fed from interrupt handlers and the main loop.

use core::fmt;
use core::marker::PhantomData;

use super::clock::{Clock, NoClock};
use super::engine::NO_ACTION;
use super::lock::Locked;
use super::record::{Record, RecordOf};
use super::recovery::Status;
use super::report::{NoKey, Report};
use super::table::{Form, FormOf, Table, Timed};
use super::watch::{Clocked, Watch, show};
use crate::interaction::Interaction;
use crate::monitor::Monitor;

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
    station: Station<FormOf<I>, HISTORY, QUEUE, C>,
    interaction: PhantomData<fn() -> I>,
}

/// A [`Shared`] of any interaction of the form `F`.
struct Station<F: Form, const HISTORY: usize, const QUEUE: usize, C>(
    Locked<Clocked<F, HISTORY, C>, RecordOf<F, HISTORY, NoKey>, QUEUE>,
);

impl<I: Interaction, const HISTORY: usize, const QUEUE: usize, C: Clock>
    Shared<I, HISTORY, QUEUE, C>
{
    /// Shares `watch`.
    #[must_use]
    pub const fn new(mut watch: Watch<I, HISTORY, C>) -> Self {
        let station = Station(Locked::new(&mut watch.inner, Record::blank(I::START)));
        #[allow(clippy::forget_non_drop, reason = "it has a destructor unless monitoring is off")]
        core::mem::forget(watch);
        Self { station, interaction: PhantomData }
    }

    /// As [`Watch::observe`], with reports going to the queue.
    #[inline]
    pub fn observe(&self, action: I) {
        if crate::ENABLED {
            self.station.observe(action.action_number(), Timed::<I, C>::TABLE);
        }
    }

    /// As [`Watch::poll`], with reports going to the queue.
    #[inline]
    pub fn poll(&self) {
        if const { crate::ENABLED && FormOf::<I>::IS_TIMED } {
            self.station.advance(NO_ACTION, Timed::<I, C>::TABLE);
        }
    }

    /// As [`Watch::next_deadline`].
    pub fn next_deadline(&self) -> Option<u32> {
        self.station.next_deadline(Timed::<I, C>::TABLE)
    }

    /// Takes the oldest report from the queue.
    #[inline]
    pub fn take_report(&self) -> Option<Report<I, HISTORY>> {
        if !crate::ENABLED {
            return None;
        }
        let mut oldest = None;
        self.station.0.take(&mut oldest);
        match &oldest {
            Some(record) => Report::of(record),
            None => None,
        }
    }

    /// How many reports have found the queue full.
    pub fn dropped(&self) -> u32 {
        self.station.0.dropped()
    }

    /// As [`Watch::monitor`].
    pub fn monitor(&self) -> Monitor<I> {
        let state = self.station.0.with(None, |watch, _| Some(watch.engine.slice.state));
        state.map_or_else(Monitor::new, Monitor::at)
    }

    /// As [`Watch::has_failed`].
    pub fn has_failed(&self) -> bool {
        self.station.0.with(false, |watch, _| watch.engine.status == Status::Failed)
    }

    /// As [`Watch::resume`].
    pub fn resume(&self, monitor: Monitor<I>) {
        self.station.0.with((), |watch, _| watch.engine.resume(monitor.state()));
    }
}

impl<F: Form, const HISTORY: usize, const QUEUE: usize, C: Clock> Station<F, HISTORY, QUEUE, C> {
    #[inline(never)]
    fn observe(&self, action: usize, table: &Table<F>) {
        if !self.0.with(false, |watch, _| watch.engine.try_observe(table, &watch.clock, action)) {
            self.advance(action, table);
        }
    }

    #[cold]
    #[inline(never)]
    fn advance(&self, action: usize, table: &Table<F>) {
        self.0.until_done(|watch, queue| watch.engine.advance(table, &watch.clock, action, queue));
    }

    fn next_deadline(&self, table: &Table<F>) -> Option<u32> {
        self.0.with(None, |watch, _| watch.engine.next_deadline(table, &watch.clock))
    }
}

impl<I: Interaction, const HISTORY: usize, const QUEUE: usize, C: Clock> fmt::Debug
    for Shared<I, HISTORY, QUEUE, C>
{
    /// It writes from a copy, with interrupts not masked.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Shared");
        let copy = self
            .station
            .0
            .with(None, |watch, queue| Some((watch.engine, queue.len(), queue.dropped)));
        if let Some((engine, queued, dropped)) = copy {
            show::<I, HISTORY>(&engine, &mut fields);
            fields.field("queued", &queued).field("dropped", &dropped);
        }
        fields.finish_non_exhaustive()
    }
}
