//! The grammar of mscgen 0.20 and of its dialect Xù: options, then entities, then rows of arcs.
//!
//! Xù's nesting comes out flat, as [`ArcKind::Open`] and [`ArcKind::Close`], so nothing recurses.

use std::collections::BTreeSet;

use super::scan::{Scanner, after_comments};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::read::diagram::line::{Line, after_keyword, excerpt};
use crate::scenery::Shape;
use crate::source::Pos;
use crate::syntax::Name;

const OPTIONS: &str =
    "hscale width arcgradient wordwraparcs wordwrapentities wordwrapboxes watermark";
const ATTRIBUTES: &str = "label url id idurl arcskip linecolor textcolor textbgcolor arclinecolor \
    arctextcolor arctextbgcolor title activation activate deactivate";

/// What stands between two entities, with its spellings. A sign comes before its own prefixes.
const SIGNS: [(Relation, &[&str]); 8] = [
    (Relation::TwoWay, &["<<=>>", "<<>>", "<=>", "<->", "<:>"]),
    (Relation::Right(Stroke::Solid), &["=>>", "=>", "->", ":>"]),
    (Relation::Right(Stroke::Dashed), &[">>"]),
    (Relation::Right(Stroke::Lost), &["-x"]),
    (Relation::Left(Stroke::Solid), &["<<=", "<=", "<-", "<:"]),
    (Relation::Left(Stroke::Dashed), &["<<"]),
    (Relation::Left(Stroke::Lost), &["x-"]),
    (Relation::Note(Shape::Line), &["--", "==", "::", ".."]),
];

const WORDS: [(&str, Relation); 19] = [
    ("box", Relation::Note(Shape::Square)),
    ("rbox", Relation::Note(Shape::Rounded)),
    ("abox", Relation::Note(Shape::Angular)),
    ("note", Relation::Note(Shape::Sheet)),
    ("alt", Relation::Inline(Inline::Alt)),
    ("else", Relation::Inline(Inline::Else)),
    ("opt", Relation::Inline(Inline::Opt)),
    ("par", Relation::Inline(Inline::Par)),
    ("loop", Relation::Inline(Inline::Loop)),
    ("break", Relation::Inline(Inline::Break)),
    ("seq", Relation::Inline(Inline::Group)),
    ("critical", Relation::Inline(Inline::Group)),
    ("assert", Relation::Inline(Inline::Group)),
    ("ref", Relation::Inline(Inline::Ref)),
    ("strict", Relation::Inline(Inline::Unread("strict"))),
    ("neg", Relation::Inline(Inline::Unread("neg"))),
    ("ignore", Relation::Inline(Inline::Unread("ignore"))),
    ("consider", Relation::Inline(Inline::Unread("consider"))),
    ("exc", Relation::Inline(Inline::Unread("exc"))),
];

#[derive(Clone, Copy)]
enum Relation {
    Right(Stroke),
    Left(Stroke),
    TwoWay,
    Note(Shape),
    Inline(Inline),
}

/// The line of an arrow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    Solid,
    Dashed,
    /// It ends in a cross, short of the receiver.
    Lost,
}

/// One of Xù's inline expressions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inline {
    Alt,
    Else,
    Opt,
    Par,
    Loop,
    Break,
    Group,
    Ref,
    /// One that we give no meaning, with its keyword.
    Unread(&'static str),
}

pub struct Chart {
    /// Each entity, with its label if it has one.
    pub entities: Vec<(Name, Option<Name>)>,
    pub arcs: Vec<Arc>,
}

pub struct Arc {
    pub pos: Pos,
    pub kind: ArcKind,
    /// As written, with its `\n`s.
    pub label: Name,
    /// Whether it begins a row, rather than following a comma.
    pub begins_row: bool,
}

pub enum ArcKind {
    Message {
        from: Name,
        /// `None` is every other entity.
        to: Option<Name>,
        stroke: Stroke,
    },
    TwoWay([Name; 2]),
    /// A box, a note or a line with no head, across these entities; none means all.
    Note(Shape, Vec<Name>),
    Divider,
    Delay,
    Space,
    Open(Inline, [Name; 2]),
    Close,
}

