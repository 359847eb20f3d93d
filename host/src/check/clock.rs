//! One deadline's or quiet time's clock, for every slice at once.
//!
//! Most slices share one clock, which only actions with no key have touched. Only the keys whose
//! clock differs are listed. An action with no key costs a step for each entry that it removes or
//! starts. Each entry was made by an earlier action, so the total work is linear in the trace.

use std::collections::{BTreeMap, BTreeSet};

use crate::trace::Key;

/// When a clock was started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Start {
    pub time_ns: u128,
    pub line: u64,
}

/// A key of `None` means every slice, as for an action with no key.
#[derive(Default)]
pub(super) struct Clock {
    shared: Option<Start>,
    /// The keys whose clock runs from a start of their own.
    own: BTreeMap<Key, Start>,
    /// The same keys, the oldest start first.
    by_age: BTreeSet<(u128, Key)>,
    /// The keys whose clock is stopped while the shared one runs.
    stopped: BTreeSet<Key>,
}

impl Clock {
    /// The number of keys that are listed.
    pub fn live(&self) -> usize {
        self.own.len() + self.stopped.len()
    }

    /// The start of the clock of `key`, or with none that of the shared one, if it runs.
    pub fn of(&self, key: Option<&Key>) -> Option<Start> {
        match key {
            Some(key) if self.stopped.contains(key) => None,
            Some(key) => self.own.get(key).copied().or(self.shared),
            None => self.shared,
        }
    }

    /// The keys whose clock runs from a start of their own, in order.
    pub fn own(&self) -> impl Iterator<Item = (&Key, Start)> {
        self.own.iter().map(|(key, &start)| (key, start))
    }

    /// The clock that has run longest. On a tie it is the shared one, or else the lowest key's.
    pub fn oldest(&self) -> Option<(Option<&Key>, Start)> {
        let own = self.by_age.first().map(|(_, key)| (Some(key), self.own[key]));
        let shared = self.shared.map(|start| (None, start));
        shared.into_iter().chain(own).min_by_key(|(_, start)| start.time_ns)
    }

    /// Starts it wherever it is not running.
    pub fn start(&mut self, key: Option<&Key>, start: Start) {
        match key {
            Some(key) if self.of(Some(key)).is_none() => self.set(key, start),
            Some(_) => {}
            None => {
                self.shared.get_or_insert(start);
                while let Some(key) = self.stopped.pop_first() {
                    self.set(&key, start);
                }
            }
        }
    }

    /// Starts it afresh.
    pub fn restart(&mut self, key: Option<&Key>, start: Start) {
        self.stop(key);
        self.start(key, start);
    }

    pub fn stop(&mut self, key: Option<&Key>) {
        let Some(key) = key else {
            self.shared = None;
            // Dropping even empty collections takes time, and most runs have no keys.
            if self.live() > 0 {
                *self = Self::default();
            }
            return;
        };
        if let Some(start) = self.own.remove(key) {
            self.by_age.remove(&(start.time_ns, key.clone()));
        }
        if self.shared.is_some() {
            self.stopped.insert(key.clone());
        }
    }

    /// Stops every slice's but those of `kept`.
    pub fn stop_all_but(&mut self, kept: &[Key]) {
        let old = std::mem::take(self);
        for key in kept {
            old.of(Some(key)).into_iter().for_each(|start| self.set(key, start));
        }
    }

    /// Stops the [oldest](Self::oldest) clock. The shared one takes with it those of the same age.
    pub fn stop_oldest(&mut self) {
        let Some((key, start)) = self.oldest() else { return };
        if let Some(key) = key.cloned() {
            return self.stop(Some(&key));
        }
        self.shared = None;
        self.stopped.clear();
        while let Some((_, key)) = self.by_age.first().filter(|it| it.0 == start.time_ns).cloned() {
            self.stop(Some(&key));
        }
    }

    fn set(&mut self, key: &Key, start: Start) {
        self.stopped.remove(key);
        self.own.insert(key.clone(), start);
        self.by_age.insert((start.time_ns, key.clone()));
    }
}
