//! Errors as rustc shows them, and those of the readers as data.

use seqmon_codegen::model::Model;
use seqmon_tests::spec::{Spec, parse_as};
use seqmon_tests::{scratch, write};

use crate::{assert_has, seqmon};

/// `TRYBUILD=overwrite` updates the expected output.
#[test]
fn rustc_shows_each_error_at_its_token_and_nothing_more() {
    // Includes start at the root of the crate that trybuild makes.
    let project = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"))
        .with_file_name("tests/trybuild/seqmon-tests");
    write(&project, "circular.seq", "mcu!read;\ninclude \"circular.seq\";");
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

/// Each error, as the text that it points at and its message.
fn errors(name: &str, text: &str) -> Vec<String> {
    let errors = parse_as(name, text)
        .1
        .and_then(|document| Model::new(&document.spec, document.name.pos))
        .unwrap_err();
    errors.iter().map(|error| format!("{}: {}", &text[error.pos.range()], error.message)).collect()
}

#[test]
fn independent_errors_come_together() {
    let expected = [
        "b: this arrow has no message",
        "alt: `alt` needs two branches or more",
        "lop: `lop` does not begin a statement",
    ];
    assert_eq!(errors("a.seq", "a -> b; alt { a!x; } lop { a!y; } a!z;"), expected);
}

#[test]
fn text_that_is_cut_short_says_where() {
    for (text, error) in [
        ("loop { a!x;", "{: this bracket is never closed"),
        ("a!x; }", "}: this `}` closes nothing"),
        ("opt { a!x; )", "): this `)` does not match the open bracket"),
        ("a!x; /* more", "/: this comment never ends"),
        ("include \"a", "\": this string never ends"),
        ("a -> b:", ":: expected a message, found the end"),
        (
            "a \u{2192} b: m;",
            "\u{2192}: expected `->`, `!` or `?` after `a`, found `\u{2192}` (U+2192)",
        ),
    ] {
        assert_eq!(errors("a.seq", text), [error]);
    }
}

#[test]
fn what_hibou_has_beyond_the_language_is_refused_by_name() {
    for (text, name) in [
        ("sync(a!m)(a -- m ->|, o)", "sync"),
        ("and(o, o)", "and"),
        ("a -- <synch> m -> b", "<synch>"),
        ("<synch> m -> b", "<synch>"),
        ("seq(o, loopH(m -> a))", "loopH"),
        ("loopP(m -> a)", "loopP"),
    ] {
        assert_eq!(errors("a.hif", text), [format!("{name}: HIBOU's `{name}` is not supported")]);
    }
}

#[test]
fn hibou_files_mean_what_our_own_would() {
    let folder = scratch("hibou");
    write(&folder, "a.hsf", "@message{ m; n; } /* names */ @lifeline{ a; b; o } @gate{ g }");
    let theirs = write(
        &folder,
        "a.hif",
        "coreg(a)(strict(g -- m -> (a, g), a -- <asynch> n -> (b, o)), alt(\u{2205}, par(o -- m ->|, loopW(n -> a)), o))",
    );
    let ours = "coreg(a) { strict { a?m; } then { a -> (b, o): n; } } and { opt { par { o!m; } and { loop weak { a?n; } } } }";
    assert!(Spec::open(&theirs).nfa().equals(&Spec::new(ours).nfa()));
    write(&folder, "a.hif", "seq(\n  m -> c, o)");
    assert_has(
        &seqmon(&folder, &["stats", "a.hif"], "").stderr,
        &["unknown lifeline `c`", "a.hif:2:8"],
    );
}

#[test]
fn keywords_are_contextual() {
    let nfa = Spec::new("view loop; loop -> view: type; loop { self -> loop: break; } alt { loop!alt; } else { r#loop?else; } else!x;").nfa();
    assert_eq!(nfa.names, ["loop!type", "loop?break", "loop!alt", "loop?else"]);
}

#[test]
fn includes_bring_their_fragments_view_and_deadlines() {
    let folder = scratch("includes");
    write(
        &folder,
        "lib/parts.seq",
        "fragment ask { a -> b: q; } after a!q expect a?r within 1.5 ms;",
    );
    write(
        &folder,
        "lib/inner.seq",
        "view a; include \"parts.seq\"; ref ask; opt { break; } b -> a: r;",
    );
    let outer =
        write(&folder, "outer.seq", "include \"lib/inner.seq\"; include \"lib/parts.seq\"; a!end;");
    let spec = Spec::open(&outer);
    assert!(spec.nfa().equals(&Spec::new("a!q; opt { a?r; } a!end;").nfa()));
    assert_eq!(
        spec.model().deadlines.iter().map(|deadline| deadline.within_us).collect::<Vec<_>>(),
        [1500]
    );
    assert!(
        Spec::new(&seqmon(&folder, &["convert", "outer.seq"], "").success())
            .nfa()
            .equals(&spec.nfa())
    );

    write(
        &folder,
        "twice.seq",
        "view b; loop { include \"lib/inner.seq\"; } include \"lib/inner.seq\"; lifelines a, b; after b?q expect b!r within 1 s;",
    );
    assert_has(
        &seqmon(&folder, &["stats", "twice.seq"], "").stderr,
        &["`a!q` is outside the view", "parts.seq:1:35"],
    );
    write(&folder, "partial.seq", "opt { include \"lib/inner.seq\"; }");
    assert_has(
        &seqmon(&folder, &["stats", "partial.seq"], "").stderr,
        &["cannot apply to only a part"],
    );
}

#[test]
fn labels_and_names_stay_one_to_one_across_diagrams() {
    let folder = scratch("two-diagrams");
    write(&folder, "first.mmd", "sequenceDiagram\nA->>B: read(a)");
    let with = |second: &str| {
        write(&folder, "second.mmd", format!("sequenceDiagram\n{second}"));
        seqmon(&folder, &["convert", "-"], "include \"first.mmd\"; include \"second.mmd\"; B!read;")
    };
    assert_eq!(with("A->>B: read( a )").success().matches("A -> B: read;").count(), 2);
    assert_has(
        &with("A->>B: read").stderr,
        &["would both be the message `read`", "first.mmd:2", "second.mmd:2"],
    );
    assert_has(
        &with("A->>B: read(a)\nA->>B: read(b)").stderr,
        &["`read_a` here, but `read`", "seqmon: message read = read(a)"],
    );
    assert_has(
        &with("%% seqmon: message read = read(a)\nA->>B: read(a)\nA->>B: read(b)").success(),
        &["A -> B: read_b;"],
    );
}
