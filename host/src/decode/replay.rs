//! Replays a report's history in every way that a device could have lived it.
//!
//! A report does not say how its watch recovers, which of the history's actions were refused, or
//! where the history began: `resume` can put a watch in any state. So for each recovery the history is
//! replayed from every pair of states, and the replays that end in the reported state are kept. The
//! true one is always among them.
//!
//! Each independent part is replayed on its own. It cannot tell whether another part, or another
//! key's slice, refused an action, so it allows both.

use rustc_hash::FxHashMap;
use seqmon_codegen::model::ActionId;
use seqmon_codegen::term::Letter;

use super::pairs::{Pair, Pairs, Side};
use crate::run::Recovery;

/// Where one replay stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Replay {
    pub pair: Pair,
    /// The part's last action, if it took one in the history and has not begun again since.
    pub last: Option<Letter>,
    /// When the watch last began again: twice the actions of the history before then, and one more if
    /// the next of them was the cause. All parts must agree on it.
    pub began_at: Option<usize>,
}

/// Replays, each with the fewest refusals that lead to it, and [`RESUMED`] more if it needs that.
pub(super) type Replays = FxHashMap<Replay, u32>;

/// What it counts for that a whole run did not begin at the start: more than any refusals.
pub(super) const RESUMED: u32 = 1 << 16;

pub(super) struct Replayer<'a> {
    pub side: Side<'a>,
    pub pairs: &'a mut Pairs,
    pub recovery: Recovery,
    /// Whether the history has every action that the watch ever observed.
    pub is_whole: bool,
}

impl Replayer<'_> {
    /// The replays of `history` that end with the device in the state `end`.
    pub fn replay(&mut self, history: &[ActionId], end: u32) -> Replays {
        let unknown = |&pair: &Pair| {
            let needs_resume = self.is_whole && pair != self.pairs.start;
            (Replay { pair, last: None, began_at: None }, if needs_resume { RESUMED } else { 0 })
        };
        let mut replays: Replays = self.pairs.all.iter().map(unknown).collect();
        for (at, &action) in history.iter().enumerate() {
            self.allow_other_slices(&mut replays, at);
            replays = self.step(&replays, action, at);
        }
        self.allow_other_slices(&mut replays, history.len());
        replays.retain(|replay, _| replay.pair.0 == end);
        replays
    }

    /// Another key's violation, which is not in the history, restarts this slice too.
    fn allow_other_slices(&self, replays: &mut Replays, at: usize) {
        let is_possible = self.recovery == Recovery::Restart && self.side.model.alphabet.is_keyed();
        if let Some(&refusals) = replays.values().min().filter(|_| is_possible) {
            let replay = Replay { pair: self.pairs.start, last: None, began_at: Some(2 * at) };
            keep(replays, replay, refusals + 1);
        }
    }

    fn step(&mut self, replays: &Replays, action: ActionId, at: usize) -> Replays {
        let alphabet = &self.side.model.alphabet;
        let is_followed = self.pairs.followed.contains(&action);
        let others_may_refuse = match is_followed {
            true => {
                self.recovery == Recovery::Skip && alphabet.is_keyed() && !alphabet[action].is_keyed
            }
            false => self.recovery != Recovery::Skip,
        } && !alphabet[action].is_ignored();
        let mut next = Replays::default();
        let mut fewest: Option<u32> = None;
        for (&replay, &refusals) in replays {
            if self.take(replay, action, refusals, &mut next) && !others_may_refuse {
                continue;
            } else if self.recovery == Recovery::Skip {
                keep(&mut next, replay, refusals + 1);
            }
            fewest = Some(fewest.map_or(refusals, |fewest| fewest.min(refusals)));
        }
        let beginnings = match self.recovery {
            Recovery::Skip => Vec::new(),
            Recovery::Restart => vec![self.pairs.start],
            Recovery::Resync => self.pairs.anywhere.clone(),
        };
        for (pair, refusals) in beginnings.into_iter().filter_map(|pair| Some((pair, fewest? + 1)))
        {
            let replay = Replay { pair, last: None, began_at: Some(2 * at + 1) };
            if !self.take(replay, action, refusals, &mut next) {
                keep(&mut next, replay, refusals);
            }
        }
        next
    }

    /// Adds where `action` leads `replay` to `next`, and returns whether the device takes it. If it
    /// does but the place has no such action, the run was elsewhere, and nothing is added.
    fn take(
        &mut self,
        replay: Replay,
        action: ActionId,
        refusals: u32,
        next: &mut Replays,
    ) -> bool {
        let (device, state) = replay.pair;
        let Side { model, stepper, .. } = self.side;
        let device = match self.pairs.followed.contains(&action) {
            true => self.pairs.step(stepper, device, action),
            false => Some(device),
        };
        let Some(device) = device else { return false };
        for (letter, to) in self.side.moves(state, action) {
            let replay = Replay { pair: (device, to), ..replay };
            keep(next, Replay { last: letter.or(replay.last), ..replay }, refusals);
            // It may have passed by `ignore`, which leaves the run where it stood.
            if model.alphabet[action].is_ignored() && to == state {
                keep(next, replay, refusals);
            }
        }
        true
    }
}

fn keep(replays: &mut Replays, replay: Replay, refusals: u32) {
    let fewest = replays.entry(replay).or_insert(refusals);
    *fewest = refusals.min(*fewest);
}
