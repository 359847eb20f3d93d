use embedded_hal::i2c::Operation::{self, Read, Write};
use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource};
use embedded_hal_async::i2c::I2c as AsyncI2c;

use crate::{events, pause, poll};

/// Has one device, at 700, which answers with the number of calls so far.
#[derive(Debug, Default, PartialEq)]
struct Bus {
    calls: Vec<String>,
}

impl Bus {
    fn run(
        &mut self,
        method: &str,
        address: u16,
        operations: &mut [Operation<'_>],
    ) -> Result<(), ErrorKind> {
        self.calls.push(format!("{method} {address} {operations:?}"));
        if address != 700 {
            return Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address));
        }
        for operation in operations {
            if let Read(bytes) = operation {
                bytes.fill(self.calls.len() as u8);
            }
        }
        Ok(())
    }
}

impl ErrorType for Bus {
    type Error = ErrorKind;
}

impl I2c<u16> for Bus {
    fn transaction(
        &mut self,
        address: u16,
        operations: &mut [Operation<'_>],
    ) -> Result<(), ErrorKind> {
        self.run("transaction", address, operations)
    }
    fn read(&mut self, address: u16, read: &mut [u8]) -> Result<(), ErrorKind> {
        self.run("read", address, &mut [Read(read)])
    }
    fn write(&mut self, address: u16, write: &[u8]) -> Result<(), ErrorKind> {
        self.run("write", address, &mut [Write(write)])
    }
    fn write_read(&mut self, address: u16, write: &[u8], read: &mut [u8]) -> Result<(), ErrorKind> {
        self.run("write_read", address, &mut [Write(write), Read(read)])
    }
}

impl AsyncI2c<u16> for Bus {
    async fn transaction(
        &mut self,
        address: u16,
        operations: &mut [Operation<'_>],
    ) -> Result<(), ErrorKind> {
        pause().await;
        self.run("transaction", address, operations)
    }
    async fn read(&mut self, address: u16, read: &mut [u8]) -> Result<(), ErrorKind> {
        pause().await;
        self.run("read", address, &mut [Read(read)])
    }
    async fn write(&mut self, address: u16, write: &[u8]) -> Result<(), ErrorKind> {
        pause().await;
        self.run("write", address, &mut [Write(write)])
    }
    async fn write_read(
        &mut self,
        address: u16,
        write: &[u8],
        read: &mut [u8],
    ) -> Result<(), ErrorKind> {
        pause().await;
        self.run("write_read", address, &mut [Write(write), Read(read)])
    }
}

fn every_method(bus: &mut impl I2c<u16>, address: u16) -> impl std::fmt::Debug {
    let [mut a, mut b, mut c] = [[0; 2]; 3];
    let results = [
        bus.read(address, &mut a),
        bus.write(address, &[]),
        bus.write_read(address, &[7], &mut b),
        bus.transaction(address, &mut [Read(&mut c), Write(&[8]), Write(&[9])]),
    ];
    (results, [a, b, c])
}

async fn every_async_method(bus: &mut impl AsyncI2c<u16>, address: u16) -> impl std::fmt::Debug {
    let [mut a, mut b, mut c] = [[0; 2]; 3];
    let results = [
        bus.read(address, &mut a).await,
        bus.write(address, &[]).await,
        bus.write_read(address, &[7], &mut b).await,
        bus.transaction(address, &mut [Read(&mut c), Write(&[8]), Write(&[9])]).await,
    ];
    (results, [a, b, c])
}

#[test]
fn every_operation_is_shown_in_order_even_an_empty_probe() {
    let stop = "Stop { address: 700 }";
    let expected = [
        "Read { address: 700, bytes: [1, 1] }",
        stop,
        "Write { address: 700, bytes: [] }",
        stop,
        "Write { address: 700, bytes: [7] }",
        "Read { address: 700, bytes: [3, 3] }",
        stop,
        "Read { address: 700, bytes: [4, 4] }",
        "Write { address: 700, bytes: [8] }",
        "Write { address: 700, bytes: [9] }",
        stop,
    ];
    assert_eq!(events!(Bus::default(), |bus| every_method(bus, 700)), expected);
    assert_eq!(events!(Bus::default(), |bus| poll(5, every_async_method(bus, 700))), expected);
}

#[test]
fn a_missing_acknowledgement_passes_through_and_is_shown_with_its_address() {
    let events = events!(Bus::default(), |bus| every_method(bus, 5));
    let failed = "Failed { address: 5, kind: NoAcknowledge(Address), attempted: [";
    assert!(events.len() == 4 && events.iter().all(|event| event.starts_with(failed)));
    assert!(events[2].ends_with("[Write([7]), Read([0, 0])] }"));
    assert_eq!(events!(Bus::default(), |bus| poll(5, every_async_method(bus, 5))), events);
}

#[test]
fn each_method_tells_of_its_cancellation() {
    for polls in 1..=4 {
        let events = events!(Bus::default(), |bus| poll(polls, every_async_method(bus, 700)));
        assert_eq!(events.iter().filter(|event| event.starts_with("Stop")).count(), polls - 1);
        assert_eq!(events.last().unwrap(), "Cancelled { address: 700 }");
    }
}
