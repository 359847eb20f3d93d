//! The unmodified `embedded-sdmmc` driver on QEMU's SD card, with a tap between the two.
//!
//! Reports are stored as `capture.bin` on the host, for `seqmon decode`.

#![no_std]
#![no_main]

mod decoder;
mod protocol;
mod stellaris;

use decoder::SdDecoder;
use embedded_sdmmc::{Block, BlockDevice, BlockIdx, SdCard};
use protocol::Sd;
use semihosting::fs::File;
use semihosting::io::Write;
use semihosting::println;
use seqmon::tap::Tap;
use seqmon::{Recovery, Report, Shared, Watch};
use stellaris::{Slot, Spin};

static MONITOR: Shared<Sd> = Shared::new(Watch::new(Recovery::STAY_FAILED));

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut capture = File::create(c"capture.bin").expect("the host can store the reports");
    let decoder = SdDecoder::new(|action| MONITOR.observe(action));
    let card = SdCard::new(Tap::new(Slot::new(), decoder), Spin);

    println!("A normal run");
    let written = [1, 2, 3].map(|byte| Block { contents: [byte; Block::LEN] });
    println!("  write one block: {:?}", card.write(&written[..1], BlockIdx(0)));
    println!("  write two blocks: {:?}", card.write(&written[1..], BlockIdx(1)));
    let mut read = [Block::new(), Block::new(), Block::new()];
    println!("  read two blocks: {:?}", card.read(&mut read[..2], BlockIdx(0)));
    println!("  read one block: {:?}", card.read(&mut read[2..], BlockIdx(2)));
    assert!(read.iter().zip(&written).all(|(read, written)| read.contents == written.contents));
    store_reports(&mut capture);

    println!("The line flips one bit");
    card.spi(|tap| tap.bus_mut().damage_in = Some(700));
    println!("  read three blocks: {:?}", card.read(&mut read, BlockIdx(0)));
    println!("  try again: {:?}", card.read(&mut read, BlockIdx(0)));
    store_reports(&mut capture);
    semihosting::process::exit(0)
}

fn store_reports(capture: &mut File) {
    let mut count = 0;
    while let Some(report) = MONITOR.take_report() {
        let mut frame = [0; Report::<Sd>::MAX_FRAME_BYTES];
        let frame = report.encode(&mut frame).unwrap_or_default();
        capture.write_all(frame).expect("the host can store the reports");
        count += 1;
    }
    println!("  reports: {count}");
}
