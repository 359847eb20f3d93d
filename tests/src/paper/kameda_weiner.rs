//! NFA minimisation after Kameda and Weiner (*On the state minimization of nondeterministic finite
//! automata*, 1970).
//!
//! The matrix has a row for each state of the minimal DFA and a column for each state of the
//! reversed language's, with a 1 where a prefix and a suffix make a word. Each state of an NFA is a
//! grid of ones, and together they cover all the ones. So covers by maximal grids are tried, in
//! order of size, until the NFA that one gives has the right language.

use std::collections::BTreeSet;

use seqmon_codegen::term::Letter;

use super::nfa::{Nfa, Set};
use crate::spec::Named;

/// A smallest NFA: its number of states, and its DFA to compare languages by, since it may have
/// several initial states. `None` if the search takes more than `work` steps.
pub fn minimal_nfa(nfa: &Named, work: u64) -> Option<(usize, Named)> {
    let dfa = Nfa::from(&nfa.automaton).minimised();
    // A state of the reversed DFA is the set of rows that have a 1 in its column.
    let columns = dfa.reversed().determinised().1;
    let mut search = Search { target: nfa, dfa, columns, grids: Vec::new(), work };
    search.find_grids()?;
    for size in 1.. {
        if let Some(found) = search.extend(&mut Vec::new(), size)? {
            return Some((size, found));
        }
    }
    None
}

struct Grid {
    rows: Set,
    columns: Set,
}

struct Search<'a> {
    target: &'a Named,
    dfa: Nfa,
    columns: Vec<Set>,
    grids: Vec<Grid>,
    work: u64,
}

impl Search<'_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.work.checked_sub(steps as u64).map(|left| self.work = left)
    }

    /// The rows of a maximal grid are an intersection of columns.
    fn find_grids(&mut self) -> Option<()> {
        let mut row_sets: BTreeSet<Set> = BTreeSet::new();
        for column in self.columns.clone() {
            self.spend(row_sets.len() * column.len())?;
            let meets: Vec<Set> = row_sets.iter().map(|rows| rows & &column).collect();
            row_sets.extend(meets.into_iter().chain([column]).filter(|rows| !rows.is_empty()));
        }
        for rows in row_sets {
            self.spend(self.columns.len() * rows.len())?;
            let columns = (0..self.columns.len())
                .filter(|&column| rows.is_subset(&self.columns[column]))
                .collect();
            self.grids.push(Grid { rows, columns });
        }
        Some(())
    }

    /// Extends `cover` to a legitimate one of at most `size` grids. The outer `None` is for work.
    fn extend(&mut self, cover: &mut Vec<usize>, size: usize) -> Option<Option<Named>> {
        self.spend(
            (1 + cover.len()) * self.columns.iter().map(Set::len).sum::<usize>() + self.grids.len(),
        )?;
        let holds = |grid: usize, (row, column): (usize, usize)| {
            self.grids[grid].rows.contains(&row) && self.grids[grid].columns.contains(&column)
        };
        let mut ones = self
            .columns
            .iter()
            .enumerate()
            .flat_map(|(column, rows)| rows.iter().map(move |&row| (row, column)));
        let bare = ones.find(|&one| cover.iter().all(|&grid| !holds(grid, one)));
        if bare.is_none()
            && let Some(found) =
                Some(self.synthesise(cover)).filter(|found| found.equals(self.target))
        {
            return Some(Some(found));
        }
        // A cover that is not legitimate may become so with any further grid.
        let choices: Vec<usize> = (0..self.grids.len())
            .filter(|grid| !cover.contains(grid) && bare.is_none_or(|one| holds(*grid, one)))
            .collect();
        for grid in choices.into_iter().take(if cover.len() < size { usize::MAX } else { 0 }) {
            cover.push(grid);
            let found = self.extend(cover, size)?;
            cover.pop();
            if found.is_some() {
                return Some(found);
            }
        }
        Some(None)
    }

    /// The intersection rule: a grid does only what all of its rows do.
    fn synthesise(&self, cover: &[usize]) -> Named {
        let grids = || cover.iter().map(|&grid| &self.grids[grid].rows).enumerate();
        let edges = |rows: &Set| {
            let pairs = Letter::first(self.target.names.len())
                .flat_map(|letter| grids().map(move |(to, targets)| (letter, to, targets)));
            let leads = |row: usize, letter: Letter, targets: &Set| {
                self.dfa.edges[row].iter().any(|(own, to)| *own == letter && targets.contains(to))
            };
            pairs
                .filter(|&(letter, _, targets)| rows.iter().all(|&row| leads(row, letter, targets)))
                .map(|(letter, to, _)| (letter, to))
                .collect()
        };
        let nfa = Nfa {
            initial: grids()
                .filter(|(_, rows)| rows.contains(&0))
                .map(|(state, _)| state)
                .collect(),
            accepting: grids()
                .filter(|(_, rows)| rows.is_subset(&self.dfa.accepting))
                .map(|(state, _)| state)
                .collect(),
            edges: grids().map(|(_, rows)| edges(rows)).collect(),
        };
        nfa.minimised().named(&self.target.names)
    }
}
