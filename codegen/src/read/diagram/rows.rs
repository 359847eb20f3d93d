//! Arrows that say little about order: those with two heads, and those drawn level with another.

use super::builder::{Builder, FrameKeyword};
use crate::diagnostic::Diagnostic;
use crate::source::Pos;
use crate::syntax::Name;

/// Which way an arrow points, as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    Right,
    Left,
    Both,
}

/// Adds an arrow with a head at each end: a message each way, in either order. An end that is
/// `None` is the outside.
pub fn two_way(
    builder: &mut Builder,
    pos: Pos,
    [left, right]: [Option<Name>; 2],
    label: Name,
    lines: &str,
) -> Result<(), Diagnostic> {
    if left.as_ref().map(|id| &id.text) == right.as_ref().map(|id| &id.text) {
        builder.show_lines(&label, lines);
        return builder.arrow(pos, left, Vec::from_iter(right), label);
    }
    let message = "a two-way arrow does not say who sends first, \
        so it is a message each way, in either order";
    let help = "draw one arrow for each direction if the order is fixed";
    builder.warnings.push(Diagnostic::warning(pos, message).help(help));
    builder.open(FrameKeyword::Par, pos, String::new())?;
    builder.show_lines(&label, lines);
    let there = builder.arrow(pos, left.clone(), Vec::from_iter(right.clone()), label.clone());
    builder.divide(String::new());
    builder.show_lines(&label, lines);
    let back = builder.arrow(pos, right, Vec::from_iter(left), label);
    builder.close(pos).and(there).and(back)
}

/// Follows a diagram's arrows, to warn once of those that are drawn level with the one before.
#[derive(Default)]
pub struct Rows {
    sender: Option<String>,
    receivers: Vec<String>,
    has_warned: bool,
}

impl Rows {
    /// Takes note of an arrow, and says whether to warn of it. A relay needs no warning: it passes
    /// on what the arrow before it brought, so the written order is the only one.
    pub fn needs_warning(&mut self, from: Option<&Name>, to: &[Name], is_level: bool) -> bool {
        let passes_on = from.is_some_and(|from| self.receivers.contains(&from.text));
        let goes_back = to.iter().any(|to| self.sender.as_ref() == Some(&to.text));
        let is_relay = passes_on && !goes_back;
        self.sender = from.map(|from| from.text.clone());
        self.receivers = to.iter().map(|to| to.text.clone()).collect();
        is_level && !is_relay && !std::mem::replace(&mut self.has_warned, true)
    }

    /// The participants at the ends of the latest arrow.
    pub fn latest_ends(&self) -> Vec<String> {
        self.sender.iter().chain(self.receivers.first()).cloned().collect()
    }
}
