//! The time of a log's lines.
//!
//! Lines with actions set the time. Other lines only show that it has passed, so that a device
//! that hangs and goes on logging misses its deadline. They are trusted less: they must be stamped
//! as the last action was, and they may be a little out of order.

use seqmon_codegen::print::duration_text;

use super::Tally;
use super::logger::{self, Found, Setting};
use crate::trace::stamp::{Clock, Refusal, SECOND_NS, Scanner, TimeUnit};
use crate::trace::timeline::Timeline;
use crate::trace::{Error, Remark, counted};

/// How far other lines must be past the last event before they make one.
const IDLE_NS: u128 = SECOND_NS;

pub(super) struct Times {
    unit: TimeUnit,
    shortest_limit_us: u64,
    pub timeline: Timeline,
    /// How the last line with an action and a stamp was stamped.
    style: Option<(Clock, Setting)>,
    /// The time of the last such line.
    action_ns: u128,
    /// The time of the last event.
    told_ns: u128,
    /// The time of the last line that had one.
    latest_ns: u128,
    finest_step_ns: u64,
    unstamped: Tally,
}

/// What a line with actions says of its time.
pub(super) struct Line<'a> {
    pub number: u64,
    pub text: &'a str,
    /// Where its first action is, after which there is no stamp.
    pub until: usize,
    /// The stamp itself, if a rule picked it out.
    pub stamp: Option<&'a str>,
}

impl Times {
    pub fn new(unit: TimeUnit, shortest_limit_us: u64) -> Self {
        Self {
            unit,
            shortest_limit_us,
            timeline: Timeline::default(),
            style: None,
            action_ns: 0,
            told_ns: 0,
            latest_ns: 0,
            finest_step_ns: u64::MAX,
            unstamped: Tally::default(),
        }
    }

    /// The time of a line with actions, or `None` while there has been no stamp.
    pub fn of_actions(&mut self, line: &Line<'_>) -> Result<Option<u128>, Error> {
        self.action_ns = match self.stamp(line)? {
            Some(Found { stamp, setting }) => {
                self.style = Some((stamp.clock, setting));
                // A number written as in a trace may have lost its last zeros, so it counts as exact.
                let is_exact = (stamp.clock, setting) == (Clock::Elapsed, Setting::Bare);
                self.finest_step_ns =
                    self.finest_step_ns.min(if is_exact { 1 } else { stamp.step_ns });
                self.timeline.place(stamp)
            }
            None => {
                self.unstamped.add(line.number);
                self.latest_ns.max(self.action_ns)
            }
        };
        self.told_ns = self.action_ns;
        self.latest_ns = self.action_ns;
        Ok(self.style.map(|_| self.action_ns))
    }

    /// The time of a line that a rule with no actions matched.
    pub fn of_matched(&mut self, line: &Line<'_>) -> Result<Option<u128>, Error> {
        let Some(Found { stamp, .. }) = self.stamp(line)? else { return Ok(None) };
        let is_comparable = self.style.is_some_and(|(clock, _)| is_alike(clock, stamp.clock));
        Ok(is_comparable.then(|| {
            self.latest_ns = self.timeline.place(stamp);
            self.told_ns = self.latest_ns;
            self.latest_ns
        }))
    }

    fn stamp(&self, line: &Line<'_>) -> Result<Option<Found>, Error> {
        if let Some(text) = line.stamp {
            let found = self.whole_stamp(text).map_err(|refusal| {
                Error::new(line.number, format!("`{text}` is not a time stamp{refusal}"))
            })?;
            return Ok(Some(found));
        }
        match logger::find(line.text.as_bytes(), line.until, self.unit) {
            Ok(found) => Ok(Some(found).filter(|found| self.is_credible(found))),
            Err(Refusal::Malformed) => Ok(None),
            Err(refusal @ Refusal::Impossible(_)) => {
                let text = super::shortened(line.text, 0);
                let message = format!("`{text}` does not begin with a time stamp{refusal}");
                Err(Error::new(line.number, message))
            }
        }
    }

    fn whole_stamp(&self, text: &str) -> Result<Found, Refusal> {
        let mut scanner = Scanner::new(text.trim().as_bytes());
        let found = logger::leading(&mut scanner, self.unit)?;
        if scanner.rest.is_empty() { Ok(found) } else { Err(Refusal::Malformed) }
    }

    /// What could be part of the message is a stamp only if the log's stamps are like it.
    fn is_credible(&self, found: &Found) -> bool {
        self.style.is_none_or(|(clock, setting)| match found.setting {
            Setting::Leading => true,
            Setting::Within => clock == found.stamp.clock,
            Setting::Bare => setting == Setting::Bare,
        })
    }

    /// What the last digit of the finest stamp so far is worth.
    pub fn tick_ns(&self) -> u64 {
        if self.style.is_some() { self.finest_step_ns.max(1) } else { 1 }
    }

    /// Whether lines with no action can tell the time.
    pub fn reads_other_lines(&self) -> bool {
        self.style.is_some_and(|(_, setting)| setting != Setting::Bare)
    }

    /// Takes the stamp of a line with no action, and returns whether it had one.
    #[inline]
    pub fn pass(&mut self, line: &[u8]) -> bool {
        let found = match self.style {
            Some((_, Setting::Within)) => logger::find(line, line.len(), self.unit),
            _ => logger::leading(&mut Scanner::new(line), self.unit),
        };
        let found =
            found.ok().filter(|found| Some((found.stamp.clock, found.setting)) == self.style);
        found.map(|found| self.latest_ns = self.timeline.place(found.stamp)).is_some()
    }

    /// The time of the last stamp, if it is well past the last event.
    #[inline]
    pub fn idle(&mut self) -> Option<u128> {
        if self.latest_ns >= self.told_ns + IDLE_NS { self.last_idle() } else { None }
    }

    /// The time of the last stamp, if it is past the last event at all.
    pub fn last_idle(&mut self) -> Option<u128> {
        (self.latest_ns > self.told_ns).then(|| {
            self.told_ns = self.latest_ns;
            self.latest_ns
        })
    }

    pub fn remarks(&self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        if self.style.is_none() {
            return remarks;
        }
        remarks.extend(self.unstamped.warning(|count| {
            let lines = counted(count, "line");
            format!("{lines} had an action and no time stamp, and got the time of the stamp before")
        }));
        let step_us = self.tick_ns() / 1000;
        if step_us > self.shortest_limit_us {
            let message = format!(
                "the time stamps move in steps of {}, which cannot judge a limit of {}",
                duration_text(step_us),
                duration_text(self.shortest_limit_us)
            );
            remarks.push(Remark::warning(None, message).help("have the logger print a finer time"));
        }
        remarks
    }
}

/// Whether two stamps count from the same start. `5` and `5.5` do.
fn is_alike(first: Clock, second: Clock) -> bool {
    let is_number = |clock| matches!(clock, Clock::Count | Clock::Elapsed);
    first == second || is_number(first) && is_number(second)
}
