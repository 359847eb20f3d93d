//! A report on the wire: `postcard`, a CRC and COBS. `docs/formats.md` specifies it.

use core::fmt;

use crc::{Digest, NoTable};
use postcard::ser_flavors::Flavor;
use serde::ser::{Serialize, SerializeTuple, Serializer};

use super::report::{Fault, Report};
use crate::checksum::CRC;
use crate::interaction::{Interaction, State};
use crate::machine::Stored;

const VERSION: u8 = 1;
/// The most data bytes that one COBS code byte covers.
const COBS_RUN: usize = 254;

/// The buffer cannot hold the frame. One of [`Report::MAX_FRAME_BYTES`] always can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct BufferTooSmall;

impl fmt::Display for BufferTooSmall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the buffer is too small for the report")
    }
}

impl core::error::Error for BufferTooSmall {}

#[expect(clippy::arithmetic_side_effects, reason = "the logarithm is at most 63")]
const fn varint_bytes(value: usize) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

impl<I: Interaction, const HISTORY: usize> Report<I, HISTORY> {
    /// The length of the longest frame, for sizing a buffer.
    pub const MAX_FRAME_BYTES: usize = {
        let (action, state) = (varint_bytes(I::ACTIONS.len()), <State<I>>::BYTES);
        // The version, fingerprint, instance, count, kind and checksum.
        let fixed = 1 + 4 + 1 + 5 + 1 + 4;
        let payload =
            fixed + action + varint_bytes(state) + state + varint_bytes(HISTORY) + HISTORY * action;
        payload + payload / COBS_RUN + 1 + 2
    };

    /// Writes the report as a frame that begins and ends with a zero byte and has no other, so it
    /// can share a serial line with console text.
    ///
    /// # Errors
    ///
    /// If the frame does not fit in `buffer`.
    pub fn encode<'a>(&self, buffer: &'a mut [u8]) -> Result<&'a [u8], BufferTooSmall> {
        let kind = match self.fault() {
            Fault::Unexpected(_) => 0,
            Fault::Missed { deadline, .. } => deadline.wrapping_add(1),
        };
        let state = self.monitor().state.get().copied().unwrap_or(I::START);
        let number = |action: &I| Varint(action.action_number() as u32);
        let payload = (
            (VERSION, I::FINGERPRINT.to_le_bytes(), self.instance(), Varint(self.count()), kind),
            number(&self.fault().action()),
            Sequence(<State<I>>::BYTES, || state.bytes()),
            Sequence(self.history().len(), || self.history().iter().map(number)),
        );
        let framer = Framer { buffer, code_at: 1, len: 2, digest: CRC.digest() };
        postcard::serialize_with_flavor(&payload, framer).map_err(|_| BufferTooSmall)
    }
}

/// The bytes that `postcard` writes for a `u32`. In a build for size, its own encoder keeps a
/// bounds check that can reach a panic.
struct Varint(u32);

impl Serialize for Varint {
    #[inline(never)]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut tuple, mut rest) =
            (serializer.serialize_tuple(varint_bytes(self.0 as usize))?, self.0);
        while rest > 0x7F {
            tuple.serialize_element(&(rest as u8 | 0x80))?;
            rest >>= 7;
        }
        tuple.serialize_element(&(rest as u8))?;
        tuple.end()
    }
}

/// A length, and a way to get that many items. It has the bytes of a `postcard` sequence.
struct Sequence<F>(usize, F);

impl<F: Fn() -> T, T: Iterator<Item: Serialize>> Serialize for Sequence<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(self.0.wrapping_add(1))?;
        tuple.serialize_element(&Varint(self.0 as u32))?;
        self.1().try_for_each(|item| tuple.serialize_element(&item))?;
        tuple.end()
    }
}

/// Adds the CRC and the COBS framing. `postcard` has a flavour for each, but its COBS indexes with
/// a panic, and its CRC needs a table.
struct Framer<'a> {
    buffer: &'a mut [u8],
    /// Where the code byte of the current run goes.
    code_at: usize,
    len: usize,
    digest: Digest<'static, u32, NoTable>,
}

impl Framer<'_> {
    fn put(&mut self, at: usize, byte: u8) -> postcard::Result<()> {
        *self.buffer.get_mut(at).ok_or(postcard::Error::SerializeBufferFull)? = byte;
        Ok(())
    }

    fn stuff(&mut self, byte: u8) -> postcard::Result<()> {
        if byte != 0 {
            self.put(self.len, byte)?;
            self.len = self.len.wrapping_add(1);
        }
        let code = self.len.wrapping_sub(self.code_at);
        if byte == 0 || code > COBS_RUN {
            self.put(self.code_at, code as u8)?;
            (self.code_at, self.len) = (self.len, self.len.wrapping_add(1));
        }
        Ok(())
    }
}

impl<'a> Flavor for Framer<'a> {
    type Output = &'a [u8];

    #[inline(never)]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.digest.update(&[byte]);
        self.stuff(byte)
    }

    fn finalize(mut self) -> postcard::Result<Self::Output> {
        // The last zero ends the last run. The place that it keeps for a code byte is the delimiter's.
        for byte in self.digest.clone().finalize().to_le_bytes().into_iter().chain([0]) {
            self.stuff(byte)?;
        }
        self.put(0, 0)?;
        self.put(self.code_at, 0)?;
        self.buffer.get(..self.len).ok_or(postcard::Error::SerializeBufferFull)
    }
}
