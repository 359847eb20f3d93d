//! Puts time stamps on one line of time, although some do not say which day it is.

use super::stamp::{Clock, DAY_NS, SECOND_NS, Stamp};

/// How far a stamp may fall back across midnight and be taken as out of order, not as a day later.
const DISORDER_NS: u128 = 60 * SECOND_NS;

#[derive(Default)]
pub(super) struct Timeline {
    /// The midnights that times of day have passed.
    midnights: u128,
    last_time_of_day_ns: u128,
    /// The last day that had no year: its place in a leap year, and on the timeline.
    last_day: Option<(i64, i64)>,
    /// Whether a time stamp has been a whole number with no unit, which could mean any.
    pub has_bare_count: bool,
}

impl Timeline {
    /// The time of the next stamp, in nanoseconds.
    pub fn place(&mut self, stamp: Stamp) -> u128 {
        match stamp.clock {
            Clock::Count => {
                self.has_bare_count |= stamp.ns != 0;
                stamp.ns
            }
            Clock::Elapsed | Clock::Calendar => stamp.ns,
            Clock::TimeOfDay => self.pass_midnight(stamp.ns),
            Clock::DayOfYear => self.pass_new_year(stamp.ns),
        }
    }

    /// A time of day that is more than twelve hours before the last is on the next day.
    fn pass_midnight(&mut self, ns: u128) -> u128 {
        let last_ns = std::mem::replace(&mut self.last_time_of_day_ns, ns);
        // Hours past 24 show a clock that counts from a start, and never wraps.
        let wraps = last_ns.max(ns) < DAY_NS + SECOND_NS;
        if wraps && ns + DAY_NS / 2 < last_ns {
            self.midnights += 1;
        } else if wraps && last_ns + DAY_NS < ns + DISORDER_NS {
            self.midnights = self.midnights.saturating_sub(1);
        }
        self.midnights * DAY_NS + ns
    }

    /// A day with no year is the nearest such day to the last. A year has a 29 February only if a
    /// stamp shows it.
    fn pass_new_year(&mut self, ns: u128) -> u128 {
        const DAYS: i64 = 366;
        const LEAP_DAY: i64 = 59;
        let day = (ns / DAY_NS) as i64;
        // The first is put in the second year, to leave room for a step back.
        let (last, placed) = self.last_day.unwrap_or((day, day + DAYS));
        let step = (day - last + DAYS / 2).rem_euclid(DAYS) - DAYS / 2;
        let to_leap_day = ((LEAP_DAY - last) * step.signum()).rem_euclid(DAYS);
        let skips_leap_day = (1..step.abs()).contains(&to_leap_day);
        let placed = placed + step - i64::from(skips_leap_day) * step.signum();
        self.last_day = Some((day, placed));
        u128::try_from(placed).unwrap_or(0) * DAY_NS + ns % DAY_NS
    }
}

#[cfg(test)]
mod tests {
    use super::super::stamp::{Scanner, TimeUnit};
    use super::*;

    fn seconds(stamps: &str) -> Vec<u128> {
        let mut timeline = Timeline::default();
        let stamp = |text: &str| Scanner::new(text.as_bytes()).stamp(TimeUnit::S).unwrap();
        stamps.split(' ').map(|text| timeline.place(stamp(text)) / SECOND_NS).collect()
    }

    #[test]
    fn a_time_of_day_passes_midnight() {
        assert_eq!(
            seconds("23:59:59 00:00:01 20:00:00 01:00:00"),
            [86_399, 86_401, 158_400, 176_400]
        );
    }

    #[test]
    fn days_with_no_year_follow_one_another() {
        let steps = |dates: &[(u32, u32)]| {
            let mut timeline = Timeline::default();
            let days = dates.iter().map(|&(month, day)| {
                let stamp = Scanner::new(b"12:00:00").moment_in_any_year(month, day).unwrap();
                (timeline.place(stamp) / DAY_NS) as i64
            });
            days.collect::<Vec<_>>().windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>()
        };
        assert_eq!(
            steps(&[(12, 31), (1, 1), (12, 31), (2, 28), (3, 1), (2, 28)]),
            [1, -1, 59, 1, -1]
        );
        assert_eq!(steps(&[(2, 28), (2, 29), (3, 1)]), [1, 1]);
    }

    #[test]
    fn other_steps_back_stay_steps_back() {
        assert_eq!(seconds("10:00:01 10:00:00"), [36_001, 36_000]);
        assert_eq!(seconds("23:59:58 00:00:00 23:59:59"), [86_398, 86_400, 86_399]);
        assert_eq!(seconds("30:00:00 00:00:00"), [108_000, 0]);
        assert_eq!(seconds("23:00:00.000,000 00:00:00.000,000"), [82_800, 0]);
    }
}
