//! Where loggers put the time in a line, and in what unit.

use chrono::NaiveDate;

use super::clean::clean;
use crate::trace::stamp::{Clock, Refusal, Scanner, Stamp, TimeUnit, small};

/// How far into a line a stamp may begin.
const PREFIX_BYTES: usize = 128;
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const WEEKDAYS: [&str; 7] = ["Mon ", "Tue ", "Wed ", "Thu ", "Fri ", "Sat ", "Sun "];
const LEVELS: [&str; 9] =
    ["INFO", "DEBUG", "TRACE", "WARN", "ERROR", "<inf>", "<dbg>", "<wrn>", "<err>"];

/// How sure it is that what was read is the line's stamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Setting {
    /// It begins the line, and its form or its surroundings are a logger's.
    Leading,
    /// It has such a form, and follows other text, such as a prompt.
    Within,
    /// It is a number that begins the line, as a message might.
    Bare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Found {
    pub stamp: Stamp,
    pub setting: Setting,
}

/// The stamp of a line: the one that begins it, or else the first that begins before `until`.
pub(super) fn find(line: &[u8], until: usize, unit: TimeUnit) -> Result<Found, Refusal> {
    let first = leading(&mut Scanner::new(line), unit);
    match first {
        Ok(Found { setting: Setting::Leading, .. }) => first,
        Err(Refusal::Impossible(_)) if !begins_with_address(line) => first,
        _ => within(line, until, unit).map_or(first.map_err(|_| Refusal::Malformed), Ok),
    }
}

/// Whether the first word has the colons of a hardware address, which can begin like a time.
fn begins_with_address(line: &[u8]) -> bool {
    let word = line.trim_ascii_start().split(|&byte| byte == b' ').next().unwrap_or_default();
    word.iter().filter(|&&byte| byte == b':').count() >= 5
}

fn within(line: &[u8], until: usize, unit: TimeUnit) -> Option<Found> {
    let begins_word = |at: &usize| b" \t\"=[(|>],;".contains(&line[at - 1]) && line[*at] != b' ';
    (1..until.min(line.len()).min(PREFIX_BYTES)).filter(begins_word).find_map(|at| {
        let found = leading(&mut Scanner::new(&line[at..]), unit).ok()?;
        // A message may well hold `(5 ms)`.
        let is_stamp = found.setting == Setting::Leading && line[at] != b'(';
        is_stamp.then_some(Found { setting: Setting::Within, ..found })
    })
}

/// Reads the stamp that comes next, with its brackets. A number with no unit is in `unit`, unless
/// the logger is known to count in another.
pub(super) fn leading(scanner: &mut Scanner<'_>, unit: TimeUnit) -> Result<Found, Refusal> {
    scanner.skip_blanks();
    skip_priority(scanner);
    if let Some(stamp) = esp_idf(scanner).or_else(|| kernel_record(scanner)) {
        return Ok(Found { stamp, setting: Setting::Leading });
    }
    let is_opened = scanner.eat("[") || scanner.eat("(");
    scanner.skip_blanks();
    let start = *scanner;
    let mut stamp = match day_and_time(scanner) {
        Some(stamp) => stamp?,
        None => scanner.stamp(unit)?,
    };
    if !matches!(stamp.clock, Clock::Count | Clock::Elapsed) {
        let _ = is_opened && (scanner.eat("]") || scanner.eat(")"));
        return Ok(Found { stamp, setting: Setting::Leading });
    } else if scanner.rest.first().is_some_and(u8::is_ascii_alphanumeric) {
        return Err(Refusal::Malformed);
    }
    scanner.skip_blanks();
    let is_closed = is_opened && (scanner.eat("]") || scanner.eat(")"));
    // Arduino's core for the ESP32: `[  1234][I][main.cpp:7]`.
    if is_closed && matches!(scanner.rest, [b'[', b'E' | b'W' | b'I' | b'D' | b'V', b']', ..]) {
        stamp = counted_in(start, TimeUnit::Ms)?;
    }
    let is_sure = match stamp.clock {
        // The kernel pads its stamps to microseconds, and `[2.5]` could be anything.
        Clock::Elapsed if is_closed && stamp.step_ns <= TimeUnit::Ms as u64 => true,
        _ => is_before_level(*scanner),
    };
    Ok(Found { stamp, setting: if is_sure { Setting::Leading } else { Setting::Bare } })
}

/// Moves past syslog's `<34>`, or `<34>1 ` with its version.
fn skip_priority(scanner: &mut Scanner<'_>) {
    let mut ahead = *scanner;
    if ahead.eat_before_digit(b"<") && ahead.digits().len() <= 3 && ahead.eat(">") {
        ahead.eat("1 ");
        *scanner = ahead;
    }
}

