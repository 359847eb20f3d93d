use embedded_io::{BufRead, ErrorKind, ErrorType, Read, ReadReady, Write, WriteReady};
use embedded_io_async as asynch;

use crate::{events, pause, poll};

/// Passes three bytes at a time, but has a `write_all` of its own that sends one packet.
#[derive(Debug, PartialEq)]
struct Port {
    incoming: &'static [u8],
    packets: Vec<Vec<u8>>,
    error: Option<ErrorKind>,
}

impl Port {
    fn new(error: Option<ErrorKind>) -> Self {
        Self { incoming: &[11, 12, 13, 14, 15, 16, 17, 18], packets: Vec::new(), error }
    }

    fn buffered(&self) -> Result<&'static [u8], ErrorKind> {
        self.error.map_or(Ok(&self.incoming[..self.incoming.len().min(3)]), Err)
    }

    fn take(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        let len = self.buffered()?.len().min(buffer.len());
        buffer[..len].copy_from_slice(self.incoming.split_off(..len).unwrap());
        Ok(len)
    }

    fn put(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.packets.push(bytes.to_vec());
        self.error.map_or(Ok(bytes.len()), Err)
    }
}

impl ErrorType for Port {
    type Error = ErrorKind;
}

impl ReadReady for Port {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        self.error.map_or(Ok(true), Err)
    }
}

impl WriteReady for Port {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        self.error.map_or(Ok(false), Err)
    }
}

impl Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        self.take(buffer)
    }
}

impl asynch::Read for Port {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        pause().await;
        self.take(buffer)
    }
}

impl BufRead for Port {
    fn fill_buf(&mut self) -> Result<&[u8], ErrorKind> {
        self.buffered()
    }
    fn consume(&mut self, len: usize) {
        self.incoming = &self.incoming[len..];
    }
}

impl asynch::BufRead for Port {
    async fn fill_buf(&mut self) -> Result<&[u8], ErrorKind> {
        pause().await;
        self.buffered()
    }
    fn consume(&mut self, len: usize) {
        self.incoming = &self.incoming[len..];
    }
}

impl Write for Port {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.put(&bytes[..bytes.len().min(3)])
    }
    fn write_all(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        self.put(bytes).map(drop)
    }
    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.put(b"flush").map(drop)
    }
}

impl asynch::Write for Port {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        pause().await;
        self.put(&bytes[..bytes.len().min(3)])
    }
    async fn write_all(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        pause().await;
        self.put(bytes).map(drop)
    }
    async fn flush(&mut self) -> Result<(), ErrorKind> {
        pause().await;
        self.put(b"flush").map(drop)
    }
}

fn every_method(port: &mut (impl BufRead + Write)) -> impl std::fmt::Debug {
    let [mut a, mut b, mut c] = [[0; 4]; 3];
    let mut results = vec![
        format!("{:?}", port.write(&[1, 2, 3, 4])),
        format!("{:?}", port.write(&[])),
        format!("{:?}", port.write_all(&[5, 6, 7, 8])),
        format!("{:?}", port.flush()),
        format!("{:?}", port.read(&mut [])),
        format!("{:?}", port.read(&mut a)),
        format!("{:?}", port.fill_buf()),
        format!("{:?}", port.fill_buf()),
    ];
    port.consume(usize::from(a[0] != 0));
    results.extend([
        format!("{:?}", port.fill_buf()),
        format!("{:?}", port.read_exact(&mut b)),
        format!("{:?}", port.read(&mut c)),
        format!("{:?}", port.fill_buf()),
        format!("{:?}", port.read_exact(&mut c)),
    ]);
    (results, [a, b, c])
}

async fn every_async_method(
    port: &mut (impl asynch::BufRead + asynch::Write),
) -> impl std::fmt::Debug {
    let [mut a, mut b, mut c] = [[0; 4]; 3];
    let mut results = vec![
        format!("{:?}", port.write(&[1, 2, 3, 4]).await),
        format!("{:?}", port.write(&[]).await),
        format!("{:?}", port.write_all(&[5, 6, 7, 8]).await),
        format!("{:?}", port.flush().await),
        format!("{:?}", port.read(&mut []).await),
        format!("{:?}", port.read(&mut a).await),
        format!("{:?}", port.fill_buf().await),
        format!("{:?}", port.fill_buf().await),
    ];
    port.consume(usize::from(a[0] != 0));
    results.extend([
        format!("{:?}", port.fill_buf().await),
        format!("{:?}", port.read_exact(&mut b).await),
        format!("{:?}", port.read(&mut c).await),
        format!("{:?}", port.fill_buf().await),
        format!("{:?}", port.read_exact(&mut c).await),
    ]);
    (results, [a, b, c])
}

#[test]
fn each_byte_that_passed_is_shown_once_however_it_is_read() {
    let expected = [
        "Sent([1, 2, 3])",
        "Sent([5, 6, 7, 8])",
        "Flushed",
        "Received([11, 12, 13])",
        "Received([14, 15, 16])",
        "Received([17])",
        "Received([18])",
        "Ended",
        "Ended",
        "Ended",
    ];
    assert_eq!(events!(Port::new(None), |port| every_method(port)), expected);
    assert_eq!(events!(Port::new(None), |port| poll(99, every_async_method(port))), expected);
}

#[test]
fn errors_pass_through_and_are_shown_with_their_direction() {
    let failing = || Port::new(Some(ErrorKind::TimedOut));
    let expected = [&["WriteFailed(TimedOut)"; 4][..], &["ReadFailed(TimedOut)"; 9]].concat();
    assert_eq!(events!(failing(), |port| every_method(port)), expected);
    assert_eq!(events!(failing(), |port| poll(99, every_async_method(port))), expected);
}

#[test]
fn readiness_passes_through_unseen() {
    for error in [None, Some(ErrorKind::TimedOut)] {
        let events = events!(Port::new(error), |port| (port.read_ready(), port.write_ready()));
        assert!(events.is_empty(), "{events:?}");
    }
}

#[test]
fn each_method_tells_of_its_cancellation() {
    for polls in 1..=14 {
        let events = events!(Port::new(None), |port| poll(polls, every_async_method(port)));
        let expected = if polls <= 4 { "WriteCancelled" } else { "ReadCancelled" };
        assert_eq!(events.last().unwrap(), expected);
    }
}

#[test]
fn a_cancelled_read_hides_no_later_byte() {
    let events = events!(Port::new(None), |port| {
        poll(1, asynch::Read::read(port, &mut [0; 4]));
        poll(2, asynch::BufRead::fill_buf(port));
        // It takes the three buffered bytes, and is dropped while it waits for the fourth.
        poll(2, asynch::Read::read_exact(port, &mut [0; 4]));
        poll(2, asynch::Read::read(port, &mut [0; 4]))
    });
    let expected =
        ["ReadCancelled", "Received([11, 12, 13])", "ReadCancelled", "Received([14, 15, 16])"];
    assert_eq!(events, expected);
}
