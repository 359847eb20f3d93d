//! Verdicts against the oracle, the NFA and the corpus.

use seqmon_codegen::c::Settings;
use seqmon_codegen::options::Options;
use seqmon_oracle::{Language, Sample, Shape};
use seqmon_tests::board::BOARDS;
use seqmon_tests::c::{Monitor, Target};
use seqmon_tests::corpus;
use seqmon_tests::spec::{Spec, States, at_start, model_path};
use serde_json::Value;

use crate::script::{Linking, MICROSECONDS, Order, Script, shown};
use crate::{BARE, layouts};

/// Larger automata only slow the build: the paper's models cover the large tables.
const SAMPLE_STATES: usize = 300;
/// Integers that are no action, though their low bytes may be.
const STRAY: [u64; 6] = [0x100, 0x7FFF, 0xFF00, 0x7FFF_7F00, 0x8000_8000, 0xFFFF_FFFF];

/// A bare monitor in a script.
struct Probe<'a> {
    script: &'a mut Script,
    names: Vec<String>,
}

impl<'a> Probe<'a> {
    fn new(script: &'a mut Script, spec: &Spec, options: &Options) -> Self {
        let monitor = Monitor::new(&script.next_name(), spec, options, BARE);
        Self { names: script.select(monitor, MICROSECONDS), script }
    }

    /// An action that the interaction lacks is given as the first number that is none.
    fn observe(&mut self, name: &str, fits: bool) {
        let number = self.names.iter().position(|own| own == name).unwrap_or(self.names.len());
        self.script.expect_flag(Order::Observe, [number as u64, 0], fits);
    }

    fn ask(&mut self, is_complete: bool, expected: &[String]) {
        assert!(expected.iter().all(|name| self.names.contains(name)));
        let allows = self.names.iter().map(|name| expected.contains(name));
        self.script.expect(Order::Ask, [0, 0], shown(is_complete, allows));
    }

    fn follow_oracle(&mut self, start: Order, language: &Language) {
        let stride = language.prefixes.len().div_ceil(40);
        for (prefix, &is_whole) in language.prefixes.iter().step_by(stride) {
            self.script.tell(start, [0, 0]);
            prefix.iter().for_each(|name| self.observe(name, true));
            if let Some(expected) = language.expected(prefix)
                && (is_whole || language.exact_to.is_some())
            {
                self.ask(is_whole, &expected);
            }
        }
    }

    /// Follows a random run from each start, with a random action tried at each step.
    fn follow_nfa(&mut self, spec: &Spec, has_resync: bool, steps: usize) {
        let nfa = spec.nfa();
        let anywhere: States = nfa.automaton.state_ids().collect();
        let starts = [(Order::Start, at_start()), (Order::Anywhere, anywhere)];
        let mut random = oorandom::Rand32::new(1);
        let mut pick = |names: &[String]| {
            names.get(random.rand_range(0..names.len().max(1) as u32) as usize).cloned()
        };
        for (start, mut states) in starts.into_iter().take(1 + usize::from(has_resync)) {
            self.script.tell(start, [0, 0]);
            for stray in STRAY.into_iter().chain([self.names.len() as u64]) {
                self.script.expect_flag(Order::Observe, [stray, 0], false);
                self.script.expect(Order::Name, [stray, 0], "?".to_owned());
            }
            for _ in 0..steps {
                let expected = nfa.expected(&states);
                if let Some(refused) = pick(&nfa.names).filter(|name| !expected.contains(name)) {
                    self.observe(&refused, false);
                }
                self.ask(nfa.is_complete(&states), &expected);
                let Some(name) = pick(&expected) else { break };
                self.observe(&name, true);
                states = nfa.step(&states, &name);
            }
        }
        for (number, name) in (0..).zip(&self.names) {
            self.script.expect(Order::Name, [number, 0], name.clone());
        }
    }
}

#[test]
fn random_interactions_have_the_oracles_traces() {
    let mut script = Script::default();
    for seed in 0..60_u64 {
        let shape = if seed.is_multiple_of(2) { Shape::Any } else { Shape::Finite };
        let make = if seed % 5 < 2 { Sample::declaring } else { Sample::random };
        let sample = make(seed, 2 + seed as u32 % 6, shape);
        let spec = Spec::new(&sample.to_string());
        if spec.nfa_within(SAMPLE_STATES).is_none() {
            continue;
        }
        let language = sample.language();
        let stretches = language.stretches();
        for options in layouts(true) {
            let mut probe = Probe::new(&mut script, &spec, &options);
            probe.follow_oracle(Order::Start, &language);
            stretches.iter().for_each(|inside| probe.follow_oracle(Order::Anywhere, inside));
            probe.follow_nfa(&spec, true, 20);
        }
    }
    assert!(script.lines().count() > 30_000);
    script.check("c-oracle", Target::Host, Linking::Together, &[]);
}

