//! The structure of what the diagram writers produce.

use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::format::Format;
use seqmon_codegen::read::diagram::read;
use seqmon_codegen::scenery::{Note, Scenery, Shape, Shown, Side};
use seqmon_codegen::source::{FileId, Pos, Sources};
use seqmon_codegen::syntax::ActionName;
use seqmon_codegen::syntax::{
    ActionRef, Arrow, Block, Deadline, Direction, Fragment, Kind, Name, Operator, Origin, Rounds,
    Spec, Statement, Target,
};
use seqmon_host::diagram::{self, Marks, Site};

type Writer = fn(&Spec, &mut Vec<Diagnostic>) -> Result<String, Diagnostic>;

const WRITERS: [(Writer, Format); 2] =
    [(diagram::mermaid, Format::Mermaid), (diagram::plantuml, Format::PlantUml)];
const POS: Pos = Pos { file: FileId::MACRO, start: 0, end: 0 };

fn name(text: &str) -> Name {
    Name { text: text.to_owned(), pos: POS }
}

/// An arrow. An empty `from` or `to` is the outside, and commas separate receivers.
fn arrow(from: &str, to: &str, message: &str) -> Kind {
    let to = match to {
        "" => Target::Outside,
        _ => Target::Lifelines(to.split(',').map(name).collect()),
    };
    Kind::Arrow(Arrow {
        from: (!from.is_empty()).then(|| name(from)),
        to,
        message: name(message),
        key: None,
    })
}

fn m(message: &str) -> Kind {
    arrow("a", "b", message)
}

fn block(kinds: impl IntoIterator<Item = Kind>) -> Block {
    Vec::from_iter(kinds.into_iter().map(|kind| Statement { pos: POS, kind })).into()
}

fn spec(kinds: impl IntoIterator<Item = Kind>) -> Spec {
    Spec { body: block(kinds), ..Spec::default() }
}

fn both(operator: Operator, first: Kind, second: Kind) -> Kind {
    Kind::Compose(operator, vec![block([first]), block([second])])
}

fn parse(text: &str, format: Format) -> Spec {
    let mut sources = Sources::default();
    let file = sources.read("d".as_ref(), text.as_bytes()).unwrap();
    read(&mut sources, file, format, None, &mut Vec::new())
        .unwrap_or_else(|e| panic!("{text}{e:?}"))
}

fn actions(spec: &Spec) -> Vec<String> {
    let ends = spec.arrows().flat_map(|(_, arrow)| arrow.ends().map(move |end| (end, arrow)));
    ends.map(|((end, way), arrow)| way.action_name(&end.text, &arrow.message.text)).collect()
}

/// The statements of the PlantUML text on one line, with `a -> b : m` cut down to `m`.
fn outline(spec: &Spec) -> String {
    let mut warnings = Vec::new();
    let text = diagram::plantuml(spec, &mut warnings).unwrap();
    assert_eq!(warnings, []);
    let lines =
        text.lines().filter(|line| !line.starts_with(['@']) && !line.starts_with("participant"));
    lines.map(|line| line.trim().trim_start_matches("a -> b : ")).collect::<Vec<_>>().join("; ")
}

/// Fragments `f0` to `f30`, each of which uses the one before twice.
fn doubling(leaf: Block) -> Spec {
    let call = |level: usize| Kind::Ref(name(&format!("f{level}")));
    let bodies = [leaf].into_iter().chain((0..30).map(|level| block([call(level), call(level)])));
    let fragment = |(level, body)| Fragment {
        name: name(&format!("f{level}")),
        origin: Origin::Declared,
        body,
    };
    Spec { fragments: bodies.enumerate().map(fragment).collect(), ..spec([call(30)]) }
}

#[test]
fn awkward_names_read_back_unchanged() {
    let names = [
        "end", "loop", "Note", "title", "as", "x", "o", "a", "A", "_", "__x__", "m_1", "m1",
        "größe", "readData",
    ];
    let original = spec(names.windows(2).map(|pair| arrow(pair[0], pair[1], pair[0])));
    for (write, format) in WRITERS {
        let text = write(&original, &mut Vec::new()).unwrap();
        assert_eq!(actions(&parse(&text, format)), actions(&original), "{text}");
    }
}

