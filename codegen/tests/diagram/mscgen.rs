//! mscgen and Xù.

use super::{Format, Outcome, scenery};

/// Reads a chart of `a`, `b` and `c` whose second line begins `arcs`.
fn msc(arcs: &str) -> Outcome {
    selected(arcs, None)
}

fn selected(arcs: &str, selector: Option<&str>) -> Outcome {
    Outcome::of(Format::Mscgen, format!("msc {{ a, b, c;\n{arcs}\n}}\n"), selector)
}

#[test]
fn every_head_is_a_message() {
    for arc in ["a->b", "a=>b", "a>>b", "a=>>b", "a:>b", "b<-a", "b<=a", "b<<a", "b<<=a", "b<:a"] {
        assert_eq!(msc(&format!("{arc} [label=m];")).warns(&[]).shape(), "a>b:m", "{arc}");
    }
    for arc in ["a<->b", "a<=>b", "a<<>>b", "a<<=>>b", "a<:>b"] {
        let outcome = msc(&format!("{arc} [label=m];"));
        assert_eq!(outcome.warns(&["either order"]).shape(), "Par(a>b:m | b>a:m)", "{arc}");
    }
    let lost = msc("a-xb [label=m]; a X- b [label=m];");
    assert_eq!(lost.warns(&["lost message"]).shape(), "a>b:m b>a:m");
    let others = msc("b->* [label=m]; *<=c [label=m]; a=>a [label=m];");
    assert_eq!(others.shape(), "b>a,c:m c>a,b:m a!:m");
}

