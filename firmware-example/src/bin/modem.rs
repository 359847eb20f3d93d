//! A monitor that comes from a Mermaid block in a design document.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use board::{entry, println};
use seqmon::{Interaction, Monitor};

seqmon::interaction! {
    Attach {
        view mcu;
        include "docs/modem.md#Attaching";
    }
}

use Attach::*;

#[entry]
fn main() -> ! {
    let patient =
        [McuReceivesRdy, McuSendsAtCfun1, McuReceivesOk, McuSendsAtCreg, McuReceivesRegistered];
    let hasty = [McuReceivesRdy, McuSendsAtCfun1, McuSendsAtCreg];
    board::exit(follow(&patient) && !follow(&hasty))
}

fn follow(actions: &[Attach]) -> bool {
    let mut monitor = Monitor::new();
    match actions.iter().try_for_each(|&action| monitor.observe(action)) {
        Ok(()) => println!("attached"),
        Err(violation) => monitor
            .expected()
            .for_each(|action| println!("{violation}; expected {}", action.name())),
    }
    monitor.is_complete()
}
