//! Measures every contender, and prints a line for each: on a board its instructions, RAM and
//! stack, and on the host its actions per second.

#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(target_os = "none")]
mod counter;
#[cfg(target_os = "none")]
mod on_board;
#[cfg(not(target_os = "none"))]
mod on_host;

#[cfg(not(target_os = "none"))]
fn main() {
    contenders::measure_all(&mut on_host::Stopwatch);
}

#[cfg(target_os = "none")]
#[board::entry]
fn main() -> ! {
    let mut meter = on_board::Instruments::new();
    contenders::measure_all(&mut meter);
    meter.measure_parts();
    board::exit(true)
}
