//! A report on the wire: `postcard`, a CRC and COBS. `docs/formats.md` specifies it.

use core::fmt;
use core::marker::PhantomData;

use postcard::ser_flavors::Flavor;
use serde::ser::{Serialize, SerializeTuple, Serializer};

use super::record::{Kind, Record};
use super::report::{Numbers, Report, is_keyed};
use crate::checksum::Checksum;
use crate::interaction::{Interaction, State};
use crate::machine::{Cell, Stored};
use crate::timing::Mask;

/// The most data bytes that one COBS code byte covers.
const COBS_RUN: usize = 254;

/// The buffer cannot hold the frame. One of [`Report::MAX_FRAME_BYTES`] always can, or for the text
/// form one of [`Report::MAX_TEXT_BYTES`].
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
const fn varint_bytes(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

impl<I: Interaction, const HISTORY: usize, K: Copy + Into<u64>> Report<I, HISTORY, K> {
    /// The length of the longest payload, with its checksum.
    pub(super) const MAX_SUMMED_BYTES: usize = {
        let action = varint_bytes(I::ACTIONS.len() as u64);
        let state = varint_bytes(<State<I>>::BYTES as u64) + <State<I>>::BYTES;
        // The version, fingerprint, instance, count, kind and checksum.
        let fixed = 1 + 4 + 1 + 5 + 1 + 4;
        // The clock, and the key with its flag.
        let version_2 = match (is_keyed::<K>(), I::QuietMask::IS_USED) {
            (true, _) => 2 + varint_bytes(u64::MAX),
            (false, true) => 2,
            (false, false) => 0,
        };
        fixed + version_2 + action + state + varint_bytes(HISTORY as u64) + HISTORY * action
    };

    /// The length of the longest frame, for sizing a buffer.
    pub const MAX_FRAME_BYTES: usize =
        Self::MAX_SUMMED_BYTES + Self::MAX_SUMMED_BYTES / COBS_RUN + 1 + 2;

    /// Writes the report as a frame that begins and ends with a zero byte and has no other, so it
    /// can share a serial line with console text.
    ///
    /// ```
    /// use seqmon::{Recovery, Report, Watch};
    ///
    /// seqmon::interaction! { Link { mcu!ask; mcu?answer; } }
    ///
    /// Watch::<Link>::new(Recovery::SKIP).observe(Link::McuReceivesAnswer, |report| {
    ///     let mut buffer = [0; Report::<Link>::MAX_FRAME_BYTES];
    ///     assert!(matches!(report.encode(&mut buffer), Ok([0, .., 0])));
    /// });
    /// ```
    ///
    /// # Errors
    ///
    /// If the frame does not fit in `buffer`.
    #[inline]
    pub fn encode<'a>(&self, buffer: &'a mut [u8]) -> Result<&'a [u8], BufferTooSmall> {
        self.payload().frame(buffer)
    }

    #[inline(always)]
    pub(super) fn payload(&self) -> Payload<Numbers<I, HISTORY, K>, I::QuietMask> {
        Payload { record: self.record, fingerprint: I::FINGERPRINT, quiet_times: PhantomData }
    }
}

/// A record `R`, of an interaction with the quiet times `Q`. With neither those nor keys,
/// no code for version 2 is linked.
pub(super) struct Payload<R, Q> {
    /// A copy, so that the optimiser can see when the rest of a report need not be made.
    record: R,
    fingerprint: u32,
    quiet_times: PhantomData<Q>,
}

impl<R, Q> Payload<R, Q>
where
    Self: Serialize,
{
    #[inline(never)]
    fn frame<'a>(&self, buffer: &'a mut [u8]) -> Result<&'a [u8], BufferTooSmall> {
        let framer = Framer { buffer, code_at: 1, len: 2, checksum: Checksum::EMPTY };
        match postcard::serialize_with_flavor(self, framer) {
            Ok(frame) => Ok(frame),
            Err(_) => Err(BufferTooSmall),
        }
    }
}

