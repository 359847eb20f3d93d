//! Logs a run with defmt. Its second answer is late, and its last action is refused.

#![no_std]
#![no_main]

use core::sync::atomic::{AtomicU32, Ordering};

use defmt_semihosting as _;
use seqmon::{Interaction, Monitor, Recovery, Watch};

seqmon::interaction! {
    #[derive(defmt::Format)]
    Gps {
        view mcu;
        loop { mcu -> gps: ask; gps -> mcu: answer; }
    }
}

/// Emulated time does not repeat, so the run brings its own.
static NOW_US: AtomicU32 = AtomicU32::new(0);
defmt::timestamp!("{=u32:us}", NOW_US.load(Ordering::Relaxed));

const RUN: [(u32, Gps); 5] = [
    (1_000, Gps::McuSendsAsk),
    (21_000, Gps::McuReceivesAnswer),
    (1_000_000, Gps::McuSendsAsk),
    (1_020_001, Gps::McuReceivesAnswer),
    (2_000_000, Gps::McuReceivesAnswer),
];

#[board::entry]
fn main() -> ! {
    defmt::info!("booted! is the gps up?");
    let mut monitor = Monitor::new();
    let mut watch = Watch::<Gps>::new(Recovery::SKIP);
    for (now_us, action) in RUN {
        NOW_US.store(now_us, Ordering::Relaxed);
        if action == Gps::McuSendsAsk {
            defmt::info!("sending {=str}", action.name());
        } else {
            defmt::info!("got {}", action);
        }
        if let Err(violation) = monitor.observe(action) {
            defmt::warn!("{}", violation);
        }
        watch.observe(action, |report| defmt::error!("{}", report));
    }
    board::exit(true)
}
