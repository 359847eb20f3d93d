//! The C watch against the Rust runtime: random runs with faults must give the same bytes.

use std::cell::Cell;

use oorandom::Rand32;
use seqmon::{
    Clock, Interaction, Keyed, KeyedError, KeyedShared, KeyedWatch, Monitor, Recovery, Report,
    Resync, Shared, Watch,
};
use seqmon_codegen::c::Settings;
use seqmon_tests::board::BOARDS;
use seqmon_tests::c::{self, Target, path};
use seqmon_tests::spec::Spec;

use crate::layouts;
use crate::script::{Linking, Order, Script, numbers, shown};

// The layouts are those of `layouts`, by number.
seqmon::interaction! {
    #[seqmon(resync, layout = dfa)] Bus1 { include "c/specs/timed_bus.seq"; view mcu; }
    #[seqmon(resync, layout = bitset)] Retry0 { include "c/specs/retry.seq"; }
    #[seqmon(resync, layout = dfa, optimize = speed)] Retry2 { include "c/specs/retry.seq"; }
    #[seqmon(resync, layout = factored)] Quiet3 { include "c/specs/quiet.seq"; }
    #[seqmon(resync, layout = dfa)] Clocks1 { include "c/specs/clocks.seq"; }
    #[seqmon(resync, layout = bitset)] Wide0 { include "c/specs/wide.seq"; }
    #[seqmon(resync, layout = bitset)] Packets0 { include "c/specs/packets.seq"; }
    #[seqmon(resync, layout = dfa)] Packets1 { include "c/specs/packets.seq"; }
    #[seqmon(resync, layout = factored)] Handles3 { include "c/specs/handles.seq"; }
}

/// Some are alike in their lowest five bits, and none in its lowest eight.
const KEYS: [u64; 6] = [0, 32, 7, 0x81, 0x1_0000_4002, u64::MAX];

thread_local! {
    static TICKS: Cell<u32> = const { Cell::new(0) };
}

struct Counter<const HZ: u32, const BITS: u32>;

impl<const HZ: u32, const BITS: u32> Clock for Counter<HZ, BITS> {
    const TICKS_PER_SECOND: u32 = HZ;
    const COUNTER_BITS: u32 = BITS;

    fn now(&self) -> u32 {
        TICKS.get()
    }
}

/// An integer that can be a key.
trait Key: Copy + PartialEq + Into<u64> {
    fn of(number: u64) -> Self;
}

macro_rules! keys {
    ($($integer:ty),*) => {$(
        impl Key for $integer {
            fn of(number: u64) -> Self {
                number as Self
            }
        }
    )*};
}

keys!(u8, u16, u64);

/// A Rust watch, keyed or not.
trait Twin<I: Interaction> {
    const SETTINGS: Settings;
    const RATE: (u32, u32);

    fn new(recovery: Recovery<I>, instance: u8) -> Self;
    /// Returns whether the action fitted, if that is plain to see.
    fn see(&self, action: I, key: u64) -> Option<bool>;
    fn poll(&self);
    fn resume(&self, monitor: Monitor<I>);
    fn monitor(&self, key: Option<u64>) -> Monitor<I>;
    /// What the driver prints before a monitor.
    fn counts(&self) -> Vec<u64>;
    fn next_deadline(&self) -> Option<u32>;
    fn next_report(&self) -> Option<String>;
}

const fn settings(history: usize, queue: usize) -> Settings {
    let history = std::num::NonZero::new(history as u8).unwrap();
    let queue = std::num::NonZero::new(queue as u8).unwrap();
    Settings { history, queue, ..Settings::DEFAULT }
}

fn both_forms<I: Interaction, const H: usize, K: Copy + Into<u64>>(
    report: Report<I, H, K>,
) -> String {
    let mut buffer = [0; 1024];
    let frame = report.encode(&mut buffer).unwrap();
    let frame: String = frame.iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{frame} {} ", report.text())
}

fn show<I: Interaction>(monitor: Monitor<I>) -> String {
    let allows = I::ACTIONS.iter().map(|&action| { monitor }.observe(action).is_ok());
    shown(monitor.is_complete(), allows)
}

impl<I: Interaction, const H: usize, const Q: usize, const HZ: u32, const BITS: u32> Twin<I>
    for Shared<I, H, Q, Counter<HZ, BITS>>
{
    const SETTINGS: Settings = settings(H, Q);
    const RATE: (u32, u32) = (HZ, BITS);

    fn new(recovery: Recovery<I>, instance: u8) -> Self {
        Self::new(Watch::with_clock(recovery, Counter).instance(instance))
    }

    fn see(&self, action: I, _: u64) -> Option<bool> {
        let fits = !self.has_failed() && self.monitor().observe(action).is_ok();
        self.observe(action);
        Some(fits)
    }

    fn poll(&self) {
        self.poll();
    }

    fn resume(&self, monitor: Monitor<I>) {
        self.resume(monitor);
    }

    fn monitor(&self, _: Option<u64>) -> Monitor<I> {
        self.monitor()
    }

    fn counts(&self) -> Vec<u64> {
        vec![self.dropped().into(), self.has_failed().into()]
    }

    fn next_deadline(&self) -> Option<u32> {
        self.next_deadline()
    }

    fn next_report(&self) -> Option<String> {
        self.take_report().map(both_forms)
    }
}

