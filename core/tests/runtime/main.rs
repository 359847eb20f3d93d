//! The runtime on its own, as one program so that it is linked once.

mod actions;
mod frames;
mod keyed;
mod slices;
mod time;

use std::cell::Cell;

/// A clock that the test sets, with `RATE` ticks a second on a counter of `BITS` bits.
struct Counter<'a, const RATE: u32 = 1000, const BITS: u32 = 32>(&'a Cell<u64>);

impl<const RATE: u32, const BITS: u32> seqmon::Clock for Counter<'_, RATE, BITS> {
    const TICKS_PER_SECOND: u32 = RATE;
    const COUNTER_BITS: u32 = BITS;

    fn now(&self) -> u32 {
        (self.0.get() % (1 << BITS)) as u32
    }
}
