//! Mermaid's arrows.

use crate::read::diagram::line::after_prefix;
use crate::read::diagram::rows::Heading;

/// Every arrow with a solid line, each before its own prefixes. A dotted one has one more dash.
const ARROWS: [(&str, &str, Heading); 13] = [
    ("<<", ">>", Heading::Both),
    ("", ">>", Heading::Right),
    ("", ">", Heading::Right),
    ("", "x", Heading::Right),
    ("", ")", Heading::Right),
    ("", "|\\", Heading::Right),
    ("", "|/", Heading::Right),
    ("", "\\\\", Heading::Right),
    ("", "//", Heading::Right),
    ("/|", "", Heading::Left),
    ("\\|", "", Heading::Left),
    ("//", "", Heading::Left),
    ("\\\\", "", Heading::Left),
];

/// The arrow at the start of `text`, and what follows it.
pub fn at_start(text: &str) -> Option<(Heading, &str)> {
    if !text.starts_with(['-', '<', '/', '\\']) {
        return None;
    }
    ARROWS.iter().find_map(|&(left, right, heading)| {
        let rest = text.strip_prefix(left)?.strip_prefix('-')?;
        Some((heading, after_prefix(rest.strip_prefix('-').unwrap_or(rest), right)?))
    })
}

/// The first arrow in `text`, with its offset.
pub fn find(text: &str) -> Option<(usize, (Heading, &str))> {
    text.char_indices().find_map(|(at, _)| Some((at, at_start(&text[at..])?)))
}
