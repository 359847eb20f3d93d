//! Splits a `.seq` or HIBOU file into tokens, by Rust's rules so that a macro's body reads the same.
//!
//! `proc_macro2` could do this, but keeps positions only behind a feature that would slow every
//! other macro in a user's build, and gives no cause for an error.

use super::token::{Token, TokenKind};
use crate::diagnostic::Diagnostic;
use crate::names::{continues_name, starts_name};
use crate::source::{FileId, Pos};

pub(crate) fn lex(text: &str, file: FileId) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let (len, kind) = scan(rest, first).map_err(|what| {
            Diagnostic::error(Pos::new(file, at, at + 1), format!("this {what} never ends"))
        })?;
        let pos = Pos::new(file, at, at + len);
        at += len;
        let Some(kind) = kind else { continue };
        match kind {
            TokenKind::Open(..) => open.push(tokens.len()),
            TokenKind::Close(bracket) => close(&mut tokens, open.pop(), bracket, pos)?,
            _ => {}
        }
        tokens.push(Token { kind, pos });
    }
    match open.pop() {
        Some(index) => Err(Diagnostic::error(tokens[index].pos, "this bracket is never closed")),
        None => Ok(tokens),
    }
}

fn close(
    tokens: &mut [Token],
    open: Option<usize>,
    bracket: char,
    pos: Pos,
) -> Result<(), Diagnostic> {
    let index = tokens.len();
    let Some(opening) = open.map(|open| &mut tokens[open]) else {
        return Err(Diagnostic::error(pos, format!("this `{bracket}` closes nothing")));
    };
    match (&mut opening.kind, bracket) {
        (TokenKind::Open('(', partner), ')')
        | (TokenKind::Open('[', partner), ']')
        | (TokenKind::Open('{', partner), '}') => {
            *partner = index;
            Ok(())
        }
        _ => {
            Err(Diagnostic::error(pos, format!("this `{bracket}` does not match the open bracket"))
                .related(opening.pos, "the open bracket"))
        }
    }
}

/// The length and kind of the token that begins `rest`; no kind for space and comments.
fn scan(rest: &str, first: char) -> Result<(usize, Option<TokenKind>), &'static str> {
    let literal = |len: usize| (len, Some(TokenKind::Literal(rest[..len].to_owned())));
    Ok(match first {
        // A byte-order mark stands inside a file that was joined from several.
        _ if first.is_whitespace() || first == '\u{feff}' => (first.len_utf8(), None),
        '/' if rest.starts_with("//") => (rest.find('\n').unwrap_or(rest.len()), None),
        '/' if rest.starts_with("/*") => (comment_len(rest).ok_or("comment")?, None),
        '"' => literal(string_len(rest).ok_or("string")?),
        '0'..='9' => literal(number_len(rest)),
        '(' | '[' | '{' => (1, Some(TokenKind::Open(first, 0))),
        ')' | ']' | '}' => (1, Some(TokenKind::Close(first))),
        _ if starts_name(first) => {
            let len = word_len(rest);
            let (word, after) = rest.split_at(len);
            let unhashed = after.trim_start_matches('#');
            if word == "r" && unhashed.starts_with('"') {
                let ending = format!("\"{}", &after[..after.len() - unhashed.len()]);
                let inside_len = unhashed[1..].find(&ending).ok_or("string")?;
                literal(len + 2 * ending.len() + inside_len)
            } else if word == "r"
                && let Some(raw) = after.strip_prefix('#')
                && raw.starts_with(starts_name)
            {
                (2 + word_len(raw), Some(TokenKind::Word(raw[..word_len(raw)].to_owned())))
            } else {
                (len, Some(TokenKind::Word(word.to_owned())))
            }
        }
        _ => (first.len_utf8(), Some(TokenKind::Punct(first))),
    })
}

fn word_len(text: &str) -> usize {
    text.find(|c| !continues_name(c)).unwrap_or(text.len())
}

fn number_len(text: &str) -> usize {
    let whole = word_len(text);
    match text[whole..].strip_prefix('.') {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => whole + 1 + word_len(rest),
        _ => whole,
    }
}

fn string_len(text: &str) -> Option<usize> {
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        if c == '"' {
            return Some(at + 1);
        } else if c == '\\' {
            chars.next();
        }
    }
    None
}

fn comment_len(text: &str) -> Option<usize> {
    let mut at = 2;
    let mut depth = 1_usize;
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => {
                at += 2;
                depth += 1;
            }
            b"*/" => {
                at += 2;
                depth -= 1;
            }
            _ => at += 1,
        }
    }
    Some(at)
}
