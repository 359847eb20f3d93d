//! `ignore`: the interaction in `par` with a loop over each ignored action.
//!
//! Each action has a loop of its own, so that parts of the interaction that were independent stay
//! so. The actions that are written nowhere else are added last, and the tables are made from the
//! term without them: a device lets those pass by their number alone.

use super::blame::ConstructKind;
use super::lower::Leaves;
use super::{ActionId, Model, Treatment};
use crate::term::{Node, Region, TermId};

impl Model {
    /// Adds the ignored actions to [`Self::root`], and sets [`Self::tabled_root`].
    pub(super) fn add_ignored(&mut self, leaves: Leaves) {
        self.begin(self.pos(), ConstructKind::Whole);
        let (in_tables, beside_tables): (Vec<ActionId>, Vec<ActionId>) =
            self.alphabet.visible_ids().partition(|action| action.index() < self.alphabet.tabled());
        self.tabled_root = self.beside_loops(self.root, &in_tables, leaves);
        self.root = self.beside_loops(self.tabled_root, &beside_tables, leaves);
    }

    fn beside_loops(&mut self, term: TermId, actions: &[ActionId], leaves: Leaves) -> TermId {
        let mut loops = Vec::new();
        for &action in actions {
            if let Some((Treatment::Ignored, pos)) = self.alphabet[action].declared {
                let leaf = self.leaf(action, pos, leaves);
                loops.push(self.terms.make(Node::LoopS(leaf)));
            }
        }
        // A balanced tree, since each level of a nest copies the steps below it.
        while loops.len() > 1 {
            let join = |pair: &[TermId]| {
                let second = pair.get(1).copied().unwrap_or(TermId::EMPTY);
                self.terms.make(Node::Coreg(Region::PAR, pair[0], second))
            };
            loops = loops.chunks(2).map(join).collect();
        }
        let loops = loops.pop().unwrap_or(TermId::EMPTY);
        self.terms.make(Node::Coreg(Region::PAR, term, loops))
    }

    /// `term` without the loops over ignored actions that stand in `par` with it, and those actions.
    pub(super) fn without_ignored(&self, mut term: TermId) -> (TermId, Vec<ActionId>) {
        let mut ignored = Vec::new();
        while let Node::Coreg(Region::PAR, rest, loops) = self.terms.node(term)
            && let Some(actions) = self.ignored_in(loops)
        {
            ignored.extend(actions);
            term = rest;
        }
        if let Some(actions) = self.ignored_in(term) {
            ignored.extend(actions);
            term = TermId::EMPTY;
        }
        ignored.sort_unstable();
        (term, ignored)
    }

    /// The actions of `term`, if it is nothing but loops over ignored ones.
    fn ignored_in(&self, term: TermId) -> Option<Vec<ActionId>> {
        let mut actions = Vec::new();
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            if let Node::Coreg(Region::PAR, x, y) = self.terms.node(term) {
                pending.extend([x, y]);
                continue;
            }
            let Node::LoopS(body) = self.terms.node(term) else { return None };
            let Node::Action(letter) = self.terms.node(body) else { return None };
            let action = self.action(letter);
            actions.push(self.alphabet[action].is_ignored().then_some(action)?);
        }
        Some(actions)
    }
}
