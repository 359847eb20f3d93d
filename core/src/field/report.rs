//! A fault, with what is needed to explain it.

use core::fmt;

use super::record::{Cause, Kind, RecordOf};
use super::table::FormOf;
use crate::interaction::{Interaction, has_key};
use crate::monitor::Monitor;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault<I> {
    /// The interaction does not allow this action here.
    Unexpected(I),
    /// None of a deadline's expected actions came in time.
    Missed {
        /// The deadline's number, from 0 in source order.
        deadline: u8,
        /// The action that starts its clock, or the first written of several.
        after: I,
    },
    /// An action came before a quiet time was over. The monitor still takes it if it fits.
    TooEarly {
        /// The quiet time's number, from 0 in source order.
        quiet_time: u8,
        /// The action that it forbids.
        action: I,
    },
    /// A [`KeyedWatch`](crate::KeyedWatch) could not judge this action, because no slot was free for
    /// its key, now or earlier. The protocol is not known to be at fault.
    TableFull(I),
}

impl<I: Interaction> Fault<I> {
    /// What is said before the action's name, and that name.
    fn words(self) -> (&'static str, &'static str) {
        let (words, action) = match self {
            Self::Unexpected(action) => ("unexpected ", action),
            Self::Missed { after, .. } => ("deadline missed after ", after),
            Self::TooEarly { action, .. } => ("too early for ", action),
            Self::TableFull(action) => ("table full at ", action),
        };
        (words, action.name())
    }
}

impl<I: Interaction> fmt::Display for Fault<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (words, name) = self.words();
        f.write_str(words)?;
        f.write_str(name)
    }
}

/// The key in the reports of a watch that has no keys. It has no values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoKey {}

impl From<NoKey> for u64 {
    fn from(key: NoKey) -> Self {
        match key {}
    }
}

/// A fault, with the monitor's state and up to `HISTORY` actions from just before it. `K` is the
/// key of a [`KeyedWatch`](crate::KeyedWatch).
///
/// [`encode`](Self::encode) and [`text`](Self::text) make a frame of it for `seqmon decode`.
/// Displaying it instead puts the actions' names in flash.
///
/// ```
/// use seqmon::{Fault, Recovery, Shared, Watch};
///
/// seqmon::interaction! { Link { loop { mcu!ask; mcu?answer; } } }
/// static LINK: Shared<Link> = Shared::new(Watch::new(Recovery::SKIP));
///
/// LINK.observe(Link::McuSendsAsk);
/// LINK.observe(Link::McuSendsAsk);
/// let report = LINK.take_report().unwrap();
/// assert_eq!(report.fault(), Fault::Unexpected(Link::McuSendsAsk));
/// assert_eq!(report.history(), [Link::McuSendsAsk]);
/// assert!(report.monitor().expected().eq([Link::McuReceivesAnswer]));
/// ```
#[derive(Clone, Copy)]
pub struct Report<I: Interaction, const HISTORY: usize = 8, K = NoKey> {
    /// Frames are made from this, by code that many interactions share.
    pub(super) record: Numbers<I, HISTORY, K>,
    /// The record's actions again, as actions.
    action: I,
    history: [I; HISTORY],
    history_len: u8,
}

/// The record of a fault of `I`. The type does not name `I`.
pub(super) type Numbers<I, const HISTORY: usize, K> = RecordOf<FormOf<I>, HISTORY, K>;

/// Hands each record to `report`, as a report.
#[inline(always)]
pub(super) fn closure_sink<I: Interaction, const HISTORY: usize, K: Copy>(
    mut report: impl FnMut(Report<I, HISTORY, K>),
) -> impl FnMut(Numbers<I, HISTORY, K>) {
    move |record| {
        if let Some(typed) = Report::of(&record) {
            report(typed);
        }
    }
}

impl<I: Interaction, const HISTORY: usize, K: Copy> Report<I, HISTORY, K> {
    /// The report of a record. There is one unless the interaction has no action.
    #[inline(always)]
    pub(super) fn of(record: &Numbers<I, HISTORY, K>) -> Option<Self> {
        let [first, ..] = *I::ACTIONS else { return None };
        let mut history = [first; HISTORY];
        let mut history_len = 0_u8;
        let mut later = 0;
        while later < HISTORY {
            if let Some(number) = record.log.action(later)
                && let Some(slot) = history.get_mut(history_len as usize)
            {
                *slot = action_or(first, number);
                history_len = history_len.wrapping_add(1);
            }
            later = later.wrapping_add(1);
        }
        let action = action_or(first, record.cause.action.into());
        Some(Self { record: *record, action, history, history_len })
    }

    /// What went wrong.
    #[must_use]
    pub const fn fault(&self) -> Fault<I> {
        let Cause { kind, clock, .. } = self.record.cause;
        let action = self.action;
        match kind {
            Kind::Unexpected => Fault::Unexpected(action),
            Kind::Missed => Fault::Missed { deadline: clock, after: action },
            Kind::TooEarly => Fault::TooEarly { quiet_time: clock, action },
            Kind::TableFull => Fault::TableFull(action),
        }
    }

