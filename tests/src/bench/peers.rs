//! What an engineer might use instead. Each is given the minimal DFA, and has the same contract: a
//! refused action leaves the state as it was.

use std::path::Path;
use std::process::Command;

use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};
use regex_automata::nfa::thompson::{Builder, Transition};
use regex_automata::util::primitives::StateID;
use seqmon_codegen::automaton::{Automaton, StateId};

use crate::board::Board;
use crate::process::{is_installed, run};
use crate::write;

fn module(name: &str, items: &str, start: &str, step: &str) -> String {
    format!(
        "mod {name} {{ {items}
            pub fn measure(meter: &mut impl crate::Meter, run: &[u8]) {{
                meter.measure(\"{name}\", {start}, {step}, crate::actions_of(run), run);
            }}
        }}"
    )
}

pub(super) fn rust_match(name: &str, dfa: &Automaton) -> String {
    let arms: String = dfa
        .all_edges()
        .map(|(from, edge)| format!("({from}, {}) => {},\n", edge.letter, edge.to))
        .collect();
    let state = if dfa.states() <= 256 { "u8" } else { "u16" };
    let step = format!(
        "#[unsafe(no_mangle)] fn {name}(state: &mut {state}, action: u8) -> bool {{
            *state = match (*state, action) {{ {arms} _ => return false }};
            true
        }}"
    );
    module(name, &step, "0", name)
}

fn regex_dfa(dfa: &Automaton) -> dense::DFA<Vec<u32>> {
    let mut builder = Builder::new();
    builder.start_pattern().expect("it is the first");
    let entries: Vec<StateID> =
        dfa.state_ids().map(|_| builder.add_union(Vec::new()).expect("there is room")).collect();
    let accept = builder.add_match().expect("there is room");
    for (state, &entry) in dfa.state_ids().zip(&entries) {
        let edges = dfa.edges(state).iter().map(|edge| Transition {
            start: edge.letter.index() as u8,
            end: edge.letter.index() as u8,
            next: entries[edge.to.index()],
        });
        let edges = builder.add_sparse(edges.collect()).expect("there is room");
        for next in [edges].into_iter().chain(dfa.is_accepting(state).then_some(accept)) {
            builder.patch(entry, next).expect("there is room");
        }
    }
    builder.finish_pattern(entries[0]).expect("it was started");
    let nfa = builder.build(entries[0], entries[0]).expect("it is an NFA");
    let config = dense::Config::new()
        .start_kind(StartKind::Anchored)
        .match_kind(MatchKind::All)
        .minimize(true)
        .accelerate(false);
    dense::Builder::new().configure(config).build_from_nfa(&nfa).expect("it is a DFA")
}

pub(super) fn dense(dfa: &Automaton) -> Vec<u8> {
    let (bytes, padding) = regex_dfa(dfa).to_bytes_little_endian();
    bytes[padding..].to_vec()
}

pub(super) fn sparse(dfa: &Automaton) -> Vec<u8> {
    regex_dfa(dfa).to_sparse().expect("it fits").to_bytes_little_endian()
}

/// Compiles a C object into `folder`, and returns the Rust that calls it.
pub(super) fn ragel(
    name: &str,
    dfa: &Automaton,
    style: &str,
    folder: &Path,
    board: Board,
) -> Option<String> {
    let (compiler, flags) = match board.0 {
        "m0" => ("arm-none-eabi-gcc", ["-mthumb", "-mcpu=cortex-m0"]),
        "m3" => ("arm-none-eabi-gcc", ["-mthumb", "-mcpu=cortex-m3"]),
        _ => ("riscv64-unknown-elf-gcc", ["-march=rv32imc", "-mabi=ilp32"]),
    };
    if !is_installed("ragel") || !is_installed(compiler) {
        eprintln!("note: {name} is left out on {}: it needs ragel and {compiler}", board.0);
        return None;
    }
    let label = |state: StateId| {
        if state == StateId::START { "start".to_owned() } else { format!("s{state}") }
    };
    let chart = dfa.state_ids().map(|state| {
        let edges =
            dfa.edges(state).iter().map(|edge| format!("{} -> {}", edge.letter, label(edge.to)));
        let ways: Vec<String> =
            edges.chain(dfa.is_accepting(state).then(|| "zlen -> final".to_owned())).collect();
        format!("{}: ({})", label(state), ways.join(" | "))
    });
    let (chart, state) =
        (chart.collect::<Vec<_>>().join(",\n"), if dfa.states() < 255 { "char" } else { "short" });
    let source = format!(
        "%%{{ machine m; alphtype unsigned char; main := ({chart}); }}%%
        %% write data nofinal noentry;
        unsigned {state} {name}_start(void) {{ return m_start; }}
        _Bool {name}(unsigned {state} *state, unsigned char action) {{
            const unsigned char *p = &action, *pe = p + 1;
            int cs = *state;
            %% write exec;
            if (cs == m_error) return 0;
            *state = cs;
            return 1;
        }}\n"
    );
    run(Command::new("ragel").arg(style).arg(write(folder, &format!("{name}.rl"), source)))
        .success();
    let common = ["-Os", "-ffunction-sections", "-fdata-sections", "-c", &format!("{name}.c")];
    run(Command::new(compiler).args(flags).args(common).current_dir(folder)).success();
    // On the Cortex-M0 a `switch` calls a helper in gcc's own library.
    let helpers = run(Command::new(compiler).args(flags).arg("-print-libgcc-file-name")).success();
    std::fs::copy(helpers.trim(), folder.join("libgcc.a")).expect("gcc has its library");
    let state = if state == "char" { "u8" } else { "u16" };
    let items = format!(
        "unsafe extern \"C\" {{ safe fn {name}_start() -> {state}; safe fn {name}(state: &mut {state}, action: u8) -> bool; }}"
    );
    // On these targets the two conventions pass a pointer and a byte alike, and a wrapper would
    // charge Ragel for a second call.
    let step = format!(
        "unsafe {{ core::mem::transmute::<extern \"C\" fn(&mut {state}, u8) -> bool, fn(&mut {state}, u8) -> bool>({name}) }}"
    );
    Some(module(name, &items, &format!("{name}_start()"), &step))
}
