//! Explains a violation, for a trace and a device's report alike.
//!
//! An [`Explanation`] is data. [`render`](crate::render) makes text of it.

use seqmon_codegen::diagnostic::nearest;
use seqmon_codegen::model::{ActionId, Model, Site};
use seqmon_codegen::print::duration_text;
use seqmon_codegen::read::Document;
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::ActionName;

use crate::diagram::{self, Marks};
use crate::run::Standing;

const SHOWN_PLACES: usize = 24;
const SHOWN_REMAINDERS: usize = 3;
const REMAINDER_LINES: usize = 30;

/// What went wrong.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    /// This action does not fit. The interaction may not have it at all.
    Unexpected(ActionName),
    /// The deadline with this number passed.
    Missed(usize),
}

/// A fault, and what is known of the run that had it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    /// What went wrong.
    pub fault: Fault,
    /// Where the run stood just before.
    pub standing: Standing,
    /// The actions just before it, oldest first.
    pub history: Vec<ActionId>,
    /// What else the reader should know.
    pub notes: Vec<String>,
}

impl Violation {
    /// A fault with no history.
    pub fn new(fault: Fault, standing: Standing) -> Self {
        Self { fault, standing, history: Vec::new(), notes: Vec::new() }
    }
}

/// All that is said about a violation.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// Where it was seen, and what went wrong.
    pub title: String,
    /// Places in the specification.
    pub labels: Vec<Label>,
    /// Facts, a line each.
    pub notes: Vec<String>,
    /// Facts of several lines, such as what remained of the interaction.
    pub listings: Vec<Listing>,
    /// What to write, if it is the specification that is wrong.
    pub helps: Vec<String>,
}

/// A place in a specification, and what to say about it.
#[derive(Clone, Debug)]
pub struct Label {
    /// The place.
    pub pos: Pos,
    /// How much it stands out.
    pub role: Role,
    /// What to say, if anything.
    pub text: String,
}

/// How much a [`Label`] stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is what the message is about.
    Primary,
    /// It helps to see why.
    Context,
}

/// Lines under a few words that say what they are.
#[derive(Clone, Debug)]
pub struct Listing {
    /// The words, without a colon.
    pub lead: String,
    /// The lines.
    pub lines: Vec<String>,
}

/// Explains the violations of one interaction.
#[derive(Clone, Copy)]
pub struct Explainer<'a> {
    /// The specification.
    pub document: &'a Document,
    /// The model of the [`Run`](crate::run::Run) that found the standings.
    pub model: &'a Model,
}

