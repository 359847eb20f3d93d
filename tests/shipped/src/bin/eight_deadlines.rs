//! The bus with eight deadlines that one action starts. The last is due first.

#![no_std]
#![no_main]

shipped::monitor!(bus, RESTART, {
    include "../models/bus.seq";
    after mcu!read expect mcu?sample | mcu?fault within 10 ms;
    after mcu!read expect mcu?sample | mcu?fault within 9 ms;
    after mcu!read expect mcu?sample | mcu?fault within 8 ms;
    after mcu!read expect mcu?sample | mcu?fault within 7 ms;
    after mcu!read expect mcu?sample | mcu?fault within 6 ms;
    after mcu!read expect mcu?sample | mcu?fault within 5 ms;
    after mcu!read expect mcu?sample | mcu?fault within 4 ms;
    after mcu!read expect mcu?sample | mcu?fault within 3 ms;
});
shipped::image!(bus::observe, bus::service, shipped::nothing);