    /// The value of the key that is at fault. There is none if the fault is not one value's own: a
    /// value never seen would have it too.
    #[must_use]
    pub const fn key(&self) -> Option<K> {
        self.record.key
    }

    /// The [`instance`](crate::Watch::instance) of the watch.
    #[must_use]
    pub const fn instance(&self) -> u8 {
        self.record.log.instance
    }

    /// How many actions the watch had observed before the fault, modulo 2³².
    #[must_use]
    pub const fn count(&self) -> u32 {
        self.record.log.count
    }

    /// The monitor just before the fault. It tells what was expected.
    #[must_use]
    pub const fn monitor(&self) -> Monitor<I> {
        Monitor::at(self.record.state)
    }

    /// The actions just before the fault, oldest first, whether they fitted or not. With keys, they
    /// are those of the last `HISTORY` that have the fault's key, or no key.
    #[must_use]
    pub fn history(&self) -> &[I] {
        self.history.get(..usize::from(self.history_len)).unwrap_or_default()
    }
}

#[inline]
fn action_or<I: Interaction>(otherwise: I, number: u32) -> I {
    match I::ACTIONS.get(number as usize) {
        Some(&action) => action,
        None => otherwise,
    }
}

impl<I: Interaction, const HISTORY: usize, K: Copy + PartialEq> PartialEq
    for Report<I, HISTORY, K>
{
    fn eq(&self, other: &Self) -> bool {
        self.fault() == other.fault()
            && self.key() == other.key()
            && self.instance() == other.instance()
            && self.count() == other.count()
            && self.monitor() == other.monitor()
            && self.history().iter().eq(other.history())
    }
}

impl<I: Interaction, const HISTORY: usize, K: Copy + Eq> Eq for Report<I, HISTORY, K> {}

impl<I: Interaction, const HISTORY: usize, K: Copy + fmt::Debug> fmt::Debug
    for Report<I, HISTORY, K>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Report");
        fields.field("fault", &self.fault());
        if let Some(key) = self.key() {
            fields.field("key", &key);
        }
        fields
            .field("instance", &self.instance())
            .field("count", &self.count())
            .field("monitor", &self.monitor())
            .field("history", &self.history())
            .finish()
    }
}

impl<I: Interaction, const HISTORY: usize, K: Copy + Into<u64>> fmt::Display
    for Report<I, HISTORY, K>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "instance {}, action {}", self.instance(), self.count())?;
        if let Some(key) = self.key() {
            f.write_str(", key ")?;
            write_decimal(key.into(), f)?;
        }
        f.write_str(": ")?;
        self.fault().fmt(f)?;
        match self.fault() {
            Fault::Unexpected(action)
                if is_keyed::<K>() && self.key().is_none() && has_key(action) =>
            {
                return f.write_str(" with no key");
            }
            Fault::TooEarly { .. } | Fault::TableFull(_) => return Ok(()),
            Fault::Unexpected(_) | Fault::Missed { .. } => {}
        }
        let mut separator = "; expected ";
        for action in self.monitor().expected() {
            f.write_str(core::mem::replace(&mut separator, " or "))?;
            f.write_str(action.name())?;
        }
        Ok(())
    }
}

/// Writes nine digits at a time, since `Display` for `u64` keeps a path to a panic.
fn write_decimal(number: u64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    const BILLION: u64 = 1_000_000_000;
    let groups = [number / BILLION / BILLION, number / BILLION % BILLION, number % BILLION];
    match groups.map(|group| group as u32) {
        [0, 0, low] => write!(f, "{low}"),
        [0, middle, low] => write!(f, "{middle}{low:09}"),
        [high, middle, low] => write!(f, "{high}{middle:09}{low:09}"),
    }
}

/// Whether `K` has any values, as [`NoKey`] has not.
pub(super) const fn is_keyed<K>() -> bool {
    size_of::<Option<K>>() > 0
}

#[cfg(feature = "defmt")]
impl<I: Interaction> defmt::Format for Fault<I> {
    fn format(&self, f: defmt::Formatter<'_>) {
        let (_, name) = self.words();
        match self {
            Self::Unexpected(_) => defmt::write!(f, "unexpected {=str}", name),
            Self::Missed { .. } => defmt::write!(f, "deadline missed after {=str}", name),
            Self::TooEarly { .. } => defmt::write!(f, "too early for {=str}", name),
            Self::TableFull(_) => defmt::write!(f, "table full at {=str}", name),
        }
    }
}

#[cfg(feature = "defmt")]
impl<I: Interaction, const HISTORY: usize, K: Copy + Into<u64>> defmt::Format
    for Report<I, HISTORY, K>
{
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "instance {=u8}, action {=u32}", self.instance(), self.count());
        if let Some(key) = self.key() {
            defmt::write!(f, ", key {=u64}", key.into());
        }
        defmt::write!(f, ": {}", self.fault());
    }
}
