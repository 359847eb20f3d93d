//! Rewrites a specification into what Mermaid and PlantUML have: arrows and six kinds of frame.
//!
//! Their `break` frame is conditional: it runs and leaves the loop, or is passed over. So an
//! unconditional `break` moves outwards until it meets a choice, which becomes such a frame, or
//! its loop, which then has at most one round.

use std::collections::{BTreeMap, BTreeSet};

use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::limits::{self, Budget};
use seqmon_codegen::print;
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::{
    Arrow, Block, Fragment, Kind, Name, Operator, Origin, Rounds, Spec, Statement, Target,
};

use super::Losses;
use crate::diagram::wording;

/// Statements allowed for each action, since fragments can multiply without holding any.
const STATEMENTS_PER_ACTION: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    Alt,
    Opt,
    Par,
    Loop,
    Break,
    Group,
}

pub struct Operand<'a> {
    pub caption: String,
    pub nodes: Vec<Node<'a>>,
}

pub enum Node<'a> {
    /// A send, then the receptions. Either may be missing.
    Message {
        pos: Pos,
        from: Option<&'a str>,
        to: Vec<&'a str>,
        message: &'a str,
    },
    /// A local step.
    Step {
        lifeline: &'a str,
        message: &'a str,
    },
    Frame(FrameKind, Vec<Operand<'a>>),
}

/// What a piece of the specification becomes.
#[derive(Default)]
struct Lowered<'a> {
    nodes: Vec<Node<'a>>,
    lifelines: BTreeSet<&'a str>,
    /// Whether a `break` follows the nodes on every path that gets to their end.
    then_breaks: bool,
    /// Whether the nodes hold a `break` frame that no loop among them catches.
    may_break: bool,
}

pub fn lower<'a>(spec: &'a Spec, losses: &mut Losses) -> Result<Vec<Node<'a>>, Diagnostic> {
    let mut lowering = Lowering {
        fragments: spec.fragment_index(),
        actions: Budget::new(limits::SIZE),
        statements: Budget::new(limits::SIZE * STATEMENTS_PER_ACTION),
        losses,
    };
    Ok(lowering.block(&spec.body)?.nodes)
}

struct Lowering<'a, 'b> {
    fragments: BTreeMap<&'a str, &'a Fragment>,
    actions: Budget,
    statements: Budget,
    losses: &'b mut Losses,
}

impl<'a> Lowered<'a> {
    /// Appends `next`, which must be reachable.
    fn append(&mut self, mut next: Self) {
        self.then_breaks = next.then_breaks;
        self.nodes.append(&mut next.nodes);
        self.absorb(next);
    }

    /// Takes over what is known about `inner`, and returns its nodes.
    fn absorb(&mut self, inner: Self) -> Vec<Node<'a>> {
        self.lifelines.extend(inner.lifelines);
        self.may_break |= inner.may_break;
        inner.nodes
    }

    fn framed(frame: FrameKind, operands: impl IntoIterator<Item = (String, Self)>) -> Self {
        let mut whole = Self { may_break: frame == FrameKind::Break, ..Self::default() };
        let operand = |(caption, inner)| Operand { caption, nodes: whole.absorb(inner) };
        let operands = operands.into_iter().map(operand).collect();
        whole.nodes.push(Node::Frame(frame, operands));
        whole.may_break &= frame != FrameKind::Loop;
        whole
    }

    fn grouped(self, caption: String) -> Self {
        if caption.is_empty() || self.nodes.is_empty() {
            return self;
        }
        Self { then_breaks: self.then_breaks, ..Self::framed(FrameKind::Group, [(caption, self)]) }
    }

    fn looped(self, mut rounds: Rounds, caption: String) -> Self {
        if self.then_breaks {
            let (min, max) = match rounds {
                Rounds::Strict { min, max } => (min.min(1), max.map_or(1, |max| max.min(1))),
                Rounds::Weak => (0, 1),
            };
            rounds = Rounds::Strict { min, max: Some(max) };
        }
        Self::framed(FrameKind::Loop, [(wording::count(rounds).unwrap_or(caption), self)])
    }
}

