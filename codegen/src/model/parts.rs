//! Splits an interaction into parts that can be followed one by one, so that no automaton needs a
//! state for each combination of theirs.

use std::collections::{BTreeMap, BTreeSet};

use super::{ActionId, Model};
use crate::automaton::Explored;
use crate::diagnostic::Diagnostic;
use crate::term::{Node, Region, TermId};

/// A term that shares no visible action with the rest of its interaction.
#[derive(Clone, Debug)]
pub struct IndependentPart {
    /// The term.
    pub root: TermId,
    /// Its visible actions, of which there is at least one.
    pub actions: BTreeSet<ActionId>,
}

impl Model {
    /// Parts whose interleavings are the traces that a monitor sees, ignored actions included.
    pub fn independent_parts(&mut self) -> Vec<IndependentPart> {
        let mut parts: Vec<Option<IndependentPart>> = Vec::new();
        let mut owners: BTreeMap<ActionId, usize> = BTreeMap::new();
        // The pieces share no letter, but in a located model several letters stand for one action.
        for piece in self.terms.split(self.root) {
            let mut joined = IndependentPart { root: piece, actions: self.visible_in(piece) };
            let sharing: BTreeSet<usize> =
                joined.actions.iter().filter_map(|action| owners.get(action).copied()).collect();
            for earlier in sharing.iter().rev().filter_map(|&at| parts[at].take()) {
                joined.root = self.terms.make(Node::Coreg(Region::PAR, earlier.root, joined.root));
                joined.actions.extend(earlier.actions);
            }
            owners.extend(joined.actions.iter().map(|&action| (action, parts.len())));
            parts.push(Some(joined));
        }
        parts.into_iter().flatten().filter(|part| !part.actions.is_empty()).collect()
    }

    /// The NFA of each of `parts`, within one limit on work.
    pub fn part_nfas(
        &mut self,
        parts: &[IndependentPart],
        max_states: usize,
    ) -> Result<Vec<Explored>, Diagnostic> {
        let roots: Vec<TermId> = parts.iter().map(|part| part.root).collect();
        self.nfas(&roots, max_states)
    }

    fn visible_in(&self, root: TermId) -> BTreeSet<ActionId> {
        let mut actions = BTreeSet::new();
        let mut seen = BTreeSet::from([root]);
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            let node = self.terms.node(term);
            if let Node::Action(letter) = node
                && self.is_visible(letter)
            {
                actions.insert(self.action(letter));
            }
            let operands = <[TermId; 2]>::from(node.operands());
            pending.extend(operands.into_iter().filter(|&operand| seen.insert(operand)));
        }
        actions
    }
}
