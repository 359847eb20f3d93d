//! What the limits allow, and how the compiler stops past them. Each test runs unoptimised on a
//! test thread's 2 MiB of stack.

use seqmon_codegen::compiled::compile;
use seqmon_codegen::limits;
use seqmon_codegen::model::Model;
use seqmon_codegen::print::print;
use seqmon_host::diagram::{self, Marks};
use seqmon_tests::spec::{Spec, parse_as};

use crate::assert_has;

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// The number of actions.
fn compiles(text: &str) -> usize {
    let spec = Spec::new(text);
    let model = spec.model();
    compile(model.clone(), &spec.0.options).unwrap();
    model.alphabet.visible().len()
}

/// The one error, as the text that it points at, its message and its help.
fn refusal(text: &str) -> String {
    let errors = parse_as("spec.seq", text).1.and_then(|document| {
        let model = Model::new(&document.spec, document.name.pos)?;
        Ok(compile(model, &document.options).map(drop)?)
    });
    let [error] = &errors.unwrap_err()[..] else { panic!("there are several errors") };
    format!(
        "at `{}`: {}; {}",
        &text[error.pos.range()],
        error.message,
        error.help.as_ref().unwrap()
    )
}

#[test]
fn a_ring_of_256_lifelines_compiles_and_one_more_does_not() {
    let ring = |count| {
        format!(
            "loop {{ {} }}",
            joined(count, " ", |at| format!("n{at} -> n{}: token;", (at + 1) % count))
        )
    };
    assert_eq!(compiles(&ring(256)), 512);
    assert_has(&refusal(&ring(257)), &["at `n256`", "limit of 256"]);
}

#[test]
fn thousands_of_actions_compile() {
    assert_eq!(
        compiles(&format!(
            "loop {{ alt {} }}",
            joined(4096, " else ", |at| format!("{{ a -> b: m{at}; }}"))
        )),
        8192
    );
    assert_has(
        &refusal(&joined(limits::ACTIONS + 1, " ", |at| format!("a!m{at};"))),
        &["at `a!m16384`", "limit of 16384"],
    );
}

#[test]
fn a_flat_run_of_5000_arrows_compiles() {
    assert_eq!(
        compiles(&joined(2500, "\n", |at| format!("a -> b: ask{at}; b -> a: answer{at};"))),
        10_000
    );
    assert_eq!(
        compiles(&format!("view a; {}", joined(5000, "\n", |at| format!("a -> b: m{};", at % 7)))),
        7
    );
}

#[test]
fn a_hundred_thousand_states_compile() {
    assert_eq!(compiles("loop 100000 { a!x; }"), 1);
    let text = format!(
        "strict {{ par {} }} then {{ a!end; }}",
        joined(5, " and ", |at| format!("{{ loop 9 {{ n{at}!x; }} }}"))
    );
    assert_eq!((Spec::new(&text).nfa().automaton.states(), compiles(&text)), (100_001, 6));
}

#[test]
fn one_node_of_a_large_system_compiles_without_the_rest() {
    let nodes = joined(64, ", ", |at| format!("n{at}"));
    let replies = joined(64, " ", |at| format!("n{at} -> hub: reply;"));
    let spec = Spec::new(&format!("view n7; loop weak {{ hub -> ({nodes}): poll; {replies} }}"));
    assert_eq!(spec.model().nfa_s(2).unwrap().nfa.states(), 2);
}

#[test]
fn the_deepest_nesting_survives_every_stage() {
    for (opening, closing) in [("opt {", "}"), ("alt { a!y; } else {", "}"), ("loop 1 {", "}")] {
        let spec = Spec::new(&format!(
            "{} a!x; {}",
            opening.repeat(limits::NESTING),
            closing.repeat(limits::NESTING)
        ));
        compile(spec.model(), &spec.0.options).unwrap();
        assert!(Spec::new(&print(&spec.0.spec)).nfa().equals(&spec.nfa()));
        assert!(diagram::svg(&spec.0.spec, None, &Marks::default()).ends_with("</svg>\n"));
    }
    assert_eq!(
        compiles(&format!(
            "{}a!x{};",
            "seq(a!y, ".repeat(limits::NESTING),
            ")".repeat(limits::NESTING)
        )),
        2
    );
}

