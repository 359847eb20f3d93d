//! Table layouts: ways to store an automaton so that a microcontroller can step it.
//!
//! Each form here has a twin in the runtime's `machine` module, which reads what this one writes.
//! `docs/layouts.md` explains them.

mod automata;
pub(crate) mod bitset;
mod choose;
mod column;
mod cost;
pub(crate) mod dfa;
pub(crate) mod factored;
mod masks;
mod search;
mod stepper;

pub use automata::{Automata, Size, dfa_budget};
pub(crate) use choose::{Choice, choose};
pub(crate) use column::{Column, Width};
pub use cost::Cost;
pub use stepper::{Part, Stepper};

use crate::options::Layout;

/// An interaction in one layout.
#[derive(Clone, Debug)]
pub struct Tables {
    pub(crate) form: Form,
    /// What they cost on a device.
    pub cost: Cost,
    /// Steps their states on the host.
    pub stepper: Stepper,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Bitset(bitset::Bitset),
    Packed(dfa::Packed),
    Displaced(dfa::Displaced),
    Linked(dfa::Linked),
    Factored(factored::Factored),
}

impl Tables {
    /// The layout.
    pub fn layout(&self) -> Layout {
        match self.form {
            Form::Bitset(_) => Layout::Bitset,
            Form::Packed(_) | Form::Displaced(_) | Form::Linked(_) => Layout::Dfa,
            Form::Factored(_) => Layout::Factored,
        }
    }

    /// A few words on the form that the layout takes.
    pub fn summary(&self) -> String {
        let states = self.stepper.states();
        match &self.form {
            Form::Bitset(bitset) => {
                format!("{states} states, {} shared shifts", bitset.lanes.len())
            }
            Form::Packed(_) => format!("{states} states, one constant for each action"),
            Form::Displaced(_) => format!("{states} states, displaced rows"),
            Form::Linked(_) => format!("{states} states, linked rows"),
            Form::Factored(factored) => match factored.last_states.values.len() {
                1 => format!("{states} states in one factor"),
                count => format!("{states} states in {count} factors"),
            },
        }
    }
}
