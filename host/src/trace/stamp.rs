//! Time stamps: `12.5`, `250 ms`, `00:01:02.250`, `2026-01-05T09:30:00.250Z`.

use std::fmt;

use chrono::{Datelike, NaiveDate, Weekday};
use seqmon_codegen::names::continues_name;

pub(super) const SECOND_NS: u128 = 1_000_000_000;
const MINUTE_NS: u128 = 60 * SECOND_NS;
pub(super) const DAY_NS: u128 = 24 * 60 * MINUTE_NS;

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnit {
    /// Seconds.
    S = 1_000_000_000,
    /// Milliseconds.
    Ms = 1_000_000,
    /// Microseconds.
    Us = 1_000,
    /// Nanoseconds.
    Ns = 1,
}

const SUFFIXES: [(&str, TimeUnit); 6] = [
    ("ms", TimeUnit::Ms),
    ("us", TimeUnit::Us),
    ("\u{b5}s", TimeUnit::Us),
    ("\u{3bc}s", TimeUnit::Us),
    ("ns", TimeUnit::Ns),
    ("s", TimeUnit::S),
];

/// What a stamp counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clock {
    /// Some start, in a unit that the stamp does not show: it is a bare whole number.
    Count,
    /// Some start.
    Elapsed,
    /// The last midnight, or some start if the hours pass 24.
    TimeOfDay,
    /// The start of a year that the stamp does not name, counted as if it were a leap year.
    DayOfYear,
    /// The start of the calendar.
    Calendar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    pub clock: Clock,
    pub ns: u128,
    /// What its last digit is worth.
    pub step_ns: u64,
    /// How many bytes of the text follow that digit.
    pub after_digits: usize,
}

/// Why text is not a time stamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    Malformed,
    /// It has the form of one, but no clock shows it. The text says why.
    Impossible(&'static str),
}

use Refusal::{Impossible, Malformed};

/// What follows the words "not a time stamp".
impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Malformed => f.write_str(
                " such as `12.5`, `250 ms`, `[00:01:02.250]` or `2026-01-05T09:30:00.250Z`",
            ),
            Impossible(cause) => write!(f, ": {cause}"),
        }
    }
}