/// Whether a level comes next, or logcat's process and thread and then its level.
fn is_before_level(mut scanner: Scanner<'_>) -> bool {
    scanner.skip_blanks();
    scanner.eat("[");
    if LEVELS.iter().any(|level| scanner.eat(level)) {
        return true;
    }
    let has_numbers = (0..2).all(|_| {
        let has_number = !scanner.digits().is_empty();
        scanner.skip_blanks();
        has_number
    });
    has_numbers && matches!(scanner.rest, [b'V' | b'D' | b'I' | b'W' | b'E' | b'F', b' ', ..])
}

/// The stamp at `scanner`, where a whole number is known to be in `unit`.
fn counted_in(mut scanner: Scanner<'_>, unit: TimeUnit) -> Result<Stamp, Refusal> {
    let stamp = scanner.stamp(unit)?;
    Ok(if stamp.clock == Clock::Count { Stamp { clock: Clock::Elapsed, ..stamp } } else { stamp })
}

/// `I (1234)` in milliseconds, `I (09:30:00.250)`, or esp-println's `INFO (1234)`.
fn esp_idf(scanner: &mut Scanner<'_>) -> Option<Stamp> {
    let mut ahead = match scanner.rest {
        [b'E' | b'W' | b'I' | b'D' | b'V', b' ', rest @ ..] => Scanner::new(rest),
        [b'A'..=b'Z', ..] => {
            let mut ahead = *scanner;
            LEVELS.iter().find(|level| ahead.eat(level))?;
            ahead.skip_blanks();
            ahead
        }
        _ => return None,
    };
    ahead.eat("(").then_some(())?;
    let stamp = counted_in(ahead, TimeUnit::Ms).ok()?;
    let len = ahead.rest.iter().position(|&byte| byte == b')')?;
    scanner.rest = &ahead.rest[len + 1..];
    Some(stamp)
}

/// A record of `/dev/kmsg`, whose third field is microseconds: `6,512,1234567,-;`.
fn kernel_record(scanner: &mut Scanner<'_>) -> Option<Stamp> {
    let mut ahead = *scanner;
    (0..2).all(|_| !ahead.digits().is_empty() && ahead.eat_before_digit(b",")).then_some(())?;
    let micros = Scanner::new(ahead.digits());
    matches!(ahead.rest, [b',', b'-' | b'c' | b'+', b';' | b',', ..]).then_some(())?;
    *scanner = ahead;
    Some(Stamp { after_digits: ahead.rest.len(), ..counted_in(micros, TimeUnit::Us).ok()? })
}

/// syslog's `Jan  5 09:30:00`, logcat's `01-05 09:30:00.250`, `Mon Jan  5 09:30:00 2026` from
/// `dmesg -T`, or Wireshark's `Jan  5, 2026 09:30:00.250`. `None` if it is none of these.
fn day_and_time(scanner: &mut Scanner<'_>) -> Option<Result<Stamp, Refusal>> {
    let mut ahead = *scanner;
    let month = match ahead.rest {
        [b'0'..=b'1', b'0'..=b'9', b'-', _, _, b' ', ..] => small(ahead.digits()).ok()?,
        [b'A'..=b'W', b'a'..=b'z', b'a'..=b'z', b' ', ..] => {
            WEEKDAYS.iter().any(|day| ahead.eat(day));
            (1..).zip(MONTHS).find(|(_, month)| ahead.eat(month))?.0
        }
        _ => return None,
    };
    ahead.eat("-");
    ahead.skip_blanks();
    let day = small(ahead.digits()).ok()?;
    let year = if ahead.eat(", ") { Some(small(ahead.digits()).ok()?) } else { None };
    ahead.skip_blanks();
    matches!(ahead.rest, [_, _, b':', _, _, b':', ..]).then_some(())?;
    *scanner = ahead;
    Some(match year {
        Some(year) => scanner.moment_on(NaiveDate::from_ymd_opt(year.try_into().ok()?, month, day)),
        None => scanner.moment_in_any_year(month, day),
    })
}

/// Whether one of the first lines of `bytes` looks like a console's, and not like a trace's.
pub(in crate::trace) fn looks_like_log(bytes: &[u8]) -> bool {
    const LINES: usize = 40;
    let mut text = Vec::new();
    bytes.split(|&byte| byte == b'\n').take(LINES).any(|line| {
        let line = line.split(|&byte| byte == b'#').next().unwrap_or_default();
        clean(line, &mut text);
        line.windows(2).any(|pair| pair == b"\x1b[") || has_marks_of_a_log(&text)
    })
}

