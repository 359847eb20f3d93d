//! Takes the contenders from the folder `SEQMON_CONTENDERS`, where the benchmark has written
//! `contenders.rs` and any C objects. Without it there is one sample, so that the package checks.

#[path = "../../firmware-example/memory/link.rs"]
mod link;

use std::path::PathBuf;

fn main() {
    if let Some(map) = link::memory_map() {
        // The contenders together outgrow a micro:bit, so the benchmark gives QEMU's more flash.
        link::link_with(&map.replace("256K", "4M"));
    }
    println!("cargo::rerun-if-env-changed=SEQMON_CONTENDERS");
    let Some(folder) = std::env::var_os("SEQMON_CONTENDERS").map(PathBuf::from) else {
        return println!("cargo::rustc-env=CONTENDERS=sample.rs");
    };
    println!("cargo::rerun-if-changed={}", folder.display());
    println!("cargo::rustc-env=CONTENDERS={}", folder.join("contenders.rs").display());
    let files =
        std::fs::read_dir(folder).expect("the folder exists").flatten().map(|entry| entry.path());
    for object in files.filter(|path| {
        path.extension().is_some_and(|extension| extension == "o" || extension == "a")
    }) {
        println!("cargo::rustc-link-arg-bins={}", object.display());
    }
}
