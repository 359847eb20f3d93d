//! The position of every key's slice, in memory that follows only the live keys.
//!
//! One position stands for all the keys that were never seen. A key is live, and has a position of
//! its own, only while its future differs from theirs. Live keys at one position form a group, so an
//! action with no key costs a step for each group and not for each key.
//!
//! A key that is let go may have stood elsewhere in the source than the unseen ones. Its places are
//! added to theirs, which changes no verdict, so an explanation still shows the true place.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::model::ActionId;

use crate::run::{Position, Run};
use crate::trace::Key;

#[derive(Default)]
struct Group {
    position: Position,
    keys: BTreeSet<Key>,
}

pub(super) struct Slices {
    unseen: Position,
    groups: Vec<Group>,
    /// The groups that have keys, by position.
    occupied: BTreeMap<Position, usize>,
    vacant: Vec<usize>,
    group_of: FxHashMap<Key, usize>,
}

impl Slices {
    /// Every slice at `start`.
    pub fn new(start: Position) -> Self {
        Self {
            unseen: start,
            groups: Vec::new(),
            occupied: BTreeMap::new(),
            vacant: Vec::new(),
            group_of: FxHashMap::default(),
        }
    }

    /// The number of live keys.
    pub fn live(&self) -> usize {
        self.group_of.len()
    }

    /// The position of `key`, or with none that of the unseen keys.
    pub fn position(&self, key: Option<&Key>) -> &Position {
        let group = key.and_then(|key| self.group_of.get(key));
        group.map_or(&self.unseen, |&group| &self.groups[group].position)
    }

    /// The positions of all slices.
    pub fn positions(&self) -> impl Iterator<Item = &Position> {
        std::iter::once(&self.unseen).chain(self.occupied.keys())
    }

    /// The live keys whose position `is_picked` picks, in order.
    pub fn keys_where(&self, is_picked: impl Fn(&Position) -> bool) -> Vec<Key> {
        let picked = self.occupied.iter().filter(|(position, _)| is_picked(position));
        let mut keys: Vec<Key> =
            picked.flat_map(|(_, &group)| self.groups[group].keys.iter().cloned()).collect();
        keys.sort_unstable();
        keys
    }

    /// Whether `action` fits in the slice of `key`, or with none in every slice.
    pub fn allows(&self, run: &Run, action: ActionId, key: Option<&Key>) -> bool {
        match key {
            Some(_) => run.allows(self.position(key), action),
            None => self.positions().all(|position| run.allows(position, action)),
        }
    }

    /// Takes `action` if it is [allowed](Self::allows), and otherwise changes nothing.
    #[inline]
    pub fn take(
        &mut self,
        run: &mut Run,
        action: ActionId,
        key: Option<&Key>,
    ) -> Result<bool, Diagnostic> {
        match key {
            None if self.occupied.is_empty() => return run.advance(&mut self.unseen, action),
            _ if !self.allows(run, action, key) => return Ok(false),
            None => self.move_all(run, |run, position| run.advance(position, action).map(drop))?,
            Some(key) => {
                let mut position = self.position(Some(key)).clone();
                run.advance(&mut position, action)?;
                self.put(run, key, position);
            }
        }
        Ok(true)
    }

    /// Moves the slice of `key` to `position`.
    pub fn put(&mut self, run: &mut Run, key: &Key, position: Position) {
        if let Some(old) = self.group_of.remove(key) {
            let group = &mut self.groups[old];
            group.keys.remove(key);
            if group.keys.is_empty() {
                self.occupied.remove(&group.position);
                self.vacant.push(old);
            }
        }
        if self.joins_unseen(run, &position) {
            return;
        }
        let group = *self.occupied.entry(position).or_insert_with_key(|position| {
            let group = self.vacant.pop().unwrap_or(self.groups.len());
            self.groups.resize_with(self.groups.len().max(group + 1), Group::default);
            self.groups[group].position.clone_from(position);
            group
        });
        self.groups[group].keys.insert(key.clone());
        self.group_of.insert(key.clone(), group);
    }

    /// Moves every slice by `change`.
    pub fn move_all(
        &mut self,
        run: &mut Run,
        change: impl Fn(&mut Run, &mut Position) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        change(run, &mut self.unseen)?;
        for (mut position, mut group) in std::mem::take(&mut self.occupied) {
            change(run, &mut position)?;
            if self.joins_unseen(run, &position) {
                for key in self.vacate(group) {
                    self.group_of.remove(&key);
                }
                continue;
            } else if let Some(&other) = self.occupied.get(&position) {
                group = self.unite(group, other);
            }
            self.groups[group].position.clone_from(&position);
            self.occupied.insert(position, group);
        }
        Ok(())
    }

    /// Lets `run` forget all that no slice needs.
    pub fn collect(&mut self, run: &mut Run) {
        let groups = self.groups.iter_mut().filter(|group| !group.keys.is_empty());
        run.collect(groups.map(|group| &mut group.position).chain([&mut self.unseen]));
        let renumbered = |&group: &usize| (self.groups[group].position.clone(), group);
        self.occupied = self.occupied.values().map(renumbered).collect();
    }

    /// Whether `position` has the future of the unseen keys, whose places then include its own.
    fn joins_unseen(&mut self, run: &mut Run, position: &Position) -> bool {
        run.merge(&self.unseen, position).map(|merged| self.unseen = merged).is_some()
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
