//! The fingerprint: FNV-1a over the names, the timing and the numbered automata.
//!
//! Reports and saved monitors hold it, so what is fed for a released specification, and its order,
//! can never change. Whatever is new is fed only by the specifications that use it.

use super::{Clocks, CompiledAction};
use crate::layout::Tables;

/// Changes whenever equal tables would mean something else.
const TABLE_FORMAT: u32 = 1;

pub(super) fn of(actions: &[CompiledAction], clocks: &Clocks, tables: &Tables) -> u32 {
    let mut hash = Hash(0x811C_9DC5);
    hash.number(TABLE_FORMAT);
    for action in actions {
        hash.text(&action.name.to_string());
    }
    hash.text(tables.layout().name());
    for deadline in &clocks.deadlines {
        hash.number(deadline.after.0);
        hash.number(deadline.expect.len() as u32);
        deadline.expect.iter().for_each(|action| hash.number(action.0));
        hash.time(deadline.within_us);
    }
    tables.stepper.describe(&mut |value| hash.number(value));
    hash.0
}

struct Hash(u32);

impl Hash {
    fn number(&mut self, value: u32) {
        for byte in value.to_le_bytes() {
            self.0 = (self.0 ^ byte as u32).wrapping_mul(0x0100_0193);
        }
    }

    fn text(&mut self, text: &str) {
        text.bytes().chain([0]).for_each(|byte| self.number(byte.into()));
    }

    fn time(&mut self, microseconds: u64) {
        self.number(microseconds as u32);
        self.number((microseconds >> 32) as u32);
    }
}
