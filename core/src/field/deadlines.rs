//! The clocks of an interaction's deadlines.
//!
//! Only differences of times are used, so the firmware's clock may wrap.

use crate::interaction::Interaction;

/// The firmware's time.
///
/// A watch reads it itself, inside the critical section if it is [`Shared`](crate::Shared), so an
/// interrupt cannot put two readings out of order.
pub trait Clock {
    /// How fast [`now`](Self::now) counts. Every deadline must be shorter than 2³¹ ticks, or the
    /// build fails.
    const TICKS_PER_SECOND: u32;

    /// The time, which counts up and wraps from `u32::MAX` to 0.
    fn now(&self) -> u32;
}

/// The clock of a watch whose interaction has no deadline.
#[derive(Clone, Copy, Debug)]
pub struct NoClock;

impl Clock for NoClock {
    const TICKS_PER_SECOND: u32 = 0;

    fn now(&self) -> u32 {
        0
    }
}

/// The compiler allows no more.
const MAX_DEADLINES: usize = 32;

pub(super) struct Deadlines<I: Interaction, C> {
    clock: C,
    starts: I::Starts,
    /// A bit for each deadline whose clock runs.
    running: u32,
}

impl<I: Interaction, C: Clock> Deadlines<I, C> {
    /// The ticks that each deadline allows, rounded up so that a reply in time is never a miss.
    #[expect(clippy::indexing_slicing, reason = "compile time only")]
    const LIMITS: &'static [u32] = const {
        let (mut limits, mut at) = ([0; MAX_DEADLINES], 0);
        while at < I::DEADLINES.len() {
            let ticks = (I::DEADLINES[at].within_us as u128 * C::TICKS_PER_SECOND as u128)
                .div_ceil(1_000_000);
            assert!(
                ticks > 0,
                "the interaction has deadlines: make its watch with `Watch::with_clock`"
            );
            assert!(
                ticks < 1 << 31,
                "a deadline is 2^31 ticks or longer: give the watch a slower clock"
            );
            limits[at] = ticks as u32;
            at += 1;
        }
        limits
    }
    .split_at(I::DEADLINES.len())
    .0;

    pub const fn new(clock: C) -> Self {
        // Reports a wrong clock where the watch is made.
        let _ = Self::LIMITS;
        Self { clock, starts: I::NO_STARTS, running: 0 }
    }

    /// The time, if it matters to a running deadline or to one that `action` starts.
    #[inline(always)]
    pub fn now(&self, action: Option<I>) -> Option<u32> {
        let starts = action.map_or(0, |action| action.stops_and_starts().1);
        (!I::DEADLINES.is_empty() && self.running | starts != 0).then(|| self.clock.now())
    }

    /// Each running deadline's number, with the ticks until it is missed.
    fn remaining(&self, now: u32) -> impl Iterator<Item = (u8, u32)> {
        let deadlines = (0..u8::MAX).zip(self.starts.as_ref().iter().zip(Self::LIMITS));
        deadlines.filter(|&(number, _)| self.running.wrapping_shr(number.into()) & 1 == 1).map(
            move |(number, (&start, &limit))| {
                (number, limit.wrapping_add(1).saturating_sub(now.wrapping_sub(start)))
            },
        )
    }

    pub fn next(&self) -> Option<u32> {
        self.remaining(self.now(None)?).map(|(_, ticks)| ticks).min()
    }

    /// Stops a deadline that is past, so that it is reported once, and returns its number.
    pub fn take_missed(&mut self, now: u32) -> Option<u8> {
        let (number, _) = self.remaining(now).find(|&(_, ticks)| ticks == 0)?;
        self.running &= !1_u32.wrapping_shl(number.into());
        Some(number)
    }

    pub fn observe(&mut self, action: I, now: u32) {
        let (stops, starts) = action.stops_and_starts();
        self.running &= !stops;
        let mut starting = starts & !self.running;
        self.running |= starts;
        for start in self.starts.as_mut() {
            if starting & 1 == 1 {
                *start = now;
            }
            starting >>= 1;
        }
    }

    pub fn stop_all(&mut self) {
        self.running = 0;
    }
}
