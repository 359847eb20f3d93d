//! Taps: a bus that also shows its traffic to your decoder, so that a driver needs no change.
//!
//! A [`Tap`] implements the traits of what it wraps. Each call goes to the same method of the
//! wrapped bus, once, with the same buffers, and its result comes back as it is. The [`Decoder`] is
//! told when the call has returned, and gives the actions that it recognises to a monitor.
//!
//! | Feature | Traits | The decoder gets |
//! |---|---|---|
//! | `embedded-hal`, `embedded-hal-async` | `SpiDevice` | `SpiEvent` |
//! | | `I2c` | `I2cEvent` |
//! | `embedded-io`, `embedded-io-async` | `Read`, `BufRead`, `Write`, `ReadReady`, `WriteReady` | `StreamEvent` |
//! | `embedded-can` | `blocking::Can`, `nb::Can` | `CanEvent` |
//!
//! A tap never waits, and never splits or joins calls. The decoder runs in the caller, between one
//! call and the next, so keep it short.

#[cfg(feature = "embedded-can")]
mod can;
#[cfg(any(feature = "embedded-hal-async", feature = "embedded-io-async"))]
mod cancel;
#[cfg(feature = "embedded-hal")]
mod i2c;
#[cfg(feature = "embedded-hal")]
mod spi;
#[cfg(feature = "embedded-io")]
mod stream;

#[cfg(feature = "embedded-can")]
pub use can::CanEvent;
#[cfg(feature = "embedded-hal")]
pub use i2c::I2cEvent;
#[cfg(feature = "embedded-hal")]
pub use spi::SpiEvent;
#[cfg(feature = "embedded-io")]
pub use stream::StreamEvent;

/// Turns a bus's events into actions. A closure that takes the event is one.
///
/// ```
/// # #[cfg(feature = "embedded-hal")] {
/// use seqmon::tap::{Decoder, I2cEvent};
///
/// struct CountsWrites(u32);
///
/// impl Decoder<I2cEvent<'_>> for CountsWrites {
///     fn decode(&mut self, event: I2cEvent<'_>) {
///         if let I2cEvent::Write { .. } = event {
///             self.0 += 1;
///         }
///     }
/// }
/// # }
/// ```
pub trait Decoder<Event> {
    /// Takes the next event.
    fn decode(&mut self, event: Event);
}

impl<Event, F: FnMut(Event)> Decoder<Event> for F {
    fn decode(&mut self, event: Event) {
        self(event);
    }
}

/// The bus `B`, with its traffic shown to the decoder `D`.
///
/// ```
/// # #[cfg(feature = "embedded-io")] {
/// use embedded_io::Write;
/// use seqmon::tap::{StreamEvent, Tap};
///
/// let uart: &mut [u8] = &mut [0; 8];
/// let mut seen = Vec::new();
/// let mut uart = Tap::new(uart, |event: StreamEvent<'_>| {
///     if let StreamEvent::Sent(bytes) = event {
///         seen.extend_from_slice(bytes);
///     }
/// });
/// uart.write_all(b"AT").unwrap();
/// assert_eq!(seen, b"AT");
/// # }
/// ```
///
/// `ROOM` matters only on SPI: see [`with_room`](Self::with_room).
#[derive(Debug)]
pub struct Tap<B, D, const ROOM: usize = 32> {
    bus: B,
    decoder: D,
    /// The bytes in a buffered stream that the decoder has seen and the caller has yet to consume.
    #[cfg(feature = "embedded-io")]
    shown_bytes: usize,
}

impl<B, D> Tap<B, D> {
    /// Taps `bus`.
    pub const fn new(bus: B, decoder: D) -> Self {
        Self {
            bus,
            decoder,
            #[cfg(feature = "embedded-io")]
            shown_bytes: 0,
        }
    }
}

impl<B, D, const ROOM: usize> Tap<B, D, ROOM> {
    /// Sets how many words of an SPI transaction are copied to the stack before in-place transfers
    /// overwrite them. Words that find no room are shown early, as `SpiEvent::Outgoing`.
    ///
    /// ```
    /// # use seqmon::tap::Tap;
    /// # let (sd_card, decoder) = ((), ());
    /// // Room for a whole block, and not only the default of 32 words.
    /// let tapped: Tap<_, _, 512> = Tap::new(sd_card, decoder).with_room();
    /// ```
    pub fn with_room<const WORDS: usize>(self) -> Tap<B, D, WORDS> {
        Tap {
            bus: self.bus,
            decoder: self.decoder,
            #[cfg(feature = "embedded-io")]
            shown_bytes: self.shown_bytes,
        }
    }

    /// The bus, to configure it. The decoder does not see what is done through this.
    pub const fn bus_mut(&mut self) -> &mut B {
        &mut self.bus
    }

    /// The decoder.
    pub const fn decoder_mut(&mut self) -> &mut D {
        &mut self.decoder
    }

    /// Gives back the bus and the decoder.
    pub fn into_parts(self) -> (B, D) {
        (self.bus, self.decoder)
    }
}
