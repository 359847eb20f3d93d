//! Tells UTF-16 from UTF-8 that begins with noise.
//!
//! A UART that powers up delivers zeros, `FE` and `FF`, which are also how UTF-16 begins. So the
//! first bytes only raise a suspicion, and the text after them decides.

use std::io::{self, Chain, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

/// The most bytes that are read before the encoding is decided.
const SAMPLE_BYTES: usize = 4096;
const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();

/// A stream as UTF-8. Bytes of a stream that is not UTF-16 pass as they are, valid or not.
pub(super) type Decoded<R> = DecodeReaderBytes<Chain<Cursor<Vec<u8>>, R>, Vec<u8>>;

/// An encoding in which an ASCII character takes more than one byte.
#[derive(Clone, Copy)]
struct Wide {
    mark: &'static [u8],
    /// Which of a unit's bytes holds an ASCII character.
    ascii_at: usize,
    /// `None` for UTF-32, which is refused.
    encoding: Option<&'static Encoding>,
}

static WIDE: [Wide; 4] = [
    Wide { mark: b"\xff\xfe\0\0", ascii_at: 0, encoding: None },
    Wide { mark: b"\0\0\xfe\xff", ascii_at: 3, encoding: None },
    Wide { mark: b"\xff\xfe", ascii_at: 0, encoding: Some(UTF_16LE) },
    Wide { mark: b"\xfe\xff", ascii_at: 1, encoding: Some(UTF_16BE) },
];

impl Wide {
    /// The ASCII character of one code unit.
    fn ascii(self, unit: &[u8]) -> Option<u8> {
        let byte = unit[self.ascii_at];
        let zeros = unit.iter().filter(|&&byte| byte == 0).count();
        (zeros == unit.len() - 1 && (is_text(byte) || byte == b'\t')).then_some(byte)
    }

    /// Whether `head` begins with the mark, or in UTF-16 with an ASCII character.
    fn is_suspected(self, head: &[u8]) -> bool {
        let first_unit = head.get(..2).filter(|_| self.encoding.is_some());
        head.starts_with(self.mark) || first_unit.is_some_and(|unit| self.ascii(unit).is_some())
    }
}

/// Reads just enough of `source` to know its encoding, and decodes all of it.
pub(super) fn decode<R: Read>(mut source: R) -> io::Result<Decoded<R>> {
    let mut head = Vec::new();
    source.by_ref().take(4).read_to_end(&mut head)?;
    let suspects = WIDE.into_iter().filter(|wide| wide.is_suspected(&head));
    let mut evidence = Evidence::new(suspects.collect());
    let wide = evidence.weigh(&mut head, &mut source)?;
    if wide.is_some_and(|wide| wide.encoding.is_none()) {
        return Err(io::Error::other("it is UTF-32; save it as UTF-8"));
    }
    let mark = wide.map_or(UTF8_MARK, |wide| wide.mark);
    let rest = head.strip_prefix(mark).unwrap_or(&head).to_vec();
    Ok(DecodeReaderBytesBuilder::new()
        .bom_sniffing(false)
        .encoding(wide.and_then(|wide| wide.encoding))
        .build(Cursor::new(rest).chain(source)))
}

/// Reads into `buffer`, again if a signal interrupts. No bytes mean the end.
pub(super) fn read_some(source: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

fn is_text(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\n' | b'\r')
}

/// ASCII characters in a row, under one reading of the bytes.
#[derive(Clone, Copy, Default)]
struct Streak {
    len: usize,
    longest: usize,
    has_sign: bool,
}

impl Streak {
    /// Takes the next character, or `None` if it is not ASCII. Returns whether the streak is more
    /// than noise or another encoding would make by chance: long, or the end of a plausible line.
    fn proves(&mut self, ascii: Option<u8>) -> bool {
        const LONG: usize = 16;
        const LINE: usize = 7;
        const LINE_WITH_ACTION: usize = 4;
        let Some(byte) = ascii else {
            *self = Self { longest: self.longest, ..Self::default() };
            return false;
        };
        self.len += 1;
        self.longest = self.longest.max(self.len);
        self.has_sign |= matches!(byte, b'!' | b'?');
        let line = if self.has_sign { LINE_WITH_ACTION } else { LINE };
        self.len >= if matches!(byte, b'\n' | b'\r') { line } else { LONG }
    }
}

/// What speaks for single bytes, and for each suspected encoding.
struct Evidence {
    narrow: Streak,
    suspects: Vec<(Wide, Streak)>,
}

impl Evidence {
    fn new(suspects: Vec<Wide>) -> Self {
        let suspects = suspects.into_iter().map(|wide| (wide, Streak::default())).collect();
        Self { narrow: Streak::default(), suspects }
    }

    /// The encoding, or `None` for UTF-8. What is read to decide is added to `head`.
    fn weigh(&mut self, head: &mut Vec<u8>, source: &mut impl Read) -> io::Result<Option<Wide>> {
        if self.suspects.is_empty() {
            return Ok(None);
        }
        for len in 1..=SAMPLE_BYTES {
            if len > head.len() && source.by_ref().take(1).read_to_end(head)? == 0 {
                break;
            }
            let seen = &head[..len];
            if self.narrow.proves(Some(seen[len - 1]).filter(|&byte| is_text(byte))) {
                return Ok(None);
            } else if let Some(wide) = self.proved_by_last_unit(seen) {
                return Ok(Some(wide));
            }
        }
        let likeliest = self.suspects.iter().max_by_key(|(_, streak)| streak.longest);
        Ok(likeliest
            .filter(|(wide, streak)| {
                let is_only_a_mark = head == wide.mark;
                is_only_a_mark || streak.longest > self.narrow.longest.max(1)
            })
            .map(|&(wide, _)| wide))
    }

    fn proved_by_last_unit(&mut self, seen: &[u8]) -> Option<Wide> {
        self.suspects.iter_mut().find_map(|(wide, streak)| {
            let unit_bytes = wide.mark.len();
            if !seen.len().is_multiple_of(unit_bytes) {
                return None;
            }
            let is_proved = streak.proves(wide.ascii(&seen[seen.len() - unit_bytes..]));
            let is_marked_text = seen.starts_with(wide.mark) && streak.len >= 3;
            // Comments in other scripts can look like ASCII bytes, so decide at their `# `.
            let units = seen.strip_prefix(wide.mark).unwrap_or(seen).chunks(unit_bytes);
            let is_comment = units.map(|unit| wide.ascii(unit)).eq(b"# ".map(Some));
            (is_proved || is_marked_text || is_comment).then_some(*wide)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> io::Result<Vec<u8>> {
        let mut text = Vec::new();
        decode(bytes)?.read_to_end(&mut text).map(|_| text)
    }

    #[test]
    fn no_short_noise_changes_the_encoding() {
        let bytes = [0, 0xfe, 0xff, 0x80, b'x', b'\n'];
        for len in 0..=5 {
            for mut number in 0..bytes.len().pow(len) {
                let mut noise = Vec::new();
                for _ in 0..len {
                    noise.push(bytes[number % bytes.len()]);
                    number /= bytes.len();
                }
                for text in ["mcu!x", "a!x\n", "# boot\r\nmcu?ack\r\n"] {
                    let input = [&noise, text.as_bytes()].concat();
                    assert_eq!(decoded(&input).unwrap(), input);
                }
            }
        }
    }

    #[test]
    fn utf16_is_read_with_and_without_a_mark() {
        for text in ["a!x", "a!x\r\n", "größe!x", "# 上海的设备，测试记录\na!x", "#नमस्ते\na!x\n"]
        {
            for mark in ["", "\u{feff}"] {
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    let marked = format!("{mark}{text}");
                    let bytes: Vec<u8> = marked.encode_utf16().flat_map(order).collect();
                    assert_eq!(decoded(&bytes).unwrap(), text.as_bytes(), "{marked}");
                }
            }
        }
        assert_eq!(decoded(b"\xff\xfe").unwrap(), b"");
    }

    #[test]
    fn utf32_is_refused() {
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            let bytes: Vec<u8> = "\u{feff}a!x".chars().map(u32::from).flat_map(order).collect();
            assert!(decoded(&bytes).unwrap_err().to_string().contains("UTF-32"));
        }
    }
}
