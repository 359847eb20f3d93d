//! Deadlines and quiet times, with their actions resolved.

use std::collections::BTreeSet;

use super::treatment::stands_for_nothing;
use super::{ActionId, Alphabet, Treatment};
use crate::diagnostic::{Diagnostic, Errors};
use crate::limits;
use crate::source::Pos;
use crate::syntax::{ActionRef, Spec};

/// A time within which one of some actions must follow another.
#[derive(Clone, Debug)]
pub struct Deadline {
    /// The declaration.
    pub pos: Pos,
    /// The actions that start the clock, unless it is running. There is at least one.
    pub after: Vec<ActionId>,
    /// The actions that stop it.
    pub expect: Vec<ActionId>,
    /// The time allowed, in microseconds.
    pub within_us: u64,
}

/// A time after an action during which some actions are too early.
#[derive(Clone, Debug)]
pub struct QuietTime {
    /// The declaration.
    pub pos: Pos,
    /// The actions that start it afresh. There is at least one.
    pub after: Vec<ActionId>,
    /// The actions that are too early while it lasts.
    pub forbid: Vec<ActionId>,
    /// How long it lasts, in microseconds.
    pub for_us: u64,
    /// The actions that end it early.
    pub unless: Vec<ActionId>,
}

pub(super) fn resolve(
    spec: &Spec,
    alphabet: &Alphabet,
) -> Result<(Vec<Deadline>, Vec<QuietTime>), Errors> {
    let extra_deadline = spec.deadlines.get(limits::CLOCKS).map(|it| (it.pos, "deadline"));
    let extra_quiet = spec.quiet_times.get(limits::CLOCKS).map(|it| (it.pos, "quiet time"));
    if let Some((pos, what)) = extra_deadline.or(extra_quiet) {
        let message = format!("this {what} is past the limit of {}", limits::CLOCKS);
        return Err(Diagnostic::error(pos, message).help("split the interaction").into());
    }
    let mut errors = Vec::new();
    let mut resolve = |written: &[ActionRef]| -> Vec<ActionId> {
        let mut found = Vec::new();
        // A `*` that is repeated adds nothing, and would cost a pass over all the actions.
        let mut stars = BTreeSet::new();
        for action in written {
            let is_new =
                action.message.is_some() || stars.insert((&action.lifeline.text, action.direction));
            if is_new && errors.len() < limits::REPORTED {
                match actions(action, alphabet) {
                    Ok(ids) => found.extend(ids),
                    Err(error) => errors.push(error),
                }
            }
        }
        found
    };
    let deadlines = spec.deadlines.iter().map(|written| Deadline {
        pos: written.pos,
        after: resolve(&written.after),
        expect: resolve(&written.expect),
        within_us: written.within_us,
    });
    let deadlines = deadlines.collect();
    let quiet_times = spec.quiet_times.iter().map(|written| QuietTime {
        pos: written.pos,
        after: resolve(&written.after),
        forbid: resolve(&written.forbid),
        for_us: written.for_us,
        unless: resolve(&written.unless),
    });
    let quiet_times = quiet_times.collect();
    if errors.is_empty() { Ok((deadlines, quiet_times)) } else { Err(errors) }
}

/// The actions that `written` stands for: at least one, and all of them visible.
fn actions(written: &ActionRef, alphabet: &Alphabet) -> Result<Vec<ActionId>, Diagnostic> {
    let name = written.to_string();
    let error = |message: String| Diagnostic::error(written.pos, message);
    let lifeline = alphabet.lifeline(&written.lifeline.text);
    let found: Vec<ActionId> = match written.message {
        Some(_) => alphabet.find(&name).into_iter().collect(),
        None => ActionId::first(alphabet.all().len())
            .filter(|&id| {
                let action = &alphabet[id];
                action.is_written
                    && Some(action.lifeline) == lifeline
                    && action.direction == written.direction
            })
            .collect(),
    };
    let Some(first) = found.first().map(|&first| &alphabet[first]) else {
        let known = alphabet.visible().iter().map(|action| action.name.as_str());
        return Err(match written.message {
            Some(_) => {
                error(format!("the interaction has no action `{name}`")).suggest(&name, known)
            }
            None => stands_for_nothing(written),
        });
    };
    if !alphabet.viewed.contains(first.lifeline) {
        let lifeline = &written.lifeline.text;
        return Err(error(format!("`{name}` is outside the view, so it cannot be timed"))
            .help(format!("time the viewed end of the message, or add `{lifeline}` to the view")));
    }
    // Visible actions come first, so `*` fails here only if all that it stands for are hidden.
    match first.declared {
        Some((Treatment::Hidden, pos)) => {
            Err(error(format!("`{name}` is hidden, so it cannot be timed"))
                .related(pos, "it is hidden here")
                .help(
                    "time another action, or write `ignore` for `hide` to let it come at any time",
                ))
        }
        Some((Treatment::Never, pos)) => {
            Err(error(format!("`{name}` is always a violation, so it cannot be timed"))
                .related(pos, "it is declared `never` here")
                .help("leave it out"))
        }
        Some((Treatment::Ignored, _)) | None => {
            Ok(found.into_iter().filter(|&action| alphabet.is_visible(action)).collect())
        }
    }
}
