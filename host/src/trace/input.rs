//! Decoded characters of a stream, with a fast path over the bytes in hand.
//!
//! It reads only when it must, so a live pipe is judged as each action arrives.

use std::io::Read;
use std::ops::Range;

use memchr::memrchr2;
use seqmon_codegen::source::UNDECODABLE;

use super::encoding::{Decoded, decode, read_some};
use super::log::looks_like_log;
use super::scan::{is_line_end, line_len};
use super::{Error, TOKEN_BYTES};

const BUFFER_BYTES: usize = 64 << 10;
/// The bytes shown on each side of a place, and so kept when the buffer is filled again.
const EXCERPT_BYTES: usize = 60;

pub(super) struct Input<R: Read> {
    source: Decoded<R>,
    buffer: Box<[u8]>,
    at: usize,
    end: usize,
    pub line: u64,
}

impl<R: Read> Input<R> {
    pub fn new(source: R) -> Result<Self, Error> {
        let source = decode(source).map_err(|cause| Error::unreadable(1, &cause))?;
        Ok(Self { source, buffer: vec![0; BUFFER_BYTES].into(), at: 0, end: 0, line: 1 })
    }

    /// An error here, which suggests `--log` if this line or the next ones in hand look like one.
    pub fn error(&self, message: impl Into<String>) -> Error {
        let line_start = memrchr2(b'\n', b'\r', &self.buffer[..self.at]).map_or(0, |end| end + 1);
        let help = looks_like_log(&self.buffer[line_start..self.end]).then(|| {
            "this looks like a console log: `--log` picks the actions out of one".to_owned()
        });
        Error { help, ..Error::new(self.line, message) }
    }

    /// Moves past common separators among the bytes in hand, and returns whether a line ended.
    #[inline(always)]
    pub fn skip_separators(&mut self) -> bool {
        let line = self.line;
        while let Some(&byte) = self.buffer[..self.end].get(self.at) {
            match byte {
                b' ' | b'.' | b',' | b'\t' => self.at += 1,
                b'\n' | b'\r' => self.advance(char::from(byte)),
                _ => break,
            }
        }
        self.line != line
    }

    /// Moves past an ASCII action that is wholly in hand, with a common separator after it.
    #[inline(always)]
    pub fn plain_action(&mut self) -> Option<Range<usize>> {
        let bytes = &self.buffer[self.at..self.end];
        let len = action_len(bytes)?;
        is_separator(bytes[len]).then(|| {
            self.at += len;
            self.at - len..self.at
        })
    }

    /// As [`Self::plain_action`], for one with a key of letters and digits. Returns both.
    pub fn plain_keyed_action(&mut self) -> Option<(Range<usize>, Range<usize>)> {
        let bytes = &self.buffer[self.at..self.end];
        let name_len = action_len(bytes)?;
        let key = bytes[name_len..].strip_prefix(b"(")?;
        let key_len =
            key.iter().take(TOKEN_BYTES).position(|byte| !byte.is_ascii_alphanumeric())?;
        if key_len == 0 || !matches!(key[key_len..], [b')', after, ..] if is_separator(after)) {
            return None;
        }
        let name = self.at..self.at + name_len;
        let key = name.end + 1..name.end + 1 + key_len;
        self.at = key.end + 1;
        Some((name, key))
    }

    /// The next bytes: as many as `len` says once it has seen enough, or else all up to the end
    /// of the input or the length of the longest token.
    pub fn look_ahead(&mut self, len: impl Fn(&[u8]) -> Option<usize>) -> Result<&[u8], Error> {
        let len = loop {
            let in_hand = (self.end - self.at).min(TOKEN_BYTES);
            if let Some(len) = len(&self.buffer[self.at..][..in_hand]) {
                break len;
            } else if in_hand == TOKEN_BYTES || !self.fill()? {
                break in_hand;
            }
        };
        Ok(&self.buffer[self.at..][..len])
    }

    /// Moves past `len` bytes that [`Self::look_ahead`] returned, none of which ends a line.
    pub fn skip(&mut self, len: usize) {
        self.at += len;
    }

