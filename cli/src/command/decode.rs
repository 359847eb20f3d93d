//! `seqmon decode`.

use std::collections::BTreeMap;
use std::io::{self, Read};

use seqmon_codegen::compiled::Compiled;
use seqmon_codegen::layout::{Automata, Stepper};
use seqmon_codegen::model::ActionId;
use seqmon_codegen::model::Model;
use seqmon_codegen::options::{Layout, Optimize, Options};
use seqmon_codegen::read::{Document, Reader};
use seqmon_codegen::source::Sources;
use serde_json::json;

use crate::args::Decode;
use crate::explain::{Fault, Scene};
use crate::failure::{Failure, Status};
use crate::{output, subject};
use seqmon_host::capture::witness::witness;
use seqmon_host::capture::{Frame, Report, Splitter, VERSION};
use seqmon_host::run::{Method, Run, Standing};

pub(super) fn run(reader: &mut Reader, args: &Decode) -> Result<Status, Failure> {
    subject::one_stdin([&args.spec.spec, &args.capture])?;
    subject::svg_name(args.draw.as_deref())?;
    let document = subject::read(reader, &args.spec)?;
    let mut decoder = Decoder::new(args, &reader.sources, &document)?;
    let (mut source, _) = subject::open(&args.capture)?;
    let mut splitter = Splitter::default();
    let mut buffer = [0; 8192];
    while decoder.has_reader {
        let len = match source.read(&mut buffer) {
            Ok(0) => break,
            Ok(len) => len,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(Failure::file("read", &args.capture, &error)),
        };
        buffer[..len]
            .iter()
            .filter_map(|&byte| splitter.push(byte))
            .try_for_each(|frame| decoder.take(frame))?;
    }
    splitter.end().map(|frame| decoder.take(frame)).transpose()?;
    let Decoder { explained, refused, .. } = decoder;
    output::note(&format!(
        "reports explained: {explained}; reports refused: {refused}; skipped: {} bytes in {} stretches of text, noise or damaged frames",
        splitter.skipped_bytes, splitter.skipped_stretches
    ));
    Ok(match (explained, refused) {
        (0, 0) => Status::Success,
        (0, _) => Status::BadInput,
        _ => Status::Violation,
    })
}

struct Decoder<'a> {
    args: &'a Decode,
    sources: &'a Sources,
    document: &'a Document,
    automata: Automata,
    run: Run,
    /// The tables built so far, by fingerprint.
    steppers: BTreeMap<u32, Stepper>,
    own_fingerprint: u32,
    /// Options that the firmware may have been built with and that have not been tried, last first.
    untried: Vec<Options>,
    explained: u64,
    refused: u64,
    has_reader: bool,
}

impl<'a> Decoder<'a> {
    fn new(
        args: &'a Decode,
        sources: &'a Sources,
        document: &'a Document,
    ) -> Result<Self, Failure> {
        let _spinner = output::spinner("compiling");
        let model = Model::new(&document.spec, document.name.pos)?;
        let own = &document.options;
        let mut automata = Automata::new(model, own.max_states);
        let Compiled { tables, fingerprint: own_fingerprint, .. } =
            Compiled::new(&mut automata, own)?;
        let mut untried = Vec::new();
        for layout in Layout::ALL.map(Some).into_iter().chain([None]) {
            for (optimize, resync) in [Optimize::Speed, Optimize::Size]
                .into_iter()
                .flat_map(|goal| [(goal, true), (goal, false)])
            {
                untried.push(Options { layout, optimize, resync, ..own.clone() });
            }
        }
        let run = Run::new(document, Method::Automaton)?;
        let steppers = [(own_fingerprint, tables.stepper)].into();
        Ok(Self {
            args,
            sources,
            document,
            automata,
            run,
            steppers,
            own_fingerprint,
            untried,
            explained: 0,
            refused: 0,
            has_reader: true,
        })
    }

