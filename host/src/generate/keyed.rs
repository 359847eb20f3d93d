//! Seeded random runs in which several keys are open at once.
//!
//! Every slice must stay valid, so the lengths that a run can still have do not follow from one term,
//! as they do for [`Walk`](crate::walk::Walk). The walk searches ahead instead: it finds a random
//! stretch that ends as the whole run must, takes the first half, and searches again. The second half
//! is kept in case that fails.

use std::collections::{BTreeSet, VecDeque};

use oorandom::Rand64;
use rustc_hash::FxHashSet;
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::limits::Budget;

use super::Written;
use crate::error::{Error, Remark};
use crate::run::{Position, Run};
use crate::walk::Ending;

/// The actions that one search looks ahead, and how many more it may take to find an end.
const AHEAD: u64 = 128;
const OVERRUN: u64 = 128;
/// The keys that may be in the middle of an exchange. With fewer, a search has less to look through.
const OPEN_KEYS: [usize; 3] = [4, 2, 1];
/// The keys that are remembered although no action of theirs can come now.
const IDLE_KEYS: usize = 8;
/// The situations that one search may visit, and the dead ends that are remembered.
const WORK: u64 = 5000;
const DEAD_ENDS: usize = 1 << 17;

/// Where every slice stands.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Situation {
    unseen: Position,
    /// The keys that may still be used, in order of position.
    known: Vec<(Position, u64)>,
    /// The positions of keys that are live but will not be used again, and the highest of those keys.
    retired: BTreeSet<Position>,
    highest_retired: u64,
}

impl Situation {
    fn positions(&self) -> impl Iterator<Item = &Position> {
        self.known.iter().map(|(position, _)| position).chain(&self.retired).chain([&self.unseen])
    }

    fn position(&self, key: u64) -> &Position {
        self.known.iter().find(|it| it.1 == key).map_or(&self.unseen, |(position, _)| position)
    }

    /// The lowest key that is like one never seen.
    fn fresh_key(&self) -> u64 {
        let is_free = |key: &u64| self.known.iter().all(|it| it.1 != *key);
        (self.highest_retired + 1..u64::MAX).find(is_free).unwrap_or(0)
    }

    /// The same with no names for the keys, which do not matter to what can follow.
    fn anonymous(&self) -> Self {
        let known = self.known.iter().map(|(position, _)| (position.clone(), 0)).collect();
        Self {
            known,
            highest_retired: 0,
            unseen: self.unseen.clone(),
            retired: self.retired.clone(),
        }
    }
}

pub(super) struct KeyedWalk {
    run: Run,
    ending: Ending,
    random: Rand64,
    now: Situation,
    left: u64,
    /// Actions that lead from here to an end, and how many are taken before the next search.
    plan: Option<VecDeque<Written>>,
    settled: usize,
    /// Situations that have no end in just so many actions, with just so many keys open.
    dead_ends: FxHashSet<(Situation, u64, usize)>,
}

