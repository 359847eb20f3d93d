//! The syntax of an arrow: `A -> B ++ : label` and its many variants.

use super::participant::{self, Mention};
use crate::read::diagram::line::{is_word, take_while};
use crate::read::diagram::rows::Heading;

const CIRCLE_OR_CROSS: [char; 4] = ['o', 'O', 'x', 'X'];
/// The left edge, the right edge, and a short arrow's open end.
const EDGES: [char; 3] = ['[', ']', '?'];

/// An arrow as written.
#[derive(Debug)]
pub struct Drawn<'a> {
    /// `None` is the outside.
    pub left: Option<Mention<'a>>,
    /// Empty for the outside; several for `B & C`.
    pub right: Vec<Mention<'a>>,
    pub shaft: Shaft,
    /// Marks such as `++` and `--`.
    pub activation: &'a str,
    pub label: &'a str,
}

/// The line and its heads.
#[derive(Clone, Copy, Debug)]
pub struct Shaft {
    pub heading: Heading,
    pub dotted: bool,
    pub hidden: bool,
    /// Whether it ends in a cross, which `autoactivate` passes over.
    pub crossed: bool,
}

/// The arrow that the whole of `text` is.
pub fn parse(text: &str) -> Option<Drawn<'_>> {
    let text = after_anchor(text.strip_prefix('&').unwrap_or(text).trim_start());
    let (left, rest) = match participant::arrow_end(text) {
        Some((left, rest)) => (Some(left), after_anchor(rest)),
        None => (None, text.strip_prefix(EDGES).unwrap_or(text)),
    };
    let (shaft, rest) = shaft(rest)?;
    let mut right = Vec::new();
    let mut rest = rest.trim_start();
    if let Some((first, after)) = participant::arrow_end(rest) {
        right.push(first);
        rest = after;
        while let Some(more) = rest.trim_start().strip_prefix('&') {
            let (id, after) = participant::id(more.trim_start())?;
            right.push(Mention { id, alias: None });
            rest = after;
        }
    } else if left.is_none() {
        return None;
    } else if !rest.starts_with("[[") {
        rest = rest.strip_prefix(EDGES).unwrap_or(rest);
    }
    let (activation, rest) = take_while(after_anchor(rest), |c| "+-*! \t".contains(c));
    let label = match participant::after_styling(rest) {
        "" => "",
        rest => rest.strip_prefix(':')?.trim(),
    };
    Some(Drawn { left, right, shaft, activation: activation.trim(), label })
}

/// Skips a `{name}`, which marks a point for a duration.
pub fn after_anchor(text: &str) -> &str {
    let inside = text.strip_prefix('{').map(|rest| take_while(rest, is_word).1);
    inside.and_then(|rest| rest.strip_prefix('}')).map_or(text, str::trim_start)
}

/// Skips the `(10)` that slants an arrow.
fn after_slant(text: &str) -> &str {
    let inside = text.strip_prefix('(').map(|rest| take_while(rest, |c| c.is_ascii_digit()).1);
    inside.and_then(|rest| rest.strip_prefix(')')).unwrap_or(text)
}

/// Whether `text` begins with a head that points as `point` does, and what follows it.
fn head(text: &str, point: char) -> (bool, &str) {
    match text.chars().next() {
        Some(c) if c == point || c == '/' || c == '\\' => {
            (true, text[1..].strip_prefix(c).unwrap_or(&text[1..]))
        }
        _ => (false, text),
    }
}

fn shaft(text: &str) -> Option<(Shaft, &str)> {
    let text = text.trim_start();
    let left_cross = text.starts_with(['x', 'X']);
    let (left_head, rest) =
        head(after_slant(text.strip_prefix(CIRCLE_OR_CROSS).unwrap_or(text)), '<');
    let (before, rest) = take_while(rest.strip_prefix('_').unwrap_or(rest), |c| c == '-');
    let styled = rest.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    let (style, rest) = styled.filter(|(style, _)| is_style(style)).unwrap_or(("", rest));
    let (after, rest) = take_while(rest, |c| c == '-');
    let rest = rest.strip_prefix('_').filter(|rest| rest.starts_with('>')).unwrap_or(rest);
    let (right_head, rest) = head(rest, '>');
    // `->x B` ends in a cross, but `->xB` goes to `xB`.
    let ends_mark = |c: char| c.is_whitespace() || EDGES.contains(&c);
    let marked = rest.strip_prefix(CIRCLE_OR_CROSS).filter(|rest| rest.starts_with(ends_mark));
    let right_cross = marked.is_some() && rest.starts_with(['x', 'X']);
    let heading = match (left_head, right_head) {
        _ if before.is_empty() && after.is_empty() => return None,
        (true, true) => Heading::Both,
        (true, false) if !(left_cross && right_cross) => Heading::Left,
        (false, false) if !left_cross && !right_cross => return None,
        _ => Heading::Right,
    };
    let has = |word: &str| style.split(',').any(|part| part.eq_ignore_ascii_case(word));
    let shaft = Shaft {
        heading,
        dotted: before.len() + after.len() > 1 || has("dashed") || has("dotted"),
        hidden: has("hidden"),
        crossed: if heading == Heading::Left { left_cross } else { right_cross },
    };
    Some((shaft, after_slant(marked.unwrap_or(rest))))
}

fn is_style(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| is_word(c) || "#,;=$".contains(c))
}