/// Whether `text` begins with `msc {` or `xu {`.
pub fn has_header(text: &str) -> bool {
    let rest = ["msc", "xu"].iter().find_map(|word| after_keyword(after_comments(text), word));
    rest.is_some_and(|rest| after_comments(rest).starts_with('{'))
}

/// The chart in `lines`, opened at `pos`. Documents leave out the `msc { }` around it.
pub fn chart(lines: &[Line], pos: Pos) -> Result<Chart, Diagnostic> {
    let mut parser = Parser { scanner: Scanner::new(lines, pos), declared: BTreeSet::new() };
    if parser.scanner.rest().is_empty() {
        return Err(Diagnostic::error(pos, "this chart is empty")
            .help("declare its entities, as in `a, b;`, then draw its arcs"));
    }
    let is_wrapped = has_header(parser.scanner.rest());
    if is_wrapped {
        parser.scanner.string("`msc`")?;
        parser.scanner.eat("{");
    }
    parser.options()?;
    let entities = parser.entities()?;
    let arcs = parser.arcs()?;
    if is_wrapped {
        parser.scanner.expect("}", "`}`")?;
    }
    if !parser.scanner.rest().is_empty() {
        return Err(parser.scanner.expected("nothing more"));
    }
    Ok(Chart { entities, arcs })
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    declared: BTreeSet<String>,
}

