//! The XMODEM-CRC receiver. The receive interrupt gathers a block, and the main loop answers it.
//!
//! XMODEM has no framing but its pauses: any byte of a block may look like a command. So nothing
//! is believed or answered until the line has gone quiet after it.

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
const LONGEST_BLOCK_BYTES: usize = 1024 + OVERHEAD_BYTES;
/// A longer burst was a block, and no damaged command.
const NOISE_BYTES: usize = 2;
/// A line that never goes quiet counts as a failure after this many bytes.
const BABBLE_BYTES: usize = 8 * LONGEST_BLOCK_BYTES;
const RETRIES: u8 = 10;

/// The time of some twenty bytes. A block with a byte too many can have a right CRC, so this must
/// pass after its last.
const SETTLE_TICKS: u32 = Uptime::TICKS_PER_SECOND / 500;
const QUIET_TICKS: u32 = Uptime::TICKS_PER_SECOND;
const INVITE_TICKS: u32 = 3 * Uptime::TICKS_PER_SECOND;
/// Well below the ten seconds after which a sender repeats itself, so that the two do not cross.
const SILENCE_TICKS: u32 = 7 * Uptime::TICKS_PER_SECOND;

static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    BetweenBlocks,
    /// One `CAN` has come. It takes two, since one may be noise.
    Cancelling,
    /// An `EOT` has come. If more follows, it was the number of a block that lost its first byte.
    Ending,
    /// Something was damaged. The rest must pass unread, or data would be taken for commands.
    Purging {
        bytes: usize,
    },
    InBlock {
        len: usize,
        filled: usize,
    },
    BlockArrived {
        len: usize,
    },
    Over(Outcome),
}

/// What the sender must send next, as far as the receiver can tell.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Due {
    BlockOrEnd,
    /// A block was damaged. A file that ends now has lost it.
    Block,
    /// The end of the file was refused once, since a true sender repeats it and noise does not.
    EndAgain,
}

/// How a transfer ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Received,
    Cancelled,
}

pub struct Receiver {
    phase: Phase,
    due: Due,
    block: [u8; LONGEST_BLOCK_BYTES],
    /// The number of the last block that was stored.
    stored: Option<u8>,
    failures: u8,
    last_heard: u32,
}

impl Receiver {
    pub const fn new() -> Self {
        Self {
            phase: Phase::BetweenBlocks,
            due: Due::Block,
            block: [0; _],
            stored: None,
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
        self.phase = match (self.phase, byte) {
            (Phase::Over(_), _) => self.phase,
            (Phase::InBlock { len, filled }, _) => {
                self.block[filled] = byte;
                if filled + 1 < len {
                    Phase::InBlock { len, filled: filled + 1 }
                } else {
                    MONITOR.observe(Xmodem::BootReceivesBody);
                    Phase::BlockArrived { len }
                }
            }
            (Phase::BetweenBlocks, SOH | STX) => {
                MONITOR.observe(Xmodem::BootReceivesHeader);
                self.due = Due::Block;
                let len = OVERHEAD_BYTES + if byte == SOH { 128 } else { 1024 };
                Phase::InBlock { len, filled: 0 }
            }
            // An empty file is no image, so before the first block this can only be noise.
            (Phase::BetweenBlocks, EOT) if self.stored.is_some() => Phase::Ending,
            (Phase::BetweenBlocks, CAN) => Phase::Cancelling,
            (Phase::BetweenBlocks, _) => Phase::Purging { bytes: 1 },
            (Phase::Cancelling, CAN) => {
                MONITOR.observe(Xmodem::BootReceivesCancel);
                Phase::Over(Outcome::Cancelled)
            }
            (Phase::Cancelling | Phase::Ending, _) => Phase::Purging { bytes: 2 },
            (Phase::BlockArrived { len: bytes } | Phase::Purging { bytes }, _) => {
                Phase::Purging { bytes: bytes.saturating_add(1) }
            }
        };
    }

    /// Answers what has arrived, or a silence, in the main loop. `store` gets each new block, and
    /// says whether it could keep it. The blocks are an image only if the outcome is `Received`.
    pub fn service(&mut self, store: impl FnOnce(&[u8]) -> bool) -> Option<Outcome> {
        let silence = Uptime.now().wrapping_sub(self.last_heard);
        match self.phase {
            Phase::BlockArrived { len } if silence > SETTLE_TICKS => self.check_block(len, store),
            Phase::Ending if silence > QUIET_TICKS => self.check_end(),
            Phase::Purging { bytes } if silence > QUIET_TICKS || bytes > BABBLE_BYTES => {
                if bytes > NOISE_BYTES {
                    self.due = Due::Block;
                }
                self.retry();
            }
            Phase::Cancelling if silence > QUIET_TICKS => self.retry(),
            Phase::BetweenBlocks if self.stored.is_none() && silence > INVITE_TICKS => self.retry(),
            Phase::BetweenBlocks | Phase::InBlock { .. } if silence > SILENCE_TICKS => self.retry(),
            _ => {}
        }
        if let Phase::Over(outcome) = self.phase { Some(outcome) } else { None }
    }

    fn check_block(&mut self, len: usize, store: impl FnOnce(&[u8]) -> bool) {
        let &[number, complement, ref data @ .., high, low] = &self.block[..len] else { return };
        if number != !complement || CRC.checksum(data) != u16::from_be_bytes([high, low]) {
            self.phase = Phase::Purging { bytes: len };
            return;
        }
        // The block before comes again when its acknowledgement was lost.
        let is_repeat = self.stored == Some(number);
        let is_next = number == self.stored.unwrap_or(0).wrapping_add(1);
        if !(is_repeat || is_next && store(data)) {
            return self.cancel();
        }
        self.stored = Some(number);
        self.due = Due::BlockOrEnd;
        self.failures = 0;
        self.answer(Xmodem::BootSendsAck, &[ACK]);
    }

    fn check_end(&mut self) {
        MONITOR.observe(Xmodem::BootReceivesEot);
        match self.due {
            Due::Block => self.cancel(),
            Due::BlockOrEnd => {
                self.due = Due::EndAgain;
                self.retry();
            }
            Due::EndAgain => {
                self.answer(Xmodem::BootSendsDone, &[ACK]);
                self.phase = Phase::Over(Outcome::Received);
            }
        }
    }

    fn retry(&mut self) {
        self.failures += 1;
        if self.failures > RETRIES {
            self.cancel();
        } else if self.stored.is_some() {
            self.answer(Xmodem::BootSendsNak, &[NAK]);
        } else {
            // A sender that has yet to start would take a `NAK` as a request for plain checksums.
            self.invite();
        }
    }

    fn cancel(&mut self) {
        self.answer(Xmodem::BootSendsCancel, &[CAN, CAN]);
        self.phase = Phase::Over(Outcome::Cancelled);
    }

    /// The monitor hears of a send before it goes out, or the reply's interrupt could overtake it.
    fn answer(&mut self, action: Xmodem, bytes: &[u8]) {
        MONITOR.observe(action);
        self.phase = Phase::BetweenBlocks;
        self.last_heard = Uptime.now();
        UART0.send(bytes);
    }
}
