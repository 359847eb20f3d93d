//! Where the slice of each key stands. A key's slice is its own actions and those with no key.
//!
//! One position stands for all the keys that were never seen. A key is *live*, and takes memory,
//! only while what may follow it differs from what may follow those.
//!
//! A key that is let go may have stood elsewhere in the source than the unseen ones. Its places are
//! added to theirs, which changes no verdict, so an explanation still shows the true place.

use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::model::ActionId;

use crate::groups::Groups;
use crate::run::{Position, Run};
use crate::trace::Key;

pub(super) struct Slices {
    unseen: Position,
    live: Groups<Position>,
}

impl Slices {
    /// Every slice at `start`.
    pub fn new(start: Position) -> Self {
        Self { unseen: start, live: Groups::default() }
    }

    /// The number of live keys.
    pub fn live(&self) -> usize {
        self.live.len()
    }

    /// The position of `key`, or with none that of the unseen keys.
    pub fn position(&self, key: Option<&Key>) -> &Position {
        key.and_then(|key| self.live.get(key)).unwrap_or(&self.unseen)
    }

    /// The positions of all slices.
    pub fn positions(&self) -> impl Iterator<Item = &Position> {
        std::iter::once(&self.unseen).chain(self.live.positions())
    }

    /// The live keys whose position `is_picked` picks, in order.
    pub fn keys_where(&self, is_picked: impl Fn(&Position) -> bool) -> Vec<Key> {
        self.live.keys_where(is_picked)
    }

    /// Whether `action` fits in the slice of `key`, or with none in every slice.
    pub fn allows(&self, run: &Run, action: ActionId, key: Option<&Key>) -> bool {
        match key {
            Some(_) => run.allows(self.position(key), action),
            None => self.positions().all(|position| run.allows(position, action)),
        }
    }

    /// Takes `action` if it is [allowed](Self::allows), and otherwise changes nothing.
    #[inline(always)]
    pub fn take(
        &mut self,
        run: &mut Run,
        action: ActionId,
        key: Option<&Key>,
    ) -> Result<bool, Diagnostic> {
        if key.is_none() && self.live.is_empty() {
            run.advance(&mut self.unseen, action)
        } else {
            self.take_with_keys(run, action, key)
        }
    }

    fn take_with_keys(
        &mut self,
        run: &mut Run,
        action: ActionId,
        key: Option<&Key>,
    ) -> Result<bool, Diagnostic> {
        match key {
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
        self.live.set(key, unless_merged(run, &mut self.unseen, position));
    }

    /// Moves every slice by `change`.
    pub fn move_all(
        &mut self,
        run: &mut Run,
        change: impl Fn(&mut Run, &mut Position) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        change(run, &mut self.unseen)?;
        self.live.move_all(|mut position| {
            change(run, &mut position)?;
            Ok(unless_merged(run, &mut self.unseen, position))
        })
    }

    /// Lets `run` forget all that no slice needs.
    pub fn collect(&mut self, run: &mut Run) {
        self.live.renumber(|live| run.collect(live.into_iter().chain([&mut self.unseen])));
    }
}

/// `position`, unless the same actions can follow it as can follow `unseen`. Then its places in
/// the source are added to those of `unseen`.
fn unless_merged(run: &mut Run, unseen: &mut Position, position: Position) -> Option<Position> {
    let Some(merged) = run.merge(unseen, &position) else { return Some(position) };
    *unseen = merged;
    None
}
