//! The value in `mcu!publish(17)`.

use std::fmt;

use seqmon_codegen::names::normalized;
use seqmon_codegen::source::UNDECODABLE;

/// The value of an action's key. Two keys are the same value just when they are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    /// A whole number, however it was written.
    Number(i128),
    /// Anything else. A number that is too large is here, in lower case with no leading zeros.
    Word(String),
}

impl Key {
    /// The value that `text` stands for.
    pub fn parse(text: &str) -> Self {
        Self::number(text).unwrap_or_else(|| Self::Word(normalized(text).into()))
    }

    fn number(text: &str) -> Option<Self> {
        let sign = if text.starts_with('-') { "-" } else { "" };
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (prefix, radix) = match unsigned.as_bytes() {
            [b'0', b'x' | b'X', ..] => ("0x", 16),
            [b'0', b'o' | b'O', ..] => ("0o", 8),
            [b'0', b'b' | b'B', ..] => ("0b", 2),
            _ => ("", 10),
        };
        let digits = &unsigned[prefix.len()..];
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return None;
        }
        Some(match i128::from_str_radix(digits, radix) {
            Ok(size) => Self::Number(if sign.is_empty() { size } else { -size }),
            Err(_) => {
                let digits = digits.trim_start_matches('0').to_ascii_lowercase();
                Self::Word([sign, prefix, &digits].concat())
            }
        })
    }

    /// Whether `c` may be part of a key that is written in parentheses.
    pub(super) fn allows(c: char) -> bool {
        !(c.is_whitespace() || c.is_control() || matches!(c, '(' | ')' | ',' | UNDECODABLE))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Word(word) => word.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Key;

    #[test]
    fn numbers_compare_by_value() {
        for text in ["17", "017", "+17", "0x11", "0X0011", "0o21", "0b10001"] {
            assert_eq!(Key::parse(text), Key::Number(17), "{text}");
        }
        assert_eq!(Key::parse("-0x11"), Key::Number(-17));
        assert_eq!(Key::parse("-0"), Key::Number(0));
        let large = "F".repeat(32);
        assert_eq!(
            Key::parse(&format!("0X00{large}")).to_string(),
            format!("0x{}", "f".repeat(32))
        );
    }

    #[test]
    fn other_keys_are_words() {
        for text in ["ab", "AB", "0x", "0b12", "1.0", "10.0.0.1", "-", "+-1", "0x-1", "1f"] {
            assert_eq!(Key::parse(text), Key::Word(text.to_owned()));
        }
        assert_eq!(Key::parse("cafe\u{301}"), Key::parse("caf\u{e9}"));
    }
}
