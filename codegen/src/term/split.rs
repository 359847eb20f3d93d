//! Splits a term into independent parts, so that their product need never be built.
//!
//! A co-region orders two operands only on the lifelines that both have and that it does not free.
//! Operands that share no such lifeline therefore just interleave, even under `seq`. If they also
//! share no letter, each action belongs to one of them, and a monitor can follow each on its own.
//!
//! So the operands of a nest of one co-region are joined, by union-find, wherever they share an
//! ordered lifeline or a letter. Terms are hash-consed, so sharing a letter is sharing a subterm,
//! and one walk over the nest finds it. Each group keeps its written order, and is split again.

use super::{Node, Region, TermId, Terms};

impl Terms {
    /// Terms with no letter in common whose interleavings are the traces of `root`.
    pub(crate) fn split(&mut self, root: TermId) -> Vec<TermId> {
        let mut pending = vec![root];
        let mut parts = Vec::new();
        let mut owners = Owners { of_term: Vec::new(), first: 1 };
        while let Some(term) = pending.pop() {
            let Node::Coreg(region, ..) = self.node(term) else {
                parts.push(term);
                continue;
            };
            let groups = self.independent_groups(term, region, &mut owners);
            if groups.len() == 1 {
                parts.push(term);
                continue;
            }
            self.origin = self.origin_of(term);
            for group in groups.into_iter().rev() {
                let join =
                    |rest: TermId, &operand: &TermId| self.make(Node::Coreg(region, operand, rest));
                pending.push(group.iter().rev().fold(TermId::EMPTY, join));
            }
        }
        parts
    }

    /// The operands of a nest of one co-region, grouped so that no two groups share a letter or
    /// a lifeline that the co-region orders.
    fn independent_groups(
        &self,
        term: TermId,
        region: Region,
        owners: &mut Owners,
    ) -> Vec<Vec<TermId>> {
        let mut operands = Vec::new();
        let mut pending = vec![term];
        while let Some(next) = pending.pop() {
            match self.node(next) {
                Node::Coreg(inner, x, y) if inner == region => pending.extend([y, x]),
                _ => operands.push(next),
            }
        }
        owners.of_term.resize(self.count(), 0);
        let mut leaders: Vec<usize> = (0..operands.len()).collect();
        let mut lifeline_owners = [None; crate::limits::LIFELINES];
        for (at, &operand) in operands.iter().enumerate() {
            for lifeline in self.involves(operand).without(&self.lifelines_of(region)).iter() {
                unite(&mut leaders, at, *lifeline_owners[usize::from(lifeline)].get_or_insert(at));
            }
            pending.push(operand);
            while let Some(next) = pending.pop() {
                let owner = &mut owners.of_term[next.index()];
                if *owner >= owners.first {
                    unite(&mut leaders, at, *owner - owners.first);
                } else if next != TermId::EMPTY {
                    *owner = owners.first + at;
                    pending.extend(<[TermId; 2]>::from(self.node(next).operands()));
                }
            }
        }
        owners.first += operands.len();
        let mut groups = vec![Vec::new(); operands.len()];
        for (at, &operand) in operands.iter().enumerate() {
            groups[leader(&mut leaders, at)].push(operand);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }
}

/// The first operand that each subterm was seen in. Numbers below `first` are from earlier nests.
struct Owners {
    of_term: Vec<usize>,
    first: usize,
}

fn leader(leaders: &mut [usize], mut at: usize) -> usize {
    while leaders[at] != at {
        leaders[at] = leaders[leaders[at]];
        at = leaders[at];
    }
    at
}

fn unite(leaders: &mut [usize], one: usize, other: usize) {
    let one = leader(leaders, one);
    let other = leader(leaders, other);
    leaders[one.max(other)] = one.min(other);
}

#[cfg(test)]
mod tests {
    use crate::model::Model;

    fn parts(text: &str) -> Vec<String> {
        let mut model = Model::of(text);
        model.terms.split(model.root).into_iter().map(|part| model.text(part)).collect()
    }

    #[test]
    fn a_sequence_falls_apart_between_lifelines_that_never_meet() {
        assert_eq!(parts("a!x; b!x; a!y;"), ["a!x; a!y;", "b!x;"]);
        assert_eq!(parts("a!x; b!x; a -> b: y;").len(), 1);
    }

    #[test]
    fn operands_stay_together_for_a_letter_or_an_ordered_lifeline() {
        assert_eq!(
            parts("par { a!x; } and { a!y; } and { a!x; }"),
            ["par { a!x; } and { a!x; }", "a!y;"]
        );
        assert_eq!(parts("coreg(a) { a -> b: x; } and { a -> c: y; }").len(), 2);
        assert_eq!(parts("coreg(a) { a -> b: x; } and { a -> b: y; }").len(), 1);
    }
}
