//! Reads logs, in which only some lines have actions. `docs/logs.md` specifies it.
//!
//! A fast search passes over a block of lines to the next candidate. Only that line is cleaned,
//! numbered and looked at closely, by its words ([`console`]) or by a user's rules ([`map`]).

mod clean;
mod console;
mod lines;
mod logger;
mod map;
mod second;
mod times;

pub(super) use logger::looks_like_log;

use std::io::Read;
use std::ops::Range;

use seqmon_codegen::diagnostic::Errors;
use seqmon_codegen::model::Model;
use seqmon_codegen::source::{FileId, Sources};

use super::scan::{is_plain, line_len};
use super::{Error, Event, Key, Precision, Remark, TimeUnit};
use crate::words::counted;
use console::Console;
use lines::{LINE_BYTES, Lines};
use map::Map;
use times::Times;

/// How the lines of logs become the actions of one interaction.
#[derive(Clone)]
pub struct LogFormat {
    picker: Picker,
    /// `None` if time does not matter to the interaction, so that no stamp is read.
    shortest_limit_us: Option<u64>,
}

#[derive(Clone)]
enum Picker {
    Console(Console),
    Map(Box<Map>),
}

impl LogFormat {
    /// A console's log, which holds the names of actions or of their variants.
    pub fn console(model: &Model) -> Self {
        Self::new(Picker::Console(Console::new(&model.alphabet)), model)
    }

    /// Any lines, by the rules in `file`.
    pub fn mapped(model: &Model, sources: &Sources, file: FileId) -> Result<Self, Errors> {
        Ok(Self::new(Picker::Map(Map::new(sources, file, &model.alphabet)?.into()), model))
    }

    fn new(picker: Picker, model: &Model) -> Self {
        let deadlines = model.deadlines.iter().map(|deadline| deadline.within_us);
        let quiet_times = model.quiet_times.iter().map(|quiet| quiet.for_us);
        Self { picker, shortest_limit_us: deadlines.chain(quiet_times).min() }
    }
}

/// What was found in one line.
#[derive(Default)]
struct Picked {
    /// Whether it has an action, or matched a rule with none.
    is_match: bool,
    /// The actions' names, end to end.
    names: String,
    /// Where each action's name is in `names`, its key, and its place in the line.
    actions: Vec<(Range<usize>, Option<Key>, usize)>,
    /// Where a rule found the time in the line.
    stamp: Option<Range<usize>>,
}

impl Picked {
    fn clear(&mut self) {
        self.is_match = false;
        self.names.clear();
        self.actions.clear();
        self.stamp = None;
    }

    fn add(&mut self, name: &str, key: Option<Key>, at: usize) {
        self.is_match = true;
        self.actions.push((self.names.len()..self.names.len() + name.len(), key, at));
        self.names.push_str(name);
    }
}

/// How often something happened, and on which line first.
#[derive(Clone, Default)]
struct Tally {
    count: u64,
    first_line: Option<u64>,
}

impl Tally {
    fn add(&mut self, line: u64) {
        self.count += 1;
        self.first_line.get_or_insert(line);
    }

    fn warning(&self, message: impl FnOnce(u64) -> String) -> Option<Remark> {
        self.first_line.map(|line| Remark::warning(Some(line), message(self.count)))
    }
}

pub(super) struct Log<R: Read> {
    lines: Lines<R>,
    picker: Picker,
    times: Option<Times>,
    /// The start of the block's first line that has not been passed.
    at: usize,
    /// The start of the next line that could have an action, once it has been looked for.
    candidate: Option<usize>,
    /// The line of the last event.
    pub line: u64,
    text: String,
    /// Space for a line that is being cleaned.
    scratch: Vec<u8>,
    picked: Picked,
    /// How many of the picked actions have been events.
    given: usize,
    matched_lines: u64,
    has_action: bool,
    is_at_end: bool,
}

