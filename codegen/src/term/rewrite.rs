//! Simplifies a term by removing empty operands that mean nothing: the paper's rewrite rules.
//!
//! Without this, equal states would look different and a loop would never close. Operands are
//! simplified already, so the rules need only be tried at the top.

use super::{Node, Region, TermId, Terms};

const EMPTY: TermId = TermId::EMPTY;

impl Terms {
    /// The right-hand side of the rule that matches `node`, if one does.
    #[inline(always)]
    pub(super) fn rewrite(&mut self, node: Node) -> Option<TermId> {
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
            Node::Partial(avoided, x) => self.rewrite_partial(avoided, x),
            Node::Empty
            | Node::Action(_)
            | Node::Strict(..)
            | Node::Coreg(..)
            | Node::Alt(..)
            | Node::LoopS(_)
            | Node::LoopW(_) => None,
        }
    }

    /// `P_B(x) ⇝ ∅` if all of `x` is on `B`. Otherwise `B` loses the lifelines that `x` does not
    /// have, so that equal beginnings are equal terms.
    fn rewrite_partial(&mut self, avoided: Region, x: TermId) -> Option<TermId> {
        let all = self.lifelines_of(avoided);
        let needed = all.and(&self.involves(x));
        if needed == self.involves(x) {
            return Some(EMPTY);
        }
        (needed != all).then(|| {
            let avoided = self.region(needed);
            self.make(Node::Partial(avoided, x))
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Model;
    use crate::term::{Lifelines, Node};

    #[test]
    fn a_beginning_avoids_only_lifelines_that_it_has() {
        let Model { mut terms, root, .. } = Model::of("lifelines l, a, other; l!x; a!y;");
        let [l, a, other] = [0, 1, 2].map(Lifelines::only);
        let [exact, wider] = [l, l.or(&other)].map(|avoided| {
            let avoided = terms.region(avoided);
            terms.make(Node::Partial(avoided, root))
        });
        assert_eq!(exact, wider);
        assert!(terms.involves(exact) == a);
    }
}
