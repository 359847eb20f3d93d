//! The bus with one deadline.

#![no_std]
#![no_main]

shipped::bus!(bus, SKIP);
shipped::image!(bus::observe, bus::service, shipped::nothing);
