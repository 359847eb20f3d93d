//! What it costs to make the tables: instructions for `nfa_s`, and the macro's share of a rebuild.

use std::process::Command;
use std::time::{Duration, Instant};

use seqmon_codegen::limits;

use crate::fixture::Fixture;
use crate::process::run;
use crate::spec::{Spec, model_path};
use crate::{read, scratch};

const REBUILDS: usize = 5;

/// From the syntax tree to `nfa_s`, which is what callgrind is told to count.
#[inline(never)]
fn counted_nfa_s(spec: &Spec) -> usize {
    spec.model().nfa_s(limits::STATES).expect("it is within the limits").nfa.states()
}

/// Builds `nfa_s` for `model`. [`instructions`] runs the calling program as `PROGRAM nfa_s MODEL`.
pub fn build_nfa_s(model: &str) -> usize {
    counted_nfa_s(std::hint::black_box(&Spec::open(&model_path(model))))
}

/// The instructions that building `nfa_s` takes under callgrind.
pub fn instructions(model: &str) -> u64 {
    let folder = scratch("callgrind");
    let program = std::env::current_exe().expect("this program has a path");
    let flags =
        ["--tool=callgrind", "--toggle-collect=*counted_nfa_s", "--callgrind-out-file=counts"];
    run(Command::new("valgrind")
        .args(flags)
        .arg(program)
        .args(["nfa_s", model])
        .current_dir(&folder))
    .success();
    let counts = read(folder.join("counts"));
    counts
        .lines()
        .find_map(|line| line.strip_prefix("totals: ")?.parse().ok())
        .filter(|&total| total > 0)
        .expect("callgrind saw the function")
}

/// The quickest of some debug rebuilds of a crate that holds `items`, after an edit elsewhere in it.
pub fn rebuild(items: &str) -> Duration {
    let fixture = Fixture::new(
        "rebuild",
        2024,
        "seqmon = { path = CORE }\nserde = { version = \"1\", features = [\"derive\"] }",
    );
    let build = |edit: usize| {
        fixture.write("src/lib.rs", format!("{items}\npub const EDIT: usize = {edit};\n"));
        let began = Instant::now();
        run(&mut fixture.cargo(&["build"])).success();
        began.elapsed()
    };
    (0..=REBUILDS).map(build).skip(1).min().unwrap_or_default()
}

/// Ten structs of five fields that derive serde's traits.
pub fn serde_structs() -> String {
    let fields =
        "pub id: u32, pub name: String, pub ready: bool, pub data: Vec<u8>, pub limit: Option<u16>";
    (0..10)
        .map(|at| {
            format!(
                "#[derive(serde::Serialize, serde::Deserialize)] pub struct S{at} {{ {fields} }}\n"
            )
        })
        .collect()
}

/// An interaction with `body`, and a function that steps its monitor.
pub fn monitor(body: &str) -> String {
    format!(
        "seqmon::interaction! {{ pub M {{ {body} }} }}\npub fn step(m: &mut seqmon::Monitor<M>, a: M) -> bool {{ m.observe(a).is_ok() }}"
    )
}
