//! SVG's shapes. Styles are attributes, since some viewers strip style sheets.

use std::fmt::{Arguments, Write};

use super::font::{ASCENT, LINE, Text, Weight};

pub const PAPER: &str = "#ffffff";
pub const INK: &str = "#1f2328";
pub const MUTED: &str = "#59636e";
pub const RULE: &str = "#8c959f";
pub const SHADE: &str = "#f0f2f5";
pub const BLUE: &str = "#0b5cad";
pub const GREEN: &str = "#116b31";
pub const RED: &str = "#c2182b";

pub const SOLID: &str = "";
pub const DASHED: &str = r#" stroke-dasharray="5 4""#;
pub const THICK_DASHED: &str = r#" stroke-width="2" stroke-dasharray="5 4""#;
pub const THICK: &str = r#" stroke-width="2""#;

/// A horizontal range.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub left: i64,
    pub right: i64,
}

impl Extent {
    pub fn at(left: i64, width: i64) -> Self {
        Self { left, right: left + width }
    }

    pub fn around(middle: i64, width: i64) -> Self {
        Self::at(middle - width / 2, width)
    }

    pub fn with(self, other: Self) -> Self {
        Self { left: self.left.min(other.left), right: self.right.max(other.right) }
    }

    pub fn padded(self, margin: i64) -> Self {
        Self { left: self.left - margin, right: self.right + margin }
    }

    pub fn width(self) -> i64 {
        self.right - self.left
    }

    pub fn middle(self) -> i64 {
        self.left + self.width() / 2
    }
}

/// How text looks.
#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: &'static str,
    pub centred: bool,
}

impl Pen {
    pub const fn new(colour: &'static str) -> Self {
        Self { colour, centred: false }
    }

    pub const fn centred(self) -> Self {
        Self { centred: true, ..self }
    }
}

/// The marks of a run. Each has its own shape, so that colour is never needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Last,
    Expected,
    Offending,
    Missed,
}

impl Mark {
    pub fn colour(self) -> &'static str {
        match self {
            Self::Last => BLUE,
            Self::Expected => GREEN,
            Self::Offending | Self::Missed => RED,
        }
    }
}

/// One layer of the picture.
#[derive(Default)]
pub struct Canvas {
    pub svg: String,
}

impl Canvas {
    pub fn element(&mut self, element: Arguments<'_>) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.svg, "{element}");
    }

    pub fn stroke(&mut self, path: Arguments<'_>, colour: &str, style: &str) {
        self.element(format_args!(r#"<path d="{path}" fill="none" stroke="{colour}"{style}/>"#));
    }

    pub fn shape(&mut self, path: Arguments<'_>, fill: &str, stroke: &str) {
        self.element(format_args!(r#"<path d="{path}z" fill="{fill}" stroke="{stroke}"/>"#));
    }

    pub fn rect(&mut self, extent: Extent, top: i64, height: i64, fill: &str, stroke: &str) {
        self.rounded(extent, top, height, 3, (fill, stroke));
    }

    pub fn rounded(
        &mut self,
        extent: Extent,
        top: i64,
        height: i64,
        radius: i64,
        (fill, stroke): (&str, &str),
    ) {
        let x = extent.left;
        let width = extent.width();
        self.element(format_args!(
            r#"<rect x="{x}" y="{top}" width="{width}" height="{height}" rx="{radius}" fill="{fill}" stroke="{stroke}"/>"#
        ));
    }

    /// The head of an arrow that arrives at `x` going in the direction of `sign`.
    pub fn head(&mut self, x: i64, y: i64, sign: i64, colour: &str) {
        self.shape(format_args!("M{} {y}l{} -4v8", x - sign, -9 * sign), colour, colour);
    }

    /// The cross in which a lost message ends.
    pub fn cross(&mut self, x: i64, y: i64, colour: &str) {
        let path = format_args!("M{} {}l8 8m0 -8l-8 8", x - 4, y - 4);
        self.stroke(path, colour, r#" class="lost" stroke-width="1.5""#);
    }

    /// Writes `text` from `top` down, beginning at `x` or centred on it. The shape that was drawn
    /// last must be the one that holds it.
    pub fn text(&mut self, text: &Text, x: i64, top: i64, pen: Pen) -> Extent {
        let weight = if text.weight == Weight::Bold { r#" font-weight="bold""# } else { "" };
        let anchor = if pen.centred { r#" text-anchor="middle""# } else { "" };
        for (line, y) in text.lines.iter().zip((top + ASCENT..).step_by(LINE as usize)) {
            let fill = pen.colour;
            let line = escape(line);
            self.element(format_args!(
                r#"<text x="{x}" y="{y}" fill="{fill}"{weight}{anchor}>{line}</text>"#
            ));
        }
        extent(text, x, pen)
    }

    /// Like [`Self::text`], on a patch of paper that hides the lifelines behind it.
    pub fn label(&mut self, text: &Text, x: i64, top: i64, pen: Pen) -> Extent {
        if !text.lines.is_empty() {
            self.rect(extent(text, x, pen).padded(2), top, text.height(), PAPER, "none");
        }
        self.text(text, x, top, pen)
    }

    pub fn mark(&mut self, mark: Mark, x: i64, y: i64) {
        let colour = mark.colour();
        match mark {
            Mark::Last => self.element(format_args!(
                r#"<circle class="last" cx="{x}" cy="{y}" r="6" fill="{colour}" stroke="{PAPER}"/>"#
            )),
            Mark::Expected => self.element(format_args!(
                r#"<path class="expected" d="M{x} {}l9 9l-9 9l-9 -9z" fill="{PAPER}" stroke="{colour}"{THICK}/>"#,
                y - 9
            )),
            Mark::Missed => self.element(format_args!(
                r#"<rect class="missed" x="{}" y="{}" width="12" height="12" fill="{PAPER}" stroke="{colour}"{THICK}/>"#,
                x - 6,
                y - 6
            )),
            Mark::Offending => self.element(format_args!(
                r#"<path class="offending" d="M{} {}l12 12m0 -12l-12 12" stroke="{colour}" stroke-width="3"/>"#,
                x - 6,
                y - 6
            )),
        }
    }
}

fn extent(text: &Text, x: i64, pen: Pen) -> Extent {
    if pen.centred { Extent::around(x, text.width) } else { Extent::at(x, text.width) }
}

/// `text`, which has no control characters, as XML character data.
pub fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    // XML has no way to write these two.
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
