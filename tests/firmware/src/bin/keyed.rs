//! A keyed and timed monitor in a `static`, on a 16-bit counter that wraps during the run.

#![no_std]
#![no_main]

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use board::println;
use seqmon::{Clock, KeyedShared, KeyedWatch, Recovery};

seqmon::interaction! {
    Mqtt {
        include "../models/qos.seq";
        after mcu!publish expect mcu?puback | mcu?pubrec | mcu?link_down within 100 ms;
        after mcu?link_down forbid mcu!connect for 50 ms;
    }
}

use Mqtt::*;

static MILLIS: AtomicU32 = AtomicU32::new(0);

struct Timer;

impl Clock for Timer {
    const TICKS_PER_SECOND: u32 = 1000;
    const COUNTER_BITS: u32 = 16;

    fn now(&self) -> u32 {
        MILLIS.load(Relaxed).wrapping_sub(15) & 0xFFFF
    }
}

static MQTT: KeyedShared<Mqtt, u16, 3, 8, 2, Timer> =
    KeyedShared::new(KeyedWatch::with_clock(Recovery::SKIP, Timer));

const RUN: [(u32, Mqtt, Option<u16>); 15] = [
    (0, McuSendsConnect, None),
    (5, McuReceivesConnack, None),
    (10, McuSendsPublish, Some(300)),
    (11, McuSendsPublish, Some(7)),
    (12, McuSendsPublish, Some(8)),
    (13, McuSendsPublish, Some(9)),
    (20, McuReceivesPuback, Some(7)),
    (21, McuReceivesPuback, Some(7)),
    (22, McuReceivesPubrec, Some(8)),
    (111, McuSendsPubrel, Some(8)),
    (120, McuReceivesPubcomp, Some(8)),
    (130, McuReceivesLinkDown, None),
    (179, McuSendsConnect, None),
    (190, McuReceivesConnack, None),
    (200, McuReceivesLinkDown, None),
];

#[board::entry]
fn main() -> ! {
    for (at_ms, action, key) in RUN {
        MILLIS.store(at_ms, Relaxed);
        MQTT.observe(action, key);
        while let Some(report) = MQTT.take_report() {
            println!("{report} {}", report.text());
        }
    }
    board::exit(MQTT.is_complete() && MQTT.is_empty() && MQTT.dropped() == 0)
}
