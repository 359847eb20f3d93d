//! Finds the labels that stand for branches, which plain mscgen has no other way to draw.

use super::parse::{Arc, ArcKind};
use crate::read::diagram::line::words;
use crate::scenery::Shape;

/// Words that mark a branch wherever they stand in the label of a divider.
const ANYWHERE: [&str; 8] = [
    "variant",
    "alternative",
    "alternatively",
    "alternate",
    "optional",
    "optionally",
    "otherwise",
    "else",
];

/// Words that mark one only at the start of a label.
const LEADING: [&str; 10] =
    ["if", "elif", "elseif", "elsif", "unless", "alt", "opt", "either", "or", "case"];

/// Words that mark one at the start of a label if a number or a letter follows.
const NUMBERED: [&str; 4] = ["option", "scenario", "branch", "path"];

/// The indices of the arcs at which the chart falls into parts. There are none unless a message
/// follows the start of a branch. Labels inside an inline expression do not count.
pub fn cuts(arcs: &[Arc]) -> Vec<usize> {
    let mut cuts = Vec::new();
    let mut depth = 0_usize;
    let mut has_branch = false;
    for (index, arc) in arcs.iter().enumerate() {
        match arc.kind {
            ArcKind::Open(..) => depth += 1,
            ArcKind::Close => depth -= 1,
            ArcKind::Message { .. } | ArcKind::TwoWay(_) => has_branch |= !cuts.is_empty(),
            ArcKind::Note(..) | ArcKind::Divider | ArcKind::Delay | ArcKind::Space => {
                let words = words(&super::plain(&arc.label.text));
                let words: Vec<&str> = words.iter().map(String::as_str).collect();
                if depth == 0 && (begins(arc, &words) || !cuts.is_empty() && ends(&words)) {
                    cuts.push(index);
                }
            }
        }
    }
    if has_branch { cuts } else { Vec::new() }
}

fn begins(arc: &Arc, words: &[&str]) -> bool {
    let is_tag = |word: &str| word.len() == 1 || word.starts_with(|c: char| c.is_ascii_digit());
    // A step number may come first, as in `2a. Else`.
    let words = match words {
        [number, rest @ ..] if number.starts_with(|c: char| c.is_ascii_digit()) => rest,
        all => all,
    };
    let leads = match words {
        [first, tag, ..] if NUMBERED.contains(first) => is_tag(tag),
        ["in", "case", ..] | ["only", "if", ..] | ["on", "success" | "failure" | "error", ..] => {
            true
        }
        [first, ..] => LEADING.contains(first) || ANYWHERE.contains(first),
        [] => false,
    };
    if matches!(arc.kind, ArcKind::Note(Shape::Sheet, _)) {
        // A note that begins `If` is mostly a remark, unlike one that begins `IF`.
        return leads && (words[0] != "if" || arc.label.text.trim_start().starts_with("IF"));
    }
    leads
        || matches!(arc.kind, ArcKind::Divider) && words.iter().any(|word| ANYWHERE.contains(word))
}

fn ends(words: &[&str]) -> bool {
    let is_branch = |word: &str| {
        let known = [&ANYWHERE[..], &LEADING, &NUMBERED].concat();
        known.contains(&word) || word.strip_suffix('s').is_some_and(|one| known.contains(&one))
    };
    match words {
        ["end"] | ["endif" | "fi", ..] => true,
        ["end", "of", word, ..] | ["end", word, ..] => is_branch(word),
        _ => false,
    }
}
