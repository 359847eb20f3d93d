//! The checksum of reports and saved states.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

/// The CRC-32 of zlib and Ethernet, bit by bit: a table would take 1 KiB to speed up something rare.
pub(crate) const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);