impl Parser<'_> {
    fn options(&mut self) -> Result<(), Diagnostic> {
        if !self.scanner.peek_word().1.starts_with('=') {
            return Ok(());
        }
        loop {
            self.keyword(OPTIONS, "option")?;
            self.scanner.expect("=", "`=`")?;
            self.scanner.string("a value")?;
            // Xù takes a fraction without quotes.
            if self.scanner.eat(".") {
                self.scanner.string("digits")?;
            }
            if !self.scanner.eat(",") {
                return self.scanner.expect(";", "`,` or `;`");
            }
        }
    }

    /// Takes one of the `known` words, and returns it in lower case.
    fn keyword(&mut self, known: &'static str, what: &str) -> Result<String, Diagnostic> {
        let written = self.scanner.string(&format!("an {what}"))?;
        let word = written.text.to_ascii_lowercase().replace("colour", "color");
        if known.split(' ').any(|one| one == word) {
            return Ok(word);
        }
        let message = format!("mscgen has no {what} `{}`", excerpt(&written.text));
        Err(Diagnostic::error(written.pos, message).suggest(&word, known.split(' ')))
    }

    /// Takes a list in square brackets, if one is next, and returns the last label in it.
    fn attributes(&mut self) -> Result<Option<Name>, Diagnostic> {
        let mut label = None;
        let mut has_more = self.scanner.eat("[");
        while has_more {
            let name = self.keyword(ATTRIBUTES, "attribute")?;
            if !matches!(name.as_str(), "activate" | "deactivate") {
                self.scanner.expect("=", "`=`")?;
                let value = self.scanner.string("a value")?;
                if name == "label" {
                    label = Some(value);
                }
            }
            has_more = self.scanner.eat(",");
            if !has_more {
                self.scanner.expect("]", "`,` or `]`")?;
            }
        }
        Ok(label)
    }

    fn entities(&mut self) -> Result<Vec<(Name, Option<Name>)>, Diagnostic> {
        let mut entities = Vec::new();
        loop {
            let id = self.scanner.string("an entity")?;
            let mut label = None;
            while self.scanner.rest().starts_with('[') {
                label = self.attributes()?.or(label);
            }
            if self.declared.insert(id.text.clone()) {
                if entities.len() == limits::LIFELINES {
                    let most = limits::LIFELINES;
                    let message = format!("this chart has more than the limit of {most} entities");
                    return Err(Diagnostic::error(id.pos, message).help("split the chart"));
                }
                entities.push((id, label));
            }
            if self.scanner.eat(";") {
                return Ok(entities);
            } else if !self.scanner.eat(",") {
                let error = self.scanner.expected("`,` or `;`");
                return Err(error.help("a chart first declares its entities, as in `a, b;`"));
            }
        }
    }

    fn arcs(&mut self) -> Result<Vec<Arc>, Diagnostic> {
        let mut arcs = Vec::new();
        let mut depth = 0_usize;
        let mut begins_row = true;
        loop {
            let rest = self.scanner.rest();
            let start = self.scanner.offset();
            let ends = begins_row && (rest.is_empty() || rest.starts_with('}'));
            if ends && depth == 0 {
                return Ok(arcs);
            }
            let kind = if ends {
                self.scanner.expect("}", "`}`")?;
                depth -= 1;
                ArcKind::Close
            } else {
                self.arc()?
            };
            let label = if ends { None } else { self.attributes()? };
            let pos = self.scanner.since(start);
            let label = label.unwrap_or(Name { text: String::new(), pos });
            let opens = matches!(kind, ArcKind::Open(..));
            arcs.push(Arc { pos, kind, label, begins_row });
            begins_row = opens || !self.scanner.eat(",");
            if opens {
                self.scanner.expect("{", "`{`")?;
                depth += 1;
            } else if begins_row {
                self.scanner.expect(";", "`;`")?;
            }
        }
    }

    /// An arc without its attributes.
    fn arc(&mut self) -> Result<ArcKind, Diagnostic> {
        let rules = [("---", ArcKind::Divider), ("...", ArcKind::Delay), ("|||", ArcKind::Space)];
        if let Some((_, kind)) = rules.into_iter().find(|(sign, _)| self.scanner.eat(sign)) {
            return Ok(kind);
        }
        let start = self.scanner.offset();
        let left = self.end("an arc")?;
        let relation = self.relation()?;
        let right = self.end("an entity")?;
        Ok(match (left, relation, right) {
            (Some(from), Relation::Right(stroke), to)
            | (to, Relation::Left(stroke), Some(from)) => ArcKind::Message { from, to, stroke },
            (Some(left), Relation::TwoWay, Some(right)) => ArcKind::TwoWay([left, right]),
            (Some(left), Relation::Note(shape), Some(right)) => {
                ArcKind::Note(shape, vec![left, right])
            }
            (Some(_), Relation::Note(Shape::Line), None) => ArcKind::Note(Shape::Line, Vec::new()),
            (Some(left), Relation::Inline(inline), Some(right)) => {
                ArcKind::Open(inline, [left, right])
            }
            (None, _, _) | (_, _, None) => {
                let error = Diagnostic::error(self.scanner.since(start), "`*` can only receive");
                return Err(error.help("write `a -> *` for a message to all the others"));
            }
        })
    }

    /// A declared entity, or `None` for `*`.
    fn end(&mut self, what: &str) -> Result<Option<Name>, Diagnostic> {
        if self.scanner.eat("*") || self.scanner.eat("\"*\"") {
            return Ok(None);
        }
        let id = self.scanner.string(what)?;
        if self.declared.contains(&id.text) {
            return Ok(Some(id));
        }
        let message = format!("the chart declares no entity `{}`", excerpt(&id.text));
        let known: Vec<String> = self.declared.iter().map(|one| excerpt(one)).collect();
        Err(Diagnostic::error(id.pos, message).suggest(&id.text, known.iter().map(String::as_str)))
    }

    fn relation(&mut self) -> Result<Relation, Diagnostic> {
        for (relation, signs) in SIGNS {
            if signs.iter().any(|sign| self.scanner.eat(sign)) {
                return Ok(relation);
            }
        }
        let written = self.scanner.peek_word().0;
        let known = WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(written));
        let &(word, relation) = known.ok_or_else(|| self.scanner.expected("an arrow or a box"))?;
        self.scanner.take(word.len());
        Ok(relation)
    }
}
