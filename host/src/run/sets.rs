//! Sets of remainders, numbered as runs reach them: the subset construction, done lazily.
//!
//! A number stays good until [`Sets::keep_only`], which is how memory is kept from growing with the
//! run. The terms inside the sets may be renumbered at any step.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use seqmon_codegen::limits::Exhausted;
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::term::{Letter, Node, Step, TermId};

use super::graph::{self, Bounds, Nfa, Outlook};

/// With more remainders than this, a run on the terms stops telling places apart, which merges most.
const LOCATED_TERMS: usize = 256;
/// The items that may gather on top of what a collection keeps.
const GARBAGE: usize = 1 << 19;
/// The pairs of sets that may be compared to show that two have the same future.
const COMPARED_PAIRS: usize = 4096;

/// Where a run is in one part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Spot {
    set: u32,
    /// The letters that the part's last action may have been.
    last: u32,
}

/// What may remain of one part.
#[derive(Clone)]
pub(super) struct Set {
    part: usize,
    pub remainders: Rc<[TermId]>,
    /// The visible steps, in order of action.
    pub moves: Vec<(ActionId, Step)>,
    pub may_end: bool,
}

impl Set {
    pub fn steps_of(&self, action: ActionId) -> impl Iterator<Item = Step> {
        let first = self.moves.partition_point(|&(other, _)| other < action);
        self.moves[first..].iter().take_while(move |it| it.0 == action).map(|&(_, step)| step)
    }

    pub fn actions(&self) -> impl Iterator<Item = ActionId> {
        self.moves.chunk_by(|one, other| one.0 == other.0).map(|moves| moves[0].0)
    }
}

/// Where an action leads from a set.
#[derive(Clone, Copy)]
struct Arrival {
    spot: Spot,
    /// Whether it may have passed by `ignore`, which leaves the run where it stood.
    may_stay: bool,
}

#[derive(Clone, Default)]
pub(super) struct Sets {
    /// The NFA of each part, unless the terms are run directly.
    pub nfas: Option<Rc<[Nfa]>>,
    max_states: usize,
    /// Whether a run on the terms has stopped telling places apart.
    is_unlocated: bool,
    /// The whole term of each part, while their starts are being numbered.
    roots: Vec<TermId>,
    sets: Vec<Set>,
    set_numbers: FxHashMap<(usize, Rc<[TermId]>), u32>,
    lasts: Vec<Rc<[Letter]>>,
    last_numbers: FxHashMap<Rc<[Letter]>, u32>,
    /// The steps taken so far on the NFA, so that a step is usually one look-up.
    arrivals: FxHashMap<(u32, ActionId), Arrival>,
    merged: FxHashMap<(Spot, Spot), Option<Spot>>,
    /// About how many numbers all of the above hold.
    items: usize,
    collect_at: usize,
}

impl Sets {
    pub fn new(model: &Model, nfas: Option<Rc<[Nfa]>>, max_states: usize) -> Self {
        let collect_at = GARBAGE + 4 * model.terms.footprint();
        Self { nfas, max_states, collect_at, ..Self::default() }
    }

    pub fn set(&self, spot: Spot) -> &Set {
        &self.sets[spot.set as usize]
    }

    pub fn last(&self, spot: Spot) -> &[Letter] {
        &self.lasts[spot.last as usize]
    }

    /// The spot of each part, of which `roots` has the terms, before any action.
    pub fn starts(&mut self, model: &mut Model, roots: &[TermId]) -> Result<Vec<Spot>, Exhausted> {
        self.roots = roots.to_vec();
        let last = self.letters(Vec::new());
        let start = |part: usize| {
            let root = self.roots[part];
            Ok(Spot { set: self.number(model, part, vec![root])?, last })
        };
        (0..roots.len()).map(start).collect()
    }

    /// The spot that stands for all that can be reached from `start`.
    pub fn anywhere(&mut self, model: &mut Model, start: Spot) -> Result<Spot, Exhausted> {
        let Set { part, remainders, .. } = self.set(start).clone();
        let all = match &self.nfas {
            Some(nfas) => nfas[part].explored.terms.clone(),
            None => self.on_terms(model, &mut remainders.to_vec(), |model, roots, bounds| {
                graph::reach(model, roots, bounds, |_, _| true)
            })?,
        };
        Ok(Spot { set: self.number(model, part, all)?, ..start })
    }

