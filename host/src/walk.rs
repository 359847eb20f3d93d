//! Seeded random runs of a chosen length. They are made on the terms, so no automaton is needed.
//!
//! Each term knows the lengths that its traces can have, so the walk takes only steps after which
//! the wanted length is still possible.

use oorandom::Rand64;
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::limits::{self, Exhausted};
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::term::{Node, Region, Step, TermId};

/// Terms and steps that may gather before they are collected.
const GARBAGE: usize = 1 << 20;
/// Hidden actions in a row after which the walk gives up.
const HIDDEN_STEPS: usize = 1_000_000;
const UNBOUNDED: u64 = u64::MAX;

/// Where a walk stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Anywhere.
    Prefix,
    /// Where the interaction may end.
    Complete,
}

/// The lengths of a term's traces, in visible actions.
#[derive(Clone, Copy)]
struct Lengths {
    shortest: u64,
    longest: u64,
    /// A bit for each length below 128 that some trace has.
    short: u128,
}

impl Lengths {
    fn exactly(len: u64) -> Self {
        Self { shortest: len, longest: len, short: 1 << len }
    }

    fn then(self, other: Self) -> Self {
        let mut short = 0;
        let mut rest = self.short;
        while rest != 0 {
            short |= other.short << rest.trailing_zeros();
            rest &= rest - 1;
        }
        Self {
            shortest: self.shortest + other.shortest,
            longest: self.longest.saturating_add(other.longest),
            short,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
            short: self.short | other.short,
        }
    }

    fn cut_short(self) -> Self {
        Self {
            shortest: 0,
            longest: self.longest,
            short: u128::MAX >> 127_u64.saturating_sub(self.longest),
        }
    }

    fn repeated(self) -> Self {
        // Seven squarings reach 128 rounds.
        let rounds = (0..7).fold(self.or(Self::exactly(0)), |rounds, _| rounds.then(rounds));
        Self { longest: if self.longest == 0 { 0 } else { UNBOUNDED }, ..rounds }
    }

    /// Whether a run may have `len` actions. For a long complete run it may only seem so.
    fn allow(self, len: u64, ending: Ending) -> bool {
        match ending {
            Ending::Prefix => len <= self.longest,
            Ending::Complete if len < 128 => self.short >> len & 1 == 1,
            Ending::Complete => (self.shortest..=self.longest).contains(&len),
        }
    }

    /// The allowed length that is next above `len`, or else the longest.
    fn nearest(self, len: u64, ending: Ending) -> u64 {
        let len = if ending == Ending::Complete { len.max(self.shortest) } else { len };
        (len..=self.longest).find(|&len| self.allow(len, ending)).unwrap_or(self.longest)
    }
}

/// A random run in the making.
pub struct Walk {
    model: Model,
    term: TermId,
    lengths: Vec<Lengths>,
    left: u64,
    ending: Ending,
    random: Rand64,
    choices: Vec<Step>,
    collect_at: usize,
}

impl Walk {
    /// A run of `length` actions, or as near to that as the interaction allows.
    pub fn new(model: Model, length: u64, ending: Ending, seed: u128) -> Self {
        let term = model.root;
        let collect_at = GARBAGE + 4 * model.terms.footprint();
        let mut walk = Self {
            model,
            term,
            lengths: Vec::new(),
            left: 0,
            ending,
            random: Rand64::new(seed),
            choices: Vec::new(),
            collect_at,
        };
        walk.measure();
        walk.left = walk.lengths[term.index()].nearest(length, ending);
        walk
    }

    /// The actions that are still to come, as far as can be told.
    pub fn left(&self) -> u64 {
        self.left
    }

    /// The next visible action, or `None` at the end.
    pub fn next_action(&mut self) -> Result<Option<ActionId>, Diagnostic> {
        for _ in 0..HIDDEN_STEPS {
            self.left = self.lengths[self.term.index()].nearest(self.left, self.ending);
            if self.left == 0 {
                return Ok(None);
            }
            let Ok(step) = self.choose() else { break };
            self.term = step.rest;
            if self.model.is_visible(step.letter) {
                self.left -= 1;
                return Ok(Some(self.model.action(step.letter)));
            }
        }
        Err(Diagnostic::error(self.model.pos(), "finding the next action takes too much work")
            .help("view one lifeline"))
    }

    fn choose(&mut self) -> Result<Step, Exhausted> {
        if self.model.terms.footprint() > self.collect_at {
            self.model.terms.keep_only(std::slice::from_mut(&mut self.term), |letter| letter);
            self.lengths.clear();
            self.collect_at = GARBAGE + 16 * self.model.terms.footprint();
        }
        self.model.terms.allow(limits::work(limits::STATES));
        self.choices.clear();
        self.choices.extend(self.model.terms.steps(self.term)?);
        self.measure();
        let fits = |step: &Step| {
            let left = self.left - u64::from(self.model.is_visible(step.letter));
            self.lengths[step.rest.index()].allow(left, self.ending)
        };
        if self.choices.iter().any(fits) {
            self.choices.retain(fits);
        }
        let count = Some(self.choices.len() as u64).filter(|&count| count > 0).ok_or(Exhausted)?;
        Ok(self.choices[self.random.rand_range(0..count) as usize])
    }

    /// Works out the lengths of the terms that are new. Operands come before their terms.
    fn measure(&mut self) {
        for node in self.model.terms.nodes(self.lengths.len()) {
            let of = |term: TermId| self.lengths[term.index()];
            self.lengths.push(match node {
                Node::Empty => Lengths::exactly(0),
                Node::Action(letter) => Lengths::exactly(self.model.is_visible(letter).into()),
                Node::Strict(x, y) | Node::Coreg(_, x, y) => of(x).then(of(y)),
                Node::Alt(x, y) => of(x).or(of(y)),
                Node::LoopS(x) | Node::LoopW(x) => of(x).repeated(),
                Node::Partial(Region::NONE, x) => of(x).cut_short(),
                // How far a beginning can go without some lifelines does not follow from its parts. It
                // can always stop, so the walk counts on no more than that.
                Node::Partial(..) => Lengths::exactly(0),
            });
        }
    }
}
