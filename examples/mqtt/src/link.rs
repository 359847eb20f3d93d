//! The network between the client and the broker. It can be slow, lose the connection or repeat a
//! packet, and the monitor sits at the client's end of it.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use seqmon::{Clock64, KeyedWatch, Recovery};

use crate::protocol::{Event, Mqtt, Packet};

/// The most packet identifiers in flight that the monitor can follow.
const SLOTS: usize = 16;

/// What the link is to do, and what it has seen.
pub struct Link {
    /// The broker's packets wait while this is set.
    pub is_slow: bool,
    /// Set it to lose the connection.
    pub must_drop: bool,
    /// Set it to deliver the next PUBACK twice.
    pub must_repeat: bool,
    pub watch: KeyedWatch<Mqtt, u16, SLOTS, 32, Clock64<1000>>,
    pub connections_ended: usize,
    pub actions: usize,
    pub reports: usize,
}

/// The link, shared with the thread that carries its packets.
#[derive(Clone)]
pub struct Handle(Arc<Mutex<Link>>);

fn uptime_ms() -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_millis() as u64
}

impl Handle {
    /// Opens a link to the broker on this port of the loopback. Returns the port for the client.
    pub fn open(broker_port: u16) -> io::Result<(Self, u16)> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let port = listener.local_addr()?.port();
        let handle = Self(Arc::new(Mutex::new(Link {
            is_slow: false,
            must_drop: false,
            must_repeat: false,
            watch: KeyedWatch::with_clock(Recovery::SKIP, Clock64::new(uptime_ms)),
            connections_ended: 0,
            actions: 0,
            reports: 0,
        })));
        let carrier = handle.clone();
        std::thread::spawn(move || {
            for client in listener.incoming() {
                // However a connection ends, the client sees the same.
                let _ = client.and_then(|client| carrier.carry(client, broker_port));
                let mut link = carrier.lock();
                link.observe((Mqtt::ClientReceivesLinkDown, None));
                link.connections_ended += 1;
            }
        });
        Ok((handle, port))
    }

    pub fn lock(&self) -> MutexGuard<'_, Link> {
        self.0.lock().expect("no thread panics with the lock")
    }

    /// Carries one connection's packets until it ends.
    fn carry(&self, client: TcpStream, broker_port: u16) -> io::Result<()> {
        let mut client = End::new(client)?;
        let mut broker = End::new(TcpStream::connect((Ipv4Addr::LOCALHOST, broker_port))?)?;
        loop {
            std::thread::sleep(Duration::from_millis(1));
            let mut link = self.lock();
            if std::mem::take(&mut link.must_drop) {
                return Ok(());
            }
            while let Some(packet) = client.next_packet()? {
                link.observe(packet.sent());
                broker.socket.write_all(&packet.bytes)?;
            }
            while !link.is_slow
                && let Some(packet) = broker.next_packet()?
            {
                let event = packet.received();
                if event.0 == Mqtt::ClientReceivesPuback && std::mem::take(&mut link.must_repeat) {
                    println!("the link repeats the PUBACK for {}", event.1.unwrap_or_default());
                    link.observe(event);
                    client.socket.write_all(&packet.bytes)?;
                }
                link.observe(event);
                client.socket.write_all(&packet.bytes)?;
            }
        }
    }
}

impl Link {
    fn observe(&mut self, (action, id): Event) {
        self.actions += 1;
        self.watch.observe(action, id, |report| {
            self.reports += 1;
            println!("{report}\n{}", report.text());
        });
    }
}

/// A socket, and the bytes from it that are not yet a whole packet.
struct End {
    socket: TcpStream,
    pending: Vec<u8>,
}

impl End {
    fn new(socket: TcpStream) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        Ok(Self { socket, pending: Vec::new() })
    }

    fn next_packet(&mut self) -> io::Result<Option<Packet>> {
        let mut buffer = [0; 512];
        loop {
            if let Some(packet) = Packet::take(&mut self.pending) {
                return Ok(Some(packet));
            }
            match self.socket.read(&mut buffer) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(len) => self.pending.extend(&buffer[..len]),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Ok(None),
                Err(error) => return Err(error),
            }
        }
    }
}
