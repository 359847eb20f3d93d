//! The result of compiling: all that a monitor needs, as plain numbers and names.
//!
//! Every decision is made by now, down to the width of each array, so an emitter only spells this
//! value out in its language, and the host steps the very tables that a device has.

mod clocks;
mod fingerprint;
mod unseen;

pub(crate) use clocks::ClockMasks;
pub use clocks::Clocks;

use std::collections::BTreeMap;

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
    /// The actions from this number on are only ignored. They fit anywhere, and are in no table.
    pub(crate) ignored_from: usize,
    /// The key's name, if an action has it. The tables then give the same state to any two runs
    /// that can go on in the same ways.
    pub key: Option<String>,
    /// The tables, and the states that a run can start in.
    pub tables: Tables,
    /// Why these tables were chosen, in a sentence.
    pub reason: String,
    /// What is timed.
    pub clocks: Clocks,
    /// Tells these tables from any others in which a state, an action or a clock would mean
    /// something else.
    pub fingerprint: u32,
    /// The fingerprint that the first release gave the same tables, if that differs: it took the
    /// names in included files as they were spelt, without composing their accents. Reports and
    /// saved monitors with this one are accepted too.
    pub former_fingerprint: Option<u32>,
}

/// What an emitter needs to know of an action.
#[derive(Clone, Debug)]
pub struct CompiledAction {
    /// Its lifeline, direction and message.
    pub name: ActionName,
    /// Its name in Rust, such as `McuSendsRead`.
    pub variant: String,
    /// Whether its message has the key.
    pub is_keyed: bool,
    /// What it does to the clocks.
    pub(crate) masks: ClockMasks,
}

impl Compiled {
    /// Compiles the model of `automata`, which keeps what it builds for the next options.
    pub fn new(automata: &mut Automata, options: &Options) -> Result<Self, Diagnostic> {
        let Choice { tables, reason } = choose(automata, options)?;
        let model = automata.model();
        let clocks =
            Clocks { deadlines: model.deadlines.clone(), quiet_times: model.quiet_times.clone() };
        let alphabet = &model.alphabet;
        let actions: Vec<CompiledAction> = alphabet
            .visible_ids()
            .zip(clocks.masks(alphabet.visible().len()))
            .map(|(action, masks)| CompiledAction {
                name: alphabet.action_name(action),
                variant: alphabet.variant(&alphabet[action]),
                is_keyed: alphabet[action].is_keyed,
                masks,
            })
            .collect();
        let fingerprint = fingerprint::of(&actions, &clocks, &tables, &BTreeMap::new());
        let former_fingerprint = (!model.spellings.is_empty())
            .then(|| fingerprint::of(&actions, &clocks, &tables, &model.spellings))
            .filter(|&former| former != fingerprint);
        let key = alphabet.key.clone().filter(|_| alphabet.is_keyed());
        let ignored_from = alphabet.tabled();
        Ok(Self {
            actions,
            ignored_from,
            key,
            tables,
            reason,
            clocks,
            fingerprint,
            former_fingerprint,
        })
    }
}

/// Compiles `model` under one set of options.
pub fn compile(model: Model, options: &Options) -> Result<Compiled, Diagnostic> {
    Compiled::new(&mut Automata::new(model, options.max_states), options)
}
