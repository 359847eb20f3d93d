//! The CMSDK UARTs and timers of the MPS2 AN385.

use cortex_m::interrupt::InterruptNumber;
use cortex_m::peripheral::NVIC;

const CLOCK_HZ: u32 = 25_000_000;

/// A block of registers.
#[derive(Clone, Copy)]
struct Registers(usize);

impl Registers {
    fn read(self, offset: usize) -> u32 {
        // SAFETY: each block below is a peripheral of this board, and each offset is its register.
        unsafe { ((self.0 + offset) as *const u32).read_volatile() }
    }

    fn write(self, offset: usize, value: u32) {
        // SAFETY: as for `read`.
        unsafe { ((self.0 + offset) as *mut u32).write_volatile(value) }
    }
}

#[derive(Clone, Copy)]
pub enum Interrupt {
    Uart0Receive = 0,
    Timer0 = 8,
}

// SAFETY: these are the board's interrupt numbers.
unsafe impl InterruptNumber for Interrupt {
    fn number(self) -> u16 {
        self as u16
    }
}

#[derive(Clone, Copy)]
pub struct Uart(Registers);

/// Carries the transfer.
pub const UART0: Uart = Uart(Registers(0x4000_4000));
/// Carries the reports.
pub const UART1: Uart = Uart(Registers(0x4000_5000));

impl Uart {
    const DATA: usize = 0x00;
    const STATE: usize = 0x04;
    const CONTROL: usize = 0x08;
    const INTERRUPT_CLEAR: usize = 0x0C;
    const BAUD_DIVIDER: usize = 0x10;

    const STATE_SEND_FULL: u32 = 1 << 0;
    const STATE_RECEIVE_FULL: u32 = 1 << 1;
    const SEND: u32 = 1 << 0;
    const RECEIVE: u32 = 1 << 1;
    const RECEIVE_INTERRUPT: u32 = 1 << 3;

    fn start(self, control: u32) {
        self.0.write(Self::BAUD_DIVIDER, CLOCK_HZ / 115_200);
        self.0.write(Self::CONTROL, control);
    }

    pub fn send(self, bytes: &[u8]) {
        for &byte in bytes {
            while self.0.read(Self::STATE) & Self::STATE_SEND_FULL != 0 {}
            self.0.write(Self::DATA, byte.into());
        }
    }

    /// Clears the interrupt before it reads, so that the next byte raises it again.
    pub fn receive(self) -> Option<u8> {
        self.0.write(Self::INTERRUPT_CLEAR, Self::RECEIVE);
        (self.0.read(Self::STATE) & Self::STATE_RECEIVE_FULL != 0)
            .then(|| self.0.read(Self::DATA) as u8)
    }
}

#[derive(Clone, Copy)]
pub struct Timer(Registers);

/// Interrupts a thousand times a second.
pub const TIMER0: Timer = Timer(Registers(0x4000_0000));
/// Runs free.
const TIMER1: Timer = Timer(Registers(0x4000_1000));

impl Timer {
    const CONTROL: usize = 0x00;
    const VALUE: usize = 0x04;
    const RELOAD: usize = 0x08;
    const INTERRUPT_CLEAR: usize = 0x0C;

    const ENABLE: u32 = 1 << 0;
    const INTERRUPT: u32 = 1 << 3;

    /// It counts down from `reload` to zero, so its period is one more.
    fn start(self, reload: u32, control: u32) {
        self.0.write(Self::RELOAD, reload);
        self.0.write(Self::VALUE, reload);
        self.0.write(Self::CONTROL, control);
    }

    pub fn acknowledge(self) {
        self.0.write(Self::INTERRUPT_CLEAR, 1);
    }
}

/// The time since [`start`]. It wraps every 172 seconds.
pub struct Uptime;

impl seqmon::Clock for Uptime {
    const TICKS_PER_SECOND: u32 = CLOCK_HZ;

    fn now(&self) -> u32 {
        !TIMER1.0.read(Timer::VALUE)
    }
}

/// Starts the peripherals and their interrupts.
pub fn start() {
    UART0.start(Uart::SEND | Uart::RECEIVE | Uart::RECEIVE_INTERRUPT);
    UART1.start(Uart::SEND);
    TIMER1.start(u32::MAX, Timer::ENABLE);
    TIMER0.start(CLOCK_HZ / 1000 - 1, Timer::ENABLE | Timer::INTERRUPT);
    // SAFETY: no critical section here relies on masking single interrupts.
    unsafe {
        NVIC::unmask(Interrupt::Uart0Receive);
        NVIC::unmask(Interrupt::Timer0);
    }
}
