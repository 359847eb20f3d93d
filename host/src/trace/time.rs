//! Time stamps: `12.5`, `250 ms`, `[00:01:02.250]`, `2026-01-05T09:30:00.250Z`.

use std::io::Read;

use seqmon_codegen::names::continues_name;

use super::{Error, Trace, is_blank};

const SECOND_NS: u128 = 1_000_000_000;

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

impl<R: Read> Trace<R> {
    /// Reads a time stamp from its first digit to just past `bracket`, if it has one.
    pub(super) fn time_stamp(&mut self, bracket: Option<char>) -> Result<u128, Error> {
        let is_part = |c: char| c.is_ascii_digit() || ".:-+TZ".contains(c);
        self.is_line_start = false;
        self.token.clear();
        self.take_while(is_part)?;
        self.input.skip_while(is_blank)?;
        if date_days(&self.token).is_some()
            && self.input.peek()?.is_some_and(|c| c.is_ascii_digit())
        {
            self.token.push('T');
            self.take_while(is_part)?;
            self.input.skip_while(is_blank)?;
        }
        let unit = self.unit_suffix()?;
        self.input.skip_while(is_blank)?;
        let is_closed = bracket.map_or(Ok(true), |bracket| self.input.eat(bracket))?;
        self.input.eat(':')?;
        let text = self.token.strip_suffix(':').unwrap_or(&self.token);
        self.has_bare_count |= unit.is_none()
            && text.bytes().all(|byte| byte.is_ascii_digit())
            && text.bytes().any(|byte| byte != b'0');
        let time = match unit {
            None if text.contains(':') => moment(text),
            _ => decimal(text, unit.unwrap_or(self.unit) as u128),
        };
        time.filter(|_| is_closed).ok_or_else(|| {
            let forms = "`12.5`, `250 ms`, `[00:01:02.250]` or `2026-01-05T09:30:00.250Z`";
            self.input.error(&format!(
                "`{}` does not begin with a time stamp such as {forms}",
                self.input.excerpt()
            ))
        })
    }

    /// Moves past a unit, which must not be mistaken for the start of an action such as `s!ack`.
    fn unit_suffix(&mut self) -> Result<Option<TimeUnit>, Error> {
        'suffixes: for (suffix, unit) in SUFFIXES {
            for (at, c) in suffix.char_indices() {
                if self.input.peek_at(at)? != Some(c) {
                    continue 'suffixes;
                }
            }
            let mut after = suffix.len();
            if self.input.peek_at(after)?.is_some_and(continues_name) {
                continue;
            }
            while after < super::TOKEN_BYTES
                && matches!(self.input.peek_at(after)?, Some(' ' | '\t'))
            {
                after += 1;
            }
            if !matches!(self.input.peek_at(after)?, Some('!' | '?')) {
                suffix.chars().for_each(|c| self.input.advance(c));
                return Ok(Some(unit));
            }
        }
        Ok(None)
    }
}

fn whole(digits: &str) -> Option<u128> {
    digits
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| digits.parse::<u64>().ok().map(u128::from))?
}

/// `12` or `12.5` units, to the nanosecond.
fn decimal(text: &str, unit_ns: u128) -> Option<u128> {
    let (units, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let (kept, dropped) = fraction.split_at(fraction.len().min(9));
    let fraction_ns = whole(kept)? * unit_ns / 10_u128.pow(kept.len() as u32);
    dropped
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then_some(whole(units)? * unit_ns + fraction_ns)
}

/// A time of day, perhaps with a date before it and a zone after it.
fn moment(text: &str) -> Option<u128> {
    let (days, time) = match text.split_once('T') {
        Some((date, time)) => (date_days(date)?, time),
        None => (0, text),
    };
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let [hours, minutes, seconds] =
        <[&str; 3]>::try_from(time.split(':').collect::<Vec<_>>()).ok()?;
    let (minutes, seconds_ns) = (
        whole(minutes).filter(|&minutes| minutes < 60)?,
        decimal(seconds, SECOND_NS).filter(|&time| time < 61 * SECOND_NS)?,
    );
    let local = ((days * 24 + whole(hours)?) * 60 + minutes) * 60 * SECOND_NS + seconds_ns;
    if matches!(zone, "" | "Z") {
        return Some(local);
    }
    let digits = Some(zone[1..].replace(':', "")).filter(|digits| digits.len() == 4 && days > 0)?;
    let offset = (whole(&digits[..2])? * 60 + whole(&digits[2..])?) * 60 * SECOND_NS;
    if zone.starts_with('-') { Some(local + offset) } else { local.checked_sub(offset) }
}

/// The number of the day `yyyy-mm-dd`. Counting years from March puts the leap day last.
fn date_days(date: &str) -> Option<u128> {
    let [year, month, day] = <[&str; 3]>::try_from(date.split('-').collect::<Vec<_>>()).ok()?;
    let year = whole(year).filter(|&year| year >= 1000)?;
    let month = whole(month).filter(|month| (1..=12).contains(month))?;
    let days = match month {
        2 => {
            28 + u128::from(
                year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400)),
            )
        }
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    let day = whole(day).filter(|day| (1..=days).contains(day))?;
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    Some(year * 365 + year / 4 - year / 100 + year / 400 + (month * 153 + 2) / 5 + day)
}
