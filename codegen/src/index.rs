//! A hash index over items that are stored elsewhere and numbered from 0.
//!
//! Cargo builds a macro and every generic it instantiates without optimisation, and there a
//! `HashMap` look-up costs dozens of calls. Storing each term and each state once is little
//! but look-ups, so it uses this instead.

const VACANT: u64 = u64::MAX;
const FIRST_SLOTS: usize = 256;

/// Open addressing. A slot holds the upper half of the hash above the item's number.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    slots: Box<[u64]>,
    len: usize,
}

/// Stirs `value` into `hash`.
#[inline(always)]
pub(crate) fn mix(hash: u64, value: u64) -> u64 {
    let product =
        (hash ^ value).wrapping_add(0x632B_E59B_D9B4_E019).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (product ^ (product >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

impl Index {
    pub fn new() -> Self {
        Self { slots: vec![VACANT; FIRST_SLOTS].into(), len: 0 }
    }

    /// The item with this hash for which `is_match` holds.
    #[inline(always)]
    pub fn find(&self, hash: u64, mut is_match: impl FnMut(usize) -> bool) -> Option<u32> {
        let mask = self.slots.len() - 1;
        let mut at = (hash >> 32) as usize & mask;
        loop {
            let slot = self.slots[at];
            if slot == VACANT {
                return None;
            } else if slot >> 32 == hash >> 32 && is_match(slot as u32 as usize) {
                return Some(slot as u32);
            }
            at = (at + 1) & mask;
        }
    }

    /// Gives the next number to an item that [`Self::find`] did not find.
    pub fn insert(&mut self, hash: u64) -> u32 {
        if self.len * 2 >= self.slots.len() {
            let mut grown: Box<[u64]> = vec![VACANT; self.slots.len() * 4].into();
            for &slot in &self.slots {
                if slot != VACANT {
                    place(&mut grown, slot);
                }
            }
            self.slots = grown;
        }
        let number = self.len as u32;
        place(&mut self.slots, hash >> 32 << 32 | number as u64);
        self.len += 1;
        number
    }
}

fn place(slots: &mut [u64], slot: u64) {
    let mask = slots.len() - 1;
    let mut at = (slot >> 32) as usize & mask;
    while slots[at] != VACANT {
        at = (at + 1) & mask;
    }
    slots[at] = slot;
}
