//! Rust's `#[doc = "…"]`, which is a doc comment under another spelling.

use std::ops::Range;

use super::comments::REACH_BYTES;
use crate::read::diagram::line::{self, Line};
use crate::source::{FileId, Pos};

/// An attribute whose value is a string of documentation.
pub struct DocAttribute {
    /// The bytes of the whole attribute.
    pub range: Range<usize>,
    pub lines: Vec<Line>,
}

/// The attribute whose value is the string at `string`, which begins at its first quote.
pub fn around(file: FileId, text: &str, string: Range<usize>) -> Option<DocAttribute> {
    let reach = text.floor_char_boundary(string.start.saturating_sub(REACH_BYTES));
    let before = &text[reach..string.start];
    let before_raw = before.trim_end_matches('#').strip_suffix('r');
    let assigned = before_raw.unwrap_or(before).trim_end().strip_suffix('=')?;
    let head = assigned.trim_end().strip_suffix("doc")?.trim_end();
    let start = head.rfind('#')?;
    let opening = head[start + 1..].trim_start_matches('!').strip_prefix('[')?;
    let is_conditional =
        opening.starts_with("cfg_attr") && opening.ends_with(',') && !opening.contains(']');
    if !opening.is_empty() && !is_conditional {
        return None;
    }
    let closing = text[string.end..].trim_start_matches([')', ',', ' ', '\t', '\n']);
    let end = text.len() - closing.strip_prefix(']')?.len();

    let literal = &text[string.clone()];
    let inside = literal[1..].trim_end_matches('#').strip_suffix('"')?;
    let lines = if before_raw.is_some() || !inside.contains('\\') {
        line::split_from(file, string.start + 1, inside)
    } else {
        let value = syn::parse_str::<syn::LitStr>(literal).ok()?.value();
        let pos = Pos::new(file, string.start, string.end);
        value.split('\n').map(|text| Line::rewritten(text.to_owned(), pos)).collect()
    };
    Some(DocAttribute { range: reach + start..end, lines })
}
