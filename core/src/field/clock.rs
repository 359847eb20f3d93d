//! The firmware's time.
//!
//! Only differences of times are used, so a counter may wrap. A narrow one is shifted to the top of
//! a word, where it wraps as a word does, and the limits are shifted alike at compile time.

use core::cell::Cell;

/// The firmware's time.
///
/// A watch reads it itself, inside the critical section if it is [`Shared`](crate::Shared), so an
/// interrupt cannot put two readings out of order.
///
/// ```
/// # fn read_rtc() -> u32 { 0 }
/// struct Rtc;
///
/// impl seqmon::Clock for Rtc {
///     const TICKS_PER_SECOND: u32 = 32_768;
///     const COUNTER_BITS: u32 = 24;
///
///     fn now(&self) -> u32 {
///         read_rtc()
///     }
/// }
/// ```
pub trait Clock {
    /// How fast [`now`](Self::now) counts. Every deadline and quiet time must be shorter than half
    /// the counter's range, which is 2³¹ ticks for 32 bits, or the build fails.
    const TICKS_PER_SECOND: u32;

    /// The width of the counter, such as 16 or 24. The bits of [`now`](Self::now) above it are
    /// ignored. For a counter of 64 bits, use [`Clock64`].
    const COUNTER_BITS: u32 = 32;

    /// The time, which counts up and wraps from the counter's highest value to 0.
    fn now(&self) -> u32;
}

/// Half the range of a shifted time. A clock that runs is looked at again within this.
pub(super) const HALF_RANGE: u32 = 1 << 31;

/// How far a time of `C` is shifted.
pub(super) const fn shift<C: Clock>() -> u32 {
    const {
        assert!(
            C::COUNTER_BITS >= 2 && C::COUNTER_BITS <= u32::BITS,
            "`COUNTER_BITS` must be from 2 to 32: for a wider counter, use `Clock64`"
        );
        u32::BITS.saturating_sub(C::COUNTER_BITS)
    }
}

/// The shifted time.
#[inline(always)]
pub(super) fn read<C: Clock>(clock: &C) -> u32 {
    clock.now() << const { shift::<C>() }
}

/// `C`, read at most once. A watch's closure may take long over one report, and the action in hand
/// must not become late for that.
pub(super) struct Stopped<'a, C> {
    clock: &'a C,
    time: Cell<Option<u32>>,
}

impl<'a, C> Stopped<'a, C> {
    pub const fn new(clock: &'a C) -> Self {
        Self { clock, time: Cell::new(None) }
    }
}

impl<C: Clock> Clock for Stopped<'_, C> {
    const TICKS_PER_SECOND: u32 = C::TICKS_PER_SECOND;
    const COUNTER_BITS: u32 = C::COUNTER_BITS;

    fn now(&self) -> u32 {
        let time = self.time.get().unwrap_or_else(|| self.clock.now());
        self.time.set(Some(time));
        time
    }
}

/// The clock of a watch whose interaction has no deadline and no quiet time.
#[derive(Clone, Copy, Debug)]
pub struct NoClock;

impl Clock for NoClock {
    const TICKS_PER_SECOND: u32 = 0;

    fn now(&self) -> u32 {
        0
    }
}

/// The clock of a 64-bit counter, which never wraps. However long the gap before the next poll
/// or action, no miss is hidden and no action is taken for too early.
///
/// Each limit must still be shorter than 2³¹ ticks. For a longer one, divide the counter.
///
/// ```
/// use seqmon::{Clock64, Recovery, Shared, Watch};
///
/// seqmon::interaction! { Link { after mcu!ask expect mcu?answer within 1 s; mcu!ask; mcu?answer; } }
///
/// # fn uptime_us() -> u64 { 0 }
/// static LINK: Shared<Link, 8, 2, Clock64<1_000_000>> =
///     Shared::new(Watch::with_clock(Recovery::SKIP, Clock64::new(uptime_us)));
/// ```
#[derive(Clone, Debug)]
pub struct Clock64<const TICKS_PER_SECOND: u32, F = fn() -> u64> {
    read: F,
    last_reading: Cell<u64>,
    /// It follows the counter, but a gap between readings counts for no more than is needed to
    /// pass every limit, so that it cannot come round to a start again.
    time: Cell<u32>,
}

impl<const TICKS_PER_SECOND: u32, F: Fn() -> u64> Clock64<TICKS_PER_SECOND, F> {
    /// The clock whose ticks `read` gives. They must never go back.
    #[must_use]
    pub const fn new(read: F) -> Self {
        Self { read, last_reading: Cell::new(0), time: Cell::new(0) }
    }
}

impl<const TICKS_PER_SECOND: u32, F: Fn() -> u64> Clock for Clock64<TICKS_PER_SECOND, F> {
    const TICKS_PER_SECOND: u32 = TICKS_PER_SECOND;

    fn now(&self) -> u32 {
        let reading = (self.read)();
        let gap = reading.saturating_sub(self.last_reading.replace(reading));
        self.time.set(self.time.get().wrapping_add(gap.min(HALF_RANGE.into()) as u32));
        self.time.get()
    }
}