fn has_marks_of_a_log(line: &[u8]) -> bool {
    let mut scanner = Scanner::new(line);
    let found = leading(&mut scanner, TimeUnit::S);
    let rest = String::from_utf8_lossy(if found.is_ok() { scanner.rest } else { line });
    let words: Vec<&str> = rest.trim_start_matches(':').split_whitespace().collect();
    let is_action = |word: &&str| word.contains(['!', '?']);
    let is_variant = |word: &&str| word.contains("Sends") || word.contains("Receives");
    let is_label = |word: &&str| {
        word.ends_with(':') || LEVELS.iter().any(|level| word.trim_matches(['[', ']']) == *level)
    };
    let prose: Vec<&str> = words.iter().copied().take_while(|word| !is_action(word)).collect();
    let is_loggers_stamp = found.is_ok_and(|found| {
        found.stamp.clock == Clock::DayOfYear || line.first().is_some_and(u8::is_ascii_uppercase)
    });
    is_loggers_stamp
        || prose.iter().any(is_variant)
        || prose.iter().any(is_label) && (found.is_ok() || prose.len() < words.len())
        || found.is_ok() && prose.len() > 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stamp(line: &str) -> Result<(u128, Setting), Refusal> {
        let until = line.find('!').unwrap_or(line.len());
        find(line.as_bytes(), until, TimeUnit::S).map(|found| (found.stamp.ns, found.setting))
    }

    #[test]
    fn each_logger_counts_in_its_own_unit() {
        for line in [
            "[00:00:01.250,000] <inf> app: up",
            "I (1250) app: up",
            "W (00:00:01.250) app: up",
            "INFO (1250) - up",
            "[  1250][I][main.cpp:7] up",
            "1.250000 INFO  up",
            "1.250 [WARN ] up",
            "00:00:01.250 INFO up",
            "   1.250000000s  INFO app: up",
            "[    1.250000] usb 1-1: up",
            "<6>[    1.250000] usb 1-1: up",
            "6,512,1250000,-;up",
            "     1.250   310   322 I app: up",
            " (001.250000)  can0  7E0   [1]  00",
        ] {
            assert_eq!(stamp(line), Ok((1_250_000_000, Setting::Leading)), "{line}");
        }
    }

    #[test]
    fn dates_are_read_in_every_logger() {
        let moment = stamp("2026-01-05T09:30:00Z").unwrap().0;
        for line in [
            "[2026-01-05T09:30:00Z INFO  app] up",
            "2026-01-05T09:30:00.000000Z  INFO app: up",
            r#"{"timestamp":"2026-01-05T09:30:00.000000Z","level":"INFO"}"#,
            "<34>1 2026-01-05T10:30:00+01:00 box app - - - up",
            "2026-01-05T09:30:00,000000+00:00 up",
            "2026-01-05 09:30:00.000  1234  1250 I app: up",
            "Jan  5, 2026 09:30:00.000000000 UTC\t3",
        ] {
            assert_eq!(stamp(line).map(|(ns, _)| ns), Ok(moment), "{line}");
        }
        let yearless = stamp("01-05 09:30:00.000  1234  1250 I app: up").unwrap();
        for line in
            ["Jan  5 09:30:00 box a: up", "<34>Jan 05 09:30:00 a", "[Mon Jan  5 09:30:00 2026]"]
        {
            assert_eq!(stamp(line), Ok(yearless), "{line}");
        }
    }

    #[test]
    fn a_stamp_may_follow_a_prompt() {
        for line in [
            "uart:~$ [00:00:01.250,000] <inf> up",
            "00> I (1250) app: up",
            "kern  :info  : [    1.250000] up",
        ] {
            assert_eq!(stamp(line), Ok((1_250_000_000, Setting::Within)), "{line}");
        }
    }

    #[test]
    fn numbers_in_a_message_are_no_stamps() {
        for line in [
            "10.0.0.1 a!x",
            "0x20 a!x",
            "3rd a!x",
            "2048/4096 a!x",
            "00:60:11:22:33:44 a!x",
            "peer 12:34:56:78:9a:bc a!x",
            "done (5 ms) [2.5] a!x",
            "a!x 12:00:00",
            "May be a!x",
        ] {
            assert_eq!(stamp(line), Err(Refusal::Malformed), "{line}");
        }
        assert_eq!(stamp("3 tries a!x"), Ok((3_000_000_000, Setting::Bare)));
        assert!(matches!(stamp("Feb 30 09:30:00 a!x"), Err(Refusal::Impossible(_))));
    }

    #[test]
    fn logs_are_told_from_traces_with_slips() {
        for log in [
            "\x1b[0;32ma!x",
            "*** Booting ***\n[00:00:00.001,000] <inf> app: up",
            "I (5) a!x",
            "INFO  a!x",
            "[2026-01-05T09:30:00Z INFO  app] a!x",
            "[    1.250000] spi: a!x",
            "Jan  5 09:30:00 a!x",
            "I/app     ( 1234): a!x",
            "McuSendsRead",
        ] {
            assert!(looks_like_log(log.as_bytes()), "{log}");
        }
        for trace in ["hello world", "0.5: a!x oops", "1 s a ! x", "a!x!y # INFO: a!z", "0.5 ax"] {
            assert!(!looks_like_log(trace.as_bytes()), "{trace}");
        }
    }
}
