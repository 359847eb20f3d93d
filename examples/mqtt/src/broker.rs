//! A `mosquitto` of our own, on the loopback.

use std::io;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

/// Stops when it is dropped.
pub struct Broker {
    process: Child,
    pub port: u16,
}

impl Broker {
    pub fn start() -> io::Result<Self> {
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        // Given only a port, it listens only on the loopback, and asks for no password.
        let start = |program: &str| {
            Command::new(program).args(["-p", &port.to_string()]).stderr(Stdio::null()).spawn()
        };
        // Debian keeps it off an ordinary user's path.
        let process =
            start("mosquitto").or_else(|_| start("/usr/sbin/mosquitto")).map_err(|error| {
                io::Error::other(format!("cannot start mosquitto: {error}; run: ./run setup"))
            })?;
        let broker = Self { process, port };
        crate::wait_for("the broker", || TcpStream::connect((Ipv4Addr::LOCALHOST, port)).is_ok())?;
        Ok(broker)
    }
}

impl Drop for Broker {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