#[test]
fn labels_and_captions_stay_text() {
    for label in [
        "a; end # b",
        "<b>x</b> &lt; \"q\"",
        "**a** [[b]] \\n %date() \\",
        "wrap: x",
        "-> b",
        "a /' b '/",
        "x-> b",
        "",
    ] {
        let mut original =
            spec([Kind::Opt(Block { caption: Some(label.to_owned()), ..block([m("m")]) })]);
        original.labels.messages.insert("m".to_owned(), label.to_owned());
        original.labels.lifelines.insert("a".to_owned(), format!("{label}!"));
        for (write, format) in WRITERS {
            let back = parse(&write(&original, &mut Vec::new()).unwrap(), format);
            assert_eq!(actions(&back), ["a!m", "b?m"]);
            assert_eq!(back.labels.messages, original.labels.messages);
            assert_eq!(back.labels.lifelines, original.labels.lifelines);
            assert_eq!(
                back.body.statements[0].kind.blocks()[0].caption.as_deref().unwrap_or(""),
                label
            );
        }
    }
}

#[test]
fn messages_that_share_a_label_stay_apart() {
    let mut original = spec([m("one"), m("two")]);
    original.labels.messages.insert("one".to_owned(), "two".to_owned());
    assert_eq!(outline(&original), "one; two");
}

#[test]
fn plantuml_has_every_kind_of_arrow_and_mermaid_warns() {
    for (from, to, loss) in [
        ("a", "", None),
        ("", "a,b", Some("outside")),
        ("a", "a", Some("its own")),
        ("a", "b,a,c", Some("broadcast")),
    ] {
        let original = spec([arrow(from, to, "m")]);
        for (write, format) in WRITERS {
            let mut warnings = Vec::new();
            let back = parse(&write(&original, &mut warnings).unwrap(), format);
            match loss.filter(|_| format == Format::Mermaid) {
                Some(words) => assert!(warnings[0].message.contains(words)),
                None => assert_eq!((actions(&back), warnings), (actions(&original), Vec::new())),
            }
        }
    }
}

#[test]
fn counts_read_back() {
    for (min, max) in [(0, None), (1, None), (0, Some(0)), (1, Some(1)), (2, Some(100_000))] {
        let rounds = Rounds::Strict { min, max };
        for (write, format) in WRITERS {
            let text =
                write(&spec([Kind::Loop(rounds, block([m("m")]))]), &mut Vec::new()).unwrap();
            let back = parse(&text, format);
            assert!(
                matches!(back.body.statements[0].kind, Kind::Loop(read, _) if read == rounds),
                "{text}"
            );
        }
    }
}

#[test]
fn a_break_becomes_a_frame_or_shortens_its_loop() {
    let leave = |message| block([m(message), Kind::Break, m("dead")]);
    let looped = |body| outline(&spec([Kind::Loop(Rounds::ANY, body)]));
    assert_eq!(looped(block([Kind::Opt(leave("x")), m("y")])), "loop; break; x; end; y; end");
    let one_leaves = Kind::Compose(Operator::Alt, vec![block([m("y")]), leave("x")]);
    assert_eq!(looped(block([one_leaves])), "loop; break; x; end; y; end");
    let all_leave = Kind::Compose(Operator::Alt, vec![leave("x"), leave("y")]);
    assert_eq!(
        looped(block([all_leave, m("dead")])),
        "loop 0 to 1 times; alt; x; else; y; end; end"
    );

    let with = |origin, body| Spec {
        fragments: vec![Fragment { name: name("f"), origin, body }],
        ..spec([Kind::Ref(name("f")), m("z")])
    };
    assert_eq!(outline(&with(Origin::Declared, leave("x"))), "group f; x; end");
    assert_eq!(outline(&with(Origin::Included, leave("x"))), "x; z");
    let conditional = block([Kind::Opt(leave("x"))]);
    assert_eq!(outline(&with(Origin::Included, conditional)), "loop 1 time; break; x; end; end; z");
}

