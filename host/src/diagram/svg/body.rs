//! Draws the arrows and frames, from the top down. Each item says how wide it came out, so that
//! the frame around it fits.

use seqmon_codegen::syntax::Direction;

use super::canvas::{
    BLUE, Canvas, DASHED, Extent, INK, MUTED, Mark, PAPER, Pen, RED, RULE, SHADE, SOLID, THICK,
    THICK_DASHED,
};
use super::columns::{FRAME_PADDING, LABEL_MARGIN, LOOP_WIDTH, nearest, stub_width};
use super::font::{LINE, Text};
use super::scene::{FrameBox, Item, Message, Span};

const TAB_HEIGHT: i64 = 21;
const LOOP_HEIGHT: i64 = 18;
/// How far a lost message stops short of its receiver.
const SHORTFALL: i64 = 16;
/// The space after each item.
const GAP: i64 = 12;
/// A caption wraps to its frame's columns, but is never given less than this.
const CAPTION_ROOM: i64 = 300;

pub struct Body<'a> {
    pub xs: &'a [i64],
    pub canvas: Canvas,
    /// Where the next item begins.
    pub y: i64,
}

impl<'a> Body<'a> {
    pub fn new(xs: &'a [i64], top: i64) -> Self {
        Self { xs, canvas: Canvas::default(), y: top }
    }

