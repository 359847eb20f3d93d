//! Minimises a partial DFA in O(m log n) for m transitions, by the method of Valmari and
//! Lehtinen (*Efficient minimization of DFAs with partial transition functions*, 2008).
//!
//! Two partitions are kept, and each refines the other until neither changes:
//!
//! - *Blocks* hold states that nothing has told apart so far. At first these are the accepting
//!   states and the others.
//! - *Bundles* hold edges that have one letter and, in the end, lead into one block. At first there
//!   is one for each letter.
//!
//! A bundle splits each block into the states that are the source of one of its edges and those
//! that are not. A new block splits each bundle into the edges that lead into it and those that do
//! not. States that stay together then have edges in the same bundles, and so the same future.
//!
//! Each set splits the other partition once. When a set is itself split, the larger part keeps its
//! number and the smaller is queued as a new set: what the larger would tell follows from the
//! other two. So an item is handled at most log n times. No sink state is needed, because a missing
//! edge is simply in no bundle.

use super::Automaton;
use crate::limits::{Budget, Exhausted};

impl Automaton {
    /// The minimal DFA with this DFA's language from each of its starts.
    pub(crate) fn minimized(&self, budget: &mut Budget) -> Result<Self, Exhausted> {
        budget.spend(2 * (self.states() + self.transitions()))?;
        let mut source_of = Vec::with_capacity(self.transitions());
        for state in self.state_ids() {
            source_of.resize(source_of.len() + self.edges(state).len(), state.0);
        }
        let keys = |key: fn(&super::Edge) -> u32| self.edges.iter().map(key).collect::<Vec<u32>>();
        let (incoming, incoming_bounds) = group(&keys(|edge| edge.to.0), self.states());
        let accepting: Vec<u32> =
            self.accepting.iter().map(|&accepts| u32::from(accepts)).collect();
        let mut blocks = Partition::by_key(&accepting, 2);
        let mut bundles = Partition::by_key(&keys(|edge| edge.letter.0), self.letter_bound());
        // Splitting by all blocks but one also splits by that one.
        let mut next_block = 1;
        let mut next_bundle = 0;
        while next_bundle < bundles.sets.len() {
            budget.spend(bundles.members(next_bundle).len())?;
            // In a DFA the edges of a bundle have different sources, so none is marked twice.
            for &edge in bundles.members(next_bundle) {
                blocks.mark(source_of[edge as usize]);
            }
            blocks.split();
            next_bundle += 1;
            while next_block < blocks.sets.len() {
                for &state in blocks.members(next_block) {
                    let edges = &incoming
                        [incoming_bounds[state as usize]..incoming_bounds[state as usize + 1]];
                    budget.spend(1 + edges.len())?;
                    for &edge in edges {
                        bundles.mark(edge);
                    }
                }
                bundles.split();
                next_block += 1;
            }
        }
        Ok(self.quotient(&blocks.set_of))
    }
}

/// The numbers of the items in order of key, and where each key's begin.
fn group(keys: &[u32], key_bound: usize) -> (Box<[u32]>, Box<[usize]>) {
    let mut bounds: Box<[usize]> = vec![0; key_bound + 1].into();
    for &key in keys {
        bounds[key as usize + 1] += 1;
    }
    for key in 0..key_bound {
        bounds[key + 1] += bounds[key];
    }
    let mut items: Box<[u32]> = vec![0; keys.len()].into();
    let mut free = bounds.clone();
    for (item, &key) in keys.iter().enumerate() {
        items[free[key as usize]] = item as u32;
        free[key as usize] += 1;
    }
    (items, bounds)
}

/// A set is a stretch of `items`, with its marked items first.
#[derive(Clone, Copy)]
struct Set {
    start: usize,
    unmarked: usize,
    end: usize,
}

/// A partition of the numbers below some bound, in which marking and splitting take time in
/// proportion to the marked items. `place_of` is the inverse of `items`.
struct Partition {
    items: Box<[u32]>,
    place_of: Box<[usize]>,
    set_of: Box<[u32]>,
    sets: Vec<Set>,
    /// The sets that have a marked item.
    touched: Vec<u32>,
}

impl Partition {
    fn by_key(keys: &[u32], key_bound: usize) -> Self {
        let (items, bounds) = group(keys, key_bound);
        let mut place_of: Box<[usize]> = vec![0; keys.len()].into();
        let mut set_of: Box<[u32]> = vec![0; keys.len()].into();
        let mut sets = Vec::new();
        for &[start, end] in bounds.array_windows().filter(|[start, end]| start < end) {
            for place in start..end {
                place_of[items[place] as usize] = place;
                set_of[items[place] as usize] = sets.len() as u32;
            }
            sets.push(Set { start, unmarked: start, end });
        }
        Self { items, place_of, set_of, sets, touched: Vec::new() }
    }

    fn members(&self, set: usize) -> &[u32] {
        &self.items[self.sets[set].start..self.sets[set].end]
    }

    /// Marks an item that is not marked yet.
    fn mark(&mut self, item: u32) {
        let number = self.set_of[item as usize];
        let place = self.place_of[item as usize];
        let set = &mut self.sets[number as usize];
        if set.unmarked == set.start {
            self.touched.push(number);
        }
        let displaced = self.items[set.unmarked];
        self.items[place] = displaced;
        self.place_of[displaced as usize] = place;
        self.items[set.unmarked] = item;
        self.place_of[item as usize] = set.unmarked;
        set.unmarked += 1;
    }

    /// Parts the marked items of each set from the others. The smaller part is the new set.
    fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let Set { start, unmarked: middle, end } = self.sets[number as usize];
            let marked = Set { start, unmarked: start, end: middle };
            let rest = Set { start: middle, unmarked: middle, end };
            let (smaller, larger) =
                if middle - start <= end - middle { (marked, rest) } else { (rest, marked) };
            self.sets[number as usize] = larger;
            if smaller.start < smaller.end {
                for &item in &self.items[smaller.start..smaller.end] {
                    self.set_of[item as usize] = self.sets.len() as u32;
                }
                self.sets.push(smaller);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minimized(edges: &[(usize, usize, usize)], accepting: &[usize]) -> Automaton {
        Automaton::of(edges, accepting).minimized(&mut Budget::new(1000)).unwrap()
    }

    #[test]
    fn a_cycle_shrinks_to_its_period() {
        let cycle: Vec<_> = (0..6).map(|state| (state, 0, (state + 1) % 6)).collect();
        assert_eq!(
            minimized(&cycle, &[0, 3]),
            Automaton::of(&[(0, 0, 1), (1, 0, 2), (2, 0, 0)], &[0])
        );
        assert_eq!(minimized(&cycle, &[0, 2]).states(), 6);
    }

    #[test]
    fn a_missing_edge_tells_states_apart() {
        let edges = [(0, 0, 1), (0, 1, 2), (1, 0, 3), (2, 0, 4), (2, 1, 4)];
        let merged = [(0, 0, 1), (0, 1, 2), (1, 0, 3), (2, 0, 3), (2, 1, 3)];
        assert_eq!(minimized(&edges, &[3, 4]), Automaton::of(&merged, &[3]));
    }

    #[test]
    fn the_smaller_part_of_a_split_is_the_new_set() {
        let mut partition = Partition::by_key(&[0, 0, 0, 0, 1], 2);
        [0, 1, 3, 4].into_iter().for_each(|item| partition.mark(item));
        partition.split();
        assert_eq!(*partition.set_of, [0, 0, 2, 0, 1]);
    }
}
