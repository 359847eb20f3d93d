//! A macro call as a flat list of tokens, and the way back to the compiler's own.

use std::ops::Range;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use crate::read::token::{Cursor, Token, TokenKind};
use crate::source::{FileId, Pos};

pub(super) struct Input {
    tokens: Vec<Token>,
    /// The tree that each token begins; `None` for a closing bracket.
    trees: Vec<Option<TokenTree>>,
    spans: Vec<Span>,
}

impl Input {
    pub fn new(stream: TokenStream) -> Self {
        let mut input = Self { tokens: Vec::new(), trees: Vec::new(), spans: Vec::new() };
        let mut levels = vec![(stream.into_iter(), None)];
        while let Some((trees, _)) = levels.last_mut() {
            let Some(tree) = trees.next() else {
                if let Some((_, Some((opening, bracket, span)))) = levels.pop() {
                    let index = input.tokens.len();
                    if let Token { kind: TokenKind::Open(_, partner), .. } =
                        &mut input.tokens[opening]
                    {
                        *partner = index;
                    }
                    input.push(TokenKind::Close(bracket), None, span);
                }
                continue;
            };
            let (kind, span) = match &tree {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ('(', ')'),
                        Delimiter::Brace => ('{', '}'),
                        Delimiter::Bracket => ('[', ']'),
                        // What a `macro_rules!` caller passes on stands in an invisible group.
                        Delimiter::None => {
                            levels.push((group.stream().into_iter(), None));
                            continue;
                        }
                    };
                    let opening: usize = input.tokens.len();
                    levels.push((
                        group.stream().into_iter(),
                        Some((opening, close, group.span_close())),
                    ));
                    (TokenKind::Open(open, 0), group.span_open())
                }
                TokenTree::Ident(ident) => {
                    let word = ident.to_string();
                    (
                        TokenKind::Word(word.strip_prefix("r#").unwrap_or(&word).to_owned()),
                        ident.span(),
                    )
                }
                TokenTree::Punct(punct) => (TokenKind::Punct(punct.as_char()), punct.span()),
                TokenTree::Literal(literal) => {
                    (TokenKind::Literal(literal.to_string()), literal.span())
                }
            };
            input.push(kind, Some(tree), span);
        }
        input
    }

    fn push(&mut self, kind: TokenKind, tree: Option<TokenTree>, span: Span) {
        let index = self.tokens.len();
        self.tokens.push(Token { kind, pos: Pos::new(FileId::MACRO, index, index + 1) });
        self.trees.push(tree);
        self.spans.push(span);
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(&self.tokens, Pos::new(FileId::MACRO, 0, 0))
    }

    /// The tokens in `range`, as they were written.
    pub fn stream(&self, mut range: Range<usize>) -> TokenStream {
        let trees = std::iter::from_fn(|| {
            let at = range.next()?;
            if let TokenKind::Open(_, partner) = self.tokens[at].kind {
                range.start = partner + 1;
            }
            self.trees[at].clone()
        });
        trees.collect()
    }

    /// The word at `at`.
    pub fn ident(&self, at: usize) -> Ident {
        match &self.trees[at] {
            Some(TokenTree::Ident(ident)) => ident.clone(),
            _ => Ident::new("_", self.spans[at]),
        }
    }

    /// The spans of the first and the last token at `pos`.
    pub fn spans(&self, pos: Pos) -> (Span, Span) {
        let span = |at: u32| self.spans.get(at as usize).copied().unwrap_or_else(Span::call_site);
        (span(pos.start), span(pos.end.saturating_sub(1)))
    }
}