    /// The spot after `action`, if it fits.
    #[inline(always)]
    pub fn step(
        &mut self,
        model: &mut Model,
        from: Spot,
        action: ActionId,
    ) -> Result<Option<Spot>, Exhausted> {
        let arrival = match self.arrivals.get(&(from.set, action)) {
            Some(&arrival) => Some(arrival),
            None => self.arrive(model, from.set, action)?,
        };
        Ok(arrival.map(|Arrival { spot, may_stay }| match may_stay {
            true => Spot { last: self.either_last(spot, from), ..spot },
            false => spot,
        }))
    }

    fn arrive(
        &mut self,
        model: &mut Model,
        from: u32,
        action: ActionId,
    ) -> Result<Option<Arrival>, Exhausted> {
        let from_set = &self.sets[from as usize];
        let (letters, rests): (Vec<Letter>, Vec<TermId>) =
            from_set.steps_of(action).map(|step| (step.letter, step.rest)).unzip();
        if rests.is_empty() {
            return Ok(None);
        }
        let spot =
            Spot { set: self.number(model, from_set.part, rests)?, last: self.letters(letters) };
        let arrival = Arrival { spot, may_stay: model.alphabet[action].is_ignored() };
        if self.nfas.is_some() {
            self.arrivals.insert((from, action), arrival);
            self.items += 1;
        }
        Ok(Some(arrival))
    }

    /// A spot with the places of both, if they can be shown to have the same future.
    pub fn merge(&mut self, model: &mut Model, one: Spot, other: Spot) -> Option<Spot> {
        if one == other {
            return Some(one);
        } else if let Some(&known) = self.merged.get(&(one, other)) {
            return known;
        }
        // Past a limit they count as different, which costs only memory.
        let merged = self.same_future(model, one.set, other.set).unwrap_or(false).then(|| {
            let remainders = [&*self.set(one).remainders, &*self.set(other).remainders].concat();
            let set = self.number(model, self.set(one).part, remainders).ok()?;
            Some(Spot { set, last: self.either_last(one, other) })
        });
        self.items += 1;
        *self.merged.entry((one, other)).or_insert(merged.flatten())
    }

    /// Whether all pairs of sets that the same actions lead to allow the same actions and ends.
    fn same_future(&mut self, model: &mut Model, one: u32, other: u32) -> Result<bool, Exhausted> {
        let mut seen = FxHashSet::default();
        let mut pending = std::collections::VecDeque::from([(one, other)]);
        while let Some((one, other)) = pending.pop_front() {
            if one == other || !seen.insert((one, other)) {
                continue;
            } else if seen.len() > COMPARED_PAIRS {
                return Err(Exhausted);
            }
            let [one_set, other_set] = [one, other].map(|set| &self.sets[set as usize]);
            let actions: Vec<ActionId> = one_set.actions().collect();
            if one_set.may_end != other_set.may_end || !other_set.actions().eq(actions.clone()) {
                return Ok(false);
            }
            for action in actions {
                let pair = self.arrive(model, one, action)?.zip(self.arrive(model, other, action)?);
                pending.extend(pair.map(|(one, other)| (one.spot.set, other.spot.set)));
            }
        }
        Ok(true)
    }

    fn either_last(&mut self, one: Spot, other: Spot) -> u32 {
        self.letters([self.last(one), self.last(other)].concat())
    }

    fn letters(&mut self, mut letters: Vec<Letter>) -> u32 {
        letters.sort_unstable();
        letters.dedup();
        if let Some(&known) = self.last_numbers.get(&letters[..]) {
            return known;
        }
        self.items += 1 + letters.len();
        self.lasts.push(letters.into());
        let number = self.lasts.len() - 1;
        self.last_numbers.insert(Rc::clone(&self.lasts[number]), number as u32);
        number as u32
    }

