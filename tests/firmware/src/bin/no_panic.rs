//! Links only if no entry point of the runtime can panic or allocate.
//!
//! The panic handler calls a symbol that does not exist, so the link fails unless the optimiser has
//! removed every path to it. There is no allocator to link at all. Every input is opaque.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::hint::black_box;

#[cfg(target_arch = "arm")]
use {cortex_m as _, cortex_m_rt::entry};
#[cfg(target_arch = "riscv32")]
use {riscv as _, riscv_rt::entry};

use seqmon::{Clock, Monitor, Recovery, Resync, Shared, Watch};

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
    #[seqmon(resync, layout = dfa)] Displaced { after sender?data expect receiver!data within 1 s; include "../models/abp.seq"; }
    #[seqmon(resync, layout = dfa, optimize = speed)] Linked { include "../models/abp.seq"; }
    #[seqmon(resync, layout = factored)] Factored { include "../models/locks4.seq"; }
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

#[entry]
fn main() -> ! {
    loop {
        exercise::<OneWord>();
        exercise::<ManyWords>();
        exercise::<Packed>();
        exercise::<Displaced>();
        exercise::<Linked>();
        exercise::<Factored>();
    }
}

fn exercise<I: Resync>() {
    let Some(action) = I::from_name(black_box("")) else { return };
    let (action, mut buffer) = (black_box(action), [0; 64]);
    let mut monitor = black_box([Monitor::<I>::new(), Monitor::anywhere()])[0];
    if let Err(violation) = monitor.observe(action) {
        black_box((violation.action().name(), write!(Opaque, "{violation}").is_ok()));
    }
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
    if let Some(report) = black_box(shared.take_report()) {
        black_box((report.encode(black_box(&mut buffer[..])).is_ok(), report.history()));
        black_box(write!(Opaque, "{report}").is_ok());
        #[cfg(planted_panic)]
        black_box(report.history()[0]);
    }
}