impl<'a> Lowering<'a, '_> {
    fn block(&mut self, block: &'a Block) -> Result<Lowered<'a>, Diagnostic> {
        let mut whole = Lowered::default();
        for statement in &block.statements {
            whole.append(self.statement(statement)?);
            if whole.then_breaks {
                break;
            }
        }
        Ok(whole)
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<Lowered<'a>, Diagnostic> {
        let pos = statement.pos;
        self.statements.spend(1).map_err(|_| too_large(pos))?;
        let mut operands = Vec::new();
        for block in statement.kind.blocks() {
            operands.push((block.caption.clone().unwrap_or_default(), self.block(block)?));
        }
        Ok(match &statement.kind {
            Kind::Arrow(arrow) => self.arrow(pos, arrow)?,
            Kind::Ref(name) => self.reference(name)?,
            Kind::Compose(Operator::Seq, _) => sequence(operands),
            Kind::Compose(Operator::Alt, _) => choice(operands),
            Kind::Compose(Operator::Strict, _) => self.strict(pos, operands),
            Kind::Compose(Operator::Par, _) => self.parallel(pos, operands),
            Kind::Compose(Operator::Coreg(free), _) => self.coregion(pos, free, operands),
            Kind::Opt(_) => option(operands),
            Kind::Partial(_) => {
                self.losses.add(
                    pos,
                    "`partial`",
                    "it is written as `opt`, which cannot stop midway",
                );
                option(operands.into_iter().map(|(_, body)| ("partial".to_owned(), body)).collect())
            }
            Kind::Try(_) => {
                self.losses.add(
                    pos,
                    "`try`",
                    "it is written as `alt`, whose first branch cannot be cut short",
                );
                let captions =
                    std::iter::once("try").chain(std::iter::repeat("catch")).map(str::to_owned);
                choice(captions.zip(operands.into_iter().map(|(_, body)| body)).collect())
            }
            &Kind::Loop(rounds, _) => self.repetition(pos, rounds, operands),
            Kind::Break => Lowered { then_breaks: true, ..Lowered::default() },
            // Loading leaves none.
            Kind::Include(_) => Lowered::default(),
        })
    }

    fn arrow(&mut self, pos: Pos, arrow: &'a Arrow) -> Result<Lowered<'a>, Diagnostic> {
        self.actions.spend(arrow.ends().count()).map_err(|_| too_large(pos))?;
        let from = arrow.from.as_ref().map(|name| name.text.as_str());
        let to = arrow.receivers().iter().map(|name| name.text.as_str()).collect();
        let message = arrow.message.text.as_str();
        let node = match (from, &arrow.to) {
            (Some(lifeline), Target::Local) => Node::Step { lifeline, message },
            _ => Node::Message { pos, from, to, message },
        };
        let lifelines = arrow.ends().map(|(name, _)| name.text.as_str()).collect();
        Ok(Lowered { nodes: vec![node], lifelines, ..Lowered::default() })
    }

    fn reference(&mut self, name: &Name) -> Result<Lowered<'a>, Diagnostic> {
        let Some(&fragment) = self.fragments.get(name.text.as_str()) else {
            return Err(Diagnostic::error(
                name.pos,
                format!("no fragment is called `{}`", name.text),
            ));
        };
        let body = self.block(&fragment.body)?;
        Ok(match fragment.origin {
            Origin::Declared => body.grouped(name.text.clone()),
            // A loop of one round catches the `break` that would end only this file.
            Origin::Included if body.may_break => {
                body.looped(Rounds::Strict { min: 1, max: Some(1) }, String::new())
            }
            Origin::Included => Lowered { then_breaks: false, ..body },
        })
    }

    fn repetition(
        &mut self,
        pos: Pos,
        rounds: Rounds,
        mut operands: Vec<(String, Lowered<'a>)>,
    ) -> Lowered<'a> {
        let (mut caption, body) = operands.pop().unwrap_or_default();
        if rounds == Rounds::Weak {
            caption = "rounds may overlap".to_owned();
            if body.lifelines.len() > 1 {
                self.losses.add(pos, "`loop weak`", "it is written as a plain loop");
            }
        }
        body.looped(rounds, caption)
    }

    fn strict(&mut self, pos: Pos, mut operands: Vec<(String, Lowered<'a>)>) -> Lowered<'a> {
        if let Some(arrow) = as_arrow(pos, &operands) {
            return Lowered { nodes: vec![arrow], ..sequence(operands) };
        }
        operands.retain(|(_, operand)| !operand.nodes.is_empty() || operand.then_breaks);
        let acting = operands.iter().filter(|(_, operand)| !operand.lifelines.is_empty()).count();
        let whole = sequence(operands);
        if acting < 2 || whole.lifelines.len() < 2 {
            return whole;
        }
        self.losses.add(
            pos,
            "`strict`",
            "it is written as a group, which orders only each lifeline",
        );
        whole.grouped("strict".to_owned())
    }

    fn parallel(&mut self, pos: Pos, operands: Vec<(String, Lowered<'a>)>) -> Lowered<'a> {
        if operands.len() < 2 {
            return sequence(operands);
        }
        if operands.iter().any(|(_, operand)| operand.then_breaks) {
            self.losses.add(pos, "a `break` out of parallel operands", "it is left out");
        }
        Lowered::framed(FrameKind::Par, operands)
    }

    /// Only a lifeline that several operands use can tell a co-region from `par` or `seq`.
    fn coregion(
        &mut self,
        pos: Pos,
        free: &[Name],
        mut operands: Vec<(String, Lowered<'a>)>,
    ) -> Lowered<'a> {
        let mut seen = BTreeSet::new();
        let used = operands.iter().flat_map(|(_, operand)| &operand.lifelines);
        let shared: BTreeSet<&str> = used.copied().filter(|name| !seen.insert(*name)).collect();
        let freed = shared.iter().filter(|name| free.iter().any(|one| one.text == **name)).count();
        if freed == 0 {
            return sequence(operands);
        }
        if freed < shared.len() {
            self.losses.add(pos, "`coreg`", "it is written as `par`, which frees every lifeline");
            operands[0].0 = format!("coreg({})", print::list(free));
        }
        self.parallel(pos, operands)
    }
}

fn sequence(operands: Vec<(String, Lowered<'_>)>) -> Lowered<'_> {
    let mut whole = Lowered::default();
    for (caption, operand) in operands {
        if !whole.then_breaks {
            whole.append(operand.grouped(caption));
        }
    }
    whole
}

fn option(operands: Vec<(String, Lowered<'_>)>) -> Lowered<'_> {
    let breaks = operands.iter().any(|(_, body)| body.then_breaks);
    Lowered::framed(if breaks { FrameKind::Break } else { FrameKind::Opt }, operands)
}

fn choice(operands: Vec<(String, Lowered<'_>)>) -> Lowered<'_> {
    // A reader takes an `alt` of one operand to be optional.
    let alt = |operands: Vec<_>| match operands.len() {
        0 | 1 => sequence(operands),
        _ => Lowered::framed(FrameKind::Alt, operands),
    };
    let (leaving, staying): (Vec<_>, Vec<_>) =
        operands.into_iter().partition(|(_, one)| one.then_breaks);
    if staying.is_empty() {
        return Lowered { then_breaks: !leaving.is_empty(), ..alt(leaving) };
    }
    let mut whole = Lowered::default();
    for operand in leaving {
        whole.append(Lowered::framed(FrameKind::Break, [operand]));
    }
    whole.append(alt(staying));
    whole
}

/// The arrow that `strict(a!m, seq(b?m, …))` spells out.
fn as_arrow<'a>(pos: Pos, operands: &[(String, Lowered<'a>)]) -> Option<Node<'a>> {
    let [(_, first), (_, second)] = operands else { return None };
    let [Node::Message { from: from @ Some(_), to, message, .. }] = &first.nodes[..] else {
        return None;
    };
    if !to.is_empty() || first.then_breaks {
        return None;
    }
    let mut receivers = Vec::new();
    for node in &second.nodes {
        let Node::Message { from: None, to, message: same, .. } = node else { return None };
        if same != message {
            return None;
        }
        receivers.extend(to);
    }
    Some(Node::Message { pos, from: *from, to: receivers, message })
}

fn too_large(pos: Pos) -> Diagnostic {
    let message = format!(
        "with its fragments written out, this passes the limit of {} actions",
        limits::SIZE
    );
    Diagnostic::error(pos, message).help("draw it as SVG, which shows each fragment once")
}
