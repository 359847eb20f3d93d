//! A stream as blocks of whole lines, so that one search can pass over many of them.
//!
//! LF ends a line, and so does CR, which modems use alone. Lines are numbered by LF, as editors
//! and `grep -n` do; in a stream that has had none, by CR.

use std::io::Read;
use std::ops::Range;

use memchr::{memchr2, memrchr2};

use super::Tally;
use super::clean::clean;
use crate::trace::Error;
use crate::trace::encoding::{Decoded, decode, read_some};
use crate::trace::scan::{count, is_line_end, is_plain, line_len};

/// The longest line that is read.
pub(super) const LINE_BYTES: usize = 1 << 20;
/// Few enough to stay in the processor's cache, and fewer than [`LINE_BYTES`].
const READ_BYTES: usize = 128 << 10;

pub(super) struct Lines<R: Read> {
    source: Decoded<R>,
    buffer: Box<[u8]>,
    /// Where the block is in the buffer.
    block: Range<usize>,
    /// The end of the unfinished line that follows the block.
    end: usize,
    is_exhausted: bool,
    /// Whether each block is cleaned as a whole.
    pub is_cleaned: bool,
    /// The block after cleaning, if that changed it.
    cleaned: Option<Vec<u8>>,
    /// How much of the block `count` covers.
    counted: usize,
    count: LineEnds,
    pub too_long: Tally,
}

/// The line ends up to some place.
#[derive(Default)]
struct LineEnds {
    feeds: u64,
    /// Only counted while there are no feeds.
    returns: u64,
    /// The byte before that place.
    last: Option<u8>,
}

impl LineEnds {
    fn add(&mut self, bytes: &[u8]) {
        self.feeds += count(b'\n', bytes) as u64;
        if self.feeds == 0 {
            self.returns += count(b'\r', bytes) as u64;
        }
        self.last = bytes.last().copied().or(self.last);
    }

    fn line(&self) -> u64 {
        1 + if self.feeds > 0 { self.feeds } else { self.returns }
    }
}

impl<R: Read> Lines<R> {
    pub fn new(source: R, is_cleaned: bool) -> Result<Self, Error> {
        Ok(Self {
            source: decode(source).map_err(|cause| Error::unreadable(1, &cause))?,
            buffer: vec![0; LINE_BYTES + READ_BYTES].into(),
            block: 0..0,
            end: 0,
            is_exhausted: false,
            is_cleaned,
            cleaned: None,
            counted: 0,
            count: LineEnds::default(),
            too_long: Tally::default(),
        })
    }

    #[inline]
    pub fn block(&self) -> &[u8] {
        self.cleaned.as_deref().unwrap_or(&self.buffer[self.block.clone()])
    }

    /// The start of the line that holds the place `at`, which is not before `from`.
    #[inline]
    pub fn line_start(&self, from: usize, at: usize) -> usize {
        memrchr2(b'\n', b'\r', &self.block()[from..at]).map_or(from, |end| from + end + 1)
    }

    /// The line that begins at `start`, without its end.
    #[inline]
    pub fn line_at(&self, start: usize) -> Range<usize> {
        start..start + line_len(&self.block()[start..])
    }

    /// Whether `line` is only the gap between a CR and the line end after it.
    pub fn is_gap(&self, line: &Range<usize>) -> bool {
        let before = line.start.checked_sub(1).map(|at| self.block()[at]);
        line.is_empty() && before.or(self.count.last) == Some(b'\r')
    }

    /// The number of the line at the place `at`, which is not before the last one asked for.
    pub fn number(&mut self, at: usize) -> u64 {
        let block = self.cleaned.as_deref().unwrap_or(&self.buffer[self.block.clone()]);
        self.count.add(&block[self.counted..at]);
        self.counted = at;
        self.count.line()
    }

    /// How many lines there were, once they have all been read.
    pub fn total(&self) -> u64 {
        self.count.line() - u64::from(self.count.last.is_none_or(is_line_end))
    }

    /// Moves on to the next block, and returns whether there is one.
    pub fn next_block(&mut self) -> Result<bool, Error> {
        self.number(self.block().len());
        self.counted = 0;
        let spare = self.cleaned.take();
        self.buffer.copy_within(self.block.end..self.end, 0);
        self.end -= self.block.end;
        self.block = 0..0;
        self.block = self.read_lines()?;
        let block = &self.buffer[self.block.clone()];
        if self.is_cleaned && !is_plain(block) {
            clean(block, self.cleaned.insert(spare.unwrap_or_default()));
        }
        Ok(!block.is_empty())
    }

    /// Reads until the buffer's unfinished line has ended, and returns where the whole lines are.
    fn read_lines(&mut self) -> Result<Range<usize>, Error> {
        let mut is_too_long = false;
        while !self.is_exhausted {
            let start = self.end;
            self.end += read_some(&mut self.source, &mut self.buffer[start..][..READ_BYTES])
                .map_err(|cause| Error::unreadable(self.count.line(), &cause))?;
            self.is_exhausted = self.end == start;
            let fresh = &self.buffer[start..self.end];
            let first_end = memchr2(b'\n', b'\r', fresh).map_or(self.end, |at| start + at);
            if first_end > LINE_BYTES && !is_too_long {
                is_too_long = true;
                self.too_long.add(self.count.line());
                self.count.add(b"-");
            }
            match memrchr2(b'\n', b'\r', fresh) {
                Some(last) => return Ok(if is_too_long { first_end } else { 0 }..start + last + 1),
                None if is_too_long => self.end = 0,
                None => {}
            }
        }
        Ok(0..self.end)
    }
}
