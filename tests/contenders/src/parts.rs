//! Each part of the runtime as a function of its own, so that its flash can be measured.

use seqmon::{Clock, Interaction, Monitor, Recovery, Report, Shared, Watch};

// It has the critical section, and the panic handler that a static library needs.
use board as _;

seqmon::interaction! {
    /// The README's example.
    pub Bus { include "../models/bus.seq"; }
    /// The same with a deadline.
    pub Timed { include "../models/bus.seq"; after mcu!read expect mcu?sample | mcu?fault within 10 ms; }
}

/// A clock that is one load, as a timer's register is.
pub struct Ticks;

static TICKS: u32 = 0;

impl Clock for Ticks {
    const TICKS_PER_SECOND: u32 = 1000;

    fn now(&self) -> u32 {
        // SAFETY: it is a reference.
        unsafe { core::ptr::read_volatile(&TICKS) }
    }
}

type TimedShared = Shared<Timed, 8, 2, Ticks>;

#[unsafe(no_mangle)]
fn part_constant(monitor: &mut Monitor<Bus>) -> bool {
    monitor.observe(Bus::McuSendsRead).is_ok()
}

#[unsafe(no_mangle)]
fn part_monitor(monitor: &mut Monitor<Bus>, action: Bus) -> bool {
    monitor.observe(action).is_ok()
}

#[unsafe(no_mangle)]
fn part_names(action: Bus) -> &'static str {
    action.name()
}

#[unsafe(no_mangle)]
fn part_watch(watch: &mut Watch<Bus>, action: Bus) {
    watch.observe(action, |report| _ = core::hint::black_box(&report));
}

#[unsafe(no_mangle)]
fn part_shared(shared: &Shared<Bus>, action: Bus) -> Option<Report<Bus>> {
    shared.observe(action);
    shared.take_report()
}

#[unsafe(no_mangle)]
fn part_deadlines(shared: &TimedShared, action: Timed) -> (Option<Report<Timed>>, Option<u32>) {
    shared.observe(action);
    shared.poll();
    (shared.take_report(), shared.next_deadline())
}

#[unsafe(no_mangle)]
fn part_encode(report: &Report<Bus>, buffer: &mut [u8]) -> usize {
    report.encode(buffer).map_or(0, <[u8]>::len)
}

#[unsafe(no_mangle)]
fn part_text(report: &Report<Bus>, buffer: &mut [u8]) -> usize {
    report.encode_text(buffer).map_or(0, <[u8]>::len)
}

#[unsafe(no_mangle)]
fn part_saved(monitor: &Monitor<Bus>, buffer: &mut [u8]) -> Option<Monitor<Bus>> {
    postcard::from_bytes(core::hint::black_box(postcard::to_slice(monitor, buffer).ok()?)).ok()
}

/// A valid run that takes every action.
pub const RUN: [usize; 6] = [0, 1, 2, 1, 3, 4];

/// Hands `report` the name, the RAM and one step of each part that takes actions.
pub fn each(mut report: impl FnMut(&str, usize, &mut dyn FnMut(usize))) {
    let bus = RUN.map(|at| Bus::ACTIONS[at]);
    let timed = RUN.map(|at| Timed::ACTIONS[at]);
    report("empty", 0, &mut |at| _ = core::hint::black_box(bus[at]));
    let mut monitor = Monitor::new();
    report("part_monitor", size_of_val(&monitor), &mut |at| _ = monitor.observe(bus[at]));
    let mut watch = Watch::<Bus>::new(Recovery::SKIP);
    report("part_watch", size_of_val(&watch), &mut |at| {
        watch.observe(bus[at], |_| panic!("the run is valid"))
    });
    let shared = Shared::<Bus>::new(Watch::new(Recovery::SKIP));
    report("part_shared", size_of_val(&shared), &mut |at| shared.observe(bus[at]));
    let shared = TimedShared::new(Watch::with_clock(Recovery::SKIP, Ticks));
    report("part_deadlines", size_of_val(&shared), &mut |at| shared.observe(timed[at]));
}
