//! Finds the text form of a frame, `seqmon[…]`, anywhere in a line.

use super::{Damage, FRAME_BYTES, Frame, payload};

const OPENING: &[u8] = b"seqmon[";
/// With fewer digits, brackets hold something else, such as the process number in a syslog line.
const FEWEST_DIGITS: usize = 10;

/// How far into a colour code the scanner is.
#[derive(Clone, Copy, Debug, Default)]
enum Escape {
    #[default]
    Outside,
    Opened,
    Parameters,
}

#[derive(Debug, Default)]
pub(super) struct Scanner {
    escape: Escape,
    /// How much of the opening has been seen.
    matched: usize,
    /// The values of the digits so far.
    digits: Vec<u8>,
    /// The other characters among them.
    strays: usize,
    /// The bytes since the opening began, zeros aside.
    len: u64,
}

impl Scanner {
    /// Takes the next byte, and returns the frame that it ends, with the bytes that this took.
    #[inline]
    pub fn push(&mut self, byte: u8) -> Option<(Frame, u64)> {
        // Passing over zeros reads UTF-16 too.
        if byte == 0 || self.matched == 0 && byte != OPENING[0] {
            return None;
        }
        self.len += 1;
        match (self.escape, byte) {
            (_, b'\n' | b'\r') => return self.end(),
            (_, 0x1B) => self.escape = Escape::Opened,
            (Escape::Opened, b'[') | (Escape::Parameters, b' '..=b'?') => {
                self.escape = Escape::Parameters;
            }
            (Escape::Opened | Escape::Parameters, _) => self.escape = Escape::Outside,
            (Escape::Outside, _) => return self.push_text(byte),
        }
        None
    }

    fn push_text(&mut self, byte: u8) -> Option<(Frame, u64)> {
        match (OPENING.get(self.matched), char::from(byte).to_digit(16)) {
            (Some(&wanted), _) if byte == wanted => self.matched += 1,
            (Some(_), _) => self.begin_again(byte),
            (None, Some(digit)) if self.digits.len() < 2 * FRAME_BYTES => {
                self.digits.push(digit as u8)
            }
            (None, _) if byte == b']' => return self.end(),
            // Another frame may follow one that was cut.
            (None, _) if byte == OPENING[0] => {
                self.len -= 1;
                let cut = self.end();
                self.begin_again(byte);
                return cut;
            }
            (None, _) => self.strays += 1,
        }
        None
    }

    fn begin_again(&mut self, byte: u8) {
        self.matched = usize::from(byte == OPENING[0]);
        self.len = self.matched as u64;
    }

    /// Ends the frame in hand, as its bracket or the end of the line does.
    pub fn end(&mut self) -> Option<(Frame, u64)> {
        let Self { digits, strays, len, .. } = std::mem::take(self);
        if digits.len() < FEWEST_DIGITS || 3 * strays > digits.len() {
            return None;
        }
        let (pairs, odd) = digits.as_chunks();
        let bytes: Vec<u8> = pairs.iter().map(|[high, low]| high << 4 | low).collect();
        let whole = payload::checked(&bytes).filter(|_| odd.is_empty());
        Some((whole.unwrap_or(Frame::Damaged(Damage::BrokenLine)), len))
    }
}
