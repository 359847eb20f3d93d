//! The tap on an I²C bus.

use embedded_hal::i2c::{AddressMode, Error, ErrorKind, ErrorType, I2c, Operation};

#[cfg(feature = "embedded-hal-async")]
use super::cancel::or_tell;
use super::{Decoder, Tap};

/// What happened on an I²C bus. A transaction is shown as its operations, in order, and `Stop`; or
/// else as `Failed` or `Cancelled`. Addresses are `u8`, or `u16` for ten bits.
///
/// ```
/// use embedded_hal::i2c::I2c;
/// use seqmon::tap::{I2cEvent, Tap};
///
/// seqmon::interaction! { Sensor { loop { mcu!measure; loop { mcu?busy; } mcu?sample; } } }
///
/// fn monitored(bus: impl I2c) -> impl I2c {
///     let mut monitor = seqmon::Monitor::new();
///     Tap::new(bus, move |event: I2cEvent<'_>| {
///         let action = match event {
///             I2cEvent::Write { address: 0x44, .. } => Sensor::McuSendsMeasure,
///             I2cEvent::Failed { address: 0x44, .. } => Sensor::McuReceivesBusy,
///             I2cEvent::Read { address: 0x44, .. } => Sensor::McuReceivesSample,
///             _ => return,
///         };
///         assert!(monitor.observe(action).is_ok());
///     })
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum I2cEvent<'a, A = u8> {
    /// Bytes went to a device. Two writes with no `Stop` between them are one on the wire.
    Write {
        /// The device.
        address: A,
        /// What it was sent.
        bytes: &'a [u8],
    },
    /// Bytes came from a device. Two reads with no `Stop` between them are one on the wire.
    Read {
        /// The device.
        address: A,
        /// What it sent.
        bytes: &'a [u8],
    },
    /// The transaction is over.
    Stop {
        /// The device.
        address: A,
    },
    /// The transaction failed, and any part of it may have happened.
    Failed {
        /// The device.
        address: A,
        /// The cause, such as a missing acknowledgement.
        kind: ErrorKind,
        /// What was asked. The contents of buffers that are read into mean nothing.
        attempted: &'a [Operation<'a>],
    },
    /// The transaction's future was dropped midway, and any part of it may have happened.
    Cancelled {
        /// The device.
        address: A,
    },
}

impl<B: ErrorType, D, const ROOM: usize> Tap<B, D, ROOM> {
    fn show_i2c<A: Copy>(
        &mut self,
        address: A,
        operations: &[Operation<'_>],
        result: Result<(), B::Error>,
    ) -> Result<(), B::Error>
    where
        D: for<'a> Decoder<I2cEvent<'a, A>>,
    {
        if let Err(error) = &result {
            let kind = error.kind();
            self.decoder.decode(I2cEvent::Failed { address, kind, attempted: operations });
            return result;
        }
        for operation in operations {
            self.decoder.decode(match operation {
                Operation::Read(bytes) => I2cEvent::Read { address, bytes },
                Operation::Write(bytes) => I2cEvent::Write { address, bytes },
            });
        }
        self.decoder.decode(I2cEvent::Stop { address });
        result
    }
}

impl<B: ErrorType, D, const ROOM: usize> ErrorType for Tap<B, D, ROOM> {
    type Error = B::Error;
}

impl<A, B, D, const ROOM: usize> I2c<A> for Tap<B, D, ROOM>
where
    A: AddressMode + Copy,
    B: I2c<A>,
    D: for<'a> Decoder<I2cEvent<'a, A>>,
{
    fn transaction(
        &mut self,
        address: A,
        operations: &mut [Operation<'_>],
    ) -> Result<(), B::Error> {
        let result = self.bus.transaction(address, operations);
        self.show_i2c(address, operations, result)
    }

    fn read(&mut self, address: A, read: &mut [u8]) -> Result<(), B::Error> {
        let result = self.bus.read(address, read);
        self.show_i2c(address, &[Operation::Read(read)], result)
    }

    fn write(&mut self, address: A, write: &[u8]) -> Result<(), B::Error> {
        let result = self.bus.write(address, write);
        self.show_i2c(address, &[Operation::Write(write)], result)
    }

    fn write_read(&mut self, address: A, write: &[u8], read: &mut [u8]) -> Result<(), B::Error> {
        let result = self.bus.write_read(address, write, read);
        self.show_i2c(address, &[Operation::Write(write), Operation::Read(read)], result)
    }
}

#[cfg(feature = "embedded-hal-async")]
impl<A, B, D, const ROOM: usize> embedded_hal_async::i2c::I2c<A> for Tap<B, D, ROOM>
where
    A: AddressMode + Copy,
    B: embedded_hal_async::i2c::I2c<A>,
    D: for<'a> Decoder<I2cEvent<'a, A>>,
{
    async fn transaction(
        &mut self,
        address: A,
        operations: &mut [Operation<'_>],
    ) -> Result<(), B::Error> {
        let call = self.bus.transaction(address, operations);
        let result = or_tell(&mut self.decoder, I2cEvent::Cancelled { address }, call).await;
        self.show_i2c(address, operations, result)
    }

    async fn read(&mut self, address: A, read: &mut [u8]) -> Result<(), B::Error> {
        let call = self.bus.read(address, read);
        let result = or_tell(&mut self.decoder, I2cEvent::Cancelled { address }, call).await;
        self.show_i2c(address, &[Operation::Read(read)], result)
    }

    async fn write(&mut self, address: A, write: &[u8]) -> Result<(), B::Error> {
        let call = self.bus.write(address, write);
        let result = or_tell(&mut self.decoder, I2cEvent::Cancelled { address }, call).await;
        self.show_i2c(address, &[Operation::Write(write)], result)
    }

    async fn write_read(
        &mut self,
        address: A,
        write: &[u8],
        read: &mut [u8],
    ) -> Result<(), B::Error> {
        let call = self.bus.write_read(address, write, read);
        let result = or_tell(&mut self.decoder, I2cEvent::Cancelled { address }, call).await;
        self.show_i2c(address, &[Operation::Write(write), Operation::Read(read)], result)
    }
}
