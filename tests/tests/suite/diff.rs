//! `diff`, by example and against the oracle.

use std::collections::BTreeMap;

use seqmon_host::diff::{Difference, Only};
use seqmon_oracle::{Sample, Shape};
use seqmon_tests::process::Finished;
use seqmon_tests::spec::{Spec, model_path};
use seqmon_tests::{scratch, write};
use serde_json::json;

use crate::{assert_has, json_lines, seqmon};

/// The valid runs, each with whether it is complete.
type Runs = BTreeMap<Vec<String>, bool>;

/// Checks `only` against two lists that are whole up to `exact_to` actions, and says which kind
/// of answer the lists gave: 0 for a violation, 1 for a complete run, 2 for none.
fn compare(only: &Only, this: &Runs, other: &Runs, exact_to: usize, pair: &str) -> usize {
    let found =
        only.run.as_ref().map(|run| Vec::from_iter(run.steps.iter().map(ToString::to_string)));
    let listed = || this.iter().filter(|(run, _)| run.len() <= exact_to);
    let refused = listed().filter(|(run, _)| !other.contains_key(*run));
    let unfinished =
        listed().filter(|(run, is_whole)| **is_whole && other.get(*run) == Some(&false));
    let kinds = [Vec::from_iter(refused), Vec::from_iter(unfinished)];
    let kind = kinds.iter().position(|runs| !runs.is_empty());
    match (found, kind) {
        (None, None) => {}
        // A longer violation than the lists have comes before a complete run.
        (Some(found), None | Some(1)) if found.len() > exact_to => {}
        (Some(found), Some(kind)) => {
            assert!(kinds[kind].iter().any(|(run, _)| **run == found), "{found:?} for {pair}");
            assert!(
                kinds[kind].iter().all(|(run, _)| run.len() >= found.len()),
                "{found:?} for {pair}"
            );
        }
        (found, _) => panic!("{found:?} for {pair}"),
    }
    kind.unwrap_or(2)
}

/// Small samples, sorted so that neighbours differ late or not at all.
fn similar(count: u64, shape: Shape) -> Vec<(Sample, Runs, usize)> {
    let samples = (0..count).filter_map(|seed| {
        let sample = Sample::random(seed, 1 + seed as u32 % 3, shape);
        let language = sample.language();
        Some((sample, language.prefixes, language.exact_to?))
    });
    let mut samples = Vec::from_iter(samples.filter(|(_, runs, _)| runs.len() < 200));
    samples.sort_by_cached_key(|(_, runs, _)| {
        let mut by_length = Vec::from_iter(runs.keys().map(|run| (run.len(), run.clone())));
        by_length.sort();
        by_length
    });
    samples
}

#[test]
fn witnesses_are_the_shortest_that_the_oracle_has() {
    let mut kinds = [0; 3];
    for pair in similar(700, Shape::Any).windows(2) {
        let [(old, old_runs, old_to), (new, new_runs, new_to)] = pair else { unreachable!() };
        let specs = [old, new].map(|sample| Spec::new(&sample.to_string()));
        if specs.iter().any(|spec| spec.nfa_within(300).is_none()) {
            continue;
        }
        let difference = Difference::between(&specs[0].0, &specs[1].0).unwrap();
        let exact_to = *old_to.min(new_to);
        let pair = format!("{old} and {new}");
        kinds[compare(&difference.old, old_runs, new_runs, exact_to, &pair)] += 1;
        kinds[compare(&difference.new, new_runs, old_runs, exact_to, &pair)] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 30), "{kinds:?}");
}

/// The runs of up to `len` actions with the values 1 to 3 on `x`, by the definition: every slice
/// is in `slices`, that of a value never seen included. If `is_keyed` is false, `x` ignores them.
fn keyed_runs(slices: &Runs, is_keyed: bool, len: usize) -> Runs {
    let spellings = |name: &String| match name.ends_with('x') {
        true => Vec::from_iter((1..=3).map(|value| format!("{name}({value})"))),
        false => vec![name.clone()],
    };
    let mut actions = Vec::from_iter(slices.keys().flatten().flat_map(spellings));
    actions.sort();
    actions.dedup();
    let mut runs = Runs::new();
    let mut pending = vec![Vec::<String>::new()];
    while let Some(run) = pending.pop() {
        let verdict = |value: u32| {
            let is_in = |action: &&String| {
                !is_keyed || !action.contains('(') || action.ends_with(&format!("({value})"))
            };
            slices
                .get(&Vec::from_iter(run.iter().filter(is_in).map(|action| action[..3].to_owned())))
        };
        let Some(verdicts) = (0..=3).map(verdict).collect::<Option<Vec<&bool>>>() else { continue };
        if run.len() < len {
            pending.extend(
                actions.iter().map(|action| [&run[..], std::slice::from_ref(action)].concat()),
            );
        }
        runs.insert(run, !verdicts.contains(&&false));
    }
    runs
}

