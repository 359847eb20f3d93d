//! Links the firmware for the Stellaris board.

#[allow(dead_code, reason = "this board's map does not follow from the target")]
#[path = "../memory/link.rs"]
mod link;

fn main() {
    link::link_with(include_str!("../memory/stellaris.x"));
}
