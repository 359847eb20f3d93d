//! `partial`, `try`, and the declarations that adapt a diagram.

use std::collections::BTreeSet;

use seqmon::{Interaction, Monitor};
use seqmon_codegen::compiled::{Compiled, compile};
use seqmon_codegen::layout::{Automata, dfa_budget};
use seqmon_codegen::limits::STATES;
use seqmon_codegen::model::ActionId;
use seqmon_codegen::options::{Layout, Options};
use seqmon_codegen::print::print;
use seqmon_host::diagram::{self, Marks};
use seqmon_oracle::Shape;
use seqmon_tests::spec::{Spec, at_start, model_path, parse_as};
use seqmon_tests::{read, scratch, write};

use crate::assert_has;
use crate::properties::samples;

fn compiled(spec: &Spec) -> Compiled {
    compile(spec.model(), &spec.0.options).unwrap()
}

#[track_caller]
fn assert_same(spec: &Spec, plain: &str) {
    assert!(spec.nfa().equals(&Spec::new(plain).nfa()), "{}", print(&spec.0.spec));
    assert_eq!(compiled(&Spec::new(&print(&spec.0.spec))).fingerprint, compiled(spec).fingerprint);
}

/// `text` as a file that includes the Mermaid diagram with these lines.
fn around(name: &str, lines: &str, text: &str) -> (std::path::PathBuf, String) {
    let folder = scratch(name);
    write(&folder, "a.mmd", format!("sequenceDiagram\n{}\n", lines.replace("; ", "\n")));
    (folder.join("a.seq"), format!("{text} include \"a.mmd\";"))
}

fn including(name: &str, lines: &str, text: &str) -> Spec {
    let (path, text) = around(name, lines, text);
    Spec::named(path, &text)
}

#[test]
fn a_reset_around_abp_costs_few_states() {
    let abp = read(model_path("abp"));
    let (declarations, body) = abp.split_at(abp.find("loop").unwrap());
    let spec =
        Spec::new(&format!("{declarations} loop {{ try {{ {body} }} catch {{ forth?reset; }} }}"));
    assert_eq!(Automata::new(spec.model(), STATES).minimal_dfa().unwrap().states(), 118);
}

#[test]
fn a_beginning_may_stop_where_the_whole_could_not_be_passed() {
    assert_same(
        &Spec::new("partial { a!m; l!n; } l!after;"),
        "alt { l!after; } else { par { a!m; } and { opt { l!n; } l!after; } } else { l!n; l!after; }",
    );
    assert_same(
        &Spec::new("loop { try { a!x; break; } catch { a!y; } catch { } } a!end;"),
        "loop { opt { a!x; } opt { a!y; } } a!end;",
    );
    assert_same(
        &Spec::new("loop 2 { partial { a!x; break; a!no; } a!y; }"),
        "alt { a!x; } else { opt { a!x; } a!y; alt { a!x; } else { opt { a!x; } a!y; } }",
    );
}

#[test]
fn a_beginning_stays_off_a_lifeline_that_has_moved_on_when_another_drops_out_of_it() {
    let nfa = Spec::new("partial { alt { k!x; } else { m!y; l!z; m!w; } } k!on; l!on;").nfa();
    let states = ["k!on", "l!on", "m!y"].iter().fold(at_start(), |at, name| nfa.step(&at, name));
    assert_eq!(nfa.expected(&states), ["m!w"]);
}

#[test]
fn the_new_keywords_are_contextual() {
    let text = "try!catch; key -> ignore: partial; hide local!x; local!x; try { never?key; } catch { } catch!distinct;";
    assert_eq!(
        Spec::new(text).nfa().names,
        ["try!catch", "key!partial", "ignore?partial", "never?key", "catch!distinct"]
    );
}

seqmon::interaction! {
    Plain { include "models/hr.seq"; }
    #[seqmon(resync)]
    Tolerant { ignore ui?ring, ui?sms; never ui?garbage; include "models/hr.seq"; }
}

