//! Counts instructions under QEMU's `-icount`, where a timer advances a fixed amount for each.

use core::arch::asm;

/// The rounds of the two-instruction loop that gives the timer's rate.
const CALIBRATION_ROUNDS: u32 = 100_000;

pub struct Counter {
    calibration_ticks: u64,
}

impl Counter {
    pub fn start() -> Self {
        start_timer();
        // The difference leaves out the instructions around the loop.
        let [once, twice] = [1, 2].map(|times| ticks(&mut || spin(times * CALIBRATION_ROUNDS)));
        Self { calibration_ticks: (twice - once).into() }
    }

    /// The instructions of `work`, and a fixed few around it.
    pub fn count(&self, work: &mut dyn FnMut()) -> u32 {
        let scaled = u64::from(ticks(work)) * u64::from(2 * CALIBRATION_ROUNDS);
        ((scaled + self.calibration_ticks / 2) / self.calibration_ticks) as u32
    }
}

#[cfg(target_arch = "arm")]
pub use arm::stack_pointer;
#[cfg(target_arch = "arm")]
use arm::{spin, start_timer, ticks};
#[cfg(target_arch = "riscv32")]
pub use risc_v::stack_pointer;
#[cfg(target_arch = "riscv32")]
use risc_v::{spin, start_timer, ticks};

#[cfg(target_arch = "arm")]
mod arm {
    use cortex_m::peripheral::{SYST, syst::SystClkSource};

    const MASK: u32 = 0xFF_FFFF;

    pub fn start_timer() {
        let mut systick = cortex_m::Peripherals::take().expect("they are taken once").SYST;
        systick.set_clock_source(SystClkSource::Core);
        systick.set_reload(MASK);
        systick.clear_current();
        systick.enable_counter();
    }

    #[inline(never)]
    pub fn ticks(work: &mut dyn FnMut()) -> u32 {
        let work = core::hint::black_box(work);
        let before = SYST::get_current();
        work();
        before.wrapping_sub(SYST::get_current()) & MASK
    }

    pub fn spin(rounds: u32) {
        // SAFETY: it changes only its register and the flags.
        unsafe { super::asm!("2: subs {0}, #1", "bne 2b", inout(reg) rounds => _) }
    }

    #[inline(always)]
    pub fn stack_pointer() -> *mut u32 {
        cortex_m::register::msp::read() as *mut u32
    }
}

#[cfg(target_arch = "riscv32")]
mod risc_v {
    use riscv::register::minstret;

    pub fn start_timer() {}

    #[inline(never)]
    pub fn ticks(work: &mut dyn FnMut()) -> u32 {
        let work = core::hint::black_box(work);
        let before = minstret::read();
        work();
        minstret::read().wrapping_sub(before) as u32
    }

    pub fn spin(rounds: u32) {
        // SAFETY: it changes only its register.
        unsafe { super::asm!("2: addi {0}, {0}, -1", "bnez {0}, 2b", inout(reg) rounds => _) }
    }

    #[inline(always)]
    pub fn stack_pointer() -> *mut u32 {
        let pointer;
        // SAFETY: it only reads a register.
        unsafe { super::asm!("mv {0}, sp", out(reg) pointer) };
        pointer
    }
}
