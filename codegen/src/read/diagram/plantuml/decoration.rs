//! Recognises what has no bearing on the messages: notes, titles, styling, spacing and numbering.
//!
//! Several of these span lines, and whatever stands inside them is only text.

use super::{arrow, participant};
use crate::diagnostic::Diagnostic;
use crate::read::diagram::line::{Line, after_keyword, after_prefix, is_word, take_while};
use crate::scenery::{Shape, Side};
use crate::source::Pos;

/// What ends a decoration of several lines.
#[derive(Clone, Copy, Debug)]
enum Closer {
    /// `end` and this word, with or without a space.
    End(&'static str),
    /// A line that ends with this text.
    Text(&'static str),
    /// This many more closing braces than opening ones.
    Braces(usize),
}

#[derive(Default)]
pub struct Decorations {
    open: Option<(Pos, Closer)>,
}

/// The opening words of a note or a reference.
pub struct NoteStart<'a> {
    pub shape: Shape,
    pub side: Side,
    /// What follows them.
    pub rest: &'a str,
}

/// The opening words of a note or a reference, which may both be aligned with the last.
pub fn note_start(text: &str) -> Option<NoteStart<'_>> {
    const SHAPES: [(&str, Shape); 4] = [
        ("note", Shape::Sheet),
        ("hnote", Shape::Angular),
        ("rnote", Shape::Square),
        ("ref", Shape::Reference),
    ];
    const SIDES: [(&str, Side); 7] = [
        ("over", Side::Over),
        ("left", Side::Left),
        ("right", Side::Right),
        ("top", Side::Right),
        ("bottom", Side::Right),
        ("across", Side::Over),
        ("accross", Side::Over),
    ];
    let text = text.strip_prefix(['/', '&']).unwrap_or(text).trim_start();
    let (shape, rest) =
        SHAPES.iter().find_map(|&(word, it)| Some((it, after_keyword(text, word)?)))?;
    let rest = participant::after_styling(rest);
    let (side, rest) =
        SIDES.iter().find_map(|&(word, it)| Some((it, after_keyword(rest, word)?)))?;
    Some(NoteStart { shape, side, rest: after_keyword(rest, "of").unwrap_or(rest) })
}

/// The participants that a note or a reference stands by, and what follows them.
pub fn note_participants(mut text: &str) -> (Vec<&str>, &str) {
    let mut ids = Vec::new();
    while let Some((id, rest)) = participant::id(text) {
        ids.push(id);
        text = rest.trim_start();
        let Some(rest) = text.strip_prefix(',') else { break };
        text = rest.trim_start();
    }
    (ids, participant::after_styling(text))
}

impl Decorations {
    /// Whether the next line is inside a decoration.
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Whether the line is a decoration or a part of one. Every line must pass through here.
    pub fn skip(&mut self, line: &Line) -> bool {
        let text = line.text.trim();
        if let Some((pos, closer)) = self.open {
            self.open = closer.after(text).map(|closer| (pos, closer));
            return true;
        }
        let Some(closer) = opening(text) else { return false };
        self.open = closer.map(|closer| (line.pos_of(text), closer));
        true
    }

    /// Skips the lines of a participant's title, up to its `]`.
    pub fn open_bracket(&mut self, pos: Pos) {
        self.open = Some((pos, Closer::Text("]")));
    }

    pub fn finish(&self) -> Result<(), Diagnostic> {
        let Some((pos, closer)) = self.open else { return Ok(()) };
        let help = match closer {
            Closer::End("note") => "end it with `end note`; a bare `end` is only text".to_owned(),
            Closer::End(word) => format!("end it with `end {word}`"),
            Closer::Text(text) => format!("end it with `{text}`"),
            Closer::Braces(_) => "end it with `}`".to_owned(),
        };
        Err(Diagnostic::error(pos, "this is never closed").help(help))
    }
}

