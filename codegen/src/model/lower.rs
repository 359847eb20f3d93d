//! Turns the syntax tree into a term.
//!
//! Terms have no `break`, no counted loop and no `try`, so those are written out. For `break`, each
//! statement becomes two terms: its traces that run to its end, and those that break out of it.

use std::collections::BTreeMap;

use super::blame::{Construct, ConstructKind};
use super::{ActionId, Model, Site};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Pos;
use crate::syntax::{
    Arrow, Block, Fragment, Kind, Name, Operator, Origin, Rounds, Spec, Statement,
};
use crate::term::{Node, Region, TermId};

/// Past this many branches an `alt` is nested as a balanced tree. Each level of a nest copies
/// the steps below it, so nesting thousands of branches to the right would be quadratic.
const RIGHT_NESTED_OPERANDS: usize = 64;

/// What the leaves of the term are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leaves {
    /// Actions, as in the paper.
    Actions,
    /// A letter for each place where an action is written.
    Sites,
}

/// The binary operators of terms.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Join {
    Alt,
    Strict,
    Coreg(Region),
}

/// A term, or `None` where there is no trace at all.
type Traces = Option<TermId>;

/// What a statement or a block becomes.
#[derive(Clone, Copy)]
struct Flow {
    /// The traces that run to its end.
    ends: Traces,
    /// The traces that leave it by a `break`.
    breaks: Traces,
    /// One of the `break`s in `breaks`.
    break_pos: Option<Pos>,
    /// The actions in it, written out.
    size: u64,
}

impl Flow {
    fn plain(term: TermId, size: u64) -> Self {
        Self { ends: Some(term), breaks: None, break_pos: None, size }
    }
}

type Lowered = Result<Flow, Box<Diagnostic>>;

pub(super) fn lower(model: &mut Model, spec: &Spec, leaves: Leaves) -> Result<TermId, Diagnostic> {
    let mut lowering =
        Lowering { model, leaves, fragments: spec.fragment_index(), lowered: BTreeMap::new() };
    let flow = lowering.block(&spec.body).map_err(|error| *error)?;
    Ok(lowering.catch_break(flow))
}

struct Lowering<'a> {
    model: &'a mut Model,
    leaves: Leaves,
    fragments: BTreeMap<&'a str, &'a Fragment>,
    lowered: BTreeMap<&'a str, Flow>,
}

impl<'a> Lowering<'a> {
    fn block(&mut self, block: &'a Block) -> Lowered {
        let mut flows = Vec::with_capacity(block.statements.len());
        for statement in &block.statements {
            flows.push((statement.pos, self.statement(statement)?));
        }
        if let [first, _, ..] = block.statements.as_slice() {
            self.model.begin(first.pos, ConstructKind::Sequence);
        }
        let mut rest = Flow::plain(TermId::EMPTY, 0);
        for (pos, flow) in flows.into_iter().rev() {
            rest = sized(self.sequence(seq, flow, rest), pos, "the block from here on")?;
        }
        Ok(rest)
    }

    fn statement(&mut self, statement: &'a Statement) -> Lowered {
        let pos = statement.pos;
        let mut flows = Vec::new();
        for block in statement.kind.blocks() {
            flows.push(self.block(block)?);
        }
        match &statement.kind {
            Kind::Arrow(arrow) => Ok(self.arrow(pos, arrow)),
            Kind::Compose(operator, _) => self.compose(pos, operator, &flows),
            Kind::Opt(_) => {
                self.compose(pos, &Operator::Alt, &[flows[0], Flow::plain(TermId::EMPTY, 0)])
            }
            Kind::Loop(Rounds::Weak, _) => Ok(self.weak_loop(pos, flows[0])),
            &Kind::Loop(Rounds::Strict { min, max }, _) => {
                self.strict_loop(pos, min, max, flows[0])
            }
            Kind::Partial(_) => {
                self.model.begin(pos, ConstructKind::Partial);
                Ok(self.partial(flows[0]))
            }
            Kind::Try(_) => self.try_and_catch(pos, flows[0], &flows[1..]),
            Kind::Break => {
                Ok(Flow { ends: None, breaks: Some(TermId::EMPTY), break_pos: Some(pos), size: 0 })
            }
            Kind::Ref(name) => self.fragment(name),
            Kind::Include(_) => {
                Err(Diagnostic::error(pos, "this `include` has not been read").into())
            }
        }
    }

