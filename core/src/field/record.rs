//! A fault in numbers, as it is kept with interrupts masked: by one copy, with nothing put in order.

use super::table::Form;
use crate::machine::Cell;

/// The actions so far.
#[derive(Clone, Copy)]
pub(super) struct Log<A, const HISTORY: usize> {
    pub count: u32,
    /// The last actions, each as one more than its number. A place that is unused has zero.
    ring: [A; HISTORY],
    /// Where the next one goes, unless the count tells.
    next: u8,
    pub instance: u8,
}

impl<A: Cell, const HISTORY: usize> Log<A, HISTORY> {
    pub const EMPTY: Self = {
        assert!(HISTORY > 0, "a history holds at least one action");
        assert!(HISTORY <= u8::MAX as usize, "a history holds at most 255 actions");
        Self { count: 0, ring: [A::ZERO; HISTORY], next: 0, instance: 0 }
    };
    /// Whether the ring is in step with the count, even when that wraps.
    const FOLLOWS_COUNT: bool = HISTORY.is_power_of_two();

    /// Counts an action and keeps it, and returns its place in the ring.
    #[inline(always)]
    pub fn push(&mut self, action: usize) -> usize {
        let place = self.place_of(0);
        if let Some(slot) = self.ring.get_mut(place) {
            *slot = A::truncated((action as u32).wrapping_add(1));
        }
        if !Self::FOLLOWS_COUNT {
            self.next = self.place_of(1) as u8;
        }
        self.count = self.count.wrapping_add(1);
        place
    }

    /// Forgets the action at `place` in the ring.
    #[inline(always)]
    pub fn forget(&mut self, place: usize) {
        if let Some(slot) = self.ring.get_mut(place) {
            *slot = A::ZERO;
        }
    }

    /// Forgets every action, and counts on.
    #[inline(always)]
    pub fn forget_all(&mut self) {
        self.ring = [A::ZERO; HISTORY];
    }

    /// The place in the ring that is `later` places after the oldest.
    #[inline(always)]
    fn place_of(&self, later: usize) -> usize {
        let oldest = if Self::FOLLOWS_COUNT { self.count as usize } else { self.next as usize };
        wrapped::<HISTORY>(oldest.wrapping_add(later))
    }

    /// The number of the action that is `later` places after the oldest, if that place is used.
    #[inline]
    pub fn action(&self, later: usize) -> Option<u32> {
        match self.ring.get(self.place_of(later)) {
            Some(&entry) if entry.into() != 0 => Some(entry.into().wrapping_sub(1)),
            _ => None,
        }
    }

    /// The number of places that are used.
    #[inline]
    pub fn len(&self) -> u32 {
        let mut len = 0_u32;
        let mut rest: &[A] = &self.ring;
        while let [entry, others @ ..] = rest {
            len = len.wrapping_add(((*entry).into() != 0) as u32);
            rest = others;
        }
        len
    }
}

/// `at` modulo `LEN`. The Cortex-M0 cannot divide, so unless `LEN` is a power of two, `at` must be
/// less than twice that.
#[inline(always)]
pub(super) fn wrapped<const LEN: usize>(at: usize) -> usize {
    if const { LEN.is_power_of_two() } {
        at & const { LEN.saturating_sub(1) }
    } else if at >= LEN {
        at.wrapping_sub(LEN)
    } else {
        at
    }
}

/// The numbers are those of a frame of version 2.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Unexpected = 0,
    Missed = 1,
    TooEarly = 2,
    TableFull = 3,
}

/// What went wrong.
#[derive(Clone, Copy)]
pub(super) struct Cause<A> {
    pub kind: Kind,
    /// The number of the deadline or the quiet time, or else 0.
    pub clock: u8,
    pub action: A,
}

impl<A: Cell> Cause<A> {
    #[inline(always)]
    pub fn new(kind: Kind, clock: u8, action: usize) -> Self {
        Self { kind, clock, action: A::truncated(action as u32) }
    }
}

/// A fault, with the state `S` and the log from just before it, and the key of its slice.
///
/// The small fields come last. The optimiser splits a copy at those that are read, and would call
/// `memcpy` for a long part that is not aligned.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Record<S, A, const HISTORY: usize, K> {
    pub log: Log<A, HISTORY>,
    pub state: S,
    pub cause: Cause<A>,
    pub key: Option<K>,
}

/// The records of interactions of the form `F`.
pub(super) type RecordOf<F, const HISTORY: usize, K> =
    Record<<F as Form>::State, <F as Form>::Number, HISTORY, K>;

impl<S, A: Cell, const HISTORY: usize, K> Record<S, A, HISTORY, K> {
    /// What fills the unused places of a queue.
    pub const fn blank(state: S) -> Self {
        let cause = Cause { kind: Kind::Unexpected, clock: 0, action: A::ZERO };
        Self { log: Log::EMPTY, state, cause, key: None }
    }
}

/// Where records go.
pub(super) trait Sink<R> {
    fn put(&mut self, record: R);
}

impl<R> Sink<R> for dyn FnMut(R) + '_ {
    #[inline(always)]
    fn put(&mut self, record: R) {
        self(record);
    }
}
