//! The bus with one deadline, and an interaction with a wider state and two deadlines.

#![no_std]
#![no_main]

shipped::bus!(bus, SKIP);
shipped::monitor!(other, SKIP, {
    par { loop { loop 20 { a!ask; a?answer; } } } and { loop { loop 20 { b!ask; b?answer; } } }
    after a!ask expect a?answer within 10 ms;
    after b!ask expect b?answer within 20 ms;
});
shipped::image!(bus::observe, bus::service, others);

fn others(action: u8, key: u16) {
    other::observe(action, key);
    other::service(0, 0);
}
