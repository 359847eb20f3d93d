//! The paper's rewrite rules `R`, which remove useless occurrences of ∅.
//!
//! Operands are simplified already, so applying the rules at the top gives the normal form.

use super::{Node, TermId, Terms};

const EMPTY: TermId = TermId::EMPTY;

impl Terms {
    /// The right-hand side of the rule that matches `node`, if one does.
    #[inline(always)]
    pub(super) fn rewrite(&self, node: Node) -> Option<TermId> {
        match node {
            // f(∅, x) ⇝ x
            Node::Strict(EMPTY, x) | Node::Coreg(_, EMPTY, x) => Some(x),
            // f(x, ∅) ⇝ x
            Node::Strict(x, EMPTY) | Node::Coreg(_, x, EMPTY) => Some(x),
            // alt(∅, ∅) ⇝ ∅ and loop(∅) ⇝ ∅
            Node::Alt(EMPTY, EMPTY) | Node::LoopS(EMPTY) | Node::LoopW(EMPTY) => Some(EMPTY),
            // alt(∅, loop(x)) ⇝ loop(x) and alt(loop(x), ∅) ⇝ loop(x)
            Node::Alt(EMPTY, x) | Node::Alt(x, EMPTY) => {
                matches!(self.node(x), Node::LoopS(_) | Node::LoopW(_)).then_some(x)
            }
            _ => None,
        }
    }
}
