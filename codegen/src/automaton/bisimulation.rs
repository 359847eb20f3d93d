//! Merges the states of an NFA that behave alike: *bisimilar* ones, which agree on whether a trace
//! may end, and on which letters lead to which merged states.

use super::{Automaton, StateId};
use crate::index::{Index, mix};
use crate::limits::{Budget, Exhausted};

impl Automaton {
    /// All states begin in one class, and each round splits the classes by where their states' edges
    /// lead. So the work is the transitions times the depth of the automaton.
    pub(crate) fn merge_bisimilar(&self, budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut class_of: Vec<u32> = vec![0; self.states()];
        let mut classes = 1;
        loop {
            budget.spend(self.states() + self.transitions())?;
            let mut index = Index::new();
            let mut signatures = Vec::<Vec<u64>>::new();
            let mut refined = Vec::with_capacity(self.states());
            for state in self.state_ids() {
                let signature = self.signature(state, &class_of);
                let hash = signature.iter().fold(0, |hash, &part| mix(hash, part));
                refined.push(
                    index.find(hash, |class| signatures[class] == signature).unwrap_or_else(|| {
                        signatures.push(signature);
                        index.insert(hash)
                    }),
                );
            }
            class_of = refined;
            if signatures.len() == classes || signatures.len() == self.states() {
                return Ok(self.quotient(&class_of));
            }
            classes = signatures.len();
        }
    }

    fn signature(&self, state: StateId, class_of: &[u32]) -> Vec<u64> {
        let mut signature = Vec::with_capacity(self.edges(state).len() + 1);
        for edge in self.edges(state) {
            signature.push((edge.letter.0 as u64) << 32 | class_of[edge.to.index()] as u64);
        }
        signature.sort_unstable();
        signature.dedup();
        signature.push(u64::from(self.is_accepting(state)));
        signature
    }
}
