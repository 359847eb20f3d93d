//! Links only if no entry point of the runtime can panic or allocate.
//!
//! The panic handler calls a symbol that does not exist, so the link fails unless the optimiser has
//! removed every path to it. There is no allocator to link at all. Every input is opaque.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::hash::{Hash, Hasher};
use core::hint::black_box;

#[cfg(target_arch = "arm")]
use {cortex_m as _, cortex_m_rt::entry};
#[cfg(target_arch = "riscv32")]
use {riscv as _, riscv_rt::entry};

use seqmon::{
    Clock, Clock64, Keyed, KeyedShared, KeyedWatch, Monitor, Recovery, Report, Resync, Shared,
    Watch,
};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}

seqmon::interaction! {
    #[seqmon(resync, layout = bitset)] OneWord { include "../models/lock1.seq"; }
    #[seqmon(resync, layout = bitset)] ManyWords { include "../models/locks4.seq"; }
    #[seqmon(resync, layout = dfa)] Packed { after a!x expect a?y within 1 ms; loop { a!x; a?y; } }
    #[seqmon(resync, layout = dfa)] Edges { ignore a?z; after a!x forbid a?z for 1 ms; a!x; }
    #[seqmon(resync, layout = dfa)] Displaced { after sender?data expect receiver!data within 1 s; include "../models/abp.seq"; }
    #[seqmon(resync, layout = dfa, optimize = speed)] Linked { include "../models/abp.seq"; }
    #[seqmon(resync, layout = factored)] Factored { include "../models/locks4.seq"; }
    #[seqmon(resync)] Requests {
        key id;
        after a!ask expect a?answer within 1 s;
        after a!open forbid a!ask for 1 ms unless a?answer;
        loop { a!open; partial { loop { a!ask(id); a?answer(id); } } }
    }
}

struct Opaque;

impl Clock for Opaque {
    const TICKS_PER_SECOND: u32 = 32_768;

    fn now(&self) -> u32 {
        black_box(0)
    }
}

impl Write for Opaque {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        black_box(text);
        black_box(Ok(()))
    }
}

impl Hasher for Opaque {
    fn write(&mut self, bytes: &[u8]) {
        black_box(bytes);
    }

    fn finish(&self) -> u64 {
        0
    }
}

#[entry]
fn main() -> ! {
    loop {
        exercise::<OneWord>();
        exercise::<ManyWords>();
        exercise::<Packed>();
        exercise::<Displaced>();
        exercise::<Linked>();
        exercise::<Factored>();
        exercise::<Edges>();
        exercise_keys::<Requests>();
        exercise_keys::<Factored>();
    }
}

fn exercise<I: Resync>() {
    let Some(action) = I::from_name(black_box("")) else { return };
    let action = black_box(action);
    let mut buffer = [0; 64];
    let mut monitor = black_box([Monitor::<I>::new(), Monitor::anywhere()])[0];
    if let Err(violation) = monitor.observe(action) {
        black_box((violation.action().name(), write!(Opaque, "{violation}").is_ok()));
    }
    black_box((action.lifeline(), action.message(), action.is_send()));
    monitor.hash(&mut Opaque);
    black_box((monitor.is_complete(), monitor.expected().last()));
    black_box(postcard::to_slice(&monitor, black_box(&mut buffer[..])).is_ok());
    black_box(postcard::from_bytes::<Monitor<I>>(black_box(&buffer[..])).ok());
    black_box(&mut monitor).reset();

    let recovery =
        black_box([Recovery::RESYNC, Recovery::SKIP, Recovery::RESTART, Recovery::STAY_FAILED])[0];
    let mut watch = Watch::<I, 8, _>::with_clock(recovery, Opaque).instance(black_box(0));
    black_box(&mut watch).observe(action, |report| _ = black_box(report));
    black_box(&mut watch).poll(|report| _ = black_box(report));
    black_box(&mut watch).resume(monitor);

    let shared = Shared::<I, 8, 3, _>::new(watch);
    black_box(&shared).observe(action);
    black_box(&shared).poll();
    black_box(&shared).resume(monitor);
    black_box((shared.next_deadline(), shared.dropped(), shared.has_failed(), shared.monitor()));
    exercise_report(shared.take_report());
}

fn exercise_keys<I: Resync>() {
    let Some(action) = I::from_name(black_box("")) else { return };
    let key = black_box(Some(0_u16));
    let mut keyed = Keyed::<I, u16, 5>::new();
    if let Err(error) = black_box(&mut keyed).observe(action, key) {
        black_box(write!(Opaque, "{error}").is_ok());
    }
    black_box((keyed.is_complete(), keyed.len(), keyed.monitor(key), keyed.slots().last()));
    black_box(&mut keyed).reset();

    let clock = Clock64::<1_000_000>::new(|| black_box(0));
    let mut watch = KeyedWatch::<I, u16, 5, 7, _>::with_clock(black_box(Recovery::RESYNC), clock);
    black_box(&mut watch).observe(action, key, |report| _ = black_box(report));
    black_box(&mut watch).poll(|report| _ = black_box(report));
    black_box((watch.next_deadline(), watch.is_complete(), watch.monitor(key), watch.len()));
    black_box(&mut watch).resume(Monitor::anywhere());

    let shared = KeyedShared::<I, u16, 5, 7, 3, _>::new(watch);
    black_box(&shared).observe(action, key);
    black_box(&shared).poll();
    black_box((shared.next_deadline(), shared.is_complete(), shared.monitor(key), shared.len()));
    black_box(&shared).resume(Monitor::anywhere());
    exercise_report(shared.take_report());
}

fn exercise_report<I: Resync, const HISTORY: usize, K: Copy + Into<u64>>(
    report: Option<Report<I, HISTORY, K>>,
) {
    let Some(report) = black_box(report) else { return };
    let mut buffer = [0; 64];
    black_box((report.encode(black_box(&mut buffer[..])).is_ok(), report.history()));
    black_box(report.encode_text(black_box(&mut buffer[..])).is_ok());
    black_box(write!(Opaque, "{report}{}{}", report.fault(), report.text()).is_ok());
    #[cfg(planted_panic)]
    black_box(report.history()[0]);
}
