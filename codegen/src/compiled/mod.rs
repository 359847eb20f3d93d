//! The result of compiling: all that a monitor needs, as plain numbers and names.
//!
//! Every decision is made by now, down to the width of each array, so an emitter only spells this
//! value out in its language, and the host steps the very tables that a device has.

mod clocks;
mod fingerprint;

pub use clocks::{ClockMasks, Clocks};

use crate::diagnostic::Diagnostic;
use crate::layout::{Automata, Choice, Tables, choose};
use crate::model::Model;
use crate::options::Options;
use crate::syntax::ActionName;

/// One interaction under one set of options.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// The visible actions, by number.
    pub actions: Vec<CompiledAction>,
    /// The tables, and the states that a run can start in.
    pub tables: Tables,
    /// Why these tables were chosen, in a sentence.
    pub reason: String,
    /// What is timed.
    pub clocks: Clocks,
    /// Tells these tables from any others in which a state, an action or a clock would mean
    /// something else.
    pub fingerprint: u32,
}

/// What an emitter needs to know of an action.
#[derive(Clone, Debug)]
pub struct CompiledAction {
    /// Its lifeline, direction and message.
    pub name: ActionName,
    /// Its name in Rust, such as `McuSendsRead`.
    pub variant: String,
    /// What it does to the clocks.
    pub masks: ClockMasks,
}

impl Compiled {
    /// Compiles the model of `automata`, which keeps what it builds for the next options.
    pub fn new(automata: &mut Automata, options: &Options) -> Result<Self, Diagnostic> {
        let Choice { tables, reason } = choose(automata, options)?;
        let model = automata.model();
        let clocks = Clocks { deadlines: model.deadlines.clone() };
        let alphabet = &model.alphabet;
        let actions: Vec<CompiledAction> = alphabet
            .visible_ids()
            .zip(clocks.masks(alphabet.visible().len()))
            .map(|(action, masks)| CompiledAction {
                name: alphabet.action_name(action),
                variant: alphabet.variant(&alphabet[action]),
                masks,
            })
            .collect();
        let fingerprint = fingerprint::of(&actions, &clocks, &tables);
        Ok(Self { actions, tables, reason, clocks, fingerprint })
    }
}

/// Compiles `model` under one set of options.
pub fn compile(model: Model, options: &Options) -> Result<Compiled, Diagnostic> {
    Compiled::new(&mut Automata::new(model, options.max_states), options)
}
