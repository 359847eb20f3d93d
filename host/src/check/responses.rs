//! How long the replies to one deadline took, in bounded memory.

use std::collections::BTreeMap;

/// Times are counted by this many leading decimal digits, so each power of ten takes at most 9,000 counts.
const DIGITS: u32 = 4;

/// The times from a deadline's trigger to its reply.
#[derive(Clone, Debug, Default)]
pub struct Responses {
    /// The replies, late ones included.
    pub count: u64,
    /// How often the deadline passed.
    pub missed: u64,
    least_ns: u128,
    worst_ns: u128,
    worst_line: u64,
    counts: BTreeMap<u128, u64>,
}

/// The spread of some times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spread {
    /// The least, exactly.
    pub least_ns: u128,
    /// The middle one, or the lower of two, to four significant digits.
    pub median_ns: u128,
    /// The greatest, exactly.
    pub worst_ns: u128,
    /// The line of the first reply that took so long.
    pub worst_line: u64,
}

impl Responses {
    pub(super) fn record(&mut self, time_ns: u128, line: u64) {
        if self.count == 0 || time_ns > self.worst_ns {
            self.worst_ns = time_ns;
            self.worst_line = line;
        }
        self.least_ns = if self.count == 0 { time_ns } else { self.least_ns.min(time_ns) };
        self.count += 1;
        let digits = time_ns.checked_ilog10().map_or(0, |log| log + 1);
        let unit = 10_u128.pow(digits.saturating_sub(DIGITS));
        *self.counts.entry(time_ns.saturating_add(unit / 2) / unit * unit).or_default() += 1;
    }

    /// The spread, if there was a reply.
    pub fn spread(&self) -> Option<Spread> {
        let Self { least_ns, worst_ns, worst_line, .. } = *self;
        let mut passed = 0;
        let (&median_ns, _) = self.counts.iter().find(|&(_, count)| {
            passed += count;
            passed >= self.count.div_ceil(2)
        })?;
        let median_ns = median_ns.clamp(least_ns, worst_ns);
        Some(Spread { least_ns, median_ns, worst_ns, worst_line })
    }
}

#[cfg(test)]
mod tests {
    use super::Responses;

    #[test]
    fn the_median_is_right_to_four_digits_and_memory_is_bounded() {
        let mut random = oorandom::Rand64::new(1);
        let mut times: Vec<u128> =
            (0..50_001).map(|_| random.rand_range(1 << 20..1 << 23).into()).collect();
        let mut responses = Responses::default();
        times.iter().zip(1..).for_each(|(&time, line)| responses.record(time, line));
        let spread = responses.spread().unwrap();
        assert_eq!(times[spread.worst_line as usize - 1], spread.worst_ns);
        times.sort_unstable();
        assert_eq!([spread.least_ns, spread.worst_ns], [times[0], times[50_000]]);
        assert!(spread.median_ns.abs_diff(times[25_000]) <= 500);
        assert!(responses.counts.len() <= 9000);
        assert_eq!(Responses::default().spread(), None);
    }
}
