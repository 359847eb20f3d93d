//! The enum of an interaction and its impls. They hold only data: the logic is in the runtime.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use super::input::Input;
use super::{attributes, docs, errors, machine};
use crate::layout::Tables;
use crate::model::Model;
use crate::read::Reader;
use crate::read::item::Item;
use crate::syntax::Spec;
use crate::term::Letter;

pub(super) struct Emitter<'a> {
    pub input: &'a Input,
    pub item: &'a Item<'a>,
    pub reader: &'a Reader,
    pub spec: &'a Spec,
    pub model: &'a Model,
    pub tables: &'a Tables,
    pub runtime: &'a TokenStream,
}

impl Emitter<'_> {
    pub fn emit(&self, variants: &[String]) -> TokenStream {
        let Self { input, item, runtime, model, .. } = *self;
        let (visibility, name_at) = (input.stream(item.visibility.clone()), item.definition.start);
        let name = input.stream(name_at..name_at + 1);
        let variant_names = variants;
        let variants: Vec<Ident> =
            variants.iter().map(|variant| Ident::new(variant, Span::call_site())).collect();
        let actions = model.alphabet.visible();
        let variant_docs =
            actions.iter().map(|action| docs::action(action, &model.alphabet, self.spec));
        let names = actions.iter().map(|action| &action.name);
        let (enum_attributes, impl_attributes) =
            (attributes::for_enum(input, item), attributes::for_impls(input, item));
        let (protocol, fingerprint) =
            (docs::interaction(self.spec), self.tables.fingerprint(model));
        let index = if variants.is_empty() {
            quote!(match self {})
        } else {
            quote!(self as ::core::primitive::usize)
        };
        let private = quote!(#runtime::__private);
        let machine::Parts { statics, kind, value, start, anywhere } =
            machine::parts(self.tables, actions.len(), &private);
        let resync = anywhere.map(|anywhere| {
            quote! {
                #[automatically_derived]
                impl #runtime::Resync for #name {
                    const ANYWHERE: #private::State<Self> = #anywhere;
                }
            }
        });
        let (deadlines, tracked) = (self.deadlines(&variants, &private), self.tracked_files());
        let warnings = errors::warnings(input, self.reader);
        quote! {
            #enum_attributes
            #[doc = #protocol]
            #visibility enum #name { #(#[doc = #variant_docs] #variants,)* }

            #impl_attributes
            const _: () = {
                #tracked
                #statics

                #[automatically_derived]
                impl #runtime::Interaction for #name {
                    const ACTIONS: &'static [Self] = &[#(Self::#variants),*];
                }

                #[automatically_derived]
                impl #private::Compiled for #name {
                    type Machine = #kind;
                    const MACHINE: Self::Machine = #value;
                    const START: #private::State<Self> = #start;
                    const FINGERPRINT: ::core::primitive::u32 = #fingerprint;
                    const ACTION_NAMES: &'static [&'static ::core::primitive::str] = &[#(#names),*];
                    #deadlines
                    #[inline(always)]
                    fn action_number(self) -> ::core::primitive::usize { #index }
                }

                // A derived `Debug` is one `match`, on which rustc's memory grows with the square of the arms.
                #[automatically_derived]
                impl ::core::fmt::Debug for #name {
                    fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                        #private::write_variant(*self, &[#(#variant_names),*], __formatter)
                    }
                }

                #resync
                #warnings
            };
        }
    }

    fn deadlines(&self, variants: &[Ident], private: &TokenStream) -> TokenStream {
        let deadlines = &self.model.deadlines;
        let count = Literal::usize_unsuffixed(deadlines.len());
        let entries = deadlines.iter().map(|deadline| {
            let (after, within_us) = (&variants[deadline.after as usize], deadline.within_us);
            quote!(#private::Deadline { after: Self::#after, within_us: #within_us })
        });
        let mut masks = std::collections::BTreeMap::<Letter, (u32, u32)>::new();
        for (number, deadline) in deadlines.iter().enumerate() {
            masks.entry(deadline.after).or_default().1 |= 1 << number;
            for &letter in &deadline.expect {
                masks.entry(letter).or_default().0 |= 1 << number;
            }
        }
        let otherwise = (masks.len() < variants.len()).then(|| quote!(_ => (0, 0),));
        let arms = masks.iter().map(|(&letter, (stops, starts))| {
            let variant = &variants[letter as usize];
            quote!(Self::#variant => (#stops, #starts),)
        });
        quote! {
            type Starts = [::core::primitive::u32; #count];
            const NO_STARTS: Self::Starts = [0; #count];
            const DEADLINES: &'static [#private::Deadline<Self>] = &[#(#entries),*];
            #[inline(always)]
            fn stops_and_starts(self) -> (::core::primitive::u32, ::core::primitive::u32) {
                match self { #(#arms)* #otherwise }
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
