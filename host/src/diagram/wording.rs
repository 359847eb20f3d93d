//! The words that all the writers put on a diagram.

use seqmon_codegen::syntax::{Name, Rounds, Spec};

use crate::words::{self, counted};

/// What a diagram shows for a lifeline.
pub fn lifeline<'a>(spec: &'a Spec, name: &'a str) -> &'a str {
    spec.labels.lifelines.get(name).map_or(name, String::as_str)
}

/// What a diagram shows for a message: its label, or else its name and its `key` if it has one.
pub fn message(spec: &Spec, name: &str, key: Option<&Name>) -> String {
    spec.labels.messages.get(name).cloned().unwrap_or_else(|| with_key(name, key))
}

/// A message as it is written in seqmon's language.
pub fn with_key(name: &str, key: Option<&Name>) -> String {
    words::with_key(name, key.map(|key| &key.text))
}

/// The count of a loop, in words that the readers take for a count; `None` if it has none.
pub fn count(rounds: Rounds) -> Option<String> {
    let times = |count| counted(u64::from(count), "time");
    match rounds {
        Rounds::ANY | Rounds::Weak => None,
        Rounds::Strict { min, max: None } => Some(format!("at least {}", times(min))),
        Rounds::Strict { min, max: Some(max) } if min == max => Some(times(min)),
        Rounds::Strict { min, max: Some(max) } => Some(format!("{min} to {max} times")),
    }
}
