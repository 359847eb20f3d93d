//! The XMODEM example's own source, on a simulated line that spoils each byte in turn.
//!
//! It is a program of its own since the example finds its board at `crate::mps2`.

#[path = "../../../firmware-example/src/bin/xmodem/protocol.rs"]
mod protocol;
#[path = "../../../firmware-example/src/bin/xmodem/receiver.rs"]
mod receiver;
mod sender;

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use mps2::{NOW, SENT, Uptime};
use protocol::MONITOR;
use receiver::{Outcome, Receiver};
use sender::{ACK, CAN, CRC, EOT, NAK, SOH, STX, Sender};
use seqmon::{Clock, Fault, Monitor};

/// The board. A tick is the time of one byte.
mod mps2 {
    use std::cell::{Cell, RefCell};

    thread_local! {
        pub static NOW: Cell<u32> = const { Cell::new(0) };
        pub static SENT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    }

    pub struct Uart;
    pub const UART0: Uart = Uart;

    impl Uart {
        pub fn send(self, bytes: &[u8]) {
            SENT.with_borrow_mut(|sent| sent.extend(bytes));
        }
    }

    pub struct Uptime;

    impl seqmon::Clock for Uptime {
        const TICKS_PER_SECOND: u32 = 10_000;

        fn now(&self) -> u32 {
            NOW.get()
        }
    }
}

const SECOND: u32 = Uptime::TICKS_PER_SECOND;

/// What becomes of a byte.
#[derive(Clone, Copy, Debug)]
enum Harm {
    Dropped,
    Doubled,
    Flipped(u8),
    Preceded(u8),
}

/// Which bytes are harmed, counting both directions together from 0.
type Harms<'a> = &'a [(usize, Harm)];

struct Line<'a> {
    harms: Harms<'a>,
    /// Every byte as it was sent.
    log: Vec<u8>,
}

impl Line<'_> {
    fn carry(&mut self, bytes: Vec<u8>, to: &mut VecDeque<u8>) {
        for byte in bytes {
            match self.harms.iter().find(|(at, _)| *at == self.log.len()) {
                None => to.push_back(byte),
                Some((_, Harm::Dropped)) => {}
                Some((_, Harm::Doubled)) => to.extend([byte, byte]),
                Some((_, Harm::Flipped(bits))) => to.push_back(byte ^ bits),
                Some((_, Harm::Preceded(stray))) => to.extend([*stray, byte]),
            }
            self.log.push(byte);
        }
    }
}

struct Transfer {
    outcome: Outcome,
    image: Vec<u8>,
    log: Vec<u8>,
    violations: usize,
}

/// Sends `blocks` to a receiver that first hears `noise`. It insists on what must always hold: the
/// transfer ends, and an image that is accepted is right and broke no rule of the diagram.
fn transfer(blocks: &[Vec<u8>], noise: &[u8], harms: Harms) -> Transfer {
    static MONITOR_IN_USE: Mutex<()> = Mutex::new(());
    let _turn = MONITOR_IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    MONITOR.resume(Monitor::new());
    NOW.set(0);
    SENT.take();

    let mut line = Line { harms, log: Vec::new() };
    let mut to_receiver = VecDeque::from(noise.to_vec());
    let mut to_sender = VecDeque::new();
    let mut sender = Sender::new(blocks);
    let mut receiver = Receiver::new();
    let mut image = Vec::new();
    let mut violations = 0;
    let mut idle = 0;
    let mut unanswered = 0;
    receiver.invite();
    let outcome = loop {
        assert!(NOW.get() < 300 * SECOND, "no end after {harms:?}");
        line.carry(SENT.take(), &mut to_sender);
        // While the line is idle, time passes in growing steps.
        let is_idle = to_receiver.is_empty() && to_sender.is_empty();
        let step = if is_idle { (3 * idle).clamp(8, SECOND / 4) } else { 1 };
        idle = if is_idle { idle + step } else { 0 };
        unanswered += step;
        NOW.set(NOW.get() + step);
        if let Some(byte) = to_receiver.pop_front() {
            receiver.on_byte(byte);
        }
        let answer = to_sender.pop_front();
        if answer.is_some() || unanswered > 10 * SECOND {
            unanswered = 0;
            let bytes = answer.map(|byte| sender.on_answer(byte));
            line.carry(bytes.unwrap_or_else(|| sender.on_timeout()), &mut to_receiver);
        }
        let outcome = receiver.service(|block| {
            image.extend_from_slice(block);
            true
        });
        if to_receiver.is_empty() || outcome.is_some() {
            violations += std::iter::from_fn(|| MONITOR.take_report())
                .filter(|report| matches!(report.fault(), Fault::Unexpected(_)))
                .count();
        }
        if let Some(outcome) = outcome {
            break outcome;
        }
    };
    if outcome == Outcome::Received {
        assert!(image == blocks.concat(), "{} wrong bytes after {harms:?}", image.len());
        assert_eq!(violations, 0, "after {harms:?}");
    }
    Transfer { outcome, image, log: line.log, violations }
}

