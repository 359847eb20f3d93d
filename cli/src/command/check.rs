//! `seqmon check`.

use std::collections::VecDeque;
use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashMap;
use seqmon_codegen::diagnostic::printable;
use seqmon_codegen::model::ActionId;
use seqmon_codegen::print::duration_text;
use seqmon_codegen::read::{Document, Reader};
use seqmon_codegen::source::Sources;
use serde_json::json;

use crate::args::Check;
use crate::explain::{Fault, Scene};
use crate::failure::{Failure, Status};
use crate::{output, subject};
use seqmon_host::clocks::Clocks;
use seqmon_host::run::{Method, Run};
use seqmon_host::trace::{self, Event, TimeUnit, Trace};

const HISTORY: usize = 8;
const LISTED_ACTIONS: usize = 8;

pub(super) fn run(reader: &mut Reader, args: &Check) -> Result<Status, Failure> {
    subject::one_stdin(args.traces.iter().chain([&args.spec.spec]))?;
    subject::svg_name(args.draw.as_deref())?;
    let document = subject::read(reader, &args.spec)?;
    let run = {
        let _spinner = output::spinner("compiling");
        Run::new(&document, if args.direct { Method::Direct } else { Method::Automaton })?
    };
    if !args.direct && run.method() == Method::Direct {
        output::note("the automaton is past the limit, so the terms are run directly");
    }
    let letters = ActionId::first(run.model.alphabet.all().len())
        .zip(run.model.alphabet.all())
        .map(|(letter, action)| (action.name.as_bytes().into(), letter))
        .collect();
    let mut checker = Checker {
        args,
        sources: &reader.sources,
        document: &document,
        run,
        letters,
        has_drawn_fault: false,
    };
    let mut status = Status::Success;
    for path in &args.traces {
        status = status.max(match checker.check(path) {
            Ok(status) => status,
            Err(failure @ Failure::Output(_)) => return Err(failure),
            Err(failure) => {
                output::fail(&reader.sources, &failure);
                Status::BadInput
            }
        });
    }
    Ok(status)
}

struct Checker<'a> {
    args: &'a Check,
    sources: &'a Sources,
    document: &'a Document,
    run: Run,
    letters: FxHashMap<Box<[u8]>, ActionId>,
    has_drawn_fault: bool,
}

/// How far a trace got.
#[derive(Default)]
struct Progress {
    /// Every action so far, skipped ones included.
    count: u64,
    history: VecDeque<ActionId>,
    /// The first lifeline that was skipped although the interaction does not have it.
    stranger: Option<String>,
    fault: Option<Fault>,
    line: u64,
    notes: Vec<String>,
}

