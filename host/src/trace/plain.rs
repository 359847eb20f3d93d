//! seqmon's own trace format, and HIBOU's.

use std::io::Read;

use seqmon_codegen::names::{continues_name, normalized, starts_name};
use seqmon_codegen::source::UNDECODABLE;

use super::input::Input;
use super::stamp::{Refusal, Scanner, TimeUnit};
use super::timeline::Timeline;
use super::{Error, Event, Key, Remark, TOKEN_BYTES, noise};
use crate::words::counted;

/// How far into HIBOU's `{ [lifelines] trace; }` the reader is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Nothing has been read.
    Start,
    /// It is a plain list.
    Plain,
    Opened,
    Component,
    AfterComponent,
    Closed,
}

pub(super) struct Plain<R: Read> {
    input: Input<R>,
    stage: Stage,
    is_braced: bool,
    is_line_start: bool,
    token: String,
    unit: TimeUnit,
    key: Option<Key>,
    noise_bytes: u64,
    pub timeline: Timeline,
}

impl<R: Read> Plain<R> {
    pub fn new(source: R, unit: TimeUnit) -> Result<Self, Error> {
        let input = Input::new(source)?;
        Ok(Self {
            input,
            stage: Stage::Start,
            is_braced: false,
            is_line_start: true,
            token: String::new(),
            unit,
            key: None,
            noise_bytes: 0,
            timeline: Timeline::default(),
        })
    }

    pub fn line(&self) -> u64 {
        self.input.line
    }

    pub fn excerpt(&self) -> String {
        self.input.excerpt()
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        while self.stage != Stage::Plain && self.next_event()?.is_some() {}
        Ok(())
    }

    pub fn remarks(&self) -> Vec<Remark> {
        let noise = counted(self.noise_bytes, "byte");
        let note = Remark::note(format!("skipped {noise} of noise at the start"));
        Vec::from_iter((self.noise_bytes > 0).then_some(note))
    }

