//! The bus with one deadline, and the recovery that does the most.

#![no_std]
#![no_main]

shipped::bus!(bus, RESTART);
shipped::image!(bus::observe, bus::service, shipped::nothing);
