//! Decides what the picture shows, in terms of columns, before anything has a coordinate.

use std::collections::{BTreeMap, BTreeSet};

use seqmon_codegen::scenery::{Note, Scenery, Shape, Shown, Side};
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::{
    ActionRef, Arrow, Block, Direction, Fragment, Kind, Name, Operator, Origin, Rounds, Spec,
    Statement, Target,
};

use super::backdrop::{self, Enclosure};
use super::canvas::Mark;
use super::font::{Text, Weight};
use crate::diagram::{Marks, Site, wording};

const LABEL_ROOM: i64 = 380;
const HEAD_ROOM: i64 = 270;
const NOTE_ROOM: i64 = 480;
/// The room of text that lies across several lifelines.
const BANNER_ROOM: i64 = 600;

/// The first and the last of some columns.
pub type Span = Option<(usize, usize)>;

pub struct Scene<'a> {
    pub lifelines: Vec<Lifeline>,
    pub enclosures: Vec<Enclosure>,
    pub items: Vec<Item<'a>>,
}

pub struct Lifeline {
    pub title: Text,
    /// Whether it is in the view; `None` if there is no view.
    pub viewed: Option<bool>,
}

pub enum Item<'a> {
    Message(Message),
    Frame(FrameBox<'a>),
    /// A fragment that is drawn in full further up.
    Ref(Text, Span),
    Break,
    /// The action that broke the rules, on its column.
    Offending(Text, usize),
    Note(NoteBox),
    Divider(Text, Span),
    Delay(Text),
}

pub struct NoteBox {
    pub shape: Shape,
    pub side: Side,
    pub span: Span,
    pub text: Text,
}

pub struct Message {
    pub from: Option<usize>,
    pub to: Vec<usize>,
    pub local: bool,
    pub is_dashed: bool,
    pub is_lost: bool,
    pub label: Text,
    /// Whether the view and `hide` erase all its actions.
    pub hidden: bool,
    pub marks: Vec<(Mark, usize, Direction)>,
}

pub struct FrameBox<'a> {
    pub tab: &'static str,
    pub operands: Vec<Operand<'a>>,
    pub span: Span,
    /// The columns of a co-region.
    pub brackets: Vec<usize>,
}

pub struct Operand<'a> {
    pub caption: std::borrow::Cow<'a, str>,
    pub items: Vec<Item<'a>>,
}

impl Message {
    /// Whether it is drawn as a loop beside its sender.
    pub fn returns(&self) -> bool {
        self.local || self.from.is_some_and(|from| self.to.contains(&from))
    }

    pub fn span(&self) -> Span {
        cover(self.from.iter().chain(&self.to).map(|&column| Some((column, column))))
    }
}

impl Item<'_> {
    fn span(&self) -> Span {
        match self {
            Self::Message(message) => message.span(),
            Self::Frame(FrameBox { span, .. }) | Self::Ref(_, span) => *span,
            Self::Note(NoteBox { span, .. }) | Self::Divider(_, span) => *span,
            Self::Break | Self::Offending(..) | Self::Delay(_) => None,
        }
    }
}

fn cover(spans: impl Iterator<Item = Span>) -> Span {
    spans.flatten().reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
}

pub fn build<'a>(spec: &'a Spec, marks: &'a Marks) -> Scene<'a> {
    let names = spec.all_lifelines();
    let view =
        spec.view.as_ref().map(|view| BTreeSet::from_iter(view.iter().map(|name| &name.text)));
    let lifeline = |name: &&Name| Lifeline {
        title: Text::bold(wording::lifeline(spec, &name.text), HEAD_ROOM),
        viewed: view.as_ref().map(|view| view.contains(&name.text)),
    };
    let lifelines: Vec<Lifeline> = names.iter().map(lifeline).collect();
    let columns: BTreeMap<_, _> = names.iter().map(|name| name.text.as_str()).zip(0..).collect();
    let mut sites: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (mark, marked) in [
        (Mark::Expected, &marks.expected),
        (Mark::Last, &marks.last),
        (Mark::Missed, &marks.missed),
    ] {
        marked.iter().for_each(|site| sites.entry(site.pos).or_default().push((mark, site)));
    }
    let offending = marks.offending.as_ref().and_then(|action| {
        let column = *columns.get(action.lifeline.as_str())?;
        Some(Item::Offending(Text::bold(&action.to_string(), LABEL_ROOM), column))
    });
    let last_row = spec.arrows().map(|(pos, _)| pos).filter(|pos| {
        sites.get(pos).is_some_and(|sites| sites.iter().any(|&(mark, _)| mark == Mark::Last))
    });
    let mut staging = Staging {
        spec,
        lifelines: &lifelines,
        columns,
        fragments: spec.fragment_index(),
        hidden: spec.declarations.hidden.iter().map(listed).collect(),
        drawn: BTreeMap::new(),
        offending_after: last_row.last(),
        offending,
        sites,
    };
    let mut items =
        Vec::from_iter(staging.offending.take_if(|_| staging.offending_after.is_none()));
    items.extend(staging.items(&spec.body, &spec.body.statements));
    Scene { lifelines, enclosures: backdrop::enclosures(spec, &names), items }
}

