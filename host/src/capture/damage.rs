//! Tells a damaged frame from text and noise, and guesses what damaged it.
//!
//! A frame opens with a COBS code, its version and its fingerprint. Where the fingerprint is not
//! known, the shape must do: a frame is full of small numbers, which are rare in text and in noise.

use std::fmt;

use super::VERSION;

/// The least that is left of a frame that is known only by its shape.
const SHAPED_BYTES: usize = 12;
/// The share of such a frame, in hundredths, that is small numbers. In noise it is about 11.
const SMALL_PERCENT: usize = 35;

/// What probably happened to a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Damage {
    /// It has its length, but not its checksum.
    ChangedBytes,
    /// It does not have its length.
    LostBytes,
    /// It has words in it.
    MixedText,
    /// No zero stands before it.
    LostZeros,
    /// Its bytes have lost their top bit.
    SevenBits,
    /// Its bytes were read as text and written again.
    Recoded,
    /// The capture ends inside it.
    CutOff,
    /// It is in the text form, and is not whole.
    BrokenLine,
    /// Its checksum holds, but its fields make no report.
    Fields,
}

impl Damage {
    /// What to do about it.
    pub fn help(self) -> &'static str {
        match self {
            Self::ChangedBytes => "check the wiring and the baud rate",
            Self::LostBytes => {
                "look for an overrun, or for XON/XOFF flow control, which takes out bytes 17 and 19; the text form of a report has neither"
            }
            Self::MixedText => {
                "write a frame in one piece, under the lock that the console's other writers take"
            }
            Self::LostZeros | Self::Recoded => {
                "capture the raw bytes, or log the text form of the report"
            }
            Self::SevenBits => "use eight data bits, or log the text form of the report",
            Self::CutOff => "capture for longer, and flush the port before the device resets",
            Self::BrokenLine => "see that the logger neither cuts nor wraps long lines",
            Self::Fields => "look for damage to the device's memory",
        }
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ChangedBytes => "its checksum fails, probably from noise on the line",
            Self::LostBytes => "its length is wrong, probably from lost bytes",
            Self::MixedText => "other output was probably written into it",
            Self::LostZeros => "the zero bytes around it were probably dropped",
            Self::SevenBits => "the top bit of each byte was probably dropped",
            Self::Recoded => "it was probably decoded as text on the way",
            Self::CutOff => "the capture ends inside it",
            Self::BrokenLine => "its line was probably cut, wrapped or changed",
            Self::Fields => "its checksum holds, but its fields are no report",
        })
    }
}

/// The damage to each frame in `stretch`, which is no whole frame. `is_closed` says whether a zero
/// came after it.
pub(super) fn diagnose(stretch: &[u8], is_closed: bool, fingerprints: &[u32]) -> Vec<Damage> {
    let is_header = |bytes: &[u8]| {
        is_version(bytes[0]) && fingerprints.iter().any(|it| bytes[1..] == it.to_le_bytes())
    };
    // Line ends and damage can move a header along by a byte or two.
    let inside = stretch.windows(5).skip(4).filter(|bytes| is_header(bytes)).count();
    let first = at_start(stretch, is_closed, fingerprints);
    let first = if inside > 0 { first.map(|_| Damage::LostZeros) } else { first };
    first.into_iter().chain(std::iter::repeat_n(Damage::LostZeros, inside)).collect()
}

/// The damage to the frame that `stretch` opens with, if it does.
fn at_start(stretch: &[u8], is_closed: bool, fingerprints: &[u32]) -> Option<Damage> {
    let head = &stretch[..stretch.len().min(8)];
    let has_version = stretch.get(1).copied().is_some_and(is_version) && stretch[0] > 1;
    let has_fingerprint = |mask: u8| {
        fingerprints.iter().map(|it| it.to_le_bytes().map(|byte| byte & mask)).any(|bytes| {
            has_version && head.get(2..5) == Some(&bytes[..3])
                || head.windows(4).any(|it| it == bytes)
        })
    };
    let is_cobs = cobs_end(stretch) == stretch.len();
    let small = stretch.iter().filter(|&&byte| byte < b' ' && !b"\t\n\r\x1b".contains(&byte));
    let has_shape = stretch.len() >= SHAPED_BYTES
        && 100 * small.count() >= SMALL_PERCENT * stretch.len()
        && (has_version && usize::from(stretch[0]) <= stretch.len() + 2
            || is_cobs && stretch[0] >= 6 && stretch.len() >= SHAPED_BYTES + 6);
    let text = String::from_utf8_lossy(stretch);
    let is_recoded = matches!(text, std::borrow::Cow::Borrowed(_)) && !text.is_ascii();
    if has_version && stretch[0] < b' ' && is_recoded && stretch.len() >= SHAPED_BYTES {
        Some(Damage::Recoded)
    } else if !(has_fingerprint(u8::MAX)
        || has_shape
        || stretch.is_ascii() && has_fingerprint(0x7F))
    {
        None
    } else if stretch.windows(6).any(|bytes| bytes.iter().all(is_wordy)) {
        Some(Damage::MixedText)
    } else if !is_closed {
        Some(Damage::CutOff)
    } else if is_cobs && stretch.is_ascii() && !has_fingerprint(u8::MAX) {
        Some(Damage::SevenBits)
    } else {
        Some(if is_cobs { Damage::ChangedBytes } else { Damage::LostBytes })
    }
}

fn is_version(byte: u8) -> bool {
    (1..=VERSION).contains(&byte)
}

fn is_wordy(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b" :.".contains(byte)
}

/// Where the chain of COBS codes leaves `stretch`, which has no zero.
fn cobs_end(stretch: &[u8]) -> usize {
    let mut at = 0;
    while let Some(&code) = stretch.get(at) {
        at += usize::from(code);
    }
    at
}
