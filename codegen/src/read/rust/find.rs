//! Finds the calls of `interaction!` in a Rust source file.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, ImplItemFn, ItemFn, ItemMacro, ItemMod, Macro, UseRename};

use super::item::conditional;
use super::tokens::word;

/// `syn` recurses for each operator of `!!!x`, so a longer [chain](longest_chain) could overflow the
/// stack.
const LONGEST_CHAIN: usize = 10_000;

/// A call of some macro.
pub(super) struct Found {
    name: String,
    pub tokens: TokenStream,
    pub context: Context,
}

/// What stands around a call.
#[derive(Clone, Default)]
pub(super) struct Context {
    /// The modules and functions, outermost first.
    pub path: Vec<String>,
    /// The condition of each `cfg` on them or on the call.
    pub conditions: Vec<String>,
    /// The `macro_rules!` that it is written in.
    pub wrapper: Option<String>,
}

impl Context {
    pub fn add_conditions(&mut self, attributes: &[Attribute]) {
        let cfgs = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        let conditions = cfgs.filter_map(|attribute| conditional(&attribute.meta));
        self.conditions.extend(conditions.map(|(condition, _)| condition.to_string()));
    }
}

/// The calls in `file`, in source order, under the macro's own name or one that the file gives it.
pub(super) fn calls(file: TokenStream) -> Vec<Found> {
    let mut finder = Finder::default();
    finder.search(file);
    let mut names = BTreeSet::from(["interaction"]);
    // An alias may have an alias.
    while let Some((_, alias)) = (finder.aliases.iter())
        .find(|(name, alias)| names.contains(name.as_str()) && !names.contains(alias.as_str()))
    {
        names.insert(alias);
    }
    finder.calls.retain(|call| names.contains(call.name.as_str()));
    finder.calls
}

/// A bound on how deep the syntax tree of `tokens` is: the most words and signs in one statement,
/// added up through the brackets inside it. The depth of the brackets must be checked.
fn longest_chain(tokens: &TokenStream) -> usize {
    let mut longest = 0;
    let mut chain = 0;
    let mut is_after_block = false;
    for tree in tokens.clone() {
        let begins_statement = match &tree {
            TokenTree::Punct(sign) => {
                sign.as_char() == ';' || is_after_block && sign.as_char() == '#'
            }
            TokenTree::Ident(word) => is_after_block && word != "else" && word != "as",
            TokenTree::Group(_) | TokenTree::Literal(_) => false,
        };
        if begins_statement {
            chain = 0;
        }
        is_after_block = false;
        let mut inside = 0;
        match &tree {
            TokenTree::Group(group) => {
                is_after_block = group.delimiter() == Delimiter::Brace;
                inside = 1 + longest_chain(&group.stream());
            }
            // A long table of numbers is not deep.
            TokenTree::Literal(_) => {}
            TokenTree::Punct(sign) if sign.as_char() == ',' => {}
            TokenTree::Punct(_) | TokenTree::Ident(_) => chain += 1,
        }
        longest = longest.max(chain + inside);
    }
    longest
}

#[derive(Default)]
struct Finder {
    calls: Vec<Found>,
    /// Each `name as alias` in a `use`.
    aliases: Vec<(String, String)>,
    context: Context,
}

impl Finder {
    /// Searches a file, or the arguments of a macro. Neither need be Rust that `syn` knows, so
    /// where it is not, each call and each bracket is searched on its own.
    fn search(&mut self, tokens: TokenStream) {
        let statements = |input: syn::parse::ParseStream<'_>| {
            Attribute::parse_inner(input)?;
            Block::parse_within(input)
        };
        if longest_chain(&tokens) <= LONGEST_CHAIN
            && let Ok(statements) = statements.parse2(tokens.clone())
        {
            return statements.iter().for_each(|statement| self.visit_stmt(statement));
        }
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        for (at, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else { continue };
            match &trees[..at] {
                [.., TokenTree::Ident(name), TokenTree::Punct(bang)] if bang.as_char() == '!' => {
                    self.call(name, group.stream());
                }
                _ => self.search(group.stream()),
            }
        }
    }

    fn call(&mut self, name: &Ident, tokens: TokenStream) {
        let context = self.context.clone();
        self.calls.push(Found { name: word(name), tokens: tokens.clone(), context });
        self.search(tokens);
    }

    fn within(
        &mut self,
        name: Option<&Ident>,
        attributes: &[Attribute],
        visit: impl FnOnce(&mut Self),
    ) {
        let outer = self.context.clone();
        self.context.path.extend(name.map(word));
        self.context.add_conditions(attributes);
        visit(self);
        self.context = outer;
    }
}

impl Visit<'_> for Finder {
    fn visit_macro(&mut self, call: &Macro) {
        if let Some(last) = call.path.segments.last() {
            self.call(&last.ident, call.tokens.clone());
        }
    }

    fn visit_item_macro(&mut self, item: &ItemMacro) {
        self.within(None, &item.attrs, |finder| {
            finder.context.wrapper =
                item.ident.as_ref().map(word).or(finder.context.wrapper.take());
            finder.visit_macro(&item.mac);
        });
    }

    fn visit_stmt_macro(&mut self, statement: &syn::StmtMacro) {
        self.within(None, &statement.attrs, |finder| finder.visit_macro(&statement.mac));
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        self.within(Some(&item.ident), &item.attrs, |finder| visit::visit_item_mod(finder, item));
    }

    fn visit_item_fn(&mut self, item: &ItemFn) {
        self.within(Some(&item.sig.ident), &item.attrs, |finder| {
            visit::visit_item_fn(finder, item)
        });
    }

    fn visit_impl_item_fn(&mut self, item: &ImplItemFn) {
        let visit = |finder: &mut Self| visit::visit_impl_item_fn(finder, item);
        self.within(Some(&item.sig.ident), &item.attrs, visit);
    }

    fn visit_use_rename(&mut self, rename: &UseRename) {
        self.aliases.push((word(&rename.ident), word(&rename.rename)));
    }
}
