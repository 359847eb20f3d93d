//! Finds the labels that stand for branches and loops, which plain mscgen has no other way to draw.

use std::collections::BTreeSet;

use super::parse::{Arc, ArcKind};
use crate::read::diagram::line::{after_keyword, words};
use crate::read::diagram::parts::Role;
use crate::scenery::Shape;

/// Words that mark a branch wherever they stand in the label of a divider.
const ANYWHERE: &str =
    "variant alternative alternatively alternate optional optionally otherwise else";
/// Words that mark one only at the start of a label.
const LEADING: &str = "if elif elseif elsif unless alt opt either or case";
/// Words that mark one at the start of a label if a number or a letter follows.
const NUMBERED: &str = "option scenario branch path";
/// Words that end the branch before as they begin the next.
const CONTINUING: &str = "else elif elseif elsif otherwise or";
/// How an exchange may turn out.
const OUTCOMES: &str = "success successful unsuccessful fail failed failure error timeout expiry \
    expiration reject rejected rejection abort cancel cancellation exception fault loss nack nak";
/// Words that make a branch of an outcome before them, as in `Error path`.
const COURSES: &str = "case path scenario flow branch handling";
/// Words that mark a loop at the start of a label.
const REPEATING: &str = "loop repeat foreach while until";
/// Words that end a branch or a loop by themselves.
const CLOSING: &str = "endif fi endalt endopt endloop endwhile endfor";

fn is_exactly(list: &str, word: &str) -> bool {
    list.split(' ').any(|one| one == word)
}

/// Whether `word` is in `list`, or is the plural of one that is.
fn is_in(list: &str, word: &str) -> bool {
    is_exactly(list, word) || word.strip_suffix('s').is_some_and(|one| is_exactly(list, one))
}

/// The indices of the arcs at which the chart falls into parts. There are none unless a message
/// follows the first. Labels inside an inline expression do not count.
pub fn cuts(arcs: &[Arc]) -> Vec<(usize, Role)> {
    let mut cutter = Cutter::default();
    let mut depth = 0_usize;
    let mut has_message = false;
    for (index, arc) in arcs.iter().enumerate() {
        match arc.kind {
            ArcKind::Open(..) => depth += 1,
            ArcKind::Close => depth -= 1,
            ArcKind::Message { .. } | ArcKind::TwoWay(_) => {
                has_message |= !cutter.cuts.is_empty();
                cutter.message();
            }
            ArcKind::Note(..) | ArcKind::Divider | ArcKind::Delay | ArcKind::Space => {
                if depth == 0 {
                    cutter.label(index, arc);
                }
            }
        }
    }
    if has_message { cutter.cuts } else { Vec::new() }
}

#[derive(Default)]
struct Cutter {
    cuts: Vec<(usize, Role)>,
    /// How many branches and loops have begun and not ended.
    open: usize,
    /// The words of their labels, and of those that have ended.
    known: BTreeSet<String>,
    part_has_message: bool,
    /// A divider with no label. It ends a branch if a message comes before the next cut.
    bare: Option<usize>,
}

impl Cutter {
    fn message(&mut self) {
        if let Some(index) = self.bare {
            self.cut(index, Role::End);
        }
        self.part_has_message = true;
    }

    fn label(&mut self, index: usize, arc: &Arc) {
        let text = super::plain(&arc.label.text);
        let owned = words(&text);
        let all: Vec<&str> = owned.iter().map(String::as_str).collect();
        // A step number may come first, as in `2a. Else`.
        let words = match &all[..] {
            [number, rest @ ..] if number.starts_with(|c: char| c.is_ascii_digit()) => rest,
            all => all,
        };
        if all.is_empty() {
            if matches!(arc.kind, ArcKind::Divider) && self.open > 0 && self.part_has_message {
                self.bare.get_or_insert(index);
            }
        } else if !self.cuts.is_empty() && self.ends(&text, words) {
            self.cut(index, Role::End);
        } else if let Some(role) = begins(arc, words) {
            let follows_end = self.bare.is_some() || is_in(CONTINUING, words[0]);
            self.open = self.open.saturating_sub(follows_end.into());
            self.cut(index, role);
            self.known.extend(owned);
        }
    }

