//! The examples in the documentation. Those in Rust are doctests, and `.ci/installed` builds the
//! README's firmware.

use std::process::Command;

use seqmon_tests::process::run;
use seqmon_tests::spec::{Spec, at_start};
use seqmon_tests::{read, root, scratch, write};

use crate::{field::FRAME, seqmon};

/// The fenced blocks of every page that are marked `language`.
fn blocks(language: &str) -> Vec<String> {
    let pages = std::fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root().join("README.md")]);
    let text: String = pages
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(read)
        .collect();
    let found: Vec<String> = text
        .split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect();
    assert!(!found.is_empty());
    found
}

#[test]
fn the_languages_examples_accept_and_refuse_what_they_say() {
    for block in blocks("seq") {
        let spec = Spec::new(&block);
        let mut claims = 0;
        seqmon_codegen::compiled::compile(spec.model(), &spec.0.options).unwrap();
        let nfa = spec.nfa();
        let after = |actions: &[&str]| {
            actions.iter().fold(at_start(), |states, name| nfa.step(&states, name))
        };
        for line in block.lines() {
            match line.split_whitespace().collect::<Vec<_>>().as_slice() {
                ["//", "accepts:", actions @ ..] => {
                    assert!(nfa.is_complete(&after(actions)), "{line}")
                }
                ["//", "refuses:", valid @ .., last] => assert!(
                    !after(valid).is_empty() && nfa.step(&after(valid), last).is_empty(),
                    "{line}"
                ),
                _ => continue,
            }
            claims += 1;
        }
        assert!(claims > 0, "{block}");
    }
}

#[test]
fn the_traces_and_the_frame_are_real() {
    for block in blocks("trace") {
        assert!(
            seqmon(root(), &["check", "tests/models/bus.seq", "-"], block)
                .success()
                .contains(": complete")
        );
    }
    let bytes: Vec<String> = FRAME.iter().map(|byte| format!("{byte:02x}")).collect();
    assert!(blocks("text").contains(&(bytes.join(" ") + "\n")));
}

#[test]
fn the_commands_print_and_draw_what_is_shown() {
    let folder = scratch("docs");
    let picture = "docs/images/violation.svg";
    for name in [
        "docs/retry.trace",
        "tests/models/bus.seq",
        "firmware-example/src/bin/demo/driver.rs",
        "firmware-example/docs/modem.md",
    ] {
        write(&folder, name, read(root().join(name)));
    }
    for entry in std::fs::read_dir(root().join("docs/logs")).unwrap() {
        let path = entry.unwrap().path();
        write(&folder, path.strip_prefix(root()).unwrap().to_str().unwrap(), read(&path));
    }
    write(&folder, picture, "");
    for example in blocks("console").iter().flat_map(|block| block.split("$ ").skip(1)) {
        let (line, shown) = example.split_once('\n').unwrap();
        let script = format!("seqmon() {{ \"$0\" \"$@\"; }}; {line}");
        let done = run(Command::new("bash")
            .args(["-c", &script, env!("CARGO_BIN_EXE_seqmon-under-test")])
            .current_dir(&folder));
        assert_eq!((done.stdout.as_str(), done.stderr.as_str()), (shown, ""), "{line}");
    }
    assert!(
        read(folder.join(picture)) == read(root().join(picture)),
        "draw {picture} again with the README's command"
    );
}
