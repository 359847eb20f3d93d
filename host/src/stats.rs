//! The sizes and costs of an interaction.

use seqmon_codegen::compiled::Compiled;
use seqmon_codegen::diagnostic::{Diagnostic, Errors, Severity};
use seqmon_codegen::layout::{Automata, Size, Tables};
use seqmon_codegen::model::Model;
use seqmon_codegen::options::{Layout, Options};
use seqmon_codegen::read::Document;

/// What is known of an interaction. A figure past a limit is `None`.
pub struct Figures {
    /// The interaction.
    pub model: Model,
    /// The size of the paper's `nfa_s`.
    pub nfa_s: Option<Size>,
    /// The states of the minimal DFA.
    pub dfa_states: Option<usize>,
    /// What the macro would make.
    pub chosen: Option<Compiled>,
    /// The tables in each layout.
    pub layouts: Vec<(Layout, Option<Tables>)>,
    /// Why the macro would fail, or may not do what was meant.
    pub warnings: Vec<Diagnostic>,
}

impl Figures {
    /// Measures `document` under its options, building each automaton once.
    pub fn new(document: &Document) -> Result<Self, Errors> {
        let options = &document.options;
        let model = Model::new(&document.spec, document.name.pos)?;
        let mut automata = Automata::new(model.clone(), options.max_states);
        let mut errors = Vec::new();
        let chosen = Compiled::new(&mut automata, options).map_err(|error| errors.push(error)).ok();
        errors.extend(model.alphabet.check_variants().err().into_iter().flatten());
        let in_layout = |layout: Layout| {
            let options = Options { layout: Some(layout), max_flash: None, ..options.clone() };
            let tables = Compiled::new(&mut automata, &options).ok().map(|it| it.tables);
            (layout, tables.filter(|tables| tables.layout() == layout))
        };
        let layouts = Layout::ALL.map(in_layout).into();
        let dfa_states = automata.minimal_dfa().map(|dfa| dfa.states());
        let as_warning = |error: Diagnostic| Diagnostic { severity: Severity::Warning, ..error };
        let warnings = errors.into_iter().map(as_warning).collect();
        Ok(Self { model, nfa_s: automata.nfa_s_size(), dfa_states, chosen, layouts, warnings })
    }
}
