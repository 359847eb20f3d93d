//! Runs the SD card example on the Stellaris board, with QEMU's card in its slot.

use std::path::PathBuf;

use crate::board::Board;
use crate::{root, scratch, write};

/// QEMU takes only a power of two.
const CARD_BYTES: usize = 1 << 20;

/// What the example did.
pub struct Session {
    /// What it printed.
    pub console: String,
    /// The file that has its reports.
    pub capture: PathBuf,
    /// The card's contents afterwards.
    pub card: Vec<u8>,
}

/// The source file with the example's interaction.
pub fn protocol() -> PathBuf {
    root().join("firmware-example/sdcard/src/protocol.rs")
}

/// Runs it with a blank card.
pub fn session() -> Session {
    let board = Board("stellaris");
    let image = board.image("sdcard-example", "sdcard-example", &[]);
    let folder = scratch("sdcard");
    let card = write(&folder, "card.img", vec![0; CARD_BYTES]);
    let console =
        board.run(&image, &folder, &["-drive", "if=sd,format=raw,file=card.img"]).success();
    let card = std::fs::read(card).expect("the card can be read");
    Session { console, capture: folder.join("capture.bin"), card }
}
