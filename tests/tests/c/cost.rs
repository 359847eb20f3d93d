//! Bytes and instructions on the Cortex-M3, which repeat exactly, held to budgets.

use seqmon_tests::bench::c::{bare, shipped};

#[test]
fn bare_monitors_keep_to_their_budgets() {
    for (model, flash_bytes) in [("abp", 315), ("hr", 570), ("platoon3", 525)] {
        let figures = bare(model);
        assert!((1..=flash_bytes).contains(&figures.flash_bytes), "{model}: {figures:?}");
        assert!((1..=12).contains(&figures.worst), "{model}: {figures:?}");
    }
}

#[test]
fn the_shipped_bus_keeps_to_its_budgets() {
    let figures = shipped();
    let is_within = figures.flash_bytes <= 1200
        && figures.further_flash_bytes <= 300
        && figures.ram_bytes <= 100
        && (1..=130).contains(&figures.worst)
        && (1..=228).contains(&figures.masked);
    assert!(is_within, "{figures:?}");
}
