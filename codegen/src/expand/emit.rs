//! The items that an interaction becomes.

use std::path::Path;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::{attributes, docs, errors, impls, tracking};
use crate::compiled::Compiled;
use crate::options::Options;
use crate::print::print;
use crate::read::Reader;
use crate::read::rust::{Item, MacroSpans};
use crate::syntax::Spec;

pub(super) struct Emitter<'a> {
    pub spans: &'a MacroSpans,
    pub item: &'a Item,
    pub crate_root: &'a Path,
    pub reader: &'a Reader,
    pub runtime: &'a TokenStream,
}

impl Emitter<'_> {
    pub fn emit(&self, spec: &Spec, options: &Options, compiled: &Compiled) -> TokenStream {
        let Self { spans, item, crate_root, reader, runtime } = *self;
        let Item { visibility, ident: name, .. } = item;
        let variants: Vec<Ident> = (compiled.actions.iter())
            .map(|action| Ident::new(&action.variant, Span::call_site()))
            .collect();
        let variant_docs = compiled.actions.iter().map(|action| docs::action(&action.name, spec));
        let enum_attributes = attributes::for_enum(item);
        let impl_attributes = attributes::for_impls(item);
        let text = print(spec);
        let protocol = docs::interaction(&text);
        let origin = self.origin(name, &text, options);
        let impls = impls::impls(compiled, name, &variants, runtime);
        let tracked = tracking::inputs(reader, crate_root);
        let warnings = errors::warnings(spans, reader);
        quote! {
            #enum_attributes
            #[doc = #protocol]
            #visibility enum #name { #(#[doc = #variant_docs] #variants,)* }

            #impl_attributes
            const _: () = {
                #tracked
                #impls
                #origin
                #warnings
            };
        }
    }

    /// Lets a test on the host find the source from the enum alone.
    fn origin(&self, name: &Ident, text: &str, options: &Options) -> TokenStream {
        let runtime = self.runtime;
        let written_name = &self.item.name.text;
        let max_states = u32::try_from(options.max_states).unwrap_or(u32::MAX);
        quote! {
            #[automatically_derived]
            impl #runtime::__private::Written for #name {
                const ORIGIN: #runtime::__private::Origin = #runtime::__private::Origin {
                    name: #written_name,
                    file: ::core::file!(),
                    line: ::core::line!(),
                    text: #text,
                    max_states: #max_states,
                };
            }
        }
    }
}
