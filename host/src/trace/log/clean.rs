//! A console's bytes as its user sees them.

use crate::trace::scan::{is_line_end, is_plain_but, len_before_any, plain_len};

const ESCAPE: u8 = 0x1b;
const REPLACEMENT: &[u8] = "\u{fffd}".as_bytes();

/// Replaces `text` with `lines` as UTF-8, with the same line ends and no escape sequences.
///
/// Stray bytes, which are control characters and what is not UTF-8, are dropped at either end of a
/// line. Within it, each run of them becomes one U+FFFD, so that the words around it stay apart.
pub(super) fn clean(lines: &[u8], text: &mut Vec<u8>) {
    text.clear();
    let mut rest = lines;
    // Most consoles add only colours, which are quicker to drop on their own.
    if is_plain_but(ESCAPE, lines) {
        loop {
            let (plain, escaped) = rest.split_at(len_before_any([ESCAPE], rest));
            text.extend_from_slice(plain);
            if escaped.is_empty() {
                return;
            }
            rest = &escaped[escape_len(escaped)..];
        }
    }
    let mut follows_stray = false;
    while let Some(&first) = rest.first() {
        let len = match first {
            ESCAPE => 0,
            0x80.. => char_len(rest),
            _ => plain_len(rest),
        };
        if len == 0 {
            follows_stray |= first != ESCAPE;
            rest = &rest[if first == ESCAPE { escape_len(rest) } else { 1 }..];
            continue;
        }
        if follows_stray
            && !is_line_end(first)
            && text.last().is_some_and(|&last| !is_line_end(last))
        {
            text.extend_from_slice(REPLACEMENT);
        }
        follows_stray = false;
        text.extend_from_slice(&rest[..len]);
        rest = &rest[len..];
    }
}

/// Where the first `len` bytes of the cleaned `line` end in it, if only escape sequences differ.
pub(super) fn raw_offset(line: &[u8], mut len: usize) -> Option<usize> {
    let mut at = 0;
    while len > 0 {
        let rest = line.get(at..).filter(|rest| !rest.is_empty())?;
        let plain = plain_len(&rest[..len.min(rest.len())]);
        len -= plain;
        at += if plain > 0 { plain } else { (rest[0] == ESCAPE).then(|| escape_len(rest))? };
    }
    Some(at)
}

/// The length of the printable character that begins `bytes`, or 0.
fn char_len(bytes: &[u8]) -> usize {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next();
    let c = chunk.and_then(|chunk| chunk.valid().chars().next());
    c.filter(|&c| !c.is_control() && !matches!(c, '\u{feff}' | '\u{fffd}'))
        .map_or(0, char::len_utf8)
}

/// The length of the ECMA-48 sequence that begins `bytes`. Of one that is cut short or unknown,
/// only the escape character counts, so that noise never takes the text after it along.
#[inline(always)]
fn escape_len(bytes: &[u8]) -> usize {
    match bytes {
        // The commonest colour codes.
        [_, b'[', b'0', b'm', ..] => 4,
        [_, b'[', b'0'..=b'9', b';', b'0'..=b'9', b'0'..=b'9', b'm', ..] => 7,
        [_, b'[', rest @ ..] => {
            let parameters = rest.iter().take_while(|byte| matches!(byte, 0x20..=0x3f)).count();
            if matches!(rest.get(parameters), Some(0x40..=0x7e)) { parameters + 3 } else { 1 }
        }
        // A title or a hyperlink.
        [_, b']', rest @ ..] => {
            let len = rest.iter().take_while(|byte| !byte.is_ascii_control()).count();
            match rest[len..] {
                [0x07, ..] => len + 3,
                [ESCAPE, b'\\', ..] => len + 4,
                _ => 1,
            }
        }
        [_, b'(' | b')', b'B' | b'0', ..] => 3,
        [_, b'7' | b'8' | b'=' | b'>', ..] => 2,
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    fn clean(bytes: &[u8]) -> String {
        let mut text = Vec::new();
        super::clean(bytes, &mut text);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn escape_sequences_vanish() {
        assert_eq!(clean(b"\x1b[1;32ma\x1b[0m!\x1b(B\x1b[mx\x1b[8D\x1b[J\r\n"), "a!x\r\n");
        assert_eq!(clean(b"\x1b]8;;file:a\x1b\\a!x\x1b]8;;\x07"), "a!x");
    }

    #[test]
    fn a_broken_sequence_takes_nothing_along() {
        assert_eq!(clean(b"\x1bmcu!x \x1b]a\nb\x07\x1b[3\nc\x1b"), "mcu!x ]a\nb\u{fffd}[3\nc");
    }

    #[test]
    fn stray_bytes_part_words_and_leave_the_ends_of_a_line() {
        assert_eq!(clean(b"\0\xffa\xf8\0\x7fb\xc3\xa9\tc\xc3\n\0d"), "a\u{fffd}b\u{e9}\tc\nd");
    }
}
