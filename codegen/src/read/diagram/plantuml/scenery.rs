//! Reads the decorations that a picture keeps: titles, notes, dividers and delays.

use super::decoration::{self, NoteStart};
use super::participant;
use crate::read::diagram::label;
use crate::read::diagram::line::{after_keyword, is_word, take_while};
use crate::scenery::{Note, Shown, Side};

/// What the decoration that begins with the line `text` shows. A note with no participant stands
/// by the ends of the latest arrow.
pub fn begun_by(text: &str, latest_ends: Vec<String>) -> Option<Shown> {
    if let Some(NoteStart { shape, side, rest }) = decoration::note_start(text) {
        let (ids, rest) = decoration::note_participants(rest);
        let lifelines = match (ids.is_empty(), side) {
            (true, Side::Left | Side::Right) => latest_ends,
            _ => ids.into_iter().map(str::to_owned).collect(),
        };
        let text = lines(rest.split_once(':').map_or("", |(_, words)| words));
        return Some(Shown::Note(Note { shape, side, lifelines, text }));
    }
    if let Some(title) = after_keyword(text, "title") {
        let title = title.strip_prefix(':').unwrap_or(title).trim();
        let unquoted = title.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        return Some(Shown::Title(lines(unquoted.filter(|it| !it.contains('"')).unwrap_or(title))));
    }
    if text.starts_with("==") {
        return Some(Shown::Divider(lines(text.trim_matches('='))));
    }
    text.starts_with(['.', '…']).then(|| Shown::Delay(lines(text.trim_matches(['.', '…']))))
}

/// Adds a line to a title or a note of several.
pub fn continue_with(shown: &mut Shown, line: &str) {
    if let Shown::Title(text) | Shown::Note(Note { text, .. }) = shown {
        if !text.is_empty() {
            text.push('\n');
        }
        text.push_str(&lines(line));
    }
}

/// The caption in what follows `box`.
pub fn box_caption(text: &str) -> String {
    let words = match participant::id(text) {
        Some((quoted, _)) if !text.starts_with(is_word) => quoted,
        _ => take_while(text, |c| c != '#' && c != '<').0,
    };
    lines(words)
}

/// The plain text of a label or a note, with the line breaks that its author wrote.
pub fn lines(written: &str) -> String {
    label::lines(written, &["\\n", "\\l", "\\r"], label::from_plantuml)
}
