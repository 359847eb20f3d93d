//! `cover` and `generate --cover`, by example and against the oracle.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use seqmon_host::cover::{Paths, Tally, Written, tour};
use seqmon_host::trace::Key;
use seqmon_oracle::{Language, Sample, Shape};
use seqmon_tests::process::run;
use seqmon_tests::spec::{MODELS, Spec, model_path};
use seqmon_tests::{read, scratch, write};
use serde_json::{Value, json};

use crate::{assert_has, json_lines, seqmon};

/// `text` with spaces for the numbers of its messages, so that all stays in its place.
fn unnumbered(text: &str) -> String {
    let mut is_number = false;
    let blank = |c: char| {
        is_number = c == '_' || is_number && c.is_ascii_digit();
        if is_number { ' ' } else { c }
    };
    text.chars().map(blank).collect()
}

/// The action with the number that its arrow has in `text`.
fn numbered(written: &Written, text: &str) -> String {
    let after = text[written.pos.start as usize..].split_once('_').unwrap().1;
    let number: String = after.chars().take_while(char::is_ascii_digit).collect();
    format!("{}_{number}", written.action)
}

/// For each valid run, the numbered actions on the paths that spell it.
fn reached_by_run(paths: &Language) -> BTreeMap<Vec<String>, BTreeSet<String>> {
    let mut runs: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for path in paths.prefixes.keys() {
        let run = path.iter().map(|action| unnumbered(action).trim().to_owned()).collect();
        runs.entry(run).or_default().extend(path.iter().cloned());
    }
    runs
}

fn tally(paths: &mut Paths, spec: &Spec, run: &[String]) -> Tally {
    let alphabet = spec.model().alphabet;
    paths.reset();
    for action in run {
        let (name, key) = action.split_once('(').unwrap_or((action, "0)"));
        let key = Key::parse(key.trim_end_matches(')'));
        paths.observe(alphabet.find(name).unwrap(), Some(&key)).unwrap();
    }
    let mut tally = Tally::new(paths);
    tally.add(paths);
    tally
}

#[test]
fn what_is_reached_and_what_can_happen_are_as_the_oracle_says() {
    let mut compared = 0;
    let mut toured = 0;
    for seed in 0..300 {
        let shape = if seed % 2 == 0 { Shape::Finite } else { Shape::Any };
        let sample = Sample::located(seed, 1 + seed as u32 % 5, shape);
        let language = sample.language();
        let Some(exact_to) = language.exact_to else { continue };
        let text = sample.to_string();
        let spec = Spec::new(&unnumbered(&text));
        let mut paths = Paths::new(&spec.0).unwrap();
        let runs = reached_by_run(&language);
        for (run, expected) in runs.iter().step_by(1 + runs.len() / 12) {
            let tally = tally(&mut paths, &spec, run);
            let reached = tally.all().iter().filter(|written| written.runs > 0);
            let reached = BTreeSet::from_iter(reached.map(|written| numbered(written, &text)));
            assert_eq!(&reached, expected, "{run:?} of {text}");
            compared += 1;
        }
        if exact_to < usize::MAX {
            continue;
        }
        let possible = BTreeSet::from_iter(runs.values().flatten().cloned());
        let all = Tally::new(&paths);
        let all = BTreeSet::from_iter(all.all().iter().map(|written| numbered(written, &text)));
        assert_eq!(all, possible, "{text}");
        let tour = tour(&spec.0).unwrap();
        let reached = BTreeSet::from_iter(tour.iter().flat_map(|run| runs[run].iter().cloned()));
        assert!(reached == possible && tour.len() <= possible.len(), "{tour:?} of {text}");
        toured += 1;
    }
    assert!(compared > 1000 && toured > 150, "{compared} and {toured}");
}

/// What `cover --json` says of `traces`: covered, total, and the missed actions with their lines.
fn cover(name: &str, spec: &str, traces: &[&str]) -> (u64, u64, Vec<String>) {
    let folder = scratch(name);
    write(&folder, "a.seq", spec);
    let mut args = vec!["cover".to_owned(), "--json".to_owned(), "a.seq".to_owned()];
    for (number, trace) in traces.iter().enumerate() {
        args.push(format!("{number}.trace"));
        write(&folder, &format!("{number}.trace"), trace);
    }
    let result = json_lines(&seqmon(&folder, &args, "").success()).remove(0);
    let missed = |it: &Value| format!("{}:{}", it["action"].as_str().unwrap(), it["line"]);
    let missed = result["missed"].as_array().unwrap().iter().map(missed).collect();
    (result["covered"].as_u64().unwrap(), result["total"].as_u64().unwrap(), missed)
}

