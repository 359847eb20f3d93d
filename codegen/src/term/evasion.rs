//! Whether a term can finish with no action on some lifelines: the paper's evasion, `x ↓ℓ`.
//!
//! A later statement may act on a lifeline only if all before it can do without that lifeline. The
//! question is only ever asked of one lifeline or of all, so each term stores those answers.

use super::{Lifeline, Lifelines, Node, TermId, Terms};

#[derive(Clone, Debug)]
pub(super) struct Evasion {
    /// The lifelines that every trace has an action on.
    pub unavoidable: Lifelines,
    /// Whether it has the empty trace.
    pub evades_all: bool,
}

impl Evasion {
    pub const ALWAYS: Self = Self { unavoidable: Lifelines::NONE, evades_all: true };

    /// For a term with the top `node`, from its operands `x` and `y`.
    #[inline(always)]
    pub fn of(node: Node, involves: &Lifelines, x: &Self, y: &Self) -> Self {
        match node {
            // ∅, loops and `partial` evade every set.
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
    /// Whether `term` has a trace with no action on `lifeline`.
    #[inline(always)]
    pub(super) fn evades(&self, term: TermId, lifeline: Lifeline) -> bool {
        !self.terms[term.index()].evasion.unavoidable.contains(lifeline)
    }

    /// Whether a run may end where `term` remains.
    #[inline(always)]
    pub fn may_end(&self, term: TermId) -> bool {
        self.terms[term.index()].evasion.evades_all
    }
}
