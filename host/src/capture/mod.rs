//! Finds report frames in the bytes from a device. `docs/formats.md` specifies them.

use crc::{CRC_32_ISO_HDLC, Crc};
use seqmon_codegen::model::ActionId;

/// The format version that this program reads.
pub const VERSION: u8 = 1;
/// A longer stretch between two zeros is no frame: the largest state that the compiler allows
/// takes an eighth of this.
const FRAME_BYTES: usize = seqmon_codegen::limits::STATES_CEILING;

static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// A report, in numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// The fingerprint of the device's tables.
    pub fingerprint: u32,
    /// The watch that made it.
    pub instance: u8,
    /// The actions before the fault.
    pub count: u32,
    /// The deadline that passed, if that was the fault.
    pub deadline: Option<u8>,
    /// The unexpected action, or the one that started the deadline.
    pub action: ActionId,
    /// The monitor's state.
    pub state: Vec<u8>,
    /// The actions just before the fault, oldest first.
    pub history: Vec<ActionId>,
}

/// A frame whose checksum holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    /// A report.
    Report(Report),
    /// A frame of another format version.
    Version(u8),
}

/// Takes bytes as they come, and gives back the frames among them.
#[derive(Debug, Default)]
pub struct Splitter {
    stretch: Vec<u8>,
    /// The length of the stretch, of which at most [`FRAME_BYTES`] are kept.
    len: u64,
    /// The bytes that were in no frame.
    pub skipped_bytes: u64,
    /// The stretches between zeros that were no frame: console text, noise or cut frames.
    pub skipped_stretches: u64,
}

impl Splitter {
    /// Takes the next byte.
    pub fn push(&mut self, byte: u8) -> Option<Frame> {
        if byte == 0 {
            return self.end();
        }
        self.len += 1;
        if self.stretch.len() < FRAME_BYTES {
            self.stretch.push(byte);
        }
        None
    }

    /// Ends the stretch in hand, as a zero or the end of the capture does.
    pub fn end(&mut self) -> Option<Frame> {
        let len = std::mem::take(&mut self.len);
        let frame = (len == self.stretch.len() as u64).then(|| parse(&mut self.stretch)).flatten();
        self.stretch.clear();
        if frame.is_none() && len > 0 {
            self.skipped_bytes += len;
            self.skipped_stretches += 1;
        }
        frame
    }
}

fn parse(stretch: &mut [u8]) -> Option<Frame> {
    type Fields<'a> = ([u8; 4], u8, u32, u8, u32, &'a [u8], Vec<u32>);
    let len = cobs::decode_in_place(stretch).ok()?;
    let (payload, checksum) = stretch[..len].split_last_chunk()?;
    let (&version, fields) =
        payload.split_first().filter(|_| CRC.checksum(payload) == u32::from_le_bytes(*checksum))?;
    if version != VERSION {
        return Some(Frame::Version(version));
    }
    let (fields, []) = postcard::take_from_bytes::<Fields<'_>>(fields).ok()? else { return None };
    let (fingerprint, instance, count, kind, action, state, history) = fields;
    let fingerprint = u32::from_le_bytes(fingerprint);
    let deadline = kind.checked_sub(1);
    Some(Frame::Report(Report {
        fingerprint,
        instance,
        count,
        deadline,
        action: ActionId::new(action as usize),
        state: state.to_vec(),
        history: history.into_iter().map(|action| ActionId::new(action as usize)).collect(),
    }))
}
