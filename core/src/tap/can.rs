//! The tap on a CAN bus.

use embedded_can::{Error, ErrorKind};

use super::{Decoder, Tap};

/// What happened on a CAN interface with frames of type `F`. `WouldBlock` is no event.
///
/// ```
/// use embedded_can::{Frame, blocking::Can};
/// use seqmon::tap::{CanEvent, Tap};
///
/// seqmon::interaction! { Poll { loop { ecu!request; ecu?reply; } } }
///
/// fn monitored<B: Can>(bus: B) -> impl Can {
///     let mut monitor = seqmon::Monitor::new();
///     Tap::new(bus, move |event: CanEvent<'_, B::Frame>| {
///         let action = match event {
///             CanEvent::Sent(frame) if frame.is_remote_frame() => Poll::EcuSendsRequest,
///             CanEvent::Received(_) => Poll::EcuReceivesReply,
///             _ => return,
///         };
///         assert!(monitor.observe(action).is_ok());
///     })
/// }
/// ```
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CanEvent<'a, F> {
    /// The frame is in the transmit buffer. One with a higher priority may yet overtake it.
    Sent(&'a F),
    /// This frame, shown before as `Sent`, never reached the bus: the next has taken its place.
    Displaced(&'a F),
    /// The frame came.
    Received(&'a F),
    /// The frame was not sent.
    TransmitFailed(&'a F, ErrorKind),
    /// Receiving failed, so a frame may be lost.
    ReceiveFailed(ErrorKind),
}

impl<B, D, const ROOM: usize> embedded_can::blocking::Can for Tap<B, D, ROOM>
where
    B: embedded_can::blocking::Can,
    D: for<'a> Decoder<CanEvent<'a, B::Frame>>,
{
    type Frame = B::Frame;
    type Error = B::Error;

    fn transmit(&mut self, frame: &B::Frame) -> Result<(), B::Error> {
        let result = self.bus.transmit(frame);
        self.decoder.decode(match &result {
            Ok(()) => CanEvent::Sent(frame),
            Err(error) => CanEvent::TransmitFailed(frame, error.kind()),
        });
        result
    }

    fn receive(&mut self) -> Result<B::Frame, B::Error> {
        let result = self.bus.receive();
        self.decoder.decode(match &result {
            Ok(frame) => CanEvent::Received(frame),
            Err(error) => CanEvent::ReceiveFailed(error.kind()),
        });
        result
    }
}

impl<B, D, const ROOM: usize> embedded_can::nb::Can for Tap<B, D, ROOM>
where
    B: embedded_can::nb::Can,
    D: for<'a> Decoder<CanEvent<'a, B::Frame>>,
{
    type Frame = B::Frame;
    type Error = B::Error;

    fn transmit(&mut self, frame: &B::Frame) -> nb::Result<Option<B::Frame>, B::Error> {
        let result = self.bus.transmit(frame);
        match &result {
            Ok(displaced) => {
                if let Some(displaced) = displaced {
                    self.decoder.decode(CanEvent::Displaced(displaced));
                }
                self.decoder.decode(CanEvent::Sent(frame));
            }
            Err(nb::Error::Other(error)) => {
                self.decoder.decode(CanEvent::TransmitFailed(frame, error.kind()));
            }
            Err(nb::Error::WouldBlock) => {}
        }
        result
    }

    fn receive(&mut self) -> nb::Result<B::Frame, B::Error> {
        let result = self.bus.receive();
        match &result {
            Ok(frame) => self.decoder.decode(CanEvent::Received(frame)),
            Err(nb::Error::Other(error)) => {
                self.decoder.decode(CanEvent::ReceiveFailed(error.kind()));
            }
            Err(nb::Error::WouldBlock) => {}
        }
        result
    }
}
