//! An interaction's deadlines and quiet times, applied to a trace with time stamps.
//!
//! The rules are the device's, and a test holds the two together. As there, a deadline is rounded up
//! to whole ticks and a quiet time down, so that coarse stamps cause no false alarm.

use std::cell::Cell;
use std::collections::BTreeMap;

use seqmon_codegen::model::{ActionId, Deadline, Model, QuietTime};

use super::clock::{Clock, Start};
use super::responses::Responses;
use crate::trace::{Key, Precision};

/// The missed deadlines, of each declaration, whose late replies are still waited for.
const LATE: usize = 1 << 16;

/// A clock that an action or the time has broken.
pub(super) struct Breach {
    /// The number of the deadline or the quiet time.
    pub number: usize,
    pub key: Option<Key>,
    pub started_line: u64,
    pub elapsed_ns: u128,
}

impl Breach {
    fn new(number: usize, key: Option<&Key>, start: Start, now_ns: u128) -> Self {
        let elapsed_ns = now_ns - start.time_ns;
        Self { number, key: key.cloned(), started_line: start.line, elapsed_ns }
    }
}

struct DeadlineClock {
    declared: Deadline,
    clock: Clock,
    /// The starts of missed deadlines, so that a late reply is measured too.
    late: BTreeMap<Option<Key>, Start>,
    responses: Responses,
}

pub(super) struct Clocks {
    deadlines: Vec<DeadlineClock>,
    quiet_times: Vec<(QuietTime, Clock)>,
    /// Whether the times of replies are kept.
    measures: bool,
    /// What the last stamp can prove.
    pub precision: Precision,
    /// Whether an action seemed too early by a stamp that cannot prove it.
    pub has_doubt: Cell<bool>,
    /// The time of the last stamp.
    pub now_ns: Option<u128>,
    /// The first line on which a clock should have started before there was any time stamp.
    pub untimed_line: Option<u64>,
}

impl Clocks {
    pub fn new(model: &Model, measures: bool) -> Self {
        let deadline = |declared: &Deadline| DeadlineClock {
            declared: declared.clone(),
            clock: Clock::default(),
            late: BTreeMap::new(),
            responses: Responses::default(),
        };
        Self {
            deadlines: model.deadlines.iter().map(deadline).collect(),
            quiet_times: model
                .quiet_times
                .iter()
                .map(|it| (it.clone(), Clock::default()))
                .collect(),
            measures,
            precision: Precision::EXACT,
            has_doubt: Cell::new(false),
            now_ns: None,
            untimed_line: None,
        }
    }

    /// Whether time matters at all.
    #[inline]
    pub fn are_used(&self) -> bool {
        !(self.deadlines.is_empty() && self.quiet_times.is_empty())
    }

    /// The most keys that one clock lists.
    pub fn live(&self) -> usize {
        let deadlines = self.deadlines.iter().map(|deadline| deadline.clock.live());
        deadlines.chain(self.quiet_times.iter().map(|(_, clock)| clock.live())).max().unwrap_or(0)
    }

    /// The times of the replies to each deadline.
    pub fn responses(&self) -> Vec<Responses> {
        self.deadlines.iter().map(|deadline| deadline.responses.clone()).collect()
    }

    /// Moves on to `now_ns`, which is not before the last time.
    pub fn advance(&mut self, now_ns: u128) {
        self.now_ns = Some(now_ns);
        for (quiet, clock) in &mut self.quiet_times {
            let is_over =
                |start: Start| !is_quiet(quiet, now_ns - start.time_ns, self.precision.tick_ns);
            while clock.oldest().is_some_and(|(_, start)| is_over(start)) {
                clock.stop_oldest();
            }
        }
    }

    /// Stops and returns the deadline that passed first, if any has by `now_ns`.
    pub fn take_miss(&mut self, now_ns: u128) -> Option<Breach> {
        let overdue = self.deadlines.iter().enumerate().filter_map(|(number, deadline)| {
            let (key, start) = deadline.clock.oldest()?;
            let limit_ns = u128::from(deadline.declared.within_us) * 1000;
            let due_ns =
                start.time_ns.checked_add(limit_ns.next_multiple_of(self.precision.tick_ns))?;
            (now_ns > due_ns).then_some((due_ns, number, key, start))
        });
        let (_, number, key, start) = overdue.min_by_key(|&(due_ns, ..)| due_ns)?;
        let miss = Breach::new(number, key, start, now_ns);
        let deadline = &mut self.deadlines[number];
        deadline.clock.stop_oldest();
        deadline.responses.missed += 1;
        if self.measures && deadline.late.len() < LATE {
            deadline.late.insert(miss.key.clone(), start);
        }
        Some(miss)
    }

