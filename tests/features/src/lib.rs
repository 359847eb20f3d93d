//! Uses what each feature adds, so that its generic code is compiled too.

#![no_std]

seqmon::interaction! { pub Bus { include "../models/bus.seq"; } }

pub fn observe(
    monitor: &mut seqmon::Monitor<Bus>,
    action: Bus,
) -> Result<(), seqmon::Violation<Bus>> {
    let result = monitor.observe(action);
    #[cfg(feature = "defmt")]
    defmt::println!("{}", result);
    result
}

#[cfg(feature = "field")]
pub fn report(shared: &seqmon::Shared<Bus>, action: Bus) -> Option<seqmon::Report<Bus>> {
    shared.observe(action);
    let report = shared.take_report();
    #[cfg(feature = "defmt")]
    defmt::println!("{}", report);
    report
}

#[cfg(feature = "serde")]
pub const SAVED_BYTES: usize = seqmon::Monitor::<Bus>::SAVED_BYTES;