    fn cut(&mut self, index: usize, role: Role) {
        self.open = if role == Role::End { self.open.saturating_sub(1) } else { self.open + 1 };
        self.cuts.push((index, role));
        self.part_has_message = false;
        self.bare = None;
    }

    fn ends(&self, text: &str, words: &[&str]) -> bool {
        let is_keyword =
            |word| [ANYWHERE, LEADING, NUMBERED, REPEATING].iter().any(|list| is_in(list, word));
        match words {
            ["end"] | ["loop", "end", ..] => true,
            ["end", "of", rest @ ..] | ["end", rest @ ..] => {
                after_keyword(text, "end").is_some_and(|rest| rest.starts_with(':'))
                    || rest.first().is_some_and(|word| is_keyword(word))
                    || rest.iter().all(|&word| self.known.contains(word))
            }
            // `IF_END: busy` ends a branch, but `If end of file` begins one.
            [first, "end", rest @ ..] if is_keyword(first) => {
                rest.is_empty() || text.to_lowercase().contains("_end")
            }
            [first, ..] => is_exactly(CLOSING, first),
            [] => false,
        }
    }
}

fn begins(arc: &Arc, words: &[&str]) -> Option<Role> {
    let is_divider = matches!(arc.kind, ArcKind::Divider);
    // A note that begins `If` is mostly a remark, unlike one that begins `IF`.
    let is_remark = matches!(arc.kind, ArcKind::Note(Shape::Sheet, _))
        && matches!(words, ["if" | "while" | "until" | "when", ..])
        && arc.label.text.chars().filter(|c| c.is_alphabetic()).take(2).any(char::is_lowercase);
    if is_remark {
        None
    } else if leads_branch(words) || is_divider && holds_branch(words) {
        Some(Role::Branch)
    } else {
        is_loop(words, is_divider).then_some(Role::Loop)
    }
}

fn leads_branch(words: &[&str]) -> bool {
    let is_tag = |word: &str| word.len() == 1 || word.starts_with(|c: char| c.is_ascii_digit());
    let is_outcome = |word: &str| is_in(OUTCOMES, word);
    let is_course = |pair: &[&str]| {
        let is_kind = is_outcome(pair[0]) || is_in("normal nominal happy good bad", pair[0]);
        is_kind && is_in(COURSES, pair[1])
    };
    match words {
        [first, tag, ..] if is_in(NUMBERED, first) && is_tag(tag) => true,
        ["in", "case", ..] | ["in", "the", "case" | "event", ..] | ["only", "if", ..] => true,
        ["on" | "upon" | "when", rest @ ..] => {
            rest.iter().take(4).any(|word| is_outcome(word))
                || rest
                    .windows(2)
                    .take(4)
                    .any(|it| matches!(it, ["time" | "timed" | "times", "out"]))
        }
        [first, ..] => {
            is_exactly(LEADING, first)
                || is_exactly(ANYWHERE, first)
                || words.windows(2).take(3).any(is_course)
        }
        [] => false,
    }
}

/// What marks a branch only in a divider, since a box may name a state or an event so.
fn holds_branch(words: &[&str]) -> bool {
    match words {
        ["success" | "failure" | "error"] => true,
        [kind, "case"] | [_, kind, "case"] if !is_in("use test upper lower", kind) => true,
        _ => words.iter().any(|word| is_exactly(ANYWHERE, word)),
    }
}

fn is_loop(words: &[&str], is_divider: bool) -> bool {
    match words {
        // I²C's repeated start and a loop-back test happen once.
        ["repeat", "start", ..] | ["loop", "back", ..] | [] => false,
        ["for", "each" | "every" | "all", ..] => true,
        ["begin" | "start", "loop", ..] | ["begin" | "start", "of", "loop", ..] => true,
        [first, ..] if is_exactly(REPEATING, first) => true,
        _ => is_divider && (words.ends_with(&["loop"]) || words.contains(&"repeat")),
    }
}
