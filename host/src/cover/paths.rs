//! Follows every path through the diagram that a run may be on, and notes what lies on them.
//!
//! A *site* is one place in the source where an action is written, and a *remainder* is what is
//! left of the diagram on some path. Each remainder that is still possible carries the sites on
//! the paths that lead to it. A site that all remainders carry is reached whatever comes later,
//! and is dropped from them. So they carry only what is in doubt, and memory does not grow with
//! the run.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::limits::Exhausted;
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::read::Document;
use seqmon_codegen::term::{Step, TermId};

use super::sites::{SiteId, Sites};
use crate::error::Error;
use crate::groups::Groups;
use crate::run::{Bounds, outlook};
use crate::trace::Key;

/// Terms and steps that may gather before they are collected.
const GARBAGE: usize = 1 << 18;
/// The remainders that a search for a site may visit.
const HORIZON: usize = 4096;

/// A visible step, after any hidden ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    action: ActionId,
    /// `None` where the action is only ignored.
    site: Option<SiteId>,
    rest: TermId,
}

/// The possible remainders, in order, each with the sites in doubt on the way to it, in order.
type Slice = Vec<(TermId, Vec<SiteId>)>;

/// Tells which sites one run reaches. It must be given only actions that are valid.
pub struct Paths {
    model: Model,
    sites: Sites,
    max_states: usize,
    moves: FxHashMap<TermId, Rc<[Move]>>,
    collect_at: usize,
    /// Where a run begins.
    start: Slice,
    /// The slice of the values that have not come, which is the only one if there is no key.
    unseen: Slice,
    /// The slices that differ from it.
    keyed: Groups<Slice>,
    is_reached: Vec<bool>,
}

impl Paths {
    /// Stands at the start of the interaction.
    pub fn new(document: &Document) -> Result<Self, Error> {
        let model = Model::located(&document.spec, document.name.pos)?;
        let sites = Sites::possible(document, &model)?;
        Ok(Self {
            max_states: document.options.max_states,
            moves: FxHashMap::default(),
            collect_at: GARBAGE + 4 * model.terms.footprint(),
            start: vec![(model.root, Vec::new())],
            unseen: vec![(model.root, Vec::new())],
            keyed: Groups::default(),
            is_reached: vec![false; sites.all().len()],
            model,
            sites,
        })
    }

