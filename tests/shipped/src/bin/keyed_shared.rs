//! What a team ships for MQTT: 16 slots, a deadline and a quiet time.

#![no_std]
#![no_main]

use seqmon::{KeyedShared, KeyedWatch, Recovery, Report};
use shipped::Millis;

seqmon::interaction! {
    Mqtt {
        include "../models/qos.seq";
        after mcu!publish expect mcu?puback | mcu?pubrec | mcu?link_down within 10 ms;
        after mcu?link_down forbid mcu!connect for 5 ms;
    }
}

static MONITOR: KeyedShared<Mqtt, u16, 16, 8, 2, Millis> =
    KeyedShared::new(KeyedWatch::with_clock(Recovery::SKIP, Millis));

shipped::image!(observe, service, shipped::nothing);

fn observe(action: u8, key: u16) {
    // SAFETY: the script has only numbers of actions.
    MONITOR.observe(unsafe { core::mem::transmute::<u8, Mqtt>(action) }, Some(key));
}

fn service(_: u8, _: u16) {
    MONITOR.poll();
    while let Some(report) = MONITOR.take_report() {
        if let Ok(frame) = report.encode(&mut [0; Report::<Mqtt, 8, u16>::MAX_FRAME_BYTES]) {
            shipped::transmit(frame);
        }
    }
}
