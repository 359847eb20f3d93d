//! Links for the board, and writes fifteen further interactions for the image `sixteen`.

#[path = "../../firmware-example/memory/link.rs"]
mod link;

use std::path::PathBuf;

fn main() {
    link::link_with(link::memory_map().expect("this builds only for a board"));
    let modules: String = (1..16).map(bus).collect();
    let calls: String = (1..16)
        .map(|at| format!("bus{at}::observe(action, key); bus{at}::service(0, 0);"))
        .collect();
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let source = format!("{modules} fn others(action: u8, key: u16) {{ {calls} }}");
    std::fs::write(folder.join("further.rs"), source).expect("OUT_DIR is writable");
}

/// The bus with its actions numbered in an order of its own, and a deadline of its own, so that
/// the optimiser can merge none of its tables or code with another's.
fn bus(number: usize) -> String {
    let mut actions = ["mcu!configure", "mcu!read", "mcu?sample", "mcu?fault", "mcu!reset"];
    actions.rotate_left(number % 5);
    actions[1..].rotate_left(number / 5);
    format!(
        "shipped::monitor!(bus{number}, SKIP, {{
            loop 0 {{ {}; }}
            include \"../models/bus.seq\";
            after mcu!read expect mcu?sample | mcu?fault within {} ms;
        }});\n",
        actions.join("; "),
        10 + number
    )
}
