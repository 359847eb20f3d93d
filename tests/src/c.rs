//! Emits C, builds it and runs it, on the host and on the emulated boards.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc;

use seqmon_codegen::c::{Emitted, Prefix, Settings, emit};
use seqmon_codegen::compiled::{Compiled, compile};
use seqmon_codegen::options::Options;

use crate::board::{Board, TIMEOUT, flash_and_ram};
use crate::process::{Running, run};
use crate::spec::Spec;
use crate::{read, root, write};

/// The warnings that emitted code is held to.
pub const STRICT: [&str; 11] = [
    "-Wall",
    "-Wextra",
    "-Wconversion",
    "-Wsign-conversion",
    "-Wshadow",
    "-Wcast-qual",
    "-Wundef",
    "-Wdouble-promotion",
    "-Wvla",
    "-pedantic",
    "-Werror",
];

/// A file of `tests/c`.
pub fn path(name: &str) -> PathBuf {
    root().join("tests/c").join(name)
}

/// An emitted monitor.
pub struct Monitor {
    /// Its name.
    pub name: String,
    /// What it spells out.
    pub compiled: Compiled,
    /// How.
    pub settings: Settings,
    /// Its text.
    pub emitted: Emitted,
}

impl Monitor {
    /// Compiles and emits `spec`.
    pub fn new(name: &str, spec: &Spec, options: &Options, settings: Settings) -> Self {
        let compiled = compile(spec.model(), options).expect("it is within the limits");
        let prefix = Prefix::new(name).expect("it is a name");
        let emitted = emit(&spec.0, &compiled, &prefix, &settings);
        Self { name: name.to_owned(), compiled, settings, emitted }
    }

    /// Writes both files, and returns the path of the source.
    pub fn write(&self, folder: &Path) -> PathBuf {
        write(folder, &format!("{}.h", self.name), &self.emitted.header);
        write(folder, &format!("{}.c", self.name), &self.emitted.source)
    }

    /// Whether it has a deadline or a quiet time.
    pub fn is_timed(&self) -> bool {
        let clocks = &self.compiled.clocks;
        clocks.deadlines.len() + clocks.quiet_times.len() > 0
    }
}

/// What C is built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// This machine, under the address and undefined-behaviour sanitizers.
    Host,
    /// One of the boards, at `-Os`.
    Board(Board),
    /// An ATmega1280, at `-Os`.
    Avr,
}

impl Target {
    /// The compiler, in `folder`, with every warning an error.
    pub fn compiler(self, folder: &Path) -> Command {
        let (program, flags): (&str, &[&str]) = match self {
            Self::Host => ("clang", &["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]),
            Self::Board(Board("m0")) => ("arm-none-eabi-gcc", &["-mthumb", "-mcpu=cortex-m0"]),
            Self::Board(Board("m3")) => ("arm-none-eabi-gcc", &["-mthumb", "-mcpu=cortex-m3"]),
            Self::Board(_) => ("clang", &["--target=riscv32", "-march=rv32imc", "-mno-relax"]),
            Self::Avr => ("avr-gcc", &["-mmcu=atmega1280"]),
        };
        let mut command = Command::new(program);
        command.current_dir(folder).args(flags).arg("-std=c99").args(STRICT);
        command.args(["-I.", "-I"]).arg(path(""));
        if self != Self::Host {
            command.args(["-Os", "-ffreestanding", "-ffunction-sections", "-fdata-sections"]);
        }
        command
    }

    /// Builds the program `image` in `folder` from the flags and sources `args`. On a board it has
    /// no library at all, but for the compiler's own on AVR.
    #[track_caller]
    pub fn build(self, folder: &Path, image: &str, args: &[PathBuf]) -> PathBuf {
        let mut command = self.compiler(folder);
        command.args(args).arg(path("board.c")).args(["-o", image]);
        match self {
            Self::Host => {}
            Self::Avr => _ = command.args(["-nostdlib", "-Wl,--gc-sections", "-lgcc"]),
            Self::Board(board) => {
                let map = read(root().join(format!("firmware-example/memory/{}.x", board.0)));
                let script = write(folder, "link.ld", map + &read(path("board.ld")));
                command.args(["-nostdlib", "-Wl,--gc-sections", "-T"]).arg(script);
                command.args((board.0 == "riscv").then_some("-fuse-ld=lld"));
            }
        }
        run(&mut command).success();
        folder.join(image)
    }

    /// What `image` prints, even if it fails, and then any complaint.
    pub fn run(self, image: &Path, folder: &Path) -> String {
        let finished = match self {
            // Nothing allocates, and the leak checker does not work under a debugger.
            Self::Host => run(Command::new(image).env("ASAN_OPTIONS", "detect_leaks=0")),
            Self::Board(board) => board.run(image, folder, &[]),
            Self::Avr => return run_on_avr(image),
        };
        let status = Some(finished.status).filter(|&status| status != Some(0));
        let status = status.map_or(String::new(), |status| format!("status {status:?}"));
        finished.stdout + &finished.stderr + &status
    }
}

/// The program cannot stop QEMU, so it ends its output with a zero byte.
fn run_on_avr(image: &Path) -> String {
    let (flash, data) = flash_and_ram(image);
    assert!(
        flash + data < 1 << 16,
        "under QEMU, initial data past 64 KiB of flash comes out wrong"
    );
    let script = "source scripts/boards.sh; exec qemu-system-avr -machine mega -display none \
        -monitor none -serial stdio -bios \"$0\"";
    let mut qemu =
        Running::start(Command::new("bash").args(["-c", script]).arg(image).current_dir(root()));
    let mut console = BufReader::new(qemu.0.stdout.take().expect("it is piped"));
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        sender.send(console.read_until(0, &mut bytes).map(|_| bytes))
    });
    let bytes = receiver.recv_timeout(TIMEOUT).expect("it ends").expect("a pipe can be read");
    let bytes = bytes.strip_suffix(&[0]).expect("qemu-system-avr runs; else run: ./run setup");
    String::from_utf8_lossy(bytes).into_owned()
}
