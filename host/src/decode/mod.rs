//! Finds the tables that a device's report was made with, and its place in the source.

mod witness;

use std::collections::BTreeMap;

use seqmon_codegen::compiled::Compiled;
use seqmon_codegen::layout::{Automata, Stepper};
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::options::{Layout, Optimize, Options};
use seqmon_codegen::read::Document;
use witness::witness;

use crate::capture::Report;
use crate::error::{Error, Remark};
use crate::explain::{Explainer, Fault, Violation};
use crate::run::{Method, Run, Standing};

/// Decodes the reports of one interaction, in whatever layout the firmware has it.
pub struct Decoder<'a> {
    document: &'a Document,
    automata: Automata,
    run: Run,
    /// The tables built so far, by fingerprint.
    steppers: BTreeMap<u32, Stepper>,
    own_fingerprint: u32,
    /// Options that the firmware may have been built with and that have not been tried, last first.
    untried: Vec<Options>,
}

impl<'a> Decoder<'a> {
    /// Compiles `document` under its own options. Others are tried when a report needs them.
    pub fn new(document: &'a Document) -> Result<Self, Error> {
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
        Ok(Self {
            document,
            automata,
            run: Run::new(document, Method::Automaton)?,
            steppers: [(compiled.fingerprint, compiled.tables.stepper)].into(),
            own_fingerprint: compiled.fingerprint,
            untried,
        })
    }

    /// Explains the last report's violation.
    pub fn explainer(&self) -> Explainer<'_> {
        Explainer { document: self.document, model: &self.run.model }
    }

    /// What `report` says, in the interaction's own terms. [`Error::Input`] refuses only this report.
    pub fn decode(&mut self, report: &Report) -> Result<Violation, Error> {
        self.find_tables(report.fingerprint)?;
        let stepper = &self.steppers[&report.fingerprint];
        let model = self.automata.model();
        let mut actions = report.history.iter().chain([&report.action]);
        let is_sound = actions.all(|&action| model.alphabet.is_visible(action))
            && report.deadline.is_none_or(|number| usize::from(number) < model.deadlines.len());
        let state = stepper.load(&report.state).filter(|_| is_sound).ok_or_else(|| {
            Remark::new(format!(
                "the report of instance {} at action {} has a state or an action that the interaction lacks",
                report.instance, report.count
            ))
            .help("its checksum holds, so the device's memory was damaged before it was sent")
        })?;
        let fault = match report.deadline {
            Some(deadline) => Fault::Missed(deadline.into()),
            None => Fault::Unexpected(model.alphabet.action_name(report.action)),
        };
        let mut notes = Vec::new();
        let standing = locate(&mut self.run, stepper, &state, &report.history)?.unwrap_or_else(|| {
            notes.push("the search for a run to this state passed its limit, so every place of an expected action is shown".to_owned());
            let fits = |&action: &ActionId| stepper.step(&state, action).is_some();
            let allowed: Vec<_> =
                model.alphabet.visible_ids().filter(fits).map(ActionId::letter).collect();
            Standing { expected: self.run.sites(&allowed), ..Standing::default() }
        });
        Ok(Violation { fault, standing, history: report.history.clone(), notes })
    }

    /// Builds tables under other options until some have the report's fingerprint.
    fn find_tables(&mut self, fingerprint: u32) -> Result<(), Remark> {
        while !self.steppers.contains_key(&fingerprint) {
            let options = self.untried.pop().ok_or_else(|| {
                let name = &self.document.name.text;
                let own = self.own_fingerprint;
                Remark::new(format!(
                    "a report has the fingerprint {fingerprint:08x}, but `{name}` has {own:08x}, and no other layout of it matches"
                ))
                .help("give the Rust file that the firmware was built from, as it was then: its view and deadlines count too")
            })?;
            if let Ok(compiled) = Compiled::new(&mut self.automata, &options) {
                self.steppers.insert(compiled.fingerprint, compiled.tables.stepper);
            }
        }
        Ok(())
    }
}

/// Where in the source a device in `state` stands.
fn locate(
    run: &mut Run,
    stepper: &Stepper,
    state: &[u32],
    history: &[ActionId],
) -> Result<Option<Standing>, Error> {
    run.reset()?;
    let midway = |run: &mut Run| {
        witness(stepper, stepper.anywhere.as_ref().filter(|_| run.join_midway())?, state, history)
    };
    let Some(actions) = witness(stepper, &stepper.start, state, history).or_else(|| midway(run))
    else {
        return Ok(None);
    };
    for &action in &actions {
        if !run.step(action)? {
            return Ok(None);
        }
    }
    let mut standing = run.standing();
    // A last action that the search made up says nothing about the device.
    if actions.last() != history.last() {
        standing.last.clear();
    }
    Ok(Some(standing))
}
