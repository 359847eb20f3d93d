//! An interaction as a *term*, and what remains of it after each action.
//!
//! A term is an expression such as `seq(a!x, alt(b?x, b?y))`. Taking an action turns it into the term
//! for the rest of the run, so the terms that can be reached are the states of a monitor. The rules
//! are from "the paper": Mahe, Bannour, Gaston, Lapitre and Le Gall, *A Term-based Approach for
//! Generating Finite Automata from Interaction Diagrams* (arXiv:2306.02983). Comments keep its
//! notation, so that each rule can be checked against it:
//!
//! | Notation | Meaning |
//! |---|---|
//! | `∅` | The empty term, whose only trace has no action |
//! | `θ(a)` | The lifeline of the action `a` |
//! | `L`, `ℓ` | All lifelines; some of them |
//! | `cr_ℓ(x, y)` | A co-region: `x` before `y` on each lifeline outside `ℓ`. With none in `ℓ` it is `seq`, and with all it is `par`. |
//! | `f(x, y)` | Any of the operators with two operands that the rule is for |
//! | `loop_S`, `loop_W` | `loop` and `loop weak` |
//! | `P_B(x)` | `partial(x)`, with no more actions on the lifelines `B`. It is not in the paper. |
//! | `x →a x'` | `x` can take the action `a`, and then `x'` remains (`execution`) |
//! | `x ↓ℓ` | `x` *evades* `ℓ`: it has a trace with no action on those lifelines (`evasion`) |
//! | `x ↛ x'` | `x'` is `x` *pruned* of a lifeline: only its traces that avoid it are left (`pruning`) |
//! | `x ⇝ y` | `x` simplifies to `y` (`rewrite`) |
//!
//! Each term is simplified and stored once, so equal terms have equal numbers. A term's operands
//! have lower numbers than it has. Terms can be thousands deep, so nothing here recurses.

mod evasion;
mod execution;
mod lifelines;
mod pruning;
mod rewrite;
mod split;
mod view;

pub use execution::Step;
pub use lifelines::{Lifeline, Lifelines};

use std::collections::BTreeMap;

pub use crate::ids::Letter;
use crate::index::{Index, mix};
use crate::limits::{Budget, Exhausted};
use evasion::Evasion;

/// A term in [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

impl TermId {
    /// The term with no action.
    pub(crate) const EMPTY: Self = Self(0);

    /// The term's number. Numbers are dense.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of lifelines in [`Terms`]: those on which a co-region interleaves, or that a `partial`
/// must avoid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region(u32);

impl Region {
    /// None: `seq`.
    pub(crate) const SEQ: Self = Self(0);
    /// All: `par`.
    pub(crate) const PAR: Self = Self(1);
    /// None, for a `partial` that is free to use every lifeline.
    pub const NONE: Self = Self::SEQ;
}

/// The outermost operator of a term, with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// No action at all.
    Empty,
    /// One action.
    Action(Letter),
    /// `strict(x, y)`.
    Strict(TermId, TermId),
    /// `alt(x, y)`.
    Alt(TermId, TermId),
    /// `x` and `y` interleaved on the region's lifelines, and in order on the others.
    Coreg(Region, TermId, TermId),
    /// `loop { x }`.
    LoopS(TermId),
    /// `loop weak { x }`.
    LoopW(TermId),
    /// Any beginning of a trace of `x` that has no action on the region's lifelines. The region
    /// is empty as `partial` is written, and pruning adds to it.
    Partial(Region, TermId),
}

impl Node {
    /// The operands, with ∅ for those that the operator does not have.
    #[inline(always)]
    pub fn operands(self) -> (TermId, TermId) {
        match self {
            Self::Empty | Self::Action(_) => (TermId::EMPTY, TermId::EMPTY),
            Self::Strict(x, y) | Self::Alt(x, y) | Self::Coreg(_, x, y) => (x, y),
            Self::LoopS(x) | Self::LoopW(x) | Self::Partial(_, x) => (x, TermId::EMPTY),
        }
    }