    /// Draws `items`. Those with no lifeline of their own stretch across `home`.
    pub fn items(&mut self, items: &[Item<'_>], home: Extent) -> Option<Extent> {
        let mut whole: Option<Extent> = None;
        for item in items {
            let extent = match item {
                Item::Message(message) => self.message(message, home),
                Item::Frame(frame) => self.frame(frame, home),
                Item::Ref(name, span) => self.reference(name, self.columns(*span, home)),
                Item::Note(note) => self.note(note, self.columns(note.span, home)),
                Item::Divider(text, span) => self.divider(text, self.columns(*span, home)),
                Item::Delay(text) => self.delay(text, home),
                Item::Break => self.exit(home),
                Item::Offending(name, column) => self.offending(name, self.xs[*column]),
            };
            whole = Some(whole.map_or(extent, |whole| whole.with(extent)));
            self.y += GAP;
        }
        whole
    }

    fn columns(&self, span: Span, home: Extent) -> Extent {
        let between = |(first, last)| Extent { left: self.xs[first], right: self.xs[last] };
        span.map_or(home, between)
    }

    fn message(&mut self, message: &Message, home: Extent) -> Extent {
        let marked = message.marks.first().map(|&(mark, ..)| mark.colour());
        let colour = marked.unwrap_or(if message.hidden { RULE } else { INK });
        let pen = Pen::new(marked.unwrap_or(if message.hidden { MUTED } else { INK }));
        let style = match (marked, message.is_dashed) {
            (None, false) => SOLID,
            (None, true) => DASHED,
            (Some(_), false) => THICK,
            (Some(_), true) => THICK_DASHED,
        };
        let mut extent = self.columns(message.span(), home);
        let sender = message.from.map(|from| self.xs[from]);
        let label = &message.label;
        let y;
        if message.returns() && extent.width() == 0 {
            let height = label.height().max(LOOP_HEIGHT);
            y = self.y + (height - LOOP_HEIGHT) / 2 + 2;
            let top = self.y + (height - label.height()) / 2 + 2;
            extent = extent.with(self.canvas.label(label, extent.left + LOOP_WIDTH + 8, top, pen));
            self.y += height + 4;
        } else {
            y = self.y + label.height().max(8) + 5;
            let beside = match message.from {
                None => Extent::at(extent.left - stub_width(label), stub_width(label)),
                Some(_) if message.to.is_empty() => Extent::at(extent.left, stub_width(label)),
                Some(from) => {
                    let other = nearest(from, &message.to);
                    self.columns(Some((from.min(other), from.max(other))), home)
                }
            };
            extent = extent.with(beside);
            self.canvas.label(label, beside.middle(), self.y, pen.centred());
            let Extent { left, right } = shaft(message, extent, sender);
            self.canvas.stroke(format_args!("M{left} {y}H{right}"), colour, style);
            self.ends(message, extent, y, colour);
            self.y = y + if message.returns() { LOOP_HEIGHT + 2 } else { 2 };
        }
        if let Some(x) = sender.filter(|_| message.returns()) {
            let end = x + if message.is_lost { SHORTFALL } else { 2 };
            let path = format_args!("M{x} {y}h{LOOP_WIDTH}v{LOOP_HEIGHT}H{end}");
            self.canvas.stroke(path, colour, style);
            self.loop_head(message, x, y + LOOP_HEIGHT, colour);
            extent = extent.with(Extent::at(x, LOOP_WIDTH));
        }
        for &(mark, column, direction) in &message.marks {
            let comes_back = direction == Direction::Receive && message.from == Some(column);
            self.canvas.mark(mark, self.xs[column], if comes_back { y + LOOP_HEIGHT } else { y });
        }
        extent.padded(6)
    }

    /// A filled head is a reception. A local step has none, so its head is open.
    fn loop_head(&mut self, message: &Message, x: i64, y: i64, colour: &str) {
        if message.is_lost {
            self.canvas.cross(x + SHORTFALL, y, colour);
        } else if message.local {
            self.canvas.stroke(format_args!("M{} {}l-8 4l8 4", x + 9, y - 4), colour, SOLID);
        } else if let Some(from) = message.from {
            self.canvas.head(x + setback(message, from), y, -1, colour);
        }
    }

    /// The heads of a straight arrow, and UML's dot where it meets the outside.
    fn ends(&mut self, message: &Message, line: Extent, y: i64, colour: &str) {
        let start = message.from.map_or(line.left, |from| self.xs[from]);
        for &to in message.to.iter().filter(|&&to| Some(to) != message.from) {
            let sign = (self.xs[to] - start).signum();
            if message.is_lost {
                self.canvas.cross(self.xs[to] - sign * SHORTFALL, y, colour);
            } else {
                self.canvas.head(self.xs[to] - sign * setback(message, to), y, sign, colour);
            }
        }
        let mut dot = |x: i64, fill: &str| {
            self.canvas.element(format_args!(
                r#"<circle cx="{x}" cy="{y}" r="3" fill="{fill}" stroke="{colour}"/>"#
            ));
        };
        match (message.from, message.to.len()) {
            (None, _) => dot(start, PAPER),
            (_, 0) if message.is_lost => self.canvas.cross(line.right - SHORTFALL, y, colour),
            (_, 0) => {
                dot(line.right, PAPER);
                self.canvas.head(line.right - 4, y, 1, colour);
            }
            (_, 1) => {}
            // The line of a broadcast may run both ways, so show where it starts.
            _ => dot(start, colour),
        }
    }

    fn frame(&mut self, frame: &FrameBox<'_>, home: Extent) -> Extent {
        let columns = self.columns(frame.span, home);
        let top = self.y;
        let tab = Text::bold(frame.tab, CAPTION_ROOM);
        let tab_width = tab.width + 20;
        let room = (columns.width() - tab_width).max(CAPTION_ROOM);
        let bracket_room = if frame.brackets.is_empty() { 0 } else { GAP };
        let mut inner = columns.padded(6 + bracket_room / 2);
        let mut captions = Vec::new();
        let mut bracket_top = top;
        for (index, operand) in frame.operands.iter().enumerate() {
            let caption = Text::wrap(&guard(frame.tab, &operand.caption), room);
            let operand_top = self.y;
            self.y += (caption.height() + 4).max(if index == 0 { TAB_HEIGHT } else { 0 }) + 6;
            if index == 0 {
                bracket_top = self.y;
                self.y += bracket_room;
            }
            match self.items(&operand.items, columns) {
                Some(extent) => inner = inner.with(extent),
                None => self.y += GAP,
            }
            captions.push((operand_top, if index == 0 { tab_width + 8 } else { 8 }, caption));
        }
        self.y += bracket_room / 2;
        for &column in &frame.brackets {
            self.bracket(self.xs[column], bracket_top, self.y);
        }
        self.y += bracket_room / 2;
        let mut outer = inner.padded(FRAME_PADDING);
        for (_, indent, caption) in &captions {
            outer = outer.with(Extent::at(outer.left, indent + caption.width + 8));
        }
        self.canvas.rect(outer, top, self.y - top, "none", MUTED);
        for (y, indent, caption) in captions {
            if y > top {
                self.canvas.stroke(
                    format_args!("M{} {y}H{}", outer.left, outer.right),
                    MUTED,
                    DASHED,
                );
            }
            self.canvas.label(&caption, outer.left + indent, y + 3, Pen::new(MUTED));
        }
        self.tab(&tab, outer.left, top, tab_width);
        outer
    }

    fn tab(&mut self, name: &Text, x: i64, y: i64, width: i64) {
        let path = format_args!("M{x} {y}h{width}v{}l-7 7H{x}", TAB_HEIGHT - 7);
        self.canvas.shape(path, SHADE, MUTED);
        self.canvas.text(name, x + 7, y + 2, Pen::new(INK));
    }

    /// The square brackets of a co-region, on the lifeline that it frees.
    fn bracket(&mut self, x: i64, top: i64, bottom: i64) {
        let left = x - 10;
        let path = format_args!("M{left} {}v-9h20v9M{left} {}v9h20v-9", top + 9, bottom - 9);
        self.canvas.stroke(path, BLUE, r#" class="coregion" stroke-width="2""#);
    }

    pub fn reference(&mut self, name: &Text, columns: Extent) -> Extent {
        const TAB_WIDTH: i64 = 40;
        let needed = Extent::around(columns.middle(), name.width + 2 * (TAB_WIDTH + 8));
        let extent = columns.padded(FRAME_PADDING + 6).with(needed);
        let height = name.height().max(LINE) + 16;
        self.canvas.rect(extent, self.y, height, PAPER, MUTED);
        self.canvas.text(name, extent.middle(), self.y + 8, Pen::new(INK).centred());
        self.tab(&Text::bold("ref", CAPTION_ROOM), extent.left, self.y, TAB_WIDTH);
        self.y += height;
        extent
    }

    /// A `break`, as a bar across the frame that it stands in.
    fn exit(&mut self, home: Extent) -> Extent {
        let extent = home.padded(6).with(Extent::around(home.middle(), 64));
        self.canvas.rect(extent, self.y, TAB_HEIGHT, SHADE, MUTED);
        let word = Text::bold("break", CAPTION_ROOM);
        self.canvas.text(&word, extent.middle(), self.y + 2, Pen::new(INK).centred());
        self.y += TAB_HEIGHT;
        extent
    }

    fn offending(&mut self, name: &Text, x: i64) -> Extent {
        let extent = self.canvas.label(name, x + LABEL_MARGIN, self.y + 4, Pen::new(RED));
        self.canvas.mark(Mark::Offending, x, self.y + 12);
        self.y += name.height() + 4;
        extent.with(Extent::around(x, 16))
    }
}

/// The line of a straight arrow that spans `extent`. With no `sender`, it comes from the left.
fn shaft(message: &Message, extent: Extent, sender: Option<i64>) -> Extent {
    let start = sender.unwrap_or(extent.left);
    let shortfall = |end: i64| if message.is_lost && end != start { SHORTFALL } else { 0 };
    Extent {
        left: extent.left + shortfall(extent.left),
        right: extent.right - shortfall(extent.right),
    }
}

/// How far a head stays from its lifeline, to leave room for a mark.
fn setback(message: &Message, column: usize) -> i64 {
    let is_marked =
        |&(_, at, end): &(Mark, usize, Direction)| at == column && end == Direction::Receive;
    if message.marks.iter().any(is_marked) { 8 } else { 0 }
}

/// A caption as UML writes it: a condition goes in square brackets, a name does not.
fn guard(tab: &str, caption: &str) -> String {
    let is_name = matches!(tab, "group" | "fragment" | "include");
    if is_name || caption.is_empty() || caption.starts_with('[') {
        caption.to_owned()
    } else {
        format!("[{caption}]")
    }
}
