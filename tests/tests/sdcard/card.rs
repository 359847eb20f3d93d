//! An SD card that says whatever the diagram lets it. It knows only how each answer is spelt.

use std::collections::VecDeque;
use std::convert::Infallible;

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};

use crate::decoder::{BLOCK_BYTES, CSD_BYTES, IDLE, START_TOKEN};
use crate::protocol::Sd;

/// Answers as `choose` says.
pub struct Card<F> {
    choose: F,
    command: u8,
    /// The rest of the command or the block that the host is sending.
    host_bytes: usize,
    outgoing: VecDeque<u8>,
}

impl<F: FnMut() -> Option<Sd>> Card<F> {
    pub fn new(choose: F) -> Self {
        Self { choose, command: 0, host_bytes: 0, outgoing: VecDeque::new() }
    }

    fn exchange(&mut self, byte: u8) -> u8 {
        match byte {
            _ if self.host_bytes > 0 => self.host_bytes -= 1,
            IDLE => {
                if self.outgoing.is_empty() {
                    self.outgoing = (self.choose)().map_or(Vec::new(), |it| self.spell(it)).into();
                }
                return self.outgoing.pop_front().unwrap_or(IDLE);
            }
            0x40..=0x7F => {
                self.command = byte & 0x3F;
                self.host_bytes = 5;
                self.outgoing.clear();
            }
            START_TOKEN | 0xFC => self.host_bytes = BLOCK_BYTES + 2,
            _ => {}
        }
        IDLE
    }

    fn spell(&self, answer: Sd) -> Vec<u8> {
        // The CRC of zeros is zero.
        let len = if self.command == 9 { CSD_BYTES } else { BLOCK_BYTES };
        let block = |crc: u8| [&[IDLE, START_TOKEN][..], &vec![0; len], &[0, crc]].concat();
        match (answer, self.command) {
            (Sd::McuReceivesOk, 0 | 59) => vec![IDLE, 0x01],
            (Sd::McuReceivesOk, 8) => vec![IDLE, 0x01, 0, 0, 0x01, 0xAA],
            (Sd::McuReceivesOk, 13) => vec![IDLE, 0, 0],
            (Sd::McuReceivesOk, 58) => vec![IDLE, 0, 0xC0, 0xFF, 0x80, 0],
            (Sd::McuReceivesOk, _) => vec![IDLE, 0],
            // The command's CRC was wrong.
            (Sd::McuReceivesRefused, _) => vec![IDLE, 0x08],
            (Sd::McuReceivesBlock, _) => block(0),
            (Sd::McuReceivesBadCrc, _) => block(1),
            (Sd::McuReceivesErrorToken, _) => vec![IDLE, 0x04],
            (Sd::McuReceivesAccepted, _) => vec![0x05],
            (Sd::McuReceivesRejected, _) => vec![0x0B],
            _ => unreachable!("a card does not send {answer:?}"),
        }
    }
}

impl<F> ErrorType for Card<F> {
    type Error = Infallible;
}

impl<F: FnMut() -> Option<Sd>> SpiDevice for Card<F> {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        for operation in operations {
            match operation {
                Operation::Write(bytes) => bytes.iter().for_each(|&byte| _ = self.exchange(byte)),
                Operation::Transfer([received], [sent]) => *received = self.exchange(*sent),
                Operation::TransferInPlace(bytes) => {
                    bytes.iter_mut().for_each(|byte| *byte = self.exchange(*byte));
                }
                _ => unreachable!("the driver does not use {operation:?}"),
            }
        }
        Ok(())
    }
}

/// This card needs no time.
pub struct NoDelay;

impl DelayNs for NoDelay {
    fn delay_ns(&mut self, _: u32) {}
}
