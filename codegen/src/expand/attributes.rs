//! The user's attributes on an interaction.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Path, Token};

use crate::read::rust::{Item, conditional};

/// What every interaction implements, so a user's own `derive` of them is dropped.
const DERIVED: [&str; 8] =
    ["Clone", "Copy", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];

/// If the item has a `cfg` or a `cfg_attr`: a new call for each way that its condition can go.
///
/// A macro cannot evaluate a condition. This lets rustc do it, so that options and derives work
/// under `cfg_attr`, and an interaction that is configured out is never read.
pub(super) fn defer_to_cfg(item: &Item, runtime: &TokenStream) -> Option<TokenStream> {
    let Item { attributes, visibility, ident, body, .. } = item;
    let (at, (condition, dependent)) = (attributes.iter().enumerate())
        .find_map(|(at, attribute)| Some((at, conditional(&attribute.meta)?)))?;
    let call = |inserted: &[Meta]| {
        let [before, after] = [&attributes[..at], &attributes[at + 1..]];
        quote!(#runtime::interaction! { #(#before)* #(#[#inserted])* #(#after)* #visibility #ident #body })
    };
    let when_true = call(&dependent);
    let when_false = attributes[at].path().is_ident("cfg_attr").then(|| call(&[])).into_iter();
    Some(quote!(#[cfg(#condition)] #when_true #(#[cfg(not(#condition))] #when_false)*))
}

/// The attributes that pass through to the enum.
pub(super) fn for_enum(item: &Item) -> TokenStream {
    let passed = item.attributes.iter().filter(|attribute| !attribute.path().is_ident("seqmon"));
    let attributes = passed.map(|attribute| match derives(attribute) {
        Some(paths) => {
            let paths = paths.iter().filter(|path| !is_derived(path));
            quote!(#[derive(#(#paths),*)])
        }
        None => attribute.to_token_stream(),
    });
    quote! {
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::cmp::PartialEq,
            ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash,
        )]
        // Under a view, every variant begins with the same lifeline.
        #[allow(clippy::enum_variant_names)]
        #(#attributes)*
    }
}

/// The attributes for the generated tables and impls: the user's own `allow`s, and one for our
/// uses of an enum that the user has deprecated.
pub(super) fn for_impls(item: &Item) -> TokenStream {
    let lints = item.attributes.iter().filter_map(|attribute| match attribute.path() {
        path if path.is_ident("allow") => Some(attribute.to_token_stream()),
        path if path.is_ident("deprecated") => Some(quote!(#[allow(deprecated)])),
        _ => None,
    });
    lints.collect()
}

fn derives(attribute: &Attribute) -> Option<Punctuated<Path, Token![,]>> {
    let is_derive = attribute.path().is_ident("derive");
    is_derive.then(|| attribute.parse_args_with(Punctuated::parse_terminated).ok())?
}

fn is_derived(path: &Path) -> bool {
    let (Some(first), Some(last)) = (path.segments.first(), path.segments.last()) else {
        return false;
    };
    let is_standard = path.segments.len() == 1 || first.ident == "core" || first.ident == "std";
    is_standard && DERIVED.iter().any(|name| last.ident == name)
}
