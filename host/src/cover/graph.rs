//! The paths through a diagram that valid runs take, with at most one value of the key.
//!
//! One value is enough: a valid run stays valid if all values but one are left out of it. A node is
//! that value's place in the diagram, with the state of the values that are never seen.

use rustc_hash::FxHashMap;
use seqmon_codegen::automaton::{Edge, StateId};
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Document;
use seqmon_codegen::term::Letter;

use crate::dfa;
use crate::error::Error;

/// Node 0 is the start.
pub(super) struct Graph {
    pub model: Model,
    pub edges: Vec<Vec<(Letter, usize)>>,
    pub is_complete: Vec<bool>,
}

impl Graph {
    /// The graph of `model`, which must come from [`Model::located`].
    pub fn new(document: &Document, mut model: Model) -> Result<Self, Error> {
        let max_states = document.options.max_states;
        let nfa = model.nfa(max_states)?.nfa;
        let unseen = model.alphabet.is_keyed().then(|| dfa::minimal(document)).transpose()?;
        let unseen = unseen.map(|(_, dfa)| dfa);
        let mut graph = Self { model, edges: Vec::new(), is_complete: Vec::new() };
        let mut nodes = vec![(StateId::START, StateId::START)];
        let mut numbers = FxHashMap::from_iter([(nodes[0], 0)]);
        while let Some(&(place, others)) = nodes.get(graph.edges.len()) {
            if nodes.len() > max_states {
                return Err(dfa::past_limit(&graph.model, "following a key", max_states).into());
            }
            let mut edges = Vec::new();
            for &Edge { letter, to } in nfa.edges(place) {
                let action = graph.model.action(letter);
                let others =
                    match unseen.as_ref().filter(|_| !graph.model.alphabet[action].is_keyed) {
                        Some(dfa) => dfa.next(others, action.letter()),
                        None => Some(others),
                    };
                let Some(others) = others else { continue };
                let number = numbers.entry((to, others)).or_insert_with_key(|&node| {
                    nodes.push(node);
                    nodes.len() - 1
                });
                edges.push((letter, *number));
            }
            graph.edges.push(edges);
            let may_others_end = unseen.as_ref().is_none_or(|dfa| dfa.is_accepting(others));
            graph.is_complete.push(nfa.is_accepting(place) && may_others_end);
        }
        Ok(graph)
    }

    /// The letters of the edges, each once.
    pub fn letters(&self) -> Vec<Letter> {
        let mut letters: Vec<Letter> =
            self.edges.iter().flatten().map(|&(letter, _)| letter).collect();
        letters.sort_unstable();
        letters.dedup();
        letters
    }

    /// For each node, a number that it shares with just the nodes that it can go to and come back
    /// from. This is Kosaraju's algorithm: a search of the reversed graph, in the reverse of the
    /// order in which a search of the graph leaves the nodes, stays within one such component.
    pub fn components(&self) -> Vec<usize> {
        let mut sources = vec![Vec::new(); self.edges.len()];
        let mut is_seen = vec![false; self.edges.len()];
        let mut left = Vec::new();
        let mut path = vec![(0, self.edges[0].iter())];
        is_seen[0] = true;
        while let Some((node, edges)) = path.last_mut() {
            let Some(&(_, to)) = edges.next() else {
                left.extend(path.pop().map(|(node, _)| node));
                continue;
            };
            sources[to].push(*node);
            if !std::mem::replace(&mut is_seen[to], true) {
                path.push((to, self.edges[to].iter()));
            }
        }
        let mut components = vec![None; self.edges.len()];
        for &first in left.iter().rev() {
            let mut pending = vec![first];
            while let Some(node) = pending.pop() {
                if components[node].is_none() {
                    components[node] = Some(first);
                    pending.extend(&sources[node]);
                }
            }
        }
        components.into_iter().flatten().collect()
    }
}
