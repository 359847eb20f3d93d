//! Five call sites with no monitor: the image that the bare ones are compared with.

#![no_std]
#![no_main]

shipped::call_sites!(site: 0, 1, 2, 3, 4);

#[inline(always)]
fn site(_: u8) {}
