//! The words that all the writers put on a diagram.

use seqmon_codegen::syntax::{ActionRef, Deadline, Name, Rounds, Spec};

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

pub fn list(names: &[Name]) -> String {
    names.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(", ")
}

/// A deadline as it is declared.
pub fn deadline(deadline: &Deadline) -> String {
    let expected: Vec<String> = deadline.expect.iter().map(ActionRef::name).collect();
    let time = match deadline.within_us {
        us if us % 1_000_000 == 0 => format!("{} s", us / 1_000_000),
        us if us % 1_000 == 0 => format!("{} ms", us / 1_000),
        us => format!("{us} us"),
    };
    format!("after {} expect {} within {time}", deadline.after.name(), expected.join(" | "))
}
