//! A bootloader's XMODEM-CRC receiver on the Cortex-M3 board, under a monitor with deadlines.
//!
//! The file comes over UART 0 and is stored as `received.bin` on the host, which stands for flash.
//! Reports go out over UART 1, among console text, for `seqmon decode`.

#![no_std]
#![no_main]

mod mps2;
mod protocol;
mod receiver;

use core::cell::RefCell;

use critical_section::Mutex;
use mps2::{Interrupt, TIMER0, UART0, UART1};
use protocol::{MONITOR, Xmodem};
use receiver::{Outcome, Receiver};
use semihosting::io::Write;
use seqmon::Report;

static RECEIVER: Mutex<RefCell<Receiver>> = Mutex::new(RefCell::new(Receiver::new()));

fn with_receiver<R>(work: impl FnOnce(&mut Receiver) -> R) -> R {
    critical_section::with(|section| work(&mut RECEIVER.borrow_ref_mut(section)))
}

#[board::entry]
fn main() -> ! {
    let mut image =
        semihosting::fs::File::create(c"received.bin").expect("the host can store the image");
    with_receiver(|receiver| {
        mps2::start();
        UART1.send(b"boot: waiting for an image\r\n");
        receiver.invite();
    });
    loop {
        let outcome = with_receiver(|receiver| {
            // Sleeping with interrupts masked cannot miss one, and the sender waits for our answer.
            let outcome = receiver.service(|block| image.write_all(block).is_ok());
            cortex_m::asm::wfi();
            outcome
        });
        while let Some(report) = MONITOR.take_report() {
            let mut frame = [0; Report::<Xmodem>::MAX_FRAME_BYTES];
            UART1.send(report.encode(&mut frame).unwrap_or_default());
        }
        if let Some(outcome) = outcome {
            UART1.send(b"boot: transfer over\r\n");
            board::exit(outcome == Outcome::Received);
        }
    }
}

/// The board has no peripheral access crate, so its interrupts all come here.
#[cortex_m_rt::exception]
unsafe fn DefaultHandler(interrupt: i16) {
    if interrupt == Interrupt::Timer0 as i16 {
        TIMER0.acknowledge();
        MONITOR.poll();
    } else if let Some(byte) = UART0.receive() {
        with_receiver(|receiver| receiver.on_byte(byte));
    }
}
