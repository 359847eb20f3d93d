//! A bare monitor of the bus, at five call sites.

#![no_std]
#![no_main]

use seqmon::Monitor;

seqmon::interaction! { Bus { include "../models/bus.seq"; } }

shipped::call_sites!(site: Bus::McuSendsConfigure, Bus::McuSendsRead, Bus::McuReceivesSample,
    Bus::McuReceivesFault, Bus::McuSendsReset);

static mut MONITOR: Monitor<Bus> = Monitor::new();

#[inline(always)]
fn site(action: Bus) {
    let monitor = &raw mut MONITOR;
    // SAFETY: there is one thread, and no interrupt.
    if unsafe { &mut *monitor }.observe(action).is_err() {
        shipped::alarm();
    }
}