/// Every form of table, with cells of every width, and interactions that need no table.
fn every_form(steps: usize) -> Script {
    let mut script = Script::default();
    for name in ["bus", "hr"] {
        let spec = Spec::open(&model_path(name));
        for options in layouts(true) {
            Probe::new(&mut script, &spec, &options).follow_nfa(&spec, true, steps);
        }
    }
    for text in ["loop 300 { a!x; } loop { b!x; }", "ignore a?ring;", "never a?noise;", "loop { }"]
    {
        let spec = Spec::new(text);
        for options in layouts(false) {
            Probe::new(&mut script, &spec, &options).follow_nfa(&spec, false, steps);
        }
    }
    script
}

#[test]
fn every_form_of_table_runs_on_every_board() {
    let script = every_form(60);
    for (number, target) in BOARDS.map(Target::Board).into_iter().chain([Target::Avr]).enumerate() {
        script.check(&format!("c-forms-{number}"), target, Linking::Together, &[]);
    }
}

#[test]
fn large_and_wide_tables_follow_their_nfa() {
    let mut script = every_form(700);
    for name in ["abp", "platoon3", "locks8"] {
        let spec = Spec::open(&model_path(name));
        for options in layouts(false) {
            Probe::new(&mut script, &spec, &options).follow_nfa(&spec, false, 200);
        }
    }
    // More than 65,535 states, and more than 255 actions.
    let long = Spec::new("loop 66000 { a!x; }");
    Probe::new(&mut script, &long, &layouts(false)[1]).follow_nfa(&long, false, 66_001);
    script.check("c-large", Target::Host, Linking::Together, &[]);
}

fn strings(list: &Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap().to_owned()).collect()
}

/// The cases of a corpus file, each in the next layout in turn.
fn cases(file: &str) -> impl Iterator<Item = (Spec, Options, Vec<Value>)> {
    let cases = corpus::lines(file).into_iter().zip(layouts(false).into_iter().cycle());
    cases.map(|(case, options)| {
        (
            Spec::new(case["spec"].as_str().unwrap()),
            options,
            case["runs"].as_array().unwrap().clone(),
        )
    })
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_corpus_verdicts_hold() {
    let mut script = Script::default();
    for (spec, options, runs) in cases("verdicts.jsonl").chain(cases("interrupted.jsonl")) {
        let mut probe = Probe::new(&mut script, &spec, &options);
        let nfa = spec.nfa();
        for run in runs {
            let trace = strings(&run["trace"]);
            let index = run["index"].as_u64().map(|index| index as usize);
            probe.script.tell(Order::Start, [0, 0]);
            for (at, name) in trace.iter().enumerate().take(index.map_or(usize::MAX, |at| at + 1)) {
                probe.observe(name, Some(at) != index);
            }
            let expected = strings(&run["expected"]);
            if index.is_none() {
                probe.ask(run["verdict"] == "complete", &expected);
                continue;
            }
            // The corpus does not say whether the valid part is complete.
            let valid = trace.iter().take(index.unwrap_or(0));
            let states = valid.fold(at_start(), |states, name| nfa.step(&states, name));
            probe.ask(nfa.is_complete(&states), &expected);
        }
    }
    assert!(script.lines().count() > 10_000);
    script.check("c-corpus", Target::Host, Linking::Together, &[]);
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_corpus_verdicts_on_keys_and_time_hold() {
    let mut script = Script::default();
    for (spec, options, runs) in cases("keyed-and-timed.jsonl") {
        let monitor = Monitor::new(&script.next_name(), &spec, &options, Settings::DEFAULT);
        let names = script.select(monitor, MICROSECONDS);
        for run in runs {
            let index = run["index"].as_u64().map(|index| index as usize);
            script.tell(Order::Watch, [0, 0]);
            let lines = strings(&run["trace"]).into_iter().enumerate();
            for (at, line) in lines.take(index.map_or(usize::MAX, |at| at + 1)) {
                let (time_ms, action) = line.split_once(" ms ").unwrap();
                let (name, key) =
                    action.trim_end_matches(')').split_once('(').unwrap_or((action, "0"));
                let number = names.iter().position(|own| own == name).unwrap();
                script.tell(Order::Time, [1000 * time_ms.parse::<u64>().unwrap(), 0]);
                let event = [number as u64, key.parse().unwrap()];
                match Some(at) == index {
                    true => script.tell(Order::See, event),
                    false => script.expect_flag(Order::See, event, true),
                }
                script.expect_flag(Order::HasReport, [0, 0], Some(at) == index);
            }
            if index.is_none() {
                script.expect_flag(Order::IsComplete, [0, 0], run["verdict"] == "complete");
            }
        }
    }
    assert!(script.lines().count() > 5000);
    script.check("c-corpus-keyed", Target::Host, Linking::Together, &[]);
}
