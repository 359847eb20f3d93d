//! A report's frame as one printable word, for loggers that carry only text. `docs/formats.md`
//! specifies it.

use core::fmt::{self, Write};

use postcard::ser_flavors::Flavor;
use serde::Serialize;

use super::frame::{BufferTooSmall, Payload};
use super::report::{NoKey, Report};
use crate::checksum::Checksum;
use crate::interaction::Interaction;

const OPENING: &str = "seqmon[";
const CLOSING: &str = "]";

impl<I: Interaction, const HISTORY: usize, K: Copy + Into<u64>> Report<I, HISTORY, K> {
    /// The length of the longest text form, for sizing a buffer.
    pub const MAX_TEXT_BYTES: usize = OPENING.len() + 2 * Self::MAX_SUMMED_BYTES + CLOSING.len();

    /// The frame as text, for `log`, `defmt` or `write!`. `seqmon decode` finds it anywhere in a
    /// line. It needs no buffer, and puts no name in flash.
    ///
    /// ```
    /// use seqmon::{Recovery, Watch};
    ///
    /// seqmon::interaction! { Link { loop { mcu!ask; mcu?answer; } } }
    ///
    /// let mut line = String::new();
    /// Watch::<Link>::new(Recovery::SKIP).observe(Link::McuReceivesAnswer, |report| {
    ///     line = format!("WARN link: {}", report.text());
    /// });
    /// assert!(line.starts_with("WARN link: seqmon[01") && line.ends_with(']'));
    /// ```
    #[must_use]
    pub const fn text(&self) -> FrameText<I, HISTORY, K> {
        FrameText(*self)
    }

    /// Writes the [`text`](Self::text) form as ASCII, with no line ending and without `core::fmt`.
    ///
    /// ```
    /// # use seqmon::{Recovery, Report, Watch};
    /// # seqmon::interaction! { Link { loop { mcu!ask; mcu?answer; } } }
    /// Watch::<Link>::new(Recovery::SKIP).observe(Link::McuReceivesAnswer, |report| {
    ///     let mut buffer = [0; Report::<Link>::MAX_TEXT_BYTES];
    ///     assert!(report.encode_text(&mut buffer).unwrap().starts_with(b"seqmon["));
    /// });
    /// ```
    ///
    /// # Errors
    ///
    /// If it does not fit in `buffer`.
    pub fn encode_text<'a>(&self, buffer: &'a mut [u8]) -> Result<&'a [u8], BufferTooSmall> {
        self.payload().text(buffer)
    }
}

impl<R, Q> Payload<R, Q>
where
    Self: Serialize,
{
    fn text<'a>(&self, buffer: &'a mut [u8]) -> Result<&'a [u8], BufferTooSmall> {
        let mut len = 0_usize;
        self.each_character(&mut |character| {
            if let Some(slot) = buffer.get_mut(len) {
                *slot = character;
            }
            len = len.wrapping_add(1);
        });
        buffer.get(..len).ok_or(BufferTooSmall)
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.each_character(&mut |character| {
            result = result.and_then(|()| f.write_char(character.into()));
        });
        result
    }

    fn each_character(&self, write: &mut dyn FnMut(u8)) {
        OPENING.bytes().for_each(&mut *write);
        self.each_byte(&mut |byte| {
            write(digit(byte >> 4));
            write(digit(byte & 0xF));
        });
        CLOSING.bytes().for_each(write);
    }

    /// Hands over the payload and its checksum.
    fn each_byte(&self, write: &mut dyn FnMut(u8)) {
        let summer = Summer { write, checksum: Checksum::EMPTY };
        // Neither the payload nor the flavour can fail.
        let _ = postcard::serialize_with_flavor(self, summer);
    }
}

fn digit(value: u8) -> u8 {
    value.wrapping_add(if value < 10 { b'0' } else { b'a' - 10 })
}

/// Hands on each byte, and then their checksum.
struct Summer<'a> {
    write: &'a mut dyn FnMut(u8),
    checksum: Checksum,
}

impl Summer<'_> {
    #[inline(never)]
    fn push(&mut self, byte: u8) {
        self.checksum.add(byte);
        (self.write)(byte);
    }
}

impl Flavor for Summer<'_> {
    type Output = ();

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.push(byte);
        Ok(())
    }

    fn finalize(self) -> postcard::Result<()> {
        for &byte in &self.checksum.value().to_le_bytes() {
            (self.write)(byte);
        }
        Ok(())
    }
}

/// Shows a report as the text form of its frame. [`Report::text`] makes it.
#[derive(Clone, Copy)]
pub struct FrameText<I: Interaction, const HISTORY: usize = 8, K = NoKey>(Report<I, HISTORY, K>);

impl<I: Interaction, const HISTORY: usize, K: Copy + Into<u64>> fmt::Display
    for FrameText<I, HISTORY, K>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.payload().show(f)
    }
}

impl<I: Interaction, const HISTORY: usize, K: Copy + Into<u64>> fmt::Debug
    for FrameText<I, HISTORY, K>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(feature = "defmt")]
impl<I: Interaction, const HISTORY: usize, K: Copy + Into<u64>> defmt::Format
    for FrameText<I, HISTORY, K>
{
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "seqmon[");
        self.0.payload().each_byte(&mut |byte| defmt::write!(f, "{=u8:02x}", byte));
        defmt::write!(f, "]");
    }
}
