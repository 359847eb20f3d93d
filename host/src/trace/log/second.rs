//! Tells the lines that are stamped in one second, at a tenth of the cost of reading their stamps.

use super::clean::raw_offset;
use crate::trace::stamp::{SECOND_NS, Stamp};

/// The most bytes of a line that are compared.
const HEAD_BYTES: usize = 48;

/// How a line begins, but for the digits of its stamp that count less than a second.
pub(super) struct Second {
    head: [u8; HEAD_BYTES],
    /// The bits of `head` that another line must share.
    mask: [u8; HEAD_BYTES],
    len: usize,
}

impl Second {
    /// The second of the line `raw`, in which `stamp` was found when it was `cleaned`.
    pub fn of(raw: &[u8], cleaned: &[u8], stamp: &Stamp) -> Option<Self> {
        let digits_end = raw_offset(raw, cleaned.len() - stamp.after_digits)?;
        // With the byte after the digits, a longer number does not fit.
        let len = digits_end + 1;
        let mut second = Self { head: [0; HEAD_BYTES], mask: [0; HEAD_BYTES], len };
        second.head.get_mut(..len)?.copy_from_slice(raw.get(..len)?);
        second.mask[..len].fill(0xff);
        let mut digit_ns = u128::from(stamp.step_ns.max(1));
        for (byte, mask) in raw.iter().zip(&mut second.mask).take(digits_end).rev() {
            match byte {
                b'0'..=b'9' if digit_ns < SECOND_NS => {
                    *mask = 0xf0;
                    digit_ns *= 10;
                }
                b'.' | b',' => {}
                _ => break,
            }
        }
        Some(second)
    }

    /// Whether the line of `len` bytes that begins `bytes` is stamped in this second.
    #[inline]
    pub fn has(&self, bytes: &[u8], len: usize) -> bool {
        let differs = |bytes: &[u8]| {
            let triples = bytes.iter().zip(&self.head).zip(&self.mask);
            triples.fold(0, |bits, ((byte, head), mask)| bits | (byte ^ head) & mask) != 0
        };
        // A fixed length compiles to a few vector instructions.
        let fixed = bytes.first_chunk::<HEAD_BYTES>();
        len >= self.len && !fixed.map_or_else(|| differs(bytes), |head| differs(head))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{clean::clean, logger};
    use super::*;
    use crate::trace::TimeUnit;

    #[test]
    fn only_the_fraction_and_the_message_may_differ() {
        for [line, same, later] in [
            ["[00:00:01.000,000] a", "[00:00:01.999,999] b", "[00:00:02.000,000] a"],
            ["\x1b[32mI (1000) a", "\x1b[32mI (1999) b", "\x1b[32mI (2000) a"],
            ["I (100) a", "I (999) b", "I (1000) a"],
            ["6,1,1000000,-;a", "6,1,1999999,-;b", "6,1,2000000,-;a"],
            ["Jan  5 09:30:00 a", "Jan  5 09:30:00 b", "Jan  5 09:30:01 a"],
            ["2026-01-05T09:30:00.0+01 a", "2026-01-05T09:30:00.9+01", "2026-01-05T09:30:01.0+01"],
        ] {
            let mut cleaned = Vec::new();
            clean(line.as_bytes(), &mut cleaned);
            let found = logger::find(&cleaned, 0, TimeUnit::S).unwrap();
            let second = Second::of(line.as_bytes(), &cleaned, &found.stamp).unwrap();
            assert!(second.has(same.as_bytes(), same.len()), "{same}");
            assert!(!second.has(later.as_bytes(), later.len()), "{later}");
        }
    }
}
