//! The impls that tie an interaction's enum to the runtime. They hold only data.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::tables;
use crate::compiled::{ClockMasks, Compiled};

/// The statics and impls for the enum `name`, whose variants are `variants`.
pub(super) fn impls(
    compiled: &Compiled,
    name: &Ident,
    variants: &[Ident],
    runtime: &TokenStream,
) -> TokenStream {
    let private = quote!(#runtime::__private);
    let names = compiled.actions.iter().map(|action| action.name.to_string());
    let variant_names = compiled.actions.iter().map(|action| &action.variant);
    let fingerprint = compiled.fingerprint;
    let index = if variants.is_empty() {
        quote!(match self {})
    } else {
        quote!(self as ::core::primitive::usize)
    };
    let tables::Parts { statics, kind, value, start, anywhere } =
        tables::parts(&compiled.tables, &private);
    let resync = anywhere.map(|anywhere| {
        quote! {
            #[automatically_derived]
            impl #runtime::Resync for #name {
                const ANYWHERE: #private::State<Self> = #anywhere;
            }
        }
    });
    let deadlines = deadlines(compiled, variants, &private);
    quote! {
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
    }
}

fn deadlines(compiled: &Compiled, variants: &[Ident], private: &TokenStream) -> TokenStream {
    let deadlines = &compiled.clocks.deadlines;
    let count = Literal::usize_unsuffixed(deadlines.len());
    let entries = deadlines.iter().map(|deadline| {
        let after = &variants[deadline.after[0].index()];
        let within_us = deadline.within_us;
        quote!(#private::Deadline { after: Self::#after, within_us: #within_us })
    });
    let mut arms = Vec::new();
    for (action, variant) in compiled.actions.iter().zip(variants) {
        let ClockMasks { stops, starts, .. } = action.masks;
        if stops | starts != 0 {
            arms.push(quote!(Self::#variant => (#stops, #starts),));
        }
    }
    let otherwise = (arms.len() < variants.len()).then(|| quote!(_ => (0, 0),));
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
