//! Keeps only those traces of a term that avoid a lifeline: the paper's pruning.
//!
//! Once a later statement has acted on a lifeline, an earlier one that is still running can no
//! longer use it. Pruning takes those possibilities away.

use super::{Lifeline, Lifelines, Node, TermId, Terms};
use crate::index::{Index, mix};
use crate::limits::Exhausted;

#[derive(Clone, Debug)]
pub(super) struct Memo {
    index: Index,
    entries: Vec<(TermId, Lifeline, TermId)>,
    pending: Vec<TermId>,
}

impl Memo {
    pub fn new() -> Self {
        Self { index: Index::new(), entries: Vec::new(), pending: Vec::new() }
    }
}

impl Terms {
    /// `term` pruned of `lifeline`, which it must evade.
    pub(super) fn prune(&mut self, term: TermId, lifeline: Lifeline) -> Result<TermId, Exhausted> {
        self.pruned.pending.clear();
        let mut next = term;
        loop {
            if let Some(pruned) = self.known_pruning(next, lifeline) {
                match self.pruned.pending.pop() {
                    Some(waiting) => next = waiting,
                    None => return Ok(pruned),
                }
                continue;
            }
            self.budget.spend(1)?;
            match self.prune_top(next, lifeline) {
                Ok(pruned) => {
                    self.pruned.index.insert(mix(lifeline as u64, (next.0 as u64) << 8));
                    self.pruned.entries.push((next, lifeline, pruned));
                }
                Err(operand) => self.pruned.pending.push(std::mem::replace(&mut next, operand)),
            }
        }
    }

    /// Applies the rule for the top of `term`, or names an operand to prune first.
    fn prune_top(&mut self, term: TermId, lifeline: Lifeline) -> Result<TermId, TermId> {
        let pruned = |operand: TermId| self.known_pruning(operand, lifeline).ok_or(operand);
        let node = self.node(term);
        let node = match node {
            // x ↛ x, for ∅ and an action elsewhere.
            Node::Empty | Node::Action(_) => return Ok(term),
            // An alt loses the branch that cannot evade.
            Node::Alt(x, y) if !self.evades(y, lifeline) => return pruned(x),
            Node::Alt(x, y) if !self.evades(x, lifeline) => return pruned(y),
            // f(x, y) ↛ f(x', y').
            Node::Alt(x, y) | Node::Strict(x, y) | Node::Coreg(_, x, y) => {
                node.with(pruned(x)?, pruned(y)?)
            }
            // A loop whose body cannot evade runs no round.
            Node::LoopS(x) | Node::LoopW(x) if !self.evades(x, lifeline) => {
                return Ok(TermId::EMPTY);
            }
            // P_B(x) ↛ P_{B ∪ {l}}(x). Pruning x instead would be wrong: `a!m; l!n` cannot evade l,
            // but its beginning `a!m` does.
            Node::Partial(avoided, x) => {
                let avoided = self.lifelines_of(avoided).or(&Lifelines::only(lifeline));
                Node::Partial(self.region(avoided), x)
            }
            // loop(x) ↛ loop(x').
            Node::LoopS(x) | Node::LoopW(x) => node.with(pruned(x)?, TermId::EMPTY),
        };
        self.origin = self.origin_of(term);
        Ok(self.make(node))
    }

    #[inline(always)]
    fn known_pruning(&self, term: TermId, lifeline: Lifeline) -> Option<TermId> {
        if !self.terms[term.index()].involves.contains(lifeline) {
            return Some(term);
        }
        let entries = self.pruned.entries.as_slice();
        let is_match = |at: usize| entries[at].0.0 == term.0 && entries[at].1 == lifeline;
        let at = self.pruned.index.find(mix(lifeline as u64, (term.0 as u64) << 8), is_match)?;
        Some(entries[at as usize].2)
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Model;

    /// The term without the lifeline `l`.
    fn pruned(text: &str) -> String {
        let mut model = Model::of(&format!("lifelines l, a; {text}"));
        let term = model.terms.prune(model.root, 0).unwrap();
        model.text(term)
    }

    #[test]
    fn branches_and_rounds_that_need_the_lifeline_go() {
        assert_eq!(pruned("alt { l!x; } else { a!y; } loop { a!z; l!x; }"), "a!y;");
        assert_eq!(pruned("loop { a!z; opt { l!x; } }"), "loop { a!z; }");
    }

    #[test]
    fn a_beginning_keeps_what_comes_before_the_lifeline() {
        assert_eq!(
            pruned("partial { a -> l: x; }"),
            "partial /* with nothing more on l */ { a -> l: x; }"
        );
        assert_eq!(pruned("partial { l!x; }"), "");
    }
}
