//! What an MQTT 3.1.1 client that publishes may do, and how to tell that from its packets.

seqmon::interaction! {
    /// Clean sessions: a lost link ends every exchange.
    pub Mqtt {
        view client;
        key id;
        never client?unknown, client!unknown;
        after client!publish_1 | client!publish_2
            expect client?puback | client?pubrec | client?link_down within 10 s;
        loop {
            client -> broker: connect;
            partial {
                broker -> client: connack;
                par {
                    loop {
                        alt {
                            client -> broker: publish_1(id);
                            broker -> client: puback(id);
                        } else {
                            client -> broker: publish_2(id);
                            broker -> client: pubrec(id);
                            client -> broker: pubrel(id);
                            broker -> client: pubcomp(id);
                        }
                    }
                } and {
                    loop { client -> broker: pingreq; broker -> client: pingresp; }
                } and {
                    loop { client -> broker: publish_0; }
                }
                client -> broker: disconnect;
            }
            client?link_down;
        }
    }
}

/// An action, and the packet identifier if it has one.
pub type Event = (Mqtt, Option<u16>);

/// One whole packet.
pub struct Packet {
    pub bytes: Vec<u8>,
    header_len: usize,
}

impl Packet {
    /// Takes the first packet out of `stream`, if all of it is there.
    pub fn take(stream: &mut Vec<u8>) -> Option<Self> {
        // The length has seven bits in each byte, and the top bit says that another follows.
        let header_len = 2 + stream.get(1..)?.iter().take(4).position(|byte| byte & 0x80 == 0)?;
        let digits = stream[1..header_len].iter().rev();
        let len = header_len + digits.fold(0, |len, byte| len << 7 | usize::from(byte & 0x7F));
        (len <= stream.len()).then(|| Self { bytes: stream.drain(..len).collect(), header_len })
    }

    /// The number at `offset` in the body.
    fn number(&self, offset: usize) -> Option<u16> {
        let bytes = self.bytes.get(self.header_len + offset..)?.first_chunk()?;
        Some(u16::from_be_bytes(*bytes))
    }

    /// What it is, if the client sent it.
    pub fn sent(&self) -> Event {
        let after_topic = self.number(0).and_then(|len| self.number(2 + usize::from(len)));
        let quality = self.bytes[0] >> 1 & 3;
        match (self.bytes[0] >> 4, quality) {
            (1, _) => (Mqtt::ClientSendsConnect, None),
            (3, 0) => (Mqtt::ClientSendsPublish0, None),
            (3, 1) => (Mqtt::ClientSendsPublish1, after_topic),
            (3, 2) => (Mqtt::ClientSendsPublish2, after_topic),
            (6, _) => (Mqtt::ClientSendsPubrel, self.number(0)),
            (12, _) => (Mqtt::ClientSendsPingreq, None),
            (14, _) => (Mqtt::ClientSendsDisconnect, None),
            _ => (Mqtt::ClientSendsUnknown, None),
        }
    }

    /// What it is, if the client receives it.
    pub fn received(&self) -> Event {
        match self.bytes[0] >> 4 {
            2 => (Mqtt::ClientReceivesConnack, None),
            4 => (Mqtt::ClientReceivesPuback, self.number(0)),
            5 => (Mqtt::ClientReceivesPubrec, self.number(0)),
            7 => (Mqtt::ClientReceivesPubcomp, self.number(0)),
            13 => (Mqtt::ClientReceivesPingresp, None),
            _ => (Mqtt::ClientReceivesUnknown, None),
        }
    }
}