#[test]
fn with_a_key_on_either_side_or_both_witnesses_follow_the_definition() {
    let keyed = |sample: &Sample| {
        let text = sample.to_string().replace("!x", "!x(id)").replace("?x", "?x(id)");
        format!("key id; {}", text.replace(": x", ": x(id)"))
    };
    let mut samples = similar(200, Shape::Finite);
    samples.retain(|(sample, _, exact_to)| *exact_to >= 3 && keyed(sample).contains("x(id)"));
    let mut kinds = [0; 3];
    for (pair, is_new_keyed) in samples.windows(2).zip([true, false].into_iter().cycle()) {
        let [(old, old_runs, _), (new, new_runs, _)] = pair else { unreachable!() };
        let texts = [keyed(old), if is_new_keyed { keyed(new) } else { new.to_string() }];
        let [old, new] = texts.each_ref().map(|text| Spec::new(text));
        let mut difference = Difference::between(&old.0, &new.0).unwrap();
        let old_runs = keyed_runs(old_runs, true, 3);
        let new_runs = keyed_runs(new_runs, is_new_keyed, 3);
        let pair = texts.join(" and ");
        kinds[compare(&difference.old, &old_runs, &new_runs, 3, &pair)] += 1;
        // An action that neither side keys has no value in a witness, but has one in the lists.
        let lacks_value = |step: &seqmon_host::diff::Step| step.to_string().ends_with('x');
        if difference.new.run.take_if(|run| run.steps.iter().any(lacks_value)).is_none() {
            kinds[compare(&difference.new, &new_runs, &old_runs, 3, &pair)] += 1;
        }
    }
    assert!(kinds[0] > 30 && kinds[1] > 0 && kinds[2] > 10, "{kinds:?}");
}

fn diff(name: &str, old: &str, new: &str, flags: &[&str]) -> Finished {
    let folder = scratch(name);
    write(&folder, "old.seq", old);
    write(&folder, "new.seq", new);
    seqmon(&folder, &[&["diff", "old.seq", "new.seq"], flags].concat(), "")
}

#[test]
fn declarations_and_interruption_are_compared_by_what_they_mean() {
    let cases = [
        ("ignore a?r; a!x;", "par { a!x; } and { loop { a?r; } }", None, None),
        ("hide a!log; never a?junk; a!x; a!log;", "a!x;", None, None),
        ("partial { a!x; a!y; }", "opt { a!x; opt { a!y; } }", None, None),
        ("try { a!x; } catch { a?r; }", "alt { a!x; opt { a?r; } } else { a?r; }", None, None),
        ("key id; loop { a!x(id); }", "loop { a!x; }", None, None),
        ("partial { a!x; }", "a!x;", Some(""), None),
        ("a!x; opt { a!y; a!z; }", "a!x; a!y;", Some("a!x a!y a!z"), Some("a!x a!y")),
        ("ignore a?r; a!x;", "a!x;", Some("a?r"), None),
        ("hide a!log; a!log; a!x;", "a!log; a!x;", Some("a!x"), Some("a!log")),
        (
            "loop { a!x; a?y; }",
            "key id; loop { a!x(id); a?y(id); }",
            Some("a!x(1) a?y(2)"),
            Some("a!x(1) a!x(2)"),
        ),
    ];
    for (old, new, only_old, only_new) in cases {
        let done = diff("diff-cases", old, new, &["--json"]);
        let is_equal = only_old.is_none() && only_new.is_none();
        let run = |run: Option<&'static str>| run.map(|run| Vec::from_iter(run.split_whitespace()));
        let expected =
            json!({"equal": is_equal, "only_old": run(only_old), "only_new": run(only_new)});
        assert_eq!(
            (done.status, json_lines(&done.stdout)),
            (Some((!is_equal).into()), vec![expected])
        );
    }
}

#[test]
fn each_witness_is_explained_on_the_side_that_refuses_it() {
    let done = diff("diff-text", "a!x;\nopt { a!y; }", "a!x;\n\na!z;", &[]);
    let (old, new) = done.stdout.split_once("only NEW allows").unwrap();
    assert_has(old, &["NEW refuses `a!y`", "new.seq:3:", "the run: a!x a!y", "NEW has no `a!y`"]);
    assert_has(new, &["OLD refuses `a!z`", "old.seq:2:", "expected `a!y`"]);
    let done = diff("diff-text", "a!x; opt { a!y; }", "a!x;\na!y;", &[]);
    assert_has(&done.stdout, &["only OLD may end after this run", "new.seq:2:", "the run: a!x\n"]);
}