#[test]
fn ten_thousand_nested_blocks_are_refused() {
    for (opening, closing) in [("opt {", "}"), ("loopS(", ")")] {
        assert_has(
            &refusal(&format!("{} a!x {}", opening.repeat(10_000), closing.repeat(10_000))),
            &["nest deeper than the limit of 128"],
        );
    }
    let chain = joined(10_000, "\n", |at| format!("fragment f{at} {{ ref f{}; }}", at + 1));
    assert_has(&refusal(&format!("ref f0; {chain} fragment f10000 {{ a!x; }}")), &["nest deeper"]);
    let error =
        parse_as("spec.hif", &format!("{}o{}", "loopS(".repeat(10_000), ")".repeat(10_000)))
            .1
            .unwrap_err();
    assert_has(&error[0].message, &["nest deeper"]);
}

#[test]
fn a_wide_par_over_one_message_is_blamed() {
    let text = format!(
        "hub!start; par {} hub!stop;",
        joined(40, " and ", |at| format!("{{ n{at} -> hub: m; }}"))
    );
    assert_has(&refusal(&text), &["at `par`", "this `par` is too large", "`view`"]);
}

#[test]
fn huge_counts_are_blamed() {
    assert_has(&refusal("loop 1000000 { a!x; }"), &["at `1000000`", "limit of 100000", "loop 1.."]);
    assert_has(
        &refusal("loop 1000 { loop 1000 { a!x; } }"),
        &["at `loop 1000`", "1000000 actions"],
    );
    assert_has(&refusal("a!x; loop 90000 { a -> b: x; }"), &["at `loop 90000`", "150000 states"]);
}

#[test]
fn fragments_that_double_are_blamed() {
    let doubling =
        joined(30, "\n", |at| format!("fragment f{} {{ ref f{at}; ref f{at}; }}", at + 1));
    assert_has(
        &refusal(&format!("fragment f0 {{ a!x; }} {doubling} ref f30;")),
        &["at `ref`", "262144 actions", "limit is 250000"],
    );
}

#[test]
fn an_unbounded_weak_loop_is_blamed() {
    for text in
        ["a!x; loop weak { l1 -> l2: m; }", "loop weak { a -> b: m; } loop weak { b -> c: m; }"]
    {
        assert_has(&refusal(text), &["at `loop weak`", "run ahead", "write `loop`", "`view`"]);
    }
}

#[test]
fn a_sender_that_runs_ahead_is_blamed() {
    assert_has(
        &refusal(&joined(5000, "\n", |at| format!("a -> b: m{at};"))),
        &["at `a -> b: m0`", "run far ahead", "`view`"],
    );
}

#[test]
fn a_long_run_of_optional_parts_is_blamed() {
    assert_has(
        &refusal(&"opt { a!x; } ".repeat(5000)),
        &["at `opt`", "steps of work", "can be skipped"],
    );
}

#[test]
fn hidden_interleavings_make_no_states() {
    let sends = joined(6, " and ", |at| format!("{{ a -> n{at}: x{at}; }}"));
    let spec = Spec::new(&format!("view a, b; strict {{ par {sends} }} then {{ b!end; }}"));
    assert_eq!(spec.nfa().automaton.states(), (1 << 6) + 1);
}

#[test]
fn the_longest_names_survive_every_format() {
    let name = "n".repeat(limits::NAME_BYTES);
    let spec = Spec::new(&format!("{name} -> b: {name};"));
    assert!(
        Spec::named("a.mmd", &diagram::mermaid(&spec.0.spec, &mut Vec::new()).unwrap())
            .nfa()
            .equals(&spec.nfa())
    );
    assert!(
        Spec::named("a.puml", &diagram::plantuml(&spec.0.spec, &mut Vec::new()).unwrap())
            .nfa()
            .equals(&spec.nfa())
    );
    assert_has(&refusal(&format!("a!{name}n;")), &["limit of 256 bytes"]);
}

#[test]
fn an_interaction_is_found_beside_an_expression_of_any_depth() {
    for depth in [9_000, 500_000] {
        let text =
            format!("const A: bool = {}true; interaction! {{ Bus {{ a!x; }} }}", "!".repeat(depth));
        assert_eq!(parse_as("main.rs", &text).1.unwrap().name.text, "Bus");
    }
}
