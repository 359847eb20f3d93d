//! One lifeline's view of a term, without building the whole system's automaton.
//!
//! Erasing the other lifelines commutes with every operator but one: a co-region that frees the
//! viewed lifeline while another orders its operands. In `coreg(l) { l -> k: a; } and
//! { k -> l: b; }`, `k` forces `l!a` before `l?b`. Such a co-region stays whole, and its other
//! actions are hidden in the automaton instead.

use super::{Lifeline, Lifelines, Node, Region, TermId, Terms};

impl Terms {
    /// A term that has the same traces as `root` once actions off `viewed` are erased from both.
    pub(crate) fn view(&mut self, root: TermId, viewed: Lifeline) -> TermId {
        let only = Lifelines::only(viewed);
        let mut views = vec![TermId::EMPTY; root.index() + 1];
        for term in self.subterms(&[root]) {
            if !self.involves(term).contains(viewed) {
                continue;
            }
            let node = self.node(term);
            let (x, y) = node.operands();
            let x1 = views[x.index()];
            let y1 = views[y.index()];
            let shared = self.involves(x).and(&self.involves(y));
            let node = match node {
                Node::Coreg(region, ..) if self.lifelines_of(region).contains(viewed) => {
                    let orders = !shared.without(&self.lifelines_of(region)).is_empty();
                    if orders && shared.contains(viewed) {
                        node
                    } else {
                        Node::Coreg(Region::PAR, x1, y1)
                    }
                }
                // On one lifeline the two sequences agree, and `seq` reads better. Around a
                // co-region that stayed whole, `strict` makes fewer states.
                Node::Coreg(..) if self.involves(x1).or(&self.involves(y1)) == only => {
                    Node::Coreg(Region::SEQ, x1, y1)
                }
                Node::Coreg(..) => Node::Strict(x1, y1),
                // Rounds overlap only on different lifelines. On one, each round's actions all come
                // before the next round's, which is a strict loop and has finitely many states.
                Node::LoopW(_) => Node::LoopS(x1),
                // The term is as it was written, so no beginning has a lifeline to avoid yet.
                Node::Empty
                | Node::Action(_)
                | Node::Strict(..)
                | Node::Alt(..)
                | Node::LoopS(_)
                | Node::Partial(..) => node.with(x1, y1),
            };
            self.origin = self.origin_of(term);
            views[term.index()] = self.make(node);
        }
        views[root.index()]
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Model;

    fn viewed(text: &str) -> String {
        let model = Model::of(&format!("view l; {text}"));
        model.text(model.root)
    }

    #[test]
    fn a_weak_loop_becomes_strict() {
        assert_eq!(viewed("loop weak { l -> k: a; }"), "loop { l!a; }");
    }

    #[test]
    fn a_beginning_stays_one() {
        assert_eq!(
            viewed("partial { k -> l: a; l -> k: b; } partial { k!c; }"),
            "partial { l?a; l!b; }"
        );
    }

    #[test]
    fn a_coregion_stays_whole_only_if_a_hidden_lifeline_orders_it() {
        assert_eq!(
            viewed("coreg(l) { l -> k: a; } and { j -> l: b; }"),
            "par { l!a; } and { l?b; }"
        );
        let ordered = "coreg(l) { l -> k: a; } and { k -> l: b; }";
        assert_eq!(viewed(ordered), ordered);
    }
}