    /// The same operator over other operands.
    #[inline(always)]
    fn with(self, x: TermId, y: TermId) -> Self {
        match self {
            Self::Empty | Self::Action(_) => self,
            Self::Strict(..) => Self::Strict(x, y),
            Self::Alt(..) => Self::Alt(x, y),
            Self::Coreg(region, ..) => Self::Coreg(region, x, y),
            Self::LoopS(_) => Self::LoopS(x),
            Self::LoopW(_) => Self::LoopW(x),
            Self::Partial(avoided, _) => Self::Partial(avoided, x),
        }
    }

    #[inline(always)]
    fn hash(self) -> u64 {
        let (x, y) = self.operands();
        let operator = match self {
            Self::Empty => 0,
            Self::Action(letter) => 1 + 8 * letter.0 as u64,
            Self::Strict(..) => 2,
            Self::Alt(..) => 3,
            Self::Coreg(region, ..) => 4 + 8 * region.0 as u64,
            Self::LoopS(_) => 5,
            Self::LoopW(_) => 6,
            Self::Partial(avoided, _) => 7 + 8 * avoided.0 as u64,
        };
        mix(operator.wrapping_mul(0xD6E8_FEB8_6659_FD93), (x.0 as u64) << 32 | y.0 as u64)
    }
}

#[derive(Clone, Debug)]
struct Term {
    node: Node,
    evasion: Evasion,
    /// The lifelines of all its actions.
    involves: Lifelines,
    /// Where its steps are in [`Terms::steps`], once they are known.
    steps: Option<(u32, u32)>,
    /// The written construct that it is a remainder of.
    origin: u32,
}

/// The work that a new term counts for. It is mostly memory: this keeps the default budget far
/// below 1 GiB.
const NEW_TERM_WORK: usize = 3;

/// The store of terms, with what is known about each.
#[derive(Clone, Debug)]
pub struct Terms {
    terms: Vec<Term>,
    index: Index,
    regions: Vec<Lifelines>,
    region_numbers: BTreeMap<Lifelines, Region>,
    /// The lifeline of each letter.
    lifelines: Vec<Lifeline>,
    pruned: pruning::Memo,
    steps: Vec<Step>,
    scratch: execution::Scratch,
    budget: Budget,
    /// The origin of the terms that are made next.
    pub(crate) origin: u32,
}

impl Terms {
    /// A store that holds only ∅.
    pub(crate) fn new() -> Self {
        let mut index = Index::new();
        index.insert(Node::Empty.hash());
        let empty = Term {
            node: Node::Empty,
            evasion: Evasion::ALWAYS,
            involves: Lifelines::NONE,
            steps: Some((0, 0)),
            origin: 0,
        };
        Self {
            terms: vec![empty],
            index,
            regions: vec![Lifelines::NONE, Lifelines::ALL],
            region_numbers: [(Lifelines::NONE, Region::SEQ), (Lifelines::ALL, Region::PAR)].into(),
            lifelines: Vec::new(),
            pruned: pruning::Memo::new(),
            steps: Vec::new(),
            scratch: execution::Scratch::default(),
            budget: Budget::new(u64::MAX),
            origin: 0,
        }
    }

    /// Sets the work that [`Self::steps`] may do from now on.
    pub fn allow(&mut self, work: u64) {
        self.budget = Budget::new(work);
    }

    /// How many terms there are.
    pub fn count(&self) -> usize {
        self.terms.len()
    }

    /// How many terms and steps are stored, as a measure of memory.
    pub fn footprint(&self) -> usize {
        self.terms.len() + self.steps.len()
    }

    /// The top of `term`.
    #[inline(always)]
    pub fn node(&self, term: TermId) -> Node {
        self.terms[term.0 as usize].node
    }

    /// The top of each term, from the one numbered `first` on.
    pub fn nodes(&self, first: usize) -> impl Iterator<Item = Node> {
        self.terms[first..].iter().map(|term| term.node)
    }

