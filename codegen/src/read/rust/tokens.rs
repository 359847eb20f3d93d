//! From Rust's tokens and spans to our own tokens and positions.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::parse::ParseStream;

use crate::diagnostic::{Diagnostic, printable};
use crate::names::normalized;
use crate::read::language::too_deep;
use crate::read::token::{Token, TokenKind};
use crate::source::{FileId, Pos};

/// `syn` recurses for each bracket, so deeper tokens never reach it.
const BRACKET_DEPTH: usize = 1000;

/// Gives spans their positions.
pub(crate) trait Places {
    fn pos(&mut self, span: Span) -> Pos;

    fn error(&mut self, error: &syn::Error) -> Diagnostic {
        Diagnostic::error(self.pos(error.span()), error.to_string())
    }

    /// The error for finding the next token of `input` where `wanted` should be.
    fn expected(&mut self, input: ParseStream<'_>, wanted: &str) -> Diagnostic {
        let found = match input.cursor().token_tree() {
            None => "the end".to_owned(),
            Some((TokenTree::Group(group), _)) if let Some((open, _)) = brackets(&group) => {
                format!("`{open}`")
            }
            Some((tree, _)) => format!("`{}`", printable(&tree.to_string())),
        };
        Diagnostic::error(self.pos(input.span()), format!("expected {wanted}, found {found}"))
    }
}

/// The spans of a macro call. A position there is a place in this list.
#[derive(Default)]
pub(crate) struct MacroSpans(Vec<Span>);

impl Places for MacroSpans {
    fn pos(&mut self, span: Span) -> Pos {
        self.0.push(span);
        Pos::new(FileId::MACRO, self.0.len() - 1, self.0.len())
    }
}

impl MacroSpans {
    /// The spans of the first and the last token at `pos`.
    pub fn ends(&self, pos: Pos) -> (Span, Span) {
        let span = |at: u32| self.0.get(at as usize).copied().unwrap_or_else(Span::call_site);
        (span(pos.start), span(pos.end.saturating_sub(1)))
    }
}

/// Fails if brackets in `stream` nest too deep to be parsed.
pub(crate) fn check_depth(
    stream: &TokenStream,
    places: &mut impl Places,
) -> Result<(), Diagnostic> {
    let mut levels = vec![stream.clone().into_iter()];
    while let Some(trees) = levels.last_mut() {
        match trees.next() {
            Some(TokenTree::Group(group)) if levels.len() > BRACKET_DEPTH => {
                return Err(too_deep(places.pos(group.span_open())));
            }
            Some(TokenTree::Group(group)) => levels.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(levels.pop()),
        }
    }
    Ok(())
}

/// What a `macro_rules!` caller passes on stands in a group with none.
fn brackets(group: &Group) -> Option<(char, char)> {
    match group.delimiter() {
        Delimiter::Parenthesis => Some(('(', ')')),
        Delimiter::Brace => Some(('{', '}')),
        Delimiter::Bracket => Some(('[', ']')),
        Delimiter::None => None,
    }
}

/// `group` as the lexer of our own language would have made it. Its depth must be checked.
pub(super) fn flatten(group: &Group, places: &mut impl Places, tokens: &mut Vec<Token>) {
    let opening = tokens.len();
    if let Some((open, _)) = brackets(group) {
        tokens.push(Token { kind: TokenKind::Open(open, 0), pos: places.pos(group.span_open()) });
    }
    for tree in group.stream() {
        let kind = match &tree {
            TokenTree::Group(inner) => {
                flatten(inner, places, tokens);
                continue;
            }
            TokenTree::Ident(ident) => TokenKind::Word(word(ident)),
            TokenTree::Punct(punct) => TokenKind::Punct(punct.as_char()),
            TokenTree::Literal(literal) => TokenKind::Literal(literal.to_string()),
        };
        tokens.push(Token { kind, pos: places.pos(tree.span()) });
    }
    if let Some((open, close)) = brackets(group) {
        tokens[opening].kind = TokenKind::Open(open, tokens.len());
        tokens.push(Token { kind: TokenKind::Close(close), pos: places.pos(group.span_close()) });
    }
}

/// An identifier as rustc understands it: with no `r#`, and with its accents composed.
pub(super) fn word(ident: &proc_macro2::Ident) -> String {
    let written = ident.to_string();
    normalized(written.strip_prefix("r#").unwrap_or(&written)).into_owned()
}
