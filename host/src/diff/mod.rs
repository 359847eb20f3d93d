//! Compares two interactions by their runs and their timing, however they are written.

mod search;
mod timing;

use std::fmt;

use search::Search;
use seqmon_codegen::read::Document;
use seqmon_codegen::syntax::ActionName;
pub use timing::Timing;

use crate::check::{Checker, Settings};
use crate::dfa;
use crate::error::Error;
use crate::explain::{Explanation, Fault, Label, Role, Violation};
use crate::trace::Key;
use crate::words::with_key;

const HEADING: &str = "difference";
const ONE_KEY: &str = "an action has a key in this one and none in the other, \
    so any number of values may matter: give it the key in both";
/// The most actions of a run that an explanation lists.
const SHOWN_ACTIONS: usize = 60;

/// How two interactions differ.
#[derive(Clone, Debug)]
pub struct Difference {
    /// What only the old one has.
    pub old: Only,
    /// What only the new one has.
    pub new: Only,
    /// Whether either has a visible action. If not, nothing was compared.
    pub has_actions: bool,
}

/// What one side has and the other lacks.
#[derive(Clone, Debug)]
pub struct Only {
    /// A shortest run that is valid only here, or else a shortest that is complete only here.
    pub run: Option<Witness>,
    /// Whether the search for one ended at the limit, so that there may be one after all.
    pub is_undecided: bool,
    /// Deadlines and quiet times.
    pub timing: Vec<Timing>,
}

/// A run that the other side refuses.
#[derive(Clone, Debug)]
pub struct Witness {
    /// Its actions.
    pub steps: Vec<Step>,
}

/// An action of such a run. It is displayed as a trace file spells it.
#[derive(Clone, Debug)]
pub struct Step {
    action: ActionName,
    /// Its key, from 1, if either side gives it one.
    value: Option<usize>,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&with_key(&self.action, self.value))
    }
}

impl Difference {
    /// Compares exactly. It fails at the limit on states, unless the two are known to differ.
    pub fn between(old: &Document, new: &Document) -> Result<Self, Error> {
        let max_states = old.options.max_states.max(new.options.max_states);
        let old = dfa::minimal(old)?;
        let new = dfa::minimal(new)?;
        let has_actions =
            [&old, &new].iter().any(|(model, _)| !model.alphabet.visible().is_empty());
        let mut limit = None;
        let mut only = |this, other| {
            let search = Search::new(this, other);
            let run = search.run(max_states);
            if run.is_err() {
                let error = dfa::past_limit(&this.0, "comparing the two", max_states);
                limit.get_or_insert(if search.is_bounded() { error } else { error.help(ONE_KEY) });
            }
            Only {
                is_undecided: run.is_err(),
                run: run.ok().flatten(),
                timing: timing::only_in(&this.0, &other.0),
            }
        };
        let difference = Self { old: only(&old, &new), new: only(&new, &old), has_actions };
        match limit {
            Some(error) if difference.is_none() => Err(error.into()),
            _ => Ok(difference),
        }
    }

    /// Whether the two have the same runs and the same timing.
    pub fn is_none(&self) -> bool {
        [&self.old, &self.new].iter().all(|only| only.run.is_none() && only.timing.is_empty())
    }
}

impl Only {
    /// Explains what the side called `name` has. Its run is shown on `other`, which refuses it.
    pub fn explain(
        &self,
        name: &str,
        other: &Document,
        other_name: &str,
    ) -> Result<Vec<Explanation>, Error> {
        let run = self.run.as_ref().map(|run| run.explain(name, other, other_name)).transpose()?;
        let timing = self.timing.iter().map(|timing| Explanation {
            heading: HEADING,
            title: format!("only {name} has `{}`", timing.text),
            labels: vec![Label { pos: timing.pos, role: Role::Primary, text: String::new() }],
            ..Explanation::default()
        });
        let undecided = self.is_undecided.then(|| Explanation {
            heading: "undecided",
            title: format!("whether {name} has a run that {other_name} lacks"),
            notes: vec!["the search for one passed the limit on states".to_owned()],
            helps: vec![
                "give both the same key, view one lifeline, or raise `--max-states`".to_owned(),
            ],
            ..Explanation::default()
        });
        Ok(run.into_iter().chain(timing).chain(undecided).collect())
    }
}

impl Witness {
    fn explain(
        &self,
        name: &str,
        other: &Document,
        other_name: &str,
    ) -> Result<Explanation, Error> {
        let mut checker = Checker::new(other, Settings::default())?;
        let mut violation = None;
        let mut notes = vec![self.listed()];
        for Step { action, value } in &self.steps {
            let key = value.map(|value| Key::Number(value as i128));
            let alphabet = &checker.explainer().model.alphabet;
            violation = match alphabet.find(&action.to_string()) {
                Some(known) if alphabet.is_visible(known) => {
                    checker.observe(known, key.as_ref())?.into_iter().next()
                }
                known => {
                    let lifeline = alphabet.lifeline(&action.lifeline);
                    let is_viewed = other.spec.view.is_none()
                        || lifeline.is_some_and(|it| alphabet.viewed.contains(it));
                    notes.push(match known {
                        _ if !is_viewed => format!(
                            "`{action}` is outside the view of {other_name}; \
                            `--view` gives both sides one view"
                        ),
                        Some(_) => format!("{other_name} hides `{action}`"),
                        None => format!("{other_name} has no `{action}` at all"),
                    });
                    Some(Violation::new(
                        Fault::Unexpected(action.clone()),
                        checker.standing(key.as_ref()),
                    ))
                }
            };
        }
        let explainer = checker.explainer();
        let (title, key, shown) = match violation.zip(self.steps.last()) {
            Some((violation, last)) => {
                let title = format!("only {name} allows this run: {other_name} refuses `{last}`");
                (title, violation.key.clone(), explainer.explain(&violation, ""))
            }
            None => {
                let title = format!("only {name} may end after this run: {other_name} needs more");
                let key = checker.unfinished_keys().into_iter().next();
                let shown = explainer.unfinished(&checker.standing(key.as_ref()), "");
                (title, key, shown)
            }
        };
        notes.extend(key.map(|key| format!("this is where key {key} stands")));
        if shown.labels.is_empty() && shown.unquoted.is_empty() {
            notes.push(format!("{other_name} allows no action here"));
        }
        let Explanation { labels, unquoted, .. } = shown;
        Ok(Explanation {
            heading: HEADING,
            title,
            labels,
            unquoted,
            notes,
            ..Explanation::default()
        })
    }

    fn listed(&self) -> String {
        let skipped = self.steps.len().saturating_sub(SHOWN_ACTIONS);
        let shown = Vec::from_iter(self.steps[skipped..].iter().map(Step::to_string)).join(" ");
        match skipped {
            _ if shown.is_empty() => "the run has no action".to_owned(),
            0 => format!("the run: {shown}"),
            _ => format!("the run, after {skipped} actions that `--json` lists: {shown}"),
        }
    }
}
