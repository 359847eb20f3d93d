//! The bus with one deadline, and an interaction with two, whose state has another form.

#![no_std]
#![no_main]

shipped::bus!(bus, SKIP);
shipped::monitor!(other, SKIP, {
    par { loop { a!ask; a?answer; } } and { loop { b!ask; b?answer; } }
    after a!ask expect a?answer within 10 ms;
    after b!ask expect b?answer within 20 ms;
});
shipped::image!(bus::observe, bus::service, others);

fn others(action: u8, key: u16) {
    other::observe(action, key);
    other::service(0, 0);
}
