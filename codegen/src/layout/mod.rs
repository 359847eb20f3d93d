//! Table layouts: ways to store an automaton so that a microcontroller can step it.
//!
//! Each form here has a twin in the runtime's `machine` module, which reads what this one writes.
//! `docs/layouts.md` explains them.

pub(crate) mod bitset;
mod choose;
mod column;
mod cost;
pub(crate) mod dfa;
pub(crate) mod factored;
mod masks;
mod search;
mod stepper;

pub use choose::{Compiled, compile, dfa_budget};
pub(crate) use column::{Column, Width};
pub use cost::Cost;
pub use stepper::{Part, Stepper};

use crate::model::Model;
use crate::options::Layout;

/// Changes whenever equal tables would mean something else.
const TABLE_FORMAT: u32 = 1;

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

    /// Tells these tables from any others in which a state, an action or a deadline would mean
    /// something else: FNV-1a over the names, the deadlines and the numbered automata.
    pub fn fingerprint(&self, model: &Model) -> u32 {
        let mut hash: u32 = 0x811C_9DC5;
        let mut feed = |value: u32| {
            for byte in value.to_le_bytes() {
                hash = (hash ^ byte as u32).wrapping_mul(0x0100_0193);
            }
        };
        feed(TABLE_FORMAT);
        let names = model.alphabet.visible().iter().map(|action| action.name.as_str());
        for name in names.chain([self.layout().name()]) {
            name.bytes().chain([0]).for_each(|byte| feed(byte.into()));
        }
        for deadline in &model.deadlines {
            let within = [deadline.within_us as u32, (deadline.within_us >> 32) as u32];
            let head = [deadline.after, deadline.expect.len() as u32];
            head.iter().chain(&deadline.expect).chain(&within).for_each(|&value| feed(value));
        }
        self.stepper.describe(&mut feed);
        hash
    }
}
