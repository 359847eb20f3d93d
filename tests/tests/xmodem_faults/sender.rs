//! An XMODEM sender that answers as `sx` does.

use crc::{CRC_16_XMODEM, Crc};

pub const SOH: u8 = 0x01;
pub const STX: u8 = 0x02;
pub const EOT: u8 = 0x04;
pub const ACK: u8 = 0x06;
pub const NAK: u8 = 0x15;
pub const CAN: u8 = 0x18;
const ATTEMPTS: usize = 10;

pub static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Uninvited,
    AwaitingAnswer,
    /// After an answer that made no sense, only a request to repeat counts.
    Confused,
    Over,
}

pub struct Sender<'a> {
    blocks: &'a [Vec<u8>],
    acknowledged: usize,
    attempts: usize,
    uses_crc: bool,
    last_answer: u8,
    phase: Phase,
}

impl<'a> Sender<'a> {
    pub fn new(blocks: &'a [Vec<u8>]) -> Self {
        let phase = Phase::Uninvited;
        Self { blocks, acknowledged: 0, attempts: 0, uses_crc: false, last_answer: 0, phase }
    }

    /// What it sends on hearing `answer`.
    pub fn on_answer(&mut self, answer: u8) -> Vec<u8> {
        let is_cancelled = answer == CAN && self.last_answer == CAN;
        let is_at_end = self.phase != Phase::Uninvited && self.acknowledged == self.blocks.len();
        self.last_answer = answer;
        match (self.phase, answer) {
            (Phase::Over, _) => {}
            (_, ACK) if is_at_end => self.phase = Phase::Over,
            _ if is_at_end => return self.send(),
            _ if is_cancelled => self.phase = Phase::Over,
            (_, b'C' | NAK) => {
                self.uses_crc |= answer == b'C' && self.acknowledged == 0;
                return self.send();
            }
            (Phase::AwaitingAnswer, ACK) => {
                self.acknowledged += 1;
                self.attempts = 0;
                return self.send();
            }
            (Phase::AwaitingAnswer, _) => self.phase = Phase::Confused,
            (Phase::Uninvited | Phase::Confused, _) => {}
        }
        Vec::new()
    }

    /// What it sends after ten seconds with no answer.
    pub fn on_timeout(&mut self) -> Vec<u8> {
        match self.phase {
            Phase::AwaitingAnswer | Phase::Confused => self.send(),
            Phase::Uninvited | Phase::Over => Vec::new(),
        }
    }

    fn send(&mut self) -> Vec<u8> {
        self.attempts += 1;
        if self.attempts > ATTEMPTS {
            self.phase = Phase::Over;
            return vec![CAN; 10];
        }
        self.phase = Phase::AwaitingAnswer;
        let Some(data) = self.blocks.get(self.acknowledged) else { return vec![EOT] };
        let number = (self.acknowledged + 1) as u8;
        let mut bytes = vec![if data.len() == 128 { SOH } else { STX }, number, !number];
        bytes.extend(data);
        if self.uses_crc {
            bytes.extend(CRC.checksum(data).to_be_bytes());
        } else {
            bytes.push(data.iter().fold(0, |sum, byte| byte.wrapping_add(sum)));
        }
        bytes
    }
}