impl Checker<'_> {
    fn check(&mut self, path: &Path) -> Result<Status, Failure> {
        let name =
            if subject::is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() };
        let located = |error: trace::Error| {
            Failure::Input(format!("{name}:{}: {}", error.line, error.message), error.help)
        };
        let (source, len) = subject::open(path)?;
        let unit = self.args.time_unit.unwrap_or(TimeUnit::S);
        let mut trace =
            Trace::new(output::progress(len).wrap_read(source), unit).map_err(located)?;
        let mut clocks = Clocks::new(&self.run.model.deadlines);
        let mut progress = self.follow(&mut trace, &mut clocks, located)?;
        progress.line = trace.line();
        progress
            .notes
            .insert(0, format!("line {} of the trace: {}", trace.line(), trace.excerpt()));
        trace.finish().map_err(located)?;
        let is_unit_a_guess = trace.has_bare_count() && self.args.time_unit.is_none();
        for remark in trace.remarks() {
            output::note(&format!("{name}: {}", remark.message));
        }
        drop(trace);
        if let Some(lifeline) = &progress.stranger {
            output::warn(
                &format!(
                    "{name}: actions of `{lifeline}` were skipped as outside the view, but the interaction has no such lifeline"
                ),
                None,
            );
        }
        match (clocks.now_ns, clocks.untimed_line) {
            _ if !clocks.are_used() => {}
            (None, _) => output::warn(
                &format!("{name} has no time stamps, so deadlines were not checked"),
                None,
            ),
            (_, Some(line)) => output::warn(
                &format!(
                    "{name}:{line}: no time stamp has come yet, so this action's deadline was not checked"
                ),
                None,
            ),
            _ if is_unit_a_guess => output::warn(
                &format!("{name}: time stamps with no unit were read as seconds"),
                Some("say which with --time-unit"),
            ),
            _ => {}
        }
        self.report(path, &name, progress)
    }

    /// Follows `trace` to its end or its first fault.
    fn follow<R: Read>(
        &mut self,
        trace: &mut Trace<R>,
        clocks: &mut Clocks,
        located: impl Fn(trace::Error) -> Failure + Copy,
    ) -> Result<Progress, Failure> {
        self.run.reset()?;
        let mut progress = Progress::default();
        let visible = ActionId::new(self.run.model.alphabet.visible().len());
        while let Some(event) = trace.next_event().map_err(located)? {
            let name = match event {
                Event::Action { name, .. } => name,
                Event::Idle(_) => continue,
                Event::Time(now_ns) if clocks.are_used() && clocks.now_ns > Some(now_ns) => {
                    let message = "time goes back here, so deadlines cannot be judged".to_owned();
                    return Err(located(trace.error(message)));
                }
                Event::Time(now_ns) => {
                    let Some(miss) = clocks.advance(now_ns) else { continue };
                    let elapsed = duration_text(
                        u64::try_from(miss.elapsed_ns.div_ceil(1000)).unwrap_or(u64::MAX),
                    );
                    progress.notes.push(format!(
                        "its clock started on line {}, {elapsed} earlier",
                        miss.started_line
                    ));
                    progress.fault = Some(Fault::Missed(miss.deadline));
                    break;
                }
            };
            match self.letters.get(name).copied() {
                Some(hidden) if hidden >= visible => {}
                Some(action) if self.run.step(action)? => {
                    clocks.observe(action, trace.line());
                    if progress.history.len() == HISTORY {
                        progress.history.pop_front();
                    }
                    progress.history.push_back(action);
                }
                _ => {
                    let name = String::from_utf8_lossy(name);
                    if !self.is_outside_view(&name, &mut progress.stranger) {
                        progress.fault = Some(Fault::Unexpected(name.into_owned()));
                        break;
                    }
                }
            }
            progress.count += 1;
        }
        Ok(progress)
    }

    fn is_outside_view(&self, action: &str, stranger: &mut Option<String>) -> bool {
        let alphabet = &self.run.model.alphabet;
        let name = action.split(['!', '?']).next().unwrap_or_default();
        match alphabet.lifeline(name) {
            _ if self.document.spec.view.is_none() => false,
            Some(lifeline) => !alphabet.viewed.contains(lifeline),
            None => {
                stranger.get_or_insert_with(|| name.to_owned());
                true
            }
        }
    }

    fn report(&mut self, path: &Path, name: &str, progress: Progress) -> Result<Status, Failure> {
        let Progress { count, mut history, fault, line, notes, .. } = progress;
        let standing = self.run.standing();
        let model = &self.run.model;
        let scene =
            Scene { sources: self.sources, document: self.document, model, standing: &standing };
        let expected = standing.expected_names(model);
        let (verdict, place) = match &fault {
            Some(_) => ("violation", format!("{name}:{line}, action {count}")),
            None => (if standing.is_complete { "complete" } else { "incomplete" }, name.to_owned()),
        };
        let text = if self.args.json {
            let index = fault.as_ref().map(|_| count);
            let mut object = json!({ "trace": path.to_string_lossy(), "verdict": verdict, "index": index, "expected": expected });
            if let Some(missed @ Fault::Missed(_)) = &fault {
                scene.add_json(missed, &mut object);
            }
            format!("{object}\n")
        } else if let Some(fault) = &fault {
            scene.explain(fault, &place, notes, history.make_contiguous())
        } else {
            let more = if expected.len() > LISTED_ACTIONS { " or …" } else { "" };
            let next = format!(
                "; next would be {}{more}",
                expected[..expected.len().min(LISTED_ACTIONS)].join(" or ")
            );
            let plural = if count == 1 { "" } else { "s" };
            format!(
                "{}: {verdict} after {count} action{plural}{}\n",
                printable(name),
                if standing.is_complete { "" } else { &next }
            )
        };
        output::print(&text)?;
        if let Some(picture) = self.args.draw.as_ref().filter(|_| !self.has_drawn_fault) {
            self.has_drawn_fault = fault.is_some();
            scene.draw(picture, &place, fault.as_ref())?;
        }
        Ok(if fault.is_some() { Status::Violation } else { Status::Success })
    }
}
