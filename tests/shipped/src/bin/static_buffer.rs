//! The bus with one deadline, and a frame's buffer that is not cleared for each report.

#![no_std]
#![no_main]

shipped::bus!(bus, SKIP);
shipped::image!(bus::observe, service, shipped::nothing);

const BYTES: usize = seqmon::Report::<bus::Protocol, 8>::MAX_FRAME_BYTES;

static mut BUFFER: [u8; BYTES] = [0; BYTES];

fn service(_: u8, _: u16) {
    let buffer = &raw mut BUFFER;
    bus::MONITOR.poll();
    while let Some(report) = bus::MONITOR.take_report() {
        // SAFETY: there is one thread, and no interrupt.
        if let Ok(frame) = report.encode(unsafe { &mut *buffer }) {
            shipped::transmit(frame);
        }
    }
}
