//! Turns input into events, as a stream and in constant memory.
//! `docs/formats.md` specifies traces, and `docs/logs.md` logs.
//!
//! A reader asks for more bytes only when it must, so a live pipe is judged as each action arrives,
//! and the events never depend on how the bytes were cut into reads.

mod encoding;
mod input;
mod key;
mod log;
mod noise;
mod plain;
mod scan;
mod stamp;
mod timeline;

pub use key::Key;
pub use log::LogFormat;
pub use stamp::TimeUnit;

use std::fmt;
use std::io::{self, Read};

use log::Log;
use plain::Plain;

/// The longest action, key or time stamp.
const TOKEN_BYTES: usize = 4096;

/// What comes next in a trace.
#[derive(Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// A send or a receive.
    Action {
        /// Its name, such as `mcu!read`, in UTF-8 and normalised as the compiler's names are.
        name: &'a [u8],
        /// What stood in parentheses after it.
        key: Option<&'a Key>,
    },
    /// The time from here on, in nanoseconds.
    Time(u128),
    /// The time of a log's line that has no action, in nanoseconds. A deadline may have run out by
    /// then, but later actions have stamps of their own, which may be a little earlier.
    Idle(u128),
}

/// How well the time of a line is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precision {
    /// What the last digit of the finest stamp so far is worth. Two events may have been almost
    /// this much nearer or further apart than their times say.
    pub tick_ns: u128,
    /// The same for the last digit that has been other than 0. The clock may tick no faster.
    pub shown_step_ns: u128,
    /// Whether the line has a stamp. If not, it came at its time or at any time after.
    pub is_stamped: bool,
}

impl Precision {
    /// Of times that are taken at their word.
    pub const EXACT: Self = Self { tick_ns: 1, shown_step_ns: 1, is_stamped: true };

    /// Whether a time of `elapsed_ns` up to this line, which is less than `limit_us`, is believed.
    pub fn proves_early(&self, elapsed_ns: u128, limit_us: u64) -> bool {
        self.is_stamped && (elapsed_ns > 0 || self.shown_step_ns <= u128::from(limit_us) * 1000)
    }
}

/// Why a trace cannot be read.
#[derive(Debug, PartialEq, Eq)]
pub struct Error {
    /// The line, from 1.
    pub line: u64,
    /// The cause.
    pub message: String,
    /// A repair.
    pub help: Option<String>,
}

impl Error {
    fn new(line: u64, message: impl Into<String>) -> Self {
        Self { line, message: message.into(), help: None }
    }

    fn unreadable(line: u64, cause: &io::Error) -> Self {
        Self::new(line, format!("cannot read it: {cause}"))
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for Error {}

/// Something about the input as a whole that its user should know.
#[derive(Debug, PartialEq, Eq)]
pub struct Remark {
    /// Whether it casts doubt on the verdict.
    pub is_warning: bool,
    /// The line that it is about, or the first of them.
    pub line: Option<u64>,
    /// What was noticed.
    pub message: String,
    /// A repair.
    pub help: Option<String>,
}

impl Remark {
    fn note(message: String) -> Self {
        Self { is_warning: false, line: None, message, help: None }
    }

    fn warning(line: Option<u64>, message: String) -> Self {
        Self { is_warning: true, line, message, help: None }
    }

    fn help(self, help: &str) -> Self {
        Self { help: Some(help.to_owned()), ..self }
    }
}

/// A trace or a log that is being read.
pub struct Trace<R: Read>(Reader<R>);

enum Reader<R: Read> {
    Plain(Box<Plain<R>>),
    Log(Box<Log<R>>),
}

impl<R: Read> Trace<R> {
    /// Starts to read `source` as a plain trace. Time stamps with no unit are in `unit`.
    pub fn new(source: R, unit: TimeUnit) -> Result<Self, Error> {
        Ok(Self(Reader::Plain(Box::new(Plain::new(source, unit)?))))
    }

    /// Starts to read `source` as a log. Time stamps with no unit of their own are in `unit`.
    pub fn of_log(source: R, unit: TimeUnit, format: &LogFormat) -> Result<Self, Error> {
        Ok(Self(Reader::Log(Box::new(Log::new(source, unit, format)?))))
    }

    /// The next event, or `None` at the end.
    #[inline(always)]
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        match &mut self.0 {
            Reader::Plain(plain) => plain.next_event(),
            Reader::Log(log) => log.next_event(),
        }
    }

    /// The line of the last event.
    #[inline]
    pub fn line(&self) -> u64 {
        match &self.0 {
            Reader::Plain(plain) => plain.line(),
            Reader::Log(log) => log.line,
        }
    }

    /// The text around the last event, within its line.
    pub fn excerpt(&self) -> String {
        match &self.0 {
            Reader::Plain(plain) => plain.excerpt(),
            Reader::Log(log) => log.excerpt(),
        }
    }

    /// Whether the actions are picked out of other text, so that their lines are worth quoting.
    pub fn is_log(&self) -> bool {
        matches!(self.0, Reader::Log(_))
    }

    /// An error at the last event.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.line(), message)
    }

    /// Reads the rest of a HIBOU file, which is refused if it turns out to hold several traces.
    pub fn finish(&mut self) -> Result<(), Error> {
        match &mut self.0 {
            Reader::Plain(plain) => plain.finish(),
            Reader::Log(_) => Ok(()),
        }
    }

    /// What the last time can prove. A plain trace's times are exact.
    pub fn precision(&self) -> Precision {
        match &self.0 {
            Reader::Plain(_) => Precision::EXACT,
            Reader::Log(log) => log.precision(),
        }
    }

    /// Adds to the remarks that the last action seemed too early, which its stamp cannot prove.
    pub fn doubt_early(&mut self) {
        match &mut self.0 {
            Reader::Plain(_) => {}
            Reader::Log(log) => log.doubt_early(),
        }
    }

    /// Whether a time stamp has been a whole number with no unit, which could mean any.
    pub fn has_bare_count(&self) -> bool {
        match &self.0 {
            Reader::Plain(plain) => plain.timeline.has_bare_count,
            Reader::Log(log) => log.has_bare_count(),
        }
    }

    /// What there is to say about the input so far.
    pub fn remarks(&self) -> Vec<Remark> {
        match &self.0 {
            Reader::Plain(plain) => plain.remarks(),
            Reader::Log(log) => log.remarks(),
        }
    }
}
