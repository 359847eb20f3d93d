//! The impls that tie an interaction's enum to the runtime. They hold only data.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::tables;
use crate::compiled::{ClockMasks, Clocks, Compiled, CompiledAction};
use crate::layout::Width;
use crate::syntax::Direction;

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
    let origins = [&start, anywhere.as_ref().unwrap_or(&start)];
    let resync = anywhere.as_ref().map(|anywhere| {
        quote! {
            #[automatically_derived]
            impl #runtime::Resync for #name {
                const ANYWHERE: #private::State<Self> = #anywhere;
            }
        }
    });
    let action_number = tables::integer(Width::holding(variants.len()));
    let sends = bits(compiled, |action| action.name.direction == Direction::Send);
    let optional = optional(compiled);
    let clocks = clocks(compiled, &private);
    quote! {
        #statics

        #[automatically_derived]
        impl #runtime::Interaction for #name {
            const ACTIONS: &'static [Self] = &[#(Self::#variants),*];
        }

        #[automatically_derived]
        impl #private::Compiled for #name {
            type Machine = #kind;
            type ActionNumber = #action_number;
            const MACHINE: Self::Machine = #value;
            const START: #private::State<Self> = #start;
            const ORIGINS: &'static [#private::State<Self>; 2] = &[#(#origins),*];
            const FINGERPRINT: ::core::primitive::u32 = #fingerprint;
            const ACTION_NAMES: &'static [&'static ::core::primitive::str] = &[#(#names),*];
            const SENDS: &'static [::core::primitive::u8] = #sends;
            #optional
            #clocks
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

/// The constants whose defaults do not hold for this interaction.
fn optional(compiled: &Compiled) -> TokenStream {
    let mut constants = TokenStream::new();
    if compiled.key.is_some() {
        let keyed = bits(compiled, |action| action.is_keyed);
        constants.extend(quote!(const KEYED: &'static [::core::primitive::u8] = #keyed;));
    }
    if compiled.ignored_from < compiled.actions.len() {
        let first = compiled.ignored_from;
        constants.extend(quote!(const IGNORED_FROM: ::core::primitive::usize = #first;));
    }
    if let Some(former) = compiled.former_fingerprint {
        constants.extend(quote!(const FORMER_FINGERPRINT: ::core::primitive::u32 = #former;));
    }
    constants
}

/// A bit for each action, the lowest first.
fn bits(compiled: &Compiled, is_set: impl Fn(&CompiledAction) -> bool) -> Literal {
    let byte = |actions: &[CompiledAction]| {
        actions.iter().rev().fold(0, |byte, action| byte << 1 | u8::from(is_set(action)))
    };
    Literal::byte_string(&compiled.actions.chunks(8).map(byte).collect::<Vec<u8>>())
}

/// The types and constants of the deadlines and quiet times.
fn clocks(compiled: &Compiled, private: &TokenStream) -> TokenStream {
    let Clocks { deadlines, quiet_times } = &compiled.clocks;
    let counts = [deadlines.len(), quiet_times.len()];
    let [deadline_mask, quiet_mask] = counts.map(|count| match count {
        0 => quote!(()),
        _ => tables::integer(Width::with_bits(count)),
    });
    let types = quote! {
        type PerClock = #private::Ticks<#(#counts),*>;
        type DeadlineMask = #deadline_mask;
        type QuietMask = #quiet_mask;
    };
    if counts == [0, 0] {
        return types;
    }
    let masks = |count: usize, masks: &[u32]| {
        let masks = masks.iter().map(|&mask| match count {
            0 => quote!(()),
            _ => Literal::u32_unsuffixed(mask).into_token_stream(),
        });
        quote!([#(#masks),*])
    };
    let effects = compiled.actions.iter().map(|action| {
        let ClockMasks { stops, starts, quiet_forbids, quiet_ends, quiet_starts } = action.masks;
        let deadlines = masks(counts[0], &[stops, starts]);
        let quiet_times = masks(counts[1], &[quiet_forbids, quiet_ends, quiet_starts]);
        quote!((#deadlines, #quiet_times))
    });
    let deadlines_us = deadlines.iter().map(|deadline| deadline.within_us);
    let quiet_times_us = quiet_times.iter().map(|quiet| quiet.for_us);
    let triggers =
        deadlines.iter().map(|deadline| Literal::usize_unsuffixed(deadline.after[0].index()));
    quote! {
        #types
        const DEADLINES_US: &'static [::core::primitive::u64] = &[#(#deadlines_us),*];
        const TRIGGERS: &'static [Self::ActionNumber] = &[#(#triggers),*];
        const QUIET_TIMES_US: &'static [::core::primitive::u64] = &[#(#quiet_times_us),*];
        const EFFECTS: &'static [#private::Effect<#deadline_mask, #quiet_mask>] = &[#(#effects),*];
    }
}