#[test]
fn an_action_that_is_only_ignored_takes_no_table() {
    let hr = read(model_path("hr"));
    for layout in Layout::ALL {
        let options = Options { layout: Some(layout), ..Options::default() };
        let [plain, ignoring] = ["", "ignore ui?ring, ui?sms;"].map(|declaration| {
            compile(Spec::new(&format!("{declaration} {hr}")).model(), &options).unwrap()
        });
        assert_eq!(ignoring.tables.cost.table_bytes, plain.tables.cost.table_bytes);
        assert_eq!(ignoring.actions.len(), plain.actions.len() + 2);
    }
    let names: Vec<&str> =
        Tolerant::ACTIONS[Plain::ACTIONS.len()..].iter().map(|it| it.name()).collect();
    assert_eq!(names, ["ui?garbage", "ui?ring", "ui?sms"]);
    for start in [Monitor::<Tolerant>::new(), Monitor::anywhere()] {
        let mut monitor = start;
        assert!(monitor.observe(Tolerant::UiReceivesSms).is_ok() && monitor == start);
        assert!(monitor.observe(Tolerant::UiReceivesGarbage).is_err());
    }
}

#[test]
fn ignoring_keeps_independent_parts_apart() {
    let parts: Vec<String> =
        (0..24).map(|at| format!("{{ loop {{ a!x{at}; a?y{at}; a!z{at}; }} }}")).collect();
    let spec = Spec::new(&format!("ignore a?*; par {}", parts.join(" and ")));
    assert_eq!(compiled(&spec).tables.layout(), Layout::Factored);
}

#[test]
fn a_star_is_each_written_action_and_a_name_comes_first() {
    assert_same(
        &Spec::new("hide a!*; ignore a!y; a!x; a!y; a?z;"),
        "par { loop { a!y; } } and { a!y; a?z; }",
    );
    let model = Spec::new(
        "hide a!log; ignore a?ring; after a!* expect a?* within 1 s; a!log; a!x; a!y; a?z;",
    )
    .model();
    let names = |ids: &[ActionId]| {
        ids.iter().map(|&id| model.alphabet[id].name.clone()).collect::<Vec<_>>()
    };
    assert_eq!(names(&model.deadlines[0].after), ["a!x", "a!y"]);
    assert_eq!(names(&model.deadlines[0].expect), ["a?z"]);
}

#[test]
fn hiding_local_steps_keeps_a_message_of_the_same_name_and_their_order() {
    let spec = including("local", "a->>a: go; a->>a: think; a->>b: go", "hide local;");
    assert_same(&spec, "a -> b: go;");
    assert_same(
        &Spec::new("hide local; loop 2 { a -> a: step; b!x; } a!y;"),
        "strict { b!x; } then { par { b!x; } and { a!y; } }",
    );
}

#[test]
fn distinct_peers_names_the_ends_that_differ() {
    let spec = Spec::new(
        "distinct peers; view m; after m!on_to_f expect m?up_from_f within 1 s;
        m -> f: on; m -> r: on; m -> (r, f): on; m!on; f -> m: up; r -> m: up; m -> f: ack; f -> m: ack; m -> f: only;",
    );
    assert_eq!(
        spec.nfa().names,
        [
            "m!on_to_f",
            "m!on_to_r",
            "m!on_to_f_and_r",
            "m!on",
            "m?up_from_f",
            "m?up_from_r",
            "m!ack_from_m_to_f",
            "m?ack_from_f_to_m",
            "m!only"
        ]
    );
    let old_name = parse_as("a.seq", "distinct peers; hide m!on; m -> f: on; m -> r: on;").1;
    assert_has(&old_name.unwrap_err()[0].to_string(), &["has renamed `on`", "`on_to_f`"]);
}

