//! The outside of each interaction in a macro call: attributes, visibility and name.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token, Visibility};

use super::tokens::{Places, flatten, word};
use crate::diagnostic::Diagnostic;
use crate::read::token::Token;
use crate::syntax::Name;

const FORM: &str = "an interaction is written `pub Name { a -> b: message; }`";

/// The inside of one `interaction!`.
#[derive(Default)]
pub(crate) struct Call {
    /// The path after a leading `@`, by which the runtime's macro says where the runtime is.
    pub runtime: Option<TokenStream>,
    pub items: Vec<Item>,
    /// Why the rest of the call could not be read.
    pub error: Option<Diagnostic>,
}

/// `#[…] pub Name { … }`.
pub(crate) struct Item {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub ident: Ident,
    pub name: Name,
    pub body: Group,
}

impl Call {
    /// Reads `tokens`, whose depth must be checked.
    pub fn parse(tokens: TokenStream, places: &mut impl Places) -> Self {
        let mut call = Self::default();
        let read = |input: ParseStream<'_>| {
            if input.parse::<Option<Token![@]>>()?.is_some() {
                call.runtime = Some(tokens_before(input, Token![;])?);
            }
            while !input.is_empty() && call.error.is_none() {
                match Item::parse(input, places) {
                    Ok(item) => call.items.push(item),
                    Err(error) => call.error = Some(error),
                }
            }
            input.parse::<TokenStream>()
        };
        if let Err(error) = read.parse2(tokens) {
            call.error.get_or_insert_with(|| places.error(&error));
        }
        call
    }
}

impl Item {
    fn parse(input: ParseStream<'_>, places: &mut impl Places) -> Result<Self, Diagnostic> {
        let attributes = Attribute::parse_outer(input).map_err(|error| places.error(&error))?;
        let visibility = input.parse().map_err(|error| places.error(&error))?;
        let Ok(ident) = Ident::parse_any(input) else {
            return Err(places.expected(input, "the interaction's name").help(FORM));
        };
        let name = Name { text: word(&ident), pos: places.pos(ident.span()) };
        let Ok(body) = braces(input) else { return Err(places.expected(input, "`{`").help(FORM)) };
        let _ = input.parse::<Token![;]>().is_ok() || input.parse::<Token![,]>().is_ok();
        Ok(Self { attributes, visibility, ident, name, body })
    }

    /// The body and its braces, for the parser of our own language.
    pub fn tokens(&self, places: &mut impl Places) -> Vec<Token> {
        let mut tokens = Vec::new();
        flatten(&self.body, places, &mut tokens);
        tokens
    }
}

fn braces(input: ParseStream<'_>) -> syn::Result<Group> {
    input.step(|cursor| {
        let (inside, span, rest) =
            cursor.group(Delimiter::Brace).ok_or_else(|| cursor.error(""))?;
        let mut group = Group::new(Delimiter::Brace, inside.token_stream());
        group.set_span(span.join());
        // The original has a span for each brace. It is out of reach only inside a `$body:block`.
        match cursor.token_tree() {
            Some((TokenTree::Group(written), _)) if written.delimiter() == Delimiter::Brace => {
                Ok((written, rest))
            }
            _ => Ok((group, rest)),
        }
    })
}

/// The tokens up to the next `separator` or the end. The separator is passed too.
pub(super) fn tokens_before(
    input: ParseStream<'_>,
    separator: impl syn::parse::Peek + Copy,
) -> syn::Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !input.is_empty() {
        let is_separator = input.peek(separator);
        let tree: TokenTree = input.parse()?;
        if is_separator {
            break;
        }
        tokens.extend([tree]);
    }
    Ok(tokens)
}

/// The condition of a `cfg` or a `cfg_attr`, and the attributes that depend on it.
pub(crate) fn conditional(meta: &Meta) -> Option<(TokenStream, Vec<Meta>)> {
    let list = meta.require_list().ok()?;
    if !list.path.is_ident("cfg") && !list.path.is_ident("cfg_attr") {
        return None;
    }
    let parts = list.parse_args_with(|input: ParseStream<'_>| {
        let condition = tokens_before(input, Token![,])?;
        Ok((
            condition,
            Punctuated::<Meta, Token![,]>::parse_terminated(input)?.into_iter().collect(),
        ))
    });
    parts.ok().filter(|(condition, _)| !condition.is_empty())
}
