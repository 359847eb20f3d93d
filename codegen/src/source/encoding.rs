//! Turns the bytes of a file into UTF-8 text with `\n` line ends.

/// Stands in decoded text for a byte that is not UTF-8. Readers ignore it in comments and refuse
/// it where it would be part of a name, since the code page cannot be known.
pub const UNDECODABLE: char = char::REPLACEMENT_CHARACTER;

/// How the first bytes of a file say that it is encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    /// UTF-8, or a legacy code page that agrees with it on ASCII.
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
}

impl Encoding {
    /// The encoding and the length of the byte-order mark, from the first four bytes or more.
    ///
    /// All our formats begin with an ASCII character, so a zero byte beside it marks UTF-16.
    fn detect(head: &[u8]) -> Result<(Self, usize), &'static str> {
        Ok(match head {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err("it is UTF-32; save it as UTF-8");
            }
            [0xEF, 0xBB, 0xBF, ..] => (Self::Utf8, 3),
            [0xFF, 0xFE, ..] => (Self::Utf16Le, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16Be, 2),
            [1..=0x7F, 0, ..] => (Self::Utf16Le, 0),
            [0, 1..=0x7F, ..] => (Self::Utf16Be, 0),
            _ => (Self::Utf8, 0),
        })
    }
}

/// The text in `bytes`, or why they are not text.
pub(super) fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    let (encoding, mark_bytes) = Encoding::detect(bytes)?;
    let bytes = &bytes[mark_bytes..];
    let text = match encoding {
        Encoding::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
        Encoding::Utf16Le => decode_utf16(bytes, u16::from_le_bytes)?,
        Encoding::Utf16Be => decode_utf16(bytes, u16::from_be_bytes)?,
    };
    if text.contains('\0') {
        return Err("it holds zero bytes, so it is not text; save it as UTF-8");
    }
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.strip_suffix('\u{1a}').unwrap_or(&text);
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, []) = bytes.as_chunks::<2>() else {
        return Err("it is UTF-16 but ends in the middle of a character");
    };
    let units = pairs.iter().map(|&pair| unit(pair));
    Ok(char::decode_utf16(units).map(|c| c.unwrap_or(UNDECODABLE)).collect())
}