#[test]
fn interruption_declarations_keys_and_time_are_covered_exactly() {
    let keyed = "key id; loop { alt {\na!x(id); a?y(id); } else {\na!x(id); a?z(id); } }";
    let timed = "after a!x expect a?y within 1 s; a!x; a?y;";
    let cases: [(_, &[_], _, &[&str]); _] = [
        ("alt { a!x; a!y; } else {\na!x; a!z; }", &["a!x"], (2, 4), &["a!y:1", "a!z:2"]),
        ("alt { a!x; a!y; } else {\na!x; a!z; }", &["a!x a!y a!z"], (2, 4), &["a!x:2", "a!z:2"]),
        ("loop { a!x; break; a!y; } loop 0 { a!z; }", &["a!x"], (1, 1), &[]),
        ("try { a!x; a!y; } catch {\na?r; }", &["a!x a?r"], (2, 3), &["a!y:1"]),
        ("partial { a!x; a!y; }\na!y;", &["a!y"], (1, 3), &["a!x:1", "a!y:1"]),
        (
            "ignore a?ring; never a?junk; hide a!log; a!log; a!x;",
            &["a?ring a!log a!x"],
            (1, 1),
            &[],
        ),
        ("ignore a?y; a!x; a?y;", &["a?y a!x", "a?y"], (1, 2), &["a?y:1"]),
        ("ignore a?y; a!x; a?y;", &["a!x a?y"], (2, 2), &[]),
        (keyed, &["a!x(1) a!x(2) a?y(2) a?y(1)"], (2, 4), &["a!x:3", "a?z:3"]),
        (keyed, &["a!x(1) a!x(2) a?y(0x2)"], (3, 4), &["a?z:3"]),
        // The values that are never seen refuse `a!all`, so it can never happen.
        ("key id; loop { a!x(id); opt { a!all; a!y(id); } }", &["a!x(1)"], (1, 1), &[]),
        (timed, &["0s a!x\n2s a?y"], (1, 2), &["a?y:1"]),
    ];
    for (spec, traces, (covered, total), missed) in cases {
        let result = cover("cover-cases", spec, traces);
        assert_eq!(
            result,
            (covered, total, missed.iter().map(|&it| it.into()).collect()),
            "{spec}"
        );
    }
}

#[test]
fn a_trace_that_begins_midway_reaches_every_place_where_it_fits() {
    let folder = scratch("cover-midway");
    write(&folder, "a.seq", "a!open; a!x; a?y; a!x; a?z; a!x; a?y;");
    let done = seqmon(&folder, &["cover", "a.seq", "-", "--anywhere"], "a!x a?y");
    assert_has(&done.success(), &["4 of 7"]);
}

#[test]
fn generated_traces_are_few_complete_and_reach_everything() {
    let folder = scratch("cover-generated");
    let written = [
        "loop { alt { a!stop; break; } else { a!x; } else { a!y; } } a!end;",
        "key id; loop { a!connect; partial { loop { a!x(id); a?y(id); } } a?down; }",
        "ignore a?ring; never a?junk; loop { try { a!x; a?y; } catch { a?r; } catch { a?s; } }",
    ];
    let written =
        written.iter().zip(0..).map(|(text, at)| write(&folder, &format!("{at}.seq"), text));
    for (spec, at) in written.chain([MODELS[5], MODELS[6]].map(model_path)).zip(0..) {
        let spec = spec.to_str().unwrap();
        let out = format!("out{at}");
        seqmon(&folder, &["generate", spec, "--cover", "-o", &out], "").success();
        let traces = std::fs::read_dir(folder.join(out)).unwrap().map(|it| it.unwrap().path());
        let traces = Vec::from_iter(traces.map(|path| path.to_str().unwrap().to_owned()));
        assert!(traces.len() <= if at < 3 { 1 } else { 4 }, "{spec}: {traces:?}");
        let with = |args: &[&str]| {
            let args =
                Vec::from_iter(args.iter().copied().chain(traces.iter().map(String::as_str)));
            seqmon(&folder, &args, "").success()
        };
        assert_eq!(with(&["check", spec]).matches(": complete").count(), traces.len(), "{spec}");
        assert_has(&with(&["cover", spec, "--fail-under", "100"]), &["(100.0%)"]);
    }
}