impl<I, K, const N: usize, const H: usize, const Q: usize, const HZ: u32, const BITS: u32> Twin<I>
    for KeyedShared<I, K, N, H, Q, Counter<HZ, BITS>>
where
    I: Interaction,
    K: Key,
{
    const SETTINGS: Settings = Settings {
        slots: std::num::NonZero::new(N as u16).unwrap(),
        key_bits: 8 * size_of::<K>() as u8,
        ..settings(H, Q)
    };
    const RATE: (u32, u32) = (HZ, BITS);

    fn new(recovery: Recovery<I>, instance: u8) -> Self {
        Self::new(KeyedWatch::with_clock(recovery, Counter).instance(instance))
    }

    fn see(&self, action: I, key: u64) -> Option<bool> {
        let is_refused =
            self.has_failed() || self.monitor(Some(K::of(key))).observe(action).is_err();
        self.observe(action, Some(K::of(key)));
        is_refused.then_some(false)
    }

    fn poll(&self) {
        self.poll();
    }

    fn resume(&self, monitor: Monitor<I>) {
        self.resume(monitor);
    }

    fn monitor(&self, key: Option<u64>) -> Monitor<I> {
        self.monitor(key.map(K::of))
    }

    fn counts(&self) -> Vec<u64> {
        vec![self.dropped().into(), self.has_failed().into(), self.len() as u64]
    }

    fn next_deadline(&self) -> Option<u32> {
        self.next_deadline()
    }

    fn next_report(&self) -> Option<String> {
        self.take_report().map(both_forms)
    }
}

/// Writes a script as it takes the Rust runtime through random runs.
struct Recorder {
    script: Script,
    random: Rand32,
    /// The actions in each run.
    steps: usize,
}

impl Recorder {
    fn below(&mut self, bound: usize) -> usize {
        self.random.rand_range(0..bound as u32) as usize
    }

    /// The number of an action, which most often is one that `monitor` expects.
    fn action<I: Interaction>(&mut self, monitor: Monitor<I>) -> usize {
        let is_any = self.below(8) == 0;
        let fits = |&at: &usize| is_any || { monitor }.observe(I::ACTIONS[at]).is_ok();
        let choices: Vec<usize> = (0..I::ACTIONS.len()).filter(fits).collect();
        choices.get(self.below(choices.len().max(1))).copied().unwrap_or(0)
    }

    fn add<I: Resync, T: Twin<I>>(&mut self, file: &str, layout: usize) {
        let spec = Spec::open(&path(&format!("specs/{file}.seq")));
        let name = self.script.next_name();
        let monitor = c::Monitor::new(&name, &spec, &layouts(true)[layout], T::SETTINGS);
        self.script.select(monitor, T::RATE);
        let recoveries =
            [Recovery::SKIP, Recovery::STAY_FAILED, Recovery::RESTART, Recovery::RESYNC];
        for (number, recovery) in (0..).zip(recoveries) {
            let instance = 85 * number;
            self.script.tell(Order::Watch, [number.into(), instance.into()]);
            // The counter wraps early in the run.
            TICKS.set((T::RATE.0 / 20).wrapping_neg());
            let twin = T::new(recovery, instance);
            (0..self.steps).for_each(|_| self.step(&twin));
        }
    }

    fn step<I: Resync, T: Twin<I>>(&mut self, twin: &T) {
        let millisecond = T::RATE.0 as usize / 1000;
        let pause = match self.below(200) {
            0 => 1 << (T::RATE.1 - 2),
            1..12 => self.below(40 * millisecond),
            12..70 => millisecond * self.below(6) + self.below(2),
            _ => 0,
        };
        TICKS.set(TICKS.get().wrapping_add(pause as u32));
        self.script.tell(Order::Time, [TICKS.get().into(), 0]);
        let key = KEYS[self.below(KEYS.len())];
        let has_failed = twin.counts()[1] == 1;
        match self.below(if has_failed { 4 } else { 400 }) {
            0 => self.resume(twin),
            1 => self.script.expect_flag(Order::See, [I::ACTIONS.len() as u64, key], false),
            360.. => {
                twin.poll();
                self.script.tell(Order::Poll, [0, 0]);
            }
            _ => {
                let action = self.action(twin.monitor(Some(key)));
                match twin.see(I::ACTIONS[action], key) {
                    Some(fits) => self.script.expect_flag(Order::See, [action as u64, key], fits),
                    None => self.script.tell(Order::See, [action as u64, key]),
                }
            }
        }
        let asked = (self.below(4) > 0).then_some(key);
        let left: Vec<u64> = twin.next_deadline().map(u64::from).into_iter().collect();
        let status = numbers(&twin.counts()) + &show(twin.monitor(asked)) + &numbers(&left);
        self.script.expect(Order::Status, [asked.is_some().into(), key], status);
        if self.below(4) > 0 {
            let reports = std::iter::from_fn(|| twin.next_report()).collect();
            self.script.expect(Order::Reports, [0, 0], reports);
        }
    }

