//! Tables as C arrays, with the template that steps them.

use super::spelling::{braced, decimal, filled, hex, integer};
use super::template::{Scope, text};
use crate::compiled::Compiled;
use crate::layout::bitset::{Bitset, Shift};
use crate::layout::dfa::{Displaced, Linked, Packed};
use crate::layout::factored::Factored;
use crate::layout::{Column, Form, Width};

/// Gives `scope` the part `machine`, which defines `xx_step` and `xx_is_complete`.
pub(super) fn describe(compiled: &Compiled, scope: &mut Scope) {
    let stepper = &compiled.tables.stepper;
    let tabled = compiled.ignored_from;
    scope.set("tabled", tabled);
    scope.set("cell_bits", stepper.width.bits());
    scope.flag("ignored", tabled < compiled.actions.len());
    scope.part("guard", &[text!("guard.c")]);
    scope.flag("short_step", false);
    let template = match &compiled.tables.form {
        _ if tabled == 0 => {
            scope.set("is_complete", stepper.is_complete(&stepper.start));
            text!("stateless.c")
        }
        Form::Bitset(tables) => bitset(tables, scope),
        Form::Packed(tables) => packed(tables, scope),
        Form::Displaced(tables) => displaced(tables, stepper.width, scope),
        Form::Linked(tables) => rows(tables, scope),
        Form::Factored(tables) => factored(tables, scope),
    };
    scope.part("machine", &[template]);
    let state = |cells: &[u32]| match cells {
        [cell] => decimal(*cell),
        _ => filled(2, cells.iter().map(|&cell| hex(cell, stepper.width))),
    };
    scope.set("start", state(&stepper.start));
    scope.flag("resync", stepper.anywhere.is_some());
    scope.set("anywhere", stepper.anywhere.as_deref().map(state).unwrap_or_default());
}

fn numbers(depth: usize, values: &[u32]) -> String {
    filled(depth, values.iter().copied().map(decimal))
}

fn masks(column: &Column) -> String {
    filled(2, column.values.iter().map(|&value| hex(value, column.width)))
}

fn pairs(depth: usize, values: &[u32]) -> String {
    filled(depth, values.chunks(2).map(|pair| braced(pair.iter().copied().map(decimal))))
}

fn packed(packed: &Packed, scope: &mut Scope) -> &'static str {
    scope.flag("short_step", true);
    scope.set("column", integer(packed.columns.width));
    scope.set("columns", masks(&packed.columns));
    scope.set("field_bits", packed.field_bits);
    scope.set("field", (1 << packed.field_bits) - 1);
    scope.set("accepting", hex(packed.accepting, Width::U16));
    text!("packed.c")
}

fn displaced(displaced: &Displaced, cell: Width, scope: &mut Scope) -> &'static str {
    let gap = u64::MAX >> (64 - displaced.entry_width.bits());
    // Every state owns an entry, since it can go on or end.
    let owners = displaced.entries.iter().filter(|&&entry| entry != gap);
    let last_state = owners.map(|entry| entry >> cell.bits()).max().unwrap_or(0);
    let mut entries = displaced.entries.clone();
    entries.resize(last_state as usize + displaced.end + 1, gap);
    scope.flag("short_step", true);
    scope.set("entry", integer(displaced.entry_width));
    scope.set("entry_count", entries.len());
    scope.set("entries", filled(1, entries.iter().map(|&it| hex(it, displaced.entry_width))));
    text!("displaced.c")
}

/// Rust's rows hold addresses. These hold numbers, which need no relocation and suit AVR's flash.
fn rows(linked: &Linked, scope: &mut Scope) -> &'static str {
    let width = Width::holding(linked.states);
    let mut targets = vec![width.all_ones(); linked.states * linked.actions];
    for &[from, action, to] in linked.edges.values.as_chunks().0 {
        targets[from as usize * linked.actions + action as usize] = to;
    }
    let accepting = linked.accepting.values.iter().copied();
    let accepting = Column::bit_set(Width::U8, linked.states.div_ceil(8), accepting);
    let rows: Vec<String> = targets.chunks(linked.actions).map(|row| numbers(2, row)).collect();
    scope.flag("short_step", true);
    scope.set("target", integer(width));
    scope.set("refusal", width.all_ones());
    scope.set("states", linked.states);
    scope.set("rows", rows.join("\n"));
    scope.set("accepting_count", accepting.values.len());
    scope.set("accepting", masks(&accepting));
    text!("rows.c")
}

fn factored(factored: &Factored, scope: &mut Scope) -> &'static str {
    // C has no empty arrays.
    let at_least = |len: usize, column: &Column| {
        let mut values = column.values.clone();
        values.resize(values.len().max(len), 0);
        values
    };
    let links = at_least(2, &factored.links);
    let columns = at_least(1, &factored.columns);
    scope.set("bound", integer(factored.bounds.width));
    scope.set("bound_count", factored.bounds.values.len());
    scope.set("bounds", numbers(1, &factored.bounds.values));
    scope.set("link", integer(factored.links.width));
    scope.set("link_count", links.len() / 2);
    scope.set("links", pairs(1, &links));
    scope.set("column_count", columns.len());
    scope.set("columns", numbers(2, &columns));
    scope.set("refusal", factored.columns.width.all_ones());
    text!("factored.c")
}

fn bitset(bitset: &Bitset, scope: &mut Scope) -> &'static str {
    let lane = |(lane, shift): (usize, &Shift)| {
        let Shift { from_word, to_word, rotation } = shift;
        let mask = format!("XX_READ(masks[row + {lane}U])");
        format!("    next[{to_word}] |= xx_moved(cells[{from_word}], {mask}, {rotation}U);")
    };
    let moves: Vec<String> = bitset.lanes.iter().enumerate().map(lane).collect();
    scope.flag("lanes", !bitset.lanes.is_empty());
    scope.set("lane_count", bitset.lanes.len());
    scope.set("lane_masks", masks(&bitset.lane_masks));
    scope.set_code("lane_moves", &moves.join("\n"));

    let groups = bitset.groups.iter().map(|group| {
        let shift = [group.shift.from_word, group.shift.to_word, group.shift.rotation];
        braced([hex(group.mask, bitset.accepting.width)].into_iter().chain(shift.map(decimal)))
    });
    scope.flag("groups", !bitset.groups.is_empty());
    scope.set("bound", integer(bitset.single_bounds.width));
    scope.set("place", integer(bitset.word_number));
    scope.set("group_bounds", numbers(2, &bitset.group_bounds.values));
    scope.set("group_count", bitset.groups.len());
    scope.set("group_rows", filled(2, groups));

    scope.flag("singles", !bitset.singles.values.is_empty());
    scope.set("state", integer(bitset.singles.width));
    scope.set("single_bounds", numbers(2, &bitset.single_bounds.values));
    scope.set("single_count", bitset.singles.values.len() / 2);
    scope.set("single_rows", pairs(2, &bitset.singles.values));
    scope.set("accepting", masks(&bitset.accepting));
    text!("bitset.c")
}
