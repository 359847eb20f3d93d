//! The cost model by which tables are chosen.

use crate::options::Optimize;

/// What tables cost on a 32-bit device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    /// The flash that stepping and `is_complete` read. Exact.
    pub table_bytes: usize,
    /// The size of a monitor. Exact.
    pub ram_bytes: usize,
    /// The stepping code on a Cortex-M3: an estimate, fitted to the benchmark.
    pub(crate) code_bytes: usize,
    /// Instructions for a typical action on a Cortex-M3: an estimate, fitted to the benchmark.
    pub instructions: usize,
}

impl Cost {
    /// One figure, in bytes of flash. RAM is the scarcer memory, and each instance takes its own.
    pub(crate) fn score(&self, optimize: Optimize) -> usize {
        const BYTES_PER_RAM_BYTE: usize = 4;
        let bytes_per_instruction = match optimize {
            Optimize::Size => 8,
            Optimize::Speed => 16_384,
        };
        self.table_bytes
            + self.code_bytes
            + BYTES_PER_RAM_BYTE * self.ram_bytes
            + bytes_per_instruction * self.instructions
    }
}
