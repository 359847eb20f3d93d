//! As `no_panic`, for the taps: it links only if none can panic, even on a bus that lies.
//!
//! The async methods share all their logic with these. They cannot be linked here, since every
//! `async fn` panics if it is polled after its end.

#![no_std]
#![no_main]

use core::hint::black_box;

#[cfg(target_arch = "arm")]
use {cortex_m as _, cortex_m_rt::entry};
#[cfg(target_arch = "riscv32")]
use {riscv as _, riscv_rt::entry};

use embedded_hal::{i2c, spi};
use embedded_io::{ErrorKind, ReadExactError};
use seqmon::tap::{Decoder, Tap};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}

/// Every bus, a CAN frame and the decoder.
struct Opaque;

impl<Event> Decoder<Event> for Opaque {
    fn decode(&mut self, event: Event) {
        black_box(event);
    }
}

/// Implements methods that hide their arguments from the optimiser and return anything.
macro_rules! opaque {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $output:ty = $value:expr;)*) => {
        $(fn $name(&mut self, $($argument: $kind),*) -> $output {
            black_box(($($argument,)*));
            black_box($value)
        })*
    };
}

impl spi::ErrorType for Opaque {
    type Error = spi::ErrorKind;
}

impl spi::SpiDevice for Opaque {
    opaque! { fn transaction(all: &mut [spi::Operation<'_, u8>]) -> Result<(), Self::Error> = Ok(()); }
}

impl i2c::ErrorType for Opaque {
    type Error = i2c::ErrorKind;
}

impl i2c::I2c for Opaque {
    opaque! { fn transaction(to: u8, all: &mut [i2c::Operation<'_>]) -> Result<(), Self::Error> = Ok(()); }
}

impl embedded_io::ErrorType for Opaque {
    type Error = ErrorKind;
}

impl embedded_io::Read for Opaque {
    opaque! {
        fn read(buffer: &mut [u8]) -> Result<usize, ErrorKind> = Ok(0);
        fn read_exact(buffer: &mut [u8]) -> Result<(), ReadExactError<ErrorKind>> = Ok(());
    }
}

impl embedded_io::BufRead for Opaque {
    opaque! {
        fn fill_buf() -> Result<&[u8], ErrorKind> = Ok(&[]);
        fn consume(len: usize) -> () = ();
    }
}

impl embedded_io::Write for Opaque {
    opaque! {
        fn write(bytes: &[u8]) -> Result<usize, ErrorKind> = Ok(0);
        fn write_all(bytes: &[u8]) -> Result<(), ErrorKind> = Ok(());
        fn flush() -> Result<(), ErrorKind> = Ok(());
    }
}

impl embedded_can::Frame for Opaque {
    fn new(_: impl Into<embedded_can::Id>, _: &[u8]) -> Option<Self> {
        None
    }
    fn new_remote(_: impl Into<embedded_can::Id>, _: usize) -> Option<Self> {
        None
    }
    fn is_extended(&self) -> bool {
        false
    }
    fn is_remote_frame(&self) -> bool {
        false
    }
    fn id(&self) -> embedded_can::Id {
        embedded_can::StandardId::ZERO.into()
    }
    fn dlc(&self) -> usize {
        0
    }
    fn data(&self) -> &[u8] {
        &[]
    }
}

impl embedded_can::nb::Can for Opaque {
    type Frame = Self;
    type Error = embedded_can::ErrorKind;
    opaque! {
        fn transmit(frame: &Self) -> nb::Result<Option<Self>, Self::Error> = Ok(None);
        fn receive() -> nb::Result<Self, Self::Error> = Ok(Self);
    }
}

#[entry]
fn main() -> ! {
    use embedded_can::nb::Can;
    use embedded_io::{BufRead, Read, Write};

    let mut tap = Tap::new(Opaque, Opaque);
    loop {
        let tap = black_box(&mut tap);
        let mut buffer = [0; 8];
        let bytes = black_box(&mut buffer[..]);
        black_box(spi::SpiDevice::transaction(tap, black_box(&mut [])).is_ok());
        black_box(spi::SpiDevice::transfer_in_place(tap, bytes).is_ok());
        black_box(i2c::I2c::transaction(tap, 0, black_box(&mut [])).is_ok());
        black_box((tap.read(bytes).is_ok(), tap.read_exact(bytes).is_ok(), tap.fill_buf().is_ok()));
        tap.consume(black_box(0));
        black_box((tap.write(bytes).is_ok(), tap.write_all(bytes).is_ok(), tap.flush().is_ok()));
        black_box((tap.transmit(&Opaque).is_ok(), tap.receive().is_ok()));
    }
}
