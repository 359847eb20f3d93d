//! Reads mscgen's message sequence charts, and those of its dialect Xù.

mod branches;
mod parse;
mod scan;

pub use parse::has_header;

use super::builder::{Builder, FrameKeyword};
use super::label;
use super::language::{Diagram, Language};
use super::line::Line;
use super::parts::{Cut, Role};
use super::rows::{self, Rows};
use crate::diagnostic::{Diagnostic, Errors};
use crate::limits::{self, Budget};
use crate::scenery::{Note, Shape, Shown, Side};
use crate::source::{Pos, Sources};
use crate::syntax::{Name, Spec};
use parse::{Arc, ArcKind, Inline, Stroke};

#[derive(Debug)]
pub struct Mscgen;

impl Language for Mscgen {
    fn diagrams(&self, lines: Vec<Line>, pos: Pos) -> Vec<Diagram> {
        vec![Diagram::new(&Mscgen, pos, lines)]
    }

    fn other_kind(&self, _: &Diagram) -> Option<Diagnostic> {
        None
    }

    fn cuts(&self, diagram: &Diagram) -> Result<Vec<Cut>, Diagnostic> {
        let arcs = parse::chart(&diagram.lines, diagram.pos)?.arcs;
        let cut = |(at, role): (usize, Role)| {
            let text = Some(plain(&arcs[at].label.text)).filter(|text| !text.is_empty());
            let text = text.unwrap_or_else(|| "---".to_owned());
            Cut { label: Name { text, pos: arcs[at].pos }, role }
        };
        Ok(branches::cuts(&arcs).into_iter().map(cut).collect())
    }

    fn read(
        &self,
        diagram: &Diagram,
        _: &mut Sources,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Spec, Errors> {
        let chart = parse::chart(&diagram.lines, diagram.pos)?;
        let mut reader = Reader::new(&diagram.lines, &chart.entities);
        let cuts = branches::cuts(&chart.arcs);
        for (index, arc) in chart.arcs.iter().enumerate() {
            let part = cuts.partition_point(|&(cut, _)| cut <= index);
            if reader.builder.gave_up() {
                break;
            } else if diagram.parts.as_ref().is_none_or(|parts| parts.contains(&part)) {
                let result = reader.arc(arc, chart.arcs.get(index + 1));
                reader.builder.report(result);
            } else if matches!(arc.kind, ArcKind::Message { .. } | ArcKind::TwoWay(_)) {
                reader.builder.omitted_arrow(plain(&arc.label.text));
            }
        }
        reader.builder.finish(warnings)
    }
}

/// A label on one line. mscgen has no markup but `\n`.
fn plain(written: &str) -> String {
    written.replace("\\n", " ").split_whitespace().collect::<Vec<_>>().join(" ")
}

struct Reader {
    builder: Builder,
    entities: Vec<String>,
    rows: Rows,
    row_has_message: bool,
    has_lost_message: bool,
    /// The receptions that broadcasts may still make.
    receptions: Budget,
    /// For each open inline expression, whether its end also ends the builder's innermost frame.
    open: Vec<bool>,
    /// Whether the expression that has just ended left its frame open for the `else` after it.
    awaits_else: bool,
}

impl Reader {
    fn new(lines: &[Line], entities: &[(Name, Option<Name>)]) -> Self {
        let mut builder = Builder::default();
        for line in lines {
            let text = line.text.trim();
            if let Some(comment) = text.strip_prefix('#').or_else(|| text.strip_prefix("//")) {
                let result = builder.pins.read(comment, line.pos_of(text), plain);
                builder.report(result);
            }
        }
        for (id, label) in entities {
            let result = builder.participant(id, label.as_ref().map(|label| plain(&label.text)));
            builder.report(result);
        }
        Self {
            builder,
            entities: entities.iter().map(|(id, _)| id.text.clone()).collect(),
            rows: Rows::default(),
            row_has_message: false,
            has_lost_message: false,
            receptions: Budget::new(limits::SIZE),
            open: Vec::new(),
            awaits_else: false,
        }
    }

    fn arc(&mut self, arc: &Arc, next: Option<&Arc>) -> Result<(), Diagnostic> {
        self.row_has_message &= !arc.begins_row;
        let text = || label::lines(&arc.label.text, &["\\n"], plain);
        let label = Name { text: plain(&arc.label.text), pos: arc.label.pos };
        match &arc.kind {
            ArcKind::Message { from, to, stroke } => {
                let to =
                    to.clone().map_or_else(|| self.others(from, arc.pos), |to| Ok(vec![to]))?;
                self.follow_row(arc.pos, from, &to);
                self.stroke(arc.pos, *stroke);
                self.builder.show_lines(&label, &text());
                return self.builder.arrow(arc.pos, Some(from.clone()), to, label);
            }
            ArcKind::TwoWay(ends) => {
                self.follow_row(arc.pos, &ends[0], &ends[1..]);
                return rows::two_way(
                    &mut self.builder,
                    arc.pos,
                    ends.clone().map(Some),
                    label,
                    &text(),
                );
            }
            ArcKind::Open(inline, ends) => return self.open(arc.pos, *inline, ends, label.text),
            ArcKind::Close => return self.close(arc.pos, next),
            ArcKind::Divider if self.divide(arc.pos, &label.text) => {}
            ArcKind::Divider => self.builder.show(Shown::Divider(text())),
            ArcKind::Space if label.text.is_empty() => {}
            ArcKind::Delay | ArcKind::Space => self.builder.show(Shown::Delay(text())),
            ArcKind::Note(shape, ends) => self.note(*shape, ends, text()),
        }
        Ok(())
    }

