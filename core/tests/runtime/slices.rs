//! A keyed watch against a plain model, which keeps a monitor and clocks for every value.

use std::cell::Cell;
use std::collections::BTreeMap;

use seqmon::{Fault, Interaction, Keyed, KeyedWatch, Monitor, Recovery};

use crate::Counter;

seqmon::interaction! {
    #[seqmon(resync)]
    Bus {
        key id;
        after a!ask expect a?answer | a!close within 40 ms;
        after a!open | a?answer expect a!ping | a!ask within 60 ms;
        after a!ping | a?answer forbid a!ask | a!close for 6 ms unless a!open;
        loop { a!open; par { loop { a!ask(id); a?answer(id); } } and { loop { a!ping; } } a!close; }
    }
}

use Bus::{
    AReceivesAnswer as Answer, ASendsAsk as Ask, ASendsClose as Close, ASendsOpen as Open,
    ASendsPing as Ping,
};

/// The triggers, the actions that stop it and the limit of each deadline.
const DEADLINES: [(&[Bus], &[Bus], u64); 2] =
    [(&[Ask], &[Answer, Close], 40), (&[Open, Answer], &[Ping, Ask], 60)];
const QUIET_MS: u64 = 6;
const HISTORY: usize = 6;
/// `None` stands for the values that never occur.
const KEYS: [Option<u8>; 5] = [None, Some(0), Some(3), Some(7), Some(35)];

/// A report's fault, key, count, monitor and history.
type Seen = (Fault<Bus>, Option<u8>, u32, Monitor<Bus>, Vec<Bus>);

#[derive(Clone, Copy, Default, PartialEq)]
struct Slice {
    monitor: Monitor<Bus>,
    due: [Option<u64>; 2],
    quiet_until: Option<u64>,
}

impl Slice {
    fn take(&mut self, action: Bus, now: u64) {
        if self.monitor.observe(action).is_err() {
            return;
        }
        for (due, (after, expect, limit)) in self.due.iter_mut().zip(DEADLINES) {
            due.take_if(|_| expect.contains(&action));
            *due = due.or(after.contains(&action).then_some(now + limit));
        }
        self.quiet_until.take_if(|_| action == Open);
        if matches!(action, Ping | Answer) {
            self.quiet_until = Some(now + QUIET_MS);
        }
    }

    fn refuses(mut self, action: Bus) -> bool {
        self.monitor.observe(action).is_err()
    }
}

struct Model {
    slices: BTreeMap<Option<u8>, Slice>,
    run: Vec<(Bus, Option<u8>)>,
    reports: Vec<Seen>,
}

impl Model {
    fn new() -> Self {
        Self {
            slices: KEYS.map(|key| (key, Slice::default())).into(),
            run: vec![],
            reports: vec![],
        }
    }

    fn report(&mut self, fault: Fault<Bus>, key: Option<u8>) {
        let recent = &self.run[self.run.len().saturating_sub(HISTORY)..];
        let own = recent.iter().filter(|(_, own)| own.is_none() || *own == key);
        let history = own.map(|&(action, _)| action).collect();
        self.reports.push((fault, key, self.run.len() as u32, self.slices[&key].monitor, history));
    }

    fn advance(&mut self, now: u64) {
        let mut misses = Vec::new();
        for (&key, slice) in &mut self.slices {
            slice.quiet_until.take_if(|until| *until <= now);
            for (deadline, due) in slice.due.iter_mut().enumerate() {
                misses.extend(due.take_if(|due| *due < now).map(|due| (due, deadline, key)));
            }
        }
        misses.sort();
        for &(due, deadline, key) in &misses {
            if key.is_none() || !misses.contains(&(due, deadline, None)) {
                let after = DEADLINES[deadline].0[0];
                self.report(Fault::Missed { deadline: deadline as u8, after }, key);
            }
        }
    }

    /// Reports those of `keys` that have a fault, and returns them all.
    fn blame(
        &mut self,
        keys: &[Option<u8>],
        fault: Fault<Bus>,
        has_it: impl Fn(Slice) -> bool,
    ) -> Vec<Option<u8>> {
        let blamed: Vec<_> = keys.iter().copied().filter(|key| has_it(self.slices[key])).collect();
        let reported = if blamed.contains(&None) { &[None] } else { &blamed[..] };
        reported.iter().for_each(|&key| self.report(fault, key));
        blamed
    }

    fn observe(&mut self, action: Bus, key: Option<u8>, now: u64, recovery: &str) {
        let keys = if key.is_some() { &[key][..] } else { &KEYS };
        let is_early = |slice: Slice| slice.quiet_until.is_some() && matches!(action, Ask | Close);
        self.blame(keys, Fault::TooEarly { quiet_time: 0, action }, is_early);
        let refusing = self.blame(keys, Fault::Unexpected(action), |slice| slice.refuses(action));
        self.run.push((action, key));
        for key in refusing {
            match recovery {
                "SKIP" => return,
                "RESTART" => self.slices = Self::new().slices,
                _ => {
                    _ = self
                        .slices
                        .insert(key, Slice { monitor: Monitor::anywhere(), ..Slice::default() })
                }
            }
        }
        keys.iter().for_each(|key| self.slices.get_mut(key).unwrap().take(action, now));
    }

