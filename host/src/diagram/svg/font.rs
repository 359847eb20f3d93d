//! Measures and wraps text without a font, erring on the wide side of Helvetica and Arial.

use seqmon_codegen::diagnostic::printable;
use unicode_width::UnicodeWidthChar;

/// The distance between baselines.
pub const LINE: i64 = 16;
/// The size of all text.
pub const SIZE: i64 = 13;
/// Text that needs more lines than this ends in an ellipsis.
const MOST_LINES: usize = 12;

/// Text that is safe to show, broken into lines.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub lines: Vec<String>,
    pub width: i64,
}

impl Text {
    /// Wraps `text` to at most `room`, in lines of about equal length.
    pub fn wrap(text: &str, room: i64) -> Self {
        let text = printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
        let mut lines = break_lines(&text, room);
        if lines.len() > MOST_LINES {
            lines.truncate(MOST_LINES);
            lines[MOST_LINES - 1].push('…');
        } else if lines.len() > 1 {
            let longest_word = pieces(&text).map(width).max().unwrap_or(0);
            let even = (width(&text) / lines.len() as i64).max(longest_word);
            let narrower = (even..room).step_by(12).map(|room| break_lines(&text, room));
            lines = { narrower }.find(|other| other.len() == lines.len()).unwrap_or(lines);
        }
        Self { width: lines.iter().map(|line| width(line)).max().unwrap_or(0), lines }
    }

    pub fn height(&self) -> i64 {
        self.lines.len() as i64 * LINE
    }
}

pub fn width(text: &str) -> i64 {
    (text.chars().map(hundredths).sum::<i64>() * SIZE + 99) / 100
}

/// The width of the same text in bold.
pub fn bold(width: i64) -> i64 {
    width + width / 10
}

/// The advance of `c`, in hundredths of the font's size.
fn hundredths(c: char) -> i64 {
    match c {
        'i' | 'j' | 'l' | '\'' | '|' => 24,
        ' ' | 'f' | 't' | 'I' | '.' | ',' | ':' | ';' | '!' | '/' | '\\' | '[' | ']' => 29,
        'r' | '(' | ')' | '-' | '{' | '}' | '"' | '`' => 35,
        'm' | 'M' | '%' => 86,
        'W' | '@' | '…' => 100,
        'w' | 'A'..='Z' | '&' => 72,
        _ if c.is_ascii() => 57,
        _ => [0, 68, 104][c.width().unwrap_or(1).min(2)],
    }
}

/// The parts of `text` between the places where a line may end.
fn pieces(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive([' ', '(', ',']).flat_map(|piece| piece.split_inclusive("::"))
}

fn break_lines(text: &str, room: i64) -> Vec<String> {
    let room = room * 100 / SIZE;
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut used = 0;
    for piece in pieces(text) {
        let whole: i64 = piece.trim_end().chars().map(hundredths).sum();
        for (at, c) in piece.char_indices() {
            let needed = if at == 0 { whole } else { hundredths(c) };
            if used > 0 && used + needed > room && c != ' ' {
                lines.push(line.trim_end().to_owned());
                line.clear();
                used = 0;
            }
            line.push(c);
            used += hundredths(c);
        }
        if lines.len() > MOST_LINES {
            break;
        }
    }
    lines.extend(Some(line).filter(|line| !line.is_empty()));
    lines
}
