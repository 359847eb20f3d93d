//! Measures and wraps text without a font.
//!
//! A viewer that lacks Helvetica and Arial falls back on a wider font. So each character gets the
//! most room that it takes in any of those two, DejaVu Sans, Verdana, Noto Sans and FreeSans.
//! A bare system may have only a monospace font, so a line also gets the room that it takes in one.
//! SVG's `textLength` would squeeze text to fit, but librsvg ignores it.

use seqmon_codegen::diagnostic::printable;
use unicode_width::UnicodeWidthChar;

/// The distance between baselines.
pub const LINE: i64 = 17;
/// From the top of a line to its baseline.
pub const ASCENT: i64 = 13;
/// The size of all text.
pub const SIZE: i64 = 13;
/// The advance of a character in the common monospace fonts, in hundredths of the size.
const MONOSPACE: i64 = 61;
/// A label that needs more lines than this ends in an ellipsis.
const LABEL_LINES: usize = 12;
/// The same for a note.
const NOTE_LINES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    Regular,
    Bold,
}

/// Text that is safe to show, broken into lines.
#[derive(Clone, Debug)]
pub struct Text {
    pub lines: Vec<String>,
    pub width: i64,
    pub weight: Weight,
}

impl Text {
    /// Wraps `text` to about `room`, in lines of about equal length.
    pub fn wrap(text: &str, room: i64) -> Self {
        Self::new([text], room, Weight::Regular, LABEL_LINES)
    }

    /// As [`Self::wrap`], but keeps the breaks that `text` has.
    pub fn broken(text: &str, room: i64) -> Self {
        Self::new(text.lines(), room, Weight::Regular, LABEL_LINES)
    }

    /// As [`Self::wrap`], in bold.
    pub fn bold(text: &str, room: i64) -> Self {
        Self::new([text], room, Weight::Bold, LABEL_LINES)
    }

    /// Wraps each line of `text` by itself, as the author of a note would want.
    pub fn prose(text: &str, room: i64, weight: Weight) -> Self {
        Self::new(text.trim().lines(), room, weight, NOTE_LINES)
    }

    fn new<'a>(
        paragraphs: impl IntoIterator<Item = &'a str>,
        room: i64,
        weight: Weight,
        most_lines: usize,
    ) -> Self {
        let mut lines = Vec::new();
        for paragraph in paragraphs.into_iter().take(most_lines + 1) {
            let text = printable(&paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
            if text.is_empty() && !lines.is_empty() {
                lines.push(String::new());
            }
            lines.extend(weight.break_evenly(&text, room, most_lines));
        }
        if lines.len() > most_lines {
            lines.truncate(most_lines);
            lines[most_lines - 1].push('…');
        }
        Self { width: lines.iter().map(|line| weight.room(line)).max().unwrap_or(0), lines, weight }
    }

    pub fn height(&self) -> i64 {
        self.lines.len() as i64 * LINE
    }
}

impl Weight {
    fn width(self, text: &str) -> i64 {
        pixels(text.chars().map(|c| self.hundredths(c)).sum())
    }

    /// The width of `line` in a proportional font or in a monospace one, whichever is more.
    fn room(self, line: &str) -> i64 {
        let advance = |c: char| if c.is_ascii() { MONOSPACE } else { self.hundredths(c) };
        self.width(line).max(pixels(line.chars().map(advance).sum()))
    }

    /// The advance of `c`, in hundredths of the font's size.
    fn hundredths(self, c: char) -> i64 {
        let (regular, bold) = match c {
            'i' | 'l' | '\'' => (28, 35),
            ' ' => (36, 36),
            'f' | 'j' | '.' | ',' => (37, 44),
            'r' | 't' | 'I' | '!' | ':' | ';' => (45, 55),
            '-' | '(' | ')' | '[' | ']' | '"' | '/' | '\\' => (46, 69),
            'c' | 's' | 'z' => (55, 60),
            'a' | 'e' | 'k' | 'o' | 'v' | 'x' | 'y' | 'J' | 'L' => (62, 69),
            'w' | '#' | '+' | '<' | '=' | '>' | '^' | '~' | '&' => (84, 98),
            'm' | 'M' | 'W' => (99, 113),
            '%' | '@' | '…' => (108, 128),
            'C' | 'D' | 'G' | 'H' | 'N' | 'O' | 'Q' | 'R' | 'U' => (79, 86),
            'A'..='Z' => (70, 78),
            _ if c.is_ascii() => (64, 72),
            _ => beyond_ascii(c),
        };
        match self {
            Self::Regular => regular,
            Self::Bold => bold,
        }
    }