impl Closer {
    /// What is still awaited after the line `text`.
    fn after(self, text: &str) -> Option<Self> {
        let closed = match self {
            Self::End(word) => after_prefix(text, "end").is_some_and(|rest| {
                let rest = rest.trim_start().to_ascii_lowercase();
                matches!((word, rest.as_str()), ("ref", "") | ("note", "hnote" | "rnote"))
                    || rest == word
            }),
            Self::Text("]") => text.ends_with(']') && !text.contains('['),
            Self::Text(end) => text.to_ascii_lowercase().ends_with(end),
            Self::Braces(depth) => {
                let depth = depth + text.matches('{').count();
                let depth = depth.saturating_sub(text.matches('}').count());
                return (depth > 0).then_some(Self::Braces(depth));
            }
        };
        (!closed).then_some(self)
    }
}

/// If `text` begins a decoration, what it still needs to end.
fn opening(text: &str) -> Option<Option<Closer>> {
    if let Some(NoteStart { shape, rest, .. }) = note_start(text) {
        let keyword = if shape == Shape::Reference { "ref" } else { "note" };
        let is_whole = note_participants(rest).1.contains(':');
        return Some((!is_whole).then_some(Closer::End(keyword)));
    }
    if after_prefix(text, "<style>").is_some() {
        return Some(Closer::Text("</style>").after(text));
    }
    let is_divider = text.len() >= 4 && text.starts_with("==") && text.ends_with("==");
    let is_delay = text.starts_with("...") && text.ends_with("...")
        || text.starts_with('…') && text.ends_with('…');
    let is_space = text.starts_with("||") && text.ends_with('|');
    let is_duration = text.starts_with('{') && arrow::after_anchor(text).starts_with("<->");
    let is_page = after_keyword(text, "@newpage").is_some();
    if text.is_empty() || is_divider || is_delay || is_space || is_duration || is_page {
        return Some(None);
    }
    // The braces of a `skinparam` may open on the next line.
    if text == "{" {
        return Some(Some(Closer::Braces(1)));
    }
    let heads_text = ["title ", "header ", "footer ", "caption "];
    if heads_text.iter().any(|keyword| after_prefix(text, keyword).is_some()) {
        return Some(None);
    }
    if arrow::parse(text).is_some() {
        return None;
    }
    let aligned = ["left", "right", "center"].iter().find_map(|side| after_keyword(text, side));
    let (word, rest) = take_while(aligned.unwrap_or(text), is_word);
    if rest.starts_with(['-', '.', '@']) {
        // A mistyped arrow, such as `page-cache -> B`.
        return None;
    }
    let rest = rest.trim_start();
    let alone = |word| Some(rest.is_empty().then_some(Closer::End(word)));
    match word.to_ascii_lowercase().as_str() {
        "title" => alone("title"),
        "header" => alone("header"),
        "footer" => alone("footer"),
        "caption" => alone("caption"),
        "legend" => {
            let places = ["top", "bottom", "left", "right", "center"];
            let is_place = |word: &str| places.contains(&word.to_ascii_lowercase().as_str());
            Some(rest.split_whitespace().all(is_place).then_some(Closer::End("legend")))
        }
        "sprite" if rest.contains("<svg") => Some(Closer::Text("</svg>").after(text)),
        "skinparam" | "skinparamlocked" | "sprite" => Some(Closer::Braces(0).after(text)),
        "newpage" | "mainframe" => Some(None),
        // These take no prose, so `Page cache -> B` is an arrow with a name that lacks its quotes.
        "autonumber" | "hide" | "show" | "skin" | "scale" | "ignore" | "autonewpage"
        | "footbox" | "url" | "rotate" | "minwidth" | "page" => {
            let unquoted = take_while(rest, |c| c != '"' && c != '[').0;
            (!unquoted.contains("->") && !unquoted.contains("<-")).then_some(None)
        }
        _ => None,
    }
}
