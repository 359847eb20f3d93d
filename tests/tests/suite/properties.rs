//! The compiler against the oracle's naive trace sets, on seeded random interactions.

use seqmon_codegen::print::print;
use seqmon_host::diagram;
use seqmon_host::run::{Method, Run};
use seqmon_host::walk::Ending;
use seqmon_oracle::{Language, Sample, Shape};
use seqmon_tests::spec::{Named, Spec, States, at_start};

/// Enough for any sample that has no unbounded weak loop.
pub const MAX_STATES: usize = 1500;

pub fn samples(count: u64, shape: Shape) -> impl Iterator<Item = (Sample, Spec)> {
    (0..count).map(move |seed| {
        let make = if seed % 5 == 4 { Sample::declaring } else { Sample::random };
        let sample = make(1000 + seed, 1 + seed as u32 % 6, shape);
        let spec = Spec::new(&sample.to_string());
        (sample, spec)
    })
}

fn compare(nfa: &Named, language: &Language, sample: &Sample) {
    let mut along: Vec<States> = vec![at_start()];
    // The prefixes come sorted, so each extends one that is still on the stack.
    for (prefix, &is_whole) in &language.prefixes {
        if let Some(last) = prefix.last() {
            along.truncate(prefix.len());
            along.push(nfa.step(&along[prefix.len() - 1], last));
        }
        let states = &along[prefix.len()];
        assert!(!states.is_empty(), "{prefix:?} of {sample}");
        if is_whole || language.exact_to.is_some() {
            assert_eq!(nfa.is_complete(states), is_whole, "{prefix:?} of {sample}");
        }
        if let Some(expected) =
            language.expected(prefix).filter(|_| language.prefixes.len() < 2000 || prefix.len() < 3)
        {
            assert_eq!(nfa.expected(states), expected, "{prefix:?} of {sample}");
        }
    }
}

#[test]
fn the_samples_use_every_construct() {
    let texts: Vec<String> =
        samples(400, Shape::Any).map(|(sample, _)| sample.to_string()).collect();
    let constructs = [
        "-> (",
        "alt {",
        "opt {",
        "par {",
        "strict {",
        ") {",
        "loop {",
        "loop 2 {",
        "1..=2",
        "1.. {",
        "loop weak",
        "break",
        "ref ",
        "view a;",
        "view a, b;",
        "seq(",
        "loopS(",
        "loopW(",
        ")(",
        "empty",
        "partial {",
        "partial(",
        "} catch {",
        "ignore ",
        "hide ",
        "never ",
        "x(id)",
    ];
    for construct in constructs {
        assert!(texts.iter().filter(|text| text.contains(construct)).count() >= 4, "{construct}");
    }
}

#[test]
fn finite_interactions_have_the_oracles_traces() {
    let mut whole = 0;
    for (sample, spec) in samples(600, Shape::Finite) {
        let (language, Some(nfa)) = (sample.language(), spec.nfa_within(MAX_STATES)) else {
            continue;
        };
        compare(&nfa, &language, &sample);
        whole += usize::from(language.exact_to == Some(usize::MAX));
    }
    assert!(whole > 450, "only {whole} were listed whole");
}

#[test]
fn endless_interactions_have_the_oracles_prefixes() {
    let compiled = samples(600, Shape::Any).filter_map(|(sample, spec)| {
        compare(&spec.nfa_within(MAX_STATES)?, &sample.language(), &sample);
        Some(())
    });
    assert!(compiled.count() > 500);
}

#[test]
fn a_view_is_the_whole_system_with_the_rest_erased() {
    let mut compared = 0;
    for (sample, spec) in samples(1500, Shape::Any) {
        let (Some(view), Some(whole)) =
            (sample.view(), Spec::new(&sample.unviewed().to_string()).nfa_within(300))
        else {
            continue;
        };
        assert!(spec.nfa().equals_erased(&whole, |name| !view.contains(&&name[..1])), "{sample}");
        compared += 1;
    }
    assert!(compared > 500, "only {compared} were compared");
}

/// This reaches the weak loops that no automaton can hold.
#[test]
fn both_of_the_commands_methods_have_the_oracles_prefixes() {
    let mut kept = 0;
    for (sample, mut spec) in samples(300, Shape::Any)
        .filter(|(sample, _)| !sample.erases() || sample.view().is_some_and(|view| view.len() == 1))
    {
        let language = sample.language();
        spec.0.options.max_states = MAX_STATES;
        for method in [Method::Direct, Method::Automaton] {
            let mut run = Run::new(&spec.0, method).unwrap();
            for (prefix, &is_whole) in
                language.prefixes.iter().step_by(language.prefixes.len().div_ceil(40))
            {
                run.reset();
                assert!(
                    prefix
                        .iter()
                        .all(|name| run.step(run.model.alphabet.find(name).unwrap()).unwrap()),
                    "{prefix:?} of {sample}"
                );
                let standing = run.standing();
                assert!(
                    run.is_complete() == is_whole
                        || run.is_complete() && language.exact_to.is_none(),
                    "{prefix:?} of {sample}"
                );
                if let Some(expected) = language.expected(prefix) {
                    assert_eq!(
                        standing.expected_names(&run.model),
                        expected,
                        "{prefix:?} of {sample}"
                    );
                }
            }
        }
        kept += 1;
    }
    assert!(kept > 180, "only {kept} were kept");
}

