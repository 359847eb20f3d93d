//! What a monitor adds to an otherwise identical image. The images are those of `tests/shipped`.

use std::path::PathBuf;

use object::{Object, ObjectSection, ObjectSymbol};

use super::stepping::{Job, Taken, follow};
use crate::board::{Board, flash_and_ram};
use crate::process::run;
use crate::scratch;

const CONFIGURE: Job = Job::Observe(0, 0);
const READ: Job = Job::Observe(1, 0);
const SAMPLE: Job = Job::Observe(2, 0);
const FAULT: Job = Job::Observe(3, 0);
const RESET: Job = Job::Observe(4, 0);
/// A run of the bus that takes every action, and fills the history.
const VALID: [Job; 11] =
    [CONFIGURE, READ, SAMPLE, READ, FAULT, RESET, READ, SAMPLE, READ, FAULT, RESET];

/// How the firmware is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// `opt-level = "s"`, with LTO.
    Small,
    /// `opt-level = "z"`, with LTO.
    Smallest,
    /// `opt-level = 3`, with LTO.
    Fast,
    /// `opt-level = "s"`, without LTO.
    NoLto,
    /// The settings of Cargo's `dev` profile.
    Dev,
}

impl Profile {
    /// Every profile.
    pub const ALL: [Self; 5] = [Self::Small, Self::Smallest, Self::Fast, Self::NoLto, Self::Dev];

    /// Its name in tables.
    pub fn title(self) -> &'static str {
        match self {
            Self::Small => "\"s\"",
            Self::Smallest => "\"z\"",
            Self::Fast => "3",
            Self::NoLto => "\"s\", no LTO",
            Self::Dev => "dev",
        }
    }

    /// What rustc is told after the release profile's flags. With a profile of Cargo's for each,
    /// each would build the macro again.
    fn flags(self) -> Vec<&'static str> {
        const NO_LTO: [&str; 2] = ["-Clto=off", "-Clinker-plugin-lto=no"];
        const DEV: [&str; 4] =
            ["-Copt-level=0", "-Ccodegen-units=256", "-Cdebug-assertions", "-Coverflow-checks"];
        match self {
            Self::Small => Vec::new(),
            Self::Smallest => vec!["-Copt-level=z"],
            Self::Fast => vec!["-Copt-level=3"],
            Self::NoLto => NO_LTO.into(),
            Self::Dev => [&NO_LTO[..], &DEV].concat(),
        }
    }
}

/// What one image costs, beyond one with no monitor.
#[derive(Clone, Copy, Debug, Default)]
pub struct Added {
    /// Code, tables and the first values of RAM.
    pub flash_bytes: u64,
    /// Its statics.
    pub ram_bytes: u64,
    /// The mean instructions for a valid action.
    pub mean: f64,
    /// The most instructions for a valid action.
    pub worst: u64,
    /// The longest that a valid action masks interrupts, in instructions.
    pub masked_valid: u64,
    /// The longest that anything masks them.
    pub masked_worst: u64,
    /// The deepest stack of an `observe`.
    pub observe_stack_bytes: u64,
    /// The deepest stack in polling and sending reports, with the frame's buffer.
    pub service_stack_bytes: u64,
    /// Whether it links `memcpy` or one of its kin.
    pub has_memcpy: bool,
}

/// Images that were built alike. They stay only until the next are built for the same board.
pub struct Images {
    board: Board,
    folder: PathBuf,
}

impl Images {
    /// Builds the images `names`, and the two with no monitor.
    pub fn build(board: Board, profile: Profile, names: &[&str]) -> Self {
        let mut command = board.cross("measured");
        command.args(["--package", "shipped"]);
        for name in ["none", "bare_none"].iter().chain(names) {
            command.args(["--bin", name]);
        }
        if names.contains(&"bare_smlang") {
            command.args(["--features", "smlang"]);
        }
        let flags = profile.flags();
        command
            .args(["--config", &format!("target.'cfg(target_os = \"none\")'.rustflags={flags:?}")]);
        Self { board, folder: run(&mut command).success().trim().into() }
    }

    /// An image of the bus with `deadlines` deadlines, through valid actions and every kind of fault.
    pub fn bus(&self, name: &str, deadlines: u64) -> Added {
        // A late action that does not fit either but does at the start, with room in the queue;
        // the same with none; and a miss that a poll finds.
        let faults = [
            (0, READ),
            (20, CONFIGURE),
            (20, Job::Service),
            (20, RESET),
            (20, RESET),
            (20, CONFIGURE),
            (20, Job::Service),
        ];
        let miss = [READ, SAMPLE, READ].map(|job| (20, job));
        let faults = [&faults[..], &miss, &[(40, Job::Service)]].concat();
        let (added, taken) = self.measure(name, "none", &VALID, &faults);
        let sent: Vec<u64> = taken.iter().map(|job| job.faults).filter(|&sent| sent > 0).collect();
        assert!(sent[..2] == [2, 2] && sent[2] >= deadlines.min(2), "{name} sent {sent:?}");
        added
    }

