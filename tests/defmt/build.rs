//! Links for the board and for defmt, and turns logging on.

#[path = "../../firmware-example/memory/link.rs"]
mod link;

fn main() {
    link::link_with(link::memory_map().expect("this builds only for a board"));
    println!("cargo::rustc-link-arg-bins=-Tdefmt.x");
    println!("cargo::rustc-env=DEFMT_LOG=info");
}
