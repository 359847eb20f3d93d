//! A serial port as a stream of bytes that ends when the port goes away.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::time::Duration;

use serial2::SerialPort;

/// Reads a port. People stop a capture by unplugging it or resetting the board, so that is no error.
pub struct Port<R>(R);

impl Port<SerialPort> {
    /// Opens the port at `path` with eight data bits, no parity, one stop bit and no flow control.
    /// It is raw: nothing is echoed to the device, and no byte is changed or held back.
    pub fn open(path: &Path, baud: u32) -> io::Result<Self> {
        let mut port = SerialPort::open(path, baud)?;
        // The length does not matter: after a timeout, `read` tries again.
        port.set_read_timeout(Duration::from_secs(3600))?;
        Ok(Self(port))
    }
}

impl<R: Read> Port<R> {
    /// A port that its user has opened and set up.
    pub fn already_open(port: R) -> Self {
        Self(port)
    }
}

impl<R: Read> Read for Port<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use ErrorKind::{Interrupted, TimedOut, WouldBlock};
        loop {
            match self.0.read(buffer) {
                Err(error) if matches!(error.kind(), Interrupted | TimedOut) => {}
                Err(error) if error.kind() == WouldBlock => {
                    std::thread::sleep(Duration::from_millis(10))
                }
                // Each system and driver has its own error for a port that is gone, and an open
                // port has no other reason to fail.
                result => return Ok(result.unwrap_or(0)),
            }
        }
    }
}
