//! Draws a sequence diagram as SVG.
//!
//! The scene says what to show, the columns are spaced to fit it, and the body is drawn. This
//! module puts the title, the lifelines, the declarations and the legend around that. Coordinates are
//! whole numbers, so the output is the same on every machine.

mod body;
mod canvas;
mod columns;
mod font;
mod scene;

use seqmon_codegen::print;
use seqmon_codegen::syntax::Spec;

use super::Marks;
use body::Body;
use canvas::{BLUE, Canvas, DASHED, Extent, INK, MUTED, Mark, PAPER, Pen, RULE, SHADE, SOLID};
use font::{LINE, Text};
use scene::Lifeline;

const MARGIN: i64 = 20;
/// Prose wraps to the width of the diagram, but is never given less than this.
const PROSE_ROOM: i64 = 440;
/// A diagram taller than this repeats the lifelines' names at its foot.
const TALL: i64 = 560;
const VIEWED_FILL: &str = "#dcebfb";

pub fn document(spec: &Spec, title: Option<&str>, marks: &Marks) -> String {
    let scene = scene::build(spec, marks);
    let xs = columns::place(&scene);
    let head_height = scene.lifelines.iter().map(|one| one.title.height()).max().unwrap_or(0) + 16;
    let mut body = Body::new(&xs, head_height + 14);
    let home = Extent::at(0, xs.last().copied().unwrap_or(0));
    let extent = body.items(&scene.items, home).map_or(home, |extent| extent.with(home));

    let foot = body.y + 4;
    let mut page = Page { canvas: Canvas::default(), extent, top: 0, bottom: foot };
    for (lifeline, &x) in scene.lifelines.iter().zip(&xs) {
        page.lifeline(lifeline, x, head_height, foot);
    }
    page.declarations(spec);
    page.legend(spec, marks);
    page.heading(title, marks.caption.as_deref());

    let Extent { left, right } = page.extent.padded(MARGIN);
    let width = right - left;
    let height = page.bottom - page.top + 2 * MARGIN;
    let name = Text::wrap(title.unwrap_or("Sequence diagram"), i64::from(i32::MAX)).lines.concat();
    // The half pixel puts one-pixel lines on the pixel grid.
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="{size}">
<title>{name}</title>
<rect width="{width}" height="{height}" fill="{PAPER}"/>
<g transform="translate({x}.5 {y}.5)">
{back}{front}</g>
</svg>
"#,
        size = font::SIZE,
        name = canvas::escape(&name),
        x = -left,
        y = MARGIN - page.top,
        back = page.canvas.svg,
        front = body.canvas.svg,
    )
}

/// All but the body, and the bounds of the whole picture.
struct Page {
    canvas: Canvas,
    extent: Extent,
    top: i64,
    bottom: i64,
}

impl Page {
    fn room(&self) -> i64 {
        self.extent.width().max(PROSE_ROOM)
    }

    fn lifeline(&mut self, lifeline: &Lifeline, x: i64, head_height: i64, foot: i64) {
        let (fill, border, pen) = match lifeline.viewed {
            Some(true) => (VIEWED_FILL, BLUE, Pen::new(INK).bold()),
            Some(false) => (PAPER, RULE, Pen::new(MUTED)),
            None => (SHADE, MUTED, Pen::new(INK).bold()),
        };
        let (colour, style) =
            if lifeline.viewed == Some(true) { (BLUE, SOLID) } else { (RULE, DASHED) };
        self.canvas.stroke(format_args!("M{x} {head_height}V{foot}"), colour, style);
        let extent = Extent::around(x, columns::head_width(lifeline));
        self.extent = self.extent.with(extent);
        for top in [Some(0), (foot > TALL).then_some(foot)].into_iter().flatten() {
            self.canvas.rect(extent, top, head_height, fill, border);
            let text_top = top + (head_height - lifeline.title.height()) / 2;
            self.canvas.text(&lifeline.title, x, text_top, pen.centred());
            self.bottom = self.bottom.max(top + head_height);
        }
    }

    fn declarations(&mut self, spec: &Spec) {
        let wrap = |declared: print::Declaration| Text::wrap(&declared.text, self.room() - 32);
        let texts: Vec<Text> = print::declarations(spec).into_iter().map(wrap).collect();
        let Some(width) = texts.iter().map(|text| text.width + 32).max() else { return };
        let height = texts.iter().map(Text::height).sum::<i64>() + 14;
        let x = self.extent.left;
        let mut y = self.bottom + 14;
        let note = format_args!("M{x} {y}h{}l9 9v{}H{x}", width - 9, height - 9);
        self.canvas.shape(note, "#fff8d6", "#b09a3e");
        self.canvas.stroke(format_args!("M{} {y}v9h9", x + width - 9), "#b09a3e", SOLID);
        self.bottom = y + height;
        for text in &texts {
            self.canvas.text(text, x + 10, y + 7, Pen::new(INK));
            y += text.height();
        }
        self.extent = self.extent.with(Extent::at(x, width));
    }

    fn legend(&mut self, spec: &Spec, marks: &Marks) {
        let offending = marks.offending.as_ref().map(|action| format!("not allowed: {action}"));
        let entries = [
            (Some(Mark::Last), marks.last.first().map(|_| "where the run stood".to_owned())),
            (Some(Mark::Expected), marks.expected.first().map(|_| "expected next".to_owned())),
            (Some(Mark::Missed), marks.missed.first().map(|_| "not reached".to_owned())),
            (Some(Mark::Offending), offending),
            (None, spec.view.as_ref().map(|_| "monitored lifeline".to_owned())),
        ];
        let left = self.extent.left;
        let room = self.room();
        let mut x = left;
        let mut y = self.bottom + 16;
        for (mark, words) in entries {
            let Some(text) = words.map(|words| Text::wrap(&words, room - 26)) else { continue };
            if x > left && x + 26 + text.width > left + room {
                x = left;
                y = self.bottom + 8;
            }
            match mark {
                Some(mark) => self.canvas.mark(mark, x + 9, y + LINE / 2),
                None => self.canvas.rect(Extent::at(x, 18), y + 2, 12, VIEWED_FILL, BLUE),
            }
            let extent = self.canvas.text(&text, x + 26, y, Pen::new(INK));
            self.extent = self.extent.with(extent);
            self.bottom = self.bottom.max(y + text.height());
            x = extent.right + 20;
        }
    }

    /// Writes upwards from the top of the lifelines.
    fn heading(&mut self, title: Option<&str>, caption: Option<&str>) {
        for (words, pen) in [(caption, Pen::new(INK)), (title, Pen::new(INK).bold())] {
            let Some(text) = words.map(|words| Text::wrap(words, self.room())) else { continue };
            self.top -= text.height() + if self.top == 0 { 16 } else { 4 };
            let extent = self.canvas.text(&text, self.extent.left, self.top, pen);
            self.extent = self.extent.with(extent);
        }
    }
}