#[test]
fn changed_timing_is_listed_and_its_order_and_grouping_do_not_count() {
    let with = |timing: &str| format!("{timing}\nloop {{ a!x; a!y; a?z; }}");
    let old = with("after a!x | a!y expect a?z within 1 s; after a?z forbid a!* for 5 ms;");
    let same = "after a?z forbid a!y for 5 ms; after a?z forbid a!x for 5000 us;
        after a!y expect a?z within 1000 ms; after a!x expect a?z within 1 s;";
    diff("diff-timing", &old, &with(same), &[]).success();
    let new = with("after a!x expect a?z within 1 s; after a?z forbid a!* for 5 ms unless a!y;");
    let timing = json!({
        "only_old": ["after a!y expect a?z within 1 s;", "after a?z forbid a!x | a!y for 5 ms;"],
        "only_new": ["after a?z forbid a!x | a!y for 5 ms unless a!y;"],
    });
    let expected = json!({"equal": false, "only_old": null, "only_new": null, "timing": timing});
    assert_eq!(json_lines(&diff("diff-timing", &old, &new, &["--json"]).stdout), [expected]);
    let done = diff("diff-timing", &old, &new, &[]);
    assert_eq!(done.status, Some(1));
    assert_has(&done.stdout, &["only OLD has `after a!y expect a?z within 1 s;`", "old.seq:1:"]);
}

#[test]
fn formats_are_compared_with_each_other_and_the_limit_is_never_an_answer() {
    let folder = scratch("diff-formats");
    write(&folder, "a.seq", "view mcu; loop { mcu!ask; mcu?answer; }");
    let diagram = "sequenceDiagram\nloop\nmcu->>dev: ask\ndev->>mcu: answer\nend";
    write(&folder, "design.md", format!("# Design\n```mermaid\n{diagram}\n```\n"));
    seqmon(&folder, &["diff", "a.seq", "design.md", "--view", "mcu"], "").success();
    let done = seqmon(&folder, &["diff", "a.seq", "design.md"], "");
    assert_has(&done.stdout, &["`dev?ask`", "`--view`"]);

    let abp = model_path("abp");
    let abp = abp.to_str().unwrap();
    seqmon(&folder, &["diff", abp, abp], "").success();
    let limited = seqmon(&folder, &["diff", abp, abp, "--json", "--max-states", "20"], "");
    let unbounded = diff(
        "diff-limit",
        "key id; loop 0..=40 { a!x(id); }",
        "loop 0..=40 { a!x; }",
        &["--max-states", "500"],
    );
    for (done, said) in [(limited, "20 states"), (unbounded, "any number of values")] {
        assert_eq!((done.status, done.stdout.as_str()), (Some(2), ""));
        assert_has(&done.stderr, &[said]);
    }
}

#[test]
fn a_witness_one_way_is_a_verdict_although_the_other_way_is_undecided() {
    let free = "loop { alt { a!ask; } else { a?answer; } }";
    let keyed = "key id; loop { a!ask(id); opt { a?answer(id); } }";
    for (old, new, found, undecided) in
        [(free, keyed, "only_old", "only_new"), (keyed, free, "only_new", "only_old")]
    {
        let done = diff("diff-one-way", old, new, &["--json", "--max-states", "500"]);
        assert_eq!(done.status, Some(1));
        let expected = json!({"equal": false, found: ["a?answer(1)"], undecided: null, "undecided": [undecided]});
        assert_eq!(serde_json::from_str::<serde_json::Value>(&done.stdout).unwrap(), expected);
    }
    let done = diff("diff-one-way", free, keyed, &["--max-states", "500"]);
    assert_eq!(done.status, Some(1));
    assert_has(&done.stdout, &["a?answer(1)", "undecided", "whether NEW has a run that OLD lacks"]);
}

#[test]
fn a_comparison_of_no_actions_is_no_quiet_pass() {
    let folder = scratch("diff-nothing");
    write(&folder, "a.seq", "lifelines a, b, c; a -> b: m;");
    let diff = |view| seqmon(&folder, &["diff", "--view", view, "a.seq", "a.seq"], "").stderr;
    assert_has(&diff("c"), &["warning", "nothing was compared"]);
    assert_eq!(diff("a"), "");
}
