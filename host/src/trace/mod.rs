//! Reads a trace as a stream, in constant memory. `docs/formats.md` specifies it.

mod input;
mod time;

pub use time::TimeUnit;

use std::io::Read;

use input::Input;
use seqmon_codegen::names::{continues_name, starts_name};
use seqmon_codegen::source::UNDECODABLE;

/// The longest action or time stamp.
const TOKEN_BYTES: usize = 4096;

/// What comes next in a trace.
#[derive(Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// An action, such as `mcu!read`, in UTF-8.
    Action(&'a [u8]),
    /// The time from here on, in nanoseconds.
    Time(u128),
}

/// Why a trace cannot be read.
#[derive(Debug, PartialEq, Eq)]
pub struct Error {
    /// The line, from 1.
    pub line: u64,
    /// The cause.
    pub message: String,
}

/// How far into HIBOU's `{ [lifelines] trace; }` the reader is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Frame {
    /// Nothing has been read.
    Start,
    /// It is a plain list.
    Plain,
    Opened,
    Component,
    AfterComponent,
    Closed,
}

/// A trace that is being read.
pub struct Trace<R: Read> {
    input: Input<R>,
    frame: Frame,
    is_braced: bool,
    is_line_start: bool,
    token: String,
    unit: TimeUnit,
    /// Whether a time stamp has been a whole number with no unit, which could mean any.
    pub has_bare_count: bool,
}

impl<R: Read> Trace<R> {
    /// Starts to read `source`. Time stamps with no unit are in `unit`.
    pub fn new(source: R, unit: TimeUnit) -> Result<Self, Error> {
        let input = Input::new(source)?;
        Ok(Self {
            input,
            frame: Frame::Start,
            is_braced: false,
            is_line_start: true,
            token: String::new(),
            unit,
            has_bare_count: false,
        })
    }

    /// The line of the last event.
    pub fn line(&self) -> u64 {
        self.input.line
    }

    /// The text around the last event, within its line.
    pub fn excerpt(&self) -> String {
        self.input.excerpt()
    }

    /// Reads the rest of a HIBOU file, where a second component would void the verdict.
    pub fn finish(&mut self) -> Result<(), Error> {
        while self.frame != Frame::Plain && self.next_event()?.is_some() {}
        Ok(())
    }