    /// The receivers of a broadcast.
    fn others(&mut self, sender: &Name, pos: Pos) -> Result<Vec<Name>, Diagnostic> {
        self.receptions.spend(self.entities.len()).map_err(|_| {
            let message =
                format!("broadcasts take this past the limit of {} actions", limits::SIZE);
            Diagnostic::error(pos, message).help("use a loop for what repeats")
        })?;
        let others = self.entities.iter().filter(|id| **id != sender.text);
        Ok(others.map(|id| Name { text: id.clone(), pos }).collect())
    }

    fn follow_row(&mut self, pos: Pos, from: &Name, to: &[Name]) {
        if self.rows.needs_warning(Some(from), to, self.row_has_message) {
            let message = "a comma only draws an arc level with the one before, \
                so the written order holds, here and below";
            let help = "use Xù's `par` if the two may come in either order";
            self.builder.warnings.push(Diagnostic::warning(pos, message).help(help));
        }
        self.row_has_message = true;
    }

    fn stroke(&mut self, pos: Pos, stroke: Stroke) {
        match stroke {
            Stroke::Solid => {}
            Stroke::Dashed => self.builder.show(Shown::Dashed),
            Stroke::Lost => self.builder.show(Shown::Lost),
        }
        if stroke == Stroke::Lost && !std::mem::replace(&mut self.has_lost_message, true) {
            let message = "a lost message is read like any other, here and below, so it arrives";
            let help = "leave its receiver out of the `view`, or `hide` the reception";
            self.builder.warnings.push(Diagnostic::warning(pos, message).help(help));
        }
    }

    fn note(&mut self, shape: Shape, ends: &[Name], text: String) {
        let lifelines = ends.iter().map(|id| id.text.clone()).collect();
        self.builder.show(Shown::Note(Note { shape, side: Side::Over, lifelines, text }));
    }

    /// Begins the next operand of the innermost frame, and says whether it takes several.
    fn divide(&mut self, pos: Pos, caption: &str) -> bool {
        match self.builder.innermost() {
            Some((FrameKeyword::Alt | FrameKeyword::Par, _)) => {}
            Some((FrameKeyword::Opt, opened)) => self.builder.warnings.push(
                Diagnostic::warning(pos, "this makes its `opt` a choice, like `alt`")
                    .related(opened, "the `opt`")
                    .help("write `alt`, or use a `note` if this only labels what follows"),
            ),
            _ => return false,
        }
        self.builder.divide(caption.to_owned());
        true
    }

    fn open(
        &mut self,
        pos: Pos,
        inline: Inline,
        ends: &[Name],
        caption: String,
    ) -> Result<(), Diagnostic> {
        let follows_choice = std::mem::take(&mut self.awaits_else);
        self.open.push(follows_choice);
        let keyword = match inline {
            Inline::Alt => FrameKeyword::Alt,
            Inline::Opt => FrameKeyword::Opt,
            Inline::Par => FrameKeyword::Par,
            Inline::Loop => FrameKeyword::Loop,
            Inline::Break => FrameKeyword::Break,
            Inline::Group => FrameKeyword::Group,
            Inline::Else if self.divide(pos, &caption) => return Ok(()),
            Inline::Else => {
                return Err(Diagnostic::error(pos, "this `else` belongs to no `alt`")
                    .help("put it inside an `alt`, or straight after one"));
            }
            Inline::Ref => {
                let message = "`ref` has only the actions that are drawn inside it";
                let help = "draw the messages that it stands for";
                self.builder.warnings.push(Diagnostic::warning(pos, message).help(help));
                self.note(Shape::Reference, ends, caption);
                return Ok(());
            }
            Inline::Unread(word) => {
                return Err(Diagnostic::error(pos, format!("Xù's `{word}` is not supported"))
                    .help(
                        "say it with `alt`, `opt`, `loop`, `par` or `break`, or in a `.seq` file",
                    ));
            }
        };
        self.builder.open(keyword, pos, caption)?;
        self.open.pop();
        self.open.push(true);
        Ok(())
    }

    fn close(&mut self, pos: Pos, next: Option<&Arc>) -> Result<(), Diagnostic> {
        if self.open.pop() != Some(true) {
            return Ok(());
        }
        let is_choice =
            matches!(self.builder.innermost(), Some((FrameKeyword::Alt | FrameKeyword::Opt, _)));
        self.awaits_else = is_choice
            && next.is_some_and(|next| matches!(next.kind, ArcKind::Open(Inline::Else, _)));
        if self.awaits_else { Ok(()) } else { self.builder.close(pos) }
    }
}