    fn take(&mut self, frame: Frame) -> Result<(), Failure> {
        let result = match frame {
            Frame::Report(report) => self.explain(&report),
            Frame::Version(version) => Err(Failure::input(
                format!(
                    "a report has format version {version}, and this program reads version {VERSION}"
                ),
                "install the seqmon command of the release that the firmware was built with, or a later one",
            )),
        };
        let Err(refusal @ Failure::Input(..)) = result else { return result };
        output::fail(self.sources, &refusal);
        self.refused += 1;
        Ok(())
    }

    /// Builds tables under other options until some have the report's fingerprint.
    fn find_tables(&mut self, fingerprint: u32) -> Result<(), Failure> {
        while !self.steppers.contains_key(&fingerprint) {
            let options = self.untried.pop().ok_or_else(|| {
                let name = &self.document.name.text;
                let own = self.own_fingerprint;
                Failure::input(
                    format!("a report has the fingerprint {fingerprint:08x}, but `{name}` has {own:08x}, and no other layout of it matches"),
                    "give the Rust file that the firmware was built from, as it was then: its view and deadlines count too",
                )
            })?;
            if let Ok(compiled) = Compiled::new(&mut self.automata, &options) {
                self.steppers.insert(compiled.fingerprint, compiled.tables.stepper);
            }
        }
        Ok(())
    }

    fn explain(&mut self, report: &Report) -> Result<(), Failure> {
        self.find_tables(report.fingerprint)?;
        let stepper = &self.steppers[&report.fingerprint];
        let actions = self.automata.model().alphabet.visible();
        let is_sound = report
            .history
            .iter()
            .chain([&report.action])
            .all(|&action| action.index() < actions.len())
            && report.deadline.is_none_or(|deadline| {
                usize::from(deadline) < self.automata.model().deadlines.len()
            });
        let state = stepper.load(&report.state).filter(|_| is_sound).ok_or_else(|| {
            let message = format!("the report of instance {} at action {} has a state or an action that the interaction lacks", report.instance, report.count);
            Failure::input(message, "its checksum holds, so the device's memory was damaged before it was sent")
        })?;
        let fault = match report.deadline {
            Some(deadline) => Fault::Missed(deadline.into()),
            None => Fault::Unexpected(actions[report.action.index()].name.clone()),
        };
        let mut notes = Vec::new();
        let standing = locate(&mut self.run, stepper, &state, &report.history)?.unwrap_or_else(|| {
            notes.push("the search for a run to this state passed its limit, so every place of an expected action is shown".to_owned());
            let allowed: Vec<_> = ActionId::first(actions.len()).filter(|&action| stepper.step(&state, action).is_some()).map(ActionId::letter).collect();
            Standing { expected: self.run.sites(&allowed), ..Standing::default() }
        });
        let scene = Scene {
            sources: self.sources,
            document: self.document,
            model: &self.run.model,
            standing: &standing,
        };
        let place = format!("instance {}, action {}", report.instance, report.count);
        self.has_reader = output::print(&if self.args.json {
            let history: Vec<&str> = report
                .history
                .iter()
                .map(|&action| actions[action.index()].name.as_str())
                .collect();
            let kind = if report.deadline.is_some() { "missed" } else { "unexpected" };
            let expected = standing.expected_names(self.automata.model());
            let mut object = json!({ "instance": report.instance, "index": report.count, "kind": kind, "expected": expected, "history": history });
            scene.add_json(&fault, &mut object);
            format!("{object}\n")
        } else {
            scene.explain(&fault, &place, notes, &report.history)
        })?;
        self.explained += 1;
        match self.args.draw.as_ref().filter(|_| self.explained == 1) {
            Some(picture) => scene.draw(picture, &place, Some(&fault)),
            None => Ok(()),
        }
    }
}

/// Where in the source a device in `state` stands.
fn locate(
    run: &mut Run,
    stepper: &Stepper,
    state: &[u32],
    history: &[ActionId],
) -> Result<Option<Standing>, Failure> {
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
