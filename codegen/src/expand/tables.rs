//! Tables as a value of one of the runtime's machine types.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::layout::bitset::{Bitset, Shift};
use crate::layout::dfa::{Displaced, Linked, Packed};
use crate::layout::factored::Factored;
use crate::layout::{Column, Form, Tables, Width};

pub(super) struct Parts {
    pub statics: TokenStream,
    /// The machine's type.
    pub kind: TokenStream,
    pub value: TokenStream,
    pub start: TokenStream,
    pub anywhere: Option<TokenStream>,
}

pub(super) fn parts(tables: &Tables, private: &TokenStream) -> Parts {
    let mut writer = Writer { statics: TokenStream::new(), private };
    let (kind, value) = match &tables.form {
        Form::Bitset(bitset) => writer.bitset(bitset),
        Form::Packed(packed) => writer.packed(packed),
        Form::Displaced(displaced) => writer.displaced(displaced),
        Form::Linked(linked) => writer.linked(linked),
        Form::Factored(factored) => writer.factored(factored),
    };
    let state = |cells: &Vec<u32>| {
        let cells = cells.iter().map(|&cell| number(cell as usize));
        match tables.form {
            Form::Linked(_) => quote!(&__SEQMON_ROWS[#(#cells)*]),
            Form::Bitset(_) | Form::Packed(_) | Form::Displaced(_) | Form::Factored(_) => {
                quote!([#(#cells),*])
            }
        }
    };
    let start = state(&tables.stepper.start);
    let anywhere = tables.stepper.anywhere.as_ref().map(state);
    Parts { statics: writer.statics, kind, value, start, anywhere }
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

pub(super) fn integer(width: Width) -> TokenStream {
    match width {
        Width::U8 => quote!(::core::primitive::u8),
        Width::U16 => quote!(::core::primitive::u16),
        Width::U32 => quote!(::core::primitive::u32),
        Width::U64 => quote!(::core::primitive::u64),
    }
}

/// A reference to an array of the column's values. A byte string is one token, however long.
fn array(column: &Column) -> TokenStream {
    if column.width == Width::U8 {
        let bytes = Literal::byte_string(
            &column.values.iter().map(|&value| value as u8).collect::<Vec<u8>>(),
        );
        return quote!(#bytes);
    }
    let values = column.values.iter().map(|&value| number(value as usize));
    quote!(&[#(#values),*])
}

struct Writer<'a> {
    statics: TokenStream,
    private: &'a TokenStream,
}

impl Writer<'_> {
    /// A reference to a new `static`, so that the linked image has one copy of the table.
    fn table(
        &mut self,
        name: &str,
        element: &TokenStream,
        len: usize,
        reference: &TokenStream,
    ) -> TokenStream {
        let name = Ident::new(&format!("__SEQMON_{name}"), Span::mixed_site());
        let len = number(len);
        self.statics.extend(quote!(static #name: [#element; #len] = *#reference;));
        quote!(&#name)
    }

    fn column(&mut self, name: &str, column: &Column) -> TokenStream {
        self.table(name, &integer(column.width), column.values.len(), &array(column))
    }

    fn bitset(&mut self, bitset: &Bitset) -> (TokenStream, TokenStream) {
        let private = self.private;
        let words = bitset.accepting.values.len();
        let widths = [
            bitset.accepting.width,
            bitset.word_number,
            bitset.singles.width,
            bitset.single_bounds.width,
        ];
        let [word, place, state, bound] = widths.map(integer);
        let shift = |shift: &Shift| {
            let fields = [shift.from_word, shift.to_word, shift.rotation]
                .map(|field| number(field as usize));
            quote!(#(#fields),*)
        };
        let lanes: Vec<TokenStream> = bitset.lanes.iter().map(shift).collect();
        let groups = bitset.groups.iter().map(|group| {
            let mask = number(group.mask as usize);
            let shift = shift(&group.shift);
            quote!((#mask, #shift))
        });
        let groups = self.table(
            "GROUPS",
            &quote!(#private::Group<#word, #place>),
            bitset.groups.len(),
            &quote!(&[#(#groups),*]),
        );
        let lane_masks = self.column("LANE_MASKS", &bitset.lane_masks);
        let group_bounds = self.column("GROUP_BOUNDS", &bitset.group_bounds);
        let single_bounds = self.column("SINGLE_BOUNDS", &bitset.single_bounds);
        let singles = self.column("SINGLES", &bitset.singles);
        let accepting = self.column("ACCEPTING", &bitset.accepting);
        let words = number(words);
        let lane_count = number(lanes.len());
        let states = number(bitset.states);
        let value = quote!(#private::Bitset {
            states: #states, lanes: [#((#lanes)),*], lane_masks: #lane_masks, group_bounds: #group_bounds,
            groups: #groups, single_bounds: #single_bounds, singles: #singles, accepting: #accepting,
        });
        (quote!(#private::Bitset<#word, #place, #state, #bound, #words, #lane_count>), value)
    }

    fn packed(&self, packed: &Packed) -> (TokenStream, TokenStream) {
        // No `static`: another crate could not see through one, and so could not fold an action.
        let private = self.private;
        let word = integer(packed.columns.width);
        let columns = array(&packed.columns);
        let states = number(packed.states);
        let field_bits = packed.field_bits;
        let accepting = packed.accepting;
        if let Some(edges) = packed.only_edges() {
            let edges = Literal::byte_string(&edges);
            let value =
                quote!(#private::Edges { states: #states, edges: #edges, accepting: #accepting });
            return (quote!(#private::Edges), value);
        }
        let value = quote!(#private::Packed { states: #states, field_bits: #field_bits, columns: #columns, accepting: #accepting });
        (quote!(#private::Packed<#word>), value)
    }

    fn displaced(&mut self, displaced: &Displaced) -> (TokenStream, TokenStream) {
        let private = self.private;
        let entry = integer(displaced.entry_width);
        let values = displaced.entries.iter().copied().map(Literal::u64_unsuffixed);
        let entries = self.table("ENTRIES", &entry, values.len(), &quote!(&[#(#values),*]));
        let end = number(displaced.end);
        let value = quote!(#private::Displaced { entries: #entries, end: #end });
        (quote!(#private::Displaced<#entry>), value)
    }

    fn linked(&mut self, linked: &Linked) -> (TokenStream, TokenStream) {
        let private = self.private;
        let [states, actions] = [linked.states, linked.actions].map(number);
        let edges = array(&linked.edges);
        let accepting = array(&linked.accepting);
        self.statics.extend(quote! {
            static __SEQMON_ROWS: [#private::Row<#actions>; #states] = #private::link(&__SEQMON_ROWS, #edges, #accepting);
        });
        (quote!(#private::Linked<#actions>), quote!(#private::Linked { rows: &__SEQMON_ROWS }))
    }

    fn factored(&mut self, factored: &Factored) -> (TokenStream, TokenStream) {
        let factors = number(factored.last_states.values.len());
        let private = self.private;
        let [cell, link, bound] = [&factored.columns, &factored.links, &factored.bounds]
            .map(|column| integer(column.width));
        let bounds = self.column("BOUNDS", &factored.bounds);
        let links = self.column("LINKS", &factored.links);
        let columns = self.column("COLUMNS", &factored.columns);
        let last_states = self.column("LAST_STATES", &factored.last_states);
        let value = quote!(#private::Factored { bounds: #bounds, links: #links, columns: #columns, last_states: #last_states });
        (quote!(#private::Factored<#cell, #link, #bound, #factors>), value)
    }
}