    /// The quiet times that `action` would break. An action with no key may break those of many
    /// keys. If it breaks that of the keys never seen, only that one is given.
    pub fn too_early(&self, action: ActionId, key: Option<&Key>) -> Vec<Breach> {
        let mut breaches = Vec::new();
        let Some(now_ns) = self.now_ns else { return breaches };
        for (number, (quiet, clock)) in self.quiet_times.iter().enumerate() {
            if !quiet.forbid.contains(&action) {
                continue;
            }
            let breach = |key: Option<&Key>, start: Start| {
                let elapsed_ns = now_ns - start.time_ns;
                let seems_early = is_quiet(quiet, elapsed_ns, self.precision.tick_ns);
                let is_proved = self.precision.proves_early(elapsed_ns, quiet.for_us);
                self.has_doubt.update(|has_doubt| has_doubt || seems_early && !is_proved);
                (seems_early && is_proved).then(|| Breach::new(number, key, start, now_ns))
            };
            match clock.of(key).and_then(|start| breach(key, start)) {
                None if key.is_none() => {
                    breaches
                        .extend(clock.own().filter_map(|(key, start)| breach(Some(key), start)));
                }
                found => breaches.extend(found),
            }
        }
        breaches
    }

    /// Stops and starts clocks for an action that fits.
    pub fn observe(&mut self, action: ActionId, key: Option<&Key>, line: u64) {
        let Some(time_ns) = self.now_ns else {
            let deadlines = self.deadlines.iter().map(|deadline| &deadline.declared.after);
            let mut triggers = deadlines.chain(self.quiet_times.iter().map(|it| &it.0.after));
            if triggers.any(|after| after.contains(&action)) {
                self.untimed_line.get_or_insert(line);
            }
            return;
        };
        let now = Start { time_ns, line };
        for deadline in &mut self.deadlines {
            if deadline.declared.expect.contains(&action) {
                if self.measures {
                    deadline.measure(key, now);
                }
                deadline.clock.stop(key);
            }
            // A trigger with no stamp may have come long after the last one, so its clock could
            // raise a false alarm.
            if self.precision.is_stamped && deadline.declared.after.contains(&action) {
                deadline.take_late(key);
                deadline.clock.start(key, now);
            }
        }
        for (quiet, clock) in &mut self.quiet_times {
            if quiet.after.contains(&action) {
                clock.restart(key, now);
            } else if quiet.unless.contains(&action) {
                clock.stop(key);
            }
        }
    }

    /// Stops every clock of the slice of `key`.
    pub fn stop_slice(&mut self, key: &Key) {
        for deadline in &mut self.deadlines {
            deadline.take_late(Some(key));
            deadline.clock.stop(Some(key));
        }
        self.quiet_times.iter_mut().for_each(|(_, clock)| clock.stop(Some(key)));
    }

    /// Stops every clock of every slice but those of `kept`.
    pub fn stop_all_but(&mut self, kept: &[Key]) {
        for deadline in &mut self.deadlines {
            deadline.take_late(None);
            deadline.clock.stop_all_but(kept);
        }
        self.quiet_times.iter_mut().for_each(|(_, clock)| clock.stop_all_but(kept));
    }
}

impl DeadlineClock {
    /// Records the time of each clock that a reply stops, or would have stopped had it been in time.
    fn measure(&mut self, key: Option<&Key>, reply: Start) {
        let late = self.take_late(key);
        let own = key.is_none().then(|| self.clock.own().map(|(_, start)| start));
        for start in self.clock.of(key).into_iter().chain(own.into_iter().flatten()).chain(late) {
            self.responses.record(reply.time_ns.saturating_sub(start.time_ns), reply.line);
        }
    }

    fn take_late(&mut self, key: Option<&Key>) -> Vec<Start> {
        match key {
            _ if self.late.is_empty() => Vec::new(),
            Some(key) => Vec::from_iter(self.late.remove(&Some(key.clone()))),
            None => std::mem::take(&mut self.late).into_values().collect(),
        }
    }
}

fn is_quiet(quiet: &QuietTime, elapsed_ns: u128, tick_ns: u128) -> bool {
    let limit_ns = u128::from(quiet.for_us) * 1000;
    elapsed_ns < limit_ns - limit_ns % tick_ns
}
