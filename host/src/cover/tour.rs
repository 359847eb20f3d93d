//! A few valid runs that together reach every written action.
//!
//! A run goes to the nearest action that is still unreached, again and again, and then to the
//! nearest end. It leaves no loop while something inside is unreached, which keeps the runs few.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Document;
use seqmon_codegen::term::Letter;

use super::graph::Graph;
use super::sites::Sites;
use crate::error::Error;
use crate::words::with_key;

type Path = Vec<(Letter, usize)>;

/// The runs, as trace files spell their actions. Each is complete, unless keys rule that out.
pub fn tour(document: &Document) -> Result<Vec<Vec<String>>, Error> {
    let graph = Graph::new(document, Model::located(&document.spec, document.name.pos)?)?;
    let sites = Sites::new(&graph.model, &graph.letters());
    let components = graph.components();
    let mut is_reached = vec![false; sites.all().len()];
    let mut runs = Vec::new();
    while is_reached.contains(&false) {
        let mut run = Path::new();
        let mut at = 0;
        loop {
            let is_new = |letter, _| sites.of(letter).is_some_and(|site| !is_reached[site]);
            let way = shortest(&graph, at, |to| components[to] == components[at], is_new)
                .or_else(|| shortest(&graph, at, |_| true, is_new));
            let Some(way) = way else { break };
            for &(letter, to) in &way {
                sites.of(letter).into_iter().for_each(|site| is_reached[site] = true);
                at = to;
            }
            run.extend(way);
        }
        if !graph.is_complete[at] {
            run.extend(
                shortest(&graph, at, |_| true, |_, to| graph.is_complete[to]).unwrap_or_default(),
            );
        }
        runs.push(run.iter().map(|&(letter, _)| spelling(&graph.model, letter)).collect());
    }
    Ok(runs)
}

fn spelling(model: &Model, letter: Letter) -> String {
    let action = &model.alphabet[model.action(letter)];
    with_key(&action.name, action.is_keyed.then_some(1))
}

/// A shortest path from `start` that enters only allowed nodes and ends with a wanted edge.
fn shortest(
    graph: &Graph,
    start: usize,
    is_allowed: impl Fn(usize) -> bool,
    is_wanted: impl Fn(Letter, usize) -> bool,
) -> Option<Path> {
    let mut came_by = FxHashMap::from_iter([(start, None)]);
    let mut queue = VecDeque::from([start]);
    while let Some(mut node) = queue.pop_front() {
        for &(letter, to) in graph.edges[node].iter().filter(|&&(_, to)| is_allowed(to)) {
            if is_wanted(letter, to) {
                let mut path = vec![(letter, to)];
                while let Some((from, letter)) = came_by[&node] {
                    path.push((letter, node));
                    node = from;
                }
                path.reverse();
                return Some(path);
            }
            came_by.entry(to).or_insert_with(|| {
                queue.push_back(to);
                Some((node, letter))
            });
        }
    }
    None
}
