//! `./run bench [SECTION]...`: prints the figures as Markdown tables.

use std::collections::BTreeMap;
use std::process::ExitCode;

use seqmon_tests::bench::shipped::{Added, Images, Profile};
use seqmon_tests::bench::{self, Contender, Entry, Figures, generation};
use seqmon_tests::board::{BOARDS, Board, M3};
use seqmon_tests::process::is_installed;
use seqmon_tests::spec::model_path;
use seqmon_tests::{read, scratch};

const SECTIONS: [&str; 8] = ["m0", "m3", "riscv", "shipped", "c", "host", "generation", "logs"];
const SMALL: [&str; 5] = ["abp", "hr", "platoon3", "lock1", "locks4"];
/// HIBOU 0.8.8's instructions for the same automata, in a release build on x86-64.
const HIBOU: [(&str, f64); 6] = [
    ("abp", 17.7e6),
    ("hr", 15.6e6),
    ("platoon3", 8.0e6),
    ("locks4", 25.7e6),
    ("locks8", 3584e6),
    ("platoon5", 5533e6),
];

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    if let [job, model] = args.as_slice()
        && job == "nfa_s"
    {
        println!("{} states", generation::build_nfa_s(model));
        return ExitCode::SUCCESS;
    } else if let Some(unknown) = args.iter().find(|arg| !SECTIONS.contains(&arg.as_str())) {
        eprintln!(
            "error: there is no section `{unknown}`; the sections are {}",
            SECTIONS.join(", ")
        );
        return ExitCode::from(2);
    }
    let is_wanted = |section: &str| args.is_empty() || args.iter().any(|arg| arg == section);
    BOARDS.into_iter().filter(|board| is_wanted(board.0)).for_each(on_board);
    if is_wanted("shipped") {
        BOARDS.into_iter().for_each(shipped);
    }
    if is_wanted("c") {
        bench::c::print();
    }
    if is_wanted("host") {
        on_host();
    }
    if is_wanted("generation") {
        callgrind();
        rebuilds();
    }
    if is_wanted("logs") {
        bench::logs::print();
    }
    ExitCode::SUCCESS
}

/// The peers of the large models would not fit a microcontroller, so those have seqmon's alone.
fn entries() -> Vec<Entry> {
    let product = |models: &[&'static str], contenders: &[Contender]| {
        models
            .iter()
            .flat_map(|&model| contenders.iter().map(move |&contender| Entry { model, contender }))
            .collect::<Vec<_>>()
    };
    let large = product(&["locks8", "platoon5"], &Contender::ALL[..5]);
    [
        product(&SMALL, &Contender::ALL),
        large,
        product(&["par8", "par16", "par32"], &[Contender::Default]),
    ]
    .concat()
}

fn on_board(board: Board) {
    let figures = bench::on_board(board, &entries());
    println!(
        "\n## {}\n\n| Model | Contender | Flash | RAM | Stack | Instructions | Worst |\n|---|---|--:|--:|--:|--:|--:|",
        board.0
    );
    for entry in entries() {
        if let Some(Figures { flash_bytes, ram_bytes, stack_bytes, mean, worst, .. }) =
            figures.get(&entry.symbol())
        {
            println!(
                "| {} | {} | {flash_bytes} | {ram_bytes} | {stack_bytes} | {mean:.1} | {worst} |",
                entry.model,
                entry.contender.title()
            );
        }
    }
    parts(&figures);
    if board == M3 {
        let path = scratch("bench").join("flash-and-instructions.svg");
        bench::plot(&path, &SMALL[..3], &figures);
        println!("\nFlash against instructions: {}", path.display());
    }
}

fn parts(figures: &BTreeMap<String, Figures>) {
    println!("\n| Part | Flash | RAM | Instructions | Worst |\n|---|--:|--:|--:|--:|");
    for (name, Figures { flash_bytes, ram_bytes, mean, worst, .. }) in figures {
        match name.strip_prefix("part_") {
            Some(part) if *worst == 0 => println!("| {part} | {flash_bytes} | | | |"),
            Some(part) => {
                println!("| {part} | {flash_bytes} | {ram_bytes} | {mean:.1} | {worst} |")
            }
            None => {}
        }
    }
}

