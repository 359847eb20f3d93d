//! Diagrams that stand inside documents and source files.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use seqmon_codegen::read::Reader;
use seqmon_codegen::syntax::{Spec, Target};
use seqmon_tests::corpus::{lines, path};
use seqmon_tests::fixture::Fixture;
use seqmon_tests::process::run_with;
use seqmon_tests::{read, root, scratch, write};
use serde_json::{Value, json};

use crate::{assert_has, json_lines, seqmon};

/// Each sequence diagram of a file, with the line of its first arrow.
fn diagrams(file: &Path) -> Vec<(usize, Spec)> {
    let mut all = Vec::new();
    loop {
        let mut reader = Reader::default();
        let id = reader.sources.open(file).unwrap();
        let spec = match reader.read(id, Some(&(all.len() + 1).to_string()), None) {
            Ok(document) => document.spec,
            Err(errors) if errors[0].message.starts_with("no sequence diagram") => return all,
            Err(errors) => panic!("{}: {errors:?}", file.display()),
        };
        let first = spec.arrows().next().unwrap().0;
        all.push((reader.sources.file(first.file).unwrap().line_column(first.start).0, spec));
    }
}

/// The ends of each arrow, with lifelines numbered as they first appear.
fn numbered_ends(spec: &Spec) -> Value {
    let mut numbers = BTreeMap::new();
    let mut ends = Vec::new();
    for (_, arrow) in spec.arrows() {
        let from = arrow.from.as_ref();
        let to = if matches!(arrow.to, Target::Local) { from } else { arrow.receivers().first() };
        ends.push([from, to].map(|end| {
            let next = numbers.len();
            end.map(|name| *numbers.entry(&name.text).or_insert(next))
        }));
    }
    json!(ends)
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_diagrams_in_documents_have_their_arrows_and_compile_under_a_view() {
    let cases = lines("documents/expected.jsonl");
    assert!(!cases.is_empty());
    let mut files = BTreeMap::new();
    let mut source = String::from("#![no_std]\n");
    for (number, case) in cases.iter().enumerate() {
        let file = path("documents").join(case["file"].as_str().unwrap());
        let diagrams = files.entry(file.clone()).or_insert_with(|| diagrams(&file));
        let start = case["line"].as_u64().unwrap() as usize;
        let index = diagrams.iter().position(|&(line, _)| line >= start).unwrap();
        let spec = &diagrams[index].1;
        assert_eq!(numbered_ends(spec), case["arrows"], "{}:{start}", file.display());
        let view = &spec.arrows().next().unwrap().1.ends().next().unwrap().0.text;
        let include = format!("{}#{}", file.display(), index + 1);
        let body = format!("view {view}; include {include:?};");
        writeln!(source, "seqmon::interaction! {{ pub Diagram{number} {{ {body} }} }}").unwrap();
    }
    let fixture = Fixture::plain("documents", 2024);
    run_with(&mut fixture.write("src/lib.rs", source).cargo(&["check"]), b"").success();
}

#[test]
fn a_rust_file_means_its_interaction_and_else_a_diagram_in_its_comments() {
    let folder = scratch("doc-comments");
    let documented =
        "/// ```mermaid\n/// sequenceDiagram\n/// a->>b: drawn\n/// ```\npub fn erase() {}\n";
    let call = "seqmon::interaction! { Bus { b!own; include \"both.rs\"; } }";
    write(&folder, "Cargo.toml", "");
    write(&folder, "one.rs", documented);
    write(&folder, "both.rs", format!("{documented}{call}"));
    write(&folder, "broken.rs", format!("{documented}{}", call.replace("b!own", "b own")));
    let messages = |spec: &str| {
        let stats =
            json_lines(&seqmon(&folder, &["stats", "--json", spec], "").success()).remove(0);
        json!(Vec::from_iter(stats["arrows"].as_array().unwrap().iter().map(|it| &it["message"])))
    };
    assert_eq!(messages("one.rs"), json!(["drawn"]));
    assert_eq!(messages("both.rs"), json!(["own", "drawn"]));
    assert_eq!(messages("both.rs#erase"), json!(["drawn"]));
    assert_has(&seqmon(&folder, &["stats", "both.rs#Bas"], "").stderr, &["did you mean `Bus`"]);
    assert_has(&seqmon(&folder, &["stats", "broken.rs"], "").stderr, &["error", "broken.rs:6"]);
}

#[test]
fn the_examples_in_the_docs_are_read() {
    let folder = scratch("document-examples");
    let example = |page: &str, fence: &str, number: usize| {
        let text = read(root().join("docs").join(page));
        let rest = text.split(&format!("```{fence}\n")).nth(number).unwrap();
        rest.split("```").next().unwrap().to_owned()
    };
    write(&folder, "a.rst", example("documents.md", "rst", 1));
    write(&folder, "a.adoc", example("documents.md", "asciidoc", 1));
    write(&folder, "a.h", example("documents.md", "c", 1));
    write(&folder, "connect.msc", example("mscgen.md", "text", 1));
    write(&folder, "parts.seq", example("mscgen.md", "text", 2));
    for (spec, statement) in [
        ("a.rst#Cold boot", "mcu -> flash: read_id;"),
        ("a.adoc#cold-boot", "mcu -> flash: read_id;"),
        ("a.h#FLASH_ERASE", "mcu -> flash: erase;"),
        ("connect.msc#1/0+2", "app -> radio: connect;\nradio -> app: timeout;"),
        ("parts.seq", "radio -> app: connected;"),
    ] {
        let done = seqmon(&folder, &["convert", spec], "");
        assert_eq!(done.stderr, "", "{spec}");
        assert_has(&done.stdout, &[statement]);
    }
}
