//! Two Embassy tasks feed one monitor. The logger's third write does not wait for its answer.

#![no_std]
#![no_main]

use cortex_m as _;
use embassy_executor::Spawner;
use embassy_sync::blocking_mutex::raw::CriticalSectionRawMutex;
use embassy_sync::channel::Channel;
use semihosting::{println, process};
use seqmon::{Recovery, Shared, Watch};

seqmon::interaction! {
    Storage {
        loop {
            logger -> flash: write;
            flash -> logger: written;
        }
    }
}

static MONITOR: Shared<Storage> = Shared::new(Watch::new(Recovery::STAY_FAILED));
static WRITES: Channel<CriticalSectionRawMutex, u8, 2> = Channel::new();
static WRITTEN: Channel<CriticalSectionRawMutex, (), 2> = Channel::new();

#[embassy_executor::task]
async fn flash() {
    loop {
        let page = WRITES.receive().await;
        MONITOR.observe(Storage::FlashReceivesWrite);
        println!("writing page {page}");
        MONITOR.observe(Storage::FlashSendsWritten);
        WRITTEN.send(()).await;
    }
}

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    spawner.spawn(flash().expect("it is spawned once"));
    for page in 1..=4 {
        MONITOR.observe(Storage::LoggerSendsWrite);
        WRITES.send(page).await;
        if page != 3 {
            WRITTEN.receive().await;
            MONITOR.observe(Storage::LoggerReceivesWritten);
        }
    }
    let Some(report) = MONITOR.take_report() else { process::exit(1) };
    println!("{report}");
    process::exit(0);
}
