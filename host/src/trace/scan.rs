//! Searches that end within a line or a few, where a call to `memchr` costs more than it saves.
//!
//! They test a chunk of bytes at once. A test gives 0xff for each byte that passes, and else 0.

use wide::u8x16;

const CHUNK: usize = 16;

#[inline(always)]
pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The length of the line that begins `bytes`, without its end.
#[inline(always)]
pub(super) fn line_len(bytes: &[u8]) -> usize {
    len_before(bytes, line_ends)
}

/// The number of bytes before the first that is one of `wanted`, or of all.
#[inline(always)]
pub(super) fn len_before_any<const N: usize>(wanted: [u8; N], bytes: &[u8]) -> usize {
    len_before(bytes, |chunk| wanted.iter().fold(u8x16::ZERO, |any, &it| any | equal(chunk, it)))
}

/// The length of the printable ASCII, tabs and line ends that begin `bytes`.
#[inline(always)]
pub(super) fn plain_len(bytes: &[u8]) -> usize {
    len_before(bytes, odd_bytes)
}

/// Whether that is all of `bytes`.
pub(super) fn is_plain(bytes: &[u8]) -> bool {
    plain_len(bytes) == bytes.len()
}

/// The same, but for the byte `except`.
pub(super) fn is_plain_but(except: u8, bytes: &[u8]) -> bool {
    len_before(bytes, |chunk| odd_bytes(chunk) & !equal(chunk, except)) == bytes.len()
}

/// How many of `bytes` are `wanted`.
pub(super) fn count(wanted: u8, bytes: &[u8]) -> usize {
    let (chunks, rest) = bytes.as_chunks::<CHUNK>();
    // More chunks could overflow a column's count.
    if chunks.len() > usize::from(u8::MAX) {
        return memchr::memchr_iter(wanted, bytes).count();
    }
    // Taking away 0xff adds one.
    let add = |columns: u8x16, &chunk: &[u8; CHUNK]| columns - equal(chunk.into(), wanted);
    let columns = chunks.iter().fold(u8x16::ZERO, add).to_array();
    let in_rest = test_last(bytes, rest.len(), |chunk| equal(chunk, wanted)).count_ones();
    columns.into_iter().map(usize::from).sum::<usize>() + in_rest as usize
}

/// The number of bytes before the first that passes `test`, or of all.
#[inline(always)]
fn len_before(bytes: &[u8], test: impl Fn(u8x16) -> u8x16) -> usize {
    let (chunks, rest) = bytes.as_chunks::<CHUNK>();
    for (index, &chunk) in chunks.iter().enumerate() {
        let passed = test(chunk.into()).to_bitmask();
        if passed != 0 {
            return index * CHUNK + passed.trailing_zeros() as usize;
        }
    }
    let in_rest = test_last(bytes, rest.len(), test).trailing_zeros() as usize;
    chunks.len() * CHUNK + in_rest.min(rest.len())
}

/// A bit for each of the last `len` bytes that passes `test`. They are fewer than a chunk.
#[inline(always)]
fn test_last(bytes: &[u8], len: usize, test: impl Fn(u8x16) -> u8x16) -> u32 {
    let last = bytes.last_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; CHUNK];
        padded[CHUNK - bytes.len()..].copy_from_slice(bytes);
        padded
    });
    test(last.into()).to_bitmask() >> (CHUNK - len)
}

#[inline(always)]
fn equal(chunk: u8x16, byte: u8) -> u8x16 {
    chunk.simd_eq(u8x16::splat(byte))
}

#[inline(always)]
fn line_ends(chunk: u8x16) -> u8x16 {
    equal(chunk, b'\n') | equal(chunk, b'\r')
}

#[inline(always)]
fn odd_bytes(chunk: u8x16) -> u8x16 {
    let printable = chunk.max(u8x16::splat(b' ')).min(u8x16::splat(b'~')).simd_eq(chunk);
    !(printable | equal(chunk, b'\t') | line_ends(chunk))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_odd(byte: u8) -> bool {
        !matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r')
    }

    #[test]
    fn every_byte_is_found_at_every_place_after_any_other() {
        for (first, second) in (0..=255).flat_map(|a| (0..=255).map(move |b| (a, b))) {
            for at in [0, 15, 16, 31, 38] {
                let mut bytes = [b'x'; 40];
                bytes[at..][..2].copy_from_slice(&[first, second]);
                let len = |is_wanted: fn(u8) -> bool| {
                    bytes.iter().position(|&byte| is_wanted(byte)).unwrap_or(40)
                };
                assert_eq!(line_len(&bytes), len(is_line_end));
                assert_eq!(plain_len(&bytes), len(is_odd));
                assert_eq!(is_plain(&bytes), len(is_odd) == 40);
                assert_eq!(is_plain_but(first, &bytes), second == first || !is_odd(second));
                assert_eq!(plain_len(&bytes[at..][..2]), (len(is_odd) - at).min(2));
            }
        }
    }

    #[test]
    fn bytes_are_counted_at_every_length() {
        for len in (0..70).chain(4070..4120) {
            let mixed: Vec<u8> = (0..len).map(|at| (at % 3) as u8).collect();
            assert_eq!(count(1, &mixed), (len + 1) / 3);
            assert_eq!(count(0, &vec![0; len]), len);
            assert_eq!(count(0, &vec![1; len]), 0);
        }
    }
}
