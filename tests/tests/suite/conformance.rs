//! The command against the conformance corpus.

use std::path::Path;

use seqmon_codegen::compiled::compile;
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;
use seqmon_tests::corpus::{lines, path, rows};
use seqmon_tests::{scratch, write};
use serde_json::{Value, json};

use crate::{json_lines, seqmon};

fn stats(folder: &Path, spec: &str) -> Value {
    json_lines(&seqmon(folder, &["stats", "--json", spec], "").success()).remove(0)
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_models_have_their_states_and_transitions() {
    let rows = rows("models/expected.tsv");
    assert!(!rows.is_empty());
    for row in rows {
        let stats = stats(&path("models"), &format!("{}.hif", row[0]));
        let figures = [
            &json!(stats["actions"].as_array().unwrap().len()),
            &stats["nfa_states"],
            &stats["nfa_transitions"],
            &stats["dfa_states"],
        ];
        assert_eq!(figures.map(Value::to_string), row[1..], "{}", row[0]);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_traces_get_their_verdicts_by_both_methods() {
    let rows = rows("traces/expected.tsv");
    let mut judged = 0;
    for (model, method) in ["abp", "hr", "platoon3"]
        .into_iter()
        .flat_map(|model| [(model, "--max-states=150000"), (model, "--direct")])
    {
        let own = rows.iter().filter(|row| row[1] == model);
        let spec = format!("../models/{model}.hif");
        let args: Vec<&str> = ["check", "--json", method, &spec]
            .into_iter()
            .chain(own.clone().map(|row| row[0].as_str()))
            .collect();
        for (line, row) in json_lines(&seqmon(&path("traces"), &args, "").stdout).iter().zip(own) {
            assert_eq!(
                json!([line["trace"], line["verdict"], line["index"]]),
                json!([row[0], row[2], row[3].parse::<u64>().ok()])
            );
            judged += 1;
        }
    }
    assert_eq!(judged, 2 * rows.len());
}

/// Checks each run of each case in `file` by both methods, for all the fields that the run gives.
fn the_cases_get_their_verdicts(file: &str) {
    let folder = scratch(file);
    let cases = lines(file);
    assert!(!cases.is_empty());
    for case in cases {
        let spec = case["spec"].as_str().unwrap();
        write(&folder, "spec.seq", spec);
        if let Some(states) = case.get("dfa_states") {
            assert_eq!(&stats(&folder, "spec.seq")["dfa_states"], states, "{spec}");
        }
        let mut args = ["check", "--json", "spec.seq"].map(String::from).to_vec();
        let mut runs = case["runs"].as_array().unwrap().clone();
        for (number, run) in runs.iter_mut().enumerate() {
            let items = run["trace"].as_array().unwrap().iter().map(|item| item.as_str().unwrap());
            write(&folder, &number.to_string(), Vec::from_iter(items).join("\n"));
            run["trace"] = json!(number.to_string());
            args.push(number.to_string());
        }
        for method in ["--max-states=150000", "--direct"] {
            let done = seqmon(&folder, &[&args[..], &[method.to_owned()]].concat(), "");
            let found = json_lines(&done.stdout);
            assert_eq!(found.len(), runs.len(), "{spec}\n{}", done.stderr);
            for (line, run) in found.iter().zip(&runs) {
                for (field, value) in run.as_object().unwrap() {
                    assert_eq!(&line[field], value, "{field} of run {} of {spec}", run["trace"]);
                }
            }
        }
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_generated_interactions_get_their_sizes_and_verdicts() {
    the_cases_get_their_verdicts("verdicts.jsonl");
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_interrupted_interactions_get_their_sizes_and_verdicts() {
    the_cases_get_their_verdicts("interrupted.jsonl");
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_keyed_and_timed_interactions_get_their_verdicts() {
    the_cases_get_their_verdicts("keyed-and-timed.jsonl");
}

/// Compiles the diagram whole and under a view of each lifeline, and returns its arrows' ends.
fn compiles(file: &Path, selector: Option<&str>) -> Option<Vec<[String; 2]>> {
    let mut reader = Reader::default();
    let id = reader.sources.open(file).unwrap();
    let mut document = reader.read(id, selector, None).ok()?;
    let views = document.spec.all_lifelines().into_iter().map(|name| Some(vec![name.clone()]));
    for view in views.chain([None]).collect::<Vec<_>>() {
        document.spec.view = view;
        let model = Model::new(&document.spec, document.name.pos).unwrap();
        model.alphabet.check_variants().unwrap();
        compile(model, &document.options)
            .unwrap_or_else(|error| panic!("{}: {error:?}", file.display()));
    }
    let ends = document.spec.arrows().map(|(_, arrow)| {
        let to = if matches!(arrow.to, seqmon_codegen::syntax::Target::Local) {
            arrow.from.as_ref()
        } else {
            arrow.receivers().first()
        };
        [arrow.from.as_ref(), to].map(|name| letters(name.map_or("", |name| &name.text)))
    });
    Some(ends.collect())
}

/// A participant's name has underscores where its id has other marks.
fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).collect()
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_diagrams_compile_with_their_senders_and_receivers() {
    let cases = lines("diagrams/expected.jsonl");
    assert!(!cases.is_empty());
    for case in cases {
        let expected = case["arrows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|arrow| [0, 1].map(|end| letters(arrow[end].as_str().unwrap())));
        assert_eq!(
            compiles(&path("diagrams").join(case["file"].as_str().unwrap()), None),
            Some(expected.collect()),
            "{}",
            case["file"]
        );
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn every_sequence_diagram_in_the_markdown_files_compiles() {
    let files = std::fs::read_dir(path("diagrams")).unwrap().map(|entry| entry.unwrap().path());
    let count = |file: std::path::PathBuf| {
        let diagrams = seqmon_tests::read(&file).matches("sequenceDiagram").count();
        assert!(
            (1..=diagrams).all(|number| compiles(&file, Some(&number.to_string())).is_some()),
            "{}",
            file.display()
        );
        diagrams
    };
    assert!(
        files
            .filter(|file| file.extension().is_some_and(|extension| extension == "md"))
            .map(count)
            .sum::<usize>()
            > 0
    );
}
