//! Searches that end within a few dozen bytes, where a call to `memchr` costs more than it saves.
//!
//! They test eight bytes at once. Subtracting `n` from each byte of a word sets the top bit of one
//! that was below `n`. A borrow can also set it in later bytes, so only the first is believed.

const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
const TOP_BITS: u64 = 0x80 * EACH_BYTE;

#[inline(always)]
pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The length of the line that begins `bytes`, without its end.
#[inline(always)]
pub(super) fn line_len(bytes: &[u8]) -> usize {
    let below_return = |word: u64| word.wrapping_sub(0x0e * EACH_BYTE) & !word;
    len_before(bytes, below_return, is_line_end)
}

/// The length of the printable ASCII, tabs and line ends that begin `bytes`.
#[inline(always)]
pub(super) fn plain_len(bytes: &[u8]) -> usize {
    let unprintable =
        |word: u64| word.wrapping_sub(0x20 * EACH_BYTE) | word.wrapping_add(EACH_BYTE) | word;
    len_before(bytes, unprintable, is_odd)
}

/// Whether [`plain_len`] is all of `bytes`. This is quicker for many lines.
pub(super) fn is_plain(bytes: &[u8]) -> bool {
    !has_any(bytes, is_odd)
}

/// The same, but for the byte `except`.
pub(super) fn is_plain_but(except: u8, bytes: &[u8]) -> bool {
    !has_any(bytes, |byte| is_odd(byte) & (byte != except))
}

/// With no early exit inside a chunk, this compiles to vector instructions.
#[inline(always)]
fn has_any(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> bool {
    let has = |chunk: &[u8; 16]| chunk.iter().fold(false, |any, &byte| any | is_wanted(byte));
    match bytes.last_chunk() {
        Some(last) => bytes.as_chunks().0.iter().any(has) || has(last),
        None => bytes.iter().any(|&byte| is_wanted(byte)),
    }
}

#[inline(always)]
fn is_odd(byte: u8) -> bool {
    (byte.wrapping_sub(b' ') > b'~' - b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r')
}

/// The number of bytes before the first that `is_wanted`, or of all. `suspects` sets the top bit of
/// that byte of a word, and perhaps of others.
#[inline(always)]
fn len_before(bytes: &[u8], suspects: fn(u64) -> u64, is_wanted: fn(u8) -> bool) -> usize {
    let mut at = 0;
    while let Some(&word) = bytes[at..].first_chunk() {
        let flags = suspects(u64::from_le_bytes(word)) & TOP_BITS;
        if flags == 0 {
            at += word.len();
            continue;
        }
        at += flags.trailing_zeros() as usize / 8;
        if is_wanted(bytes[at]) {
            return at;
        }
        at += 1;
    }
    at + bytes[at..].iter().take_while(|&&byte| !is_wanted(byte)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_found_at_every_place_after_any_other() {
        for (first, second) in (0..=255).flat_map(|a| (0..=255).map(move |b| (a, b))) {
            for at in [0, 6, 7, 30, 38] {
                let mut bytes = [b'x'; 40];
                bytes[at..][..2].copy_from_slice(&[first, second]);
                let len = |is_wanted: fn(u8) -> bool| {
                    bytes.iter().position(|&byte| is_wanted(byte)).unwrap_or(40)
                };
                assert_eq!(line_len(&bytes), len(is_line_end));
                assert_eq!(plain_len(&bytes), len(is_odd));
                assert_eq!(is_plain(&bytes), len(is_odd) == 40);
            }
        }
    }
}
