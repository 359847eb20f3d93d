//! Explains a violation, in words and as a picture, for `check` and `decode` alike.

use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level};
use seqmon_codegen::diagnostic::{nearest, printable};
use seqmon_codegen::model::ActionId;
use seqmon_codegen::model::{Model, Site};
use seqmon_codegen::print::duration_text;
use seqmon_codegen::read::Document;
use seqmon_codegen::source::Sources;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output::{self, Mark};
use seqmon_host::diagram::{self, Marks};
use seqmon_host::run::Standing;

const SHOWN_PLACES: usize = 24;
const SHOWN_REMAINDERS: usize = 3;
const REMAINDER_LINES: usize = 30;

/// What went wrong.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// This action does not fit. The interaction may not have it at all.
    Unexpected(String),
    /// The deadline with this number passed.
    Missed(usize),
}

/// A moment of a run, and all that is needed to show it.
pub(crate) struct Scene<'a> {
    pub sources: &'a Sources,
    pub document: &'a Document,
    pub model: &'a Model,
    pub standing: &'a Standing,
}

impl Scene<'_> {
    fn name(&self, action: ActionId) -> &str {
        &self.model.alphabet[action].name
    }

    /// An action's name, with the diagram's own label if it has one.
    fn labelled(&self, name: &str) -> String {
        let message = name.rsplit(['!', '?']).next().unwrap_or_default();
        match self.document.spec.labels.messages.get(message).filter(|label| !label.is_empty()) {
            Some(label) => format!("`{name}` (\"{}\")", label.replace('\n', " ")),
            None => format!("`{name}`"),
        }
    }

    pub fn headline(&self, fault: &Fault) -> String {
        match fault {
            Fault::Unexpected(action) => format!("unexpected {}", self.labelled(action)),
            Fault::Missed(number) => {
                let deadline = &self.model.deadlines[*number];
                let expect: Vec<String> = deadline
                    .expect
                    .iter()
                    .map(|&action| self.labelled(self.name(action)))
                    .collect();
                let within = duration_text(deadline.within_us);
                let after = self.labelled(self.name(deadline.after));
                format!("no {} within {within} of {after}", expect.join(" or "))
            }
        }
    }

    /// The explanation. `place` says where the fault was seen, `notes` add to that, and `history`
    /// has the actions just before it.
    pub fn explain(
        &self,
        fault: &Fault,
        place: &str,
        mut notes: Vec<String>,
        history: &[ActionId],
    ) -> String {
        let title = printable(&format!("{place}: {}", self.headline(fault)));
        let group = Group::with_title(Level::ERROR.with_name("violation").primary_title(title));
        let mut marks: Vec<Mark> = Vec::new();
        let names = self.standing.expected_names(self.model);
        match fault {
            Fault::Missed(number) => marks.push((
                self.model.deadlines[*number].pos,
                AnnotationKind::Primary,
                "this deadline passed".to_owned(),
            )),
            Fault::Unexpected(action) if self.model.alphabet.find(action).is_none() => {
                let known = self.model.alphabet.visible().iter().map(|action| action.name.as_str());
                let guess = nearest(action, known)
                    .map_or(String::new(), |name| format!("; did you mean `{name}`?"));
                notes.push(format!("the interaction has no such action{guess}"));
            }
            Fault::Unexpected(_) => {}
        }
        for site in self.standing.expected.iter().take(SHOWN_PLACES) {
            marks.push((
                site.pos,
                AnnotationKind::Primary,
                format!("expected `{}`", self.name(site.action)),
            ));
        }
        if self.standing.expected.len() > SHOWN_PLACES {
            notes.push(format!(
                "{} actions were expected, in more places than are shown; `--json` lists all",
                names.len()
            ));
        }
        if let [last] = self.standing.last[..] {
            marks.push((
                last.pos,
                AnnotationKind::Context,
                format!("the run stood here, after `{}`", self.name(last.action)),
            ));
        }
        notes.push(match history {
            [] => "nothing came before it".to_owned(),
            _ => format!(
                "just before it: {}",
                history.iter().map(|&action| self.name(action)).collect::<Vec<_>>().join(" ")
            ),
        });
        let notes =
            notes.iter().map(|note| printable(note)).chain(self.remainders(names.is_empty()));
        let group = output::annotate(group, self.sources, &marks)
            .elements(notes.map(|note| Level::NOTE.message(note)));
        output::render(group) + "\n"
    }

    fn remainders(&self, is_over: bool) -> Vec<String> {
        if is_over {
            return vec!["nothing remained: the interaction was over".to_owned()];
        }
        let mut texts: Vec<String> = Vec::new();
        for &term in self.standing.remainders.iter().take(SHOWN_PLACES) {
            let lines = self.model.lines(term, REMAINDER_LINES);
            let text = if lines.is_empty() { "nothing".to_owned() } else { lines.join("\n") };
            if !texts.contains(&text) {
                texts.push(text);
            }
        }
        let more = (texts.len() > SHOWN_REMAINDERS).then(|| "or still others".to_owned());
        let leads = std::iter::once("what remained").chain(std::iter::repeat("or else"));
        leads
            .zip(&texts)
            .take(SHOWN_REMAINDERS)
            .map(|(lead, text)| format!("{lead}:\n{text}"))
            .chain(more)
            .collect()
    }

    /// The fields that say what went wrong, for a line of JSON.
    pub fn add_json(&self, fault: &Fault, object: &mut Value) {
        match fault {
            Fault::Unexpected(action) => object["action"] = json!(action),
            Fault::Missed(number) => {
                let deadline = &self.model.deadlines[*number];
                let expect: Vec<&str> =
                    deadline.expect.iter().map(|&action| self.name(action)).collect();
                object["deadline"] = json!({ "after": self.name(deadline.after), "expect": expect, "within_us": deadline.within_us });
            }
        }
    }

    /// Writes the diagram with this moment marked on it.
    pub fn draw(&self, path: &Path, place: &str, fault: Option<&Fault>) -> Result<(), Failure> {
        let alphabet = &self.model.alphabet;
        let ends = |sites: &[Site]| {
            let end = |site: &Site| {
                let action = &alphabet[site.action];
                let lifeline = alphabet.lifelines[usize::from(action.lifeline)].clone();
                diagram::Site { pos: site.pos, lifeline, direction: action.direction }
            };
            sites.iter().map(end).collect()
        };
        let what = fault.map_or_else(
            || "the end of the trace".to_owned(),
            |fault| self.headline(fault).replace('`', ""),
        );
        let marks = Marks {
            caption: Some(format!("{place}: {what}")),
            last: ends(&self.standing.last),
            expected: ends(&self.standing.expected),
            offending: match fault {
                Some(Fault::Unexpected(action)) => Some(action.clone()),
                _ => None,
            },
        };
        output::write(
            Some(path),
            &diagram::svg(&self.document.spec, Some(&self.document.name.text), &marks),
        )
    }
}
