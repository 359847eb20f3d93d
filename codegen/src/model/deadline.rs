//! Deadlines, with their actions resolved.

use super::{ActionId, Alphabet};
use crate::diagnostic::{Diagnostic, Errors};
use crate::limits;
use crate::source::Pos;
use crate::syntax::{ActionRef, Spec};

/// A time within which one of some actions must follow another.
#[derive(Clone, Debug)]
pub struct Deadline {
    /// The declaration.
    pub pos: Pos,
    /// The action that starts the clock, unless it is running.
    pub after: ActionId,
    /// The actions that stop it.
    pub expect: Vec<ActionId>,
    /// The time allowed, in microseconds.
    pub within_us: u64,
}

pub(super) fn resolve(spec: &Spec, alphabet: &Alphabet) -> Result<Vec<Deadline>, Errors> {
    if let Some(extra) = spec.deadlines.get(limits::DEADLINES) {
        let message = format!("this deadline is past the limit of {}", limits::DEADLINES);
        return Err(Diagnostic::error(extra.pos, message).help("split the interaction").into());
    }
    let mut deadlines = Vec::new();
    let mut errors = Vec::new();
    for written in &spec.deadlines {
        let mut resolve =
            |action: &ActionRef| visible(action, alphabet).map_err(|error| errors.push(error)).ok();
        let after = resolve(&written.after);
        let expect = written.expect.iter().filter_map(resolve).collect();
        deadlines.extend(after.map(|after| Deadline {
            pos: written.pos,
            after,
            expect,
            within_us: written.within_us,
        }));
    }
    if errors.is_empty() { Ok(deadlines) } else { Err(errors) }
}

fn visible(action: &ActionRef, alphabet: &Alphabet) -> Result<ActionId, Diagnostic> {
    let name = action.name();
    let pos = action.lifeline.pos.to(action.message.pos);
    match alphabet.find(&name) {
        Some(action) if alphabet.is_visible(action) => Ok(action),
        Some(_) => Err(Diagnostic::error(
            pos,
            format!("`{name}` is outside the view, so it cannot be timed"),
        )
        .help(format!(
            "time the viewed end of the message, or add `{}` to the view",
            action.lifeline.text
        ))),
        None => Err(Diagnostic::error(pos, format!("the interaction has no action `{name}`"))
            .suggest(&name, alphabet.visible().iter().map(|action| action.name.as_str()))),
    }
}
