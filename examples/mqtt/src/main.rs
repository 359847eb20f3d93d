//! Monitors the unmodified `rumqttc` client against `mosquitto`, with one diagram that has a key.
//!
//! The client has a dozen publishes in flight, pings, loses its connection and publishes again. With
//! `--duplicate` the link then repeats an acknowledgement. `seqmon decode` explains the output.

mod broker;
mod link;
mod protocol;

use std::error::Error;
use std::io;
use std::time::{Duration, Instant};

use rumqttc::{Client, Connection, Event, MqttOptions, Outgoing, Packet, QoS};

const IN_FLIGHT: usize = 12;
/// Ends a wait that would be for ever.
const PATIENCE: Duration = Duration::from_secs(30);

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    let must_duplicate = std::env::args().any(|argument| argument == "--duplicate");
    let broker = broker::Broker::start()?;
    let (link, port) = link::Handle::open(broker.port)?;
    let mut options = MqttOptions::new("example", "127.0.0.1", port);
    options.set_keep_alive(Duration::from_secs(3));
    let (client, connection) = Client::new(options, 2 * IN_FLIGHT);
    let mut session = Session { client, connection, link };

    session.publish_all_at_once()?;
    session.acknowledgements()?;
    session.run_until(1, |event| matches!(event, Event::Incoming(Packet::PingResp)))?;
    println!("ping answered");

    session.publish_all_at_once()?;
    session.link.lock().must_drop = true;
    println!("connection lost: {}", session.run_until_error());
    session.link.lock().is_slow = false;

    session.publish_all_at_once()?;
    if must_duplicate {
        session.link.lock().must_repeat = true;
        session.link.lock().is_slow = false;
        println!("the client gave up: {}", session.run_until_error());
    } else {
        session.acknowledgements()?;
        session.client.disconnect()?;
        session.run_until(1, |event| matches!(event, Event::Outgoing(Outgoing::Disconnect)))?;
    }
    wait_for("the connection to end", || session.link.lock().connections_ended == 2)?;
    let link = session.link.lock();
    let verdict = if link.watch.is_complete() { "complete" } else { "incomplete" };
    println!("{verdict} after {} actions; reports: {}", link.actions, link.reports);
    Ok(())
}

struct Session {
    client: Client,
    connection: Connection,
    link: link::Handle,
}

impl Session {
    /// Connects if need be, and publishes on a link so slow that nothing is acknowledged yet.
    fn publish_all_at_once(&mut self) -> Outcome {
        if self.connection.eventloop.network.is_none() {
            self.run_until(1, |event| matches!(event, Event::Incoming(Packet::ConnAck(_))))?;
        }
        self.link.lock().is_slow = true;
        for quality in [QoS::AtLeastOnce, QoS::ExactlyOnce].into_iter().cycle().take(IN_FLIGHT) {
            self.client.publish("sensor/level", quality, false, "42")?;
        }
        self.run_until(IN_FLIGHT, |event| matches!(event, Event::Outgoing(Outgoing::Publish(_))))?;
        wait_for("the publishes", || self.link.lock().watch.len() == IN_FLIGHT)?;
        println!("{IN_FLIGHT} identifiers in flight");
        Ok(())
    }

    fn acknowledgements(&mut self) -> Outcome {
        self.link.lock().is_slow = false;
        self.run_until(IN_FLIGHT, |event| {
            matches!(event, Event::Incoming(Packet::PubAck(_) | Packet::PubComp(_)))
        })
    }

    /// Runs the client until `count` of its events have been `wanted`.
    fn run_until(&mut self, mut count: usize, wanted: fn(&Event) -> bool) -> Outcome {
        let began = Instant::now();
        while count > 0 {
            let patience = PATIENCE.saturating_sub(began.elapsed());
            let event =
                self.connection.recv_timeout(patience).map_err(|_| "the client is stuck")??;
            count -= usize::from(wanted(&event));
        }
        Ok(())
    }

    fn run_until_error(&mut self) -> String {
        self.run_until(1, |_| false).err().map(|error| error.to_string()).unwrap_or_default()
    }
}

fn wait_for(what: &str, mut is_done: impl FnMut() -> bool) -> io::Result<()> {
    let began = Instant::now();
    while !is_done() {
        if began.elapsed() > PATIENCE {
            return Err(io::Error::other(format!("gave up waiting for {what}")));
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok(())
}
