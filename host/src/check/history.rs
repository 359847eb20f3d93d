//! The last actions of a run, kept to explain a violation.

use std::collections::VecDeque;

use seqmon_codegen::model::{ActionId, Model};

use crate::explain::Violation;
use crate::run::Standing;
use crate::trace::Key;

/// The actions that an explanation shows.
const SHOWN: usize = 8;
/// The lines of a log that it quotes from before the violation.
const QUOTED: usize = 4;
/// The actions that are kept if there are keys, since one slice has only some of them.
const KEPT_WITH_KEYS: usize = 1 << 14;

/// An action that fitted.
pub(super) struct Entry {
    pub action: ActionId,
    pub key: Option<Key>,
    pub line: u64,
    /// The text of that line, in a log.
    pub text: Option<String>,
}

pub(super) struct History {
    entries: VecDeque<Entry>,
    capacity: usize,
    /// The actions so far, kept or not.
    pub count: u64,
}

impl History {
    pub fn new(model: &Model) -> Self {
        // The offending action may be in it too, if recovery made it fit.
        let capacity = if model.alphabet.is_keyed() { KEPT_WITH_KEYS } else { SHOWN + 1 };
        Self { entries: VecDeque::new(), capacity, count: 0 }
    }

    #[inline]
    pub fn push(&mut self, entry: Entry) {
        if self.entries.len() == self.capacity {
            self.entries.pop_front();
        }
        self.entries.push_back(entry);
        self.count += 1;
    }

    /// Of the first `count` actions, those in the slice of `key` that are kept, the latest first.
    fn slice(&self, count: u64, key: Option<&Key>) -> impl Iterator<Item = &Entry> {
        let earlier = self.entries.iter().rev().skip((self.count - count) as usize);
        earlier.filter(move |entry| entry.key.is_none() || entry.key.as_ref() == key)
    }

    /// Adds to `violation`, which came after `count` actions, those just before it.
    pub fn add_to(&self, violation: &mut Violation, count: u64) {
        let key = violation.key.as_ref();
        let mut recent: Vec<&Entry> = self.slice(count, key).take(SHOWN).collect();
        let mut quoted: Vec<(u64, String)> =
            recent.iter().filter_map(|entry| Some((entry.line, entry.text.clone()?))).collect();
        quoted.dedup_by_key(|&mut (line, _)| line);
        violation.quotes = quoted.into_iter().take(QUOTED).rev().collect();
        if let Some(own) = self.slice(count, key).find(|entry| entry.key.is_some()) {
            violation.notes.extend(
                (own.line > 0).then(|| format!("this key's last action was on line {}", own.line)),
            );
        } else if key.is_some() && self.count > self.entries.len() as u64 {
            violation
                .notes
                .push(format!("none of the last {} actions had this key", self.capacity));
        } else if key.is_some() {
            violation.notes.push("no earlier action had this key".to_owned());
        }
        recent.reverse();
        violation.history = recent.iter().map(|entry| entry.action).collect();
    }

    /// Drops from `standing` the last places that another key's slice left there.
    pub fn narrow(&self, standing: &mut Standing, model: &Model, count: u64, key: Option<&Key>) {
        if !model.alphabet.is_keyed() {
            return;
        }
        let mut possible = Vec::new();
        for remainder in &standing.parts {
            let actions = self.slice(count, key).map(|entry| entry.action);
            for action in actions.filter(|action| remainder.part.actions.contains(action)) {
                possible.push(action);
                if !model.alphabet[action].is_ignored() {
                    break;
                }
            }
        }
        standing.last.retain(|site| possible.contains(&site.action));
    }
}
