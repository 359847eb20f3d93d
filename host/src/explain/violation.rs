//! What is known of a fault, before anything is said about it.

use std::collections::BTreeMap;

use seqmon_codegen::model::{ActionId, Model, Site};
use seqmon_codegen::syntax::ActionName;

use crate::run::{Recovery, Standing};
use crate::trace::Key;

/// What went wrong.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    /// This action does not fit. The interaction may not have it at all.
    Unexpected(ActionName),
    /// The deadline with this number passed.
    Missed(usize),
    /// This action came during the quiet time with this number.
    TooEarly(ActionId, usize),
    /// A device had no slot for the key of this action, and so could not judge it.
    TableFull(ActionId),
}

impl Fault {
    /// The action that came, if one did.
    pub fn action(&self, model: &Model) -> Option<ActionName> {
        match self {
            Self::Unexpected(action) => Some(action.clone()),
            Self::TooEarly(action, _) | Self::TableFull(action) => {
                Some(model.alphabet.action_name(*action))
            }
            Self::Missed(_) => None,
        }
    }

    /// `standing`, with only the independent parts that the fault has to do with.
    pub(crate) fn focus(&self, model: &Model, standing: &Standing) -> Standing {
        let actions = match self {
            Self::Unexpected(action) => Vec::from_iter(model.alphabet.find(&action.to_string())),
            Self::TooEarly(action, _) | Self::TableFull(action) => vec![*action],
            Self::Missed(number) => model.deadlines[*number].expect.clone(),
        };
        standing.narrowed(model, |it| actions.iter().any(|action| it.part.actions.contains(action)))
    }
}

/// A fault, and what is known of the run that had it.
#[derive(Clone, Debug)]
pub struct Violation {
    /// What went wrong.
    pub fault: Fault,
    /// The key whose slice had the fault. The rest is then about that slice.
    pub key: Option<Key>,
    /// Where the run stood just before.
    pub standing: Standing,
    /// The actions just before it, oldest first.
    pub history: Vec<ActionId>,
    /// The lines of a log that those actions and the fault were found in, with their numbers.
    pub quotes: Vec<(u64, String)>,
    /// What else the reader should know.
    pub notes: Vec<String>,
    /// Whether the trace gave the action a key although it has none.
    pub(crate) has_stray_key: bool,
    /// Whether the keys never seen refused an action that a live key's slice allows.
    pub(crate) fits_a_live_key: bool,
    /// For a report, what each of the places in `standing` assumes.
    pub(crate) readings: Readings,
}

impl Violation {
    /// A fault with no key and no history.
    pub(crate) fn new(fault: Fault, standing: Standing) -> Self {
        Self {
            fault,
            key: None,
            standing,
            history: Vec::new(),
            quotes: Vec::new(),
            notes: Vec::new(),
            has_stray_key: false,
            fits_a_live_key: false,
            readings: Readings::default(),
        }
    }
}

/// What must have happened on the device for a report's history to end at some place. Of two
/// readings, the lesser assumes less, and so is the likelier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reading {
    /// Whether the watch was resumed before its first action, although the history is its whole run.
    pub needs_resume: bool,
    /// How many of its actions were refused.
    pub refusals: u32,
    /// How the device went on, if any was.
    pub recovery: Option<Recovery>,
}

/// The least reading that leads to each place. A place that is not here needs no refusal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Readings {
    pub last: BTreeMap<Site, Reading>,
    pub expected: BTreeMap<Site, Reading>,
    /// For each part that may be at its start after all of the history, by its first action.
    pub at_start: BTreeMap<ActionId, Reading>,
}

impl Readings {
    /// `standing` without the places that only a resumed watch could be at, unless all are such.
    pub fn without_resumed(&self, standing: &Standing) -> Standing {
        let mut all =
            self.last.values().chain(self.expected.values()).chain(self.at_start.values());
        let mut kept = standing.clone();
        if all.any(|reading| !reading.needs_resume) {
            kept.last.retain(|site| self.last.get(site).is_none_or(|it| !it.needs_resume));
            kept.expected.retain(|site| self.expected.get(site).is_none_or(|it| !it.needs_resume));
        }
        kept
    }
}
