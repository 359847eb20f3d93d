//! A sensor driver under a monitor: one correct session, then one with a real kind of bug.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

mod driver;
mod sensor;

use board::{entry, print, println};
use driver::{Driver, OnFault};
use sensor::Sensor;
use seqmon::Interaction;

#[entry]
fn main() -> ! {
    println!("The driver resets the sensor after a fault, as the protocol says:");
    let is_clean = session(OnFault::Reset);
    println!("The driver retries after a fault, without the reset:");
    let is_caught = !session(OnFault::Retry);
    board::exit(is_clean && is_caught)
}

/// Takes four samples, and returns whether the protocol was kept.
fn session(on_fault: OnFault) -> bool {
    let mut driver = Driver::new(Sensor::failing_at(3), on_fault);
    let result = driver.configure().and_then(|()| {
        (0..4).try_for_each(|_| {
            let centidegrees = driver.sample()?;
            println!("  {}.{:02} C", centidegrees / 100, centidegrees % 100);
            Ok(())
        })
    });
    let Err(violation) = result else {
        println!("  no violation");
        return driver.monitor().is_complete();
    };
    print!("  violation: {violation}; expected");
    driver.monitor().expected().for_each(|action| print!(" {}", action.name()));
    println!();
    false
}