fn listed(action: &ActionRef) -> (&str, Direction, Option<&str>) {
    let message = action.message.as_ref().map(|name| name.text.as_str());
    (&action.lifeline.text, action.direction, message)
}

struct Staging<'a, 'b> {
    spec: &'a Spec,
    lifelines: &'b [Lifeline],
    columns: BTreeMap<&'a str, usize>,
    fragments: BTreeMap<&'a str, &'a Fragment>,
    /// The actions that `hide` lists. No message stands for all.
    hidden: BTreeSet<(&'a str, Direction, Option<&'a str>)>,
    /// The columns of each fragment that has been drawn.
    drawn: BTreeMap<&'a str, Span>,
    sites: BTreeMap<Pos, Vec<(Mark, &'a Site)>>,
    offending: Option<Item<'a>>,
    /// The lowest arrow at which the run stood.
    offending_after: Option<Pos>,
}

impl<'a> Staging<'a, '_> {
    /// The items of `statements`, which `block` begins with, among the block's scenery.
    fn items(&mut self, block: &Block, statements: &'a [Statement]) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        let mut scenery = &block.scenery[..];
        for (index, Statement { pos, kind }) in statements.iter().enumerate() {
            let (here, later) = scenery.split_at(scenery.partition_point(|it| it.before <= index));
            scenery = later;
            items.extend(here.iter().filter_map(|one| self.scenery(one)));
            match kind {
                Kind::Arrow(arrow) => {
                    items.push(Item::Message(self.message(*pos, arrow, here)));
                    items.extend(self.offending.take_if(|_| self.offending_after == Some(*pos)));
                }
                Kind::Break => items.push(Item::Break),
                Kind::Ref(name) => self.reference(&name.text, &mut items),
                Kind::Include(path) => items.push(Item::Ref(Text::wrap(path, LABEL_ROOM), None)),
                Kind::Compose(_, operands) if operands.is_empty() => {}
                Kind::Compose(Operator::Seq, operands) => {
                    for block in operands {
                        let operand = self.operand(block, &block.statements);
                        match block.caption {
                            Some(_) => items.push(frame("group", vec![operand], Vec::new())),
                            None => items.extend(operand.items),
                        }
                    }
                }
                Kind::Compose(Operator::Strict, blocks) => {
                    items.push(self.framed("strict", blocks))
                }
                Kind::Compose(Operator::Alt, blocks) => items.push(self.framed("alt", blocks)),
                Kind::Compose(Operator::Par, blocks) => items.push(self.framed("par", blocks)),
                Kind::Compose(Operator::Coreg(free), blocks) => {
                    items.push(self.coregion(free, blocks))
                }
                Kind::Opt(block) => items.push(self.option(block)),
                Kind::Partial(block) => {
                    items.push(self.framed("partial", std::slice::from_ref(block)))
                }
                Kind::Try(blocks) => items.push(self.try_and_catch(blocks)),
                Kind::Loop(rounds, block) => items.push(self.repetition(*rounds, block)),
            }
        }
        items.extend(scenery.iter().filter_map(|one| self.scenery(one)));
        items
    }