/// Five blocks, so that numbers look like commands, with data that looks like them too.
fn short_file() -> Vec<Vec<u8>> {
    let mixed = [EOT, SOH, CAN, CAN, STX, ACK, NAK, b'C'].repeat(16);
    vec![shiftable(), vec![EOT; 128], mixed, (0..128).collect(), vec![SOH; 128]]
}

/// A block that begins with a zero and whose CRC ends with one. With that first byte doubled, the
/// shifted data has a right CRC.
fn shiftable() -> Vec<u8> {
    let blocks = (0..=u16::MAX).map(|end| [&[0; 1][..], &[7; 125], &end.to_be_bytes()].concat());
    blocks.into_iter().find(|block| CRC.checksum(block) & 0xFF == 0).unwrap()
}

#[test]
fn the_image_is_right_whichever_byte_is_dropped_doubled_or_damaged() {
    let file = short_file();
    let clean = transfer(&file, &[], &[]);
    // The invitation, each block and its answer, and the end, its refusal and the end again.
    assert_eq!((clean.outcome, clean.log.len()), (Outcome::Received, 1 + 5 * 134 + 3));
    let mut failures = Vec::new();
    for at in 0..clean.log.len() {
        for harm in [Harm::Dropped, Harm::Doubled, Harm::Flipped(1 << (at % 8))] {
            if transfer(&file, &[], &[(at, harm)]).outcome != Outcome::Received {
                failures.push((clean.log[at], format!("{harm:?}")));
            }
        }
    }
    // A doubled acknowledgement makes the sender skip a block, and XMODEM cannot ask for it again.
    assert!(failures.iter().all(|failure| *failure == (ACK, "Doubled".into())), "{failures:?}");
}

#[test]
fn no_command_that_appears_between_blocks_spoils_the_image() {
    let file = short_file();
    let log = transfer(&file, &[], &[]).log;
    // A block's first three bytes, its last, its answer, and the end of the file.
    for at in (0..log.len()).filter(|at| matches!(at % 134, 0..=3 | 133)) {
        for command in [SOH, STX, EOT, ACK, NAK, CAN, b'C'] {
            transfer(&file, &[], &[(at, Harm::Flipped(log[at] ^ command))]);
            transfer(&file, &[], &[(at, Harm::Preceded(command))]);
        }
    }
}

#[test]
fn a_long_block_survives_harm_at_its_edges() {
    let file = [[EOT, SOH].repeat(512), vec![EOT; 128]];
    for at in (1..6).chain(1026..1030) {
        for harm in [Harm::Dropped, Harm::Doubled, Harm::Flipped(SOH ^ STX)] {
            assert_eq!(transfer(&file, &[], &[(at, harm)]).outcome, Outcome::Received, "{at}");
        }
    }
}

#[test]
fn a_stray_byte_before_the_transfer_does_no_harm() {
    let file = [vec![9; 128]];
    for stray in 0..=u8::MAX {
        // The sender may answer the first invitation, or start only after the noise has passed.
        for harms in [&[][..], &[(0, Harm::Dropped)]] {
            assert_eq!(transfer(&file, &[stray], harms).outcome, Outcome::Received, "{stray}");
        }
    }
}

#[test]
fn a_file_that_ends_in_place_of_a_damaged_block_is_refused() {
    let harms = [(140, Harm::Flipped(1)), (268, Harm::Flipped(NAK ^ ACK))];
    let done = transfer(&[vec![1; 128], vec![2; 128]], &[], &harms);
    assert_eq!((done.outcome, done.image.len(), done.violations), (Outcome::Cancelled, 128, 1));
}

#[test]
fn an_empty_file_and_a_line_that_never_goes_quiet_are_failures() {
    assert_eq!(transfer(&[], &[], &[]).outcome, Outcome::Cancelled);
    assert_eq!(transfer(&[vec![1; 128]], &[0x55; 100_000], &[]).outcome, Outcome::Cancelled);
}