    /// The lifelines that `term` has actions on.
    pub(crate) fn involves(&self, term: TermId) -> Lifelines {
        self.terms[term.index()].involves
    }

    /// The lifelines of `region`.
    pub(crate) fn lifelines_of(&self, region: Region) -> Lifelines {
        self.regions[region.0 as usize]
    }

    /// Every term's origin.
    pub(crate) fn origins(&self) -> impl Iterator<Item = u32> {
        self.terms.iter().map(|term| term.origin)
    }

    pub(crate) fn origin_of(&self, term: TermId) -> u32 {
        self.terms[term.index()].origin
    }

    /// A new letter on `lifeline`.
    pub(crate) fn letter(&mut self, lifeline: Lifeline) -> Letter {
        self.lifelines.push(lifeline);
        Letter::new(self.lifelines.len() - 1)
    }

    pub(crate) fn region(&mut self, lifelines: Lifelines) -> Region {
        *self.region_numbers.entry(lifelines).or_insert_with(|| {
            self.regions.push(lifelines);
            Region(self.regions.len() as u32 - 1)
        })
    }

    /// The simplified term with this top.
    pub(crate) fn make(&mut self, node: Node) -> TermId {
        if let Some(simpler) = self.rewrite(node) {
            return simpler;
        }
        let hash = node.hash();
        let terms = self.terms.as_slice();
        if let Some(known) = self.index.find(hash, |at| terms[at].node == node) {
            return TermId(known);
        }
        let (x, y) = node.operands();
        let involves = match node {
            Node::Action(letter) => Lifelines::only(self.lifelines[letter.index()]),
            Node::Partial(avoided, _) => {
                terms[x.index()].involves.without(&self.lifelines_of(avoided))
            }
            Node::Empty
            | Node::Strict(..)
            | Node::Alt(..)
            | Node::Coreg(..)
            | Node::LoopS(_)
            | Node::LoopW(_) => terms[x.index()].involves.or(&terms[y.index()].involves),
        };
        let evasion =
            Evasion::of(node, &involves, &terms[x.index()].evasion, &terms[y.index()].evasion);
        self.terms.push(Term { node, evasion, involves, steps: None, origin: self.origin });
        // An empty budget fails the next charge, which every caller that needs a bound makes.
        let (Ok(()) | Err(Exhausted)) = self.budget.spend(NEW_TERM_WORK);
        TermId(self.index.insert(hash))
    }

    /// The terms inside `roots`, themselves included, operands first.
    pub(crate) fn subterms(&self, roots: &[TermId]) -> Vec<TermId> {
        let mut is_inside = vec![false; roots.iter().max().map_or(0, |last| last.index() + 1)];
        for root in roots {
            is_inside[root.index()] = true;
        }
        let mut inside = Vec::new();
        for at in (1..is_inside.len()).rev() {
            if is_inside[at] {
                let (x, y) = self.terms[at].node.operands();
                is_inside[x.index()] = true;
                is_inside[y.index()] = true;
                inside.push(TermId(at as u32));
            }
        }
        inside.reverse();
        inside
    }

    /// Forgets all but `roots`, which are renumbered in place, with each letter mapped through
    /// `relabel` to one on the same lifeline.
    pub fn keep_only(&mut self, roots: &mut [TermId], relabel: impl Fn(Letter) -> Letter) {
        let regions = self.regions.clone();
        let lifelines = self.lifelines.clone();
        let region_numbers = self.region_numbers.clone();
        let mut kept = Self { regions, region_numbers, lifelines, ..Self::new() };
        let mut renamed = vec![TermId::EMPTY; self.terms.len()];
        for term in self.subterms(roots) {
            let node = self.node(term);
            let (x, y) = node.operands();
            kept.origin = self.origin_of(term);
            renamed[term.index()] = kept.make(if let Node::Action(letter) = node {
                Node::Action(relabel(letter))
            } else {
                node.with(renamed[x.index()], renamed[y.index()])
            });
        }
        for root in roots {
            *root = renamed[root.index()];
        }
        *self = kept;
    }
}
