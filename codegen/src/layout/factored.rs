//! The `factored` layout: small DFAs, the *factors*, that run side by side. An action fits if every
//! factor that follows it allows it.
//!
//! Each action has a list of links, one to each factor that it can change or be refused by. A link
//! names the factor and a column: the target from each of the factor's states. The end of a trace
//! is one more action, which accepting states allow.

use std::collections::BTreeMap;

use super::search::NoFactors;
use super::stepper::{Factor, Machine, Part, Stepper};
use super::{Column, Cost, Form, Tables, Width};
use crate::automaton::{Automaton, StateId};
use crate::model::ActionId;
use crate::term::Letter;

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

/// Tables for the interleavings of `dfas`, which have no letter in common. Each is split into the
/// factors that `factorise` finds.
pub(super) fn build(
    dfas: &[&Automaton],
    actions: usize,
    resync: bool,
    mut factorise: impl FnMut(&Automaton) -> Result<Vec<Factor>, NoFactors>,
) -> Result<Tables, NoFactors> {
    let mut factors = Vec::new();
    let mut parts = Vec::new();
    let mut is_dead = vec![true; actions];
    for dfa in dfas {
        let first = factors.len();
        match factorise(dfa) {
            Ok(found) => factors.extend(found),
            // Left whole, this part still spares the product with the others.
            Err(_) if dfas.len() > 1 => factors.push(Factor::whole(dfa)),
            Err(cause) => return Err(cause),
        }
        let actions: Vec<ActionId> = dfa.letters().into_iter().map(Letter::action).collect();
        actions.iter().for_each(|action| is_dead[action.index()] = false);
        parts.push(Part { cells: first..factors.len(), actions });
    }
    let dead: Vec<Letter> =
        Letter::first(actions).filter(|letter| is_dead[letter.index()]).collect();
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
    let (factored, cost) = encode(&factors, actions);
    let stepper = Stepper {
        width: factored.columns.width,
        ignored_from: actions,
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
