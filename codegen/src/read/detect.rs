//! Decides the format of a file.
//!
//! Some extensions settle it. Others only suggest it, and give way to text that is plainly in
//! another format: seqmon's language, or an *unmarked* diagram, which needs no documentation tool's
//! commands around it to be recognised.

use super::token::Cursor;
use super::{diagram, language, lex::lex};
use crate::foreign;
use crate::format::Format;
use crate::names::continues_name;
use crate::source::{FileId, Pos, Sources};

/// The format of `file`, from its extension and its text.
pub(super) fn format(sources: &Sources, file: FileId) -> Format {
    let path = sources.path(file);
    if let Some(format) = Format::of_path(path).filter(|&format| format != Format::Rust) {
        return format;
    }
    let text = sources.text(file);
    let unmarked = diagram::sniff_unmarked(text);
    let foreign = || foreign::by_text(text).map(Format::Foreign);
    match (Format::suggested_by(path), unmarked) {
        (None, Some(unmarked)) => diagram::sniff(text).unwrap_or(unmarked),
        (None, None) if begins_as_own(text) => Format::Seqmon,
        (None, None) => diagram::sniff(text).or_else(foreign).unwrap_or(Format::Seqmon),
        (Some(Format::Foreign(kind)), None) if foreign::resembles_own(kind) => {
            Format::Foreign(kind)
        }
        (Some(_), None) if is_own(text) => Format::Seqmon,
        // Their readers fall back on an unmarked diagram if they find no other.
        (Some(marked @ (Format::Rst | Format::AsciiDoc | Format::Doxygen | Format::Rust)), _) => {
            marked
        }
        (Some(suggested), _) => unmarked.or_else(foreign).unwrap_or(suggested),
    }
}

/// Whether `text` has statements, all in seqmon's language.
fn is_own(text: &str) -> bool {
    let origin = Pos::new(FileId::MACRO, 0, 0);
    let tokens = lex(text, origin.file).unwrap_or_default();
    !tokens.is_empty() && language::parse(Cursor::new(&tokens, origin)).is_ok()
}

/// Whether `text` is in seqmon's language or is meant to be: its first words make an arrow, an
/// action, a block or a declaration. A mistake further on is then reported as one.
pub(super) fn begins_as_own(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some(comment) = rest.strip_prefix('/') {
        let end = if comment.starts_with('*') { "*/" } else { "\n" };
        rest = comment.split_once(end).map_or("", |(_, after)| after.trim_start());
    }
    let (word, after) = rest.split_at(rest.find(|c| !continues_name(c)).unwrap_or(rest.len()));
    let is_arrow = ["->", "!", "?"].iter().any(|sign| after.trim_start().starts_with(sign));
    !word.is_empty() && is_arrow || language::keywords().any(|one| one == word) || is_own(text)
}