    /// Lets runs begin midway. That needs the whole automaton.
    pub(super) fn start_anywhere(&mut self) -> Result<(), Diagnostic> {
        let mut terms = self.model.nfa(self.max_states)?.terms;
        terms.sort_unstable();
        self.start = terms.into_iter().map(|term| (term, Vec::new())).collect();
        self.reset();
        Ok(())
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    pub(super) fn sites(&self) -> &Sites {
        &self.sites
    }

    /// Goes back to the start.
    pub fn reset(&mut self) {
        self.unseen.clone_from(&self.start);
        self.keyed = Groups::default();
        self.is_reached.fill(false);
    }

    /// Takes a visible action. A key on an action that has none is ignored.
    pub fn observe(&mut self, action: ActionId, key: Option<&Key>) -> Result<(), Diagnostic> {
        if self.model.terms.footprint() > self.collect_at {
            self.collect();
        }
        if let Some(key) = key.filter(|_| self.model.alphabet[action].is_keyed) {
            let before = self.keyed.get(key).unwrap_or(&self.unseen).clone();
            let after = self.step_key(&before, action)?;
            self.keyed.set(key, after);
            return Ok(());
        }
        let before = std::mem::take(&mut self.unseen);
        self.unseen = self.step(&before, action)?;
        if !self.keyed.is_empty() {
            let mut keyed = std::mem::take(&mut self.keyed);
            keyed.move_all(|before| self.step_key(&before, action))?;
            self.keyed = keyed;
        }
        Ok(())
    }

    /// Whether the run has reached each site, if it ends here.
    pub fn reached(&self) -> Vec<bool> {
        let mut is_reached = self.is_reached.clone();
        for (_, sites) in self.keyed.positions().chain([&self.unseen]).flatten() {
            sites.iter().for_each(|&site| is_reached[site] = true);
        }
        is_reached
    }

    /// The first of `options` that begins a shortest way to `target`, if one is near and the run
    /// has not reached it for certain.
    pub fn toward(
        &mut self,
        target: SiteId,
        options: &[(ActionId, Option<Key>)],
    ) -> Result<Option<usize>, Diagnostic> {
        if self.is_reached[target] {
            return Ok(None);
        }
        let mut queue = VecDeque::new();
        for (number, (action, key)) in options.iter().enumerate() {
            let slice = key.as_ref().and_then(|key| self.keyed.get(key)).unwrap_or(&self.unseen);
            queue.extend(slice.iter().map(|&(term, _)| (number, term, Some(*action))));
        }
        let mut seen = FxHashSet::default();
        while let Some((number, term, only)) = queue.pop_front().filter(|_| seen.len() < HORIZON) {
            for step in self.moves(term)?.iter() {
                if only.is_some_and(|action| action != step.action) {
                    continue;
                } else if step.site == Some(target) {
                    return Ok(Some(number));
                } else if seen.insert(step.rest) {
                    queue.push_back((number, step.rest, None));
                }
            }
        }
        Ok(None)
    }

    fn step(&mut self, before: &Slice, action: ActionId) -> Result<Slice, Diagnostic> {
        let mut after = Slice::new();
        for (term, sites) in before {
            let moves = self.moves(*term)?;
            let first = moves.partition_point(|step| step.action < action);
            for step in moves[first..].iter().take_while(|step| step.action == action) {
                let in_doubt = sites.iter().copied().chain(step.site);
                after.push((step.rest, in_doubt.filter(|&site| !self.is_reached[site]).collect()));
            }
        }
        after.sort_unstable_by_key(|&(term, _)| term);
        after.dedup_by(|(term, sites), (kept, all)| {
            let is_same = term == kept;
            if is_same {
                all.append(sites);
            }
            is_same
        });
        if after.len() > self.max_states {
            return Err(self.too_many_places());
        }
        for (_, sites) in &mut after {
            sites.sort_unstable();
            sites.dedup();
        }
        for site in after.first().into_iter().flat_map(|(_, sites)| sites) {
            self.is_reached[*site] = after.iter().all(|(_, all)| all.binary_search(site).is_ok());
        }
        Ok(after)
    }

    /// As [`Self::step`], but `None` if the key is then like one that has not come.
    fn step_key(&mut self, before: &Slice, action: ActionId) -> Result<Option<Slice>, Diagnostic> {
        Ok(Some(self.step(before, action)?).filter(|after| !self.is_like_unseen(after)))
    }

    fn is_like_unseen(&self, slice: &Slice) -> bool {
        let is_in_doubt = |site: &&SiteId| !self.is_reached[**site];
        slice.len() == self.unseen.len()
            && slice.iter().zip(&self.unseen).all(|((term, sites), (other, others))| {
                term == other
                    && sites.iter().filter(is_in_doubt).eq(others.iter().filter(is_in_doubt))
            })
    }

    /// The visible steps of `term`, in order of action.
    fn moves(&mut self, term: TermId) -> Result<Rc<[Move]>, Diagnostic> {
        if let Some(known) = self.moves.get(&term) {
            return Ok(Rc::clone(known));
        }
        let moves: Rc<[Move]> =
            self.find_moves(term).map_err(|Exhausted| self.too_many_places())?.into();
        self.moves.insert(term, Rc::clone(&moves));
        Ok(moves)
    }

    fn find_moves(&mut self, term: TermId) -> Result<Vec<Move>, Exhausted> {
        let bounds = Bounds { max_terms: self.max_states, max_states: self.max_states };
        let steps = outlook(&mut self.model, &[term], bounds)?.steps;
        let as_move = |Step { letter, rest }| Move {
            action: self.model.action(letter),
            site: self.sites.of(letter),
            rest,
        };
        let mut moves: Vec<Move> = steps.into_iter().map(as_move).collect();
        moves.sort_unstable();
        moves.dedup();
        Ok(moves)
    }

    /// Forgets the terms that the run has left behind. The others keep their order.
    fn collect(&mut self) {
        self.keyed.renumber(|keyed| {
            let slices = keyed.into_iter().chain([&mut self.unseen, &mut self.start]);
            let mut places: Vec<&mut TermId> = slices.flatten().map(|(term, _)| term).collect();
            places.push(&mut self.model.root);
            let mut terms: Vec<TermId> = places.iter().map(|term| **term).collect();
            self.model.terms.keep_only(&mut terms, |letter| letter);
            places.into_iter().zip(terms).for_each(|(place, term)| *place = term);
        });
        self.moves.clear();
        self.collect_at = GARBAGE + 16 * self.model.terms.footprint();
    }

    fn too_many_places(&self) -> Diagnostic {
        let message = format!(
            "the trace fits too many paths through the diagram at once: following them needs more than the limit of {} states allows",
            self.max_states
        );
        Diagnostic::error(self.model.pos(), message).help(
            "view one lifeline, give each branch of a `par` messages of its own, or raise `--max-states`",
        )
    }
}
