//! Counts, lists and times, as messages word them.

use std::fmt::Display;

/// The most items of a list that are named.
const LISTED: usize = 8;

/// `3 bytes` or `1 byte`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `mcu!publish(17)`, or with no key just the name.
pub(crate) fn with_key(name: impl Display, key: Option<impl Display>) -> String {
    key.map_or_else(|| name.to_string(), |key| format!("{name}({key})"))
}

/// `a or b`, cut short if there are many.
pub fn either(items: impl IntoIterator<Item = impl Into<String>>) -> String {
    joined(items, " or ")
}

/// The items with `separator` between them, cut short if there are many.
pub fn joined(items: impl IntoIterator<Item = impl Into<String>>, separator: &str) -> String {
    let mut items = items.into_iter().map(Into::into);
    let mut named: Vec<String> = items.by_ref().take(LISTED).collect();
    named.extend(items.next().map(|_| "…".to_owned()));
    named.join(separator)
}

/// A measured time, exactly, in the largest unit that leaves a whole part: `10.25 ms`.
pub fn elapsed(nanoseconds: u128) -> String {
    let units = [(9, "s"), (6, "ms"), (3, "us")];
    let is_large_enough = |&(digits, _): &(u32, &str)| nanoseconds >= 10_u128.pow(digits);
    let Some((digits, unit)) = units.into_iter().find(is_large_enough) else {
        return format!("{nanoseconds} {}", if nanoseconds == 0 { "s" } else { "ns" });
    };
    let size = 10_u128.pow(digits);
    let number = format!("{}.{:02$}", nanoseconds / size, nanoseconds % size, digits as usize);
    format!("{} {unit}", number.trim_end_matches('0').trim_end_matches('.'))
}

#[cfg(test)]
mod tests {
    #[test]
    fn times_are_exact_and_short() {
        let texts = [0, 999, 1_000, 10_250_000, 100_000_000_000, 1_000_000_001].map(super::elapsed);
        assert_eq!(texts, ["0 s", "999 ns", "1 us", "10.25 ms", "100 s", "1.000000001 s"]);
    }
}
