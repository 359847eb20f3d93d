//! Diagnostics as tokens that make rustc show them.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

use crate::diagnostic::{Diagnostic, printable};
use crate::read::Reader;
use crate::read::rust::{Item, MacroSpans};
use crate::source::Pos;

/// The errors, for an interaction whose actions are not known. Its name stands for a type that
/// holds the first error, and rustc reports nothing more about such a type, whichever variants the
/// caller goes on to use. Only a `use` of the variants still fails.
///
/// rust-analyzer takes that type for a syntax error, and goes on to miss each variant. It keeps
/// quiet about a type that it cannot resolve, so it gets one of those.
pub(super) fn stub(
    spans: &MacroSpans,
    reader: &Reader,
    item: &Item,
    errors: &[Diagnostic],
) -> TokenStream {
    let mut calls = errors.iter().flat_map(|error| calls(spans, reader, error));
    let first = calls.next();
    let Item { visibility, ident, .. } = item;
    let module = format_ident!("__seqmon_{}", ident.unraw(), span = Span::call_site());
    quote! {
        #[doc(hidden)]
        #[allow(unexpected_cfgs, non_snake_case)]
        mod #module {
            #[cfg(not(rust_analyzer))]
            pub type Stub = [(); #first];
            #[cfg(rust_analyzer)]
            pub type Stub = Unknown;
            #[cfg(rust_analyzer)]
            #first
        }
        #[doc(hidden)]
        #visibility type #ident = #module::Stub;
        #(#calls)*
    }
}

pub(super) fn statements(
    spans: &MacroSpans,
    reader: &Reader,
    errors: &[Diagnostic],
) -> TokenStream {
    errors.iter().flat_map(|error| calls(spans, reader, error)).collect()
}

/// Stable Rust lets a macro warn only through the use of something deprecated.
pub(super) fn warnings(spans: &MacroSpans, reader: &Reader) -> TokenStream {
    let warning = |warning: &Diagnostic| {
        let (span, _) = spans.ends(reader.macro_pos(warning.pos));
        let note = text(reader, warning);
        let used = quote_spanned!(span=> SeqmonWarning);
        quote!({ #[deprecated(note = #note)] struct SeqmonWarning; let _ = #used; })
    };
    reader.warnings.iter().map(warning).collect()
}

/// A `compile_error!` for the error, and one for each other place in the macro that takes part.
fn calls(spans: &MacroSpans, reader: &Reader, error: &Diagnostic) -> Vec<TokenStream> {
    let call = |pos: Pos, text: String| {
        let (first, last): (Span, Span) = spans.ends(reader.macro_pos(pos));
        let arguments = quote_spanned!(last=> { #text });
        quote_spanned!(first=> ::core::compile_error! #arguments)
    };
    let related = error.related.iter().filter(|(pos, _)| reader.sources.place(*pos).is_none());
    let related = related.map(|(pos, role)| call(*pos, format!("{}: {role}", error.message)));
    std::iter::once(call(error.pos, text(reader, error))).chain(related).collect()
}

fn text(reader: &Reader, diagnostic: &Diagnostic) -> String {
    let place = |pos: Pos| reader.sources.place(pos).map(|place| printable(&place));
    let lead = place(diagnostic.pos).map_or(String::new(), |place| format!("{place}: "));
    let mut lines = vec![lead + &printable(&diagnostic.message)];
    let related = diagnostic
        .related
        .iter()
        .filter_map(|(pos, role)| Some(format!("note: {}: {}", place(*pos)?, printable(role))));
    lines.extend(related);
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {}", printable(help))));
    lines.join("\n")
}