    /// An image with a bare monitor of the bus, beyond one with only its call sites.
    pub fn bare(&self, name: &str) -> Added {
        let (mut added, taken) = self.measure(name, "bare_none", &VALID, &[(0, SAMPLE)]);
        assert_eq!(taken[0].faults, 1, "{name} missed the violation");
        let (sites, _) = self.measure("bare_none", "bare_none", &VALID, &[]);
        added.mean -= sites.mean;
        added.worst -= sites.worst;
        added
    }

    /// An image of MQTT with up to 16 publishes in flight, through valid actions, a full table and a
    /// violation. `worst` is for any action with a key, and the second result for one without.
    pub fn keyed(&self, name: &str) -> (Added, u64) {
        let [connect, connack, link_down] = [0, 1, 7].map(|action| Job::Observe(action, 0));
        let each = |action: u8| (1..=16).map(move |key| Job::Observe(action, key * 300));
        let [publish, puback, pubrec, pubrel, pubcomp] = [2, 3, 4, 5, 6].map(each);
        let mut valid = vec![connect, connack];
        valid.extend(publish.clone().chain(pubrec).chain(pubrel).chain(pubcomp.rev()));
        valid.extend(publish.clone().rev().chain(puback).chain(publish));
        let faults = [Job::Observe(2, 9999), Job::Observe(3, 9998), Job::Service, link_down];
        let (mut added, taken) = self.measure(name, "none", &valid, &faults.map(|job| (0, job)));
        assert_eq!(taken.iter().map(|job| job.faults).sum::<u64>(), 2, "{name} missed a fault");
        added.worst = added.worst.max(taken[0].instructions).max(taken[1].instructions);
        (added, taken[3].instructions)
    }

    /// The flash that `name` has beyond `other`.
    pub fn flash_beyond(&self, name: &str, other: &str) -> u64 {
        self.size(name).0.saturating_sub(self.size(other).0)
    }

    /// The flash that each of the `count` further interactions of `name` adds to the image `one`.
    pub fn further(&self, name: &str, count: u64) -> u64 {
        self.flash_beyond(name, "one").div_ceil(count)
    }

    /// Runs `valid` and then `faults`, and also returns what each of the latter took.
    fn measure(
        &self,
        name: &str,
        without: &str,
        valid: &[Job],
        faults: &[(u32, Job)],
    ) -> (Added, Vec<Taken>) {
        let script: Vec<(u32, Job)> =
            valid.iter().map(|&job| (0, job)).chain(faults.iter().copied()).collect();
        let folder = scratch(&format!("shipped-{}", self.board.0));
        let all = follow(self.board, &self.folder.join(name), &script, &folder);
        let (valid, faults) = all.split_at(valid.len());
        assert!(valid.iter().all(|job| job.faults == 0), "{name} refused a valid run");
        let most = |jobs: &[Taken], of: fn(&Taken) -> u64| jobs.iter().map(of).max().unwrap_or(0);
        let stack = |is_service: bool| {
            let jobs = script.iter().zip(&all);
            let jobs = jobs.filter(|((_, job), _)| (*job == Job::Service) == is_service);
            jobs.map(|(_, taken)| taken.stack_bytes).max().unwrap_or(0)
        };
        let [with, without] = [name, without].map(|name| self.size(name));
        let added = Added {
            flash_bytes: with.0 - without.0,
            ram_bytes: with.1 - without.1,
            mean: valid.iter().map(|job| job.instructions).sum::<u64>() as f64 / valid.len() as f64,
            worst: most(valid, |job| job.instructions),
            masked_valid: most(valid, |job| job.masked),
            masked_worst: most(&all, |job| job.masked),
            observe_stack_bytes: stack(false),
            service_stack_bytes: stack(true),
            has_memcpy: self.has_memcpy(name),
        };
        (added, faults.to_vec())
    }

    /// Flash, with the first values of `.data`, and static RAM.
    fn size(&self, name: &str) -> (u64, u64) {
        let bytes = std::fs::read(self.folder.join(name)).expect("the image can be read");
        let file = object::File::parse(&*bytes).expect("it is ELF");
        let size = |name| file.section_by_name(name).map_or(0, |section| section.size());
        let read_only = flash_and_ram(&self.folder.join(name)).0;
        (read_only + size(".data"), size(".data") + size(".bss"))
    }

    fn has_memcpy(&self, name: &str) -> bool {
        let bytes = std::fs::read(self.folder.join(name)).expect("the image can be read");
        let file = object::File::parse(&*bytes).expect("it is ELF");
        let mut names = file.symbols().filter_map(|symbol| symbol.name().ok());
        names.any(|name| {
            ["memcpy", "memmove", "memclr", "memset"].iter().any(|kin| name.contains(kin))
        })
    }
}
