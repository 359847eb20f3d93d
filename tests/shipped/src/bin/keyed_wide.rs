//! A bare keyed monitor of MQTT, with 200 slots.

#![no_std]
#![no_main]

shipped::keyed!(200);
