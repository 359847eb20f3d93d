//! Draws a sequence diagram as SVG.
//!
//! The scene says what to show, the columns are spaced to fit it, and the body is drawn. This
//! module puts the title, the lifelines, the declarations and the legend around that. Coordinates are
//! whole numbers, so the output is the same on every machine.

mod backdrop;
mod body;
mod canvas;
mod columns;
mod font;
mod remarks;
mod scene;

use seqmon_codegen::print;
use seqmon_codegen::syntax::Spec;

use super::Marks;
use body::Body;
use canvas::{BLUE, Canvas, DASHED, Extent, INK, MUTED, Mark, PAPER, Pen, RULE, SHADE, SOLID};
use font::{LINE, Text, Weight};
use scene::{Lifeline, Scene};

const MARGIN: i64 = 20;
/// Prose wraps to the width of the diagram, but is never given less than this.
const PROSE_ROOM: i64 = 500;
/// A diagram taller than this repeats the lifelines' names at its foot.
const TALL: i64 = 560;
const BOX_FILL: &str = "#f8f9fb";
const VIEWED_FILL: &str = "#dcebfb";

pub fn document(spec: &Spec, name: Option<&str>, marks: &Marks) -> String {
    let scene = scene::build(spec, marks);
    let xs = columns::place(&scene);
    let head_height = scene.lifelines.iter().map(|one| one.title.height()).max().unwrap_or(0) + 16;
    let mut body = Body::new(&xs, head_height + 14);
    let home = Extent::at(0, xs.last().copied().unwrap_or(0));
    let extent = body.items(&scene.items, home).map_or(home, |extent| extent.with(home));

    let foot = body.y + 4;
    let mut page = Page { canvas: Canvas::default(), extent, top: 0, bottom: foot };
    page.enclosures(&scene, &xs, if foot > TALL { foot + head_height } else { foot });
    for (lifeline, &x) in scene.lifelines.iter().zip(&xs) {
        page.lifeline(lifeline, x, head_height, foot);
    }
    page.declarations(spec);
    page.legend(spec, marks);
    let title = backdrop::title(spec);
    page.heading(name, title, marks.caption.as_deref());

    let Extent { left, right } = page.extent.padded(MARGIN);
    let width = right - left;
    let height = page.bottom - page.top + 2 * MARGIN;
    let name = Text::wrap(title.or(name).unwrap_or("Sequence diagram"), i64::from(i32::MAX))
        .lines
        .concat();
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

    /// The boxes around lifelines that end at `bottom`.
    fn enclosures(&mut self, scene: &Scene<'_>, xs: &[i64], bottom: i64) {
        let Some(tallest) = scene.enclosures.iter().map(|one| one.caption.height()).max() else {
            return;
        };
        let reaches = columns::reaches(scene);
        self.top = -tallest - 12;
        self.bottom = bottom + 8;
        for one in &scene.enclosures {
            let left = xs[one.first] - reaches[one.first][0];
            let extent = Extent { left, right: xs[one.last] + reaches[one.last][1] };
            self.canvas.rect(extent, self.top, self.bottom - self.top, BOX_FILL, RULE);
            self.canvas.text(
                &one.caption,
                extent.middle(),
                self.top + 6,
                Pen::new(MUTED).centred(),
            );
            self.extent = self.extent.with(extent);
        }
    }

    fn lifeline(&mut self, lifeline: &Lifeline, x: i64, head_height: i64, foot: i64) {
        let (fill, border, pen) = match lifeline.viewed {
            Some(true) => (VIEWED_FILL, BLUE, Pen::new(INK)),
            Some(false) => (PAPER, RULE, Pen::new(MUTED)),
            None => (SHADE, MUTED, Pen::new(INK)),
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
        let lines: Vec<String> = print::declarations(spec).into_iter().map(|it| it.text).collect();
        if lines.is_empty() {
            return;
        }
        let text = Text::prose(&lines.join("\n"), self.room() - 32, Weight::Regular);
        let extent = Extent::at(self.extent.left, text.width + 28);
        self.canvas.sheet(&text, extent, self.bottom + 14, text.height() + 14);
        self.bottom += text.height() + 28;
        self.extent = self.extent.with(extent);
    }

    fn legend(&mut self, spec: &Spec, marks: &Marks) {
        let fault = if marks.is_too_early { "too early" } else { "not allowed" };
        let offending = marks.offending.as_ref().map(|action| format!("{fault}: {action}"));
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
            let extent = self.canvas.label(&text, x + 26, y, Pen::new(INK));
            self.extent = self.extent.with(extent);
            self.bottom = self.bottom.max(y + text.height());
            x = extent.right + 24;
        }
    }

    /// Writes upwards from the top of the lifelines. A diagram's own title outranks its name.
    fn heading(&mut self, name: Option<&str>, title: Option<&str>, caption: Option<&str>) {
        let room = self.room();
        let lesser_name = name.filter(|_| title.is_some() && name != title);
        let rows = [
            caption.map(|words| (Text::wrap(words, room), INK)),
            lesser_name.map(|words| (Text::wrap(words, room), MUTED)),
            title.or(name).map(|words| (Text::prose(words, room, Weight::Bold), INK)),
        ];
        let mut gap = 16;
        for (text, colour) in rows.into_iter().flatten() {
            self.top -= text.height() + std::mem::replace(&mut gap, 4);
            let extent = self.canvas.label(&text, self.extent.left, self.top, Pen::new(colour));
            self.extent = self.extent.with(extent);
        }
    }
}
