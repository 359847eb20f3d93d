//! The noise that a serial line makes before a plain trace's first action.

use super::scan::is_line_end;

/// The length of a line up to its end or its first action's sign, if `bytes` reach that far.
pub(super) fn opening_len(bytes: &[u8]) -> Option<usize> {
    let borders_sign = |byte: u8| byte.is_ascii_alphanumeric() || b"_ \t".contains(&byte);
    let is_sign = |at: usize| match bytes.get(at.wrapping_sub(1)..at + 2) {
        Some(&[before, b'!' | b'?', after]) => {
            (borders_sign(before) || (0x80..0xfe).contains(&before))
                && (borders_sign(after) || (0xc2..0xfe).contains(&after))
        }
        _ => false,
    };
    (0..bytes.len()).find(|&at| is_line_end(bytes[at]) || is_sign(at)).map(|at| at + 1)
}

/// How many bytes at the start of `opening` are noise: all up to the last that is not text.
///
/// A name in a legacy code page is not noise, since dropping a part of it would give another name.
pub(super) fn len(opening: &[u8]) -> usize {
    let is_comment = |at: &usize| opening[*at] == b'#' || opening[*at..].starts_with(b"/*");
    let comment = (0..opening.len()).find(is_comment).unwrap_or(opening.len());
    let Some(strays_end) = strays_end(&opening[..comment]) else { return 0 };
    let controls_end = opening.iter().rposition(|&byte| is_control(byte)).map_or(0, |at| at + 1);
    let (noise, rest) = opening.split_at(strays_end.max(controls_end));
    if matches!(opening.last(), Some(b'!' | b'?')) {
        let is_coloured = opening.starts_with(b"\x1b[");
        return if is_coloured || could_be_legacy_text(noise) { 0 } else { noise.len() };
    }
    // Noise has printable bytes too, and on a line with no action they are of no use.
    let opens_something =
        matches!(rest.trim_ascii_start(), [b'{' | b'[' | b'#', ..] | [b'/', b'*', ..]);
    match opening.last() {
        Some(&last) if is_line_end(last) && !opens_something => opening.len() - 1,
        _ => noise.len(),
    }
}

/// The place after the last byte that is a control character or not UTF-8.
fn strays_end(bytes: &[u8]) -> Option<usize> {
    let mut end = bytes.iter().rposition(|&byte| is_control(byte)).map(|at| at + 1);
    let mut at = 0;
    for chunk in bytes.utf8_chunks() {
        at += chunk.valid().len() + chunk.invalid().len();
        if !chunk.invalid().is_empty() {
            end = end.max(Some(at));
        }
    }
    end
}

/// Whether `bytes` could be letters of a code page, and are not just what a glitch makes: a UART
/// reads one short pulse as some zero bits and then only ones.
fn could_be_legacy_text(bytes: &[u8]) -> bool {
    let is_glitch = |byte: &u8| byte.leading_ones() + byte.trailing_zeros() == 8;
    let is_legacy = |byte: &u8| matches!(byte, b'\t' | b' '..=b'~' | 0xc0..=0xfd);
    bytes.iter().all(is_legacy) && !bytes.iter().all(is_glitch)
}

/// Control characters other than white space and Ctrl-Z, which a trace may hold.
fn is_control(byte: u8) -> bool {
    byte.is_ascii_control() && !matches!(byte, b'\t'..=b'\r' | 0x1a)
}

#[cfg(test)]
mod tests {
    /// What is left of `line`.
    fn rest(line: &[u8]) -> &[u8] {
        &line[super::len(&line[..super::opening_len(line).unwrap_or(line.len())])..]
    }

    #[test]
    fn noise_ends_at_its_last_stray_byte() {
        for noise in [&b"\0"[..], b"\xf8", b"\xff\xfe", b"x\0~\x93", b"\xff?\0", b"\x80#\x01"] {
            assert_eq!(rest(&[noise, b"0.5 a!x\n"].concat()), b"0.5 a!x\n", "{noise:?}");
        }
        assert_eq!(rest(b"\xe1x~\n"), b"\n");
        assert_eq!(rest(b"\0{\n"), b"{\n");
    }

    #[test]
    fn text_is_not_noise() {
        for line in [&b"a!x \0"[..], b"gr\xf6\xdfe!x", b"\xe4b!x", b"# \xe9\x07 a!x", b"boot\n"] {
            assert_eq!(rest(line), line);
        }
    }
}
