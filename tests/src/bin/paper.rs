//! `./run paper`: the paper's three tables, each figure with the published one in brackets.

use std::time::Instant;

use seqmon_codegen::layout::dfa_budget;
use seqmon_codegen::limits;
use seqmon_tests::paper::analysis::{self, Timings};
use seqmon_tests::paper::{compositional, minimal_dfa, minimal_nfa, unsimplified};
use seqmon_tests::scratch;
use seqmon_tests::spec::{Named, Spec, model_path};

const KAMEDA_WEINER_WORK: u64 = 300_000_000;
const UNSIMPLIFIED_STATES: usize = 200_000;

fn main() {
    println!(
        "Published figures are in brackets. Every automaton is checked to have the language of nfa_s.\n"
    );
    reduction();
    composition();
    trace_analysis();
}

/// A result, and how long it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, String) {
    let began = Instant::now();
    (work(), format!("{:.2?}", began.elapsed()))
}

fn nfa_s(model: &str) -> (Spec, Named, String) {
    let spec = Spec::open(&model_path(model));
    let (nfa, time) = timed(|| spec.nfa());
    (spec, nfa, time)
}

/// The states of `other`, which must have the language of `nfa`.
fn states(other: &Named, nfa: &Named) -> usize {
    assert!(other.equals(nfa), "a baseline has another language");
    other.automaton.states()
}

/// Brzozowski's minimal DFA, which must be the size of the compiler's.
fn dfa_cells(nfa: &Named, published: [&str; 2]) -> String {
    let (dfa, time) = timed(|| minimal_dfa(nfa));
    let own = nfa
        .automaton
        .minimal_dfa(false, &mut dfa_budget(limits::STATES))
        .expect("it is within the limits");
    assert_eq!(own.states(), dfa.automaton.states());
    format!("{} ({}) | {time} ({})", states(&dfa, nfa), published[0], published[1])
}

fn reduction() {
    println!(
        "| Model | nfa_s | time | minimal NFA | time | minimal DFA | time | nfa, unsimplified |\n|---|---|---|---|---|---|---|---|"
    );
    let published = [
        ("lock1", ["8", "230µs", "8", "30s", "14", "130µs"]),
        ("locks4", ["105", "7.4ms", "none", "timeout", "312", "8ms"]),
        ("locks8", ["2881", "1s", "none", "timeout", "16274", "2s"]),
    ];
    for (model, [size, time, least, least_time, dfa, dfa_time]) in published {
        let (spec, nfa, own_time) = nfa_s(model);
        let (minimal, search_time) = timed(|| minimal_nfa(&nfa, KAMEDA_WEINER_WORK));
        let minimal = minimal
            .inspect(|(_, found)| _ = states(found, &nfa))
            .map_or("out of work".to_owned(), |(size, _)| size.to_string());
        let plain = unsimplified(&spec, UNSIMPLIFIED_STATES)
            .map_or(format!("over {UNSIMPLIFIED_STATES}"), |plain| {
                states(&plain, &nfa).to_string()
            });
        let own_size = nfa.automaton.states();
        let dfa = dfa_cells(&nfa, [dfa, dfa_time]);
        println!(
            "| {model} | {own_size} ({size}) | {own_time} ({time}) | {minimal} ({least}) | {search_time} ({least_time}) | {dfa} | {plain} |"
        );
    }
}

fn composition() {
    println!(
        "\n| Model | nfa_s | time | compo | time | minimal DFA | time |\n|---|---|---|---|---|---|---|"
    );
    let published = [
        ("lock1", ["8", "230µs", "13", "370µs", "14", "120µs"]),
        ("locks4_sp", ["97", "3.5ms", "223", "7.3ms", "298", "8.1ms"]),
        ("locks8_sp", ["1624", "380ms", "5904", "150ms", "9374", "2.3s"]),
    ];
    for (model, [size, time, compo, compo_time, dfa, dfa_time]) in published {
        let (spec, nfa, own_time) = nfa_s(model);
        let (composed, composing_time) =
            timed(|| compositional(&spec).expect("it has no weak sequencing to compose"));
        let own_size = nfa.automaton.states();
        let composed = states(&composed, &nfa);
        let dfa = dfa_cells(&nfa, [dfa, dfa_time]);
        println!(
            "| {model} | {own_size} ({size}) | {own_time} ({time}) | {composed} ({compo}) | {composing_time} ({compo_time}) | {dfa} |"
        );
    }
}

fn trace_analysis() {
    println!("\nMillions of actions a second:\n");
    println!(
        "| Model | nfa_s | time | terms, valid | NFA, valid | terms, faulty | NFA, faulty |\n|---|---|---|---|---|---|---|"
    );
    let published = [
        ("abp", "68", "7.3ms", (80, 10_000), ["0.024", "0.413", "0.020", "0.407"]),
        ("platoon3", "90", "2.9ms", (40, 5000), ["0.098", "0.430", "0.087", "0.325"]),
        ("hr", "101", "4.3ms", (40, 5000), ["0.053", "0.440", "timeout", "0.351"]),
    ];
    let mut all = Vec::new();
    for (model, size, time, (traces, longest), rates) in published {
        let (_, nfa, own_time) = nfa_s(model);
        let timings = Timings::measure(model, traces, longest);
        let rates: Vec<String> = timings
            .rates()
            .iter()
            .zip(rates)
            .map(|(own, theirs)| format!("{:.1} ({theirs})", own / 1e6))
            .collect();
        println!(
            "| {model} | {} ({size}) | {own_time} ({time}) | {} |",
            nfa.automaton.states(),
            rates.join(" | ")
        );
        all.push((model, timings));
    }
    let path = scratch("paper").join("trace-analysis.svg");
    analysis::plot(&path, all);
    println!("\nTime against length: {}", path.display());
}