#[test]
fn an_includer_names_labels_and_participants() {
    let lines = "participant A as Main-CPU; participant Web-app; A->>Web-app: ClientHello( version ); Web-app->>A: ok";
    let names = "message hello = \"ClientHello(version)\"; lifeline mcu = \"Main-CPU\"; lifeline web = \"Web-app\";";
    let spec = including("named", lines, names);
    assert_same(&spec, "mcu -> web: hello; web -> mcu: ok;");
    assert_eq!(spec.0.spec.labels.lifelines["mcu"], "Main-CPU");
    assert_same(
        &including("named", lines, "lifeline mcu = \"A\"; view mcu;"),
        "mcu!client_hello; mcu?ok;",
    );
    let problem = |text: &str| {
        let (path, text) = around("named", lines, text);
        let (reader, result) = parse_as(path, &text);
        result.err().unwrap_or(reader.warnings)[0].to_string()
    };
    assert_has(
        &problem("message m = \"ClientHelo(version)\";"),
        &["no included diagram has", "did you mean"],
    );
    assert_has(&problem("message ok = \"ClientHello(version)\";"), &["would both be named `ok`"]);
    assert_has(&problem("view \"Main-CPU\";"), &["`lifeline name = "]);
    assert_has(&problem("message a = \"ok\"; message b = \"ok\";"), &["already has another name"]);
}

#[test]
fn a_diagrams_message_has_the_key_if_its_label_does() {
    let spec = including(
        "keyed",
        "a->>b: publish(topic, id); b->>a: puback(id); a->>b: ping(ident)",
        "key id;",
    );
    let keyed: Vec<bool> = compiled(&spec).actions.iter().map(|action| action.is_keyed).collect();
    assert_eq!(keyed, [true, true, true, true, false, false]);
    assert_same(&spec, "a -> b: publish; b -> a: puback; a -> b: ping;");
    let (reader, _) = parse_as("a.seq", "key id; a!x;");
    assert_has(&reader.warnings[0].message, &["no message has the key `id`"]);
}

#[test]
fn with_a_key_equal_futures_are_equal_states_in_every_layout() {
    let mut compared = 0;
    for (sample, spec) in
        samples(400, Shape::Any).filter(|(_, spec)| spec.model().alphabet.is_keyed())
    {
        let Some(nfa) = spec.nfa_within(60) else { continue };
        let resync = compared % 2 == 0;
        let futures = nfa.automaton.minimal_dfa(resync, &mut dfa_budget(STATES)).unwrap().states();
        for layout in Layout::ALL.map(Some).into_iter().chain([None]) {
            let options = Options { layout, resync, ..Options::default() };
            let stepper = compile(spec.model(), &options).unwrap().tables.stepper;
            assert!(nfa.is_stepped_by(&stepper), "{layout:?} of {sample}");
            let mut pending: Vec<Vec<u32>> =
                stepper.anywhere.iter().chain([&stepper.start]).cloned().collect();
            let mut seen: BTreeSet<Vec<u32>> = pending.iter().cloned().collect();
            while let Some(state) = pending.pop() {
                let next = ActionId::first(nfa.names.len())
                    .filter_map(|action| stepper.step(&state, action));
                pending.extend(next.filter(|next| seen.insert(next.clone())));
            }
            assert_eq!(seen.len(), futures, "{layout:?} of {sample}");
        }
        compared += 1;
    }
    assert!(compared > 20, "only {compared} were compared");
}

#[test]
fn a_keyless_action_that_unseen_values_refuse_is_warned_of() {
    let warning = |text: &str| {
        let spec = Spec::new(&format!("key id; never a?junk; {text}"));
        compiled(&spec).key_warning(&spec.model().alphabet).map(|warning| warning.message)
    };
    assert_has(
        &warning("a!open; loop { a!x(id); a!close; }").unwrap(),
        &["`a!close` can never happen"],
    );
    assert_eq!(warning("a!open; loop { a!x(id); } a!close;"), None);
    for layout in Layout::ALL {
        let spec =
            Spec::new("key id; par { loop 9 { a!w; } a!x(id); a!z; } and { b!open; b!shut; }");
        let options = Options { layout: Some(layout), ..Options::default() };
        let warning = compile(spec.model(), &options).unwrap().key_warning(&spec.model().alphabet);
        assert_has(&warning.unwrap().message, &["`a!z` can never happen"]);
    }
}

