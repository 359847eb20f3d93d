//! The slices of a run: one for the values never seen, and one for each value that differs from it.

use heapless::Vec;

use crate::field::slice::{Miss, Slice};
use crate::field::table::Form;

#[derive(Clone, Copy)]
pub(super) struct Slot<F: Form, K> {
    pub key: K,
    /// The key may have had an action that found no slot, so the slice may be wrong.
    pub is_doubtful: bool,
    pub slice: Slice<F>,
}

pub(super) struct Slots<F: Form, K, const N: usize> {
    pub unseen: Slice<F>,
    /// In rising order of key, so that the order of reports does not depend on the run's past.
    pub taken: Vec<Slot<F, K>, N>,
    /// The keys that have found no slot, by their lowest five bits.
    lost: u32,
}

impl<F: Form, K, const N: usize> Slots<F, K, N> {
    pub const fn new(start: F::State) -> Self {
        Self { unseen: Slice::new(start), taken: Vec::new(), lost: 0 }
    }
}

impl<F: Form, K: Copy + Into<u64>, const N: usize> Slots<F, K, N> {
    /// Puts every value at `state`, with no clock running.
    pub fn jump(&mut self, state: F::State) {
        self.unseen.jump(state);
        self.taken.clear();
        self.lost = 0;
    }

    /// Every slice, the unseen values' first.
    pub fn slices(&self) -> impl Iterator<Item = &Slice<F>> {
        core::iter::once(&self.unseen).chain(self.taken.iter().map(|slot| &slot.slice))
    }

    /// Does `work` on every slice.
    #[inline(always)]
    pub fn change_all(&mut self, mut work: impl FnMut(&mut Slice<F>)) {
        work(&mut self.unseen);
        self.taken.iter_mut().for_each(|slot| work(&mut slot.slice));
    }

    /// The place of the slot of `key` and a copy of it, or else where it would go and a new one.
    pub fn find(&self, key: K) -> (Result<usize, usize>, Slot<F, K>) {
        let at = self.taken.iter().take_while(|slot| slot.key.into() < key.into()).count();
        match self.taken.get(at) {
            Some(&slot) if slot.key.into() == key.into() => (Ok(at), slot),
            _ => {
                (Err(at), Slot { key, is_doubtful: self.lost & bit(key) != 0, slice: self.unseen })
            }
        }
    }

    /// Keeps a slot that was [found](Self::find) at `place`, if it differs from the unseen values.
    /// It returns `false` if there is no room, and notes that the key is lost.
    pub fn store(&mut self, place: Result<usize, usize>, slot: Slot<F, K>) -> bool {
        match (place, slot.slice.is_like(&self.unseen)) {
            (Err(_), true) => {}
            (Ok(at), true) => self.remove(at),
            (Ok(at), false) => self.replace(at, slot),
            (Err(_), false) if self.taken.is_full() => {
                self.lost |= bit(slot.key);
                return false;
            }
            (Err(at), false) => self.insert(at, slot),
        }
        true
    }

    /// Makes each doubtful slot that `is_wrong` like the unseen values, and so ready to be freed.
    #[inline(always)]
    pub fn give_up_doubtful(&mut self, is_wrong: impl Fn(&Slice<F>) -> bool) {
        for slot in &mut self.taken {
            if slot.is_doubtful && is_wrong(&slot.slice) {
                assign(&mut slot.slice, &self.unseen);
            }
        }
    }

    /// Frees the slots that have become like the unseen values.
    pub fn free_merged(&mut self) {
        let mut kept = 0_usize;
        for at in 0..self.taken.len() {
            if self.taken.get(at).is_some_and(|slot| !slot.slice.is_like(&self.unseen)) {
                self.copy(at, kept);
                kept = kept.wrapping_add(1);
            }
        }
        self.taken.truncate(kept);
    }

    /// The miss that comes first, and the place of its slot unless the unseen values have it.
    pub fn first_miss(&self, spans: &F::PerClock, now: u32) -> Option<(Miss, Option<usize>)> {
        let mut first = self.unseen.first_miss(spans, now).map(|miss| (miss, None));
        for (at, slot) in self.taken.iter().enumerate() {
            if let Some(miss) = slot.slice.first_miss(spans, now)
                && first.is_none_or(|(other, _)| {
                    (miss.late_by, other.deadline) > (other.late_by, miss.deadline)
                })
            {
                first = Some((miss, Some(at)));
            }
        }
        first
    }

    // `heapless` would shift the slots with `memmove`, which takes more flash than all of this.

    fn insert(&mut self, at: usize, slot: Slot<F, K>) {
        let last = self.taken.len();
        // There is room.
        let _ = self.taken.push(slot);
        for from in (at..last).rev() {
            self.copy(from, from.wrapping_add(1));
        }
        self.replace(at, slot);
    }

    fn remove(&mut self, at: usize) {
        for to in at..self.taken.len() {
            self.copy(to.wrapping_add(1), to);
        }
        self.taken.pop();
    }

    fn replace(&mut self, at: usize, slot: Slot<F, K>) {
        if let Some(own) = self.taken.get_mut(at) {
            *own = slot;
        }
    }

    /// Copies a slot, if both places exist and differ.
    #[inline(always)]
    fn copy(&mut self, from: usize, to: usize) {
        if let Ok([from, to]) = self.taken.get_disjoint_mut([from, to]) {
            assign(to, from);
        }
    }
}

/// As a function of its own it is known not to overlap, and so is a few loads and stores.
#[inline(never)]
fn assign<T: Copy>(to: &mut T, from: &T) {
    *to = *from;
}

fn bit(key: impl Into<u64>) -> u32 {
    1_u32.wrapping_shl(key.into() as u32)
}
