//! Explains a violation, for a trace and a device's report alike.
//!
//! An [`Explanation`] is data. [`render`](crate::render) makes text of it.

mod explanation;
mod hints;
mod picture;
mod places;
mod remainder;
mod violation;

pub use explanation::{Explanation, Label, Listing, Role};
pub use violation::{Fault, Violation};
pub(crate) use violation::{Reading, Readings};

use seqmon_codegen::diagnostic::nearest;
use seqmon_codegen::model::{ActionId, Deadline, Model, Treatment};
use seqmon_codegen::print::duration_text;
use seqmon_codegen::read::Document;
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::ActionName;

use crate::run::Standing;
use crate::trace::Key;
use crate::words::{counted, either, with_key};

/// Explains the violations of one interaction.
#[derive(Clone, Copy)]
pub struct Explainer<'a> {
    /// The specification.
    pub document: &'a Document,
    /// The model of the [`Run`](crate::run::Run) that found the standings.
    pub model: &'a Model,
}

impl<'a> Explainer<'a> {
    /// The name of `action`, such as `mcu!read`.
    fn name(&self, action: ActionId) -> &'a str {
        &self.model.alphabet[action].name
    }

    /// The names of `actions`.
    pub fn names(&self, actions: &[ActionId]) -> Vec<&'a str> {
        actions.iter().map(|&action| self.name(action)).collect()
    }

    /// An action as a trace writes it: with `key`, if it takes one.
    fn written(&self, name: &str, key: Option<&Key>) -> String {
        let alphabet = &self.model.alphabet;
        let is_keyed = alphabet.find(name).is_some_and(|action| alphabet[action].is_keyed);
        with_key(name, key.filter(|_| is_keyed))
    }

    /// An action in backticks, with the diagram's own label if it has one.
    fn labelled(&self, action: &ActionName, key: Option<&Key>) -> String {
        let written = self.written(&action.to_string(), key);
        let labels = &self.document.spec.labels.messages;
        match labels.get(&action.message).filter(|label| !label.is_empty()) {
            Some(label) => format!("`{written}` (\"{}\")", label.replace('\n', " ")),
            None => format!("`{written}`"),
        }
    }

    /// The deadline with this number, in a few words.
    pub fn deadline(&self, number: usize) -> String {
        self.deadline_for(number, None)
    }

    fn deadline_for(&self, number: usize, key: Option<&Key>) -> String {
        let Deadline { after, expect, within_us, .. } = &self.model.deadlines[number];
        let within = duration_text(*within_us);
        format!("{} within {within} of {}", self.any(expect, key), self.any(after, key))
    }

    fn any(&self, actions: &[ActionId], key: Option<&Key>) -> String {
        let names = actions.iter().map(|&action| self.model.alphabet.action_name(action));
        either(names.map(|name| self.labelled(&name, key)))
    }

    /// What went wrong, in a few words.
    pub(crate) fn headline(&self, fault: &Fault, key: Option<&Key>) -> String {
        let any = |actions: &[ActionId]| self.any(actions, key);
        let what = match fault {
            Fault::Unexpected(action) => format!("unexpected {}", self.labelled(action, key)),
            Fault::Missed(number) => format!("no {}", self.deadline_for(*number, key)),
            Fault::TooEarly(action, number) => {
                let quiet = &self.model.quiet_times[*number];
                let lasts = duration_text(quiet.for_us);
                format!(
                    "{} came too early, within {lasts} of {}",
                    any(&[*action]),
                    any(&quiet.after)
                )
            }
            Fault::TableFull(action) => format!("{} was not checked", any(&[*action])),
        };
        match key.zip(self.model.alphabet.key.as_ref()) {
            Some((key, name)) if !what.contains(&format!("({key})`")) => {
                format!("{what}, for `{name}` {key}")
            }
            _ => what,
        }
    }

    /// The explanation. `place` says where the violation was seen, such as a file and a line.
    pub fn explain(&self, violation: &Violation, place: &str) -> Explanation {
        let Violation { fault, key, standing, readings, .. } = violation;
        let mut explanation = Explanation {
            title: format!("{place}: {}", self.headline(fault, key.as_ref())),
            notes: violation.notes.clone(),
            ..Explanation::default()
        };
        let focus = fault.focus(self.model, standing);
        self.add_fault(violation, &focus, &mut explanation);
        if let Fault::TableFull(_) = fault {
            return explanation;
        }
        self.add_places(&focus, readings, Some(fault), &mut explanation);
        self.add_history(violation, &mut explanation);
        self.add_rest(standing, &focus, &mut explanation);
        explanation
    }

    /// Why a run may not end at `standing`. `place` says which run it is.
    pub fn unfinished(&self, standing: &Standing, place: &str) -> Explanation {
        let mut explanation = Explanation {
            heading: "incomplete",
            title: format!("{place}: the interaction may not end here"),
            ..Explanation::default()
        };
        let focus = standing.narrowed(self.model, |remainder| !remainder.may_end);
        self.add_places(&focus, &Readings::default(), None, &mut explanation);
        self.add_remainders(&focus, &mut explanation);
        explanation
    }

    fn add_fault(&self, violation: &Violation, focus: &Standing, to: &mut Explanation) {
        let alphabet = &self.model.alphabet;
        let mut mark = |pos: Pos, text: &str| {
            to.labels.push(Label { pos, role: Role::Primary, text: text.to_owned() });
        };
        match &violation.fault {
            Fault::Missed(number) => {
                mark(self.model.deadlines[*number].pos, "this deadline passed")
            }
            Fault::TooEarly(_, number) => {
                mark(self.model.quiet_times[*number].pos, "this quiet time was not over");
            }
            Fault::TableFull(_) => {
                to.heading = "table full";
                to.notes.push("the monitor had no free slot for this key, now or when it first came, so it could not check the key's actions; this is not a violation".to_owned());
                to.helps.push(
                    "give the monitor more slots, or look for keys whose exchange never ends"
                        .to_owned(),
                );
            }
            Fault::Unexpected(action) => {
                let name = action.to_string();
                match alphabet.find(&name).map(|action| alphabet[action].declared) {
                    Some(Some((Treatment::Never, pos))) => mark(pos, "this is never allowed"),
                    Some(_) => {}
                    None => {
                        let known = alphabet.visible().iter().map(|action| action.name.as_str());
                        let guess = nearest(&name, known)
                            .map_or(String::new(), |name| format!("; did you mean `{name}`?"));
                        to.notes.push(format!("the interaction has no such action{guess}"));
                    }
                }
                to.helps.extend(self.hint(action, violation, focus));
            }
        }
    }

    fn add_history(&self, violation: &Violation, to: &mut Explanation) {
        let key = violation.key.as_ref();
        let slice = key.map_or(String::new(), |_| ", for this key".to_owned());
        let names = violation.history.iter().map(|&action| self.written(self.name(action), key));
        if !violation.history.is_empty() {
            to.notes.push(format!("just before it{slice}: {}", Vec::from_iter(names).join(" ")));
        }
        if let Some((last, _)) = violation.quotes.last() {
            let width = last.to_string().len();
            let quote = |(number, text): &(u64, String)| format!("{number:width$}: {text}");
            let lines = violation.quotes.iter().map(quote).collect();
            to.listings.push(Listing { lead: "in the log".to_owned(), lines });
        }
    }

    /// Says what remained of the parts in `focus`, and what the others allowed.
    fn add_rest(&self, whole: &Standing, focus: &Standing, to: &mut Explanation) {
        let whole = whole.narrowed(self.model, |_| true);
        let mut others = whole.clone();
        others.expected.retain(|site| !focus.expected.contains(site));
        if !others.expected.is_empty() {
            let names = others.expected_names(self.model).into_iter().map(str::to_owned);
            to.notes.push(format!(
                "{} of the diagram, which this does not concern, allowed {}",
                counted(
                    whole.parts.len().saturating_sub(focus.parts.len()) as u64,
                    "independent part"
                ),
                either(names)
            ));
        }
        match (focus.expected.is_empty(), whole.expected.is_empty()) {
            (true, true) => to.notes.push("nothing remained: the diagram had ended".to_owned()),
            (true, false) => to.notes.push("this part of the diagram had ended".to_owned()),
            (false, _) => self.add_remainders(focus, to),
        }
    }

    /// The actions that the quiet time of `fault` forbids, if it is about one.
    fn forbidden(&self, fault: &Fault) -> &'a [ActionId] {
        match *fault {
            Fault::TooEarly(_, number) => &self.model.quiet_times[number].forbid,
            Fault::Unexpected(_) | Fault::Missed(_) | Fault::TableFull(_) => &[],
        }
    }
}