#[test]
fn a_declaration_that_would_do_nothing_is_warned_of() {
    let warnings = |text: &str| -> String {
        parse_as("a.seq", text).0.warnings.iter().map(ToString::to_string).collect()
    };
    assert_has(&warnings("view a; never b?junk; a -> b: x;"), &["`b?junk` is outside the view"]);
    assert_has(&warnings("ignore mcuu?ring; mcu!x;"), &["did you mean `mcu`?"]);
    assert_has(&warnings("view mcu; ignore radio?ring; mcu!x;"), &["`radio`", "no effect"]);
    assert_eq!(warnings("view mcu; never mcu?junk; ignore radio?ring; mcu -> radio: x;"), "");
    let errors = parse_as("a.seq", "message m = \"Gr\u{fffd}n\";").1.unwrap_err();
    assert_has(&errors[0].message, &["not UTF-8"]);
}

const EVERYTHING: &str = "key id; hide local; hide a!log; ignore a?ring; never a?junk;
    after a!x | a!y expect a?z within 1 ms; after a!x forbid a!x for 2 ms unless a?z;
    try { a -> b: x(id); partial { a!y; a!log; } } catch { a?z; }";

#[test]
fn each_declaration_changes_the_fingerprint() {
    let changes = [
        ("", ""),
        ("x(id)", "x"),
        ("ignore a?ring; never a?junk", "never a?junk, a?ring"),
        ("a!x | a!y", "a!x"),
        ("forbid a!x", "forbid a!y"),
        ("2 ms", "3 ms"),
        (" unless a?z", ""),
    ];
    let fingerprints = changes
        .map(|(old, new)| compiled(&Spec::new(&EVERYTHING.replacen(old, new, 1))).fingerprint);
    assert_eq!(BTreeSet::from(fingerprints).len(), changes.len());
}

#[test]
fn pictures_show_it_all_and_text_diagrams_warn_of_what_they_cannot_say() {
    let spec = Spec::new(EVERYTHING).0.spec;
    let shown = [
        "try",
        "catch",
        "partial",
        "x(id)",
        "key id",
        "ignore a?ring",
        "never a?junk",
        "hide local",
        "for 2 ms unless a?z",
    ];
    assert_has(&diagram::svg(&spec, None, &Marks::default()), &shown);
    for write in [diagram::mermaid, diagram::plantuml] {
        let mut warnings = Vec::new();
        assert_has(&write(&spec, &mut warnings).unwrap(), &shown);
        let warnings: String = warnings.iter().map(ToString::to_string).collect();
        assert_has(
            &warnings,
            &["`try`", "`partial`", "`key`", "`ignore`", "`hide`", "`never`", "a quiet time"],
        );
    }
}

#[test]
fn a_converted_list_of_messages_has_those_that_an_included_file_declares() {
    let folder = scratch("listed-messages");
    write(&folder, "modem.seq", "ignore a?ring;");
    let spec = Spec::named(folder.join("a.seq"), "messages dial; include \"modem.seq\"; a!dial;");
    assert_has(&print(&spec.0.spec), &["messages dial, ring;"]);
    assert_same(&spec, "ignore a?ring; a!dial;");
}

#[test]
fn long_lists_in_a_deadline_cost_no_more_than_short_ones() {
    let model = |list: &str| {
        let spec = Spec::new(&format!("a!x; a!y; a?z; after {list} a!* expect a?z within 1 s;"));
        seqmon_codegen::model::Model::new(&spec.0.spec, spec.0.name.pos)
    };
    assert_eq!(model(&"a!* | ".repeat(1000)).unwrap().deadlines[0].after.len(), 2);
    assert_eq!(model(&"a!w | ".repeat(1000)).unwrap_err().len(), 20);
}

#[test]
fn stats_shows_labels_as_a_declaration_takes_them() {
    let diagram = r#"participant a as Main "CPU"; a->>b: AT+CCLK="20\06""#;
    let (path, text) = around("pasted", diagram, "");
    let stats = crate::seqmon(path.parent().unwrap(), &["stats", "-"], text).success();
    let [lifeline, label] = [r#""Main \"CPU\"""#, r#""AT+CCLK=\"20\\06\"""#];
    assert_has(&stats, &[&format!("a {lifeline}, b"), label]);
    let names = format!("lifeline mcu = {lifeline}; message set = {label};");
    assert_same(&including("pasted", diagram, &names), "mcu -> b: set;");
}
