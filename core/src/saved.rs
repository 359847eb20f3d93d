//! A monitor's state through `serde`, checked on the way back. `docs/formats.md` specifies it.
//!
//! It is one tuple of bytes, so that every format stores it the same and none needs a buffer.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::ser::{Serialize, SerializeTuple, Serializer};

use crate::checksum::Checksum;
use crate::interaction::{Interaction, State};
use crate::machine::{Machine, Stored};
use crate::monitor::Monitor;
use crate::switch::ENABLED;

const VERSION: u8 = 1;
/// Stands for the version in what a build with the `off` feature saves, since that is no real state.
const UNMONITORED: u8 = 0;
/// The version, the fingerprint and the checksum.
const OVERHEAD_BYTES: usize = 9;

impl<I: Interaction> Monitor<I> {
    /// The bytes that `postcard` takes to save a monitor.
    ///
    /// ```
    /// # #[cfg(feature = "field")] {
    /// use seqmon::Monitor;
    ///
    /// seqmon::interaction! { Link { loop { mcu!ask; mcu?answer; } } }
    ///
    /// let mut monitor = Monitor::new();
    /// monitor.observe(Link::McuSendsAsk).unwrap();
    /// let mut backup_ram = [0; Monitor::<Link>::SAVED_BYTES];
    /// postcard::to_slice(&monitor, &mut backup_ram).unwrap();
    /// assert_eq!(postcard::from_bytes(&backup_ram), Ok(monitor));
    /// # }
    /// ```
    pub const SAVED_BYTES: usize = OVERHEAD_BYTES + <State<I>>::BYTES;
}

impl<I: Interaction> Serialize for Monitor<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(Self::SAVED_BYTES)?;
        let state = self.state();
        let version = if ENABLED { VERSION } else { UNMONITORED };
        let mut checksum = Checksum::EMPTY;
        for byte in [version].into_iter().chain(I::FINGERPRINT.to_le_bytes()).chain(state.bytes()) {
            checksum.add(byte);
            tuple.serialize_element(&byte)?;
        }
        for byte in checksum.value().to_le_bytes() {
            tuple.serialize_element(&byte)?;
        }
        tuple.end()
    }
}

/// Fails on a state that is damaged, or was saved by another interaction or layout, or by a build
/// with monitoring compiled out.
impl<'de, I: Interaction> Deserialize<'de> for Monitor<I> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(Self::SAVED_BYTES, Restorer(PhantomData))
    }
}

struct Restorer<I>(PhantomData<I>);

impl<'de, I: Interaction> Visitor<'de> for Restorer<I> {
    type Value = Monitor<I>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved monitor")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Self::Value, A::Error> {
        let mut failure = None;
        let bytes = core::iter::from_fn(|| {
            sequence.next_element().map_err(|error| failure = Some(error)).ok()?
        });
        let restored = restore::<I>(bytes);
        failure.map_or_else(|| restored.map_err(de::Error::custom), Err)
    }
}

enum Refusal {
    Version(u8),
    Fingerprint { saved: u32, own: u32 },
    Damaged,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Version(UNMONITORED) => f.write_str(
                "the saved monitor is from a build with the `off` feature, and followed no run",
            ),
            Self::Version(saved) => write!(
                f,
                "the saved monitor has format version {saved}, and this program reads {VERSION}"
            ),
            Self::Fingerprint { saved, own } => write!(
                f,
                "the saved monitor is of another interaction or layout: its fingerprint is {saved:08x}, and this one's is {own:08x}"
            ),
            Self::Damaged => f.write_str("the saved monitor is damaged"),
        }
    }
}

fn restore<I: Interaction>(mut bytes: impl Iterator<Item = u8>) -> Result<Monitor<I>, Refusal> {
    let mut checksum = Checksum::EMPTY;
    let mut summed = bytes.by_ref().inspect(|&byte| checksum.add(byte));
    match summed.next() {
        Some(VERSION) => {}
        Some(UNMONITORED) if !ENABLED => {}
        other => return Err(other.map_or(Refusal::Damaged, Refusal::Version)),
    }
    let saved = word(&mut summed)?;
    if saved != I::FINGERPRINT && saved != I::FORMER_FINGERPRINT {
        return Err(Refusal::Fingerprint { saved, own: I::FINGERPRINT });
    }
    let state = I::MACHINE.load(&mut summed).ok_or(Refusal::Damaged)?;
    if word(&mut bytes)? == checksum.value() {
        Ok(Monitor::at(state))
    } else {
        Err(Refusal::Damaged)
    }
}

fn word(bytes: &mut impl Iterator<Item = u8>) -> Result<u32, Refusal> {
    let mut next = || bytes.next().ok_or(Refusal::Damaged);
    Ok(u32::from_le_bytes([next()?, next()?, next()?, next()?]))
}
