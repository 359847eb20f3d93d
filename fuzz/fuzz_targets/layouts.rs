//! Every layout of any interaction must equal its NFA in every state.

#![no_main]

use seqmon_codegen::compiled::compile;
use seqmon_codegen::model::Model;
use seqmon_codegen::options::{Layout, Optimize, Options};
use seqmon_tests::spec::Spec;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(document) = seqmon_fuzz::read("spec.seq", bytes) else { return };
    let Ok(model) = Model::new(&document.spec, document.name.pos) else { return };
    let Some(nfa) = (model.terms.count() < 500).then(|| Spec(document).nfa_within(60)).flatten()
    else {
        return;
    };
    let resync = bytes.len().is_multiple_of(2);
    let optimize = if bytes.len().is_multiple_of(3) { Optimize::Speed } else { Optimize::Size };
    if nfa.automaton.minimal_dfa(true, &mut seqmon_codegen::limits::Budget::new(50_000)).is_ok() {
        for layout in Layout::ALL.map(Some).into_iter().chain([None]) {
            let options = Options { layout, optimize, resync, ..Options::default() };
            let tables = compile(model.clone(), &options).expect("it is small").tables;
            assert!(nfa.is_stepped_by(&tables.stepper), "{options:?}");
        }
    }
});
