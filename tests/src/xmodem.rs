//! Sends a file from `sx` to the XMODEM example under QEMU, through a line that can misbehave.

use std::io::{Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::board::{M3, TIMEOUT};
use crate::process::Running;
use crate::{root, scratch, write};

const SOH: u8 = 0x01;
const EOT: u8 = 0x04;
/// A block after its first byte: its number twice, 128 bytes and the CRC.
const BLOCK_BYTES: usize = 132;
/// The block that things happen to, from 1.
const AFFLICTED: usize = 3;
/// `sx` fills the last block with this.
const PADDING: u8 = 0x1A;

/// What the line does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    /// It carries every byte.
    Clean,
    /// It flips a bit in one block.
    Damages,
    /// It flips a bit in the byte that starts one block.
    DamagesHeader,
    /// It loses the byte that starts block 4, whose number is the code for the end of the file.
    LosesHeader,
    /// It stops in the middle of a block until the device complains.
    Stalls,
    /// It damages a block, and then brings the end of the file where the block should come again.
    EndsEarly,
}

/// How a transfer went.
pub struct Transfer {
    /// Whether the device said that it has the file.
    pub is_accepted: bool,
    /// Whether the device stored exactly the file.
    pub is_whole: bool,
    /// How many blocks were sent more than once.
    pub repeats: usize,
    /// The file that has what the second UART sent.
    pub capture: PathBuf,
}

/// The source file with the example's interaction.
pub fn protocol() -> PathBuf {
    root().join("firmware-example/src/bin/xmodem/protocol.rs")
}

/// Sends a file of every byte value, with more blocks than a block number can count.
pub fn transfer(line: Line) -> Transfer {
    let image = M3.image("firmware-example", "xmodem", &["--features", "mps2"]);
    let folder = scratch(&format!("xmodem-{line:?}"));
    let file: Vec<u8> =
        (0..33_000_u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let capture = folder.join("capture.bin");
    // A socket's path must be short, and a checkout's may not be.
    let socket = std::env::temp_dir().join(format!("seqmon-{}-{line:?}.sock", std::process::id()));
    let listener = UnixListener::bind(&socket).expect("the socket can be made");
    let mut sx =
        Running::start(Command::new("sx").arg("--quiet").arg(write(&folder, "image.bin", &file)));
    let serial = format!("unix:{}", socket.display());
    let mut qemu = Running::start(M3.qemu(&image, &folder).args([
        "-serial",
        &serial,
        "-serial",
        "file:capture.bin",
    ]));
    listener.set_nonblocking(true).expect("it is a socket");
    let device = wait_for("QEMU to connect", || match qemu.0.try_wait() {
        Ok(None) => listener.accept().ok().map(|(stream, _)| Some(stream)),
        _ => Some(None),
    });
    std::fs::remove_file(&socket).expect("the socket can be removed");
    let Some(device) = device else {
        panic!("QEMU did not start: {}", qemu.finish(&[], TIMEOUT).stderr)
    };
    device.set_nonblocking(false).expect("it is a socket");
    let mut to_sx = sx.0.stdin.take().expect("it is piped");
    let from_sx = sx.0.stdout.take().expect("it is piped");
    let (is_accepted, blocks) = std::thread::scope(|scope| {
        // Either end may hang up first, which only ends the copying.
        scope.spawn(|| answers(&device, &mut to_sx));
        let forward = scope.spawn(|| relay(from_sx, &device, line, &capture));
        let finished = qemu.finish(&[], TIMEOUT);
        assert_eq!(finished.stderr, "", "the firmware does not panic");
        drop(sx);
        (finished.status == Some(0), forward.join().expect("the relay does not panic"))
    });
    let stored = std::fs::read(folder.join("received.bin")).expect("the device has stored a file");
    let is_whole = stored.len() == file.len().next_multiple_of(128)
        && stored.starts_with(&file)
        && stored[file.len()..].iter().all(|&byte| byte == PADDING);
    let repeats = blocks.saturating_sub(file.len().div_ceil(128));
    Transfer { is_accepted, is_whole, repeats, capture }
}

fn answers(mut device: &UnixStream, sx: &mut impl Write) {
    let mut byte = [0];
    while device.read_exact(&mut byte).and_then(|()| sx.write_all(&byte)).is_ok() {}
}

/// Carries what `sx` sends, and returns the number of blocks.
fn relay(mut sx: impl Read, mut device: &UnixStream, line: Line, capture: &Path) -> usize {
    let mut blocks = 0;
    let mut first = [0];
    while sx.read_exact(&mut first).is_ok() {
        let mut bytes = first.to_vec();
        if first == [SOH]
            && sx
                .by_ref()
                .take(BLOCK_BYTES as u64)
                .read_to_end(&mut bytes)
                .is_ok_and(|len| len == BLOCK_BYTES)
        {
            blocks += 1;
            match line {
                Line::Damages | Line::EndsEarly if blocks == AFFLICTED => bytes[40] ^= 0x10,
                Line::DamagesHeader if blocks == AFFLICTED => bytes[0] ^= 0x40,
                Line::LosesHeader if blocks == usize::from(EOT) => bytes = bytes.split_off(1),
                Line::EndsEarly if blocks == AFFLICTED + 1 => bytes = vec![EOT],
                Line::Stalls if blocks == AFFLICTED => {
                    let rest = bytes.split_off(40);
                    device
                        .write_all(&std::mem::replace(&mut bytes, rest))
                        .expect("the device is listening");
                    wait_for("a report", || {
                        std::fs::read(capture).ok().filter(|bytes| bytes.ends_with(&[0]))
                    });
                }
                _ => {}
            }
        }
        if device.write_all(&bytes).is_err() {
            break;
        }
    }
    blocks
}

fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(began.elapsed() < TIMEOUT, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
