//! The rustdoc of a generated enum. Users' text stands only inside code spans and fences, where
//! Markdown gives it no meaning.

use crate::diagnostic::printable;
use crate::syntax::{ActionName, Spec};

const PROTOCOL_LINES: usize = 500;

/// The protocol, to follow the user's own docs. Lines begin with a space, as theirs do.
pub(super) fn interaction(protocol: &str) -> String {
    let fence = backticks_for(protocol).repeat(3);
    let mut lines = vec!["", "The actions of this interaction:", ""];
    let opening = format!("{fence}text");
    lines.push(&opening);
    lines.extend(protocol.lines().take(PROTOCOL_LINES));
    if protocol.lines().nth(PROTOCOL_LINES).is_some() {
        lines.push("// … and more: `seqmon convert` prints it all");
    }
    lines.push(&fence);
    lines.iter().flat_map(|line| [" ", line, "\n"]).collect()
}

pub(super) fn action(action: &ActionName, spec: &Spec) -> String {
    let lifeline = &action.lifeline;
    let verb = action.direction.verb();
    let lifeline = spec.labels.lifelines.get(lifeline).unwrap_or(lifeline);
    let message = match spec.labels.messages.get(&action.message) {
        Some(label) if label.trim().is_empty() => "a message with no label".to_owned(),
        label => code_span(label.unwrap_or(&action.message)),
    };
    format!(" `{action}`: {} {verb} {message}.", code_span(lifeline))
}

fn code_span(text: &str) -> String {
    let ticks = backticks_for(text);
    let text = printable(&text.replace('\n', " "));
    let space = if ticks.len() > 1 { " " } else { "" };
    [&ticks, space, &text, space, &ticks].concat()
}

/// A longer run of backticks than any in `text`.
fn backticks_for(text: &str) -> String {
    "`".repeat(1 + text.split(|c| c != '`').map(str::len).max().unwrap_or(0))
}