#[test]
fn convert_keeps_the_language() {
    let converted = samples(500, Shape::Any).filter_map(|(sample, spec)| {
        let text = print(&spec.0.spec);
        assert!(spec.nfa_within(300)?.equals(&Spec::new(&text).nfa()), "{sample}\n{text}");
        Some(())
    });
    assert!(converted.count() > 400);
}

#[test]
fn what_remains_is_shown_as_a_specification_of_what_remains() {
    let mut kept = 0;
    for (sample, spec) in samples(200, Shape::Any).filter(|(sample, _)| !sample.erases()) {
        let mut model = spec.model();
        let Ok(explored) = model.nfa(100) else { continue };
        let nfa = spec.nfa();
        let state = explored.terms.len() / 2;
        let text = model.lines(explored.terms[state], 10_000).join("\n");
        // A beginning that a later action has overtaken cannot be written in the language.
        if text.contains("nothing more on") {
            continue;
        }
        let rest = Spec::new(&format!("lifelines a, b, c; key id; {text}")).nfa();
        assert!(
            rest.equals_from(&nfa, seqmon_codegen::automaton::StateId::new(state)),
            "{sample}\n{text}"
        );
        kept += 1;
    }
    assert!(kept > 50, "only {kept} were kept");
}

#[test]
fn diagrams_read_back_to_the_same_language_or_warn() {
    for (name, write) in
        [("a.mmd", diagram::mermaid as fn(&_, &mut _) -> _), ("a.puml", diagram::plantuml)]
    {
        let mut exact = 0;
        for (sample, _) in samples(900, Shape::Any) {
            let spec = Spec::new(&sample.unviewed().to_string());
            let mut warnings = Vec::new();
            let text: String = write(&spec.0.spec, &mut warnings).unwrap();
            let read_back = Spec::named(name, &text);
            if let Some(nfa) = spec.nfa_within(300).filter(|_| warnings.is_empty()) {
                assert!(nfa.equals(&read_back.nfa()), "{sample}\n{text}");
                exact += 1;
            }
        }
        assert!(exact > 100, "only {exact} were exact as {name}");
    }
}

#[test]
fn generated_runs_are_valid_and_as_long_as_asked() {
    let mut kept = 0;
    for ((sample, spec), length) in samples(300, Shape::Any).zip((0..12).cycle()) {
        let Some(nfa) = spec.nfa_within(300) else { continue };
        let after = (0..length).fold(at_start(), |states, _| {
            nfa.names.iter().flat_map(|name| nfa.step(&states, name)).collect()
        });
        for (ending, is_possible) in
            [(Ending::Prefix, !after.is_empty()), (Ending::Complete, nfa.is_complete(&after))]
        {
            let run = spec.walk(length, ending, length);
            let states = run
                .iter()
                .fold(at_start(), |states, &action| nfa.step(&states, &nfa.names[action.index()]));
            assert!(
                !states.is_empty() && (ending == Ending::Prefix || nfa.is_complete(&states)),
                "{sample}"
            );
            assert_eq!(
                run.len() as u64 == length,
                is_possible,
                "{ending:?} of {length} in {sample}"
            );
        }
        kept += 1;
    }
    assert!(kept > 230, "only {kept} were kept");
}

#[test]
fn high_numbered_lifelines_behave_like_the_first() {
    let mut kept = 0;
    for ((sample, spec), spare) in samples(300, Shape::Any).zip([127, 253].into_iter().cycle()) {
        let names: String = (0..spare).map(|at| format!("spare{at}, ")).collect();
        let moved =
            Spec::new(&sample.to_string().replace("lifelines ", &format!("lifelines {names}")));
        let automaton = |spec: &Spec| spec.nfa_within(200).map(|nfa| nfa.automaton);
        assert_eq!(automaton(&moved), automaton(&spec), "{sample}");
        kept += usize::from(automaton(&spec).is_some());
    }
    assert!(kept > 220, "only {kept} were kept");
}

#[test]
fn collecting_unused_terms_keeps_the_language() {
    let mut kept = 0;
    for (sample, spec) in samples(200, Shape::Finite) {
        let Some(nfa) = spec.nfa_within(200) else { continue };
        let mut model = spec.model();
        model.terms.keep_only(std::slice::from_mut(&mut model.root), |letter| letter);
        let automaton = model.nfa(MAX_STATES).unwrap().nfa;
        assert!(Named { automaton, names: nfa.names.clone() }.equals(&nfa), "{sample}");
        kept += 1;
    }
    assert!(kept > 150, "only {kept} were kept");
}