    fn number(
        &mut self,
        model: &mut Model,
        part: usize,
        mut remainders: Vec<TermId>,
    ) -> Result<u32, Exhausted> {
        remainders.sort_unstable();
        remainders.dedup();
        if let Some(&known) = self.set_numbers.get(&(part, remainders[..].into())) {
            return Ok(known);
        }
        let Outlook { steps, may_end } = match &self.nfas {
            Some(nfas) => nfas[part].outlook(&remainders),
            None => self.on_terms(model, &mut remainders, graph::outlook)?,
        };
        let mut moves: Vec<(ActionId, Step)> =
            steps.into_iter().map(|step| (model.action(step.letter), step)).collect();
        moves.sort_by_key(|&(action, _)| action);
        Ok(self.add(Set { part, remainders: sorted(&remainders), moves, may_end }))
    }

    fn add(&mut self, set: Set) -> u32 {
        let number = self.sets.len() as u32;
        self.items += 8 + set.remainders.len() + set.moves.len();
        self.set_numbers.insert((set.part, Rc::clone(&set.remainders)), number);
        self.sets.push(set);
        number
    }

    /// Searches from `roots` with the places told apart, or else without.
    fn on_terms<T>(
        &mut self,
        model: &mut Model,
        roots: &mut [TermId],
        search: impl Fn(&mut Model, &[TermId], Bounds) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        let max_states = self.max_states;
        if !self.is_unlocated {
            if let Ok(found) = search(model, roots, Bounds { max_terms: LOCATED_TERMS, max_states })
            {
                return Ok(found);
            }
            self.is_unlocated = true;
            self.collect_terms(model, roots);
        }
        search(model, roots, Bounds { max_terms: max_states, max_states })
    }

    /// Forgets all terms but `extra` and those in the sets, and renumbers these in place.
    fn collect_terms(&mut self, model: &mut Model, extra: &mut [TermId]) {
        let mut roots = [extra, &self.roots[..]].concat();
        for set in &self.sets {
            roots.extend(set.remainders.iter().chain(set.moves.iter().map(|(_, step)| &step.rest)));
        }
        let leaves = model.terms.nodes(0).filter_map(|node| match node {
            Node::Action(letter) if self.is_unlocated => {
                Some((letter, model.action(letter).letter()))
            }
            _ => None,
        });
        let unlocated: FxHashMap<Letter, Letter> = leaves.collect();
        model.terms.keep_only(&mut roots, |letter| *unlocated.get(&letter).unwrap_or(&letter));
        let mut renumbered = roots.into_iter();
        extra
            .iter_mut()
            .chain(&mut self.roots)
            .zip(&mut renumbered)
            .for_each(|(old, new)| *old = new);
        self.set_numbers.clear();
        for mut set in std::mem::take(&mut self.sets) {
            set.remainders =
                sorted(&Vec::from_iter(renumbered.by_ref().take(set.remainders.len())));
            set.moves.iter_mut().zip(&mut renumbered).for_each(|((_, step), new)| step.rest = new);
            self.add(set);
        }
    }

    /// Whether so much has gathered that [`Self::keep_only`] should be called.
    #[inline]
    pub fn is_full(&self, model: &Model) -> bool {
        self.items + model.terms.footprint() > self.collect_at
    }

    /// Forgets all but `spots`, which are renumbered in place.
    pub fn keep_only<'a>(&mut self, model: &mut Model, spots: impl Iterator<Item = &'a mut Spot>) {
        let mut kept = Self::new(model, self.nfas.clone(), self.max_states);
        kept.is_unlocated = self.is_unlocated;
        let mut numbers = FxHashMap::default();
        for spot in spots {
            let set = *numbers.entry(spot.set).or_insert_with(|| kept.add(self.set(*spot).clone()));
            *spot = Spot { set, last: kept.letters(self.last(*spot).to_vec()) };
        }
        if kept.nfas.is_none() {
            kept.collect_terms(model, &mut []);
        }
        kept.collect_at = GARBAGE + 4 * (kept.items + model.terms.footprint());
        *self = kept;
    }
}

fn sorted(terms: &[TermId]) -> Rc<[TermId]> {
    let mut terms = terms.to_vec();
    terms.sort_unstable();
    terms.dedup();
    terms.into()
}
