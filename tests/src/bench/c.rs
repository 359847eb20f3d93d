//! What emitted C costs on the Cortex-M3, with `arm-none-eabi-gcc -Os`.

use std::path::{Path, PathBuf};

use seqmon_codegen::c::Settings;
use seqmon_codegen::options::Options;
use seqmon_host::walk::Ending;

use crate::board::{M3, flash_and_ram};
use crate::c::{Monitor, Target, path};
use crate::process::run;
use crate::spec::{Spec, model_path};
use crate::{read, scratch};

const TARGET: Target = Target::Board(M3);
/// The valid actions at the start of the run in `shipped.c`.
const SHIPPED_VALID: usize = 12;

/// What a bare monitor costs.
#[derive(Clone, Copy, Debug)]
pub struct Bare {
    /// `init`, `observe` and `is_complete`, with their tables.
    pub flash_bytes: u64,
    /// The most instructions for an action of a valid run, from `observe`'s first to its return.
    pub worst: usize,
}

/// What a watch of the bus with one deadline adds to an otherwise identical image.
#[derive(Clone, Copy, Debug)]
pub struct Shipped {
    /// With its calls, its clock's limits and its critical section.
    pub flash_bytes: u64,
    /// The same for a second interaction of that shape.
    pub further_flash_bytes: u64,
    /// The watch.
    pub ram_bytes: u64,
    /// The most instructions for a valid action.
    pub worst: usize,
    /// The most instructions in one critical section, through a miss and a violation.
    pub masked: usize,
}

/// Measures one of the paper's models, with the default options.
pub fn bare(model: &str) -> Bare {
    let folder = scratch(&format!("c-bare-{model}"));
    let spec = Spec::open(&model_path(model));
    let source = Monitor::new("bare", &spec, &Options::default(), Settings::DEFAULT).write(&folder);
    let roots = "-Wl,--gc-sections,--entry=bare_observe,-u,bare_init,-u,bare_is_complete";
    run(TARGET.compiler(&folder).arg(&source).args(["-nostdlib", roots, "-o", "alone"])).success();

    let walk = spec.walk(200, Ending::Complete, 1);
    let numbers: Vec<String> = walk.iter().map(ToString::to_string).collect();
    let args = [format!("-DRUN={}", numbers.join(",")).into(), source, path("bare.c")];
    let functions = functions(&TARGET.build(&folder, "image", &args), &folder);
    let calls = calls(&functions, "bare_observe");
    assert_eq!(calls.len(), walk.len());
    Bare {
        flash_bytes: flash_and_ram(&folder.join("alone")).0,
        worst: calls.into_iter().max().unwrap_or(0),
    }
}

/// Measures the shipped bus.
pub fn shipped() -> Shipped {
    let folder = scratch("c-shipped");
    let spec = Spec::open(&path("specs/timed_bus.seq"));
    let emit = |name| Monitor::new(name, &spec, &Options::default(), Settings::DEFAULT);
    let sources = ["first", "second"].map(|name| emit(name).write(&folder));
    let [none, one, two] = [0, 1, 2].map(|watches| {
        let mut args: Vec<PathBuf> = vec![format!("-DWATCHES={watches}").into(), path("shipped.c")];
        args.extend_from_slice(&sources[..watches]);
        TARGET.build(&folder, &format!("watches{watches}"), &args)
    });
    assert_eq!(TARGET.run(&two, &folder), "");
    let functions = functions(&one, &folder);
    let sections = functions.split(|name| name == "enter").skip(1);
    let masked = sections.filter_map(|rest| rest.iter().position(|name| name == "leave")).max();
    let valid = &calls(&functions, "first_watch_observe")[..SHIPPED_VALID];
    let [none, one, two] = [none, one, two].map(|image| flash_and_ram(&image));
    Shipped {
        flash_bytes: one.0 - none.0,
        further_flash_bytes: two.0 - one.0,
        ram_bytes: one.1 - none.1,
        worst: valid.iter().copied().max().unwrap_or(0),
        // With the return from `enter`, and the instruction of `leave` that ends it.
        masked: masked.expect("it has a critical section") + 2,
    }
}

/// Runs `image`, and returns the function of each instruction.
fn functions(image: &Path, folder: &Path) -> Vec<String> {
    M3.run_by_instruction(image, folder, &["-d", "exec,nochain", "-D", "log"]).success();
    let log = read(folder.join("log"));
    let traces = log.lines().filter(|line| line.starts_with("Trace"));
    traces.filter_map(|line| Some(line.rsplit_once("] ")?.1.to_owned())).collect()
}

/// The instructions of each call of `callee` from `main`.
fn calls(functions: &[String], callee: &str) -> Vec<usize> {
    let all = functions.split(|name| name == "main");
    all.filter(|call| call.first().is_some_and(|name| name == callee)).map(<[_]>::len).collect()
}

/// Prints the figures as Markdown.
pub fn print() {
    println!(
        "\n## C on the Cortex-M3\n\n| Model | Flash | Instructions, at worst |\n|---|--:|--:|"
    );
    for model in ["bus", "abp", "hr", "platoon3", "locks8", "platoon5"] {
        let Bare { flash_bytes, worst } = bare(model);
        println!("| {model} | {flash_bytes} | {worst} |");
    }
    let Shipped { flash_bytes, further_flash_bytes, ram_bytes, worst, masked } = shipped();
    println!("\n| The shipped bus | |\n|---|--:|");
    println!("| Flash | {flash_bytes} |\n| Each further interaction | {further_flash_bytes} |");
    println!("| RAM | {ram_bytes} |\n| Instructions for a valid action, at worst | {worst} |");
    println!("| Interrupts masked, at worst | {masked} |");
}
