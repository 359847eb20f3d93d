//! Interactions read out of Rust source files.

use std::path::Path;

use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::read::Reader;

/// The messages of the chosen interaction, or the text that the error points at and the error.
fn read(source: &str, selector: Option<&str>) -> Result<String, String> {
    let mut reader = Reader::default();
    let file = reader.sources.read(Path::new("main.rs"), source.as_bytes()).unwrap();
    let shown = |error: &Diagnostic| format!("{}: {error}", &source[error.pos.range()]);
    let spec = reader.read(file, selector, None).map_err(|errors| shown(&errors[0]))?.spec;
    Ok(spec.arrows().map(|(pos, _)| &source[pos.range()]).collect::<Vec<_>>().join(" "))
}

#[test]
fn a_call_is_found_wherever_it_stands() {
    for source in [
        "use seqmon::interaction as spec; spec! { A { a!x; } }",
        "fn f() { two![A { a!x; }]; } use seqmon::{Monitor, interaction as one}; use one as two;",
        "#![no_std] mod m { #[cfg(any())] mod n { impl T { fn f() { seqmon::interaction!(A { a!x; }); } } } }",
        "const _: () = { let _ = || { ::watch::interaction! { pub(in crate::m) A { a!x; }; } }; };",
        "cfg_if::cfg_if! { if #[cfg(unix)] { use seqmon::interaction as i; i! { A { a!x; } } } }",
        "macro_rules! once { () => { seqmon::interaction! { A { a!x; } } }; }",
        "fn unfinished( ) -> { let = ; } seqmon::interaction! { A { a!x; } }",
        "#!/usr/bin/env cargo\n/* é */ const S: &str = \"é\"; interaction! { /** é */ A { a!x; } }",
    ] {
        assert_eq!(read(source, None).as_deref(), Ok("a!x"), "{source}");
    }
}

const TWINS: &str = "
    #[cfg(feature = \"uart\")] interaction! { Port { a!first; } }
    interaction! { #[cfg(not(feature = \"uart\"))] Port { a!second; } }
    mod usb { interaction! { Port { a!third; } Hub { a!fourth; } } }
    fn test() { interaction! { Hub { a!fifth; } } }";

#[test]
fn each_selector_that_an_error_offers_picks_its_interaction() {
    let error = read(TWINS, None).unwrap_err();
    let offered: Vec<&str> =
        error.split("`#").skip(1).map(|it| it.split('`').next().unwrap()).collect();
    assert_eq!(offered, ["1", "2", "usb::Port", "usb::Hub", "test::Hub"]);
    let picked: Vec<String> = offered.iter().map(|it| read(TWINS, Some(it)).unwrap()).collect();
    assert_eq!(picked, ["a!first", "a!second", "a!third", "a!fourth", "a!fifth"]);
    assert!(error.contains("`#2` (`Port` on line 3, `cfg(not(feature = \"uart\"))`)"), "{error}");
    assert!(read(TWINS, Some("Hub")).unwrap_err().ends_with("`#usb::Hub` or `#test::Hub`"));
    assert!(read(TWINS, Some("6")).unwrap_err().contains("no interaction called `6`"));
}

#[test]
fn a_wrapper_is_said_not_to_be_expanded() {
    for call in ["$name { a!x; }", "Uart { a!$name; }"] {
        let source = format!(
            "macro_rules! port {{ ($name:ident) => {{ interaction! {{ {call} }} }}; }} port!(Uart);
            interaction! {{ Plain {{ b!y; }} }}"
        );
        assert_eq!(read(&source, Some("Plain")).as_deref(), Ok("b!y"));
        for selector in [Some("Uart"), None] {
            let error = read(&source, selector).unwrap_err();
            assert!(error.starts_with("$: this interaction is written by `port!`"), "{error}");
            assert!(
                error.contains("`macro_rules!` is not expanded") && error.contains("`.seq` file")
            );
        }
    }
}

#[test]
fn broken_and_deep_source_gets_an_error() {
    assert!(read("interaction! { A { a!x; }", None).unwrap_err().contains("not closed"));
    let deep =
        format!("interaction! {{ A {{ {}{} }} }}", "opt {".repeat(10_000), "}".repeat(10_000));
    assert!(read(&deep, None).unwrap_err().contains("nest deeper"));
    let long =
        format!("const N: u32 = {}1; interaction! {{ A {{ a!x; }} }}", "1 + ".repeat(20_000));
    assert_eq!(read(&long, None).as_deref(), Ok("a!x"));
}

#[test]
fn a_path_may_be_built_from_variables() {
    let including = |path: &str| read(&format!("interaction! {{ A {{ include {path}; }} }}"), None);
    let error = including("concat!(env!(\"CARGO_PKG_NAME\"), \"/x\", \".seq\",)").unwrap_err();
    assert!(error.contains("cannot find `seqmon-host/x.seq`"), "{error}");
    let error = including("env!(\"SEQMON_NOT_SET\")").unwrap_err();
    assert!(error.starts_with("\"SEQMON_NOT_SET\": the variable `SEQMON_NOT_SET` is not set"));
    assert!(including("concat!(1)").unwrap_err().starts_with("1: expected a string"));
    assert!(including("\"docs\\q.seq\"").is_err());
    let error = including("\"docs\\new.seq\"").unwrap_err();
    assert!(error.contains("this path holds a line break or a zero byte"), "{error}");
}
