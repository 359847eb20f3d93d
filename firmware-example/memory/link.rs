//! Tells the linker where a board's memory is. Shared by the firmware packages' build scripts.

use std::path::PathBuf;

/// The memory map of the board for the target, or `None` for the host.
pub fn memory_map() -> Option<&'static str> {
    match std::env::var("TARGET").ok()?.split('-').next()? {
        "thumbv6m" => Some(include_str!("m0.x")),
        "thumbv7m" => Some(include_str!("m3.x")),
        "riscv32imc" => Some(include_str!("riscv.x")),
        _ => None,
    }
}

/// Links this package's binaries with `memory_map`.
pub fn link_with(memory_map: &str) {
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    std::fs::write(folder.join("memory.x"), memory_map).expect("OUT_DIR is writable");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    // cortex-m-rt's script includes the map itself, and riscv-rt's needs it first.
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "riscv32") {
        println!("cargo::rustc-link-arg-bins=-Tmemory.x");
    }
    println!("cargo::rustc-link-arg-bins=-Tlink.x");
}