    fn resume<I: Resync>(&mut self, twin: &impl Twin<I>) {
        let (order, monitor) = match self.below(2) {
            0 => (Order::Start, Monitor::new()),
            _ => (Order::Anywhere, Monitor::anywhere()),
        };
        twin.resume(monitor);
        self.script.tell(order, [0, 0]);
        self.script.tell(Order::Resume, [0, 0]);
    }

    /// Runs of the bare keyed monitor of the last that was added.
    fn add_bare<I: Interaction, K: Key, const N: usize>(&mut self) {
        for _ in 0..self.steps / 20 {
            let mut keyed = Keyed::<I, K, N>::new();
            self.script.tell(Order::Start, [0, 0]);
            for _ in 0..40 {
                let key = KEYS[self.below(KEYS.len())];
                let action = self.action(keyed.monitor(Some(K::of(key))));
                let outcome = match keyed.observe(I::ACTIONS[action], Some(K::of(key))) {
                    Ok(()) => 0,
                    Err(KeyedError::TableFull(_)) => 2,
                    Err(_) => 1,
                };
                let line = numbers(&[outcome, keyed.len() as u64, keyed.is_complete().into()])
                    + &show(keyed.monitor(Some(K::of(key))));
                self.script.expect(Order::Keyed, [action as u64, key], line);
            }
        }
    }
}

/// With `steps` actions in each of four runs of each monitor.
fn record(steps: usize) -> Recorder {
    let mut all = Recorder { script: Script::default(), random: Rand32::new(7), steps };
    all.add::<_, Shared<Bus1, 8, 2, Counter<1000, 32>>>("timed_bus", 1);
    all.add::<_, Shared<Retry0, 3, 5, Counter<32_768, 24>>>("retry", 0);
    all.add::<_, KeyedShared<Packets0, u64, 2, 5, 3, Counter<1000, 16>>>("packets", 0);
    all.add_bare::<Packets0, u64, 2>();
    // These two share their code.
    for _ in 0..2 {
        all.add::<_, KeyedShared<Packets1, u16, 4, 8, 6, Counter<32_768, 32>>>("packets", 1);
        all.add_bare::<Packets1, u16, 4>();
    }
    all
}

#[test]
fn the_watch_does_what_rusts_does() {
    let mut all = record(2500);
    all.add::<_, Shared<Retry2, 1, 1, Counter<1_000_000, 32>>>("retry", 2);
    all.add::<_, Shared<Quiet3, 8, 2, Counter<1000, 16>>>("quiet", 3);
    all.add::<_, Shared<Clocks1, 2, 40, Counter<1000, 32>>>("clocks", 1);
    all.add::<_, KeyedShared<Handles3, u8, 3, 4, 4, Counter<1000, 32>>>("handles", 3);
    all.add_bare::<Handles3, u8, 3>();
    all.steps = 700;
    all.add::<_, Shared<Wide0, 255, 1, Counter<1000, 32>>>("wide", 0);

    // The runs must have had every kind of fault in frame 2, and a full run of COBS.
    let frames = || all.script.lines().flat_map(|line| line.split("seqmon[02").skip(1));
    let kind = |digits: &str| {
        let bytes =
            (10..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16));
        bytes.map(Result::unwrap).skip_while(|&byte| byte > 0x7F).nth(1)
    };
    for wanted in 0..4 {
        assert!(frames().filter(|frame| kind(frame) == Some(wanted)).count() > 100, "{wanted}");
    }
    assert!(all.script.lines().any(|line| line.len() > 2000));
    all.script.check("c-twins", Target::Host, Linking::Apart, &[]);
}

#[test]
fn it_does_so_on_every_board() {
    let script = record(70).script;
    for (number, target) in BOARDS.map(Target::Board).into_iter().chain([Target::Avr]).enumerate() {
        script.check(&format!("c-twins-{number}"), target, Linking::Apart, &[]);
    }
}