    /// The next event, or `None` at the end.
    #[inline]
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        loop {
            self.is_line_start |= self.input.skip_separators();
            if matches!(self.frame, Frame::Plain | Frame::Component)
                && let Some(range) = self.input.plain_action()
            {
                self.is_line_start = false;
                return Ok(Some(Event::Action(self.input.slice(range))));
            }
            let Some(c) = self.input.peek()? else {
                return match self.is_braced && self.frame != Frame::Closed {
                    true => Err(self.input.error("the trace ends before its closing `}`")),
                    false => Ok(None),
                };
            };
            if starts_name(c) {
                self.action()?;
                return Ok(Some(Event::Action(self.token.as_bytes())));
            } else if let Some(time) = self.other(c)? {
                return Ok(Some(Event::Time(time)));
            }
        }
    }

    /// Reads what is not an action, and returns the time if it is a time stamp.
    fn other(&mut self, c: char) -> Result<Option<u128>, Error> {
        if c.is_ascii_digit() && self.is_line_start {
            if self.input.follows(b".,") {
                return Err(self
                    .input
                    .error("a time stamp begins with a digit: write `0.5`, not `.5`"));
            }
            return self.time_stamp(None).map(Some);
        }
        self.input.advance(c);
        match (c, self.frame) {
            ('\n' | '\r', _) => self.is_line_start = true,
            // Ctrl-Z ends files from old DOS editors.
            ('.' | ',' | '\u{feff}' | '\u{1a}', _) => {}
            _ if c.is_whitespace() => {}
            ('#', _) => self.input.skip_while(|c| c != '\n' && c != '\r')?,
            ('/', _) if self.input.eat('*')? => self.block_comment()?,
            ('[' | '(', _) => {
                self.input.skip_while(is_blank)?;
                if self.is_line_start && self.input.peek()?.is_some_and(|c| c.is_ascii_digit()) {
                    return self.time_stamp(Some(if c == '[' { ']' } else { ')' })).map(Some);
                }
                self.component(c)?;
            }
            ('{', Frame::Start) => (self.frame, self.is_braced) = (Frame::Opened, true),
            ('{', Frame::Plain | Frame::Component) => return Err(self.simultaneous()),
            (';', Frame::Component) => self.frame = Frame::AfterComponent,
            ('}', Frame::Opened | Frame::Component | Frame::AfterComponent) if self.is_braced => {
                self.frame = Frame::Closed
            }
            _ => return Err(self.unexpected(c)),
        }
        Ok(None)
    }

    fn block_comment(&mut self) -> Result<(), Error> {
        let unclosed = self.input.error("this comment never ends");
        loop {
            self.input.skip_while(|c| c != '*')?;
            if !self.input.eat('*')? {
                return Err(unclosed);
            } else if self.input.eat('/')? {
                return Ok(());
            }
        }
    }

    /// Reads the rest of `[a, b]`, `[#all]` or `[#any]`.
    fn component(&mut self, bracket: char) -> Result<(), Error> {
        match (bracket, self.frame) {
            ('[', Frame::Start | Frame::Opened) => {}
            ('[', Frame::Component | Frame::AfterComponent) => {
                let message = "this is a HIBOU multi-trace with several components, which says nothing of their order; seqmon checks one global trace";
                return Err(self.input.error(message));
            }
            _ => return Err(self.unexpected(bracket)),
        }
        self.input
            .skip_while(|c| continues_name(c) || c.is_whitespace() || matches!(c, ',' | '#'))?;
        self.frame = Frame::Component;
        if self.input.eat(']')? {
            Ok(())
        } else {
            Err(self.input.error("expected `]` after the list of lifelines"))
        }
    }

    /// Reads an action that has spaces in it, is not ASCII, or straddles two reads.
    fn action(&mut self) -> Result<(), Error> {
        match self.frame {
            Frame::Start => self.frame = Frame::Plain,
            Frame::Plain | Frame::Component => {}
            Frame::Opened => return Err(self.simultaneous()),
            Frame::AfterComponent | Frame::Closed => {
                return Err(self.input.error("this stands after the end of the trace"));
            }
        }
        self.is_line_start = false;
        self.token.clear();
        self.take_while(continues_name)?;
        self.input.skip_while(is_blank)?;
        let sign = self.input.peek()?;
        let Some(sign @ ('!' | '?')) = sign else { return Err(self.not_an_action(sign)) };
        self.input.advance(sign);
        self.token.push(sign);
        self.input.skip_while(is_blank)?;
        let has_message = self.input.peek()?.is_some_and(starts_name);
        self.take_while(continues_name)?;
        match self.input.peek()? {
            None if has_message => Ok(()),
            Some(c) if has_message && (c.is_whitespace() || ".,#;}/\u{1a}".contains(c)) => Ok(()),
            next => Err(self.not_an_action(next)),
        }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> Result<(), Error> {
        while let Some(c) = self.input.peek()?.filter(|&c| wanted(c)) {
            if self.token.len() >= TOKEN_BYTES {
                return Err(self
                    .input
                    .error(&format!("this word is longer than the limit of {TOKEN_BYTES} bytes")));
            }
            self.input.advance(c);
            self.token.push(c);
        }
        Ok(())
    }

    fn not_an_action(&self, next: Option<char>) -> Error {
        match next {
            Some(c @ (UNDECODABLE | '\0')) => self.unexpected(c),
            _ => {
                let message = format!(
                    "`{}` is not an action, which is written `lifeline!message` or `lifeline?message`",
                    self.input.excerpt()
                );
                self.input.error(&message)
            }
        }
    }

    fn simultaneous(&self) -> Error {
        self.input.error("actions in braces are simultaneous to HIBOU, and seqmon needs their order: join them with `.`")
    }

    fn unexpected(&self, c: char) -> Error {
        self.input.error(&match c {
            UNDECODABLE => "a character here is not UTF-8, and its code page cannot be known: save the file as UTF-8".to_owned(),
            '\0' => "this holds a zero byte, so it is not a trace; `seqmon decode` reads a device's reports".to_owned(),
            '0'..='9' => format!("expected an action, found `{c}`; a time stamp stands at the start of a line, with `.` before its fraction"),
            _ => format!("expected an action, found `{c}`"),
        })
    }
}

/// White space within a line.
fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\n' && c != '\r'
}
