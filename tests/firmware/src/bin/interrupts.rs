//! A timer interrupt and the main loop feed one monitor a million actions.
//!
//! Both sides step the same byte of state, so a torn update would lose an action and soon bring a
//! false report. A fault made on purpose at the end brings a report with the monitor's own count.

#![no_std]
#![no_main]

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use board::println;
use seqmon::{Recovery, Shared, Watch};

seqmon::interaction! {
    #[seqmon(layout = dfa)]
    Both {
        par {
            loop { main!ask; main?answer; main!done; }
        } and {
            loop { timer!tick; timer!tock; }
        }
    }
}

const ACTIONS: u32 = 1_000_000;

static MONITOR: Shared<Both> = Shared::new(Watch::new(Recovery::SKIP));
/// Only the handler writes it, so it needs no compare-and-swap.
static TICKS: AtomicU32 = AtomicU32::new(0);

fn on_timer() {
    let ticks = TICKS.load(Relaxed);
    MONITOR.observe(if ticks.is_multiple_of(2) {
        Both::TimerSendsTick
    } else {
        Both::TimerSendsTock
    });
    TICKS.store(ticks + 1, Relaxed);
}

#[board::entry]
fn main() -> ! {
    timer::start();
    let mut own = 0;
    while own + TICKS.load(Relaxed) < ACTIONS {
        for action in [Both::MainSendsAsk, Both::MainReceivesAnswer, Both::MainSendsDone] {
            MONITOR.observe(action);
            own += 1;
        }
    }
    critical_section::with(|_| {
        let ticks = TICKS.load(Relaxed);
        let false_report = MONITOR.take_report();
        MONITOR.observe(Both::MainSendsDone);
        let counted = MONITOR.take_report().map_or(0, |report| report.count());
        println!("main {own} timer {ticks} counted {counted} dropped {}", MONITOR.dropped());
        board::exit(false_report.is_none() && counted == own + ticks)
    })
}

#[cfg(target_arch = "arm")]
mod timer {
    use cortex_m::peripheral::syst::SystClkSource;

    pub fn start() {
        let mut systick = cortex_m::Peripherals::take().expect("they are taken once").SYST;
        systick.set_clock_source(SystClkSource::Core);
        // A prime, so that the interrupt falls on every instruction of the loop in turn.
        systick.set_reload(1297 - 1);
        systick.clear_current();
        systick.enable_interrupt();
        systick.enable_counter();
    }

    #[cortex_m_rt::exception]
    fn SysTick() {
        super::on_timer();
    }
}

#[cfg(target_arch = "riscv32")]
mod timer {
    use riscv::interrupt::Interrupt;

    const TIME: *const u32 = 0x0200_BFF8 as *const u32;
    const COMPARE: *mut u32 = 0x0200_4000 as *mut u32;

    /// The run ends before the low word of the time wraps.
    fn arm() {
        // SAFETY: these are the timer's registers on `virt`.
        unsafe { COMPARE.write_volatile(TIME.read_volatile() + 521) }
    }

    pub fn start() {
        arm();
        // SAFETY: no critical section is open.
        unsafe {
            riscv::interrupt::enable_interrupt(Interrupt::MachineTimer);
            riscv::interrupt::enable();
        }
    }

    #[riscv_rt::core_interrupt(Interrupt::MachineTimer)]
    fn on_interrupt() {
        arm();
        super::on_timer();
    }
}
