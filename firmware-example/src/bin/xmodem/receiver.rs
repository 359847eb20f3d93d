//! The XMODEM-CRC receiver. The receive interrupt gathers a block, and the main loop answers it.

use crc::{CRC_16_XMODEM, Crc};
use seqmon::Clock;

use crate::mps2::{UART0, Uptime};
use crate::protocol::{MONITOR, Xmodem};

const SOH: u8 = 0x01;
const STX: u8 = 0x02;
const EOT: u8 = 0x04;
const ACK: u8 = 0x06;
const NAK: u8 = 0x15;
const CAN: u8 = 0x18;

/// The block's number and its complement before the data, and the CRC after it.
const OVERHEAD_BYTES: usize = 4;
const RETRIES: u8 = 10;
const QUIET_TICKS: u32 = Uptime::TICKS_PER_SECOND;
const INVITE_TICKS: u32 = 3 * Uptime::TICKS_PER_SECOND;
const SILENCE_TICKS: u32 = 10 * Uptime::TICKS_PER_SECOND;

static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    BetweenBlocks,
    /// One `CAN` has come. It takes two, since one may be noise.
    Cancelling,
    /// A block's first byte was damaged. The rest must pass unread, or its data would be taken for
    /// commands.
    Purging,
    InBlock {
        len: usize,
        filled: usize,
    },
    BlockArrived {
        len: usize,
    },
    FileEnded,
    Cancelled,
}

/// How a transfer ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Received,
    Cancelled,
}

pub struct Receiver {
    phase: Phase,
    block: [u8; 1024 + OVERHEAD_BYTES],
    next_number: u8,
    has_started: bool,
    failures: u8,
    last_heard: u32,
}

impl Receiver {
    pub const fn new() -> Self {
        Self {
            phase: Phase::BetweenBlocks,
            block: [0; _],
            next_number: 1,
            has_started: false,
            failures: 0,
            last_heard: 0,
        }
    }

    /// Asks the sender to start, with CRCs.
    pub fn invite(&mut self) {
        self.answer(Xmodem::BootSendsInvite, b"C");
    }

    /// Takes a byte, in the receive interrupt.
    pub fn on_byte(&mut self, byte: u8) {
        self.last_heard = Uptime.now();
        let (action, phase) = match (self.phase, byte) {
            (Phase::InBlock { len, filled }, _) => {
                self.block[filled] = byte;
                match filled + 1 {
                    filled if filled < len => (None, Phase::InBlock { len, filled }),
                    _ => (Some(Xmodem::BootReceivesBody), Phase::BlockArrived { len }),
                }
            }
            (
                Phase::Purging | Phase::BlockArrived { .. } | Phase::FileEnded | Phase::Cancelled,
                _,
            ) => (None, self.phase),
            (_, SOH | STX) => {
                self.has_started = true;
                let len = OVERHEAD_BYTES + if byte == SOH { 128 } else { 1024 };
                (Some(Xmodem::BootReceivesHeader), Phase::InBlock { len, filled: 0 })
            }
            (_, EOT) => (Some(Xmodem::BootReceivesEot), Phase::FileEnded),
            (Phase::Cancelling, CAN) => (Some(Xmodem::BootReceivesCancel), Phase::Cancelled),
            (_, CAN) => (None, Phase::Cancelling),
            _ => (None, Phase::Purging),
        };
        self.phase = phase;
        action.into_iter().for_each(|action| MONITOR.observe(action));
    }

    /// Answers what has arrived, or a silence, in the main loop. `store` gets each new block.
    pub fn service(&mut self, store: impl FnOnce(&[u8]) -> bool) -> Option<Outcome> {
        let silence = Uptime.now().wrapping_sub(self.last_heard);
        match self.phase {
            Phase::BlockArrived { len } => self.check_block(len, store),
            Phase::FileEnded => {
                self.answer(Xmodem::BootSendsDone, &[ACK]);
                // Whatever still comes is no part of the transfer.
                self.phase = Phase::FileEnded;
                return Some(Outcome::Received);
            }
            Phase::Cancelled => return Some(Outcome::Cancelled),
            Phase::Purging if silence > QUIET_TICKS => self.retry(),
            _ if silence > if self.has_started { SILENCE_TICKS } else { INVITE_TICKS } => {
                self.retry()
            }
            _ => {}
        }
        None
    }

    fn check_block(&mut self, len: usize, store: impl FnOnce(&[u8]) -> bool) {
        let &[number, complement, ref data @ .., high, low] = &self.block[..len] else { return };
        if number != !complement || CRC.checksum(data) != u16::from_be_bytes([high, low]) {
            return self.retry();
        }
        // The block before comes again when its acknowledgement was lost.
        let is_repeat = number == self.next_number.wrapping_sub(1);
        if !(is_repeat || number == self.next_number && store(data)) {
            return self.cancel();
        }
        (self.next_number, self.failures) = (number.wrapping_add(1), 0);
        self.answer(Xmodem::BootSendsAck, &[ACK]);
    }

    fn retry(&mut self) {
        self.failures += 1;
        match self.has_started {
            _ if self.failures > RETRIES => self.cancel(),
            true => self.answer(Xmodem::BootSendsNak, &[NAK]),
            false => self.invite(),
        }
    }

    fn cancel(&mut self) {
        self.answer(Xmodem::BootSendsCancel, &[CAN, CAN]);
        self.phase = Phase::Cancelled;
    }

    /// The monitor hears of a send before it goes out, or the reply's interrupt could overtake it.
    fn answer(&mut self, action: Xmodem, bytes: &[u8]) {
        MONITOR.observe(action);
        (self.phase, self.last_heard) = (Phase::BetweenBlocks, Uptime.now());
        UART0.send(bytes);
    }
}
