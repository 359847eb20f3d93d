//! The words that all the writers put on a diagram.

use seqmon_codegen::syntax::{Rounds, Spec};

/// What a diagram shows for a lifeline.
pub fn lifeline<'a>(spec: &'a Spec, name: &'a str) -> &'a str {
    spec.labels.lifelines.get(name).map_or(name, String::as_str)
}

/// What a diagram shows for a message.
pub fn message<'a>(spec: &'a Spec, name: &'a str) -> &'a str {
    spec.labels.messages.get(name).map_or(name, String::as_str)
}

/// The count of a loop, in words that the readers take for a count; `None` if it has none.
pub fn count(rounds: Rounds) -> Option<String> {
    let times = |count| if count == 1 { "1 time".to_owned() } else { format!("{count} times") };
    match rounds {
        Rounds::ANY | Rounds::Weak => None,
        Rounds::Strict { min, max: None } => Some(format!("at least {}", times(min))),
        Rounds::Strict { min, max: Some(max) } if min == max => Some(times(min)),
        Rounds::Strict { min, max: Some(max) } => Some(format!("{min} to {max} times")),
    }
}
