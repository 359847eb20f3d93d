//! The checksum of reports and saved states.

/// The CRC-32 of zlib and Ethernet, bit by bit: a table would take 1 KiB to speed up something
/// rare, and code for any CRC takes several times this one's.
#[derive(Clone, Copy)]
pub(crate) struct Checksum(u32);

impl Checksum {
    /// The checksum of no bytes.
    pub const EMPTY: Self = Self(u32::MAX);
    /// Its bits are in reverse order, since bytes are taken lowest bit first.
    const POLYNOMIAL: u32 = 0xEDB8_8320;

    #[inline]
    pub fn add(&mut self, byte: u8) {
        self.0 ^= byte as u32;
        let mut bits_left = 8_u32;
        while bits_left != 0 {
            self.0 = self.0 >> 1 ^ if self.0 & 1 == 1 { Self::POLYNOMIAL } else { 0 };
            bits_left = bits_left.wrapping_sub(1);
        }
    }

    #[inline]
    pub fn value(self) -> u32 {
        !self.0
    }
}
