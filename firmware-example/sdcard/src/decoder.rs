//! Names the actions in an SD card's SPI traffic.

use crc::{CRC_16_XMODEM, Crc, Digest};
use seqmon::tap::{Decoder, SpiEvent};

use crate::protocol::Sd;

/// What either side sends when it has nothing to say.
pub const IDLE: u8 = 0xFF;
pub const START_TOKEN: u8 = 0xFE;
pub const BLOCK_BYTES: usize = 512;
/// The size of the register that CMD9 reads.
pub const CSD_BYTES: usize = 16;
static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);

const CRC_BYTES: usize = 2;
/// A command after its first byte.
const ARGUMENT_BYTES: usize = 5;

/// What the card is to send next.
enum Due {
    Nothing,
    Reply,
    Token,
    Block { left: usize, crc: Digest<'static, u16> },
    Verdict,
}

/// Gives each action to `observe`.
pub struct SdDecoder<F> {
    observe: F,
    command: u8,
    /// The rest of the command or the block that the host is sending.
    host_bytes: usize,
    due: Due,
}

impl<F: FnMut(Sd)> Decoder<SpiEvent<'_>> for SdDecoder<F> {
    fn decode(&mut self, event: SpiEvent<'_>) {
        let SpiEvent::Transfer { sent, received } = event else { return };
        for at in 0..sent.len().max(received.len()) {
            let [sent, received] = [sent, received].map(|side| *side.get(at).unwrap_or(&IDLE));
            if self.host_bytes > 0 {
                self.host_bytes -= 1;
            } else if let Some(action) = self.host_byte(sent).or_else(|| self.card_byte(received)) {
                (self.observe)(action);
            }
        }
    }
}

impl<F> SdDecoder<F> {
    pub const fn new(observe: F) -> Self {
        Self { observe, command: 0, host_bytes: 0, due: Due::Nothing }
    }

    fn host_byte(&mut self, byte: u8) -> Option<Sd> {
        match byte {
            0x40..=0x7F => {
                self.command = byte & 0x3F;
                // The byte after CMD12 may still be data.
                self.host_bytes = ARGUMENT_BYTES + usize::from(self.command == 12);
                self.due = Due::Reply;
                Some(match self.command {
                    0 => Sd::McuSendsCmd0,
                    9 => Sd::McuSendsCmd9,
                    12 => Sd::McuSendsCmd12,
                    17 => Sd::McuSendsCmd17,
                    18 => Sd::McuSendsCmd18,
                    24 => Sd::McuSendsCmd24,
                    25 => Sd::McuSendsCmd25,
                    _ => Sd::McuSendsCommand,
                })
            }
            START_TOKEN | 0xFC => {
                self.host_bytes = BLOCK_BYTES + CRC_BYTES;
                self.due = Due::Verdict;
                Some(Sd::McuSendsData)
            }
            0xFD => Some(Sd::McuSendsStopToken),
            _ => None,
        }
    }

    fn card_byte(&mut self, byte: u8) -> Option<Sd> {
        let action = match (&mut self.due, byte) {
            (Due::Block { left, crc }, _) => {
                crc.update(&[byte]);
                *left -= 1;
                if *left > 0 {
                    return None;
                }
                // Over a block and its own CRC, the CRC is zero.
                if crc.clone().finalize() == 0 {
                    Sd::McuReceivesBlock
                } else {
                    Sd::McuReceivesBadCrc
                }
            }
            (Due::Nothing, _) | (Due::Reply, 0x80..) | (_, IDLE) => return None,
            // The lowest bit says only that the card is still starting.
            (Due::Reply, 0 | 1) => Sd::McuReceivesOk,
            (Due::Reply, _) => Sd::McuReceivesRefused,
            (Due::Token, START_TOKEN) => {
                let len = if self.command == 9 { CSD_BYTES } else { BLOCK_BYTES };
                self.due = Due::Block { left: len + CRC_BYTES, crc: CRC.digest() };
                return None;
            }
            (Due::Token, _) => Sd::McuReceivesErrorToken,
            (Due::Verdict, _) if byte & 0x1F == 0x05 => Sd::McuReceivesAccepted,
            (Due::Verdict, _) => Sd::McuReceivesRejected,
        };
        self.due = match (self.command, action) {
            (_, Sd::McuReceivesRefused) => Due::Nothing,
            (9 | 17, Sd::McuReceivesOk) | (18, _) => Due::Token,
            _ => Due::Nothing,
        };
        Some(action)
    }
}
