//! Users' names and text, and the tables' numbers, as C can hold them.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::diagnostic::printable;
use crate::layout::Width;
use crate::syntax::ActionName;

/// The width that tables are filled to.
const COLUMNS: usize = 100;
/// Longer lines of a comment are broken. C99 promises lines of only 4,095 bytes.
const COMMENT_CHARS: usize = 200;

/// `text` in ASCII letters and digits, with one `_` between words: C++ reserves two in a row. An
/// accented letter loses its accent, and any other that is not ASCII becomes a word like `u4e2d`.
pub(super) fn ascii_words(text: &str) -> String {
    let mut spelt = String::new();
    for c in text.chars() {
        let plain: String = [c].into_iter().nfd().filter(|&c| !is_combining_mark(c)).collect();
        if !plain.is_empty() && plain.chars().all(|c| c.is_ascii_alphanumeric()) {
            spelt.push_str(&plain);
        } else if c.is_ascii() {
            spelt.push('_');
        } else {
            spelt.push_str(&format!("_u{:04x}_", u32::from(c)));
        }
    }
    spelt.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

/// The enumerator of an action if no other wants the same.
pub(super) fn natural_enumerator(monitor: &str, action: &ActionName) -> String {
    ascii_words(&words(monitor, action)).to_ascii_uppercase()
}

fn words(monitor: &str, action: &ActionName) -> String {
    let verb = action.direction.verb();
    format!("{monitor}_{}_{verb}_{}", action.lifeline, action.message)
}

/// A different enumerator for each action. Of several that want one, the most plainly written has
/// it and the others get a number, whatever their order in the diagram.
pub(super) fn enumerators(monitor: &str, actions: &[&ActionName]) -> Vec<String> {
    let mut names: Vec<String> =
        actions.iter().map(|action| natural_enumerator(monitor, action)).collect();
    let mut order: Vec<usize> = (0..actions.len()).collect();
    order.sort_by_cached_key(|&at| {
        let written = words("x", actions[at]);
        (ascii_words(&written).to_ascii_lowercase() != written, actions[at].to_string())
    });
    let mut reserved: BTreeSet<String> = names.iter().cloned().collect();
    let mut last_numbers = BTreeMap::new();
    for at in order {
        let natural = names[at].clone();
        let number = last_numbers.entry(natural.clone()).and_modify(|n| *n += 1).or_insert(1_usize);
        if *number > 1 {
            while !reserved.insert(format!("{natural}_{number}")) {
                *number += 1;
            }
            names[at] = format!("{natural}_{number}");
        }
    }
    names
}

/// `text` as lines that can stand in a block comment. A space parts whatever would end the comment,
/// seem to begin another, be a trigraph or join the next line.
pub(super) fn comment_lines(text: &str) -> Vec<String> {
    let shown: Vec<char> = printable(text)
        .chars()
        .flat_map(|c| match c {
            // Compilers warn of the first three, and some editors break lines at the others.
            '\u{200e}' | '\u{200f}' | '\u{61c}' | '\u{2028}' | '\u{2029}' => {
                c.escape_default().collect()
            }
            _ => vec![c],
        })
        .collect();
    let line = |chars: &[char]| {
        let mut line = String::new();
        for &c in chars {
            let pair = (line.chars().next_back(), c);
            if matches!(pair, (Some('*' | '/'), '/') | (Some('/'), '*') | (Some('?'), '?')) {
                line.push(' ');
            }
            line.push(c);
        }
        let line = line.trim_end();
        if line.ends_with('\\') { format!("{line}.") } else { line.to_owned() }
    };
    shown.chunks(COMMENT_CHARS).map(line).collect()
}

/// The beginning of `text`, to stand on one line of a block comment, between spaces.
pub(super) fn comment(text: &str) -> String {
    comment_lines(text).into_iter().next().unwrap_or_default()
}

/// A string literal with the UTF-8 bytes of an action's name, which has at most one `?`.
pub(super) fn string(name: &str) -> String {
    let mut literal = String::from('"');
    let mut is_after_escape = false;
    for byte in name.bytes() {
        let is_plain = byte.is_ascii_graphic() && !b"\"\\".contains(&byte);
        if is_plain && is_after_escape {
            // No reader need then count an escape's digits.
            literal.push_str("\" \"");
        }
        is_after_escape = !is_plain;
        match is_plain {
            true => literal.push(byte.into()),
            false => literal.push_str(&format!("\\{byte:03o}")),
        }
    }
    literal + "\""
}

pub(super) fn integer(width: Width) -> String {
    format!("uint{}_t", width.bits())
}

pub(super) fn decimal(value: impl Into<u64>) -> String {
    format!("{}U", value.into())
}

/// `value` with all the digits of its type.
pub(super) fn hex(value: impl Into<u64>, width: Width) -> String {
    format!("0x{:01$X}U", value.into(), 2 * width.bytes())
}

/// The initialiser of a struct.
pub(super) fn braced(members: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", members.into_iter().collect::<Vec<_>>().join(", "))
}

/// The inside of an array's initialiser, `depth` blocks deep.
pub(super) fn filled(depth: usize, items: impl IntoIterator<Item = String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() + 2 <= COLUMNS) {
            Some(line) => line.push_str(&format!(" {item},")),
            None => lines.push(format!("{}{item},", "    ".repeat(depth))),
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(actions: &[&str]) -> Vec<String> {
        let actions: Vec<ActionName> =
            actions.iter().map(|name| ActionName::parse(name).unwrap()).collect();
        enumerators("bus", &actions.iter().collect::<Vec<_>>())
    }

    #[test]
    fn enumerators_are_ascii_and_distinct() {
        assert_eq!(
            named(&["a!Go", "a!go", "a!go_2", "a!_go", "é?中x", "_!_"]),
            [
                "BUS_A_SENDS_GO_3",
                "BUS_A_SENDS_GO",
                "BUS_A_SENDS_GO_2",
                "BUS_A_SENDS_GO_4",
                "BUS_E_RECEIVES_U4E2D_X",
                "BUS_SENDS"
            ]
        );
    }

    #[test]
    fn a_comment_cannot_be_left() {
        assert_eq!(
            comment("*/ /* // ???/ /*/ \u{202e} \\ "),
            r"* / / * / / ? ? ?/ / * / \u{202e} \."
        );
    }
}
