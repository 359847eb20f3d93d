//! The bus with one deadline, and fifteen more interactions like it.

#![no_std]
#![no_main]

shipped::bus!(bus, SKIP);
include!(concat!(env!("OUT_DIR"), "/further.rs"));
shipped::image!(bus::observe, bus::service, others);
