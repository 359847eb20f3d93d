//! Cuts the comments out of source code, without the marks that begin their lines.

use std::ops::Range;

use super::doc_attribute::{self, DocAttribute};
use crate::read::diagram::line::{self, Line, is_word, take_while};
use crate::source::FileId;

/// How far to look for the name that a comment documents, which keeps the search linear.
pub const REACH_BYTES: usize = 400;

/// The rules by which source code has its strings and comments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// Those of C and its family, and of Doxygen's own files.
    C,
    Rust,
}

/// A block comment, or a run of line comments.
pub struct Comment {
    pub lines: Vec<Line>,
    /// Whether it begins `/**`, `/*!`, `///` or `//!`, or is a `#[doc]` attribute.
    pub is_doc: bool,
    /// The name of the function, type or variable that follows it.
    pub subject: Option<String>,
}

/// The comments of a source file, in order.
pub fn all(file: FileId, text: &str, syntax: Syntax) -> Vec<Comment> {
    let mut comments: Vec<Comment> = Vec::new();
    // In Rust, where the latest documentation ended, and whether it was the inner kind.
    let mut latest_doc = None;
    let mut at = 0;
    while let Some(Piece { range, lines, is_doc }) = next_piece(file, text, at, syntax) {
        at = range.end;
        let is_inner = syntax == Syntax::Rust
            && ["//!", "/*!", "#!"].iter().any(|marks| text[range.start..].starts_with(marks));
        let subject = if is_inner { None } else { subject(&text[at..]) };
        let goes_on = is_doc
            && latest_doc.is_some_and(|(end, was_inner)| {
                was_inner == is_inner && text[end..range.start].trim_start().is_empty()
            });
        latest_doc = (is_doc && syntax == Syntax::Rust).then_some((at, is_inner));
        match comments.last_mut().filter(|_| goes_on) {
            Some(earlier) => {
                earlier.lines.extend(lines);
                earlier.subject = subject;
            }
            None => comments.push(Comment { lines, is_doc, subject }),
        }
    }
    comments
}

/// Comments of one spelling. Rust's documentation of an item may be several pieces in a row.
struct Piece {
    range: Range<usize>,
    lines: Vec<Line>,
    is_doc: bool,
}

/// The first piece that begins at the offset `from` or later.
fn next_piece(file: FileId, text: &str, from: usize, syntax: Syntax) -> Option<Piece> {
    let mut at = from;
    loop {
        at += text[at..].find(['/', '"', '\''])?;
        let rest = &text[at..];
        let is_doc = opens_doc(rest);
        if rest.starts_with("//") {
            let len = line_comments_len(rest);
            let lines = line::split_from(file, at, &rest[..len]);
            let lines = lines.iter().map(without_slashes).collect();
            return Some(Piece { range: at..at + len, lines, is_doc });
        }
        if let Some(inside) = rest.strip_prefix("/*") {
            let len = block_len(inside, syntax, is_doc);
            let body = inside[..len].strip_suffix("*/").unwrap_or(&inside[..len]);
            let lines = without_stars(&line::split_from(file, at + 2, body));
            return Some(Piece { range: at..at + 2 + len, lines, is_doc });
        }
        let literal = at..at + literal_len(&text[..at], rest, syntax);
        at = literal.end;
        if syntax == Syntax::Rust
            && rest.starts_with('"')
            && let Some(DocAttribute { range, lines }) = doc_attribute::around(file, text, literal)
            && range.start >= from
        {
            return Some(Piece { range, lines, is_doc: true });
        }
    }
}

/// Whether `text` begins a documentation comment.
pub fn opens_doc(text: &str) -> bool {
    ["/**", "/*!", "///", "//!"].iter().any(|marks| text.starts_with(marks))
}

/// The length of the line comments of one kind that `text` begins with.
fn line_comments_len(text: &str) -> usize {
    let kind =
        |text: &str| text.strip_prefix("//").map(|it| (opens_doc(text), it.starts_with('!')));
    let mut rest = take_while(text, |c| c != '\n').1;
    while kind(rest.trim_start()) == kind(text) {
        rest = take_while(rest.trim_start(), |c| c != '\n').1;
    }
    text.len() - rest.len()
}

