//! The integers that tables and states are made of.

use core::ops::{BitAnd, BitOr, BitOrAssign};

/// `u8`, `u16` or `u32`.
pub trait Cell:
    Copy
    + Ord
    + Into<u32>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitOrAssign
    + Send
    + Sync
    + 'static
{
    /// No bit set.
    const ZERO: Self;
    /// The lowest bit set.
    const ONE: Self;
    /// Every bit set.
    const ONES: Self;
    /// The base-two logarithm of the number of bits.
    const LOG_BITS: u32;

    /// The low bits of `value`.
    fn truncated(value: u32) -> Self;

    /// Rotated left, modulo the number of bits.
    fn rotated(self, by: u32) -> Self;

    /// Whether the bit at `place`, modulo the number of bits, is set.
    fn has_bit(self, place: u32) -> bool;

    /// As an index. The compiler keeps indices within the tables' own lengths.
    #[inline(always)]
    fn index(self) -> usize {
        self.into() as usize
    }
}

macro_rules! cells {
    ($($integer:ty),*) => {$(
        impl Cell for $integer {
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const ONES: Self = Self::MAX;
            const LOG_BITS: u32 = Self::BITS.ilog2();

            #[inline(always)]
            fn truncated(value: u32) -> Self {
                value as Self
            }

            #[inline(always)]
            fn rotated(self, by: u32) -> Self {
                self.rotate_left(by)
            }

            #[inline(always)]
            fn has_bit(self, place: u32) -> bool {
                self.rotate_right(place) & 1 == 1
            }
        }
    )*};
}

cells!(u8, u16, u32);

/// A state as it is saved and reported.
pub trait Stored {
    /// The number of bytes.
    const BYTES: usize;

    /// Its byte number `at`, of each cell in turn, low byte first.
    fn byte(&self, at: usize) -> u8;

    /// All its bytes.
    fn bytes(&self) -> impl Iterator<Item = u8> {
        (0..Self::BYTES).map(|at| self.byte(at))
    }
}

impl<C: Cell, const CELLS: usize> Stored for [C; CELLS] {
    const BYTES: usize = size_of::<Self>();

    #[inline]
    fn byte(&self, at: usize) -> u8 {
        match self.get(at >> const { size_of::<C>().ilog2() }) {
            // A rotation is modulo the cell's bits, so this brings that byte of it to the bottom.
            Some(cell) => cell.rotated((at as u32).wrapping_neg() << 3).into() as u8,
            None => 0,
        }
    }
}

/// The inverse of [`Stored::bytes`].
pub(super) fn load<C: Cell, const CELLS: usize>(
    bytes: &mut impl Iterator<Item = u8>,
) -> Option<[C; CELLS]> {
    let mut cells = [C::ZERO; CELLS];
    for cell in &mut cells {
        let mut value = [0; 4];
        for byte in value.iter_mut().take(size_of::<C>()) {
            *byte = bytes.next()?;
        }
        *cell = C::truncated(u32::from_le_bytes(value));
    }
    Some(cells)
}
