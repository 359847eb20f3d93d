//! Follows an image of `tests/shipped` through a script, one instruction at a time, in QEMU's log.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use object::{Object, ObjectSection, ObjectSymbol};

use crate::board::Board;
use crate::write;

/// Thumb's `cpsid i` and `cpsie i`.
const MASK: [u8; 2] = [0x72, 0xB6];
const UNMASK: [u8; 2] = [0x62, 0xB6];
/// The second half of Thumb's `msr primask`, whose first has the register.
const SET_MASK: [u8; 2] = [0x10, 0x88];
/// The bit of RISC-V's `mstatus` that enables interrupts.
const MIE: u64 = 1 << 3;

/// What an image is told to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Job {
    /// Observe the action with this number, and this key.
    Observe(u8, u16),
    /// Poll, and send the reports.
    Service,
}

/// What one job took, beyond a job that does nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Taken {
    pub instructions: u64,
    /// The longest stretch of instructions with interrupts masked.
    pub masked: u64,
    pub stack_bytes: u64,
    /// The frames that it sent, or the alarms that it raised.
    pub faults: u64,
}

/// The processor before one instruction.
#[derive(Clone, Copy, Default)]
struct Registers {
    pc: u64,
    sp: u64,
    /// RISC-V's log says so. Arm's does not, so there the instructions tell.
    is_masked: Option<bool>,
}

/// Runs `script`, in which each job has its time in milliseconds.
pub(super) fn follow(
    board: Board,
    image: &Path,
    script: &[(u32, Job)],
    folder: &Path,
) -> Vec<Taken> {
    let address = if board.0 == "riscv" { "0x81001000" } else { "0x20001000" };
    write(folder, "script", encode(script));
    let loader = format!("loader,file=script,addr={address},force-raw=on");
    let logging = ["-d", "cpu,nochain", "-D", "log", "-device", &loader];
    board.run_by_instruction(image, folder, &logging).success();
    let all = split(image, registers(&folder.join("log")));
    assert_eq!(all.len(), script.len() + 1, "{} stopped early", image.display());
    let beyond_nothing = |taken: &Taken| Taken {
        instructions: taken.instructions - all[0].instructions,
        stack_bytes: taken.stack_bytes - all[0].stack_bytes,
        ..*taken
    };
    all[1..].iter().map(beyond_nothing).collect()
}

/// The script as the image reads it, after a job that does nothing and before one that ends it.
fn encode(script: &[(u32, Job)]) -> Vec<u8> {
    let mut bytes = vec![0; 8];
    for &(time_ms, job) in script {
        bytes.extend(time_ms.to_le_bytes());
        bytes.extend(match job {
            Job::Observe(action, key) => [1, action, key as u8, (key >> 8) as u8],
            Job::Service => [2, 0, 0, 0],
        });
    }
    bytes.extend([0xFF; 8]);
    bytes
}

fn registers(log: &Path) -> Vec<Registers> {
    let hex = |word: &str| u64::from_str_radix(word, 16).expect("a register is hexadecimal");
    let mut all = Vec::new();
    let mut current = Registers::default();
    for line in BufReader::new(File::open(log).expect("QEMU wrote its log")).lines() {
        let line = line.expect("the log is text");
        let mut words = line.split([' ', '=']).filter(|word| !word.is_empty());
        while let (Some(name), Some(value)) = (words.next(), words.next()) {
            match name {
                "pc" | "R15" => current.pc = hex(value),
                "x2/sp" | "R13" => current.sp = hex(value),
                "mstatus" => current.is_masked = Some(hex(value) & MIE == 0),
                _ => {}
            }
            // The last of them in each dump.
            if name == "R15" || name == "x2/sp" {
                all.push(current);
            }
        }
    }
    all
}

/// What was taken between each pair of calls to `mark`.
fn split(image: &Path, all: Vec<Registers>) -> Vec<Taken> {
    let bytes = std::fs::read(image).expect("the image can be read");
    let file = object::File::parse(&*bytes).expect("it is ELF");
    let address = |name: &str| {
        file.symbol_by_name(name).expect("every image has it").address() & !1 // Thumb's bit
    };
    let text = file.section_by_name(".text").expect("it has code");
    let half_word = |at: u64| text.data_range(at, 2).ok().flatten().unwrap_or_default();
    let mark = address("mark");
    let outputs = ["transmit", "alarm"].map(address);
    let measure = |job: &[Registers]| {
        let mut taken = Taken { instructions: job.len() as u64, ..Taken::default() };
        let mut stretch = 0;
        let mut is_masked = false;
        for step in job {
            stretch = if step.is_masked.unwrap_or(is_masked) { stretch + 1 } else { 0 };
            let is_unmasking = half_word(step.pc) == UNMASK
                || (matches!(half_word(step.pc), [0x80..0x90, 0xF3])
                    && half_word(step.pc + 2) == SET_MASK);
            is_masked = (is_masked || half_word(step.pc) == MASK) && !is_unmasking;
            taken.masked = taken.masked.max(stretch);
            taken.stack_bytes = taken.stack_bytes.max(job[0].sp.saturating_sub(step.sp));
            taken.faults += u64::from(outputs.contains(&step.pc));
        }
        assert_eq!(stretch, 0, "a job ended with interrupts masked");
        taken
    };
    all.split(|step| step.pc == mark).skip(1).step_by(2).map(measure).collect()
}