#[test]
fn missed_lines_show_in_the_source_the_picture_and_lcov() {
    let folder = scratch("cover-outputs");
    write(&folder, "a.seq", "view mcu;\nmcu!boot;\ninclude \"b.puml\";\n");
    let diagram = "@startuml\nalt\nmcu -> dev: yes\nelse\nmcu -> dev: no\nend\n@enduml\n";
    write(&folder, "b.puml", diagram);
    write(&folder, "a.log", "I (10) app: mcu!boot\nI (20) app: mcu!yes\nI (30) app: mcu!no\n");
    let cover = |more: &[&str]| {
        seqmon(&folder, &[&["cover", "a.seq", "--log", "a.log"], more].concat(), "")
    };

    let done = cover(&["--lcov", "a.info", "--draw", "a.svg", "--fail-under", "66.7"]);
    assert_eq!(done.status, Some(1));
    let shown = ["2 of 3 written actions reached (66.6%)", "b.puml:5:", "not reached: `mcu!no`"];
    assert_has(&done.stdout, &shown);
    assert_has(&done.stderr, &["a.log:3: unexpected `mcu!no`", "under 66.7%"]);
    assert_eq!(read(folder.join("a.svg")).matches("class=\"missed\"").count(), 2);
    assert_has(&read(folder.join("a.info")), &["b.puml\n", "DA:3,1\nDA:5,0\nLF:2\nLH:1\n"]);
    let html = run(Command::new("genhtml").args(["a.info", "-o", "html"]).current_dir(&folder));
    assert_has(&html.success(), &["(2 of 3 lines)"]);

    let missed = json!([{"action": "mcu!no", "file": "b.puml", "line": 5}]);
    let result = json_lines(&cover(&["--json", "--fail-under", "66"]).success());
    assert_eq!(result, [json!({"covered": 2, "total": 3, "missed": missed})]);
    for refused in [["--lcov", "b.puml"], ["--lcov", "a.log"], ["--fail-under", "101"]] {
        assert_eq!(cover(&refused).status, Some(2), "{refused:?}");
    }
    assert_eq!(read(folder.join("b.puml")), diagram);
}

#[test]
fn a_run_is_covered_past_the_state_limit_and_a_tour_says_that_it_is_past_it() {
    let folder = scratch("cover-large");
    let operands = Vec::from_iter((0..24).map(|at| format!("{{ loop {{ a!x{at}; a?y{at}; }} }}")));
    write(&folder, "a.seq", format!("par {}", operands.join(" and ")));
    // A Gray code never comes back to a state, so old terms must be collected on the way.
    let step = |count: u32| {
        let at = count.trailing_zeros();
        format!("a{}{at}\n", if count >> at & 2 == 0 { "!x" } else { "?y" })
    };
    let trace: String = (1..1 << 13).map(step).collect();
    let done = seqmon(&folder, &["cover", "a.seq", "-", "--max-states", "100"], trace);
    assert_has(&done.success(), &["25 of 48"]);
    let done =
        seqmon(&folder, &["generate", "a.seq", "--cover", "-o", "t", "--max-states", "100"], "");
    assert_eq!(done.status, Some(2));
    assert_has(&done.stderr, &["100 states"]);
}

#[test]
fn an_action_with_no_key_does_not_cost_a_step_for_each_open_key() {
    let folder = scratch("cover-many-keys");
    let spec = "key id; par { loop { a!ask(id); a?answer(id); } } and { loop { a!ping; } }";
    write(&folder, "a.seq", spec);
    // A step for each key would be 800 million steps.
    let trace: String = (0..40_000).map(|id| format!("a!ask({id}) a!ping\n")).collect();
    assert_has(&seqmon(&folder, &["cover", "a.seq", "-"], &trace).success(), &["2 of 3"]);
    let done = seqmon(&folder, &["cover", "--max-keys", "5", "a.seq", "-"], &trace[..500]);
    assert_has(&done.stderr, &["<stdin>:6: more keys are live at once than the limit of 5"]);
}
