//! A keyed watch in a `static`.

use core::fmt;
use core::marker::PhantomData;

use super::engine::{Engine, Event};
use super::watch::{KeyedWatch, Summary, event, is_complete};
use crate::field::clock::{Clock, NoClock};
use crate::field::lock::Locked;
use crate::field::record::{Record, RecordOf};
use crate::field::recovery::Status;
use crate::field::report::Report;
use crate::field::table::{Form, FormOf, Table, Timed};
use crate::interaction::Interaction;
use crate::monitor::Monitor;

/// A [`KeyedWatch`] behind a critical section, with a queue of up to `QUEUE` reports, as
/// [`Shared`](crate::Shared) is for a [`Watch`](crate::Watch). The time for which it masks
/// interrupts grows with the slots in use.
///
/// ```
/// use seqmon::{KeyedShared, KeyedWatch, Recovery};
///
/// seqmon::interaction! { Mqtt { key id; loop { mcu!publish(id); mcu?puback(id); } } }
///
/// static MQTT: KeyedShared<Mqtt, u16, 16> = KeyedShared::new(KeyedWatch::new(Recovery::SKIP));
///
/// MQTT.observe(Mqtt::McuReceivesPuback, Some(8));
/// assert_eq!(
///     MQTT.take_report().unwrap().to_string(),
///     "instance 0, action 0, key 8: unexpected mcu?puback; expected mcu!publish"
/// );
/// ```
pub struct KeyedShared<
    I: Interaction,
    K,
    const N: usize,
    const HISTORY: usize = 8,
    const QUEUE: usize = 2,
    C: Clock = NoClock,
> {
    station: Station<FormOf<I>, K, N, HISTORY, QUEUE, C>,
    interaction: PhantomData<fn() -> I>,
}

/// A [`KeyedShared`] of any interaction of the form `F`.
struct Station<F: Form, K, const N: usize, const HISTORY: usize, const QUEUE: usize, C>(
    Locked<Engine<F, K, N, HISTORY, C>, RecordOf<F, HISTORY, K>, QUEUE>,
);

impl<I, K, const N: usize, const HISTORY: usize, const QUEUE: usize, C>
    KeyedShared<I, K, N, HISTORY, QUEUE, C>
where
    I: Interaction,
    K: Copy + Into<u64>,
    C: Clock,
{
    /// Shares `watch`.
    #[must_use]
    pub const fn new(mut watch: KeyedWatch<I, K, N, HISTORY, C>) -> Self {
        let station = Station(Locked::new(&mut watch.engine, Record::blank(I::START)));
        #[allow(clippy::forget_non_drop, reason = "it has a destructor unless monitoring is off")]
        core::mem::forget(watch);
        Self { station, interaction: PhantomData }
    }

    /// As [`KeyedWatch::observe`], with reports going to the queue.
    #[inline]
    pub fn observe(&self, action: I, key: Option<K>) {
        if crate::ENABLED {
            self.station.observe(event(action, key), Timed::<I, C>::TABLE);
        }
    }

    /// As [`KeyedWatch::poll`], with reports going to the queue.
    #[inline]
    pub fn poll(&self) {
        if const { crate::ENABLED && FormOf::<I>::IS_TIMED } {
            self.station.poll(Timed::<I, C>::TABLE);
        }
    }

    /// As [`KeyedWatch::next_deadline`].
    pub fn next_deadline(&self) -> Option<u32> {
        self.station.0.with(None, |engine, _| engine.next_deadline(Timed::<I, C>::TABLE))
    }

    /// Takes the oldest report from the queue.
    #[inline]
    pub fn take_report(&self) -> Option<Report<I, HISTORY, K>> {
        if !crate::ENABLED {
            return None;
        }
        let mut oldest = None;
        self.station.0.take(&mut oldest);
        Report::of(&oldest?)
    }

    /// How many reports have found the queue full.
    pub fn dropped(&self) -> u32 {
        self.station.0.dropped()
    }

    /// As [`KeyedWatch::monitor`].
    pub fn monitor(&self, key: Option<K>) -> Monitor<I> {
        let state = self.station.0.with(None, |engine, _| Some(engine.state(key)));
        state.map_or_else(Monitor::new, Monitor::at)
    }

    /// As [`KeyedWatch::is_complete`].
    pub fn is_complete(&self) -> bool {
        self.station.0.with(true, |engine, _| is_complete::<I, K, N, HISTORY, C>(engine))
    }

    /// The number of slots in use.
    pub fn len(&self) -> usize {
        self.station.0.with(0, |engine, _| engine.slots.taken.len())
    }

    /// Whether no slot is in use.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// As [`KeyedWatch::has_failed`].
    pub fn has_failed(&self) -> bool {
        self.station.0.with(false, |engine, _| engine.status == Status::Failed)
    }

    /// As [`KeyedWatch::resume`].
    pub fn resume(&self, monitor: Monitor<I>) {
        self.station.0.with((), |engine, _| engine.resume(monitor.state()));
    }
}

impl<F, K, const N: usize, const HISTORY: usize, const QUEUE: usize, C>
    Station<F, K, N, HISTORY, QUEUE, C>
where
    F: Form,
    K: Copy + Into<u64>,
    C: Clock,
{
    #[inline(never)]
    fn observe(&self, event: Event<K>, table: &Table<F>) {
        self.0.until_done(|engine, queue| engine.observe(table, engine.now(), event, queue));
    }

    #[inline(never)]
    fn poll(&self, table: &Table<F>) {
        self.0.until_done(|engine, queue| engine.poll(table, engine.now(), queue));
    }
}

impl<I: Interaction, K: Copy, const N: usize, const HISTORY: usize, const QUEUE: usize, C: Clock>
    fmt::Debug for KeyedShared<I, K, N, HISTORY, QUEUE, C>
{
    /// It writes from a copy, with interrupts not masked.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("KeyedShared");
        let copy = self
            .station
            .0
            .with(None, |engine, queue| Some((Summary::of(engine), queue.len(), queue.dropped)));
        if let Some((summary, queued, dropped)) = copy {
            summary.show(&mut fields);
            fields.field("queued", &queued).field("dropped", &dropped);
        }
        fields.finish_non_exhaustive()
    }
}
