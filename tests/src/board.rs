//! Builds firmware and runs it under QEMU, through the same scripts as `./run`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use object::{Object, ObjectSection, SectionFlags};

use crate::process::{Finished, Running, run};
use crate::root;

/// How long firmware may run.
pub const TIMEOUT: Duration = Duration::from_secs(240);

/// An emulated board, by its name in the scripts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board(pub &'static str);

/// The Cortex-M3 board.
pub const M3: Board = Board("m3");
/// A board for each target.
pub const BOARDS: [Board; 3] = [Board("m0"), M3, Board("riscv")];

impl Board {
    /// `scripts/cross` with `job`, in the firmware's workspace.
    pub fn cross(self, job: &str) -> Command {
        let mut command = Command::new(root().join("scripts/cross"));
        command.args([job, self.0]).current_dir(root().join("firmware-example"));
        command
    }

    /// Builds a binary of the firmware's workspace, and returns its path.
    #[track_caller]
    pub fn image(self, package: &str, bin: &str, args: &[&str]) -> PathBuf {
        run(self.cross("image").args([package, bin]).args(args)).success().trim().into()
    }

    /// QEMU for `image`, in `folder`.
    pub fn qemu(self, image: &Path, folder: &Path) -> Command {
        let mut command = Command::new(root().join("scripts/qemu"));
        command.arg(self.0).arg(image).current_dir(folder);
        command
    }

    /// Runs `image` in `folder` to its end.
    pub fn run(self, image: &Path, folder: &Path, args: &[&str]) -> Finished {
        Running::start(self.qemu(image, folder).args(args)).finish(&[], TIMEOUT)
    }

    /// As [`Self::run`], with QEMU taking one instruction at a time, so that its log has each.
    pub fn run_by_instruction(self, image: &Path, folder: &Path, args: &[&str]) -> Finished {
        let help = run(self.qemu(image, folder).arg("-help")).success();
        // QEMU 9 dropped the older flag.
        let flags: &[&str] = match help.contains("one-insn-per-tb") {
            true => &["-accel", "tcg,one-insn-per-tb=on"],
            false => &["-singlestep"],
        };
        self.run(image, folder, &[flags, args].concat())
    }
}

/// The bytes of an image that are read-only, and those that are writable.
pub fn flash_and_ram(image: &Path) -> (u64, u64) {
    let bytes = std::fs::read(image).expect("the image can be read");
    let mut flash = 0;
    let mut ram = 0;
    for section in object::File::parse(&*bytes).expect("it is ELF").sections() {
        let SectionFlags::Elf { sh_flags } = section.flags() else { continue };
        let has = |flag: u32| sh_flags & u64::from(flag) != 0;
        if has(object::elf::SHF_ALLOC) {
            *if has(object::elf::SHF_WRITE) { &mut ram } else { &mut flash } += section.size();
        }
    }
    (flash, ram)
}
