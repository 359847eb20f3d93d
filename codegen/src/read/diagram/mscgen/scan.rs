//! Takes mscgen's words, strings and signs off a chart, which may break its lines anywhere.

use crate::diagnostic::Diagnostic;
use crate::read::diagram::line::{Line, after_prefix, excerpt, take_while};
use crate::source::Pos;
use crate::syntax::Name;

/// A place in a chart. It always stands after any space and comments.
pub struct Scanner<'a> {
    lines: &'a [Line],
    /// The lines, joined.
    text: String,
    /// Where each line begins in `text`.
    starts: Vec<usize>,
    at: usize,
    /// The end of what was last taken.
    taken_end: usize,
    /// The line that opens the chart.
    opening: Pos,
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// `text` without the space and the closed comments at its start.
pub fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        if text.starts_with('#') || text.starts_with("//") {
            text = take_while(text, |c| c != '\n').1;
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|it| it.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

impl<'a> Scanner<'a> {
    pub fn new(lines: &'a [Line], opening: Pos) -> Self {
        let mut text = String::new();
        let mut starts = Vec::new();
        for line in lines {
            starts.push(text.len());
            text.push_str(&line.text);
            text.push('\n');
        }
        let mut scanner = Self { lines, text, starts, at: 0, taken_end: 0, opening };
        scanner.take(0);
        scanner
    }

    /// All that is left.
    pub fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// The offset of what comes next, for [`Self::since`].
    pub fn offset(&self) -> usize {
        self.at
    }

    /// The position of all that was taken from `start` on.
    pub fn since(&self, start: usize) -> Pos {
        self.pos(start, self.taken_end.max(start))
    }

    /// Takes `len` bytes.
    pub fn take(&mut self, len: usize) {
        self.taken_end = self.at + len;
        self.at = self.text.len() - after_comments(&self.text[self.taken_end..]).len();
    }

    /// Takes `sign`, in either case, if it is next.
    pub fn eat(&mut self, sign: &str) -> bool {
        let is_next = after_prefix(self.rest(), sign).is_some();
        if is_next {
            self.take(sign.len());
        }
        is_next
    }

    /// The word that is next, which may be empty, and what follows it.
    pub fn peek_word(&self) -> (&str, &str) {
        let (word, rest) = take_while(self.rest(), is_word);
        (word, after_comments(rest))
    }

    /// Takes a word or a quoted string. `what` says what it is for.
    pub fn string(&mut self, what: &str) -> Result<Name, Diagnostic> {
        let start = self.at;
        let Some(inside) = self.rest().strip_prefix('"') else {
            let word = self.peek_word().0.to_owned();
            if word.is_empty() {
                return Err(self.expected(what));
            }
            self.take(word.len());
            return Ok(Name { text: word, pos: self.since(start) });
        };
        // As in mscgen, a backslash shields a quote even after another backslash, unless no quote
        // would be left to end the string.
        let mut quotes = inside.match_indices('"').map(|(at, _)| at);
        let end = quotes.find(|&at| !inside[..at].ends_with('\\')).or_else(|| inside.rfind('"'));
        let Some(end) = end else {
            return Err(Diagnostic::error(self.pos(start, start + 1), "this string never ends")
                .help("close it with `\"`"));
        };
        let lines: Vec<&str> = inside[..end].split('\n').collect();
        let further = lines[1..].iter().map(|line| line.trim_start()).filter(|it| !it.is_empty());
        let text = [lines[0]].into_iter().chain(further).collect::<Vec<_>>().join(" ");
        self.take(end + 2);
        Ok(Name { text: text.replace("\\\"", "\""), pos: self.pos(start + 1, start + 1 + end) })
    }

    /// Takes `sign`, or says that `what` should have come.
    pub fn expect(&mut self, sign: &str, what: &str) -> Result<(), Diagnostic> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// The error that `what` is not next.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let Some(first) = self.rest().chars().next() else {
            let end = self.pos(self.taken_end, self.taken_end);
            return Diagnostic::error(end, format!("the chart ends where {what} should be"))
                .help("each row ends with `;`, and each `{` needs its `}`");
        };
        if self.rest().starts_with("/*") {
            return Diagnostic::error(self.pos(self.at, self.at + 2), "this comment never ends")
                .help("close it with `*/`");
        }
        let word = take_while(self.rest(), char::is_alphanumeric).0;
        let found = if word.is_empty() { &self.rest()[..first.len_utf8()] } else { word };
        let help = if first.is_ascii() {
            "a row looks like `a => b [label=\"text\"];`"
        } else {
            "put text in straight quotes unless it is only ASCII letters, digits and underscores"
        };
        let message = format!("expected {what} in this mscgen chart, not `{}`", excerpt(found));
        Diagnostic::error(self.pos(self.at, self.at + found.len()), message).help(help)
    }

    fn pos(&self, start: usize, end: usize) -> Pos {
        let within = |offset: usize, until: usize| {
            let index = self.starts.partition_point(|&start| start <= offset).checked_sub(1)?;
            let line = &self.lines[index];
            let column = |offset: usize| (offset - self.starts[index]).min(line.text.len());
            Some(line.pos_of(&line.text[column(offset)..column(until)]))
        };
        within(start, end)
            .zip(within(end, end))
            .map_or(self.opening, |(first, last)| first.to(last))
    }
}
