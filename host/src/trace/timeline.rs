//! Puts time stamps on one line of time, although some do not say which day it is.

use super::stamp::{Clock, DAY_NS, SECOND_NS, Stamp};

/// How far a stamp may fall back across midnight and be taken as out of order, not as a day later.
const DISORDER_NS: u128 = 60 * SECOND_NS;

#[derive(Default)]
pub(super) struct Timeline {
    /// The midnights that times of day have passed.
    midnights: u128,
    last_time_of_day_ns: u128,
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
    fn other_steps_back_stay_steps_back() {
        assert_eq!(seconds("10:00:01 10:00:00"), [36_001, 36_000]);
        assert_eq!(seconds("23:59:58 00:00:00 23:59:59"), [86_398, 86_400, 86_399]);
        assert_eq!(seconds("30:00:00 00:00:00"), [108_000, 0]);
        assert_eq!(seconds("23:00:00.000,000 00:00:00.000,000"), [82_800, 0]);
    }
}
