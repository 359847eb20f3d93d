//! Writes `interaction!` calls for the `emitted` test: seeded random interactions, and those of
//! the conformance corpus if `SEQMON_CORPUS` names it.

use std::path::{Path, PathBuf};

use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;
use seqmon_oracle::{Sample, Shape};

const RANDOM_SAMPLES: u64 = 90;
/// Larger automata only slow the build: the paper's models cover the large tables.
const SAMPLE_STATES: usize = 300;

const LAYOUTS: [&str; 4] =
    ["layout = bitset", "layout = dfa", "optimize = speed", "layout = factored"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=SEQMON_CORPUS");
    println!("cargo::rustc-check-cfg=cfg(corpus)");
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    std::fs::write(folder.join("random.rs"), random()).expect("OUT_DIR is writable");
    let corpus = std::env::var_os("SEQMON_CORPUS").map(|corpus| verdicts(Path::new(&corpus)));
    std::fs::write(folder.join("corpus.rs"), format!("[{}]", corpus.unwrap_or_default()))
        .expect("OUT_DIR is writable");
    let keyed = std::env::var_os("SEQMON_CORPUS").map(|corpus| keyed(Path::new(&corpus)));
    std::fs::write(folder.join("keyed.rs"), format!("[{}]", keyed.unwrap_or_default()))
        .expect("OUT_DIR is writable");
}

fn random() -> String {
    let entry = |seed: u64| {
        let arrows = 2 + seed as u32 % 6;
        let shape = if seed.is_multiple_of(2) { Shape::Any } else { Shape::Finite };
        let (name, sample) = match seed % 5 {
            0 | 1 => ("declaring", Sample::declaring(seed, arrows, shape)),
            _ => ("random", Sample::random(seed, arrows, shape)),
        };
        let text = sample.to_string();
        is_small(&text).then(|| {
            format!("(Sample::{name}({seed}, {arrows}, Shape::{shape:?}), resyncing!({text})),\n")
        })
    };
    format!("[{}]", (0..RANDOM_SAMPLES).filter_map(entry).collect::<String>())
}

fn is_small(text: &str) -> bool {
    let mut reader = Reader::default();
    let file = reader.sources.read(Path::new("sample.seq"), text.as_bytes()).expect("it is text");
    let document = reader.read(file, None, None).expect("a sample is well formed");
    Model::new(&document.spec, document.name.pos)
        .expect("a sample is well formed")
        .nfa(SAMPLE_STATES)
        .is_ok()
}

/// The specifications of one of the corpus's files.
fn specs(corpus: &Path, name: &str) -> Vec<String> {
    let path = corpus.join(name);
    println!("cargo::rerun-if-changed={}", path.display());
    let text =
        std::fs::read_to_string(&path).expect("SEQMON_CORPUS is the absolute path of the corpus");
    let spec = |line: &str| {
        let case: serde_json::Value = serde_json::from_str(line).expect("each line is JSON");
        case["spec"].as_str().expect("it has a specification").to_owned()
    };
    text.lines().map(spec).collect()
}

/// The interrupted cases are in two layouts each, by turns, since all four would slow the build.
fn verdicts(corpus: &Path) -> String {
    println!("cargo::rustc-cfg=corpus");
    let mut entries = String::new();
    for spec in specs(corpus, "verdicts.jsonl") {
        entries += &format!("in_every_layout!({spec}),\n");
    }
    for (at, spec) in specs(corpus, "interrupted.jsonl").iter().enumerate() {
        let [first, second] = [at, at + 1].map(|at| LAYOUTS[at % LAYOUTS.len()]);
        entries += &format!("in_two_layouts!({{ {first} }}, {{ {second} }}, {spec}),\n");
    }
    entries
}

/// The keyed and timed cases, each in one layout, by turns.
fn keyed(corpus: &Path) -> String {
    let entry = |(spec, layout): (&String, &str)| {
        let judge = if spec.contains("key ") { "keyed" } else { "plain" };
        format!("judge!({judge}, {{ {layout} }}, {spec}),\n")
    };
    specs(corpus, "keyed-and-timed.jsonl")
        .iter()
        .zip(LAYOUTS.into_iter().cycle())
        .map(entry)
        .collect()
}
