//! Links for the board, and says which models `traces` is to hold: HIBOU's own from
//! `SEQMON_CORPUS`, or else this project's.

#[path = "../../firmware-example/memory/link.rs"]
mod link;

use std::path::PathBuf;

fn main() {
    link::link_with(link::memory_map().expect("this builds only for a board"));
    println!("cargo::rerun-if-env-changed=SEQMON_CORPUS");
    let path = |model: &str| match std::env::var("SEQMON_CORPUS") {
        Ok(corpus) => format!("{corpus}/models/{model}.hif"),
        Err(_) => format!("../models/{model}.seq"),
    };
    let models = ["abp", "hr", "platoon3"].map(|model| format!("{model} = {:?}", path(model)));
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    std::fs::write(folder.join("models.rs"), format!("models!({});", models.join(", ")))
        .expect("OUT_DIR is writable");
}
