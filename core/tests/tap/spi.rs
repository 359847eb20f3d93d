use embedded_hal::spi::Operation::{self, DelayNs, Read, Transfer, TransferInPlace, Write};
use embedded_hal::spi::{ErrorKind, ErrorType, SpiDevice};
use embedded_hal_async::spi::SpiDevice as AsyncDevice;
use seqmon::tap::Tap;

use crate::{Events, events, pause, poll};

/// Answers with 101, 102 and so on.
#[derive(Debug, Default, PartialEq)]
struct Device {
    calls: Vec<String>,
    answered: u16,
    error: Option<ErrorKind>,
}

impl Device {
    fn run(
        &mut self,
        method: &str,
        operations: &mut [Operation<'_, u16>],
    ) -> Result<(), ErrorKind> {
        self.calls.push(format!("{method} {operations:?}"));
        for operation in operations {
            if let Read(words) | Transfer(words, _) | TransferInPlace(words) = operation {
                for word in words.iter_mut() {
                    self.answered += 1;
                    *word = 100 + self.answered;
                }
            }
        }
        self.error.map_or(Ok(()), Err)
    }
}

impl ErrorType for Device {
    type Error = ErrorKind;
}

impl SpiDevice<u16> for Device {
    fn transaction(&mut self, operations: &mut [Operation<'_, u16>]) -> Result<(), ErrorKind> {
        self.run("transaction", operations)
    }
    fn read(&mut self, words: &mut [u16]) -> Result<(), ErrorKind> {
        self.run("read", &mut [Read(words)])
    }
    fn write(&mut self, words: &[u16]) -> Result<(), ErrorKind> {
        self.run("write", &mut [Write(words)])
    }
    fn transfer(&mut self, read: &mut [u16], write: &[u16]) -> Result<(), ErrorKind> {
        self.run("transfer", &mut [Transfer(read, write)])
    }
    fn transfer_in_place(&mut self, words: &mut [u16]) -> Result<(), ErrorKind> {
        self.run("transfer_in_place", &mut [TransferInPlace(words)])
    }
}

impl AsyncDevice<u16> for Device {
    async fn transaction(
        &mut self,
        operations: &mut [Operation<'_, u16>],
    ) -> Result<(), ErrorKind> {
        pause().await;
        self.run("transaction", operations)
    }
    async fn read(&mut self, words: &mut [u16]) -> Result<(), ErrorKind> {
        pause().await;
        self.run("read", &mut [Read(words)])
    }
    async fn write(&mut self, words: &[u16]) -> Result<(), ErrorKind> {
        pause().await;
        self.run("write", &mut [Write(words)])
    }
    async fn transfer(&mut self, read: &mut [u16], write: &[u16]) -> Result<(), ErrorKind> {
        pause().await;
        self.run("transfer", &mut [Transfer(read, write)])
    }
    async fn transfer_in_place(&mut self, words: &mut [u16]) -> Result<(), ErrorKind> {
        pause().await;
        self.run("transfer_in_place", &mut [TransferInPlace(words)])
    }
}

fn every_method(device: &mut impl SpiDevice<u16>) -> impl std::fmt::Debug {
    let [mut a, mut b, mut c, mut d, mut e] = [[1, 2]; 5];
    let results = [
        device.read(&mut a),
        device.write(&[3]),
        device.transfer(&mut b, &[4, 5, 6]),
        device.transfer_in_place(&mut c),
        device.transaction(&mut [Write(&[7]), Read(&mut d), DelayNs(9), TransferInPlace(&mut e)]),
        device.transaction(&mut []),
    ];
    (results, [a, b, c, d, e])
}

async fn every_async_method(device: &mut impl AsyncDevice<u16>) -> impl std::fmt::Debug {
    let [mut a, mut b, mut c, mut d, mut e] = [[1, 2]; 5];
    let results = [
        device.read(&mut a).await,
        device.write(&[3]).await,
        device.transfer(&mut b, &[4, 5, 6]).await,
        device.transfer_in_place(&mut c).await,
        device
            .transaction(&mut [Write(&[7]), Read(&mut d), DelayNs(9), TransferInPlace(&mut e)])
            .await,
        device.transaction(&mut []).await,
    ];
    (results, [a, b, c, d, e])
}

#[test]
fn every_operation_is_shown_in_order_with_both_its_sides() {
    let expected = [
        "Transfer { sent: [], received: [101, 102] }",
        "End",
        "Transfer { sent: [3], received: [] }",
        "End",
        "Transfer { sent: [4, 5, 6], received: [103, 104] }",
        "End",
        "Transfer { sent: [1, 2], received: [105, 106] }",
        "End",
        "Transfer { sent: [7], received: [] }",
        "Transfer { sent: [], received: [107, 108] }",
        "Delay { ns: 9 }",
        "Transfer { sent: [1, 2], received: [109, 110] }",
        "End",
        "End",
    ];
    assert_eq!(events!(Device::default(), |device| every_method(device)), expected);
    assert_eq!(events!(Device::default(), |device| poll(7, every_async_method(device))), expected);
}

#[test]
fn an_error_passes_through_and_no_stale_word_is_shown_as_received() {
    let failing = || Device { error: Some(ErrorKind::Overrun), ..Device::default() };
    let events = events!(failing(), |device| every_method(device));
    assert_eq!(events[1], "Failed { kind: Overrun, attempted: [Write([3])] }");
    assert!(events.len() == 6 && events.iter().all(|event| event.starts_with("Failed")));
    assert_eq!(events!(failing(), |device| poll(7, every_async_method(device))), events);
}

#[test]
fn words_that_find_no_room_are_shown_before_they_are_overwritten() {
    let mut tap = Tap::new(Device::default(), Events::default()).with_room::<3>();
    let [mut a, mut b] = [[1, 2], [3, 4]];
    let mut operations =
        [TransferInPlace(&mut a), TransferInPlace(&mut b), TransferInPlace(&mut [5])];
    SpiDevice::transaction(&mut tap, &mut operations).unwrap();
    let expected = [
        "Outgoing([3, 4])",
        "Transfer { sent: [1, 2], received: [101, 102] }",
        "Transfer { sent: [], received: [103, 104] }",
        "Transfer { sent: [5], received: [105] }",
        "End",
    ];
    assert_eq!(tap.decoder_mut().0, expected);
}

#[test]
fn each_method_tells_of_its_cancellation_unless_it_never_began() {
    for polls in 0..=6 {
        let events = events!(Device::default(), |device| poll(polls, every_async_method(device)));
        let ends = events.iter().filter(|event| *event == "End").count();
        assert_eq!(ends, polls.saturating_sub(1));
        assert_eq!(events.last().map(String::as_str), (polls > 0).then_some("Cancelled"));
    }
}
