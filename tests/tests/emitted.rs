//! The code that the macro emits, in every layout, against the oracle and the corpus.

#![allow(deprecated, reason = "the macro warns of dead actions, which generated interactions have")]

use seqmon::{Interaction, Monitor, Resync};
use seqmon_host::walk::Ending;
use seqmon_oracle::{Language, Sample, Shape};
use seqmon_tests::spec::{Named, Spec, States, at_start, model_path};

/// A monitor of any interaction, by its actions' names.
trait Probe {
    fn observe(&mut self, name: &str) -> bool;
    fn complete(&self) -> bool;
    fn expected_names(&self) -> Vec<&'static str>;
    fn copy(&self) -> Box<dyn Probe>;
}

impl<I: Interaction> Probe for Monitor<I> {
    fn observe(&mut self, name: &str) -> bool {
        I::from_name(name).is_some_and(|action| Monitor::observe(self, action).is_ok())
    }

    fn complete(&self) -> bool {
        self.is_complete()
    }

    fn expected_names(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for action in self.expected() {
            names.push(action.name());
        }
        sorted(names)
    }

    fn copy(&self) -> Box<dyn Probe> {
        Box::new(*self)
    }
}

fn sorted(mut names: Vec<&str>) -> Vec<&str> {
    names.sort_unstable();
    names
}

type Probes = Vec<Box<dyn Probe>>;

fn both_starts<I: Resync>() -> [Box<dyn Probe>; 2] {
    [Box::new(Monitor::<I>::new()), Box::new(Monitor::<I>::anywhere())]
}

macro_rules! in_every_layout {
    ($($body:tt)*) => {{
        seqmon::interaction! {
            #[seqmon(layout = bitset)] A { $($body)* }
            #[seqmon(layout = dfa)] B { $($body)* }
            #[seqmon(optimize = speed)] C { $($body)* }
            #[seqmon(layout = factored)] D { $($body)* }
        }
        fn make() -> Probes {
            vec![Box::new(Monitor::<A>::new()), Box::new(Monitor::<B>::new()), Box::new(Monitor::<C>::new()), Box::new(Monitor::<D>::new())]
        }
        make()
    }};
}

#[cfg(corpus)]
macro_rules! in_two_layouts {
    ({ $($first:tt)* }, { $($second:tt)* }, $($body:tt)*) => {{
        seqmon::interaction! {
            #[seqmon($($first)*)] A { $($body)* }
            #[seqmon($($second)*)] B { $($body)* }
        }
        fn make() -> Probes {
            vec![Box::new(Monitor::<A>::new()), Box::new(Monitor::<B>::new())]
        }
        make()
    }};
}

macro_rules! resyncing {
    ($($body:tt)*) => {{
        seqmon::interaction! {
            #[seqmon(resync, layout = bitset)] A { $($body)* }
            #[seqmon(resync, layout = dfa)] B { $($body)* }
            #[seqmon(resync, optimize = speed)] C { $($body)* }
            #[seqmon(resync, layout = factored)] D { $($body)* }
        }
        fn make() -> Vec<[Box<dyn Probe>; 2]> {
            vec![both_starts::<A>(), both_starts::<B>(), both_starts::<C>(), both_starts::<D>()]
        }
        make()
    }};
}

/// Returns how many prefixes were compared.
fn agrees_with_oracle(start: &dyn Probe, language: &Language, sample: &Sample) -> usize {
    let stride = language.prefixes.len().div_ceil(300);
    let check = |(prefix, &is_whole): (&Vec<String>, &bool)| {
        let mut monitor = start.copy();
        assert!(prefix.iter().all(|name| monitor.observe(name)), "{prefix:?} of {sample}");
        if is_whole || language.exact_to.is_some() {
            assert_eq!(monitor.complete(), is_whole, "{prefix:?} of {sample}");
        }
        if let Some(expected) = language.expected(prefix) {
            assert_eq!(monitor.expected_names(), expected, "{prefix:?} of {sample}");
        }
    };
    language.prefixes.iter().step_by(stride).map(check).count()
}

/// Follows a random run from `states`, with a refused action tried at each step.
fn agrees_with_nfa(start: &dyn Probe, nfa: &Named, mut states: States, seed: u64, steps: usize) {
    let mut monitor = start.copy();
    let mut random = oorandom::Rand32::new(seed);
    for _ in 0..steps {
        let expected = nfa.expected(&states);
        let refused = nfa
            .names
            .iter()
            .cycle()
            .skip(random.rand_range(0..64) as usize)
            .take(nfa.names.len())
            .find(|name| !expected.contains(name));
        assert!(refused.is_none_or(|name| !monitor.observe(name)));
        assert_eq!(monitor.expected_names(), expected);
        assert_eq!(monitor.complete(), nfa.is_complete(&states));
        let Some(name) = expected.get(random.rand_range(0..expected.len().max(1) as u32) as usize)
        else {
            break;
        };
        assert!(monitor.observe(name));
        states = nfa.step(&states, name);
    }
}

