//! An interaction's deadlines and quiet times, as C tables.

use super::spelling::{braced, decimal, filled, hex};
use super::template::Scope;
use crate::compiled::{ClockMasks, Clocks, Compiled};
use crate::layout::Width;
use crate::print::duration_text;

pub(super) fn describe(compiled: &Compiled, enumerators: &[String], scope: &mut Scope) {
    let clocks = &compiled.clocks;
    let triggers = clocks.deadlines.iter().map(|deadline| decimal(deadline.after[0].0));
    scope.set("triggers", filled(2, triggers));
    let effects = compiled.actions.iter().zip(enumerators).map(|(action, enumerator)| {
        format!("        {}, /* {enumerator} */", effect(clocks, action.masks))
    });
    scope.set("effects", effects.collect::<Vec<_>>().join("\n"));
    let deadlines = clocks.deadlines.iter().map(|it| limit("XX_DEADLINE", it.within_us));
    let quiet_times = clocks.quiet_times.iter().map(|it| limit("XX_QUIET_TIME", it.for_us));
    scope.set_code("limits", &deadlines.chain(quiet_times).collect::<Vec<_>>().join("\n"));
}

/// The initialiser of an `xx_effect`.
fn effect(clocks: &Clocks, masks: ClockMasks) -> String {
    let kinds = [
        (clocks.deadlines.len(), &[masks.stops, masks.starts][..]),
        (clocks.quiet_times.len(), &[masks.quiet_forbids, masks.quiet_ends, masks.quiet_starts]),
    ];
    braced(kinds.into_iter().filter(|&(count, _)| count > 0).flat_map(|(count, masks)| {
        masks.iter().map(move |&mask| hex(mask, Width::with_bits(count)))
    }))
}

/// A line of the macro `XX_CLOCK`. The seconds stand apart, so that no product passes 64 bits.
fn limit(kind: &str, microseconds: u64) -> String {
    // No clock can time even this many, so the macro refuses them all the same.
    let seconds = (microseconds / 1_000_000).min(u32::MAX.into());
    let rest = microseconds % 1_000_000;
    format!(
        "        {kind}({seconds}U, {rest}U, hz, bits), /* {} */ \\",
        duration_text(microseconds)
    )
}