    /// The lines of `text`, which are as few as `room` allows and then as short as can be.
    fn break_evenly(self, text: &str, room: i64, most_lines: usize) -> Vec<String> {
        let longest_word = pieces(text).map(|piece| self.width(piece)).max().unwrap_or(0);
        // An identifier that is a little too long is better left whole.
        let room = if longest_word <= room * 3 / 2 { room.max(longest_word + 1) } else { room };
        let lines = self.break_lines(text, room, most_lines);
        if !(2..=most_lines).contains(&lines.len()) {
            return lines;
        }
        let even = (self.width(text) / lines.len() as i64).max(longest_word);
        let mut narrower =
            (even..room).step_by(12).map(|it| self.break_lines(text, it, most_lines));
        narrower.find(|other| other.len() == lines.len()).unwrap_or(lines)
    }

    fn break_lines(self, text: &str, room: i64, most_lines: usize) -> Vec<String> {
        let room = room * 100 / SIZE;
        let mut lines = Vec::new();
        let mut line = String::new();
        let mut used = 0;
        for piece in pieces(text) {
            let whole: i64 = piece.trim_end().chars().map(|c| self.hundredths(c)).sum();
            for (at, c) in piece.char_indices() {
                let needed = if at == 0 { whole } else { self.hundredths(c) };
                if used > 0 && used + needed > room && c != ' ' {
                    lines.push(line.trim_end().to_owned());
                    line.clear();
                    used = 0;
                }
                line.push(c);
                used += self.hundredths(c);
            }
            if lines.len() > most_lines {
                break;
            }
        }
        lines.extend(Some(line).filter(|line| !line.is_empty()));
        lines
    }
}

/// Hundredths of the font's size as whole pixels, rounded up.
fn pixels(hundredths: i64) -> i64 {
    (hundredths * SIZE + 99) / 100
}

/// The advance of `c`, regular and bold. Where fonts are often missing, it also covers the box that
/// stands in for the character.
fn beyond_ascii(c: char) -> (i64, i64) {
    const BROAD: &str = "ÆæĦŉŒœŴŵΉΎΏΜψωώϖЉЊЖМФШЩЫЮжмфшщыюљњ";
    match c {
        _ if c.width() == Some(0) => (0, 0),
        _ if BROAD.contains(c) => (110, 133),
        'À'..='ſ' | 'Ά'..='ώ' | 'Ѐ'..='џ' if c.is_uppercase() => (87, 94),
        'À'..='ſ' | 'Ά'..='ώ' | 'Ѐ'..='џ' if c.is_lowercase() => (73, 82),
        '\u{a0}'..='ÿ' | '\u{590}'..='\u{6ff}' | '\u{e00}'..='\u{eff}' | '‐'..='…' => {
            (104, 112)
        }
        '\u{2e3a}' | '\u{2e3b}' | '\u{fdf0}'..='\u{fdfd}' | '\u{12000}'..='\u{1257f}' => (500, 500),
        '\u{10000}'.. => (170, 180),
        _ if c.width() == Some(2) => (130, 135),
        _ => (150, 165),
    }
}

/// The parts of `text` between the places where a line may end.
fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let mut previous = ' ';
    // A call may break after its bracket, but a remark in brackets may not.
    let ends = move |c: char| {
        let is_call = std::mem::replace(&mut previous, c) != ' ' && c == '(';
        is_call || c == ' ' || c == ','
    };
    text.split_inclusive(ends).flat_map(|piece| piece.split_inclusive("::"))
}
