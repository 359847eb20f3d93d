//! A bare keyed monitor of MQTT, with 16 slots.

#![no_std]
#![no_main]

shipped::keyed!(16);