/// The length of a block comment from after its `/*`, with its `*/`.
///
/// Doxygen lets comments nest in its own, as examples need. A `/*` in a path opens none.
fn block_len(text: &str, syntax: Syntax, is_doc: bool) -> usize {
    let bytes = text.as_bytes();
    let mut depth = 1;
    let mut at = 0;
    while depth > 0 && at < bytes.len() {
        let stands_apart = || bytes.get(at + 2).is_some_and(|next| b" \t\n*!".contains(next));
        let nests = syntax == Syntax::Rust || is_doc && stands_apart();
        if bytes[at..].starts_with(b"*/") {
            depth -= 1;
            at += 2;
        } else if bytes[at..].starts_with(b"/*") && nests {
            depth += 1;
            at += 2;
        } else {
            at += 1;
        }
    }
    at
}

/// The length of the string or character that `text` begins with, or else 1. `before` is all that
/// stands before it.
fn literal_len(before: &str, text: &str, syntax: Syntax) -> usize {
    let Some(inside) = text.strip_prefix('"') else {
        return ["'\"'", "'\\\"'"]
            .iter()
            .find(|it| text.starts_with(**it))
            .map_or(1, |it| it.len());
    };
    let unhashed = before.trim_end_matches('#');
    let raw_end = match syntax {
        Syntax::Rust if unhashed.ends_with('r') => Some(format!("\"{}", &before[unhashed.len()..])),
        Syntax::C if before.ends_with('R') => match take_while(inside, is_word) {
            (tag, rest) if rest.starts_with('(') => Some(format!("){tag}\"")),
            _ => None,
        },
        Syntax::Rust | Syntax::C => None,
    };
    if let Some(end) = raw_end {
        return inside.find(&end).map_or(text.len(), |at| 1 + at + end.len());
    }
    let mut is_escaped = false;
    let ends = |c: char| {
        let is_end = !is_escaped && (c == '"' || c == '\n' && syntax == Syntax::C);
        is_escaped = !is_escaped && c == '\\';
        is_end
    };
    inside.find(ends).map_or(text.len(), |at| at + 2)
}

fn without_slashes(line: &Line) -> Line {
    let text = line.text.trim_start().trim_start_matches('/');
    let text = text.strip_prefix('!').unwrap_or(text);
    line.part(text.strip_prefix('<').unwrap_or(text))
}

fn without_stars(lines: &[Line]) -> Vec<Line> {
    let mut had_star = false;
    let strip = |(index, line): (usize, &Line)| {
        let text = line.text.trim_start();
        let rest = text.trim_start_matches('*');
        // Where lines have no stars, this one is mscgen's `* <- a`.
        let is_broadcast = !had_star
            && ["<-", "<=", "<<", "<:"].iter().any(|it| rest.trim_start().starts_with(it));
        had_star = index > 0 && rest.len() < text.len() && !is_broadcast;
        match index {
            0 => line.part(rest.trim_start_matches(['!', '<'])),
            _ if had_star => line.part(rest),
            _ => line.clone(),
        }
    };
    lines.iter().enumerate().map(strip).collect()
}

/// The name that the declaration at the start of `code` gives.
fn subject(code: &str) -> Option<String> {
    const KEYWORDS: [&str; 8] =
        ["fn", "struct", "class", "enum", "union", "namespace", "mod", "trait"];
    let near = code[..code.floor_char_boundary(REACH_BYTES)].replace("pub(", "pub ");
    let lines: Vec<&str> =
        near.lines().filter(|line| !line.trim_start().starts_with('#')).collect();
    let near = lines.join(" ");
    let (head, rest) = take_while(&near, |c| !"(;{=/".contains(c));
    let words: Vec<&str> = head.split(|c| !is_word(c)).filter(|word| !word.is_empty()).collect();
    let declared = words.windows(2).find(|pair| KEYWORDS.contains(&pair[0]));
    let is_function = rest.starts_with('(');
    let name = match declared {
        Some(&[keyword, name]) if keyword == "fn" || !is_function => name,
        _ if is_function => bracketed_name(&rest[1..]).or(words.last().copied())?,
        // A variable of C's. Rust's has its type last.
        _ => words.last().filter(|_| rest.starts_with([';', '=']) && !head.contains(": "))?,
    };
    Some(name.to_owned())
}

/// The name in a declarator such as `(*handler)(int)`, from after its first bracket.
fn bracketed_name(text: &str) -> Option<&str> {
    let (inside, rest) = take_while(text, |c| !"()[".contains(c));
    let has_parameters = rest.strip_prefix(')').is_some_and(|it| it.trim_start().starts_with('('));
    let is_declarator = has_parameters || inside.trim_start().starts_with(['*', '&']);
    inside.rsplit(|c| !is_word(c)).find(|word| !word.is_empty()).filter(|_| is_declarator)
}