#[test]
fn operators_with_an_exact_equivalent_earn_no_warning() {
    let coreg = |free: &[&str]| Operator::Coreg(free.iter().copied().map(name).collect());
    for (kind, expected) in [
        (both(Operator::Strict, arrow("a", "", "m"), arrow("", "b", "m")), "m"),
        (both(coreg(&["a", "b"]), m("x"), m("y")), "par; x; else; y; end"),
        (both(coreg(&["c"]), m("x"), m("y")), "x; y"),
        (Kind::Compose(Operator::Alt, vec![block([m("x")])]), "x"),
        (Kind::Compose(Operator::Alt, vec![block([]), block([m("x")])]), "alt; else; x; end"),
    ] {
        assert_eq!(outline(&spec([kind])), expected);
    }
}

fn inexpressible() -> Spec {
    let action = |direction| ActionRef {
        pos: POS,
        lifeline: name("a"),
        direction,
        message: Some(name("x")),
    };
    let after = action(Direction::Send);
    let expect = vec![action(Direction::Receive)];
    Spec {
        view: Some(vec![name("a")]),
        deadlines: vec![Deadline { pos: POS, after: vec![after], expect, within_us: 10_000 }],
        ..spec([
            both(Operator::Strict, m("x"), m("y")),
            both(Operator::Coreg(vec![name("a")]), m("x"), m("y")),
            Kind::Loop(Rounds::Weak, block([m("x")])),
        ])
    }
}

#[test]
fn each_loss_is_warned_of() {
    for (write, format) in WRITERS {
        let mut warnings = Vec::new();
        let text = write(&inexpressible(), &mut warnings).unwrap();
        assert_eq!(actions(&parse(&text, format)), actions(&inexpressible()));
        let losses = ["`strict`", "`coreg`", "`loop weak`", "a view", "a deadline"];
        assert_eq!(warnings.len(), losses.len());
        assert!(warnings.iter().zip(losses).all(|(warning, loss)| warning.message.contains(loss)));
    }
}

#[test]
fn what_is_too_large_for_text_is_still_drawn() {
    for leaf in [block([m("x")]), block([])] {
        let error = diagram::mermaid(&doubling(leaf), &mut Vec::new()).unwrap_err();
        assert!(error.message.contains("limit of 250000"));
    }
    let svg = diagram::svg(&doubling(block([m("x")])), None, &Marks::default());
    assert_eq!((svg.matches(">x</text>").count(), svg.matches(">ref</text>").count()), (1, 30));

    let wide =
        (0..5_000).map(|n| arrow(&format!("l{}", n % 256), &format!("l{}", n * 7 % 256), "m"));
    assert_eq!(
        diagram::svg(&spec(wide), None, &Marks::default()).matches(">m</text>").count(),
        5_000
    );
}

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let deep = spec([(1..128).fold(m("x"), |inner, _| Kind::Opt(block([inner])))]);
    assert_eq!(diagram::svg(&deep, None, &Marks::default()).matches(">opt<").count(), 127);
    for (write, format) in WRITERS {
        assert_eq!(
            actions(&parse(&write(&deep, &mut Vec::new()).unwrap(), format)),
            ["a!x", "b?x"]
        );
    }
}

#[test]
fn the_picture_shows_what_text_cannot() {
    let svg = diagram::svg(&inexpressible(), Some("Bus"), &Marks::default());
    for part in [
        ">Bus<",
        ">strict<",
        "\"coregion\"",
        ">loop weak<",
        "monitored lifeline",
        "after a!x expect a?x within 10 ms",
    ] {
        assert!(svg.contains(part), "{part}");
    }
    assert!(!svg.contains("expected next"));
}

#[test]
fn marks_are_drawn_once_on_the_diagram_and_once_in_the_legend() {
    let spec = parse("a -> b : one\nb -> a : two", Format::PlantUml);
    let site = |index, direction| Site {
        pos: spec.arrows().nth(index).unwrap().0,
        lifeline: "b".to_owned(),
        direction,
    };
    let marks = Marks {
        missed: Vec::new(),
        caption: Some("violation".to_owned()),
        last: vec![site(0, Direction::Receive)],
        expected: vec![site(1, Direction::Send)],
        offending: ActionName::parse("a!one"),
        is_too_early: false,
    };
    let svg = diagram::svg(&spec, None, &marks);
    for class in ["last", "expected", "offending"] {
        assert_eq!(svg.matches(&format!("class=\"{class}\"")).count(), 2, "{class}");
    }
    let order = [">one<", ">a!one<", ">two<"].map(|text| svg.find(text).unwrap());
    assert!(order.is_sorted());
}

