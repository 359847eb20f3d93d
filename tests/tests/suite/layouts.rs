//! The layouts as the compiler builds them: equal to the NFA in every state, and chosen well.

use seqmon_codegen::compiled::{Compiled, compile};
use seqmon_codegen::options::{Layout, Optimize, Options};
use seqmon_oracle::Shape;
use seqmon_tests::bench::exchanges;
use seqmon_tests::spec::{Spec, model_path};

use crate::properties::samples;

fn tables(spec: &Spec, options: &Options) -> Compiled {
    compile(spec.model(), options).unwrap()
}

fn in_layout(layout: Layout) -> Options {
    Options { layout: Some(layout), ..Options::default() }
}

#[test]
fn every_layout_of_random_interactions_equals_the_nfa_in_every_state() {
    let mut kept = 0;
    let mut with_several_factors = 0;
    for (sample, spec) in samples(500, Shape::Any) {
        let Some(nfa) = spec.nfa_within(120) else { continue };
        kept += 1;
        for (layout, resync) in
            Layout::ALL.into_iter().flat_map(|layout| [(layout, false), (layout, true)])
        {
            let stepper = tables(&spec, &Options { resync, ..in_layout(layout) }).tables.stepper;
            assert!(nfa.is_stepped_by(&stepper), "{layout} of {sample}");
            with_several_factors +=
                usize::from(layout == Layout::Factored && stepper.start.len() > 1);
        }
    }
    assert!(kept > 400, "only {kept} were kept");
    assert!(with_several_factors > 200, "only {with_several_factors} had several factors");
}

#[test]
fn the_factors_of_the_papers_models_equal_the_nfa_in_every_state() {
    for model in ["abp", "hr", "platoon3", "locks4", "locks4_sp", "platoon5"] {
        let spec = Spec::open(&model_path(model));
        let stepper = tables(&spec, &in_layout(Layout::Factored)).tables.stepper;
        assert!(stepper.start.len() > 1 && spec.nfa().is_stepped_by(&stepper), "{model}");
    }
}

#[test]
fn a_bitset_follows_the_number_of_transitions() {
    for model in seqmon_tests::spec::MODELS {
        let spec = Spec::open(&model_path(model));
        let cost = tables(&spec, &in_layout(Layout::Bitset)).tables.cost;
        assert!(cost.table_bytes <= 4 * spec.nfa().automaton.transitions(), "{model}: {cost:?}");
    }
}

#[test]
fn auto_chooses_by_what_is_asked_of_it() {
    let chosen = |model: &str, optimize| {
        tables(&Spec::open(&model_path(model)), &Options { optimize, ..Options::default() })
    };
    for (model, for_size, for_speed) in [
        ("abp", Layout::Dfa, Layout::Dfa),
        ("lock1", Layout::Dfa, Layout::Dfa),
        ("locks4", Layout::Factored, Layout::Dfa),
        ("locks8", Layout::Factored, Layout::Factored),
    ] {
        let small = chosen(model, Optimize::Size);
        let fast = chosen(model, Optimize::Speed);
        assert_eq!((small.tables.layout(), fast.tables.layout()), (for_size, for_speed), "{model}");
        assert!(
            small.tables.cost.table_bytes <= fast.tables.cost.table_bytes
                && fast.tables.cost.instructions <= small.tables.cost.instructions
        );
    }
}

#[test]
fn max_flash_takes_the_best_tables_that_fit() {
    let spec = Spec::open(&model_path("abp"));
    let within = |bytes| {
        compile(
            spec.model(),
            &Options {
                optimize: Optimize::Speed,
                max_flash: Some((bytes, spec.0.name.pos)),
                ..Options::default()
            },
        )
    };
    assert!(within(10_000).unwrap().tables.cost.table_bytes > 1000);
    let smallest = within(1000).unwrap().tables.cost.table_bytes as u64;
    assert_eq!(within(smallest).unwrap().tables.cost.table_bytes as u64, smallest);
    assert!(within(smallest - 1).unwrap_err().message.contains(&format!("take {smallest} bytes")));
}

#[test]
fn independent_exchanges_are_compiled_without_their_product() {
    let cost = |count| tables(&Spec::new(&exchanges(count)), &Options::default()).tables.cost;
    let [few, more, most] = [8, 16, 24].map(cost);
    assert_eq!(most.table_bytes - more.table_bytes, more.table_bytes - few.table_bytes);
    assert_eq!((cost(32).ram_bytes, cost(128).instructions), (32, few.instructions));
}

#[test]
fn a_dfa_that_explodes_falls_back_to_the_bitset() {
    let spec = Spec::new(
        "loop { alt { a?x; } else { a?y; } } a?x; loop 40 { alt { a?x; } else { a?y; } }",
    );
    assert_eq!(tables(&spec, &Options::default()).tables.layout(), Layout::Bitset);
    let fallback = tables(&spec, &in_layout(Layout::Factored));
    assert_eq!(fallback.tables.layout(), Layout::Bitset);
    assert!(fallback.reason.contains("ran out of work"));
    assert!(
        compile(spec.model(), &in_layout(Layout::Dfa))
            .unwrap_err()
            .message
            .contains("too large for a DFA")
    );
}

#[test]
fn factors_over_more_actions_than_a_word_has_bits_equal_the_nfa() {
    let branches: Vec<String> = (0..40).map(|at| format!("{{ a -> b: m{at}; }}")).collect();
    let spec = Spec::new(&format!(
        "loop {{ alt {} b -> c: done; c!log; }} a!end;",
        branches.join(" else ")
    ));
    let stepper = tables(&spec, &in_layout(Layout::Factored)).tables.stepper;
    assert!(stepper.start.len() > 1 && spec.nfa().is_stepped_by(&stepper));
}

#[test]
fn parts_inside_parts_are_found() {
    let spec = Spec::new("par { a!x; b!x; } and { c!x; c!y; d!x; } e!x;");
    let stepper = tables(&spec, &in_layout(Layout::Factored)).tables.stepper;
    assert!(stepper.parts().len() == 5 && spec.nfa().is_stepped_by(&stepper));
}
