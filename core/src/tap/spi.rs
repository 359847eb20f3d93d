//! The tap on an SPI device.

use embedded_hal::spi::{Error, ErrorKind, ErrorType, Operation, SpiDevice};

#[cfg(feature = "embedded-hal-async")]
use super::cancel::or_tell;
use super::{Decoder, Tap};

/// What happened on an SPI device. A transaction is shown as its operations, in order, and `End`;
/// or else as `Failed` or `Cancelled`.
///
/// ```
/// use embedded_hal::spi::SpiDevice;
/// use seqmon::tap::{SpiEvent, Tap};
///
/// seqmon::interaction! { Flash { loop { mcu!write_enable; mcu!program; } } }
///
/// fn monitored(device: impl SpiDevice) -> impl SpiDevice {
///     let mut monitor = seqmon::Monitor::new();
///     let mut is_first = true;
///     Tap::new(device, move |event: SpiEvent<'_>| {
///         let action = match event {
///             SpiEvent::Transfer { sent: [0x06, ..], .. } if is_first => Some(Flash::McuSendsWriteEnable),
///             SpiEvent::Transfer { sent: [0x02, ..], .. } if is_first => Some(Flash::McuSendsProgram),
///             _ => None,
///         };
///         is_first = !matches!(event, SpiEvent::Transfer { .. } | SpiEvent::Delay { .. });
///         assert!(action.is_none_or(|action| monitor.observe(action).is_ok()));
///     })
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpiEvent<'a, W: 'static = u8> {
    /// One operation. It lasted as long as the longer side; the rest of the other is unknown.
    Transfer {
        /// The words that went out. A read has none.
        sent: &'a [W],
        /// The words that came in at the same time. A write has none.
        received: &'a [W],
    },
    /// A pause inside the transaction.
    Delay {
        /// Its least length, in nanoseconds.
        ns: u32,
    },
    /// The transaction is over, and the device is no longer selected.
    End,
    /// The words that an in-place transfer is about to send, where they are too many for
    /// [`Tap::with_room`]. It comes before the transaction, whose `Transfer` then has no `sent`.
    Outgoing(&'a [W]),
    /// The transaction failed, and any part of it may have happened.
    Failed {
        /// The cause.
        kind: ErrorKind,
        /// What was asked. The contents of buffers that are read into mean nothing.
        attempted: &'a [Operation<'a, W>],
    },
    /// The transaction's future was dropped midway, and any part of it may have happened.
    Cancelled,
}

/// What a transaction's in-place transfers send, end to end, for those that find room.
struct Kept<W, const ROOM: usize> {
    /// A word has no default, so there is no array until there is a word to fill it with.
    room: Option<[W; ROOM]>,
    len: usize,
}

impl<W: Copy, const ROOM: usize> Kept<W, ROOM> {
    /// Returns whether there was room.
    fn push(&mut self, words: &[W]) -> bool {
        let Some(&first) = words.first() else { return true };
        let end = self.len.saturating_add(words.len());
        let room = self.room.get_or_insert([first; ROOM]);
        let Some(places) = room.get_mut(self.len..end) else { return false };
        for (place, &word) in places.iter_mut().zip(words) {
            *place = word;
        }
        self.len = end;
        true
    }

    fn words(&self) -> &[W] {
        self.room.as_ref().and_then(|room| room.get(..self.len)).unwrap_or_default()
    }
}

