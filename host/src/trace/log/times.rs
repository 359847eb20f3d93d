//! The time of a log's lines.
//!
//! Lines with actions set the time. Other lines only show that it has passed, so that a device
//! that hangs and goes on logging misses its deadline. They are trusted less: they must be stamped
//! as the last action was, and they may be a little out of order.

use seqmon_codegen::print::duration_text;

use super::Tally;
use super::clean::clean;
use super::logger::{self, Found, Setting};
use super::second::Second;
use crate::trace::scan::is_plain;
use crate::trace::stamp::{Clock, Refusal, SECOND_NS, Scanner, TimeUnit};
use crate::trace::timeline::Timeline;
use crate::trace::{Error, Precision, Remark};
use crate::words::counted;

/// How far other lines must be past the last event before they make one.
const IDLE_NS: u128 = SECOND_NS;

/// How much of a line with no action is read for its stamp.
const STAMPED_BYTES: usize = 256;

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
    /// The time of the last stamp that was read.
    latest_ns: u128,
    finest_step_ns: u64,
    /// The largest power of ten, up to a second, that divides every stamp so far.
    shown_step_ns: u64,
    /// The bracket or other first byte of the last stamped line with an action, with `0` for a digit.
    opener: Option<u8>,
    /// Whether the last line with an action had a stamp.
    is_stamped: bool,
    unstamped: Tally,
    /// Actions that seemed too early by stamps that cannot prove it.
    pub doubts: Tally,
    /// The second of the last line with no action whose stamp was read.
    second: Option<Second>,
    /// The last line with a stamp and no action, and its number if no event has come since.
    other: Vec<u8>,
    other_number: Option<u64>,
    /// Space for a line that is being cleaned.
    scratch: Vec<u8>,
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
            shown_step_ns: TimeUnit::S as u64,
            opener: None,
            is_stamped: true,
            unstamped: Tally::default(),
            doubts: Tally::default(),
            second: None,
            other: Vec::new(),
            other_number: None,
            scratch: Vec::new(),
        }
    }

    /// The time of a line with actions, or `None` while there has been no stamp.
    pub fn of_actions(&mut self, line: &Line<'_>) -> Result<Option<u128>, Error> {
        let found = self.stamp(line)?;
        self.is_stamped = found.is_some();
        self.action_ns = match found {
            Some(Found { stamp, setting }) => {
                self.style = Some((stamp.clock, setting));
                // A number written as in a trace may have lost its last zeros, so it counts as exact.
                let is_exact = (stamp.clock, setting) == (Clock::Elapsed, Setting::Bare);
                self.finest_step_ns =
                    self.finest_step_ns.min(if is_exact { 1 } else { stamp.step_ns });
                self.opener = opener(line.text);
                self.show_step(if is_exact { 1 } else { stamp.ns });
                self.timeline.place(stamp)
            }
            None => {
                self.unstamped.add(line.number);
                self.read_kept();
                self.latest_ns.max(self.action_ns)
            }
        };
        self.other_number = None;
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
            Ok(found) => Ok(self.credited(found, line.text)),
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
    fn credited(&self, found: Found, line: &str) -> Option<Found> {
        let Some((clock, setting)) = self.style else { return Some(found) };
        let is_same_clock = clock == found.stamp.clock;
        match found.setting {
            Setting::Leading => Some(found),
            Setting::Within => Some(found).filter(|_| is_same_clock),
            Setting::Bare if setting == Setting::Bare => Some(found),
            Setting::Bare => {
                (is_same_clock && self.opener == opener(line)).then_some(Found { setting, ..found })
            }
        }
    }

    /// What the last digit of the finest stamp so far is worth.
    fn tick_ns(&self) -> u64 {
        if self.style.is_some() { self.finest_step_ns.max(1) } else { 1 }
    }

    pub fn precision(&self) -> Precision {
        Precision {
            tick_ns: self.tick_ns().into(),
            shown_step_ns: self.shown_step_ns.into(),
            is_stamped: self.is_stamped,
        }
    }

    fn show_step(&mut self, ns: u128) {
        while self.shown_step_ns > 1 && !ns.is_multiple_of(self.shown_step_ns.into()) {
            self.shown_step_ns /= 10;
        }
    }

    /// Whether lines with no action can tell the time.
    pub fn reads_other_lines(&self) -> bool {
        self.style.is_some_and(|(_, setting)| setting != Setting::Bare)
    }

    /// Takes the line of `len` bytes, with no action, that begins `bytes`. Returns whether it has a
    /// stamp. Only the first stamp in each second is read.
    #[inline]
    pub fn pass(&mut self, bytes: &[u8], len: usize) -> bool {
        self.second.as_ref().is_some_and(|second| second.has(bytes, len))
            || self.read_other(&bytes[..len])
    }

    fn read_other(&mut self, raw: &[u8]) -> bool {
        let head = &raw[..raw.len().min(STAMPED_BYTES)];
        let line = if is_plain(head) {
            head
        } else {
            clean(head, &mut self.scratch);
            &self.scratch
        };
        let found = match self.style {
            Some((_, Setting::Within)) => logger::find(line, line.len(), self.unit),
            _ => logger::leading(&mut Scanner::new(line), self.unit),
        };
        match found {
            Ok(Found { stamp, setting }) if Some((stamp.clock, setting)) == self.style => {
                self.latest_ns = self.timeline.place(stamp);
                self.second = Second::of(head, line, &stamp);
                self.show_step(stamp.ns);
                true
            }
            _ => false,
        }
    }

    /// Whether the last stamp that was read is well past the last event.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.latest_ns >= self.told_ns + IDLE_NS
    }

    /// Remembers the last line that [`Self::pass`] found to have a stamp.
    pub fn keep_other(&mut self, number: u64, raw: &[u8]) {
        self.other_number = Some(number);
        raw.clone_into(&mut self.other);
    }

    /// The time, the number and the text of that line, if it is later than the last event.
    pub fn take_idle(&mut self) -> Option<(u128, u64, String)> {
        let number = self.read_kept().filter(|_| self.latest_ns > self.told_ns)?;
        self.told_ns = self.latest_ns;
        clean(&self.other, &mut self.scratch);
        Some((self.latest_ns, number, String::from_utf8_lossy(&self.scratch).into_owned()))
    }

    /// Reads the stamp of the line that was kept, and returns its number.
    fn read_kept(&mut self) -> Option<u64> {
        let number = self.other_number.take()?;
        let other = std::mem::take(&mut self.other);
        self.read_other(&other);
        self.other = other;
        Some(number)
    }

    pub fn remarks(&self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        if self.style.is_none() {
            return remarks;
        }
        remarks.extend(self.unstamped.warning(|count| {
            let lines = counted(count, "line");
            format!(
                "{lines} had an action and no time stamp, so its timing was checked only in part"
            )
        }));
        let doubts = self.doubts.warning(|count| {
            let actions = counted(count, "action");
            format!("{actions} may have come too early, but the time stamps cannot show it")
        });
        remarks.extend(doubts.map(|doubts| {
            doubts.help("stamp every line by a clock that ticks faster than the quiet time")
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

fn opener(line: &str) -> Option<u8> {
    line.trim_start().bytes().next().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte })
}

/// Whether two stamps count from the same start. `5` and `5.5` do.
fn is_alike(first: Clock, second: Clock) -> bool {
    let is_number = |clock| matches!(clock, Clock::Count | Clock::Elapsed);
    first == second || is_number(first) && is_number(second)
}
