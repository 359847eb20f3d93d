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
    defmt::println!("{} {}", report, report.map(|report| report.text()));
    report
}

seqmon::interaction! { pub Requests { key id; loop { a!ask(id); a?answer(id); } } }

pub fn observe_keyed(
    monitor: &mut seqmon::Keyed<Requests, u16, 4>,
    action: Requests,
    id: u16,
) -> bool {
    let result = monitor.observe(action, Some(id));
    #[cfg(feature = "defmt")]
    defmt::println!("{}", result);
    result.is_ok()
}

#[cfg(feature = "field")]
pub fn report_keyed(
    shared: &seqmon::KeyedShared<Requests, u16, 4>,
    action: Requests,
    id: u16,
) -> Option<seqmon::Report<Requests, 8, u16>> {
    shared.observe(action, Some(id));
    let report = shared.take_report();
    #[cfg(feature = "defmt")]
    defmt::println!("{}", report);
    report
}

const _: () = assert!(seqmon::ENABLED != cfg!(feature = "off"));

#[cfg(feature = "serde")]
pub const SAVED_BYTES: usize = seqmon::Monitor::<Bus>::SAVED_BYTES;
