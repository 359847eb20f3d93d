//! Finds a run that leads to a device's state.
//!
//! The tables have merged the places that have the same future, so a state alone does not name a
//! line of the source. A run does: the shortest that reaches the state and ends in as much of the
//! reported history as fits.

use rustc_hash::FxHashSet;
use seqmon_codegen::layout::{Part, Stepper};
use seqmon_codegen::model::ActionId;

/// The steps that a search may try, for each part of the state.
const WORK: usize = 4_000_000;

/// A run from `start` to `target`.
pub fn witness(
    stepper: &Stepper,
    start: &[u32],
    target: &[u32],
    history: &[ActionId],
) -> Option<Vec<ActionId>> {
    let parts = stepper.parts();
    let mut run = Vec::new();
    let mut in_history = vec![false; history.len()];
    for part in &parts {
        let own: Vec<usize> = (0..history.len())
            .filter(|&at| part.actions.binary_search(&history[at]).is_ok())
            .collect();
        let recent: Vec<ActionId> = own.iter().map(|&at| history[at]).collect();
        let (lead, used) = search(stepper, part, start, target, &recent)?;
        run.extend(lead);
        own[own.len() - used..].iter().for_each(|&at| in_history[at] = true);
    }
    // The parts are independent, so their endings can keep the order in which they happened.
    run.extend(
        history.iter().zip(in_history).filter_map(|(&action, is_used)| is_used.then_some(action)),
    );
    Some(run)
}

/// A run for one part, and how many of the last actions of `history` must follow it.
fn search(
    stepper: &Stepper,
    part: &Part,
    start: &[u32],
    target: &[u32],
    history: &[ActionId],
) -> Option<(Vec<ActionId>, usize)> {
    // Each state, with the state before it and the action between them.
    let mut states: Vec<(Vec<u32>, usize, ActionId)> = vec![(start.to_vec(), 0, ActionId::new(0))];
    let mut seen = FxHashSet::from_iter([start.to_vec()]);
    let (mut best, mut work, mut at): (Option<(usize, usize)>, usize, usize) = (None, 0, 0);
    while at < states.len() && work < WORK && best.is_none_or(|(_, used)| used < history.len()) {
        let from = states[at].0.clone();
        let mut leads_to_target = |used: usize| {
            let step = |state: Vec<u32>, &action: &ActionId| {
                work += 1;
                stepper.step(&state, action)
            };
            let end = history[history.len() - used..].iter().try_fold(from.clone(), step);
            end.is_some_and(|end| end[part.cells.clone()] == target[part.cells.clone()])
        };
        let to_beat = best.map_or(0, |(_, used)| used + 1);
        best = (to_beat..=history.len())
            .rev()
            .find(|&used| leads_to_target(used))
            .map(|used| (at, used))
            .or(best);
        for &action in &part.actions {
            work += 1 + from.len() / 16;
            let next = stepper.step(&from, action).filter(|next| seen.insert(next.clone()));
            states.extend(next.map(|next| (next, at, action)));
        }
        at += 1;
    }
    let (mut at, used) = best?;
    let mut run = Vec::new();
    while at > 0 {
        run.push(states[at].2);
        at = states[at].1;
    }
    run.reverse();
    Some((run, used))
}
