//! Finds the diagrams in Python's comments and docstrings.

use super::comments::{Comment, REACH_BYTES};
use super::outline::Outline;
use super::{Search, doxygen, rst};
use crate::read::diagram::line::{self, Line, is_word, take_while};
use crate::source::FileId;

pub fn scan(file: FileId, text: &str, how: Search, outline: &mut Outline) {
    let mut at = 0;
    while let Some(skipped) = text[at..].find(['#', '"', '\'']) {
        at += skipped;
        let rest = &text[at..];
        if rest.starts_with('#') {
            let len = comments_len(rest);
            let lines = line::split_from(file, at, &rest[..len]);
            at += len;
            let is_doc = lines.iter().any(|line| line.text.trim_start().starts_with("##"));
            if is_doc || how == Search::Hidden {
                let lines = lines.iter().map(without_hashes).collect();
                let subject = subject_below(&text[at..]);
                doxygen::scan(&[&Comment { lines, is_doc, subject }], outline);
            }
            continue;
        }
        let triple = ["\"\"\"", "'''"].into_iter().find(|quotes| rest.starts_with(quotes));
        let quotes = triple.unwrap_or(&rest[..1]);
        let start = at + quotes.len();
        let end = start + string_len(&text[start..], quotes);
        if triple.is_some() {
            let body = text[start..end].trim_start_matches('!');
            let lines = line::split_from(file, end - body.len(), body);
            docstring(lines, subject_above(&text[..at]), outline);
        }
        at = if text[end..].starts_with(quotes) { end + quotes.len() } else { end };
    }
}

/// A docstring is Sphinx's if it has a diagram's directive, and else Doxygen's.
fn docstring(lines: Vec<Line>, subject: Option<String>, outline: &mut Outline) {
    let mut trial = Outline::default();
    rst::scan(&lines, &mut trial);
    if trial.listings.is_empty() {
        return doxygen::scan(&[&Comment { lines, is_doc: true, subject }], outline);
    }
    let known = outline.listings.len();
    outline.close(0);
    rst::scan_embedded(&lines, outline);
    for (listing, _) in &mut outline.listings[known..] {
        listing.names.extend(subject.clone());
    }
}

/// The length of the comments on consecutive lines that `text` begins with.
fn comments_len(text: &str) -> usize {
    let mut rest = take_while(text, |c| c != '\n').1;
    while let Some(next) = rest.strip_prefix('\n')
        && next.trim_start_matches([' ', '\t']).starts_with('#')
    {
        rest = take_while(next, |c| c != '\n').1;
    }
    text.len() - rest.len()
}

fn without_hashes(line: &Line) -> Line {
    line.part(line.text.trim_start().trim_start_matches('#'))
}

/// The length of a string's text, up to its closing `quotes`. A short string ends with its line.
fn string_len(inside: &str, quotes: &str) -> usize {
    let mut is_escaped = false;
    let ends = |&(at, c): &(usize, char)| {
        let is_end = inside[at..].starts_with(quotes) || c == '\n' && quotes.len() == 1;
        let was_escaped = is_escaped;
        is_escaped = !is_escaped && c == '\\';
        is_end && !was_escaped
    };
    inside.char_indices().find(ends).map_or(inside.len(), |(at, _)| at)
}

/// The function or class that `line` defines.
fn defined(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let rest = ["def ", "async def ", "class "].iter().find_map(|word| line.strip_prefix(word))?;
    Some(take_while(rest.trim_start(), is_word).0)
}

/// The function, class or variable at the start of `code`.
fn subject_below(code: &str) -> Option<String> {
    let mut lines = code[..code.floor_char_boundary(REACH_BYTES)].lines().map(str::trim);
    let line = lines.find(|line| !line.is_empty() && !line.starts_with('@'))?;
    let (word, rest) = take_while(line, is_word);
    defined(line).or(rest.trim_start().starts_with('=').then_some(word)).map(str::to_owned)
}

/// The function or class whose body begins at the end of `code`.
fn subject_above(code: &str) -> Option<String> {
    let near = &code[code.floor_char_boundary(code.len().saturating_sub(REACH_BYTES))..];
    let header = near.trim_end_matches(['r', 'R', 'u', 'U']).trim_end().strip_suffix(':')?;
    header.lines().rev().find_map(defined).map(str::to_owned)
}
