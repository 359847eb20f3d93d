//! The figures that the paper prints, and its baselines as oracles.

use seqmon_codegen::layout::dfa_budget;
use seqmon_codegen::limits;
use seqmon_tests::paper::{compositional, minimal_dfa, minimal_nfa, unsimplified};
use seqmon_tests::spec::{Spec, at_start, model_path};

fn model(name: &str) -> Spec {
    Spec::open(&model_path(name))
}

#[test]
fn the_models_have_the_published_numbers_of_states() {
    let published = [
        ("lock1", 8, 14),
        ("locks4", 105, 312),
        ("locks8", 2881, 16274),
        ("locks4_sp", 97, 298),
        ("locks8_sp", 1624, 9374),
    ];
    for (name, nfa_states, dfa_states) in published {
        let nfa = model(name).nfa().automaton;
        let dfa = nfa.minimal_dfa(false, &mut dfa_budget(limits::STATES)).unwrap();
        assert_eq!((nfa.states(), dfa.states()), (nfa_states, dfa_states), "{name}");
    }
    assert_eq!(
        ["abp", "platoon3", "hr"].map(|name| model(name).nfa().automaton.states()),
        [68, 90, 101]
    );
}

#[test]
fn the_running_example_has_nine_states() {
    let spec = Spec::new("coreg(l2) { l1 -> l2: m1; } and { l3!m2; loop { l3 -> l2: m3; } }");
    assert_eq!(spec.nfa().automaton.states(), 9);
}

#[test]
fn simplification_takes_five_states_to_three() {
    let spec = Spec::new("loop { alt { l2 -> l1: m1; l1!m2; } else { l2?m3; } }");
    let simplified = spec.nfa();
    let plain = unsimplified(&spec, 100).unwrap();
    assert_eq!((simplified.automaton.states(), plain.automaton.states()), (3, 5));
    assert!(plain.equals(&simplified));
}

#[test]
fn the_bounded_weak_loop_has_four_states() {
    assert_eq!(Spec::new("loop weak { l1 -> l2: m1; l2 -> l1: m2; }").nfa().automaton.states(), 4);
}

#[test]
fn exploring_reaches_the_fixed_point() {
    let nfa = Spec::new("alt { b!x; a -> b: x; } else { loop { b!x; } }").nfa();
    assert!(nfa.is_complete(&(0..50).fold(at_start(), |states, _| nfa.step(&states, "b!x"))));
}

#[test]
fn a_hidden_lifeline_orders_a_coregion() {
    let nfa = Spec::new("view l; coreg(l) { l -> k: a; } and { k -> l: b; }").nfa();
    assert_eq!(nfa.expected(&at_start()), ["l!a"]);
}

#[test]
fn the_baselines_have_the_language_of_nfa_s() {
    for name in ["lock1", "locks4", "locks4_sp", "abp", "hr", "platoon3"] {
        let spec = model(name);
        let nfa = model(name).nfa();
        assert!(unsimplified(&spec, 5000).unwrap().equals(&nfa), "{name}");
        let theirs = minimal_dfa(&nfa);
        let ours = nfa.automaton.minimal_dfa(false, &mut dfa_budget(limits::STATES)).unwrap();
        assert!(theirs.equals(&nfa) && theirs.automaton.states() == ours.states(), "{name}");
        assert_eq!(
            compositional(&spec).map(|composed| composed.equals(&nfa)),
            matches!(name, "lock1" | "locks4_sp").then_some(true),
            "{name}"
        );
    }
    assert!(!model("locks4").nfa().equals(&model("locks4_sp").nfa()));
}

#[test]
fn kameda_weiner_finds_the_smallest_nfa_or_runs_out() {
    let smallest = |spec: Spec| minimal_nfa(&spec.nfa(), 3_000_000).map(|(states, _)| states);
    assert_eq!(smallest(model("lock1")), Some(8));
    // nfa_s has 3 states here, and one will do.
    assert_eq!(smallest(Spec::new("loop { opt { a!x; } opt { a!x; } opt { a!x; } }")), Some(1));
    assert_eq!(smallest(model("locks4")), None);
}

#[test]
fn an_optional_loop_and_a_weak_loop_of_single_actions_have_one_state() {
    for text in ["opt { loop { a!x; } }", "loop weak { alt { a!x; } else { b!y; } }"] {
        assert_eq!(Spec::new(text).nfa().automaton.states(), 1, "{text}");
    }
}
