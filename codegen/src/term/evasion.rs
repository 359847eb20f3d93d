//! The paper's evasion predicate `i ↓ℓ`: whether `i` has a trace with no action on `ℓ`.
//!
//! The execution rules only ask it of one lifeline or of all, so each term stores those answers.

use super::{Lifeline, Lifelines, Node, TermId, Terms};

#[derive(Clone, Debug)]
pub(super) struct Evasion {
    /// The lifelines `l` for which `i ↓{l}` does not hold.
    pub unavoidable: Lifelines,
    /// `i ↓L`.
    pub evades_all: bool,
}

impl Evasion {
    pub const ALWAYS: Self = Self { unavoidable: Lifelines::NONE, evades_all: true };

    /// For a term with the top `node`, from its operands `x` and `y`.
    #[inline(always)]
    pub fn of(node: Node, involves: &Lifelines, x: &Self, y: &Self) -> Self {
        match node {
            // ∅, loops and beginnings evade every set.
            Node::Empty | Node::LoopS(_) | Node::LoopW(_) | Node::Partial(..) => Self::ALWAYS,
            // a ↓ℓ if θ(a) ∉ ℓ.
            Node::Action(_) => Self { unavoidable: *involves, evades_all: false },
            // alt(x, y) ↓ℓ if either does.
            Node::Alt(..) => Self {
                unavoidable: x.unavoidable.and(&y.unavoidable),
                evades_all: x.evades_all || y.evades_all,
            },
            // f(x, y) ↓ℓ if both do.
            Node::Strict(..) | Node::Coreg(..) => Self {
                unavoidable: x.unavoidable.or(&y.unavoidable),
                evades_all: x.evades_all && y.evades_all,
            },
        }
    }
}

impl Terms {
    /// `i ↓{l}`.
    #[inline(always)]
    pub(super) fn evades(&self, term: TermId, lifeline: Lifeline) -> bool {
        !self.terms[term.index()].evasion.unavoidable.contains(lifeline)
    }

    /// `i ↓L`: whether the empty trace is one of the term's.
    #[inline(always)]
    pub fn may_end(&self, term: TermId) -> bool {
        self.terms[term.index()].evasion.evades_all
    }
}