impl<B: ErrorType, D, const ROOM: usize> Tap<B, D, ROOM> {
    fn keep<W: Copy>(&mut self, operations: &[Operation<'_, W>]) -> Kept<W, ROOM>
    where
        D: for<'a> Decoder<SpiEvent<'a, W>>,
    {
        let mut kept = Kept { room: None, len: 0 };
        for operation in operations {
            if let Operation::TransferInPlace(words) = operation
                && !kept.push(words)
            {
                self.decoder.decode(SpiEvent::Outgoing(words));
            }
        }
        kept
    }

    fn show_spi<W>(
        &mut self,
        operations: &[Operation<'_, W>],
        mut kept: &[W],
        result: Result<(), B::Error>,
    ) -> Result<(), B::Error>
    where
        D: for<'a> Decoder<SpiEvent<'a, W>>,
    {
        if let Err(error) = &result {
            self.decoder.decode(SpiEvent::Failed { kind: error.kind(), attempted: operations });
            return result;
        }
        for operation in operations {
            self.decoder.decode(match operation {
                Operation::Read(received) => SpiEvent::Transfer { sent: &[], received },
                Operation::Write(sent) => SpiEvent::Transfer { sent, received: &[] },
                Operation::Transfer(received, sent) => SpiEvent::Transfer { sent, received },
                Operation::TransferInPlace(received) => {
                    // One that found no room is longer than all that was kept after it.
                    let sent = kept.split_off(..received.len()).unwrap_or_default();
                    SpiEvent::Transfer { sent, received }
                }
                Operation::DelayNs(ns) => SpiEvent::Delay { ns: *ns },
            });
        }
        self.decoder.decode(SpiEvent::End);
        result
    }
}

impl<B: ErrorType, D, const ROOM: usize> ErrorType for Tap<B, D, ROOM> {
    type Error = B::Error;
}

impl<W, B, D, const ROOM: usize> SpiDevice<W> for Tap<B, D, ROOM>
where
    W: Copy + 'static,
    B: SpiDevice<W>,
    D: for<'a> Decoder<SpiEvent<'a, W>>,
{
    fn transaction(&mut self, operations: &mut [Operation<'_, W>]) -> Result<(), B::Error> {
        let kept = self.keep(operations);
        let result = self.bus.transaction(operations);
        self.show_spi(operations, kept.words(), result)
    }

    fn read(&mut self, words: &mut [W]) -> Result<(), B::Error> {
        let result = self.bus.read(words);
        self.show_spi(&[Operation::Read(words)], &[], result)
    }

    fn write(&mut self, words: &[W]) -> Result<(), B::Error> {
        let result = self.bus.write(words);
        self.show_spi(&[Operation::Write(words)], &[], result)
    }

    fn transfer(&mut self, read: &mut [W], write: &[W]) -> Result<(), B::Error> {
        let result = self.bus.transfer(read, write);
        self.show_spi(&[Operation::Transfer(read, write)], &[], result)
    }

    fn transfer_in_place(&mut self, words: &mut [W]) -> Result<(), B::Error> {
        let kept = self.keep(&[Operation::TransferInPlace(words)]);
        let result = self.bus.transfer_in_place(words);
        self.show_spi(&[Operation::TransferInPlace(words)], kept.words(), result)
    }
}

#[cfg(feature = "embedded-hal-async")]
impl<W, B, D, const ROOM: usize> embedded_hal_async::spi::SpiDevice<W> for Tap<B, D, ROOM>
where
    W: Copy + 'static,
    B: embedded_hal_async::spi::SpiDevice<W>,
    D: for<'a> Decoder<SpiEvent<'a, W>>,
{
    async fn transaction(&mut self, operations: &mut [Operation<'_, W>]) -> Result<(), B::Error> {
        let kept = self.keep(operations);
        let result =
            or_tell(&mut self.decoder, SpiEvent::Cancelled, self.bus.transaction(operations)).await;
        self.show_spi(operations, kept.words(), result)
    }

    async fn read(&mut self, words: &mut [W]) -> Result<(), B::Error> {
        let result = or_tell(&mut self.decoder, SpiEvent::Cancelled, self.bus.read(words)).await;
        self.show_spi(&[Operation::Read(words)], &[], result)
    }

    async fn write(&mut self, words: &[W]) -> Result<(), B::Error> {
        let result = or_tell(&mut self.decoder, SpiEvent::Cancelled, self.bus.write(words)).await;
        self.show_spi(&[Operation::Write(words)], &[], result)
    }

    async fn transfer(&mut self, read: &mut [W], write: &[W]) -> Result<(), B::Error> {
        let result =
            or_tell(&mut self.decoder, SpiEvent::Cancelled, self.bus.transfer(read, write)).await;
        self.show_spi(&[Operation::Transfer(read, write)], &[], result)
    }

    async fn transfer_in_place(&mut self, words: &mut [W]) -> Result<(), B::Error> {
        let kept = self.keep(&[Operation::TransferInPlace(words)]);
        let result =
            or_tell(&mut self.decoder, SpiEvent::Cancelled, self.bus.transfer_in_place(words))
                .await;
        self.show_spi(&[Operation::TransferInPlace(words)], kept.words(), result)
    }
}