    fn fragment(&mut self, name: &'a Name) -> Lowered {
        if let Some(&flow) = self.lowered.get(name.text.as_str()) {
            return Ok(flow);
        }
        let Some(&fragment) = self.fragments.get(name.text.as_str()) else {
            return Err(Diagnostic::error(name.pos, "this fragment has not been read").into());
        };
        let mut flow = self.block(&fragment.body)?;
        if fragment.origin == Origin::Included {
            flow = Flow::plain(self.catch_break(flow), flow.size);
        }
        self.lowered.insert(&name.text, flow);
        Ok(flow)
    }

    fn arrow(&mut self, pos: Pos, arrow: &Arrow) -> Flow {
        self.model.begin(pos, ConstructKind::Arrow);
        let mut ends = Vec::new();
        for (lifeline, direction) in arrow.ends() {
            let action = self.model.alphabet.end(arrow, lifeline, direction);
            ends.extend(action.map(|action| self.model.leaf(action, pos, self.leaves)));
        }
        let terms = &mut self.model.terms;
        let (send, receives) = ends.split_at(usize::from(arrow.from.is_some()));
        let receives =
            receives.iter().rev().fold(TermId::EMPTY, |rest, &end| terms.make(seq(end, rest)));
        let send = send.first().copied().unwrap_or(TermId::EMPTY);
        Flow::plain(terms.make(Node::Strict(send, receives)), ends.len() as u64)
    }

    fn compose(&mut self, pos: Pos, operator: &Operator, operands: &[Flow]) -> Lowered {
        let (kind, join) = match operator {
            Operator::Seq => (ConstructKind::Sequence, Join::Coreg(Region::SEQ)),
            Operator::Strict => (ConstructKind::Strict, Join::Strict),
            Operator::Alt => (ConstructKind::Alt, Join::Alt),
            Operator::Par => (ConstructKind::Par, Join::Coreg(Region::PAR)),
            Operator::Coreg(names) => {
                let region = self.model.terms.region(self.model.alphabet.lifeline_set(names));
                (ConstructKind::Coreg, Join::Coreg(region))
            }
        };
        let interleaves = match operator {
            Operator::Par | Operator::Coreg(_) => true,
            Operator::Seq | Operator::Strict | Operator::Alt => false,
        };
        if interleaves && let Some(break_pos) = operands.iter().find_map(|flow| flow.break_pos) {
            return Err(Diagnostic::error(break_pos, format!("`break` cannot leave {}", kind.words()))
                .help("the other operands would be cut off at no defined point: put the loop inside the operand, or the `break` after the block")
                .related(pos, "the block that it would leave")
                .into());
        }
        self.model.begin(pos, kind);
        sized(self.nest(join, operands), pos, kind.words())
    }

    fn nest(&mut self, join: Join, operands: &[Flow]) -> Flow {
        if operands.len() > RIGHT_NESTED_OPERANDS && join == Join::Alt {
            let (left, right) = operands.split_at(operands.len() / 2);
            let x = self.nest(join, left);
            let y = self.nest(join, right);
            return self.join(join, x, y);
        }
        let nested =
            operands.iter().copied().rev().reduce(|rest, flow| self.join(join, flow, rest));
        nested.unwrap_or(Flow::plain(TermId::EMPTY, 0))
    }

    fn join(&mut self, join: Join, x: Flow, y: Flow) -> Flow {
        match join {
            Join::Alt => Flow {
                ends: self.either(x.ends, y.ends),
                breaks: self.either(x.breaks, y.breaks),
                break_pos: x.break_pos.or(y.break_pos),
                size: x.size + y.size,
            },
            Join::Strict => self.sequence(Node::Strict, x, y),
            Join::Coreg(region) => self.sequence(|x, y| Node::Coreg(region, x, y), x, y),
        }
    }

    /// `partial { body }`. It may stop just short of a `break`, or get to it and leave the loop.
    fn partial(&mut self, body: Flow) -> Flow {
        let whole = self.catch_break(body);
        Flow { ends: Some(self.model.terms.make(Node::Partial(Region::NONE, whole))), ..body }
    }

