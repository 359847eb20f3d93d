//! Where each value of a key stands, with the values that stand at one place kept as a group.
//!
//! An action with no key moves every value. It then costs a step for each group, and not for each
//! value: there may be a million values, but there are seldom more than a few groups.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::trace::Key;

#[derive(Default)]
struct Group<P> {
    position: P,
    keys: BTreeSet<Key>,
}

/// A map from keys to positions of type `P`.
#[derive(Default)]
pub(crate) struct Groups<P> {
    groups: Vec<Group<P>>,
    /// The groups that have keys, by position.
    occupied: BTreeMap<P, usize>,
    vacant: Vec<usize>,
    group_of: FxHashMap<Key, usize>,
}

impl<P: Clone + Default + Ord> Groups<P> {
    /// The number of keys.
    pub fn len(&self) -> usize {
        self.group_of.len()
    }

    pub fn is_empty(&self) -> bool {
        self.occupied.is_empty()
    }

    pub fn get(&self, key: &Key) -> Option<&P> {
        self.group_of.get(key).map(|&group| &self.groups[group].position)
    }

    /// The different positions.
    pub fn positions(&self) -> impl Iterator<Item = &P> {
        self.occupied.keys()
    }

    /// The keys whose position `is_picked` picks, in order.
    pub fn keys_where(&self, is_picked: impl Fn(&P) -> bool) -> Vec<Key> {
        let picked = self.occupied.iter().filter(|(position, _)| is_picked(position));
        let mut keys: Vec<Key> =
            picked.flat_map(|(_, &group)| self.groups[group].keys.iter().cloned()).collect();
        keys.sort_unstable();
        keys
    }

    /// Moves `key` to `position`, or with none forgets it.
    pub fn set(&mut self, key: &Key, position: Option<P>) {
        if let Some(old) = self.group_of.remove(key) {
            let group = &mut self.groups[old];
            group.keys.remove(key);
            if group.keys.is_empty() {
                self.occupied.remove(&group.position);
                self.vacant.push(old);
            }
        }
        let Some(position) = position else { return };
        let group = *self.occupied.entry(position).or_insert_with_key(|position| {
            let group = self.vacant.pop().unwrap_or(self.groups.len());
            self.groups.resize_with(self.groups.len().max(group + 1), Group::default);
            self.groups[group].position.clone_from(position);
            group
        });
        self.groups[group].keys.insert(key.clone());
        self.group_of.insert(key.clone(), group);
    }

    /// Moves each group to the position that `next` gives it, or with none forgets its keys.
    pub fn move_all<E>(
        &mut self,
        mut next: impl FnMut(P) -> Result<Option<P>, E>,
    ) -> Result<(), E> {
        for (position, mut group) in std::mem::take(&mut self.occupied) {
            let Some(position) = next(position)? else {
                for key in self.vacate(group) {
                    self.group_of.remove(&key);
                }
                continue;
            };
            if let Some(&other) = self.occupied.get(&position) {
                group = self.unite(group, other);
            }
            self.groups[group].position.clone_from(&position);
            self.occupied.insert(position, group);
        }
        Ok(())
    }

    /// Lets `change` rewrite all the positions at once. It must keep different ones different.
    pub fn renumber(&mut self, change: impl FnOnce(Vec<&mut P>)) {
        let groups = self.groups.iter_mut().filter(|group| !group.keys.is_empty());
        change(groups.map(|group| &mut group.position).collect());
        let renumbered = |&group: &usize| (self.groups[group].position.clone(), group);
        self.occupied = self.occupied.values().map(renumbered).collect();
    }

    /// Moves the smaller group into the larger, which it returns. So no key moves often.
    fn unite(&mut self, one: usize, other: usize) -> usize {
        let mut pair = [one, other];
        pair.sort_by_key(|&group| self.groups[group].keys.len());
        let [smaller, larger] = pair;
        for key in self.vacate(smaller) {
            self.group_of.insert(key.clone(), larger);
            self.groups[larger].keys.insert(key);
        }
        larger
    }

    fn vacate(&mut self, group: usize) -> BTreeSet<Key> {
        self.vacant.push(group);
        std::mem::take(&mut self.groups[group].keys)
    }
}
