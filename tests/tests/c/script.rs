//! Orders for `tests/c/driver.c`, each with the line that it must print.

use std::path::{Path, PathBuf};

use seqmon_tests::c::{Monitor, Target, path};
use seqmon_tests::{scratch, write};

/// As in `driver.h`, where 0 ends the script.
#[derive(Clone, Copy, Debug)]
pub enum Order {
    Select = 1,
    Time,
    Start,
    Anywhere,
    Observe,
    Ask,
    Name,
    Keyed,
    Watch,
    See,
    Poll,
    Status,
    Reports,
    HasReport,
    IsComplete,
    Resume,
}

/// A clock's ticks in a second, and its counter's bits.
pub type Rate = (u32, u32);
pub const MICROSECONDS: Rate = (1_000_000, 32);

/// Monitors, and what they are to do.
#[derive(Default)]
pub struct Script {
    monitors: Vec<(Monitor, Rate)>,
    steps: Vec<Step>,
}

#[derive(Debug)]
struct Step {
    order: Order,
    numbers: [u64; 2],
    /// `None` allows anything.
    line: Option<String>,
}

/// How monitors are built into a program.
#[derive(Clone, Copy, PartialEq)]
pub enum Linking {
    /// Each is a file of its own, and they share code.
    Apart,
    /// All are included in one file, which compiles faster.
    Together,
}

/// Numbers as the driver prints them.
pub fn numbers(numbers: &[u64]) -> String {
    numbers.iter().map(|number| format!("{number:x} ")).collect()
}

/// A monitor as the driver prints it.
pub fn shown(is_complete: bool, allows: impl Iterator<Item = bool>) -> String {
    let allows: String = allows.map(|allows| if allows { '1' } else { '0' }).collect();
    format!("{}{allows} ", numbers(&[is_complete.into()]))
}

impl Script {
    /// A name for the next monitor.
    pub fn next_name(&self) -> String {
        format!("m{}", self.monitors.len())
    }

    /// Adds a monitor, to which the next orders go, and returns its actions' names.
    pub fn select(&mut self, monitor: Monitor, rate: Rate) -> Vec<String> {
        let names = monitor.compiled.actions.iter().map(|it| it.name.to_string()).collect();
        self.tell(Order::Select, [self.monitors.len() as u64, 0]);
        self.monitors.push((monitor, rate));
        names
    }

    pub fn tell(&mut self, order: Order, numbers: [u64; 2]) {
        self.steps.push(Step { order, numbers, line: None });
    }

    pub fn expect(&mut self, order: Order, numbers: [u64; 2], line: String) {
        self.steps.push(Step { order, numbers, line: Some(line) });
    }

    pub fn expect_flag(&mut self, order: Order, numbers: [u64; 2], flag: bool) {
        self.expect(order, numbers, self::numbers(&[flag.into()]));
    }

    /// The lines that are checked.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().filter_map(|step| step.line.as_deref())
    }

    /// Builds and runs it in a folder called `name`, and returns the program.
    pub fn check(&self, name: &str, target: Target, linking: Linking, flags: &[&str]) -> PathBuf {
        let folder = scratch(name);
        write(&folder, "script.bin", self.bytes());
        let mut args: Vec<PathBuf> = flags.iter().map(PathBuf::from).collect();
        args.extend([path("driver.c"), write(&folder, "monitors.c", self.adapters(linking))]);
        for (monitor, _) in &self.monitors {
            let source = monitor.write(&folder);
            args.extend((linking == Linking::Apart).then_some(source));
        }
        let image = target.build(&folder, "image", &args);
        self.compare(&target.run(&image, &folder), &folder);
        image
    }

    fn compare(&self, output: &str, folder: &Path) {
        let lines: Vec<&str> = output.lines().collect();
        let mut selected = 0;
        for (at, step) in self.steps.iter().enumerate() {
            if let Order::Select = step.order {
                selected = step.numbers[0] as usize;
            }
            let line = lines.get(at).copied();
            if line.is_none() || step.line.as_deref().is_some_and(|wanted| Some(wanted) != line) {
                let name = &self.monitors[selected].0.name;
                let before = &self.steps[at.saturating_sub(20)..=at];
                let before: Vec<String> = before.iter().map(|step| format!("{step:?}")).collect();
                let rest = lines[at.min(lines.len())..].iter().take(12).copied();
                let rest = rest.collect::<Vec<_>>().join("\n");
                panic!("{name} in {}:\n{}\nprinted\n{rest}", folder.display(), before.join("\n"));
            }
        }
        assert_eq!(lines[self.steps.len()..], [""; 0]);
    }

    fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for step in &self.steps {
            bytes.push(step.order as u8);
            for number in step.numbers {
                let last = (number | 1).ilog2() / 7;
                bytes.extend((1..=last).rev().map(|group| (number >> (7 * group)) as u8 | 0x80));
                bytes.push(number as u8 & 0x7F);
            }
        }
        bytes.push(0);
        bytes
    }

    fn adapters(&self, linking: Linking) -> String {
        let mut text = "#define SEQMON_NO_SHARING\n#include \"driver.h\"\n".to_owned();
        for (monitor, (hz, bits)) in &self.monitors {
            let name = &monitor.name;
            let extension = if linking == Linking::Apart { "h" } else { "c" };
            text += &format!("#include \"{name}.{extension}\"\n#define M(x) {name}_##x\n");
            text += &format!("#define C(x) {}_##x\n", name.to_uppercase());
            for (flag, value) in [
                ("HAS_RESYNC", monitor.compiled.tables.stepper.anywhere.is_some().into()),
                ("HAS_KEY", monitor.compiled.key.is_some().into()),
                ("HAS_WATCH", (!monitor.settings.is_bare).into()),
                ("HAS_CLOCK", monitor.is_timed().into()),
                ("HZ", *hz),
                ("BITS", *bits),
            ] {
                text += &format!("#define {flag} {value}\n");
            }
            text += "#include \"adapter.h\"\n";
        }
        let all: String = self.monitors.iter().map(|it| format!("{}_obey, ", it.0.name)).collect();
        text + &format!(
            "monitor *select_monitor(size_t number)\n\
             {{\n    static monitor *const all[] = {{{all}}};\n    return all[number];\n}}\n"
        )
    }
}