/// A place in the bytes of a line.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }

    /// Moves past `text`, if it comes next.
    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    /// Moves past one of `bytes`, if a digit follows it.
    #[inline]
    pub fn eat_before_digit(&mut self, bytes: &[u8]) -> bool {
        let is_found = matches!(self.rest, [byte, b'0'..=b'9', ..] if bytes.contains(byte));
        self.rest = &self.rest[usize::from(is_found)..];
        is_found
    }

    #[inline]
    pub fn skip_blanks(&mut self) {
        if !self.rest.first().is_some_and(u8::is_ascii_graphic) {
            self.skip_white_space();
        }
    }

    fn skip_white_space(&mut self) {
        loop {
            let len = match self.rest {
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => 1,
                [0x80..=0xff, ..] => {
                    self.next_char().filter(|c| c.is_whitespace()).map_or(0, char::len_utf8)
                }
                _ => 0,
            };
            if len == 0 {
                return;
            }
            self.rest = &self.rest[len..];
        }
    }

    fn next_char(&self) -> Option<char> {
        self.rest[..self.rest.len().min(4)].utf8_chunks().next()?.valid().chars().next()
    }

    /// Moves past the digits that come next, if any do.
    #[inline]
    pub fn digits(&mut self) -> &'a [u8] {
        let len = self.rest.iter().position(|byte| !byte.is_ascii_digit());
        let (digits, rest) = self.rest.split_at(len.unwrap_or(self.rest.len()));
        self.rest = rest;
        digits
    }

    /// Reads a stamp from its first digit. A number with no unit is in `unit`.
    pub fn stamp(&mut self, unit: TimeUnit) -> Result<Stamp, Refusal> {
        let mut ahead = *self;
        let stamp = match (ahead.digits().len(), ahead.rest) {
            (0, _) => return Err(Malformed),
            (_, [b':', b'0'..=b'9', ..]) => self.time_of_day()?,
            (4, [b'-' | b'/', b'0'..=b'9' | b'W', ..] | [b'W', _, _, _, b'T', b'0'..=b'9', ..])
            | (7 | 8, [b'T', b'0'..=b'9', ..]) => self.date_and_time()?,
            _ => self.number(unit)?,
        };
        if self.eat_before_digit(b".:") { Err(Malformed) } else { Ok(stamp) }
    }

    /// `12`, `12.5`, `12,5` or `250 ms`.
    fn number(&mut self, default_unit: TimeUnit) -> Result<Stamp, Refusal> {
        let units = whole(self.digits())?;
        let has_comma = self.rest.starts_with(b",");
        let fraction = self.fraction();
        if has_comma && self.eat_before_digit(b",") {
            return Err(Malformed);
        }
        let after_digits = self.rest.len();
        let unit = self.unit();
        let clock =
            if unit.is_none() && fraction.is_empty() { Clock::Count } else { Clock::Elapsed };
        let unit_ns = unit.unwrap_or(default_unit) as u64;
        let ns = u128::from(units) * u128::from(unit_ns) + part(fraction, unit_ns);
        Ok(Stamp { clock, ns, step_ns: step(fraction, unit_ns), after_digits })
    }

    fn unit(&mut self) -> Option<TimeUnit> {
        // Most stamps have none, and a long log has many stamps.
        if !matches!(self.rest.trim_ascii_start(), [b'm' | b'u' | b'n' | b's' | 0x80..=0xff, ..]) {
            return None;
        }
        SUFFIXES.into_iter().find(|(suffix, _)| self.eat_word(suffix)).map(|(_, unit)| unit)
    }

    /// The digits after a decimal point or comma. A comma before anything else is a separator.
    fn fraction(&mut self) -> &'a [u8] {
        if self.eat_before_digit(b".,") { self.digits() } else { &[] }
    }

    /// Moves past blanks and `word`, unless it is the start of an action such as `s!ack`.
    fn eat_word(&mut self, word: &str) -> bool {
        let mut ahead = *self;
        ahead.skip_blanks();
        if !ahead.eat(word) || ahead.next_char().is_some_and(continues_name) {
            return false;
        }
        let after = ahead;
        ahead.skip_blanks();
        let is_action = matches!(ahead.rest, [b'!' | b'?', ..]);
        if !is_action {
            *self = after;
        }
        !is_action
    }

    /// `09:30:00.250`, perhaps with a zone, or Zephyr's time since the start, `00:00:01.000,250`.
    fn time_of_day(&mut self) -> Result<Stamp, Refusal> {
        let time = self.time()?;
        if !time.has_seconds {
            return Err(Malformed);
        }
        let (clock, ns) = match self.zone()? {
            Some(_) if time.ns > DAY_NS + SECOND_NS => return Err(NO_SUCH_HOUR),
            None if time.is_zephyrs => (Clock::Elapsed, time.ns),
            None | Some(0) => (Clock::TimeOfDay, time.ns),
            Some(offset_ns) => {
                (Clock::TimeOfDay, (time.ns + DAY_NS).saturating_add_signed(-offset_ns) % DAY_NS)
            }
        };
        Ok(Stamp { clock, ns, step_ns: time.step_ns, after_digits: time.after_digits })
    }

    fn date_and_time(&mut self) -> Result<Stamp, Refusal> {
        let date = self.date()?;
        if !self.eat_before_digit(b"Tt_") {
            self.skip_blanks();
        }
        self.moment_on(date)
    }

    /// Reads a time of day and perhaps a zone, and returns that moment of `date`.
    pub fn moment_on(&mut self, date: Option<NaiveDate>) -> Result<Stamp, Refusal> {
        let time = self.time_within_day()?;
        let days = date.and_then(|date| u128::try_from(date.num_days_from_ce()).ok());
        let local_ns = days.ok_or(NO_SUCH_DATE)? * DAY_NS + time.ns;
        let ns = local_ns.saturating_add_signed(-self.zone()?.unwrap_or(0));
        Ok(Stamp {
            clock: Clock::Calendar,
            ns,
            step_ns: time.step_ns,
            after_digits: time.after_digits,
        })
    }

    /// Reads a time of day, and returns that moment of a day whose year is not known.
    pub fn moment_in_any_year(&mut self, month: u32, day: u32) -> Result<Stamp, Refusal> {
        const LEAP_YEAR: i32 = 2000;
        let time = self.time_within_day()?;
        let date = NaiveDate::from_ymd_opt(LEAP_YEAR, month, day).ok_or(NO_SUCH_DATE)?;
        let ns = u128::from(date.ordinal0()) * DAY_NS + time.ns;
        Ok(Stamp {
            clock: Clock::DayOfYear,
            ns,
            step_ns: time.step_ns,
            after_digits: time.after_digits,
        })
    }

    fn time_within_day(&mut self) -> Result<Time, Refusal> {
        let time = self.time()?;
        if time.hours < 24 || time.ns == DAY_NS { Ok(time) } else { Err(NO_SUCH_HOUR) }
    }

    /// A calendar, week or ordinal date, with or without hyphens. `None` if there is no such day.
    fn date(&mut self) -> Result<Option<NaiveDate>, Refusal> {
        let (year, packed) = self.digits().split_at(4);
        let year = whole(year)? as i32;
        let date = if self.eat("-W") || self.eat("W") {
            let (week, day) = self.two_fields(b"-", 1)?;
            let weekday =
                u8::try_from(day).ok().and_then(|day| Weekday::try_from(day.checked_sub(1)?).ok());
            weekday.and_then(|weekday| NaiveDate::from_isoywd_opt(year, week, weekday))
        } else {
            let mut packed = Scanner::new(packed);
            let fields = if self.eat_before_digit(b"-/") { self } else { &mut packed };
            if { *fields }.digits().len() == 3 {
                NaiveDate::from_yo_opt(year, small(fields.digits())?)
            } else {
                let (month, day) = fields.two_fields(b"-/", 2)?;
                NaiveDate::from_ymd_opt(year, month, day)
            }
        };
        Ok(date.filter(|_| year >= 1000))
    }

    /// Two numbers with one of `separators` between them, or with none and fixed widths.
    fn two_fields(&mut self, separators: &[u8], second_len: usize) -> Result<(u32, u32), Refusal> {
        let digits = self.digits();
        let (first, second) = match digits.len() {
            1 | 2 if self.eat_before_digit(separators) => (digits, self.digits()),
            len if len == 2 + second_len => digits.split_at(2),
            _ => return Err(Malformed),
        };
        Ok((small(first)?, small(second)?))
    }

    /// `09:30`, `09:30:00.250`, or the same with no colons.
    fn time(&mut self) -> Result<Time, Refusal> {
        let first = self.digits();
        let [hours, minutes, seconds] = if self.eat_before_digit(b":") {
            [first, self.digits(), if self.eat_before_digit(b":") { self.digits() } else { &[] }]
        } else if matches!(first.len(), 4 | 6) {
            [&first[..2], &first[2..4], &first[4..]]
        } else {
            return Err(Malformed);
        };
        let has_seconds = !seconds.is_empty();
        let hours = whole(hours)?;
        let minutes = whole(minutes)?;
        let seconds = if has_seconds { whole(seconds)? } else { 0 };
        // A leap second ends a quarter of an hour in every zone.
        if minutes >= 60 || seconds > 60 || seconds == 60 && minutes % 15 != 14 {
            return Err(Impossible("minutes and seconds go up to 59"));
        }
        let fraction = if has_seconds { self.fraction() } else { &[] };
        let mut ahead = *self;
        let micros = if ahead.eat(",") { ahead.digits() } else { &[] };
        let is_zephyrs = fraction.len() == 3 && micros.len() == 3;
        let mut ns = (u128::from(hours) * 3600 + u128::from(minutes * 60 + seconds)) * SECOND_NS;
        ns += part(fraction, TimeUnit::S as u64);
        if is_zephyrs {
            ns += part(micros, TimeUnit::Ms as u64);
            *self = ahead;
        }
        let step_ns = match (has_seconds, is_zephyrs) {
            (false, _) => MINUTE_NS as u64,
            (true, false) => step(fraction, TimeUnit::S as u64),
            (true, true) => TimeUnit::Us as u64,
        };
        Ok(Time { ns, step_ns, after_digits: self.rest.len(), hours, has_seconds, is_zephyrs })
    }

    /// How far a zone is ahead of UTC: `Z`, `UTC`, `+01`, `-0130` or `+01:00`.
    fn zone(&mut self) -> Result<Option<i128>, Refusal> {
        if !matches!(self.rest.trim_ascii_start(), [b'Z' | b'z' | b'U' | b'G' | b'+' | b'-', ..]) {
            return Ok(None);
        }
        let is_letter = matches!(self.rest, [b'Z' | b'z', ..]);
        let names: &[&str] = if is_letter { &["Z", "z"] } else { &["UTC", "GMT"] };
        let is_named = names.iter().any(|name| self.eat_word(name));
        let mut ahead = *self;
        let is_apart = ahead.eat(" ");
        let sign = if ahead.rest.starts_with(b"-") { -1 } else { 1 };
        if !ahead.eat_before_digit(b"+-") {
            return Ok(is_named.then_some(0));
        }
        let digits = ahead.digits();
        let (hours, minutes) = match digits.len() {
            2 if ahead.eat_before_digit(b":") => (digits, ahead.digits()),
            2 if !is_apart => (digits, &b"00"[..]),
            4 => digits.split_at(2),
            // After a space it is the start of the message.
            _ if is_apart => return Ok(is_named.then_some(0)),
            _ => return Err(Malformed),
        };
        if minutes.len() != 2 || whole(minutes)? >= 60 || whole(hours)? >= 24 {
            return Err(Impossible("there is no such time zone"));
        }
        *self = ahead;
        Ok(Some(sign * i128::from(whole(hours)? * 60 + whole(minutes)?) * MINUTE_NS as i128))
    }
}

