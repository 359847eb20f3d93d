//! The minimal DFA of a whole interaction, for the jobs that must see all its runs.

use seqmon_codegen::automaton::Automaton;
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::limits::{self, Budget, Exhausted};
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Document;

use crate::error::Error;

/// The model, and the DFA of one slice. Its letters are the visible actions, ignored ones too.
pub(crate) fn minimal(document: &Document) -> Result<(Model, Automaton), Error> {
    let max_states = document.options.max_states;
    let mut model = Model::new(&document.spec, document.name.pos)?;
    let nfa = model.nfa(max_states)?.nfa;
    let dfa = nfa.minimal_dfa(false, &mut Budget::new(4 * limits::work(max_states))).map_err(
        |Exhausted| past_limit(&model, "making the automaton deterministic", max_states),
    )?;
    Ok((model, dfa))
}

/// Says that `job` needs too many states, or more work than goes with so many.
pub(crate) fn past_limit(model: &Model, job: &str, max_states: usize) -> Diagnostic {
    let message = format!("{job} needs more than the limit of {max_states} states allows");
    Diagnostic::error(model.pos(), message).help("view one lifeline, or raise `--max-states`")
}