    /// An action and its key. It fits unless `may_misfit`.
    fn pick(&self, random: &mut oorandom::Rand32, may_misfit: bool) -> (Bus, Option<u8>) {
        loop {
            let action = Bus::ACTIONS[random.rand_range(0..5) as usize];
            let key =
                KEYS[random.rand_range(1..5) as usize].filter(|_| matches!(action, Ask | Answer));
            let concerned = self.slices.iter().filter(|(own, _)| key.is_none() || **own == key);
            if may_misfit || !concerned.into_iter().any(|(_, slice)| slice.refuses(action)) {
                return (action, key);
            }
        }
    }
}

#[test]
fn a_keyed_watch_reports_what_the_slices_would() {
    for recovery in [Recovery::SKIP, Recovery::RESTART, Recovery::RESYNC] {
        let time = Cell::new(60_000);
        let clock = Counter::<1000, 16>(&time);
        let mut watch = KeyedWatch::<Bus, u8, 4, HISTORY, _>::with_clock(recovery, clock);
        let mut model = Model::new();
        let mut random = oorandom::Rand32::new(1);
        let mut kinds = BTreeMap::<String, usize>::new();
        for step in 0..8000 {
            let gap = if step % 50 == 0 { 100 } else { 12 };
            time.set(time.get() + u64::from(random.rand_range(0..gap)));
            let mut reports = Vec::new();
            let keep = |report: seqmon::Report<Bus, HISTORY, u8>| {
                let history = report.history().to_vec();
                reports.push((
                    report.fault(),
                    report.key(),
                    report.count(),
                    report.monitor(),
                    history,
                ));
            };
            model.advance(time.get());
            if step % 7 == 0 {
                watch.poll(keep);
            } else {
                let (action, key) = model.pick(&mut random, step % 5 == 0);
                model.observe(action, key, time.get(), &format!("{recovery:?}"));
                watch.observe(action, key, keep);
            }
            assert_eq!(reports, std::mem::take(&mut model.reports), "{recovery:?}, step {step}");
            let differing = model.slices.values().filter(|&&slice| slice != model.slices[&None]);
            assert_eq!(watch.len(), differing.count(), "{recovery:?}, step {step}");
            let due = model.slices.values().flat_map(|slice| slice.due).flatten().min();
            assert!(
                due.is_none_or(|due| watch.next_deadline() == Some((due + 1 - time.get()) as u32))
            );
            for (fault, key, ..) in reports {
                *kinds.entry(format!("{:.8} {}", fault.to_string(), key.is_some())).or_default() +=
                    1;
            }
        }
        assert!(kinds.len() == 6 && kinds.values().all(|&count| count >= 5), "{kinds:?}");
    }
}

#[test]
fn a_bare_keyed_monitor_agrees_with_the_slices() {
    let mut keyed = Keyed::<Bus, u8, 4>::new();
    let mut model = Model::new();
    let mut random = oorandom::Rand32::new(2);
    for step in 0..5000 {
        let (action, key) = model.pick(&mut random, step % 3 == 0);
        model.observe(action, key, 0, "SKIP");
        let is_refused = model.reports.drain(..).any(|seen| seen.0 == Fault::Unexpected(action));
        assert_eq!(keyed.observe(action, key).is_err(), is_refused);
        assert_eq!(KEYS.map(|key| keyed.monitor(key)), KEYS.map(|key| model.slices[&key].monitor));
        let differing = KEYS.iter().filter(|&&key| keyed.monitor(key) != keyed.monitor(None));
        assert_eq!(keyed.len(), differing.count());
    }
}

#[test]
fn too_few_slots_never_bring_a_fault_that_the_run_does_not_have() {
    let mut full = 0;
    for seed in 0..200 {
        let time = Cell::new(0);
        let mut watch = KeyedWatch::<Bus, u8, 2, HISTORY, Counter>::with_clock(
            Recovery::RESTART,
            Counter(&time),
        );
        let mut model = Model::new();
        let mut random = oorandom::Rand32::new(seed);
        for _ in 0..40 {
            time.set(time.get() + u64::from(random.rand_range(0..12)));
            let (action, key) = model.pick(&mut random, false);
            model.advance(time.get());
            model.observe(action, key, time.get(), "RESTART");
            watch.observe(action, key, |report| match report.fault() {
                Fault::TableFull(_) => full += 1,
                fault => assert!(
                    model.reports.iter().any(|seen| (seen.0, seen.1) == (fault, report.key())),
                    "seed {seed}: {report}"
                ),
            });
            model.reports.clear();
        }
    }
    assert!(full > 200, "the table was full only {full} times");
}
