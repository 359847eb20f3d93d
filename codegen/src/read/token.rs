//! A flat list of tokens, the same for a macro call and for a file, and a cursor over it.
//!
//! Brackets are balanced and each opening one knows its partner, so parsers can skip a group of
//! any depth without recursion.

use crate::diagnostic::{Diagnostic, printable};
use crate::source::{Pos, UNDECODABLE};
use crate::syntax::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// An identifier or a keyword, without any `r#`.
    Word(String),
    /// Any literal, as written.
    Literal(String),
    Punct(char),
    /// An opening bracket and the index of its partner.
    Open(char, usize),
    Close(char),
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub pos: Pos,
}

/// A position in a run of tokens at one level of brackets.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    tokens: &'a [Token],
    at: usize,
    end: usize,
    /// Blamed when the whole input is empty.
    origin: Pos,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token], origin: Pos) -> Self {
        Self { tokens, at: 0, end: tokens.len(), origin }
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.end
    }

    pub fn peek(&self, ahead: usize) -> Option<&'a TokenKind> {
        (self.at + ahead < self.end).then(|| &self.tokens[self.at + ahead].kind)
    }

    /// The position of the next token; at the end, of the closing bracket or the last token.
    pub fn pos(&self) -> Pos {
        self.tokens.get(self.at).map_or_else(|| self.previous_pos(), |token| token.pos)
    }

    pub fn previous_pos(&self) -> Pos {
        self.at.checked_sub(1).map_or(self.origin, |previous| self.tokens[previous].pos)
    }

    /// Moves past one token, or one whole group.
    pub fn skip(&mut self) {
        match self.peek(0) {
            Some(TokenKind::Open(_, close)) => self.at = close + 1,
            Some(_) => self.at += 1,
            None => {}
        }
    }

    pub fn word(&self, ahead: usize) -> Option<&'a str> {
        match self.peek(ahead) {
            Some(TokenKind::Word(word)) => Some(word),
            _ => None,
        }
    }

    pub fn is_punct(&self, ahead: usize, wanted: char) -> bool {
        matches!(self.peek(ahead), Some(&TokenKind::Punct(c)) if c == wanted)
    }

    pub fn is_open(&self, ahead: usize, wanted: char) -> bool {
        matches!(self.peek(ahead), Some(&TokenKind::Open(c, _)) if c == wanted)
    }

    pub fn eat_word(&mut self, wanted: &str) -> bool {
        let found = self.word(0) == Some(wanted);
        self.at += usize::from(found);
        found
    }

    /// Moves past the punctuation `wanted` if it comes next.
    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = wanted.chars().enumerate().all(|(ahead, c)| self.is_punct(ahead, c));
        if found {
            self.at += wanted.chars().count();
        }
        found
    }

    pub fn expect(&mut self, wanted: &str) -> Result<(), Diagnostic> {
        if self.eat(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    pub fn expect_end(&self, wanted: &str) -> Result<(), Diagnostic> {
        if self.is_done() { Ok(()) } else { Err(self.expected(wanted)) }
    }

    pub fn literal(&mut self) -> Option<&'a str> {
        let Some(TokenKind::Literal(text)) = self.peek(0) else { return None };
        self.at += 1;
        Some(text)
    }

    pub fn name(&mut self, role: &str) -> Result<Name, Diagnostic> {
        let word = self.word(0).ok_or_else(|| self.expected(role))?;
        let name = Name { text: word.to_owned(), pos: self.pos() };
        self.at += 1;
        Ok(name)
    }

    /// One or more names with commas between them.
    pub fn names(&mut self, role: &str) -> Result<Vec<Name>, Diagnostic> {
        let mut names = vec![self.name(role)?];
        while self.eat(",") && !self.is_done() && !self.is_punct(0, ';') {
            names.push(self.name(role)?);
        }
        Ok(names)
    }

    /// `(a, b)`.
    pub fn names_in_brackets(&mut self, role: &str) -> Result<Vec<Name>, Diagnostic> {
        let mut inside = self.group('(')?;
        let names = inside.names(role)?;
        inside.expect_end("`,` or `)`")?;
        Ok(names)
    }

    /// `a` or `(a, b)`.
    pub fn name_or_list(&mut self, role: &str) -> Result<Vec<Name>, Diagnostic> {
        if self.is_open(0, '(') { self.names_in_brackets(role) } else { Ok(vec![self.name(role)?]) }
    }

    /// Moves past the group that `bracket` opens, and returns a cursor over its inside.
    pub fn group(&mut self, bracket: char) -> Result<Self, Diagnostic> {
        match self.peek(0) {
            Some(&TokenKind::Open(c, close)) if c == bracket => {
                let inside = Self { at: self.at + 1, end: close, ..*self };
                self.at = close + 1;
                Ok(inside)
            }
            _ => Err(self.expected(&format!("`{bracket}`"))),
        }
    }

    /// Moves past `count` tokens or groups, and returns a cursor over them.
    pub fn take(&mut self, count: usize) -> Self {
        let start = self.at;
        (0..count).for_each(|_| self.skip());
        Self { at: start, end: self.at, ..*self }
    }

    /// The runs of tokens between commas.
    pub fn split_at_commas(mut self) -> Vec<Self> {
        let mut parts = Vec::new();
        while !self.is_done() {
            let start = self.at;
            while !self.is_done() && !self.is_punct(0, ',') {
                self.skip();
            }
            parts.push(Self { at: start, end: self.at, ..self });
            self.skip();
        }
        parts
    }

    /// The error for finding the next token where `wanted` should be.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.tokens.get(self.at).map(|token| &token.kind) {
            None => "the end".to_owned(),
            Some(TokenKind::Punct(UNDECODABLE)) => return not_utf8(self.pos()),
            Some(TokenKind::Word(text) | TokenKind::Literal(text)) => {
                // Any name is quoted whole.
                let shown = &text[..text.floor_char_boundary(crate::limits::NAME_BYTES)];
                format!("`{}{}`", printable(shown), if shown.len() < text.len() { "…" } else { "" })
            }
            Some(TokenKind::Punct(c) | TokenKind::Open(c, _) | TokenKind::Close(c)) => {
                let code = format!(" (U+{:04X})", u32::from(*c));
                format!("`{}`{}", printable(&c.to_string()), if c.is_ascii() { "" } else { &code })
            }
        };
        Diagnostic::error(self.pos(), format!("expected {wanted}, found {found}"))
    }
}

pub(super) fn not_utf8(pos: Pos) -> Diagnostic {
    Diagnostic::error(pos, "this character is not UTF-8")
        .help("its code page cannot be known: save the file as UTF-8")
}