    #[inline(always)]
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        self.is_line_start |= self.input.skip_separators();
        if self.takes_actions()
            && let Some(name) = self.input.plain_action()
        {
            self.is_line_start = false;
            return Ok(Some(Event::Action { name: self.input.slice(name), key: None }));
        }
        self.uncommon_event()
    }

    #[inline(always)]
    fn takes_actions(&self) -> bool {
        matches!(self.stage, Stage::Plain | Stage::Component)
    }

    /// The next event, if it is not a bare ASCII action.
    fn uncommon_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        if self.takes_actions()
            && let Some((name, key)) = self.input.plain_keyed_action()
        {
            self.is_line_start = false;
            self.key = str::from_utf8(self.input.slice(key)).ok().map(Key::parse);
            return Ok(Some(Event::Action {
                name: self.input.slice(name),
                key: self.key.as_ref(),
            }));
        }
        loop {
            self.is_line_start |= self.input.skip_separators();
            if self.stage == Stage::Start && self.is_line_start && self.skip_noise()? {
                continue;
            }
            let Some(c) = self.input.peek()? else { return self.end().map(|()| None) };
            if starts_name(c) {
                self.action()?;
                return Ok(Some(Event::Action {
                    name: self.token.as_bytes(),
                    key: self.key.as_ref(),
                }));
            } else if let Some(time) = self.other(c)? {
                return Ok(Some(Event::Time(time)));
            }
        }
    }

    /// Moves past noise, and returns whether there was any.
    fn skip_noise(&mut self) -> Result<bool, Error> {
        // A separator that had not arrived yet is no part of it.
        if self.input.peek()?.is_some_and(|c| " .,\t\n\r".contains(c)) {
            return Ok(false);
        }
        let len = noise::len(self.input.look_ahead(noise::opening_len)?);
        self.input.skip(len);
        self.noise_bytes += len as u64;
        Ok(len > 0)
    }

    fn end(&self) -> Result<(), Error> {
        if self.is_braced && self.stage != Stage::Closed {
            Err(self.input.error("the trace ends before its closing `}`"))
        } else if self.stage == Stage::Start && self.noise_bytes > 0 {
            let message =
                "this holds zero bytes or other noise, and no action, so it is not a trace";
            Err(self.input.error(message).help("`seqmon decode` reads a device's reports"))
        } else {
            Ok(())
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
        match (c, self.stage) {
            ('\n' | '\r', _) => self.is_line_start = true,
            // Ctrl-Z ends files from old DOS editors.
            ('.' | ',' | '\u{feff}' | '\u{1a}', _) => {}
            _ if c.is_whitespace() => {}
            ('#', _) => self.input.skip_while(|c| c != '\n' && c != '\r')?,
            ('/', _) if self.input.eat('*')? => self.block_comment()?,
            ('[' | '(', _) => {
                self.input.skip_while(is_blank)?;
                if self.is_line_start && self.input.peek()?.is_some_and(|c| c.is_ascii_digit()) {
                    return self.time_stamp(Some(if c == '[' { "]" } else { ")" })).map(Some);
                }
                self.component(c)?;
            }
            ('{', Stage::Start) => {
                self.stage = Stage::Opened;
                self.is_braced = true;
            }
            ('{', Stage::Plain | Stage::Component) => return Err(self.simultaneous()),
            (';', Stage::Component) => self.stage = Stage::AfterComponent,
            ('}', Stage::Opened | Stage::Component | Stage::AfterComponent) if self.is_braced => {
                self.stage = Stage::Closed
            }
            _ => return Err(self.unexpected(c)?),
        }
        Ok(None)
    }

    /// Reads a time stamp from its first digit to just past `bracket`, if it has one.
    fn time_stamp(&mut self, bracket: Option<&str>) -> Result<u128, Error> {
        self.is_line_start = false;
        // No stamp holds one of these, so there is no need to wait for the end of the line.
        let is_past = |byte: &u8| matches!(byte, b'\n' | b'\r' | b'!' | b'?' | b'#');
        let text = self.input.look_ahead(|bytes| Some(bytes.iter().position(is_past)? + 1))?;
        let mut scanner = Scanner::new(text);
        let stamp = scanner.stamp(self.unit).and_then(|stamp| {
            scanner.eat(":");
            scanner.skip_blanks();
            let is_closed = bracket.is_none_or(|bracket| scanner.eat(bracket));
            scanner.eat(":");
            if is_closed { Ok(stamp) } else { Err(Refusal::Malformed) }
        });
        let len = text.len() - scanner.rest.len();
        let stamp = stamp.map_err(|refusal| {
            let line = self.input.excerpt();
            self.input.error(format!("`{line}` does not begin with a time stamp{refusal}"))
        })?;
        self.input.skip(len);
        Ok(self.timeline.place(stamp))
    }

    fn block_comment(&mut self) -> Result<(), Error> {
        let first_line = self.input.line;
        loop {
            self.input.skip_while(|c| c != '*')?;
            if !self.input.eat('*')? {
                return Err(Error::new(first_line, "this comment never ends"));
            } else if self.input.eat('/')? {
                return Ok(());
            }
        }
    }

    /// Reads the rest of `[a, b]`, `[#all]` or `[#any]`.
    fn component(&mut self, bracket: char) -> Result<(), Error> {
        match (bracket, self.stage) {
            ('[', Stage::Start | Stage::Opened) => {}
            ('[', Stage::Component | Stage::AfterComponent) => {
                let message = "this is a HIBOU multi-trace with several components, which says nothing of their order; seqmon checks one global trace";
                return Err(self.input.error(message));
            }
            _ => return Err(self.unexpected(bracket)?),
        }
        self.input
            .skip_while(|c| continues_name(c) || c.is_whitespace() || matches!(c, ',' | '#'))?;
        self.stage = Stage::Component;
        if self.input.eat(']')? {
            Ok(())
        } else {
            Err(self.input.error("expected `]` after the list of lifelines"))
        }
    }

    /// Reads an action that has spaces in it, is not ASCII, or straddles two reads.
    fn action(&mut self) -> Result<(), Error> {
        match self.stage {
            Stage::Start => self.stage = Stage::Plain,
            Stage::Plain | Stage::Component => {}
            Stage::Opened => return Err(self.simultaneous()),
            Stage::AfterComponent | Stage::Closed => {
                return Err(self.input.error("this stands after the end of the trace"));
            }
        }
        self.is_line_start = false;
        self.token.clear();
        self.take_while(continues_name)?;
        self.input.skip_while(is_blank)?;
        let Some(sign @ ('!' | '?')) = self.input.peek()? else {
            return Err(self.not_an_action()?);
        };
        self.input.advance(sign);
        self.token.push(sign);
        self.input.skip_while(is_blank)?;
        if !self.input.peek()?.is_some_and(starts_name) {
            return Err(self.not_an_action()?);
        }
        self.take_while(continues_name)?;
        let name_len = self.token.len();
        self.key = if self.input.eat('(')? { self.key()? } else { None };
        if self.input.peek()?.is_some_and(|c| !c.is_whitespace() && !".,#;}/\u{1a}".contains(c)) {
            return Err(self.not_an_action()?);
        }
        self.token.truncate(name_len);
        if !self.token.is_ascii() {
            self.token = normalized(&self.token).into();
        }
        Ok(())
    }

    /// Reads the rest of `(17)` or `()`, and adds it to the token.
    fn key(&mut self) -> Result<Option<Key>, Error> {
        self.input.skip_while(is_blank)?;
        let opened = std::mem::take(&mut self.token) + "(";
        self.take_while(Key::allows)?;
        let key = (!self.token.is_empty()).then(|| Key::parse(&self.token));
        self.token.insert_str(0, &opened);
        self.input.skip_while(is_blank)?;
        if !self.input.eat(')')? {
            let help = "a key is one number or word, in parentheses: `mcu!publish(17)`";
            return Err(self.not_an_action()?.help(help));
        }
        self.token.push(')');
        Ok(key)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> Result<(), Error> {
        while let Some(c) = self.input.peek()?.filter(|&c| wanted(c)) {
            if self.token.len() >= TOKEN_BYTES {
                return Err(self
                    .input
                    .error(format!("this word is longer than the limit of {TOKEN_BYTES} bytes")));
            }
            self.input.advance(c);
            self.token.push(c);
        }
        Ok(())
    }

    /// The error for the word that begins with the token.
    fn not_an_action(&mut self) -> Result<Error, Error> {
        if let Some(c @ (UNDECODABLE | '\0')) = self.input.peek()? {
            return self.unexpected(c);
        }
        let is_whole = self.input.follows(b" \t") && !self.token.ends_with(['!', '?']);
        let rest = if is_whole { String::new() } else { self.input.rest_of_word()? };
        Ok(self.input.error(format!(
            "`{}{rest}` is not an action, which is written `lifeline!message` or `lifeline?message`",
            self.token
        )))
    }

    fn simultaneous(&self) -> Error {
        self.input.error("actions in braces are simultaneous to HIBOU, and seqmon needs their order: join them with `.`")
    }

    /// The error for the word that begins with `c`, which has been read.
    fn unexpected(&mut self, c: char) -> Result<Error, Error> {
        let rest = self.input.rest_of_word()?;
        Ok(self.input.error(match c {
            UNDECODABLE => "a character here is not UTF-8, and its code page cannot be known: save the file as UTF-8".to_owned(),
            '\0' => "this holds a zero byte, so it is not a trace; `seqmon decode` reads a device's reports".to_owned(),
            '0'..='9' => format!("expected an action, found `{c}{rest}`; a time stamp stands at the start of a line"),
            _ => format!("expected an action, found `{c}{rest}`"),
        }))
    }
}

/// White space within a line.
fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\n' && c != '\r'
}
