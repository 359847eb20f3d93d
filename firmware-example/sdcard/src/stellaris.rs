//! The SD card slot of QEMU's Stellaris board, on a line that can damage a byte.

use core::convert::Infallible;

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};

use crate::decoder::IDLE;

const SSI_CONTROL_0: usize = 0x4000_8000;
const SSI_CONTROL_1: usize = 0x4000_8004;
const SSI_DATA: usize = 0x4000_8008;
const SSI_STATUS: usize = 0x4000_800C;
const SSI_PRESCALE: usize = 0x4000_8010;
/// Pin 0 of port D selects the card when it is low.
const SELECT_DATA: usize = 0x4000_7004;
const SELECT_DIRECTION: usize = 0x4000_7400;

const EIGHT_BITS: u32 = 7;
const ENABLE: u32 = 1 << 1;
const HAS_RECEIVED: u32 = 1 << 2;

fn read(register: usize) -> u32 {
    // SAFETY: each address above is a register of this board.
    unsafe { (register as *const u32).read_volatile() }
}

fn write(register: usize, value: u32) {
    // SAFETY: as for `read`.
    unsafe { (register as *mut u32).write_volatile(value) }
}

fn clock(byte: u8) -> u8 {
    write(SSI_DATA, byte.into());
    while read(SSI_STATUS) & HAS_RECEIVED == 0 {}
    read(SSI_DATA) as u8
}

/// The card, which stays selected.
pub struct Slot {
    /// The number of a command whose reply is still to come.
    unanswered: Option<u8>,
    /// Flips a bit of the byte that comes after this many more.
    pub damage_in: Option<usize>,
}

impl Slot {
    pub fn new() -> Self {
        write(SSI_CONTROL_0, EIGHT_BITS);
        write(SSI_PRESCALE, 2);
        write(SSI_CONTROL_1, ENABLE);
        write(SELECT_DIRECTION, 1);
        write(SELECT_DATA, 1);
        write(SELECT_DATA, 0);
        Self { unanswered: None, damage_in: None }
    }

    fn exchange(&mut self, sent: u8) -> u8 {
        let mut received = clock(sent);
        match self.unanswered.take_if(|_| received != IDLE) {
            // Some versions of QEMU say that the card is still starting in every reply to CMD58.
            Some(58) => received &= !1,
            // QEMU wants a byte's pause before the data, which the driver does not leave.
            Some(24) => _ = clock(IDLE),
            _ => {}
        }
        let is_damaged = self.damage_in == Some(0);
        self.damage_in = self.damage_in.and_then(|bytes| bytes.checked_sub(1));
        received ^ u8::from(is_damaged)
    }

    fn transfer_bytes(&mut self, received: &mut [u8], sent: &[u8]) {
        for at in 0..sent.len().max(received.len()) {
            let byte = self.exchange(*sent.get(at).unwrap_or(&IDLE));
            if let Some(place) = received.get_mut(at) {
                *place = byte;
            }
        }
        if let &[first @ 0x40..=0x7F, _, _, _, _, _] = sent {
            self.unanswered = Some(first & 0x3F);
        }
    }
}

impl ErrorType for Slot {
    type Error = Infallible;
}

impl SpiDevice for Slot {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        for operation in operations {
            match operation {
                Operation::Read(received) => self.transfer_bytes(received, &[]),
                Operation::Write(sent) => self.transfer_bytes(&mut [], sent),
                Operation::Transfer(received, sent) => self.transfer_bytes(received, sent),
                Operation::TransferInPlace(bytes) => {
                    bytes.iter_mut().for_each(|byte| *byte = self.exchange(*byte));
                }
                Operation::DelayNs(ns) => Spin.delay_ns(*ns),
            }
        }
        Ok(())
    }
}

/// Waits by counting cycles, at up to 50 MHz.
pub struct Spin;

impl DelayNs for Spin {
    fn delay_ns(&mut self, ns: u32) {
        cortex_m::asm::delay(ns.div_ceil(20));
    }
}
