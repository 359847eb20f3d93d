//! Lines of text that remember where they came from, and small helpers to take them apart.

use crate::diagnostic::printable;
use crate::source::{FileId, Pos};

/// A line, without its line end.
#[derive(Clone, Debug)]
pub struct Line {
    pub text: String,
    pub pos: Pos,
    /// Whether `text` is exactly the bytes at `pos`, so that its parts have positions too.
    verbatim: bool,
}

impl Line {
    /// Text that was put together from what stands at `pos`.
    pub fn rewritten(text: String, pos: Pos) -> Self {
        Self { text, pos, verbatim: false }
    }

    /// The position of `part`, a slice of this line's text; failing that, of the whole line.
    pub fn pos_of(&self, part: &str) -> Pos {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        if !self.verbatim || offset > self.text.len() {
            return self.pos;
        }
        let start = self.pos.start as usize + offset;
        Pos::new(self.pos.file, start, start + part.len())
    }

    /// `part`, a slice of this line's text, as a line of its own.
    pub fn part(&self, part: &str) -> Self {
        Self { text: part.to_owned(), pos: self.pos_of(part), verbatim: self.verbatim }
    }
}

/// The lines of a file.
pub fn split(file: FileId, text: &str) -> Vec<Line> {
    split_from(file, 0, text)
}

/// The lines of `text`, which stands at the offset `start` of a file.
pub fn split_from(file: FileId, mut start: usize, text: &str) -> Vec<Line> {
    let line = |text: &str| {
        let pos = Pos::new(file, start, start + text.len());
        start += text.len() + 1;
        Line { text: text.to_owned(), pos, verbatim: true }
    };
    text.split('\n').map(line).collect()
}

/// Whether `c` is a letter, a digit or an underscore.
pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The runs of letters and digits in `text`, in lower case, to compare it whatever its punctuation.
pub fn words(text: &str) -> Vec<String> {
    let runs = text.split(|c: char| !c.is_alphanumeric()).filter(|run| !run.is_empty());
    runs.map(str::to_lowercase).collect()
}

/// The longest start of `text` whose characters all pass `test`, and the rest.
pub fn take_while(text: &str, test: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !test(c)).unwrap_or(text.len()))
}

/// What follows `prefix`, in any ASCII case.
pub fn after_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// What follows the whole word `keyword`, in any ASCII case, and the space after it.
pub fn after_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    after_prefix(text, keyword).filter(|rest| !rest.starts_with(is_word)).map(str::trim_start)
}

/// The start of `text`, fit to be quoted in a diagnostic.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => printable(&text[..cut]) + "…",
        None => printable(text),
    }
}