const NO_SUCH_HOUR: Refusal = Impossible("a day has only 24 hours");
const NO_SUCH_DATE: Refusal = Impossible("there is no such date");

/// Hours, minutes and seconds.
struct Time {
    ns: u128,
    step_ns: u64,
    after_digits: usize,
    hours: u64,
    has_seconds: bool,
    /// Whether microseconds followed the milliseconds after a comma.
    is_zephyrs: bool,
}

fn whole(digits: &[u8]) -> Result<u64, Refusal> {
    let push = |value: u64, digit: &u8| value.checked_mul(10)?.checked_add(u64::from(digit - b'0'));
    digits.iter().try_fold(0, push).ok_or(Impossible("the number is too large"))
}

/// A field of a date.
pub(super) fn small(digits: &[u8]) -> Result<u32, Refusal> {
    u32::try_from(whole(digits)?).map_err(|_| NO_SUCH_DATE)
}

/// What the last digit of a fraction of a unit is worth.
fn step(fraction: &[u8], unit_ns: u64) -> u64 {
    fraction.iter().fold(unit_ns, |step_ns, _| step_ns / 10)
}

/// The nanoseconds in a fraction of a unit, rounded down.
fn part(fraction: &[u8], unit_ns: u64) -> u128 {
    let mut digit_ns = unit_ns;
    let worth = |digit: &u8| {
        digit_ns /= 10;
        u64::from(digit - b'0') * digit_ns
    };
    fraction.iter().map(worth).sum::<u64>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ns(text: &str) -> Result<u128, Refusal> {
        let mut scanner = Scanner::new(text.as_bytes());
        let stamp = scanner.stamp(TimeUnit::S)?;
        assert_eq!(scanner.rest, b"", "{text}");
        Ok(stamp.ns)
    }

    #[test]
    fn numbers_and_times_of_day_have_their_values() {
        for (text, value) in [
            ("12", 12_000_000_000),
            ("1,5", 1_500_000_000),
            ("1,5 ms", 1_500_000),
            ("0.1234567899", 123_456_789),
            ("1.9ns", 1),
            ("01:02:03,5", 3_723_500_000_000),
            ("00:00:01.005,250", 1_005_250_000),
            ("100:00:00.000,001", 360_000_000_001_000),
            ("01:00:00+02:00", 82_800_000_000_000),
        ] {
            assert_eq!(ns(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn every_spelling_of_a_moment_is_the_same() {
        let moment = ns("2026-01-05T09:30:00Z").unwrap();
        for text in [
            "2026-01-05t09:30:00z",
            "2026-01-05 09:30:00",
            "2026-01-05 09:30:00,000 UTC",
            "2026-01-05 09:30:00.000,000",
            "2026/01/05 09:30:00",
            "2026-1-5 9:30:00",
            "2026-01-05T09:30Z",
            "2026-01-05T10:30:00+01",
            "2026-01-05T08:00:00.0-0130",
            "2026-01-05 15:00:00 +05:30",
            "2026-01-05 10:30:00 +0100",
            "2026-01-04T24:00:00-09:30",
            "20260105T093000Z",
            "20260105T103000,000+0100",
            "20260105T0930",
            "2026-005T09:30:00Z",
            "2026005T093000Z",
            "2026-W02-1T09:30:00Z",
            "2026W021T093000Z",
        ] {
            assert_eq!(ns(text), Ok(moment), "{text}");
        }
        assert_eq!(
            ns("2028-03-01T00:00:00").unwrap() - ns("2028-02-28T00:00:00").unwrap(),
            2 * DAY_NS
        );
        assert_eq!(ns("2016-12-31T23:59:60Z"), ns("2017-01-01T00:00:00Z"));
    }

    #[test]
    fn impossible_stamps_are_refused() {
        for text in [
            "2026-02-29T00:00:00",
            "2100-02-29T00:00:00",
            "2026-13-01T00:00:00",
            "2026-366T00:00:00",
            "2025-W53-1T00:00:00",
            "2026-W01-0T00:00:00",
            "2026-01-05T25:00:00",
            "2026-01-05T24:00:01",
            "2026-01-05T09:30:00+24:00",
            "2026-01-05T09:30:00+01:60",
            "25:00:00Z",
            "00:60:00",
            "00:00:60",
            "99999999999999999999",
        ] {
            assert!(matches!(ns(text), Err(Impossible(_))), "{text}");
        }
        for text in
            ["1.2.3", "1,234,567", "1,234.5", "09:30", "2026-01-05", "1:2:3:4", "09:30:00+1"]
        {
            assert_eq!(ns(text), Err(Malformed), "{text}");
        }
    }
}
