//! An interaction, and after a line of `---` a trace. The automaton and the terms must find the same
//! faults in it, with keys, clocks and every recovery, and each fault must have an explanation.

#![no_main]

use std::path::Path;

use seqmon_codegen::c::{self, Prefix};
use seqmon_codegen::compiled::compile;
use seqmon_codegen::model::Model;
use seqmon_codegen::read::{Document, Reader};
use seqmon_codegen::source::Sources;
use seqmon_fuzz::MAX_STATES;
use seqmon_host::check::{Checker, Follower, Settings};
use seqmon_host::render::{self, Style};
use seqmon_host::run::{Method, Recovery};
use seqmon_host::trace::{TimeUnit, Trace};

const RECOVERIES: [Option<Recovery>; 4] =
    [None, Some(Recovery::Skip), Some(Recovery::Restart), Some(Recovery::Resync)];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (spec, trace) = seqmon_fuzz::split(bytes);
    let mut reader = Reader::default();
    let Ok(file) = reader.sources.read(Path::new("spec.seq"), spec) else { return };
    if reader.sources.text(file).contains("include") {
        return;
    }
    let Some(mut document) = seqmon_fuzz::read_file(&mut reader, file, None) else { return };
    document.options.max_states = MAX_STATES;
    let Ok(model) = Model::new(&document.spec, document.name.pos) else { return };
    if model.terms.count() > MAX_STATES || model.clone().nfa(MAX_STATES).is_err() {
        return;
    }
    if let Ok(compiled) = compile(model, &document.options) {
        c::emit(&document, &compiled, &Prefix::of_title("m"), &c::Settings::DEFAULT);
    }
    let [by_automaton, by_terms] = [Method::Automaton, Method::Direct].map(|method| {
        let settings = Settings {
            method,
            recovery: RECOVERIES[bytes.len() % RECOVERIES.len()],
            starts_anywhere: bytes.len().is_multiple_of(3),
            measures_responses: true,
            ..Settings::default()
        };
        faults(&document, &reader.sources, settings, trace)
    });
    if by_automaton.is_some() && by_terms.is_some() {
        assert_eq!(by_automaton, by_terms);
    }
});

/// The index of each fault and whether the run is complete, or `None` if it cannot be judged.
fn faults(
    document: &Document,
    sources: &Sources,
    settings: Settings,
    trace: &[u8],
) -> Option<(Vec<u64>, bool)> {
    let mut checker = Checker::new(document, settings).ok()?;
    let mut trace = Trace::new(trace, TimeUnit::Ms).ok()?;
    let mut follower = Follower::new(&mut checker, &mut trace).ok()?;
    let mut indices = Vec::new();
    while let Some(found) = follower.next_violation().ok()? {
        indices.push(found.index);
        if let Some(violation) = found.violation {
            let explanation = follower.explainer().explain(&violation, "trace");
            render::explanation(&explanation, sources, Style::Plain);
        }
    }
    follower.outcome().ok()?;
    Some((indices, checker.is_complete()))
}
