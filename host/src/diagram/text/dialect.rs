//! What differs between the languages that the text writer writes.

use seqmon_codegen::diagnostic::printable;
use seqmon_codegen::source::Pos;

use super::Writer;
use super::lower::FrameKind;

/// The spellings of one language.
pub struct Dialect {
    /// Its name, for warnings.
    pub name: &'static str,
    pub first_line: &'static str,
    pub last_line: Option<&'static str>,
    /// How far the lines between those two are indented.
    pub depth: usize,
    pub comment: &'static str,
    /// The word between the operands of `par`.
    pub par_joiner: &'static str,
    /// The line that opens a group, if the language has none with a caption.
    pub bare_group: Option<&'static str>,
    /// Words that it never takes for a participant, in lower case.
    pub keywords: &'static [&'static str],
    /// The line that declares a participant, from its identifier and its escaped text.
    pub participant: fn(&str, &str) -> String,
    /// The line of an arrow, from its ends and its escaped label.
    pub labelled: fn(&str, &str) -> String,
    /// What stands between the two ends of an arrow.
    pub shaft: &'static str,
    /// Writes a message, in as many arrows as it takes.
    pub(super) message: fn(&mut Writer<'_>, &Message<'_>),
    /// Whether the language would act on the character at an index of some text.
    pub is_special: fn(&Characters<'_>, usize) -> bool,
    /// A character as a code.
    pub code: fn(char) -> String,
}

/// A message, with its ends as identifiers.
pub struct Message<'a> {
    pub pos: Pos,
    pub from: Option<&'a str>,
    pub to: Vec<&'a str>,
    pub name: &'a str,
}

/// Text that is being escaped.
pub struct Characters<'a> {
    pub all: &'a [char],
    /// Whether it has a word that makes Mermaid take the line for a style.
    pub names_style: bool,
}

impl Characters<'_> {
    /// Whether `c` stands on either side of the character at `at`.
    pub fn beside(&self, at: usize, c: char) -> bool {
        self.all[..at].last() == Some(&c) || self.all.get(at + 1) == Some(&c)
    }
}

impl Dialect {
    /// `text` with everything that the language would act on written as a character code.
    pub fn escape(&self, text: &str) -> String {
        let all: Vec<char> = printable(text).chars().collect();
        let names_style = text.contains("style") || text.contains("classDef");
        let characters = Characters { all: &all, names_style };
        let mut escaped = String::with_capacity(text.len());
        for (at, &c) in all.iter().enumerate() {
            if matches!(c, '<' | '&' | '#' | '%' | '\u{2028}' | '\u{2029}' | '\u{fffd}')
                || (self.is_special)(&characters, at)
            {
                escaped.push_str(&(self.code)(c));
            } else {
                escaped.push(c);
            }
        }
        escaped
    }

    /// The word that opens the operand of a frame with this index.
    pub fn keyword(&self, kind: FrameKind, index: usize) -> &'static str {
        match (kind, index) {
            (FrameKind::Alt, 0) => "alt",
            (FrameKind::Alt, _) => "else",
            (FrameKind::Par, 0) => "par",
            (FrameKind::Par, _) => self.par_joiner,
            (FrameKind::Opt, _) => "opt",
            (FrameKind::Loop, _) => "loop",
            (FrameKind::Break, _) => "break",
            (FrameKind::Group, _) => "group",
        }
    }
}
