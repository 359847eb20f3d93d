use embedded_can::blocking::Can as Blocking;
use embedded_can::nb::Can;
use embedded_can::{ErrorKind, Id, StandardId};

use crate::events;

/// A remote frame, by its identifier.
#[derive(Debug, PartialEq)]
struct Frame(u16);

impl embedded_can::Frame for Frame {
    fn new(_: impl Into<Id>, _: &[u8]) -> Option<Self> {
        None
    }
    fn new_remote(_: impl Into<Id>, _: usize) -> Option<Self> {
        None
    }
    fn is_extended(&self) -> bool {
        false
    }
    fn is_remote_frame(&self) -> bool {
        true
    }
    fn id(&self) -> Id {
        StandardId::new(self.0).unwrap().into()
    }
    fn dlc(&self) -> usize {
        0
    }
    fn data(&self) -> &[u8] {
        &[]
    }
}

/// Has one mailbox, and loops it back. Identifier 0 is an error.
#[derive(Debug, Default, PartialEq)]
struct Bus {
    mailbox: Option<Frame>,
    has_overrun: bool,
}

impl Can for Bus {
    type Frame = Frame;
    type Error = ErrorKind;

    fn transmit(&mut self, frame: &Frame) -> nb::Result<Option<Frame>, ErrorKind> {
        self.has_overrun = frame.0 == 0;
        match &self.mailbox {
            _ if self.has_overrun => Err(nb::Error::Other(ErrorKind::Bit)),
            Some(pending) if pending.0 <= frame.0 => Err(nb::Error::WouldBlock),
            _ => Ok(self.mailbox.replace(Frame(frame.0))),
        }
    }

    fn receive(&mut self) -> nb::Result<Frame, ErrorKind> {
        if self.has_overrun {
            return Err(nb::Error::Other(ErrorKind::Overrun));
        }
        self.mailbox.take().ok_or(nb::Error::WouldBlock)
    }
}

impl Blocking for Bus {
    type Frame = Frame;
    type Error = ErrorKind;

    fn transmit(&mut self, frame: &Frame) -> Result<(), ErrorKind> {
        nb::block!(Can::transmit(self, frame)).map(drop)
    }

    fn receive(&mut self) -> Result<Frame, ErrorKind> {
        nb::block!(Can::receive(self))
    }
}

#[test]
fn a_displaced_frame_is_shown_and_would_block_is_not() {
    let events = events!(Bus::default(), |bus| (
        [5, 6, 4].map(|id| Can::transmit(bus, &Frame(id))),
        [Can::receive(bus), Can::receive(bus)],
        (Can::transmit(bus, &Frame(0)), Can::receive(bus)),
    ));
    let expected = [
        "Sent(Frame(5))",
        "Displaced(Frame(5))",
        "Sent(Frame(4))",
        "Received(Frame(4))",
        "TransmitFailed(Frame(0), Bit)",
        "ReceiveFailed(Overrun)",
    ];
    assert_eq!(events, expected);
}

#[test]
fn a_blocking_bus_shows_frames_and_errors() {
    let events = events!(Bus::default(), |bus| {
        [5, 0].map(|id| (Blocking::transmit(bus, &Frame(id)), Blocking::receive(bus)))
    });
    let expected = [
        "Sent(Frame(5))",
        "Received(Frame(5))",
        "TransmitFailed(Frame(0), Bit)",
        "ReceiveFailed(Overrun)",
    ];
    assert_eq!(events, expected);
}
