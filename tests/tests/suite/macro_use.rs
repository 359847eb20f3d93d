//! The macro among real code.

use std::collections::BTreeSet;

use seqmon::{Interaction, Monitor};
use seqmon_tests::fixture::{Fixture, cargo};
use seqmon_tests::process::run;
use seqmon_tests::read;

use crate::assert_has;

fn names<I: Interaction>() -> Vec<&'static str> {
    I::ACTIONS.iter().map(|action| action.name()).collect()
}

seqmon::interaction! {
    One { alt { a -> b: ack; } else { b -> a: ack; } else { a -> (b, c): ack; } }
    pub(crate) Two { a -> b: ack; }
}

#[test]
fn one_message_may_stand_in_many_places() {
    assert_eq!(names::<One>(), ["a!ack", "b?ack", "b!ack", "a?ack", "c?ack"]);
    assert_eq!(Two::ACTIONS, [Two::ASendsAck, Two::BReceivesAck]);
    assert_eq!((One::from_name("c?ack"), Two::from_name("c?ack")), (Some(One::CReceivesAck), None));
}

#[test]
fn a_monitor_is_a_small_plain_value() {
    const START: Monitor<Two> = Monitor::new();
    let mut monitor = START;
    let violation = monitor.observe(Two::BReceivesAck).unwrap_err();
    assert_eq!((violation.action(), monitor, size_of_val(&monitor)), (Two::BReceivesAck, START, 1));
    assert_eq!(Box::<dyn std::error::Error>::from(violation).to_string(), "unexpected b?ack");
    monitor.observe(Two::ASendsAck).unwrap();
    assert_eq!(format!("{monitor:?}"), "Monitor expecting [BReceivesAck]");
    monitor.reset();
    assert_eq!(monitor, Monitor::default());
}

#[test]
fn odd_interactions_compile() {
    seqmon::interaction! {
        Nothing {}
        #[seqmon(layout = factored, resync)] NothingFactored {}
        #[seqmon(optimize = speed)] NothingFast {}
        Odd {
            /// A doc comment is a comment here.
            _1 -> größe: data_zero; // So is this.
            loop 0 { never!reqAH; }
        }
    }
    assert!(
        Monitor::<Nothing>::new().is_complete()
            && Monitor::<NothingFactored>::anywhere().is_complete()
            && Monitor::<NothingFast>::new().is_complete()
    );
    assert_eq!(
        Odd::ACTIONS,
        [Odd::_1SendsDataZero, Odd::GrößeReceivesDataZero, Odd::NeverSendsReqAH]
    );
}

