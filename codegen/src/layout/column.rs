//! Arrays of numbers, in the narrowest type that holds them.

/// An unsigned integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    U8 = 1,
    U16 = 2,
    U32 = 4,
    /// Only for two `U32`s in one entry.
    U64 = 8,
}

impl Width {
    pub fn holding(value: usize) -> Self {
        match value {
            0..=0xFF => Self::U8,
            0x100..=0xFFFF => Self::U16,
            _ => Self::U32,
        }
    }

    /// The narrowest type with at least `bits` bits, up to `U32`.
    pub fn with_bits(bits: usize) -> Self {
        match bits {
            0..=8 => Self::U8,
            9..=16 => Self::U16,
            _ => Self::U32,
        }
    }

    /// The type that holds two of this one.
    pub fn doubled(self) -> Self {
        match self {
            Self::U8 => Self::U16,
            Self::U16 => Self::U32,
            Self::U32 | Self::U64 => Self::U64,
        }
    }

    pub fn bytes(self) -> usize {
        self as usize
    }

    pub fn bits(self) -> u32 {
        8 * self as u32
    }

    pub fn all_ones(self) -> u32 {
        u32::MAX >> 32_u32.saturating_sub(self.bits())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub width: Width,
    pub values: Vec<u32>,
}

impl Column {
    pub fn narrowest(values: Vec<u32>) -> Self {
        Self { width: Width::holding(values.iter().copied().max().unwrap_or(0) as usize), values }
    }

    /// `len` words of `width`, with the bits at `places` set.
    pub fn bit_set(width: Width, len: usize, places: impl IntoIterator<Item = u32>) -> Self {
        let mut values = vec![0; len];
        for place in places {
            values[(place / width.bits()) as usize] |= 1 << (place % width.bits());
        }
        Self { width, values }
    }

    /// Where each of some lists begins when they are laid end to end, and where the last ends.
    pub fn bounds(lens: impl IntoIterator<Item = usize>) -> Self {
        let mut values = vec![0];
        for len in lens {
            values.push(values[values.len() - 1] + len as u32);
        }
        Self::narrowest(values)
    }

    pub fn bytes(&self) -> usize {
        self.width.bytes() * self.values.len()
    }
}