impl Explainer<'_> {
    /// The name of `action`, such as `mcu!read`.
    pub fn name(&self, action: ActionId) -> &str {
        &self.model.alphabet[action].name
    }

    /// An action's name, with the diagram's own label if it has one.
    fn labelled(&self, action: &ActionName) -> String {
        let labels = &self.document.spec.labels.messages;
        match labels.get(&action.message).filter(|label| !label.is_empty()) {
            Some(label) => format!("`{action}` (\"{}\")", label.replace('\n', " ")),
            None => format!("`{action}`"),
        }
    }

    /// What went wrong, in a few words.
    pub fn headline(&self, fault: &Fault) -> String {
        let labelled = |&action: &ActionId| self.labelled(&self.model.alphabet.action_name(action));
        match fault {
            Fault::Unexpected(action) => format!("unexpected {}", self.labelled(action)),
            Fault::Missed(number) => {
                let deadline = &self.model.deadlines[*number];
                let expect: Vec<String> = deadline.expect.iter().map(labelled).collect();
                let within = duration_text(deadline.within_us);
                let after = labelled(&deadline.after[0]);
                format!("no {} within {within} of {after}", expect.join(" or "))
            }
        }
    }

    /// The explanation. `place` says where the violation was seen, such as a file and a line.
    pub fn explain(&self, violation: &Violation, place: &str) -> Explanation {
        let Violation { fault, standing, history, notes } = violation;
        let mut explanation = Explanation {
            title: format!("{place}: {}", self.headline(fault)),
            notes: notes.clone(),
            ..Explanation::default()
        };
        self.add_fault(fault, &mut explanation);
        self.add_places(standing, &mut explanation);
        let names: Vec<&str> = history.iter().map(|&action| self.name(action)).collect();
        explanation.notes.push(match names[..] {
            [] => "nothing came before it".to_owned(),
            _ => format!("just before it: {}", names.join(" ")),
        });
        self.add_remainders(standing, &mut explanation);
        explanation
    }

    fn add_fault(&self, fault: &Fault, explanation: &mut Explanation) {
        let alphabet = &self.model.alphabet;
        match fault {
            Fault::Missed(number) => explanation.labels.push(Label {
                pos: self.model.deadlines[*number].pos,
                role: Role::Primary,
                text: "this deadline passed".to_owned(),
            }),
            Fault::Unexpected(action) if alphabet.find(&action.to_string()).is_none() => {
                let known = alphabet.visible().iter().map(|action| action.name.as_str());
                let guess = nearest(&action.to_string(), known)
                    .map_or(String::new(), |name| format!("; did you mean `{name}`?"));
                explanation.notes.push(format!("the interaction has no such action{guess}"));
            }
            Fault::Unexpected(_) => {}
        }
    }

    fn add_places(&self, standing: &Standing, explanation: &mut Explanation) {
        for site in standing.expected.iter().take(SHOWN_PLACES) {
            let text = format!("expected `{}`", self.name(site.action));
            explanation.labels.push(Label { pos: site.pos, role: Role::Primary, text });
        }
        if standing.expected.len() > SHOWN_PLACES {
            explanation.notes.push(format!(
                "{} actions were expected, in more places than are shown; `--json` lists all",
                standing.expected_names(self.model).len()
            ));
        }
        if let [last] = standing.last[..] {
            let text = format!("the run stood here, after `{}`", self.name(last.action));
            explanation.labels.push(Label { pos: last.pos, role: Role::Context, text });
        }
    }

    fn add_remainders(&self, standing: &Standing, explanation: &mut Explanation) {
        if standing.expected.is_empty() {
            return explanation.notes.push("nothing remained: the interaction was over".to_owned());
        }
        let mut texts: Vec<Vec<String>> = Vec::new();
        for &term in standing.remainders.iter().take(SHOWN_PLACES) {
            let mut lines = self.model.lines(term, REMAINDER_LINES);
            if lines.is_empty() {
                lines.push("nothing".to_owned());
            }
            if !texts.contains(&lines) {
                texts.push(lines);
            }
        }
        if texts.len() > SHOWN_REMAINDERS {
            explanation.notes.push("more could have remained than is shown".to_owned());
        }
        let leads = std::iter::once("what remained").chain(std::iter::repeat("or else"));
        for (lead, lines) in leads.zip(texts).take(SHOWN_REMAINDERS) {
            explanation.listings.push(Listing { lead: lead.to_owned(), lines });
        }
    }

    /// The diagram as SVG, with `standing` marked on it, and the fault if there was one.
    pub fn picture(&self, standing: &Standing, fault: Option<&Fault>, place: &str) -> String {
        let ends = |sites: &[Site]| {
            let end = |site: &Site| {
                let ActionName { lifeline, direction, .. } =
                    self.model.alphabet.action_name(site.action);
                diagram::Site { pos: site.pos, lifeline, direction }
            };
            sites.iter().map(end).collect()
        };
        let what = fault.map_or_else(
            || "the end of the trace".to_owned(),
            |fault| self.headline(fault).replace('`', ""),
        );
        let marks = Marks {
            caption: Some(format!("{place}: {what}")),
            last: ends(&standing.last),
            expected: ends(&standing.expected),
            missed: Vec::new(),
            offending: match fault {
                Some(Fault::Unexpected(action)) => Some(action.clone()),
                Some(Fault::Missed(_)) | None => None,
            },
        };
        diagram::svg(&self.document.spec, Some(&self.document.name.text), &marks)
    }
}