impl KeyedWalk {
    pub fn new(run: Run, length: u64, ending: Ending, seed: u128) -> Self {
        let now = Situation {
            unseen: run.start(),
            known: Vec::new(),
            retired: BTreeSet::new(),
            highest_retired: 0,
        };
        let random = Rand64::new(seed);
        let dead_ends = FxHashSet::default();
        Self { run, ending, random, now, left: length, plan: None, settled: 0, dead_ends }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn next_action(&mut self) -> Result<Option<Written>, Error> {
        if self.settled == 0 {
            self.replan()?;
        }
        let Some(next) = self.plan.as_mut().and_then(VecDeque::pop_front) else { return Ok(None) };
        self.now = self.after(&self.now.clone(), next)?;
        self.settled -= 1;
        self.left = self.left.saturating_sub(1);
        Ok(Some(next))
    }

    /// The actions that do not fit now.
    pub fn refused(&self) -> Vec<Written> {
        let mut all = self.candidates(&self.now, true);
        all.retain(|&written| !self.fits(&self.now, written));
        all
    }

    fn replan(&mut self) -> Result<(), Error> {
        if self.run.is_full() || self.dead_ends.len() > DEAD_ENDS {
            self.collect();
        }
        let wanted = self.left.min(AHEAD);
        let longer = if self.ending == Ending::Complete { OVERRUN } else { 0 };
        for length in (wanted..=wanted + longer).chain((0..wanted).rev()) {
            for open_keys in OPEN_KEYS {
                let mut budget = Budget::new(WORK);
                if let Some(plan) =
                    self.search(&self.now.clone(), length, open_keys, &mut budget)?
                {
                    let goes_on = self.left > AHEAD && length >= AHEAD;
                    self.settled = if goes_on { AHEAD as usize / 2 } else { usize::MAX };
                    self.plan = Some(plan);
                    return Ok(());
                }
            }
        }
        self.settled = usize::MAX;
        let message = format!("no complete run was found within {} actions", wanted + longer);
        let help = "a run must be complete even for values of the key that never occur: put the keyed actions in a `loop` or an `opt`";
        self.plan.as_ref().map(drop).ok_or_else(|| Remark::new(message).help(help).into())
    }

    /// A random way from `from` to an end, in just `length` actions.
    fn search(
        &mut self,
        from: &Situation,
        length: u64,
        open_keys: usize,
        budget: &mut Budget,
    ) -> Result<Option<VecDeque<Written>>, Diagnostic> {
        if length == 0 {
            let may_end = from.positions().all(|position| self.run.may_end(position));
            return Ok((may_end || self.ending == Ending::Prefix).then(VecDeque::new));
        }
        let attempt = (from.anonymous(), length, open_keys);
        if self.dead_ends.contains(&attempt) || budget.spend(1).is_err() {
            return Ok(None);
        }
        let open = from.known.iter().filter(|(position, _)| self.is_open(position)).count();
        let mut choices = self.candidates(from, open < open_keys);
        choices.retain(|&written| self.fits(from, written));
        while !choices.is_empty() {
            let choice =
                choices.swap_remove(self.random.rand_range(0..choices.len() as u64) as usize);
            let next = self.after(from, choice)?;
            if let Some(mut rest) = self.search(&next, length - 1, open_keys, budget)? {
                rest.push_front(choice);
                return Ok(Some(rest));
            }
        }
        // A search that ran out of work has shown nothing.
        self.dead_ends.extend(budget.spend(1).is_ok().then_some(attempt));
        Ok(None)
    }

    /// Whether an action with a key can come at `position`.
    fn is_open(&self, position: &Position) -> bool {
        self.run.allowed(position).any(|action| self.run.model.alphabet[action].is_keyed)
    }

    /// Every action, with each known key and perhaps a fresh one.
    fn candidates(&self, at: &Situation, may_be_fresh: bool) -> Vec<Written> {
        let keys = at.known.iter().map(|&(_, key)| key).chain(may_be_fresh.then(|| at.fresh_key()));
        let alphabet = &self.run.model.alphabet;
        let mut all = Vec::new();
        for action in alphabet.visible_ids() {
            match alphabet[action].is_keyed {
                true => all.extend(keys.clone().map(|key| Written { action, key: Some(key) })),
                false => all.push(Written { action, key: None }),
            }
        }
        all
    }

    fn fits(&self, at: &Situation, Written { action, key }: Written) -> bool {
        match key {
            Some(key) => self.run.allows(at.position(key), action),
            None => at.positions().all(|position| self.run.allows(position, action)),
        }
    }

    /// The situation after an action that fits.
    fn after(&mut self, from: &Situation, written: Written) -> Result<Situation, Diagnostic> {
        let Situation { mut unseen, mut known, retired, mut highest_retired } = from.clone();
        let mut retired = Vec::from_iter(retired);
        if let Some(key) = written.key {
            let mut position = from.position(key).clone();
            self.run.advance(&mut position, written.action)?;
            known.retain(|it| it.1 != key);
            known.push((position, key));
        } else {
            for position in
                known.iter_mut().map(|it| &mut it.0).chain(&mut retired).chain([&mut unseen])
            {
                self.run.advance(position, written.action)?;
            }
        }
        known.retain(|(position, _)| self.run.merge(&unseen, position).is_none());
        retired.retain(|position| self.run.merge(&unseen, position).is_none());
        if known.len() > IDLE_KEYS {
            for (position, key) in known.extract_if(.., |(position, _)| !self.is_open(position)) {
                retired.push(position);
                highest_retired = highest_retired.max(key);
            }
        }
        known.sort_unstable();
        let highest_retired = if retired.is_empty() { 0 } else { highest_retired };
        Ok(Situation { unseen, known, retired: retired.into_iter().collect(), highest_retired })
    }

    fn collect(&mut self) {
        let Situation { unseen, known, retired, .. } = &mut self.now;
        let mut kept = Vec::from_iter(std::mem::take(retired));
        self.run.collect(known.iter_mut().map(|it| &mut it.0).chain(&mut kept).chain([unseen]));
        retired.extend(kept);
        self.dead_ends.clear();
    }
}
