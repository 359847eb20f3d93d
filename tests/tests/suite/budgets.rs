//! Bytes and instructions on the Cortex-M3, which repeat exactly, held to budgets.

use seqmon_tests::bench::Contender::{self, Bitset, Default, Dense, Match, Speed};
use seqmon_tests::bench::{Entry, on_board};
use seqmon_tests::board::M3;

/// The model, the contender, and the most flash, RAM, mean instructions and worst instructions.
const BUDGETS: [(&str, Contender, u64, u64, f64, u64); 13] = [
    ("abp", Default, 325, 1, 11.0, 11),
    ("hr", Default, 609, 1, 11.0, 11),
    ("platoon3", Default, 551, 1, 11.0, 11),
    ("abp", Speed, 6400, 4, 8.0, 8),
    ("hr", Speed, 9800, 4, 8.0, 8),
    ("platoon3", Speed, 6000, 4, 8.0, 8),
    ("lock1", Bitset, 4 * 12 + 400, 1, 25.0, 25),
    ("abp", Bitset, 4 * 94 + 400, 8, 60.0, 125),
    ("hr", Bitset, 4 * 214 + 400, 16, 140.0, 290),
    ("locks8", Default, 2048, 32, 150.0, 150),
    ("platoon5", Default, 8192, 64, 500.0, 500),
    ("par8", Default, 350, 8, 70.0, 70),
    ("par32", Default, 750, 32, 70.0, 70),
];

#[test]
fn the_monitors_keep_to_their_budgets() {
    let peers = [Match, Dense].map(|contender| Entry { model: "abp", contender });
    let entries: Vec<Entry> = BUDGETS
        .iter()
        .map(|&(model, contender, ..)| Entry { model, contender })
        .chain(peers)
        .collect();
    let all = on_board(M3, &entries);
    for (model, contender, flash_bytes, ram_bytes, mean, worst) in BUDGETS {
        let figures = all[&Entry { model, contender }.symbol()];
        let is_within = figures.flash_bytes <= flash_bytes
            && figures.ram_bytes <= ram_bytes
            && figures.mean <= mean
            && figures.worst <= worst;
        assert!(
            is_within && figures.mean > 0.0 && figures.flash_bytes > 0,
            "{model} {contender:?}: {figures:?}"
        );
        assert_eq!(figures.static_ram_bytes, 0, "the tables of {model} take RAM");
    }
    assert!(
        all["abp_default"].mean <= all["abp_dense"].mean
            && all["abp_speed"].mean < all["abp_match"].mean
    );
    assert_eq!(all["par8_default"].worst, all["par32_default"].worst);
    // With a constant action there is no table, and names are not linked unless they are used.
    assert!(all["part_constant"].flash_bytes <= 44 && all["part_monitor"].flash_bytes <= 64);
    assert!(all["part_encode"].flash_bytes <= 900 && all["part_deadlines"].flash_bytes <= 1700);
}
