//! The user's attributes on an interaction.

use proc_macro2::TokenStream;
use quote::quote;

use super::input::Input;
use crate::read::item::Item;
use crate::read::token::Cursor;

/// What every interaction implements, so a user's own `derive` of them is dropped.
const DERIVED: [&str; 8] =
    ["Clone", "Copy", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];

/// If the item has a `cfg` or a `cfg_attr`: a new call for each way that its condition can go.
///
/// A macro cannot evaluate a condition. This lets rustc do it, so that options and derives work
/// under `cfg_attr`, and an interaction that is configured out is never read.
pub(super) fn defer_to_cfg(
    input: &Input,
    item: &Item<'_>,
    runtime: &TokenStream,
) -> Option<TokenStream> {
    let is_conditional =
        |attribute: &Cursor<'_>| matches!(attribute.word(0), Some("cfg" | "cfg_attr"));
    let at = item.attributes.iter().position(is_conditional)?;
    let mut attribute = item.attributes[at].clone();
    let is_cfg = attribute.word(0) == Some("cfg");
    attribute.skip();
    let mut parts = attribute.group('(').ok()?.split_at_commas();
    let condition = input.stream((!parts.is_empty()).then(|| parts.remove(0))?.rest());
    let call = |inserted: &[Cursor<'_>]| {
        let attributes =
            item.attributes[..at].iter().chain(inserted).chain(&item.attributes[at + 1..]);
        let attributes = attributes.map(|attribute| input.stream(attribute.rest()));
        let rest = input.stream(item.visibility.start..item.definition.end);
        quote!(#runtime::interaction! { #(#[#attributes])* #rest })
    };
    let when_true = call(&parts);
    let when_false = (!is_cfg).then(|| call(&[])).into_iter();
    Some(quote!(#[cfg(#condition)] #when_true #(#[cfg(not(#condition))] #when_false)*))
}

/// The attributes that pass through to the enum.
pub(super) fn for_enum(input: &Input, item: &Item<'_>) -> TokenStream {
    let passed = item.attributes.iter().filter(|attribute| attribute.word(0) != Some("seqmon"));
    let attributes = passed.map(|attribute| {
        let mut cursor = attribute.clone();
        match cursor.eat_word("derive").then(|| cursor.group('(')) {
            Some(Ok(list)) => {
                let paths =
                    list.split_at_commas().into_iter().filter(|path| !is_derived(path.clone()));
                let paths = paths.map(|path| input.stream(path.rest()));
                quote!(derive(#(#paths),*))
            }
            _ => input.stream(attribute.rest()),
        }
    });
    quote! {
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::cmp::PartialEq,
            ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash,
        )]
        // Under a view, every variant begins with the same lifeline.
        #[allow(clippy::enum_variant_names)]
        #(#[#attributes])*
    }
}

/// The attributes for the generated tables and impls: the user's own `allow`s, and one for our
/// uses of an enum that the user has deprecated.
pub(super) fn for_impls(input: &Input, item: &Item<'_>) -> TokenStream {
    let lints = item.attributes.iter().filter_map(|attribute| match attribute.word(0) {
        Some("allow") => Some(input.stream(attribute.rest())),
        Some("deprecated") => Some(quote!(allow(deprecated))),
        _ => None,
    });
    quote!(#(#[#lints])*)
}

fn is_derived(mut path: Cursor<'_>) -> bool {
    path.eat("::");
    let is_standard = matches!(path.word(0), Some("core" | "std")) || path.rest().len() == 1;
    is_standard && path.word(path.rest().len() - 1).is_some_and(|name| DERIVED.contains(&name))
}