fn agrees_from_both_starts(layouts: &[[Box<dyn Probe>; 2]], nfa: &Named, steps: usize) {
    for [start, anywhere] in layouts {
        for seed in 0..4 {
            agrees_with_nfa(&**start, nfa, at_start(), seed, steps);
            agrees_with_nfa(&**anywhere, nfa, nfa.automaton.state_ids().collect(), seed, steps);
        }
    }
}

#[test]
fn random_interactions_have_the_oracles_traces() {
    let mut prefixes = 0;
    let mut stretches = 0;
    for (sample, layouts) in include!(concat!(env!("OUT_DIR"), "/random.rs")) {
        let language = sample.language();
        for [start, anywhere] in &layouts {
            prefixes += agrees_with_oracle(&**start, &language, &sample);
            stretches += language
                .stretches()
                .map_or(0, |inside| agrees_with_oracle(&**anywhere, &inside, &sample));
        }
        agrees_from_both_starts(&layouts, &Spec::new(&sample.to_string()).nfa(), 40);
    }
    assert!(
        prefixes > 10_000 && stretches > 5000,
        "{prefixes} prefixes and {stretches} stretches are too few"
    );
}

#[test]
fn the_papers_models_follow_their_nfa() {
    let models = [
        ("lock1", resyncing!(include "models/lock1.seq";)),
        ("locks4", resyncing!(include "models/locks4.seq";)),
        ("abp", resyncing!(include "models/abp.seq";)),
        ("hr", resyncing!(include "models/hr.seq";)),
        ("platoon3", resyncing!(include "models/platoon3.seq";)),
    ];
    for (name, layouts) in models {
        agrees_from_both_starts(&layouts, &Spec::open(&model_path(name)).nfa(), 400);
    }
}

#[test]
fn the_large_models_follow_their_nfa() {
    let models = [
        ("locks8", in_every_layout!(include "models/locks8.seq";)),
        ("platoon5", in_every_layout!(include "models/platoon5.seq";)),
    ];
    for (name, layouts) in models {
        let nfa = Spec::open(&model_path(name)).nfa();
        for (start, seed) in layouts.iter().flat_map(|start| (0..6).map(move |seed| (start, seed)))
        {
            agrees_with_nfa(&**start, &nfa, at_start(), seed, 300);
        }
    }
}

/// Tables with wider numbers than a byte: over 255 states in a factor, and over 8,192 in a set.
#[test]
fn wide_tables_count_right() {
    let text = "loop 300 { a!x; } par { loop 30 { b!x; } } and { loop { c!x; } }";
    let layouts =
        in_every_layout!(loop 300 { a!x; } par { loop 30 { b!x; } } and { loop { c!x; } });
    let spec = Spec::new(text);
    let nfa = spec.nfa();
    for mut monitor in layouts {
        agrees_with_nfa(&*monitor, &nfa, at_start(), 0, 1500);
        assert!(
            spec.walk(400, Ending::Complete, 1)
                .iter()
                .all(|&action| monitor.observe(&nfa.names[action.index()]))
        );
        assert!(monitor.complete());
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_corpus_verdicts_hold() {
    let all: Vec<Probes> = include!(concat!(env!("OUT_DIR"), "/corpus.rs")).into();
    let cases = ["verdicts.jsonl", "interrupted.jsonl"].map(seqmon_tests::corpus::lines).concat();
    assert_eq!(all.len(), cases.len());
    for (layouts, case) in all.iter().zip(&cases) {
        for (start, run) in layouts
            .iter()
            .flat_map(|start| case["runs"].as_array().unwrap().iter().map(move |run| (start, run)))
        {
            let mut monitor = start.copy();
            let index = run["trace"]
                .as_array()
                .unwrap()
                .iter()
                .position(|name| !monitor.observe(name.as_str().unwrap()));
            let verdict = if index.is_some() {
                "violation"
            } else if monitor.complete() {
                "complete"
            } else {
                "incomplete"
            };
            let found = serde_json::json!({ "trace": run["trace"], "verdict": verdict, "index": index, "expected": monitor.expected_names() });
            assert_eq!(found, *run, "{}", case["spec"]);
        }
    }
}
