//! Decoded characters of a stream, with a fast path over the bytes in hand.
//!
//! It reads only when it must, so a live pipe is judged as each action arrives.

use std::io::{self, Chain, Cursor, Read};
use std::ops::Range;

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use seqmon_codegen::source::{Encoding, UNDECODABLE};

use super::Error;

const BUFFER_BYTES: usize = 64 << 10;
/// The bytes shown on each side of a place, and so kept when the buffer is filled again.
const EXCERPT_BYTES: usize = 60;

pub(super) struct Input<R: Read> {
    source: DecodeReaderBytes<Chain<Cursor<Vec<u8>>, R>, Vec<u8>>,
    buffer: Box<[u8]>,
    at: usize,
    end: usize,
    pub line: u64,
}

impl<R: Read> Input<R> {
    pub fn new(mut source: R) -> Result<Self, Error> {
        let error =
            |message: String| Error { line: 1, message: format!("cannot read it: {message}") };
        let mut head = Vec::new();
        source.by_ref().take(4).read_to_end(&mut head).map_err(|cause| error(cause.to_string()))?;
        let (encoding, mark_bytes) =
            Encoding::detect(&head).map_err(|cause| error(cause.to_owned()))?;
        let encoding = match encoding {
            Encoding::Utf8 => None,
            Encoding::Utf16Le => Some(encoding_rs::UTF_16LE),
            Encoding::Utf16Be => Some(encoding_rs::UTF_16BE),
        };
        let rest = Cursor::new(head.split_off(mark_bytes)).chain(source);
        let source =
            DecodeReaderBytesBuilder::new().bom_sniffing(false).encoding(encoding).build(rest);
        Ok(Self { source, buffer: vec![0; BUFFER_BYTES].into(), at: 0, end: 0, line: 1 })
    }

    pub fn error(&self, message: &str) -> Error {
        Error { line: self.line, message: message.to_owned() }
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
        let sign = name_len(bytes)?;
        let message = bytes.get(sign + 1..).filter(|_| matches!(bytes[sign], b'!' | b'?'))?;
        let len = sign + 1 + name_len(message)?;
        let is_action = matches!(bytes[len], b' ' | b'.' | b',' | b'\t' | b'\n' | b'\r')
            && len < super::TOKEN_BYTES;
        is_action.then(|| {
            self.at += len;
            self.at - len..self.at
        })
    }

    #[inline(always)]
    pub fn slice(&self, range: Range<usize>) -> &[u8] {
        &self.buffer[range]
    }

    /// The next character. A byte that is not UTF-8 is [`UNDECODABLE`].
    pub fn peek(&mut self) -> Result<Option<char>, Error> {
        self.peek_at(0)
    }

    /// The character that begins `ahead` bytes on.
    pub fn peek_at(&mut self, ahead: usize) -> Result<Option<char>, Error> {
        loop {
            let bytes = self.buffer[..self.end].get(self.at + ahead..).unwrap_or_default();
            let bytes = &bytes[..bytes.len().min(4)];
            if let Some(c) =
                bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next())
            {
                return Ok(Some(c));
            }
            let (is_empty, is_cut) = (
                bytes.is_empty(),
                str::from_utf8(bytes).is_err_and(|error| error.error_len().is_none()),
            );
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
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let (before, after) = self.buffer[..self.end].split_at(self.at);
        let before = before.rsplit(is_line_end).next().unwrap_or_default();
        let after = after.split(is_line_end).next().unwrap_or_default();
        let (cut, len) =
            (before.len().saturating_sub(EXCERPT_BYTES), after.len().min(EXCERPT_BYTES));
        let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
        let text = [&before[cut..], &after[..len]].concat();
        [ellipsis(cut > 0), String::from_utf8_lossy(&text).trim(), ellipsis(len < after.len())]
            .concat()
    }

    /// Reads more, and returns whether there was any.
    fn fill(&mut self) -> Result<bool, Error> {
        let kept = self.at.saturating_sub(EXCERPT_BYTES + 1);
        self.buffer.copy_within(kept..self.end, 0);
        (self.at, self.end) = (self.at - kept, self.end - kept);
        loop {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(len) => {
                    self.end += len;
                    return Ok(len > 0);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.error(&format!("cannot read it: {error}"))),
            }
        }
    }
}

/// The length of the ASCII name that begins `bytes`, if a byte follows it.
#[inline(always)]
fn name_len(bytes: &[u8]) -> Option<usize> {
    static IS_NAME_BYTE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    let len = bytes.iter().position(|&byte| !IS_NAME_BYTE[usize::from(byte)])?;
    (len > 0 && !bytes[0].is_ascii_digit()).then_some(len)
}
