//! Draws what only people read: notes, dividers and delays.

use seqmon_codegen::scenery::{Shape, Side};

use super::body::Body;
use super::canvas::{Canvas, Extent, INK, MUTED, PAPER, Pen, SHADE, SOLID};
use super::font::{LINE, Text};
use super::scene::NoteBox;

/// The space between a note and the lifeline that it stands beside.
pub const NOTE_GAP: i64 = 8;
/// How far a note reaches past the outer lifelines that it is over.
pub const OVERHANG: i64 = 20;
const NOTE_FILL: &str = "#fff8d6";
const NOTE_BORDER: &str = "#b09a3e";
const FOLD: i64 = 8;

/// The width of the shape around a note's text.
pub fn note_width(note: &NoteBox) -> i64 {
    let padding = match note.shape {
        Shape::Sheet | Shape::Square | Shape::Rounded | Shape::Line => 12,
        Shape::Angular => 18,
        Shape::Reference => 48,
    };
    note.text.width + 2 * padding
}

impl Canvas {
    /// Writes `text` on a sheet with a folded corner.
    pub fn sheet(&mut self, text: &Text, extent: Extent, top: i64, height: i64) {
        let Extent { left, right } = extent;
        let fold = right - FOLD;
        let outline = format_args!("M{left} {top}H{fold}l{FOLD} {FOLD}V{}H{left}", top + height);
        self.shape(outline, NOTE_FILL, NOTE_BORDER);
        let text_top = top + (height - text.height()) / 2;
        self.text(text, extent.middle() - text.width / 2, text_top, Pen::new(INK));
        self.stroke(format_args!("M{fold} {top}v{FOLD}h{FOLD}"), NOTE_BORDER, SOLID);
    }
}

impl Body<'_> {
    pub fn note(&mut self, note: &NoteBox, columns: Extent) -> Extent {
        let width = note_width(note);
        let extent = match note.side {
            Side::Left => Extent::at(columns.left - NOTE_GAP - width, width),
            Side::Over => columns.padded(OVERHANG).with(Extent::around(columns.middle(), width)),
            Side::Right => Extent::at(columns.right + NOTE_GAP, width),
        };
        let Extent { left, right } = extent;
        let top = self.y;
        let height = note.text.height().max(LINE) + 10;
        match note.shape {
            Shape::Reference => return self.reference(&note.text, columns),
            Shape::Line => return self.headless_line(&note.text, columns),
            Shape::Sheet => self.canvas.sheet(&note.text, extent, top, height),
            Shape::Square => self.canvas.rect(extent, top, height, PAPER, MUTED),
            Shape::Rounded => self.canvas.rounded(extent, top, height, 10, (PAPER, MUTED)),
            Shape::Angular => {
                let half = height / 2;
                let outline = format_args!(
                    "M{left} {}l10 -{half}H{}l10 {half}l-10 {half}H{}",
                    top + half,
                    right - 10,
                    left + 10
                );
                self.canvas.shape(outline, PAPER, MUTED);
            }
        }
        if note.shape != Shape::Sheet {
            self.canvas.text(&note.text, extent.middle(), top + 5, Pen::new(INK).centred());
        }
        self.y += height;
        extent
    }

    fn headless_line(&mut self, text: &Text, columns: Extent) -> Extent {
        let line = columns.with(Extent::around(columns.middle(), 2 * OVERHANG));
        let label = self.canvas.label(text, line.middle(), self.y, Pen::new(MUTED).centred());
        self.y += text.height() + 4;
        let path = format_args!("M{} {}H{}", line.left, self.y, line.right);
        self.canvas.stroke(path, MUTED, SOLID);
        line.with(label)
    }

    /// A double line across `columns`, with its text in the middle.
    pub fn divider(&mut self, text: &Text, columns: Extent) -> Extent {
        let plate = Extent::around(columns.middle(), text.width + 20);
        let extent = columns.with(plate).padded(OVERHANG);
        let height = text.height() + 8;
        let Extent { left, right } = extent;
        let y = self.y + height / 2;
        let path = format_args!("M{left} {}H{right}M{left} {}H{right}", y - 1, y + 2);
        self.canvas.stroke(path, MUTED, r#" class="divider""#);
        if !text.lines.is_empty() {
            self.canvas.rect(plate, self.y, height, SHADE, MUTED);
            self.canvas.text(text, plate.middle(), self.y + 4, Pen::new(INK).centred());
        }
        self.y += height;
        extent
    }

    /// A stretch in which every lifeline is dotted.
    pub fn delay(&mut self, text: &Text, home: Extent) -> Extent {
        let height = text.height() + 18;
        for x in self.xs {
            let stretch = format_args!("M{x} {}v{height}", self.y);
            self.canvas.stroke(stretch, PAPER, r#" stroke-width="3""#);
            self.canvas.stroke(stretch, MUTED, r#" stroke-width="2" stroke-dasharray="2 5""#);
        }
        let extent = self.canvas.label(text, home.middle(), self.y + 9, Pen::new(MUTED).centred());
        self.y += height;
        extent
    }
}
