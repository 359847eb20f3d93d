//! The tap on a stream of bytes.

use embedded_io::{Error, ErrorKind, ErrorType, ReadExactError, ReadReady, WriteReady};

#[cfg(feature = "embedded-io-async")]
use super::cancel::or_tell;
use super::{Decoder, Tap};

/// What happened on a stream. Bytes come in pieces of any size, never empty, and each byte once.
///
/// `read_exact` and `write_all` do not say how far they got before an error, the stream's end or
/// a cancellation. The decoder is not shown those bytes, and should then look for a new start.
///
/// ```
/// use embedded_io::Write;
/// use seqmon::tap::{StreamEvent, Tap};
///
/// let mut lines = 0;
/// let mut wire = [0; 16];
/// let mut port = Tap::new(&mut wire[..], |event: StreamEvent<'_>| {
///     if let StreamEvent::Sent(bytes) = event {
///         lines += bytes.iter().filter(|&&byte| byte == b'\r').count();
///     }
/// });
/// port.write_all(b"AT\rATI\r")?;
/// assert_eq!(lines, 2);
/// # Ok::<(), embedded_io::SliceWriteError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StreamEvent<'a> {
    /// The stream took these bytes. It may hold them back until `Flushed`.
    Sent(&'a [u8]),
    /// These bytes came. With `BufRead`, that is when they first show in the buffer.
    Received(&'a [u8]),
    /// All that was sent has reached its destination.
    Flushed,
    /// A read found the end of the stream.
    Ended,
    /// A read failed.
    ReadFailed(ErrorKind),
    /// A write or a flush failed.
    WriteFailed(ErrorKind),
    /// A read's future was dropped midway. No byte is lost if the stream's `read` is cancel-safe.
    ReadCancelled,
    /// The future of a write or a flush was dropped midway. No byte has gone unseen if it was a
    /// `write`, and the stream's is cancel-safe.
    WriteCancelled,
}

impl<B: ErrorType, D: for<'a> Decoder<StreamEvent<'a>>, const ROOM: usize> Tap<B, D, ROOM> {
    fn show_read(
        &mut self,
        buffer: &[u8],
        result: Result<usize, B::Error>,
    ) -> Result<usize, B::Error> {
        match &result {
            Ok(0) if !buffer.is_empty() => self.decoder.decode(StreamEvent::Ended),
            Ok(len) => self.show_consumed(buffer.get(..*len).unwrap_or(buffer)),
            Err(error) => self.decoder.decode(StreamEvent::ReadFailed(error.kind())),
        }
        result
    }

    fn show_read_exact(
        &mut self,
        buffer: &[u8],
        result: Result<(), ReadExactError<B::Error>>,
    ) -> Result<(), ReadExactError<B::Error>> {
        let event = match &result {
            Ok(()) => {
                self.show_consumed(buffer);
                return result;
            }
            Err(ReadExactError::UnexpectedEof) => StreamEvent::Ended,
            Err(ReadExactError::Other(error)) => StreamEvent::ReadFailed(error.kind()),
        };
        // It took what was buffered before it failed.
        self.shown_bytes = 0;
        self.decoder.decode(event);
        result
    }

    fn show_consumed(&mut self, bytes: &[u8]) {
        show_new(&mut self.decoder, bytes, self.shown_bytes);
        self.shown_bytes = self.shown_bytes.saturating_sub(bytes.len());
    }

    fn show_write(&mut self, bytes: &[u8], result: Result<usize, &B::Error>) {
        match result.map(|len| bytes.get(..len).unwrap_or(bytes)) {
            Ok([]) => {}
            Ok(sent) => self.decoder.decode(StreamEvent::Sent(sent)),
            Err(error) => self.decoder.decode(StreamEvent::WriteFailed(error.kind())),
        }
    }

    fn show_flush(&mut self, result: Result<(), B::Error>) -> Result<(), B::Error> {
        self.decoder.decode(match &result {
            Ok(()) => StreamEvent::Flushed,
            Err(error) => StreamEvent::WriteFailed(error.kind()),
        });
        result
    }
}

fn show_buffered<'b, E: Error>(
    decoder: &mut impl for<'a> Decoder<StreamEvent<'a>>,
    shown_bytes: &mut usize,
    result: Result<&'b [u8], E>,
) -> Result<&'b [u8], E> {
    match &result {
        Ok([]) => decoder.decode(StreamEvent::Ended),
        Ok(bytes) => {
            show_new(decoder, bytes, *shown_bytes);
            *shown_bytes = bytes.len().max(*shown_bytes);
        }
        Err(error) => decoder.decode(StreamEvent::ReadFailed(error.kind())),
    }
    result
}

fn show_new(decoder: &mut impl for<'a> Decoder<StreamEvent<'a>>, bytes: &[u8], shown_bytes: usize) {
    if let Some(new @ [_, ..]) = bytes.get(shown_bytes..) {
        decoder.decode(StreamEvent::Received(new));
    }
}

impl<B: ErrorType, D, const ROOM: usize> ErrorType for Tap<B, D, ROOM> {
    type Error = B::Error;
}

