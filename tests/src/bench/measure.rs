//! Builds the contenders, and measures them on a board or on the host.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::contenders::{Entry, prepare};
use crate::board::{Board, flash_and_ram};
use crate::fixture::cargo;
use crate::process::run;
use crate::{root, write};

/// The parts of the runtime that take no action, and so have only a size.
const SIZED_PARTS: [&str; 5] =
    ["part_constant", "part_names", "part_encode", "part_text", "part_saved"];

/// What one step function costs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    /// Its code, and all the code and tables that it refers to.
    pub flash_bytes: u64,
    /// Its state.
    pub ram_bytes: u64,
    /// The writable data that it refers to besides.
    pub static_ram_bytes: u64,
    /// Its stack, beyond an empty function's.
    pub stack_bytes: u64,
    /// Instructions per action, beyond an empty function's.
    pub mean: f64,
    /// The most for one action.
    pub worst: u64,
}

/// The figures of `entries`, by [`Entry::symbol`], and those of the runtime's parts.
pub fn on_board(board: Board, entries: &[Entry]) -> BTreeMap<String, Figures> {
    let folder = prepare(entries, Some(board));
    let build = |job: &str, args: &[&str]| {
        run(board.cross(job).args(args).env("SEQMON_CONTENDERS", &folder)).success()
    };
    let image = PathBuf::from(build("image", &["contenders", "bench"]).trim());
    let flags: &[&str] = match board.0 {
        "m0" => &["-icount", "shift=7", "-global", "nrf51-soc.flash-size=0x400000"],
        "m3" => &["-icount", "shift=7"],
        _ => &["-icount", "shift=0"],
    };
    let mut all: BTreeMap<String, Figures> =
        SIZED_PARTS.map(|name| (name.to_owned(), Figures::default())).into();
    for (name, numbers) in board.run(&image, &folder, flags).success().lines().map(fields) {
        let [total, actions, worst, ram_bytes, stack_bytes] = numbers[..] else {
            panic!("{name} has the wrong fields")
        };
        all.insert(
            name,
            Figures {
                mean: total as f64 / actions as f64,
                worst,
                ram_bytes,
                stack_bytes,
                ..Figures::default()
            },
        );
    }
    build(
        "cargo",
        &[
            "rustc",
            "--quiet",
            "--locked",
            "--release",
            "--package",
            "contenders",
            "--lib",
            "--crate-type",
            "staticlib",
        ],
    );
    for (name, figures) in &mut all {
        (figures.flash_bytes, figures.static_ram_bytes) = match folder
            .join(format!("{name}.dfa"))
            .metadata()
        {
            // regex-automata's code is shared by all its DFAs, so only its tables count.
            Ok(tables) => (tables.len(), 0),
            Err(_) => link_alone(board, name, &image.with_file_name("libcontenders.a"), &folder),
        };
    }
    all
}

/// Links an image that has only the function `name`, the first state of a monitor, and what it refers to.
fn link_alone(board: Board, name: &str, library: &Path, folder: &Path) -> (u64, u64) {
    let image = folder.join(format!("{name}.elf"));
    let object = folder.join(format!("{name}.o"));
    let helpers = folder.join("libgcc.a");
    let inputs = [object.as_path(), library, &helpers].into_iter().filter(|path| path.exists());
    // Start-up code is kept whether or not it is referred to, and firmware has no unwinding tables.
    let script = write(
        folder,
        "alone.x",
        "SECTIONS { /DISCARD/ : { *(.init .init.* .ARM.ex* .eh_frame*) } }",
    );
    let emulation = if board.0 == "riscv" { "elf32lriscv" } else { "armelf" };
    run(board
        .cross("link")
        .args([
            "-m",
            emulation,
            "--gc-sections",
            "--fatal-warnings",
            "--entry",
            name,
            "--undefined",
            &format!("{name}_first"),
        ])
        .args(inputs)
        .arg("--script")
        .arg(script)
        .arg("-o")
        .arg(&image))
    .success();
    flash_and_ram(&image)
}

/// The actions per second of `entries`, by [`Entry::symbol`].
pub fn on_host(entries: &[Entry]) -> BTreeMap<String, u64> {
    let args = [
        "run",
        "--locked",
        "--release",
        "--config",
        "profile.release.opt-level=3",
        "--package",
        "contenders",
        "--bin",
        "bench",
    ];
    let mut command =
        cargo(&root().join("firmware-example"), &root().join("target/contenders"), &args);
    let output = run(command.env("SEQMON_CONTENDERS", prepare(entries, None))).success();
    output.lines().map(fields).map(|(name, numbers)| (name, numbers[0])).collect()
}

fn fields(line: &str) -> (String, Vec<u64>) {
    let mut words = line.split(' ');
    let name = words.next().unwrap_or_default().to_owned();
    (
        name,
        words
            .map(|word| word.parse().unwrap_or_else(|_| panic!("`{line}` is not a row of figures")))
            .collect(),
    )
}
