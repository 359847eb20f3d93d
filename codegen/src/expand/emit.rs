//! The items that an interaction becomes.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::input::Input;
use super::{attributes, docs, errors, impls};
use crate::compiled::Compiled;
use crate::options::Options;
use crate::print::print;
use crate::read::Reader;
use crate::read::item::Item;
use crate::syntax::Spec;

pub(super) struct Emitter<'a> {
    pub input: &'a Input,
    pub item: &'a Item<'a>,
    pub reader: &'a Reader,
    pub runtime: &'a TokenStream,
}

impl Emitter<'_> {
    pub fn emit(&self, spec: &Spec, options: &Options, compiled: &Compiled) -> TokenStream {
        let Self { input, item, runtime, .. } = *self;
        let visibility = input.stream(item.visibility.clone());
        let name = input.ident(item.definition.start);
        let variants: Vec<Ident> = (compiled.actions.iter())
            .map(|action| Ident::new(&action.variant, Span::call_site()))
            .collect();
        let variant_docs = compiled.actions.iter().map(|action| docs::action(&action.name, spec));
        let enum_attributes = attributes::for_enum(input, item);
        let impl_attributes = attributes::for_impls(input, item);
        let text = print(spec);
        let protocol = docs::interaction(&text);
        let origin = self.origin(&name, &text, options);
        let impls = impls::impls(compiled, &name, &variants, runtime);
        let tracked = self.tracked_files();
        let warnings = errors::warnings(input, self.reader);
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

    /// Makes rustc list each included file among the crate's inputs. The bytes go unused.
    fn tracked_files(&self) -> TokenStream {
        let tracked = self.reader.sources.files().iter().map(|file| {
            let written = file.path.to_string_lossy();
            let path = match file.path.is_absolute() {
                true => quote!(#written),
                false => quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #written)),
            };
            quote!(
                const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
            )
        });
        tracked.collect()
    }
}
