//! PlantUML's includes, definitions and conditionals.

use std::path::Path;

use super::{Format, Outcome, puml};

/// Writes `files` into a folder named `test` and reads the first.
fn with_files(test: &str, files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Outcome {
    super::with_files(test, files, Format::PlantUml, None)
}

#[test]
fn includes_are_relative_to_their_file_and_keep_their_positions() {
    let files = [
        ("top", "!include parts/one\nHOST -> B : c"),
        ("parts/one", "@startuml\n!define HOST A\nA -> B : a\n!include two\n@enduml"),
        ("parts/two", "B -> A : b"),
    ];
    let outcome = with_files("relative", &files);
    assert_eq!(outcome.shape(), "A>B:a B>A:b A>B:c");
    let places = ["parts/one:3:1 A -> B : a", "parts/two:1:1 B -> A : b", "top:2:1 HOST -> B : c"];
    assert_eq!(outcome.places(), places);
}

#[test]
fn a_file_is_repeated_only_on_request_and_may_be_included_in_part() {
    let parts = "@startuml\n!startsub S\nA -> B : s\n!endsub\n@enduml\n@startuml(id=T)\nA -> B : t\n@enduml";
    let top = "!include p!T\n!include p!T\n!include_many p!T\n!includesub p!S\n!include p!1";
    let outcome = with_files("parts", &[("top", top), ("p", parts)]);
    assert_eq!(outcome.warns(&["only the first time"]).shape(), "A>B:t A>B:t A>B:s A>B:t");
}

#[test]
fn missing_and_remote_includes_are_warnings() {
    let outcome = puml(
        "!include no-such.skin\n!include https://example.invalid/a\n!include <lib>\nA -> B : m",
    );
    assert_eq!(outcome.warns(&["does not exist", "never fetched", "library"]).shape(), "A>B:m");
    assert_eq!(Vec::from_iter(outcome.sources.missing()), [Path::new("no-such.skin")]);
}

#[test]
fn cycles_and_explosions_are_errors() {
    with_files("cycle", &[("a", "!include b"), ("b", "!include a")])
        .fails("a:1:1", "includes itself");
    let chain = |length, copies| -> Vec<_> {
        let text = |next: usize| format!("!include_many f{next}\n").repeat(copies);
        (0..length).map(|index| (format!("f{index}"), text(index + 1))).collect()
    };
    with_files("fan", &chain(40, 2)).fails("f", "limit of 8 MiB");
    with_files("deep", &chain(200, 1)).fails("f128:1:1", "limit of 128");
    puml(&format!("!define X x\n{}", "!define X X X\n".repeat(60))).fails("d:", "limit of 8 MiB");
}

#[test]
fn definitions_replace_whole_words() {
    let text = "!define M ping\n!define SEND A -> B\n!$to = \"C\"\nSEND : M\nA -> $to : MM\n!undef M\nSEND : M";
    assert_eq!(puml(text).shape(), "A>B:ping A>C:mm A>B:m");
}

#[test]
fn what_is_computed_is_an_error_only_if_a_message_depends_on_it() {
    let styling = "!theme plain\n!ifdef DARK\n!define INK white\nskinparam a b\n!else\n!endif\n\
                   skinparam c INK\n!procedure $unused()\nclass X\n!endprocedure\ntitle %date()\nA -> B : m";
    assert_eq!(puml(styling).shape(), "A>B:m");
    puml("!if 1\nA -> B\n!endif").fails("d:2:1", "conditional `!if`");
    puml("!ifdef X\n!define M a\n!endif\nA -> B : M").fails("d:2:1", "conditional `!ifdef`");
    puml("!procedure $p()\nA -> B\n!endprocedure\n$p()")
        .fails("d:2:1", "procedure or function `$p`");
    puml("!define F(x) A -> x\nF(B)").fails("d:2:1", "with parameters");
    puml("!$n = 1 + 1\nA -> B : $n").fails("d:2:1", "computed value");
    puml("A -> B : %date()").fails("d:2:1", "function `%date`");
    puml("!if 1").fails("d:2:1", "never closed");
}