/// What each image of `tests/shipped` adds, on the Cortex-M3 in each profile.
fn shipped(board: Board) {
    const BUSES: [(&str, u64); 5] = [
        ("one", 1),
        ("static_buffer", 1),
        ("restarting", 1),
        ("sixteen", 1),
        ("eight_deadlines", 8),
    ];
    const KEYED: [&str; 2] = ["keyed", "keyed_shared"];
    const BARE: [&str; 2] = ["bare", "bare_smlang"];
    println!(
        "\n## Shipped, {}\n\n| Profile | Image | Flash | RAM | Instructions | Worst | Masked: valid | Masked: worst | Stack: observe | Stack: reports | `memcpy` |\n|---|---|{}---|",
        board.0,
        "--:|".repeat(8)
    );
    let names = [&BUSES.map(|(name, _)| name)[..], &BARE, &KEYED, &["unlike"]].concat();
    for &profile in if board == M3 { &Profile::ALL[..] } else { &[Profile::Small] } {
        let images = Images::build(board, profile, &names);
        let is_optimised = profile != Profile::Dev;
        let profile = profile.title();
        let row = |name: &str, added: Added| {
            let Added { flash_bytes, ram_bytes, mean, worst, masked_valid, masked_worst, .. } =
                added;
            println!(
                "| {profile} | {name} | {flash_bytes} | {ram_bytes} | {mean:.1} | {worst} | {masked_valid} | {masked_worst} | {} | {} | {} |",
                added.observe_stack_bytes,
                added.service_stack_bytes,
                if added.has_memcpy { "yes" } else { "no" }
            );
        };
        BUSES.into_iter().for_each(|(name, deadlines)| row(name, images.bus(name, deadlines)));
        BARE.into_iter().for_each(|name| row(name, images.bare(name)));
        // Without optimisation their runs are too long to follow.
        for name in KEYED.into_iter().filter(|_| is_optimised) {
            let (added, keyless) = images.keyed(name);
            row(name, added);
            println!(
                "| {profile} | {name}, an action with no key | | | | {keyless} |{}",
                " |".repeat(5)
            );
        }
        for (name, count) in [("sixteen", 15), ("unlike", 1)] {
            let bytes = images.further(name, count);
            println!("| {profile} | each further in {name} | {bytes} |{}", " |".repeat(8));
        }
    }
}

fn on_host() {
    let rates = bench::on_host(&entries());
    let contenders = &Contender::ALL[..8];
    let titles: Vec<&str> = contenders.iter().map(|contender| contender.title()).collect();
    println!(
        "\n## Host, millions of actions a second\n\n| Model | {} |\n|---|{}",
        titles.join(" | "),
        "--:|".repeat(titles.len())
    );
    for model in SMALL.into_iter().chain(["locks8", "platoon5"]) {
        let cell = |&contender: &Contender| {
            rates
                .get(&Entry { model, contender }.symbol())
                .map_or(String::new(), |rate| (rate / 1_000_000).to_string())
        };
        println!("| {model} | {} |", contenders.iter().map(cell).collect::<Vec<_>>().join(" | "));
    }
}

fn callgrind() {
    if !is_installed("valgrind") {
        return eprintln!("note: the instructions for nfa_s are left out: they need valgrind");
    }
    println!(
        "\n## Building nfa_s\n\n| Model | Instructions | HIBOU's | Ratio |\n|---|--:|--:|--:|"
    );
    for (model, theirs) in HIBOU {
        let own = generation::instructions(model) as f64;
        println!(
            "| {model} | {:.2} M | {:.1} M | 1/{:.0} |",
            own / 1e6,
            theirs / 1e6,
            theirs / own
        );
    }
}

fn rebuilds() {
    let empty = generation::rebuild("");
    println!(
        "\n## A debug rebuild, beyond the {} ms of an empty crate\n\n| Crate holds | ms |\n|---|--:|",
        empty.as_millis()
    );
    let models = ["abp", "locks8", "platoon5"]
        .map(|model| (model.to_owned(), generation::monitor(&read(model_path(model)))));
    let exchanges = [8, 16, 32, 64]
        .map(|count| (format!("par{count}"), generation::monitor(&bench::exchanges(count))));
    for (name, items) in [("ten serde structs".to_owned(), generation::serde_structs())]
        .into_iter()
        .chain(models)
        .chain(exchanges)
    {
        println!("| {name} | {} |", generation::rebuild(&items).saturating_sub(empty).as_millis());
    }
}
