//! The records that wait for the main loop.

use super::record::{Sink, wrapped};

/// A ring. `heapless::Deque` would take eight more bytes of RAM for each monitor.
pub(super) struct Queue<R, const LEN: usize> {
    records: [R; LEN],
    oldest: u16,
    len: u16,
    pub dropped: u32,
}

impl<R: Copy, const LEN: usize> Queue<R, LEN> {
    pub const fn new(blank: R) -> Self {
        const {
            assert!(LEN > 0, "a queue holds at least one report");
            assert!(LEN <= u16::MAX as usize, "a queue holds at most 65,535 reports");
        }
        Self { records: [blank; LEN], oldest: 0, len: 0, dropped: 0 }
    }

    pub fn len(&self) -> u16 {
        self.len
    }

    #[inline(always)]
    pub fn take(&mut self) -> Option<&R> {
        if self.len == 0 {
            return None;
        }
        let oldest = wrapped::<LEN>(self.oldest as usize);
        self.len = self.len.wrapping_sub(1);
        self.oldest = wrapped::<LEN>(oldest.wrapping_add(1)) as u16;
        self.records.get(oldest)
    }
}

impl<R: Copy, const LEN: usize> Sink<R> for Queue<R, LEN> {
    /// A full queue keeps its older reports, since the first fault explains the later ones.
    #[inline(always)]
    fn put(&mut self, record: R) {
        let len = self.len as usize;
        if len >= LEN {
            self.dropped = self.dropped.saturating_add(1);
        } else if let Some(slot) =
            self.records.get_mut(wrapped::<LEN>((self.oldest as usize).wrapping_add(len)))
        {
            *slot = record;
            self.len = self.len.wrapping_add(1);
        }
    }
}
