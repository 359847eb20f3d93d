//! Links the firmware for the board that matches the target.

#[path = "memory/link.rs"]
mod link;

fn main() {
    link::link_with(link::memory_map().expect("this builds only for a board: use `./run demo`"));
}