#[test]
fn another_macro_may_write_the_call() {
    macro_rules! echo {
        ($(#[$attribute:meta])* $visibility:vis $name:ident, $message:ident, $count:literal) => {
            seqmon::interaction! { $(#[$attribute])* $visibility $name { loop $count { a!$message; } } }
        };
    }
    echo!(#[seqmon(layout = dfa)] #[derive(Debug)] pub Ping, ping, 2);
    assert_eq!(names::<Ping>(), ["a!ping"]);
}

#[test]
fn derives_and_conditions_pass_through() {
    seqmon::interaction! {
        #[derive(Clone, Copy, core::fmt::Debug)]
        #[cfg_attr(test, derive(Hash, Ord, serde::Serialize), repr(u32))]
        #[cfg_attr(not(test), seqmon(max_flash = 0))]
        #[cfg_attr(all(), cfg_attr(test, seqmon(resync)))]
        #[non_exhaustive]
        Link { a!x; a!y; }

        #[cfg(not(test))]
        Link { include "no such file"; }
    }
    assert!(Monitor::anywhere().observe(Link::ASendsY).is_ok());
    assert_eq!(
        (size_of::<Link>(), BTreeSet::from([Link::ASendsY, Link::ASendsX]).first()),
        (4, Some(&Link::ASendsX))
    );
    assert_eq!(serde_json::to_string(&Link::ASendsX).unwrap(), "\"ASendsX\"");
}

const STRICT_CALLER: &str = r#"
//! A strict caller.
#![no_std]
#![deny(missing_docs, warnings, unused, clippy::pedantic, clippy::nursery)]
#![forbid(unsafe_code)]

macro_rules! every_layout {
    ($($name:ident $options:tt)*) => {$(
        seqmon::interaction! {
            /// A protocol.
            #[seqmon $options]
            pub $name { after sender?data expect receiver!data within 1 s; include "MODELS/abp.seq"; }
        }
    )*};
}
every_layout!(A(layout = bitset, resync) B(layout = dfa) C(optimize = speed) D(layout = factored));

seqmon::interaction! {
    /// Keywords of every edition.
    pub Keywords { self -> async: type; gen -> dyn: try; Self -> crate: r#fn; super!await; _!loop; }
    #[deprecated]
    pub Old { a!x; }
    Partly { a!used; a!unused; a!spare; }
}

/// Uses only some variants.
#[must_use]
pub fn partly() -> bool {
    seqmon::Monitor::new().observe(Partly::ASendsUsed).is_ok() && Keywords::AsyncReceivesType != Keywords::SelfSendsFn
}

/// Shadows the prelude.
#[allow(non_camel_case_types, non_upper_case_globals, dead_code, unused_macros, clippy::all, clippy::pedantic, clippy::nursery)]
pub mod shadowed {
    struct Option; struct Some; struct None; struct Result; struct Ok; struct Err; struct Clone; struct Copy;
    struct u8; struct u16; struct u32; struct usize; struct str; struct bool; mod core {} mod seqmon {}
    const state: () = (); const action: () = ();
    macro_rules! concat { () => {} } macro_rules! env { () => {} } macro_rules! include_bytes { () => {} }
    ::seqmon::interaction! {
        #[seqmon(layout = bitset)] pub A { include "own.seq"; }
        #[seqmon(optimize = speed)] pub B { include "own.seq"; }
        #[seqmon(layout = factored)] pub Iterator { include "own.seq"; }
    }
}

/// Has no prelude.
#[no_implicit_prelude]
pub mod bare {
    ::seqmon::interaction! { pub A { after a!x expect a!y within 1 s; a!x; a!y; } }
}
"#;

#[test]
fn a_strict_caller_gets_no_warning_in_any_edition() {
    for edition in [2018, 2021, 2024] {
        let fixture = Fixture::plain(&format!("strict{edition}"), edition);
        let models = seqmon_tests::root().join("tests/models");
        fixture
            .write("own.seq", "a -> b: m;")
            .write("src/lib.rs", STRICT_CALLER.replace("MODELS", models.to_str().unwrap()));
        let clippy = run(&mut fixture.cargo(&["clippy", "--quiet"]));
        assert_eq!((clippy.status, clippy.stderr.as_str()), (Some(0), ""), "{}", clippy.stderr);
    }
}

#[test]
fn the_runtime_may_be_renamed_or_re_exported() {
    let fixture = Fixture::new("renamed", 2024, "watchdog = { package = \"seqmon\", path = CORE }");
    fixture.write("src/lib.rs", "pub use watchdog as monitoring;").write(
        "src/main.rs",
        r#"use renamed::monitoring::{Interaction, interaction};
        watchdog::interaction! { A { a!x; } #[seqmon(crate = watchdog)] B { b!x; } }
        interaction! { #[cfg(all())] C { c!x; } #[seqmon(crate = ::renamed::monitoring)] D { d!x; } }
        fn main() { println!("{} {} {} {}", A::ASendsX.name(), B::BSendsX.name(), C::CSendsX.name(), D::DSendsX.name()); }"#,
    );
    assert_eq!(run(&mut fixture.cargo(&["run"])).success(), "a!x b!x c!x d!x\n");
}

const PRINTS_ACTIONS: &str = r#"seqmon::interaction! { M { include "outer.seq"; } }
fn main() { println!("{:?}", seqmon::Monitor::<M>::new()); }"#;

#[test]
fn an_edit_to_an_included_file_rebuilds() {
    let fixture = Fixture::plain("edited", 2024);
    fixture.write("src/main.rs", PRINTS_ACTIONS).write("outer.seq", "include \"parts/inner.mmd\";");
    for (message, variant) in [("first", "ASendsFirst"), ("second", "ASendsSecond")] {
        fixture.write("parts/inner.mmd", format!("sequenceDiagram\n a->>b: {message}\n"));
        for profile in ["dev", "release"] {
            assert_eq!(
                run(&mut fixture.cargo(&["run", "--profile", profile])).success(),
                format!("Monitor expecting [{variant}]\n")
            );
        }
    }
}

#[test]
fn a_file_that_was_missing_is_read_once_it_is_there() {
    let fixture = Fixture::plain("appeared", 2024);
    fixture
        .write("src/main.rs", PRINTS_ACTIONS.replace("outer.seq", "outer.puml"))
        .write("outer.puml", "@startuml\n!include early.iuml\na -> b: late\n@enduml\n");
    assert_eq!(run(&mut fixture.cargo(&["run"])).success(), "Monitor expecting [ASendsLate]\n");
    fixture.write("early.iuml", "a -> b: early\n");
    assert_eq!(run(&mut fixture.cargo(&["run"])).success(), "Monitor expecting [ASendsEarly]\n");
    let again = run(&mut fixture.cargo(&["build", "--message-format", "json"])).success();
    assert!(!again.contains("\"fresh\":false"), "{again}");
}

#[test]
fn a_build_script_may_write_the_file() {
    let fixture = Fixture::plain("generated", 2024);
    let path = r#"concat!(env!("OUT_DIR"), "/x.seq")"#;
    fixture.write("src/main.rs", PRINTS_ACTIONS.replace("\"outer.seq\"", path));
    fixture.write(
        "build.rs",
        r#"fn main() { std::fs::write(std::env::var("OUT_DIR").unwrap() + "/x.seq", "a!made;").unwrap(); }"#,
    );
    assert_eq!(run(&mut fixture.cargo(&["run"])).success(), "Monitor expecting [ASendsMade]\n");
}

/// Bazel and other build systems give a relative `CARGO_MANIFEST_DIR`.
#[test]
fn a_relative_crate_root_is_used_once() {
    let expand = |path: &str| {
        let call = format!("M {{ include {path}; }}").parse().unwrap();
        seqmon_codegen::expand::expand(call, "models".as_ref()).to_string()
    };
    let tracked = format!("include_bytes ! ({:?})", seqmon_tests::spec::model_path("bus"));
    assert_has(&expand("\"bus.seq\""), &[&tracked]);
    assert_has(&expand(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/bus.seq")"#), &["McuSendsRead"]);
    assert_has(&expand("\"buss.seq\""), &["did you mean `bus.seq`?"]);
}

#[test]
fn the_macro_and_the_command_compose_accents_alike() {
    let fixture = Fixture::plain("accents", 2024);
    let [composed, decomposed] = ["caf\u{e9}", "cafe\u{301}"];
    fixture.write("a.seq", format!("{decomposed}!x;")).write(
        "src/main.rs",
        format!(
            "seqmon::interaction! {{ A {{ {decomposed}!x; }} B {{ view {composed}; include \"a.seq\"; }} }}
            use seqmon::__private::Compiled;
            fn main() {{ print!(\"{{:08x}} {{:08x}}\", A::FINGERPRINT, B::FINGERPRINT); }}"
        ),
    );
    let [inline, included] = ["src/main.rs#A", "a.seq"].map(|spec| {
        let stats = crate::seqmon(&fixture.folder, &["stats", "--json", spec], "").success();
        crate::json_lines(&stats)[0]["fingerprint"].as_str().unwrap().to_owned()
    });
    assert_eq!(inline, included);
    assert_eq!(run(&mut fixture.cargo(&["run"])).success(), format!("{inline} {inline}"));
}

#[test]
fn an_include_with_no_action_is_warned_of() {
    let fixture = Fixture::plain("hollow", 2024);
    fixture.write("empty.seq", "// a!x;").write("parts.seq", "fragment f { a!x; }").write(
        "src/lib.rs",
        r#"seqmon::interaction! {
            pub A { a!x; include "empty.seq"; }
            pub B { include "parts.seq"; }
            pub C { include "parts.seq"; ref f; }
        }"#,
    );
    let stderr = run(&mut fixture.cargo(&["check", "--message-format", "short"])).stderr;
    assert_has(
        &stderr,
        &["lib.rs:2:", "`empty.seq` has no action", "lib.rs:3:", "`parts.seq` has no action"],
    );
    assert!(!stderr.contains("lib.rs:4:"), "{stderr}");
}

#[test]
fn clean_builds_in_different_folders_give_the_same_bytes() {
    let [one, other] = ["here/same", "somewhere/else/same"].map(|folder| {
        let fixture = Fixture::plain(folder, 2024);
        fixture.write(
            "src/main.rs",
            PRINTS_ACTIONS.replace("M {", "#[seqmon(layout = factored)] M {"),
        );
        fixture.write("outer.seq", read(seqmon_tests::spec::model_path("locks4")));
        let target = fixture.folder.join("target");
        run(cargo(&fixture.folder, &target, &["build", "--release"])
            .env("CARGO_PROFILE_RELEASE_STRIP", "true"))
        .success();
        std::fs::read(target.join("release/same")).unwrap()
    });
    assert!(one == other, "the two programs differ");
}

#[test]
fn rustdoc_shows_the_protocol_and_keeps_labels_as_text() {
    let fixture = Fixture::plain("documented", 2024);
    fixture.write("src/lib.rs", "#![deny(warnings)]\nseqmon::interaction! {\n/// Ours.\npub Bus { view a; loop { include \"bus.puml\"; } } }");
    fixture.write(
        "bus.puml",
        "@startuml\na -> b: write(0x01)\nb -> a: got ``` [it] & <script>\n@enduml\n",
    );
    run(&mut fixture.cargo(&["doc", "--no-deps"])).success();
    let page = read(Fixture::target().join("doc/documented/enum.Bus.html"));
    assert_has(
        &page,
        &[
            "<p>Ours.</p>",
            "view a;",
            "loop {\n    a -&gt; b: write_0x01;",
            "<code>a</code> sends <code>write(0x01)</code>",
            "got ``` [it] &amp; &lt;script&gt;",
        ],
    );
}

#[test]
fn a_diagrams_warning_comes_through_and_can_be_allowed() {
    let fixture = Fixture::plain("warned", 2024);
    fixture.write("a.puml", "@startuml\n!include style.iuml\na -> b: m\n@enduml\n");
    for (attribute, is_warned) in [("", true), ("#[allow(deprecated)]", false)] {
        fixture.write(
            "src/lib.rs",
            format!("seqmon::interaction! {{ {attribute} pub A {{ include \"a.puml\"; }} }}"),
        );
        let check = run(&mut fixture.cargo(&["check"]));
        assert_eq!(
            (check.status, check.stderr.contains("a.puml:2:")),
            (Some(0), is_warned),
            "{}",
            check.stderr
        );
    }
}

#[test]
fn the_off_feature_leaves_call_sites_and_takes_nothing() {
    let fixture =
        Fixture::new("off", 2024, "seqmon = { path = CORE, features = [\"off\", \"field\"] }");
    // No critical section is linked in, so any use of one would fail the link.
    fixture.write(
        "src/main.rs",
        r#"use seqmon::*;
        interaction! { A { a!x; a!y; } }
        static SHARED: Shared<A> = Shared::new(Watch::new(Recovery::SKIP));
        fn main() {
            SHARED.observe(A::ASendsY);
            let mut monitor = Monitor::new();
            let mut watch = Watch::<A>::new(Recovery::SKIP);
            watch.observe(A::ASendsY, |_| panic!());
            println!("{:?}", (monitor.observe(A::ASendsY), SHARED.take_report(), size_of_val(&SHARED), size_of_val(&watch), size_of_val(&monitor)));
        }"#,
    );
    assert_eq!(
        run(&mut fixture.cargo(&["run", "--release"])).success(),
        "(Ok(()), None, 0, 0, 0)\n"
    );
}

#[test]
fn includes_that_go_wrong_are_shown_at_the_include() {
    let fixture = Fixture::plain("miswritten", 2024);
    fixture
        .write("round.seq", "a!x;\ninclude \"about.seq\";")
        .write("about.seq", "include \"round.seq\";")
        .write("typo.seq", "lifelines sensor;\n  sensr!x;");
    fixture.write("src/lib.rs", "seqmon::interaction! {\nA { include \"round.seq\"; }\nB { include \"typo.seq\"; }\nC { include \"tpyo.seq\"; } }");
    let stderr = run(&mut fixture.cargo(&["check", "--message-format", "short"])).stderr;
    assert_has(
        &stderr,
        &[
            "src/lib.rs:2:13: error: about.seq:1:9: circular include",
            "src/lib.rs:3:13: error: typo.seq:2:3: unknown lifeline `sensr`",
            "src/lib.rs:4:13: error: cannot find `tpyo.seq`",
            "did you mean `typo.seq`?",
            "due to 3 previous errors",
        ],
    );
}

#[test]
fn what_cannot_work_in_the_field_does_not_build() {
    let fixture = Fixture::new("misused", 2024, "seqmon = { path = CORE, features = [\"field\"] }");
    let clock = "struct Fast; impl Clock for Fast { const TICKS_PER_SECOND: u32 = 1 << 30; fn now(&self) -> u32 { 0 } }";
    for (watch, error) in [
        ("Watch<A> = Watch::new(Recovery::SKIP)", "make its watch with `Watch::with_clock`"),
        (
            "Watch<A, 8, Fast> = Watch::with_clock(Recovery::SKIP, Fast)",
            "give the watch a slower clock",
        ),
        ("Monitor<A> = Monitor::anywhere()", "Resync"),
    ] {
        let interaction = "interaction! { pub A { after a!x expect a!y within 2 s; a!x; a!y; } }";
        fixture.write(
            "src/lib.rs",
            format!("use seqmon::*; {interaction} {clock} pub static WATCH: {watch};"),
        );
        assert_has(&run(&mut fixture.cargo(&["build"])).stderr, &["could not compile", error]);
    }
}