impl<B: ReadReady, D, const ROOM: usize> ReadReady for Tap<B, D, ROOM> {
    fn read_ready(&mut self) -> Result<bool, B::Error> {
        self.bus.read_ready()
    }
}

impl<B: WriteReady, D, const ROOM: usize> WriteReady for Tap<B, D, ROOM> {
    fn write_ready(&mut self) -> Result<bool, B::Error> {
        self.bus.write_ready()
    }
}

impl<B, D, const ROOM: usize> embedded_io::Read for Tap<B, D, ROOM>
where
    B: embedded_io::Read,
    D: for<'a> Decoder<StreamEvent<'a>>,
{
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, B::Error> {
        let result = self.bus.read(buffer);
        self.show_read(buffer, result)
    }

    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<(), ReadExactError<B::Error>> {
        let result = self.bus.read_exact(buffer);
        self.show_read_exact(buffer, result)
    }
}

impl<B, D, const ROOM: usize> embedded_io::BufRead for Tap<B, D, ROOM>
where
    B: embedded_io::BufRead,
    D: for<'a> Decoder<StreamEvent<'a>>,
{
    fn fill_buf(&mut self) -> Result<&[u8], B::Error> {
        let result = self.bus.fill_buf();
        show_buffered(&mut self.decoder, &mut self.shown_bytes, result)
    }

    fn consume(&mut self, len: usize) {
        self.shown_bytes = self.shown_bytes.saturating_sub(len);
        self.bus.consume(len);
    }
}

impl<B, D, const ROOM: usize> embedded_io::Write for Tap<B, D, ROOM>
where
    B: embedded_io::Write,
    D: for<'a> Decoder<StreamEvent<'a>>,
{
    fn write(&mut self, bytes: &[u8]) -> Result<usize, B::Error> {
        let result = self.bus.write(bytes);
        self.show_write(bytes, result.as_ref().copied());
        result
    }

    fn write_all(&mut self, bytes: &[u8]) -> Result<(), B::Error> {
        let result = self.bus.write_all(bytes);
        self.show_write(bytes, result.as_ref().map(|()| bytes.len()));
        result
    }

    fn flush(&mut self) -> Result<(), B::Error> {
        let result = self.bus.flush();
        self.show_flush(result)
    }
}

#[cfg(feature = "embedded-io-async")]
impl<B, D, const ROOM: usize> embedded_io_async::Read for Tap<B, D, ROOM>
where
    B: embedded_io_async::Read,
    D: for<'a> Decoder<StreamEvent<'a>>,
{
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, B::Error> {
        let result =
            or_tell(&mut self.decoder, StreamEvent::ReadCancelled, self.bus.read(buffer)).await;
        self.show_read(buffer, result)
    }

    async fn read_exact(&mut self, buffer: &mut [u8]) -> Result<(), ReadExactError<B::Error>> {
        // If it is cancelled, it has taken what was buffered.
        let shown_bytes = core::mem::take(&mut self.shown_bytes);
        let result =
            or_tell(&mut self.decoder, StreamEvent::ReadCancelled, self.bus.read_exact(buffer))
                .await;
        self.shown_bytes = shown_bytes;
        self.show_read_exact(buffer, result)
    }
}

#[cfg(feature = "embedded-io-async")]
impl<B, D, const ROOM: usize> embedded_io_async::BufRead for Tap<B, D, ROOM>
where
    B: embedded_io_async::BufRead,
    D: for<'a> Decoder<StreamEvent<'a>>,
{
    async fn fill_buf(&mut self) -> Result<&[u8], B::Error> {
        let result =
            or_tell(&mut self.decoder, StreamEvent::ReadCancelled, self.bus.fill_buf()).await;
        show_buffered(&mut self.decoder, &mut self.shown_bytes, result)
    }

    fn consume(&mut self, len: usize) {
        self.shown_bytes = self.shown_bytes.saturating_sub(len);
        self.bus.consume(len);
    }
}

#[cfg(feature = "embedded-io-async")]
impl<B, D, const ROOM: usize> embedded_io_async::Write for Tap<B, D, ROOM>
where
    B: embedded_io_async::Write,
    D: for<'a> Decoder<StreamEvent<'a>>,
{
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, B::Error> {
        let result =
            or_tell(&mut self.decoder, StreamEvent::WriteCancelled, self.bus.write(bytes)).await;
        self.show_write(bytes, result.as_ref().copied());
        result
    }

    async fn write_all(&mut self, bytes: &[u8]) -> Result<(), B::Error> {
        let result =
            or_tell(&mut self.decoder, StreamEvent::WriteCancelled, self.bus.write_all(bytes))
                .await;
        self.show_write(bytes, result.as_ref().map(|()| bytes.len()));
        result
    }

    async fn flush(&mut self) -> Result<(), B::Error> {
        let result =
            or_tell(&mut self.decoder, StreamEvent::WriteCancelled, self.bus.flush()).await;
        self.show_flush(result)
    }
}
