//! Links with cortex-m-rt's script. The device crate provides the memory map.

fn main() {
    println!("cargo::rustc-link-arg-bins=-Tlink.x");
}
