//! Bytes and instructions on the Cortex-M3, which repeat exactly, held to budgets. Each budget is
//! within a tenth of the figure in `docs/performance.md`.

use seqmon_tests::bench::Contender::{self, Bitset, Default, Dense, Match, Speed};
use seqmon_tests::bench::shipped::{Images, Profile};
use seqmon_tests::bench::{Entry, on_board};
use seqmon_tests::board::M3;

/// The model, the contender, and the most flash, RAM, mean instructions and worst instructions.
const BUDGETS: [(&str, Contender, u64, u64, f64, u64); 13] = [
    ("abp", Default, 265, 1, 11.0, 11),
    ("hr", Default, 520, 1, 11.0, 11),
    ("platoon3", Default, 460, 1, 11.0, 11),
    ("abp", Speed, 6400, 4, 8.0, 8),
    ("hr", Speed, 9800, 4, 8.0, 8),
    ("platoon3", Speed, 6000, 4, 8.0, 8),
    ("lock1", Bitset, 71, 1, 20.0, 20),
    ("abp", Bitset, 510, 8, 59.0, 124),
    ("hr", Bitset, 870, 16, 124.0, 284),
    ("locks8", Default, 1070, 16, 65.0, 128),
    ("platoon5", Default, 3100, 14, 114.0, 206),
    ("par8", Default, 335, 8, 67.0, 67),
    ("par32", Default, 725, 32, 67.0, 67),
];

/// The parts of the runtime, and the most flash.
const PARTS: [(&str, u64); 6] = [
    ("part_constant", 26),
    ("part_monitor", 49),
    ("part_watch", 380),
    ("part_encode", 490),
    ("part_text", 725),
    ("part_saved", 820),
];

/// Each is a name, a figure and the most that it may be.
#[track_caller]
fn assert_within(budgets: &[(&str, u64, u64)]) {
    let over: Vec<_> =
        budgets.iter().filter(|(_, figure, most)| !(1..=*most).contains(figure)).collect();
    assert!(over.is_empty(), "these are zero or over budget: {over:?}");
}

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
    assert_within(&PARTS.map(|(part, most)| (part, all[part].flash_bytes, most)));
}

/// One test, since each profile's images replace the last one's.
#[test]
fn what_is_shipped_keeps_to_its_budgets() {
    let buses = ["one", "static_buffer", "restarting", "sixteen", "eight_deadlines"];
    let others = ["bare", "keyed", "keyed_wide", "keyed_shared"];
    let images = Images::build(M3, Profile::Small, &[&buses[..], &others].concat());
    plain_monitors(&images);
    keyed_monitors(&images);

    let images = Images::build(M3, Profile::NoLto, &["one"]);
    assert_within(&[("flash without LTO", images.flash_beyond("one", "none"), 1680)]);

    let images = Images::build(M3, Profile::Dev, &["one", "sixteen"]);
    assert_within(&[
        ("flash in the dev profile", images.flash_beyond("one", "none"), 9200),
        ("each further interaction in it", images.further("sixteen", 15), 1100),
    ]);
}

fn plain_monitors(images: &Images) {
    let one = images.bus("one", 1);
    let bare = images.bare("bare");
    assert_within(&[
        ("flash", one.flash_bytes, 1500),
        ("each further interaction", images.further("sixteen", 15), 300),
        ("RAM", one.ram_bytes, 80),
        ("instructions for a valid action", one.worst, 60),
        ("the same among sixteen interactions", images.bus("sixteen", 1).worst, 90),
        ("masked for a valid action", one.masked_valid, 55),
        ("masked at worst", images.bus("restarting", 1).masked_worst, 97),
        ("masked with eight misses", images.bus("eight_deadlines", 8).masked_worst, 280),
        ("stack of an action", one.observe_stack_bytes, 79),
        ("stack of a report", one.service_stack_bytes, 184),
        // These two are smlang's figures.
        ("flash of five bare call sites", bare.flash_bytes, 156),
        ("instructions at one", bare.worst, 7),
    ]);
    assert!(!images.bus("static_buffer", 1).has_memcpy);
}

fn keyed_monitors(images: &Images) {
    let (bare, bare_keyless) = images.keyed("keyed");
    let (shared, shared_keyless) = images.keyed("keyed_shared");
    assert_within(&[
        ("flash of `Keyed`", bare.flash_bytes, 475),
        ("its RAM", bare.ram_bytes, 72),
        ("its instructions with a key", bare.worst, 158),
        ("its instructions with none", bare_keyless, 690),
        ("flash of `KeyedShared`", shared.flash_bytes, 4700),
        ("its RAM", shared.ram_bytes, 396),
        ("its instructions with a key", shared.worst, 1030),
        ("its instructions with none", shared_keyless, 2790),
    ]);
    assert_eq!(images.flash_beyond("keyed_wide", "keyed"), 0);
}