#[test]
fn boxes_dividers_and_headless_lines_are_only_scenery() {
    let outcome = msc(r#"a box b [label="x\ny"]; a rbox a; b abox c; c note c; a -- b; |||;
        a >> b; --- [label="Later"]; ...; a == b, a .. b, a :: b;"#);
    assert_eq!(outcome.warns(&[]).shape(), "a>b:unlabelled");
    let shown = scenery::listed(&outcome.spec().body);
    assert_eq!(shown[0], "0 Square Over a,b: x\ny");
    assert_eq!(
        shown[4..8],
        ["0 Line Over a,b: ", "0 Dashed", "1 Divider(\"Later\")", "1 Delay(\"\")"]
    );
}

#[test]
fn names_come_from_identifiers_and_labels_and_places_from_the_file() {
    let text = "# seqmon: message hi = Say \"hello\"\nmsc { hscale=\"2\", width=800; /* a->b; */\n\
        x [label=\"Main\\nCPU\"], \"Flash chip\";\n  x->\"Flash chip\" [label=\"Read\\n\n  id\"];\n\
        // b->a;\nx<<\"Flash chip\" [LABEL=\"Say \\\"hello\\\"\", textcolour=red]; }";
    let outcome = Outcome::of(Format::Mscgen, text, None);
    assert_eq!(outcome.shape(), "x>Flash_chip:read_id Flash_chip>x:hi");
    assert_eq!(outcome.spec().labels.lifelines["x"], "Main CPU");
    assert_eq!(outcome.places()[0], "d:4:3 x->\"Flash chip\" [label=\"Read\\n\n  id\"]");
}

#[test]
fn a_row_keeps_its_written_order() {
    msc("a->b, b->c; a note a, a->b;").warns(&[]);
    let crossing = msc("a->b [label=m], b->a [label=n]; a->b [label=m], a->c [label=m];");
    assert_eq!(crossing.warns(&["d:2:17 a comma"]).shape(), "a>b:m b>a:n a>b:m a>c:m");
}

#[test]
fn inline_expressions_are_frames() {
    for (arcs, shape) in [
        ("a alt c { M; --- [label=other]; N; ---; };", "Alt(a>b:m | b>a:n | )"),
        ("a alt c { M; a else c { N; }; }; M;", "Alt(a>b:m | b>a:n) a>b:m"),
        (
            "a ALT c { M; }; a else c { N; }; a else c { M; }; N;",
            "Alt(a>b:m | b>a:n | a>b:m) b>a:n",
        ),
        ("a alt c { M; };", "Opt(a>b:m)"),
        ("a par c { M; ---; a opt b { N; }; };", "Par(a>b:m | Opt(b>a:n))"),
        (
            "a loop c [label=\"2 times\"] { M; ---; a break b { N; }; };",
            "Loop2..2(a>b:m Opt(b>a:n Break))",
        ),
        ("a critical c { M; }; a seq c {};", "a>b:m"),
    ] {
        let arcs = arcs.replace("M;", "a=>b [label=m, activate];").replace("N;", "a<<b [label=n];");
        assert_eq!(msc(&arcs).warns(&[]).shape(), shape, "{arcs}");
    }
    let text = "xu { hscale=1.5, watermark=\"draft\"; a, b; a loop b { a->b [label=m]; }; }";
    assert_eq!(Outcome::of(Format::Mscgen, text, None).shape(), "Loop0..(a>b:m)");
}

const VARIANTS: &str = r#"a->b [label="open(1)"];
    --- [label=" Variant #1 Accepted "]; b->a [label="reply(yes)"];
    a rbox b [label="Variant #2 Refused"]; b->a [label="reply(no)"];
    --- [label="End of variants"]; a->b [label=close];"#;

#[test]
fn branches_in_labels_earn_a_warning_and_can_be_picked() {
    let whole = msc(VARIANTS);
    whole
        .warns(&["d:3:5 `Variant #1 Accepted` looks like a branch"])
        .warns(&["`#1/2` (Variant #2"]);
    assert_eq!(whole.spec().arrows().count(), 4);
    for (selector, shape) in [
        ("1/0", "a>b:open_1"),
        ("1/2", "b>a:reply_no"),
        ("1/0+1+3", "a>b:open_1 b>a:reply_yes a>b:close"),
        ("Variant #2", "b>a:reply_no"),
        ("variant-1", "b>a:reply_yes"),
        ("1#0+variant 2", "a>b:open_1 b>a:reply_no"),
    ] {
        assert_eq!(selected(VARIANTS, Some(selector)).warns(&[]).shape(), shape, "{selector}");
    }
    selected(VARIANTS, Some("1/4")).fails("d:1:1", "`#1/3` (End of variants)");
    selected(VARIANTS, Some("1/variant")).fails("d:1:1", "does not pick out a part");
    selected(VARIANTS, Some("2")).fails("d:1:1", "no sequence diagram in this file matches");
    selected("a->b;", Some("1/1")).fails("d:1:1", "no branches");
}

#[test]
fn only_words_of_choice_make_a_branch() {
    let with = |arc: &str, label: &str| msc(&format!("{arc} [label=\"{label}\"]; a->b;"));
    for label in ["Alternative: timeout", "IF bonded", "[else]", "Option B", "2. Case: busy"] {
        with("---", label).warns(&["looks like a branch"]);
        with("a box b", label).warns(&["looks like a branch"]);
    }
    with("---", "Pairing (optional)").warns(&["looks like a branch"]);
    for label in ["Phase 2", "Notify", "Option bytes written", "End", "Check if ready"] {
        with("---", label).warns(&[]);
    }
    with("a note a", "If idle, it sleeps").warns(&[]);
}

#[test]
fn an_outcome_makes_a_branch() {
    let with = |arc: &str, label: &str| msc(&format!("{arc} [label=\"{label}\"]; a->b;"));
    for label in [
        "On Timeout",
        "on any error",
        "Error case",
        "Successful case",
        "Upon failure",
        "On CRC errors",
        "When the reply times out",
        "3) Happy path",
        "In the event of a reset",
    ] {
        with("---", label).warns(&["looks like a branch"]);
        with("a rbox b", label).warns(&["looks like a branch"]);
    }
    with("---", "Busy case").warns(&["looks like a branch"]);
    for label in ["On air", "Power on", "Use case", "Error counter cleared", "Set timeout", "2"] {
        with("---", label).warns(&[]);
    }
    with("a abox a", "ERROR").warns(&[]);
}

#[test]
fn a_part_stops_where_its_branch_ends() {
    let chart = |end: &str| {
        format!(
            "a->b [label=ask]; --- [label=\"IF no room\"]; ---; b->a [label=no]; {end};
            b->a [label=yes]; ---; a->b [label=bye];"
        )
    };
    let labelled = ["END: full", "End no room", "end of 'IF no room'", "IF_END: full", "endif"];
    let ends = labelled.map(|label| format!("--- [label=\"{label}\"]"));
    for end in ends.iter().map(String::as_str).chain(["---", "a box b [label=\"END: full\"]"]) {
        let picked = |selector| selected(&chart(end), Some(selector));
        assert_eq!(picked("1/1").warns(&[]).shape(), "b>a:no", "{end}");
        assert_eq!(picked("1/0+2").warns(&[]).shape(), "a>b:ask b>a:yes a>b:bye", "{end}");
        picked("1/0+1+2").warns(&["looks like a branch"]);
    }
    msc(&chart("---")).warns(&["`#1/2` (---);"]);
    let heading = chart("--- [label=\"End of call\"]");
    assert_eq!(selected(&heading, Some("1/1")).shape(), "b>a:no b>a:yes");
    let spaced = "--- [label=\"Case 1\"]; a->b; ---; --- [label=\"Case 2\"]; b->a [label=m]; ---;";
    assert_eq!(selected(spaced, Some("1/2")).shape(), "b>a:m");
}

#[test]
fn a_loop_in_labels_earns_a_warning_and_can_be_picked() {
    for (start, end) in [
        ("LOOP: block", "LOOP_END: block"),
        ("For each page", "END: page"),
        ("Send a page, repeat until done", "end loop"),
        ("while busy", "endwhile"),
        ("Start of loop", "End of loop"),
    ] {
        let chart = format!(
            "--- [label=\"{start}\"]; a->b [label=m]; --- [label=\"{end}\"]; b->a [label=n];"
        );
        msc(&chart).warns(&[&format!("`{start}` looks like a loop")]);
        assert_eq!(selected(&chart, Some("1/1")).warns(&[]).shape(), "a>b:m", "{start}");
    }
    msc("a box b [label=loop]; a->b; --- [label=\"If full\"]; b->a;").warns(&["branch", "a loop"]);
    for label in ["Repeat start", "Repeated start", "Loop-back test"] {
        msc(&format!("--- [label=\"{label}\"]; a->b;")).warns(&[]);
    }
}

#[test]
fn bad_input_is_an_error_at_its_place() {
    for (arcs, place, words) in [
        ("a->d;", "d:2:4", "declares no entity `d`"),
        ("a->b [lable=x];", "d:2:7", "did you mean `label`"),
        ("a->b\nb->a;", "d:3:1", "expected `;`"),
        ("a->b [label=\"x];", "d:2:13", "never ends"),
        ("a->b [label=“x”];", "d:2:13", "straight quotes"),
        ("/* a->b;", "d:2:1", "never ends"),
        ("a ~> b;", "d:2:3", "an arrow or a box"),
        ("* -> a;", "d:2:1", "only receive"),
        ("a alt b { a->b;", "d:3:2", "ends where `;` should be"),
        ("a->b; } b->a;", "d:2:9", "nothing more"),
        ("a else b {};", "d:2:1", "no `alt`"),
        ("a neg b { a->b; };", "d:2:1", "`neg` is not supported"),
    ] {
        msc(arcs).fails(place, words);
    }
    Outcome::of(Format::Mscgen, "# nothing", None).fails("d:1:1", "empty");
    Outcome::of(Format::Mscgen, "msc { a->b; }", None).fails("d:1:8", "first declares");
    Outcome::of(Format::Mscgen, b"a,b; a->b [label=\"caf\xe9\"];", None).fails("d:1:19", "UTF-8");
}

#[test]
fn nesting_entities_and_broadcasts_are_bounded() {
    let nested = |depth| "a opt b {\n".repeat(depth) + &"};".repeat(depth);
    assert!(msc(&nested(127)).result.is_ok());
    msc(&nested(5_000)).fails("d:129:1", "limit of 128");
    let entities = |count| Vec::from_iter((0..count).map(|at| format!("e{at}"))).join(",");
    let read = |text: String| Outcome::of(Format::Mscgen, text, None);
    read(format!("{};", entities(257))).fails("d:1:", "limit of 256 entities");
    read(format!("{};\n{}", entities(256), "e0->*;".repeat(1000))).fails("d:2:", "limit of 250000");
}