impl<R: Read> Log<R> {
    pub fn new(source: R, unit: TimeUnit, format: &LogFormat) -> Result<Self, Error> {
        let times = format.shortest_limit_us.map(|limit_us| Times::new(unit, limit_us));
        // Colour can cut a rule's text in two, but not a sign or a variant's verb.
        let is_cleaned = matches!(format.picker, Picker::Map(_));
        Ok(Self {
            lines: Lines::new(source, is_cleaned)?,
            picker: format.picker.clone(),
            times,
            at: 0,
            candidate: None,
            line: 1,
            text: String::new(),
            scratch: Vec::new(),
            picked: Picked::default(),
            given: 0,
            matched_lines: 0,
            has_action: false,
            is_at_end: false,
        })
    }

    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        while self.given == self.picked.actions.len() {
            if self.is_at_end {
                return self.end();
            } else if let Some(time) = self.advance()? {
                return Ok(Some(time));
            }
        }
        let (name, key, _) = &self.picked.actions[self.given];
        self.given += 1;
        Ok(Some(Event::Action {
            name: self.picked.names[name.clone()].as_bytes(),
            key: key.as_ref(),
        }))
    }

    /// Moves on to the next block, up to the next candidate, or past it. Returns a time on the way.
    fn advance(&mut self) -> Result<Option<Event<'static>>, Error> {
        let block = self.lines.block();
        if self.at >= block.len() {
            return self.next_block();
        }
        let candidate = *self.candidate.get_or_insert_with(|| {
            let found = match &mut self.picker {
                Picker::Console(console) => console.candidate(block, self.at),
                Picker::Map(map) => map.candidate(block, self.at),
            };
            if found == block.len() { found } else { self.lines.line_start(self.at, found) }
        });
        if self.at < candidate {
            return Ok(self.pass_lines(candidate));
        }
        let line = self.lines.line_at(self.at);
        self.candidate = None;
        self.at = line.end + 1;
        if self.lines.is_gap(&line) { Ok(None) } else { self.examine(line) }
    }

    fn next_block(&mut self) -> Result<Option<Event<'static>>, Error> {
        self.is_at_end = !self.lines.next_block()?;
        self.at = 0;
        self.candidate = None;
        if let Picker::Console(console) = &mut self.picker {
            console.start_block();
        }
        Ok(if self.is_at_end { self.idle() } else { None })
    }

    /// Moves past lines with no action up to `end`, or only past one that tells a new time.
    fn pass_lines(&mut self, end: usize) -> Option<Event<'static>> {
        let is_console = matches!(self.picker, Picker::Console(_));
        let Some(times) =
            self.times.as_mut().filter(|times| is_console && times.reads_other_lines())
        else {
            self.at = end;
            return None;
        };
        let block = self.lines.block();
        let mut start = self.at;
        let mut stamped = None;
        // The input's last line may have no end.
        let last = end.min(block.len());
        while start < last {
            let line_end = last.min(start + line_len(&block[start..]));
            if start < line_end && times.pass(&block[start..], line_end - start) {
                stamped = Some(start..line_end);
                if times.is_idle() {
                    break;
                }
            }
            start = line_end + if block[line_end..].starts_with(b"\r\n") { 2 } else { 1 };
        }
        let is_idle = stamped.is_some() && times.is_idle();
        self.at = stamped.as_ref().filter(|_| is_idle).map_or(end, |line| line.end + 1);
        let line = stamped?;
        times.keep_other(self.lines.number(line.start), &self.lines.block()[line]);
        if is_idle { self.idle() } else { None }
    }

    /// The time of the last line with no action, which becomes the one to quote.
    fn idle(&mut self) -> Option<Event<'static>> {
        let now_ns;
        (now_ns, self.line, self.text) = self.times.as_mut()?.take_idle()?;
        self.picked.clear();
        self.given = 0;
        Some(Event::Idle(now_ns))
    }

    /// Picks the actions of a candidate, and returns its time.
    fn examine(&mut self, line: Range<usize>) -> Result<Option<Event<'static>>, Error> {
        let number = self.lines.number(line.start);
        let mut bytes = &self.lines.block()[line.clone()];
        if !self.lines.is_cleaned && !is_plain(bytes) {
            clean::clean(bytes, &mut self.scratch);
            bytes = &self.scratch;
        }
        let text = str::from_utf8(bytes).unwrap_or_default();
        self.picked.clear();
        self.given = 0;
        match &mut self.picker {
            Picker::Console(console) => console.pick(text, number, &mut self.picked),
            Picker::Map(map) => map.pick(text, &mut self.picked),
        }
        .map_err(|message| Error::new(number, message))?;
        if !self.picked.is_match {
            self.at = line.start;
            return Ok(self.pass_lines(line.end + 1));
        }
        self.line = number;
        self.text.clear();
        self.text.push_str(text);
        self.matched_lines += 1;
        let first_action = self.picked.actions.first().map(|&(_, _, at)| at);
        self.has_action |= first_action.is_some();
        let Some(times) = &mut self.times else { return Ok(None) };
        let stamp = self.picked.stamp.clone().map(|range| &text[range]);
        let line = times::Line { number, text, until: first_action.unwrap_or(text.len()), stamp };
        Ok(match first_action {
            Some(_) => times.of_actions(&line)?.map(Event::Time),
            None => times.of_matched(&line)?.map(Event::Idle),
        })
    }

    fn end(&self) -> Result<Option<Event<'static>>, Error> {
        if self.has_action {
            return Ok(None);
        }
        let total = self.lines.total();
        let message = format!("no action was found in {}", counted(total, "line"));
        Err(Error::new(total.max(1), message).help(match &self.picker {
            Picker::Console(console) => console.advice(),
            Picker::Map(_) => {
                "a rule is matched against one line, with its stamp and without its colour codes"
                    .to_owned()
            }
        }))
    }

    pub fn excerpt(&self) -> String {
        let action = self.picked.actions.get(self.given.saturating_sub(1));
        let at = action.map(|&(_, _, at)| at).filter(|&at| at < self.text.len());
        shortened(&self.text, at.unwrap_or(0))
    }

    pub fn precision(&self) -> Precision {
        self.times.as_ref().map_or(Precision::EXACT, Times::precision)
    }

    pub fn doubt_early(&mut self) {
        if let Some(times) = &mut self.times {
            times.doubts.add(self.line);
        }
    }

    pub fn has_bare_count(&self) -> bool {
        self.times.as_ref().is_some_and(|times| times.timeline.has_bare_count)
    }

    pub fn remarks(&self) -> Vec<Remark> {
        let mut remarks = Vec::from_iter(self.lines.too_long.warning(|count| {
            let limit_mib = LINE_BYTES >> 20;
            format!("skipped {} longer than the limit of {limit_mib} MiB", counted(count, "line"))
        }));
        remarks.extend(self.times.iter().flat_map(Times::remarks));
        match &self.picker {
            Picker::Console(console) => remarks.extend(console.remarks()),
            Picker::Map(map) => {
                let read = if self.is_at_end { self.lines.total() } else { self.line };
                let summary =
                    format!("{} of {} matched", self.matched_lines, counted(read, "line"));
                remarks.push(Remark::note(summary));
                remarks.extend(map.remarks());
            }
        }
        remarks
    }
}

/// A line short enough to quote, with what stands at `at` in it.
fn shortened(line: &str, at: usize) -> String {
    const QUOTED_BYTES: usize = 240;
    if line.len() <= QUOTED_BYTES {
        return line.trim().to_owned();
    }
    let last_start = line.len().saturating_sub(QUOTED_BYTES);
    let start = if at < QUOTED_BYTES * 3 / 4 { 0 } else { (at - QUOTED_BYTES / 2).min(last_start) };
    let start = line.floor_char_boundary(start);
    let end = line.ceil_char_boundary(start + QUOTED_BYTES);
    let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
    [ellipsis(start > 0), line[start..end].trim(), ellipsis(end < line.len())].concat()
}