    /// The text from here to the next white space.
    pub fn rest_of_word(&mut self) -> Result<String, Error> {
        let word = self.look_ahead(|bytes| bytes.iter().position(u8::is_ascii_whitespace))?;
        Ok(String::from_utf8_lossy(word).into_owned())
    }

    #[inline(always)]
    pub fn slice(&self, range: Range<usize>) -> &[u8] {
        &self.buffer[range]
    }

    /// The next character. A byte that is not UTF-8 is [`UNDECODABLE`].
    pub fn peek(&mut self) -> Result<Option<char>, Error> {
        loop {
            let bytes = &self.buffer[self.at..self.end];
            let bytes = &bytes[..bytes.len().min(4)];
            if let Some(c) =
                bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next())
            {
                return Ok(Some(c));
            }
            let is_empty = bytes.is_empty();
            let is_cut = str::from_utf8(bytes).is_err_and(|error| error.error_len().is_none());
            if !(is_empty || is_cut) || !self.fill()? {
                return Ok((!is_empty).then_some(UNDECODABLE));
            }
        }
    }

    /// Moves past `c`, which [`Self::peek`] returned.
    #[inline(always)]
    pub fn advance(&mut self, c: char) {
        self.line += u64::from(c == '\r' || c == '\n' && !self.follows(b"\r"));
        self.at += if c == UNDECODABLE { 1 } else { c.len_utf8() };
    }

    /// Whether the last byte was one of `bytes`.
    #[inline(always)]
    pub fn follows(&self, bytes: &[u8]) -> bool {
        self.at > 0 && bytes.contains(&self.buffer[self.at - 1])
    }

    pub fn eat(&mut self, wanted: char) -> Result<bool, Error> {
        let found = self.peek()? == Some(wanted);
        if found {
            self.advance(wanted);
        }
        Ok(found)
    }

    pub fn skip_while(&mut self, skipped: impl Fn(char) -> bool) -> Result<(), Error> {
        while let Some(c) = self.peek()?.filter(|&c| skipped(c)) {
            self.advance(c);
        }
        Ok(())
    }

    pub fn excerpt(&self) -> String {
        let (before, after) = self.buffer[..self.end].split_at(self.at);
        let before = before.rsplit(|&byte| is_line_end(byte)).next().unwrap_or_default();
        let after = &after[..line_len(after)];
        let cut = before.len().saturating_sub(EXCERPT_BYTES);
        let len = after.len().min(EXCERPT_BYTES);
        let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
        let text = [&before[cut..], &after[..len]].concat();
        [ellipsis(cut > 0), String::from_utf8_lossy(&text).trim(), ellipsis(len < after.len())]
            .concat()
    }

    /// Reads more, and returns whether there was any.
    fn fill(&mut self) -> Result<bool, Error> {
        let kept = self.at.saturating_sub(EXCERPT_BYTES + 1);
        self.buffer.copy_within(kept..self.end, 0);
        self.at -= kept;
        self.end -= kept;
        let len = read_some(&mut self.source, &mut self.buffer[self.end..])
            .map_err(|cause| Error::unreadable(self.line, &cause))?;
        self.end += len;
        Ok(len > 0)
    }
}

#[inline(always)]
fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'.' | b',' | b'\t' | b'\n' | b'\r')
}

/// The length of the ASCII action that begins `bytes`, if a byte follows it.
#[inline(always)]
fn action_len(bytes: &[u8]) -> Option<usize> {
    let sign = name_len(bytes)?;
    let message = bytes.get(sign + 1..).filter(|_| matches!(bytes[sign], b'!' | b'?'))?;
    Some(sign + 1 + name_len(message)?).filter(|&len| len < TOKEN_BYTES)
}

/// The length of the ASCII name that begins `bytes`, if a byte follows it.
#[inline(always)]
fn name_len(bytes: &[u8]) -> Option<usize> {
    static IS_NAME_BYTE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0_u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    let len = bytes.iter().position(|&byte| !IS_NAME_BYTE[usize::from(byte)])?;
    (len > 0 && !bytes[0].is_ascii_digit()).then_some(len)
}