    /// `alt(x, seq(partial(x), alt(y, z)))`.
    fn try_and_catch(&mut self, pos: Pos, body: Flow, catches: &[Flow]) -> Lowered {
        self.model.begin(pos, ConstructKind::Try);
        // The body's own breaks are in the first branch.
        let beginning = Flow { breaks: None, size: 0, ..self.partial(body) };
        let catch = self.nest(Join::Alt, catches);
        let cut_short = self.sequence(seq, beginning, catch);
        sized(self.join(Join::Alt, body, cut_short), pos, ConstructKind::Try.words())
    }

    fn weak_loop(&mut self, pos: Pos, body: Flow) -> Flow {
        self.model.begin(pos, ConstructKind::WeakLoop);
        let rounds = self.model.terms.make(Node::LoopW(body.ends.unwrap_or(TermId::EMPTY)));
        self.model.weak_loops.push(rounds);
        let last = self.either(body.breaks, Some(TermId::EMPTY));
        let whole = self.both(seq, Some(rounds), last);
        Flow::plain(whole.unwrap_or(rounds), body.size)
    }

    fn strict_loop(&mut self, pos: Pos, min: u32, max: Option<u32>, body: Flow) -> Lowered {
        let round = body.ends.unwrap_or(TermId::EMPTY);
        let written_out = max.unwrap_or(min);
        let kind = if written_out > 1 { ConstructKind::CountedLoop } else { ConstructKind::Loop };
        let size = body.size * u64::from(max.unwrap_or(min + 1).max(1));
        sized(Flow { size, ..body }, pos, kind.words())?;
        self.model.begin(pos, kind);
        let mut rest = Some(TermId::EMPTY);
        if max.is_none() {
            let rounds = self.model.terms.make(Node::LoopS(round));
            let last = self.either(body.breaks, rest);
            rest = self.both(Node::Strict, Some(rounds), last);
        }
        // A body with no action adds nothing by running again.
        for done in (0..if body.size == 0 { 0 } else { written_out }).rev() {
            let goes_on = self.both(Node::Strict, body.ends, rest);
            rest = self.either(goes_on, body.breaks);
            rest = self.either(rest, (done >= min).then_some(TermId::EMPTY));
        }
        Ok(Flow::plain(rest.unwrap_or(TermId::EMPTY), size))
    }

    /// `x` then `y` under `operator`. A `break` in `x` skips `y`.
    fn sequence(
        &mut self,
        operator: impl Fn(TermId, TermId) -> Node + Copy,
        x: Flow,
        y: Flow,
    ) -> Flow {
        let breaks_later = self.both(operator, x.ends, y.breaks);
        Flow {
            ends: self.both(operator, x.ends, y.ends),
            breaks: self.either(x.breaks, breaks_later),
            break_pos: x.break_pos.or(y.break_pos),
            size: x.size + y.size,
        }
    }

    fn catch_break(&mut self, flow: Flow) -> TermId {
        self.either(flow.ends, flow.breaks).unwrap_or(TermId::EMPTY)
    }

    fn both(&mut self, operator: impl Fn(TermId, TermId) -> Node, x: Traces, y: Traces) -> Traces {
        Some(self.model.terms.make(operator(x?, y?)))
    }

    fn either(&mut self, x: Traces, y: Traces) -> Traces {
        self.both(Node::Alt, x, y).or(x).or(y)
    }
}

impl Model {
    /// The terms that are made next belong to this construct.
    pub(super) fn begin(&mut self, pos: Pos, kind: ConstructKind) {
        self.terms.origin = self.constructs.len() as u32;
        self.constructs.push(Construct { pos, kind });
    }

    /// The term for `action` where it is written at `pos`.
    pub(super) fn leaf(&mut self, action: ActionId, pos: Pos, leaves: Leaves) -> TermId {
        let letter = match leaves {
            Leaves::Actions => action.letter(),
            Leaves::Sites => {
                self.sites.push(Site { action, pos });
                self.terms.letter(self.alphabet[action].lifeline)
            }
        };
        self.terms.make(Node::Action(letter))
    }
}

fn seq(x: TermId, y: TermId) -> Node {
    Node::Coreg(Region::SEQ, x, y)
}

fn sized(flow: Flow, pos: Pos, what: &str) -> Lowered {
    if flow.size <= limits::SIZE {
        return Ok(flow);
    }
    let message = format!(
        "{what} has {} actions once fragments and counts are written out, and the limit is {}",
        flow.size,
        limits::SIZE
    );
    Err(Diagnostic::error(pos, message).help("repeat with a `loop` that has no count").into())
}
