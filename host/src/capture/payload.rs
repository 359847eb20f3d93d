//! The fields of a report, in each version.

use crc::{CRC_32_ISO_HDLC, Crc};
use seqmon_codegen::model::ActionId;

use super::{Damage, Frame};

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
    /// What went wrong.
    pub kind: Kind,
    /// The offending action, or one that starts the deadline.
    pub action: ActionId,
    /// The key whose slice the state and the history are of.
    pub key: Option<u64>,
    /// The monitor's state.
    pub state: Vec<u8>,
    /// The actions just before the fault, oldest first.
    pub history: Vec<ActionId>,
}

/// The kinds of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The action did not fit.
    Unexpected,
    /// The deadline with this number passed.
    Missed(usize),
    /// The action came during the quiet time with this number.
    TooEarly(usize),
    /// There was no slot for the key.
    TableFull,
}

/// Reads a payload with its checksum after it, if that holds.
pub(super) fn checked(bytes: &[u8]) -> Option<Frame> {
    let (payload, checksum) = bytes.split_last_chunk()?;
    let (&version, fields) =
        payload.split_first().filter(|_| CRC.checksum(payload) == u32::from_le_bytes(*checksum))?;
    Some(match version {
        1 | 2 => report(version, fields).map_or(Frame::Damaged(Damage::Fields), Frame::Report),
        _ => Frame::Version(version),
    })
}

fn report(version: u8, mut fields: &[u8]) -> Option<Report> {
    /// Takes the next field, or returns.
    macro_rules! take {
        ($field:ty) => {{
            let (field, rest) = postcard::take_from_bytes::<$field>(fields).ok()?;
            fields = rest;
            field
        }};
    }
    let (fingerprint, instance, count) = take!(([u8; 4], u8, u32));
    let kind = match (version, take!(u8)) {
        (1, 0) => Kind::Unexpected,
        (1, kind) => Kind::Missed(usize::from(kind) - 1),
        (_, kind) => match (kind, take!(u8)) {
            (0, 0) => Kind::Unexpected,
            (1, clock) => Kind::Missed(clock.into()),
            (2, clock) => Kind::TooEarly(clock.into()),
            (3, 0) => Kind::TableFull,
            _ => return None,
        },
    };
    let action = take!(u32);
    let key = if version == 1 { None } else { take!(Option<u64>) };
    let (state, history) = take!((&[u8], Vec<u32>));
    let number = |action: u32| ActionId::new(action as usize);
    (fields.is_empty() && history.len() <= u8::MAX.into()).then(|| Report {
        fingerprint: u32::from_le_bytes(fingerprint),
        instance,
        count,
        kind,
        action: number(action),
        key,
        state: state.to_vec(),
        history: history.into_iter().map(number).collect(),
    })
}
