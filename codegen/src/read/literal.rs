//! The values of literal tokens.

use super::token::Cursor;
use crate::diagnostic::Diagnostic;

/// A whole number in any of Rust's notations. One too large to hold is `u64::MAX`, which is past
/// every limit.
pub(crate) fn integer(cursor: &mut Cursor<'_>, role: &str) -> Result<u64, Diagnostic> {
    let error = cursor.expected(role);
    let digits = cursor.literal().ok_or_else(|| error.clone())?.replace('_', "");
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (rest, 16),
        Some(("0o", rest)) => (rest, 8),
        Some(("0b", rest)) => (rest, 2),
        _ => (digits.as_str(), 10),
    };
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        return Err(error);
    }
    Ok(u64::from_str_radix(digits, radix).unwrap_or(u64::MAX))
}

/// `10 ms`, `10ms` or `1.5 s`, in microseconds. Errors call it `what`.
pub(crate) fn duration_us(cursor: &mut Cursor<'_>, what: &str) -> Result<u64, Diagnostic> {
    let pos = cursor.pos();
    let not_a_time = cursor.expected("a time such as `10 ms`");
    let written = cursor.literal().filter(|text| text.starts_with(|c: char| c.is_ascii_digit()));
    let written = written.ok_or_else(|| not_a_time.clone())?.replace('_', "");
    let number_len = written.find(|c: char| !c.is_ascii_digit() && c != '.');
    let (number, suffix) = written.split_at(number_len.unwrap_or(written.len()));
    let unit = match suffix {
        "" => cursor.name("a unit: `us`, `ms` or `s`")?.text,
        _ => suffix.to_owned(),
    };
    let decimals = match unit.as_str() {
        "us" => 0,
        "ms" => 3,
        "s" => 6,
        _ => {
            return Err(Diagnostic::error(cursor.previous_pos(), format!("unknown unit `{unit}`"))
                .help("the units are `us`, `ms` and `s`"));
        }
    };
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > decimals {
        return Err(Diagnostic::error(pos, format!("{what} is a whole number of microseconds")));
    }
    match format!("{whole}{fraction:0<decimals$}").parse::<u64>() {
        Ok(0) => Err(Diagnostic::error(pos, format!("{what} must be longer than zero"))),
        Ok(microseconds) => Ok(microseconds),
        Err(_) => Err(Diagnostic::error(pos, "this time is too long to hold")),
    }
}

/// A plain or raw string.
pub(crate) fn string(cursor: &mut Cursor<'_>, role: &str) -> Result<String, Diagnostic> {
    let pos = cursor.pos();
    let error = cursor.expected(role);
    let written = cursor.literal().unwrap_or_default();
    let raw = written.strip_prefix('r').map(|rest| rest.trim_matches('#'));
    let inside = raw.unwrap_or(written).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let inside = inside.ok_or(error)?;
    if raw.is_some() {
        return Ok(inside.to_owned());
    }
    let mut value = String::new();
    let mut chars = inside.chars();
    while let Some(c) = chars.next() {
        match (c, if c == '\\' { chars.next() } else { None }) {
            ('\\', Some(escaped @ ('\\' | '"' | '\''))) => value.push(escaped),
            ('\\', _) => {
                return Err(Diagnostic::error(pos, "this path holds an escape")
                    .help("separate folders with `/`, and write other characters as they are"));
            }
            _ => value.push(c),
        }
    }
    Ok(value)
}