impl<S: Stored, A: Cell, const HISTORY: usize, K: Copy + Into<u64>, Q: Mask> Serialize
    for Payload<Record<S, A, HISTORY, K>, Q>
{
    #[inline]
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        let Record { log, state, cause, key } = &self.record;
        // `postcard` writes no length for a tuple.
        let mut fields = Fields(serializer.serialize_tuple(0)?);
        let is_version_2 = const { is_keyed::<K>() || Q::IS_USED }
            && (key.is_some() || matches!(cause.kind, Kind::TooEarly));
        fields.byte(if is_version_2 { 2 } else { 1 })?;
        fields.word(self.fingerprint)?;
        fields.byte(log.instance)?;
        fields.varint(log.count)?;
        if const { is_keyed::<K>() || Q::IS_USED } && is_version_2 {
            fields.byte(cause.kind as u8)?;
            fields.byte(cause.clock)?;
            fields.varint(cause.action.into())?;
            fields.key(key.map(Into::into))?;
        } else {
            // 0 for an unexpected action, and one more than the deadline's number for a miss.
            fields.byte((cause.kind as u8).wrapping_add(cause.clock))?;
            fields.varint(cause.action.into())?;
        }
        fields.varint(S::BYTES as u32)?;
        let mut at = 0;
        while at < S::BYTES {
            fields.byte(state.byte(at))?;
            at = at.wrapping_add(1);
        }
        fields.varint(log.len())?;
        let mut later = 0;
        while later < HISTORY {
            if let Some(action) = log.action(later) {
                fields.varint(action)?;
            }
            later = later.wrapping_add(1);
        }
        fields.0.end()
    }
}

/// Writes numbers as `postcard` does. In a build for size, its own varints keep a bounds check that
/// can reach a panic.
struct Fields<T>(T);

impl<T: SerializeTuple> Fields<T> {
    #[inline]
    fn byte(&mut self, byte: u8) -> Result<(), T::Error> {
        self.0.serialize_element(&byte)
    }

    /// Four bytes, low first.
    #[inline]
    fn word(&mut self, word: u32) -> Result<(), T::Error> {
        let mut shift = 0_u32;
        while shift < u32::BITS {
            self.byte((word >> shift) as u8)?;
            shift = shift.wrapping_add(8);
        }
        Ok(())
    }

    #[inline(never)]
    fn varint(&mut self, mut rest: u32) -> Result<(), T::Error> {
        while rest > 0x7F {
            self.byte(rest as u8 | 0x80)?;
            rest >>= 7;
        }
        self.byte(rest as u8)
    }

    /// An `Option<u64>`.
    fn key(&mut self, key: Option<u64>) -> Result<(), T::Error> {
        self.byte(key.is_some().into())?;
        let Some(mut rest) = key else { return Ok(()) };
        while rest > u32::MAX.into() {
            self.byte(rest as u8 | 0x80)?;
            rest >>= 7;
        }
        self.varint(rest as u32)
    }
}

/// Adds the CRC and the COBS framing. `postcard` has a flavour for each, but its COBS indexes with
/// a panic, and its CRC needs a table. It counts on past the buffer's end, and fails only at last.
struct Framer<'a> {
    buffer: &'a mut [u8],
    /// Where the code byte of the current run goes.
    code_at: usize,
    len: usize,
    checksum: Checksum,
}

impl Framer<'_> {
    #[inline(never)]
    fn push(&mut self, mut byte: u8) {
        self.checksum.add(byte);
        loop {
            let mut at = self.len;
            self.len = at.wrapping_add(1);
            if byte == 0 {
                // It ends a run, and its place is kept for the next run's code.
                byte = at.wrapping_sub(self.code_at) as u8;
                at = core::mem::replace(&mut self.code_at, at);
            }
            if let Some(slot) = self.buffer.get_mut(at) {
                *slot = byte;
            }
            if self.len.wrapping_sub(self.code_at) <= COBS_RUN {
                return;
            }
            // The longest run ends as if at a zero.
            byte = 0;
        }
    }
}

impl<'a> Flavor for Framer<'a> {
    type Output = &'a [u8];

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.push(byte);
        Ok(())
    }

    #[inline]
    fn finalize(mut self) -> postcard::Result<Self::Output> {
        // The checksum's four bytes, and then a zero that ends the last run. The place that this
        // keeps for a code byte is the delimiter's.
        let mut rest = self.checksum.value();
        let mut bytes_left = 5_u32;
        while bytes_left != 0 {
            self.push(rest as u8);
            rest >>= 8;
            bytes_left = bytes_left.wrapping_sub(1);
        }
        let Some(frame) = self.buffer.get_mut(..self.len) else {
            return Err(postcard::Error::SerializeBufferFull);
        };
        if let [first, .., last] = frame {
            *first = 0;
            *last = 0;
        }
        Ok(frame)
    }
}
