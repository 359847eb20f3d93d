//! Finds the tables that a device's report was made with, and its place in the source.

mod decoders;
mod locate;
mod pairs;
mod replay;

use std::collections::BTreeMap;

pub use decoders::Decoders;
use locate::Locator;
use seqmon_codegen::compiled::Compiled;
use seqmon_codegen::diagnostic::Errors;
use seqmon_codegen::layout::{Automata, Stepper};
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::options::{Layout, Optimize, Options};
use seqmon_codegen::read::Document;

use crate::capture::{Kind, Report};
use crate::error::Remark;
use crate::explain::{Explainer, Fault, Violation};
use crate::run::{Method, Remainder, Run, Standing};
use crate::trace::Key;
use crate::words::joined;

/// Decodes the reports of one interaction, in whatever layout the firmware has it.
pub struct Decoder<'a> {
    document: &'a Document,
    automata: Automata,
    run: Run,
    /// The tables built so far, by fingerprint.
    steppers: BTreeMap<u32, Stepper>,
    /// What maps the states of those tables to lines, once a report has needed it. `None` if
    /// that is too much work.
    locators: BTreeMap<u32, Option<Locator>>,
    own_fingerprint: u32,
    /// Options that the firmware may have been built with and that have not been tried, last first.
    untried: Vec<Options>,
}

impl<'a> Decoder<'a> {
    /// Compiles `document` under its own options. Others are tried when a report needs them.
    pub fn new(document: &'a Document) -> Result<Self, Errors> {
        let own = &document.options;
        let model = Model::new(&document.spec, document.name.pos)?;
        let mut automata = Automata::new(model, own.max_states);
        let compiled = Compiled::new(&mut automata, own)?;
        let mut untried = Vec::new();
        for layout in Layout::ALL.map(Some).into_iter().chain([None]) {
            for optimize in [Optimize::Speed, Optimize::Size] {
                for resync in [true, false] {
                    untried.push(Options { layout, optimize, resync, ..own.clone() });
                }
            }
        }
        let mut decoder = Self {
            document,
            automata,
            run: Run::new(document, Method::Automaton)?,
            steppers: BTreeMap::new(),
            locators: BTreeMap::new(),
            own_fingerprint: compiled.fingerprint,
            untried,
        };
        decoder.add_tables(compiled);
        Ok(decoder)
    }

    /// The fingerprint of the tables under the specification's own options.
    pub fn fingerprint(&self) -> u32 {
        self.own_fingerprint
    }

    /// Explains the violations.
    pub fn explainer(&self) -> Explainer<'_> {
        Explainer { document: self.document, model: &self.run.model }
    }

    /// What `report` says, by name and by line. An error refuses only this report.
    pub fn decode(&mut self, report: &Report) -> Result<Violation, Remark> {
        if !self.find_tables(report.fingerprint) {
            return Err(unknown_fingerprint(report.fingerprint, std::slice::from_ref(self)));
        }
        let stepper = &self.steppers[&report.fingerprint];
        let model = &self.run.model;
        let (state, fault) = stepper.load(&report.state).zip(fault(model, report)).ok_or_else(|| {
            Remark::new(format!(
                "a report of instance {} has a state, an action or a clock that the interaction lacks",
                report.instance
            ))
            .help("its checksum holds, so the device's memory was damaged before it was sent")
        })?;
        let mut violation = Violation::new(fault, Standing::default());
        violation.key = report.key.map(|key| Key::Number(key.into()));
        violation.history.clone_from(&report.history);
        if report.count == 0 {
            violation.notes.push("no action came before it".to_owned());
        }
        let action = &model.alphabet[report.action];
        if report.kind == Kind::Unexpected && action.is_keyed && report.key.is_none() {
            let name = &action.name;
            violation.notes.push(match stepper.step(&state, report.action) {
                Some(_) => format!("`{name}` would have fitted, but was given no key"),
                None => format!(
                    "the report has no key: if a keyed watch made it, `{name}` was given none"
                ),
            });
        }
        let locator = self.locators.entry(report.fingerprint);
        let locator = locator.or_insert_with(|| Locator::new(&self.run, stepper));
        let cause = match locator {
            Some(_) => "the report's history cannot lead to its state",
            None => "finding the exact line would take too long",
        };
        match locator.as_mut().and_then(|it| it.locate(&self.run, stepper, &state, report)) {
            Some(located) => (violation.standing, violation.readings) = located,
            None => {
                violation
                    .notes
                    .push(format!("{cause}, so every place of an expected action is shown"));
                violation.standing = unlocated(&self.run, stepper, &state);
            }
        }
        Ok(violation)
    }

    /// Builds tables under other options until some have this fingerprint, and says if any do.
    fn find_tables(&mut self, fingerprint: u32) -> bool {
        while !self.steppers.contains_key(&fingerprint) {
            let Some(options) = self.untried.pop() else { return false };
            if let Ok(compiled) = Compiled::new(&mut self.automata, &options) {
                self.add_tables(compiled);
            }
        }
        true
    }

    fn add_tables(&mut self, compiled: Compiled) {
        let stepper = compiled.tables.stepper;
        self.steppers.extend(compiled.former_fingerprint.map(|former| (former, stepper.clone())));
        self.steppers.insert(compiled.fingerprint, stepper);
    }
}

/// Why a report is refused whose fingerprint none of `decoders` has.
fn unknown_fingerprint(fingerprint: u32, decoders: &[Decoder<'_>]) -> Remark {
    let own =
        |it: &Decoder<'_>| format!("`{}` has {:08x}", it.document.name.text, it.fingerprint());
    Remark::new(format!(
        "a report has the fingerprint {fingerprint:08x}, but {}, and no other layout matches",
        joined(decoders.iter().map(own), ", ")
    ))
    .help("give the specification that the firmware was built from, as it was then: its view and declarations count too")
}

/// The fault of `report`, if the interaction has all that it names.
fn fault(model: &Model, report: &Report) -> Option<Fault> {
    let mut actions = report.history.iter().chain([&report.action]);
    if !actions.all(|&action| model.alphabet.is_visible(action)) {
        return None;
    }
    match report.kind {
        Kind::Unexpected => Some(Fault::Unexpected(model.alphabet.action_name(report.action))),
        Kind::Missed(number) => model.deadlines.get(number).map(|_| Fault::Missed(number)),
        Kind::TooEarly(number) => {
            model.quiet_times.get(number).map(|_| Fault::TooEarly(report.action, number))
        }
        Kind::TableFull => Some(Fault::TableFull(report.action)),
    }
}

/// Every place of each action that `state` allows.
fn unlocated(run: &Run, stepper: &Stepper, state: &[u32]) -> Standing {
    let fits = |&action: &ActionId| stepper.step(state, action).is_some();
    let allowed = run.model.alphabet.visible_ids().filter(fits);
    let unknown = |part| Remainder { part, terms: Vec::new(), may_end: false };
    Standing {
        last: Vec::new(),
        expected: run.sites(&Vec::from_iter(allowed.map(ActionId::letter))),
        parts: run.parts().iter().cloned().map(unknown).collect(),
    }
}