    fn scenery(&self, scenery: &Scenery) -> Option<Item<'a>> {
        let all = self.lifelines.len().checked_sub(1).map(|last| (0, last));
        Some(match &scenery.shown {
            &Shown::Note(Note { shape, side, ref lifelines, ref text }) => {
                let columns = lifelines.iter().filter_map(|name| self.columns.get(name.as_str()));
                let span = cover(columns.map(|&column| Some((column, column)))).or(all);
                let is_wide = side == Side::Over && span.is_some_and(|(first, last)| first < last);
                let room = if is_wide { BANNER_ROOM } else { NOTE_ROOM };
                let text = Text::prose(text, room, Weight::Regular);
                Item::Note(NoteBox { shape, side, span, text })
            }
            Shown::Divider(text) => {
                Item::Divider(Text::prose(text, BANNER_ROOM, Weight::Bold), all)
            }
            Shown::Delay(text) => Item::Delay(Text::prose(text, BANNER_ROOM, Weight::Regular)),
            Shown::Title(_) | Shown::Enclosure { .. } => return None,
            Shown::Dashed | Shown::Lost | Shown::Label(_) => return None,
        })
    }

    fn operand(&mut self, block: &'a Block, statements: &'a [Statement]) -> Operand<'a> {
        Operand {
            caption: block.caption.as_deref().unwrap_or("").into(),
            items: self.items(block, statements),
        }
    }

    fn operands(&mut self, blocks: &'a [Block]) -> Vec<Operand<'a>> {
        blocks.iter().map(|block| self.operand(block, &block.statements)).collect()
    }

    /// A frame that needs nothing but its tab.
    fn framed(&mut self, tab: &'static str, blocks: &'a [Block]) -> Item<'a> {
        frame(tab, self.operands(blocks), Vec::new())
    }

    fn try_and_catch(&mut self, blocks: &'a [Block]) -> Item<'a> {
        let mut operands = self.operands(blocks);
        operands.iter_mut().skip(1).for_each(|operand| operand.caption = "catch".into());
        frame("try", operands, Vec::new())
    }

    fn coregion(&mut self, free: &[Name], blocks: &'a [Block]) -> Item<'a> {
        let columns = free.iter().filter_map(|name| self.columns.get(name.text.as_str()));
        let brackets = columns.copied().collect();
        frame("coreg", self.operands(blocks), brackets)
    }

    /// An option that ends in `break` is UML's `break` frame.
    fn option(&mut self, block: &'a Block) -> Item<'a> {
        if let [before @ .., Statement { kind: Kind::Break, .. }] = &block.statements[..] {
            return frame("break", vec![self.operand(block, before)], Vec::new());
        }
        self.framed("opt", std::slice::from_ref(block))
    }

    fn repetition(&mut self, rounds: Rounds, block: &'a Block) -> Item<'a> {
        let mut body = self.operand(block, &block.statements);
        if let Some(count) = wording::count(rounds) {
            body.caption = count.into();
        }
        let tab = match rounds {
            Rounds::Strict { .. } => "loop",
            Rounds::Weak => "loop weak",
        };
        frame(tab, vec![body], Vec::new())
    }

    fn reference(&mut self, name: &'a str, items: &mut Vec<Item<'a>>) {
        let Some(fragment) = self.fragments.remove(name) else {
            let span = self.drawn.get(name).copied().flatten();
            return items.push(Item::Ref(Text::wrap(name, LABEL_ROOM), span));
        };
        let inner = self.items(&fragment.body, &fragment.body.statements);
        self.drawn.insert(name, cover(inner.iter().map(Item::span)));
        let is_everything = matches!(&self.spec.body.statements[..],
            [Statement { kind: Kind::Ref(only), .. }] if only.text == name);
        let tab = match fragment.origin {
            Origin::Included if is_everything => return items.extend(inner),
            Origin::Included => "include",
            Origin::Declared => "fragment",
        };
        let titled = backdrop::title_of(&fragment.body).map(|title| format!("{name}: {title}"));
        let caption = titled.map_or(name.into(), Into::into);
        items.push(frame(tab, vec![Operand { caption, items: inner }], Vec::new()));
    }

    /// Whether `hide` erases one end of `arrow`.
    fn hides(&self, arrow: &Arrow, end: &Name, direction: Direction) -> bool {
        let is_listed = |message| self.hidden.contains(&(end.text.as_str(), direction, message));
        let is_local = matches!(arrow.to, Target::Local);
        is_listed(Some(arrow.message.text.as_str()))
            || is_listed(None)
            || is_local && self.spec.declarations.hide_local.is_some()
    }

    fn message(&mut self, pos: Pos, arrow: &Arrow, scenery: &[Scenery]) -> Message {
        let has = |shown: Shown| scenery.iter().any(|one| one.shown == shown);
        let lines = scenery.iter().find_map(|one| match &one.shown {
            Shown::Label(lines) => Some(Text::broken(lines, LABEL_ROOM)),
            _ => None,
        });
        let column = |name: &Name| self.columns[name.text.as_str()];
        let mut marks = Vec::new();
        for &(mark, site) in self.sites.get(&pos).into_iter().flatten() {
            let mut ends = arrow.ends();
            let end = ends.find(|&(name, end)| name.text == site.lifeline && end == site.direction);
            marks.extend(end.map(|(name, direction)| (mark, column(name), direction)));
        }
        Message {
            from: arrow.from.as_ref().map(column),
            to: arrow.receivers().iter().map(column).collect(),
            is_dashed: has(Shown::Dashed),
            is_lost: has(Shown::Lost),
            local: matches!(arrow.to, Target::Local),
            label: lines.unwrap_or_else(|| {
                let label = wording::message(self.spec, &arrow.message.text, arrow.key.as_ref());
                Text::wrap(&label, LABEL_ROOM)
            }),
            hidden: arrow.ends().all(|(name, direction)| {
                self.lifelines[column(name)].viewed == Some(false)
                    || self.hides(arrow, name, direction)
            }),
            marks,
        }
    }
}

fn frame<'a>(tab: &'static str, operands: Vec<Operand<'a>>, brackets: Vec<usize>) -> Item<'a> {
    let inner = operands.iter().flat_map(|operand| &operand.items).map(Item::span);
    let span = cover(inner.chain(brackets.iter().map(|&column| Some((column, column)))));
    Item::Frame(FrameBox { tab, operands, span, brackets })
}