#[test]
fn text_in_a_picture_stays_text() {
    let hostile = "<script>&\u{1b}\u{202e}\u{ffff}";
    let mut spec =
        spec([Kind::Opt(Block { caption: Some(hostile.to_owned()), ..block([m("m")]) })]);
    let lifelines = vec!["a".to_owned()];
    let note = Note {
        shape: Shape::Sheet,
        side: Side::Over,
        lifelines: lifelines.clone(),
        text: hostile.to_owned(),
    };
    let shown = [Shown::Title, Shown::Divider, Shown::Delay].map(|kind| kind(hostile.to_owned()));
    let more = [Shown::Note(note), Shown::Enclosure { caption: hostile.to_owned(), lifelines }];
    spec.body
        .scenery
        .extend(shown.into_iter().chain(more).map(|shown| Scenery { before: 0, shown }));
    spec.labels.messages.insert("m".to_owned(), hostile.to_owned());
    spec.labels.lifelines.insert("a".to_owned(), hostile.to_owned());
    let text = || Some(hostile.to_owned());
    let svg = diagram::svg(
        &spec,
        Some(hostile),
        &Marks {
            caption: text(),
            offending: text().and_then(|text| ActionName::parse(&format!("a!{text}"))),
            ..Marks::default()
        },
    );
    assert_eq!(svg.matches("&lt;script&gt;&amp;").count(), 12);
    assert!(!svg.contains("<script") && !svg.contains(['\u{1b}', '\u{202e}', '\u{ffff}']));
}

#[test]
fn a_picture_keeps_the_title_boxes_notes_dividers_and_dashes_in_their_order() {
    let text = "title Wake\nbox Chip\nparticipant a\nend box\na -> b : ask\nnote right : 2 ms\\nor so\n\
        == Then ==\nbreak\nb --> a : tell\nnote over a : late\nend\n... idle ...";
    let svg = diagram::svg(&parse(text, Format::PlantUml), Some("file"), &Marks::default());
    let texts = ["Chip", "Wake", "ask", "2 ms", "or so", "Then", "tell", "late", "idle"];
    let places = texts.map(|text| svg.find(&format!(">{text}</text>")).expect(text));
    assert!(places.is_sorted() && svg.contains("<title>Wake</title>"), "{svg}");
    let is_dashed = |label: &str| {
        let mut from_label = svg.lines().skip_while(|line| !line.contains(&format!(">{label}<")));
        from_label.nth(1).unwrap().contains("dasharray")
    };
    assert!(is_dashed("tell") && !is_dashed("ask"));
}

#[test]
fn an_arrow_with_no_action_left_is_grey() {
    let mut spec = parse("a -> b : half\na -> a : step\na ->] : out", Format::PlantUml);
    let sends =
        ActionRef { pos: POS, lifeline: name("a"), direction: Direction::Send, message: None };
    spec.declarations.hidden.push(sends);
    let svg = diagram::svg(&spec, None, &Marks::default());
    let is_grey = |label| svg.contains(&format!("\"#59636e\" text-anchor=\"middle\">{label}<"));
    assert!(is_grey("out") && !is_grey("half"), "{svg}");
}

#[test]
fn a_picture_keeps_the_breaks_in_labels_and_the_crosses_of_lost_messages() {
    for (format, text) in [
        (Format::Mscgen, r#"a, b; a -x b [label="wake\n(now)"]; b -> a [label="wake (now)"];"#),
        (Format::PlantUml, "a ->x b : wake\\n(now)\nb -> a : wake (now)"),
        (Format::Mermaid, "sequenceDiagram\na-xb: wake<br>(now)\nb->>a: wake (now)"),
    ] {
        let svg = diagram::svg(&parse(text, format), None, &Marks::default());
        for (part, count) in [
            (">wake</text>", 1),
            (">(now)</text>", 1),
            (">wake (now)</text>", 1),
            (r#"class="lost""#, 1),
            // The head of an arrow.
            (" -4v8z", 1),
        ] {
            assert_eq!(svg.matches(part).count(), count, "{part} of {text}");
        }
    }
}
