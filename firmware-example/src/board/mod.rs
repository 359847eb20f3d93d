//! What the examples need from a board: an entry point, a console and an exit status. The last two
//! come by semihosting, and a panic exits with a failure.

#![no_std]

// These provide the critical section.
#[cfg(target_arch = "arm")]
use cortex_m as _;
#[cfg(target_arch = "riscv32")]
use riscv as _;

#[cfg(target_arch = "arm")]
pub use cortex_m_rt::entry;
#[cfg(target_arch = "riscv32")]
pub use riscv_rt::entry;
pub use semihosting::{print, println};

/// Stops the emulator, with a status that says whether all went as it should.
pub fn exit(is_success: bool) -> ! {
    semihosting::process::exit(i32::from(!is_success))
}
