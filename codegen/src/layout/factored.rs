//! The `factored` layout: small DFAs whose synchronous product is the language.
//!
//! Each action has a list of links, one to each factor that it can change or be refused by. A link
//! names the factor and a column: the target from each of the factor's states. The end of a trace
//! is one more action, which accepting states allow.

use std::collections::BTreeMap;

use super::search::{NoFactors, factorise};
use super::stepper::{Factor, Machine, Part, Stepper};
use super::{Column, Cost, Form, Tables, Width};
use crate::automaton::{Automaton, StateId};
use crate::limits::Budget;
use crate::term::{Letter, Lifeline};

/// The cells of all columns before equal ones are shared.
const CELLS: usize = 2 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Factored {
    /// Where each action's links begin, then the end's, and where those end.
    pub bounds: Column,
    /// A factor and the start of a column, in turn.
    pub links: Column,
    /// All ones refuses.
    pub columns: Column,
    /// The highest state of each factor. Only restoring reads it.
    pub last_states: Column,
}

/// Tables for the interleavings of `dfas`, which have no letter in common. `lifelines` has each
/// action's lifeline.
pub(super) fn build(
    dfas: &[&Automaton],
    lifelines: &[Lifeline],
    resync: bool,
    budget: &mut Budget,
) -> Result<Tables, NoFactors> {
    let mut factors = Vec::new();
    let mut parts = Vec::new();
    let mut is_dead = vec![true; lifelines.len()];
    for dfa in dfas {
        let first = factors.len();
        let letters = dfa.letters();
        match factorise(dfa, lifelines, budget) {
            Ok(found) => factors.extend(found),
            // Left whole, this part still spares the product with the others.
            Err(_) if dfas.len() > 1 => {
                factors.push(Factor { dfa: (*dfa).clone(), letters: letters.clone() })
            }
            Err(cause) => return Err(cause),
        }
        letters.iter().for_each(|&letter| is_dead[letter.index()] = false);
        let actions = letters.into_iter().map(Letter::action).collect();
        parts.push(Part { cells: first..factors.len(), actions });
    }
    let dead: Vec<Letter> =
        Letter::first(lifelines.len()).filter(|letter| is_dead[letter.index()]).collect();
    if !dead.is_empty() {
        let mut dfa = Automaton::default();
        dfa.push_state(&mut Vec::new(), true);
        factors.push(Factor { dfa, letters: dead });
    }
    if factors.iter().map(|factor| factor.dfa.states() * (factor.letters.len() + 1)).sum::<usize>()
        > CELLS
    {
        return Err(NoFactors::TooLarge);
    }
    let (factored, cost) = encode(&factors, lifelines.len());
    let stepper = Stepper {
        width: factored.columns.width,
        start: vec![0; factors.len()],
        anywhere: resync.then(|| {
            factors.iter().map(|factor| factor.dfa.anywhere.unwrap_or(StateId::START).0).collect()
        }),
        machine: Machine::Product(factors, parts),
    };
    Ok(Tables { form: Form::Factored(factored), cost, stepper })
}

fn encode(factors: &[Factor], actions: usize) -> (Factored, Cost) {
    let width = Width::holding(factors.iter().map(|factor| factor.dfa.states()).max().unwrap_or(0));
    let mut lists: Vec<Vec<u32>> = vec![Vec::new(); actions + 1];
    let mut cells = Vec::new();
    let mut starts = BTreeMap::new();
    for (number, Factor { dfa, letters }) in (0..).zip(factors) {
        let mut link = |action: usize, target: &dyn Fn(StateId) -> Option<StateId>| {
            let column: Vec<u32> = dfa
                .state_ids()
                .map(|state| target(state).map_or(width.all_ones(), |to| to.0))
                .collect();
            if !column.iter().copied().eq(0..dfa.states() as u32) {
                let start = *starts.entry(column).or_insert_with_key(|column| {
                    cells.extend(column);
                    (cells.len() - column.len()) as u32
                });
                lists[action].extend([number, start]);
            }
        };
        for &letter in letters {
            link(letter.index(), &|state| dfa.next(state, letter));
        }
        link(actions, &|state| dfa.is_accepting(state).then_some(state));
    }
    let factored = Factored {
        bounds: Column::bounds(lists.iter().map(|list| list.len() / 2)),
        links: Column::narrowest(lists.concat()),
        columns: Column { width, values: cells },
        last_states: Column {
            width,
            values: factors.iter().map(|factor| factor.dfa.states() as u32 - 1).collect(),
        },
    };
    let links = lists[..actions].iter().map(|list| list.len() / 2).sum::<usize>();
    let cost = Cost {
        table_bytes: factored.bounds.bytes() + factored.links.bytes() + factored.columns.bytes(),
        ram_bytes: factors.len() * width.bytes(),
        code_bytes: 170,
        instructions: 30 + 27 * links / actions.max(1),
    };
    (factored, cost)
}
