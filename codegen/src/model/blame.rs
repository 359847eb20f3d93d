//! Names the construct that made an automaton too large, and says what to try.

use super::Model;
use crate::automaton::{Overflow, explore};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Pos;

/// A construct is blamed if it made at least this share of what the largest one made. Those
/// around it make about as many terms as it does, only because they hold it.
const BLAMED_SHARE: usize = 8;
/// A weak loop that has more states than this on its own is taken to have no bound.
const WEAK_LOOP_STATES: usize = 10_000;

/// Something written that terms come from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Construct {
    pub pos: Pos,
    pub kind: ConstructKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ConstructKind {
    Whole,
    Arrow,
    Sequence,
    Strict,
    Alt,
    Par,
    Coreg,
    Loop,
    CountedLoop,
    WeakLoop,
    Partial,
    Try,
}

impl ConstructKind {
    pub fn words(self) -> &'static str {
        match self {
            Self::Whole => "this interaction",
            Self::Arrow => "this arrow",
            Self::Sequence => "the sequence that starts here",
            Self::Strict => "this `strict`",
            Self::Alt => "this choice",
            Self::Par => "this `par`",
            Self::Coreg => "this `coreg`",
            Self::Loop => "this `loop`",
            Self::CountedLoop => "this counted `loop`",
            Self::WeakLoop => "this `loop weak`",
            Self::Partial => "this `partial`",
            Self::Try => "this `try`",
        }
    }

    /// Why it is large, and what to try. With one lifeline, no view or order could help.
    fn advice(self, has_one_lifeline: bool) -> &'static str {
        match (self, has_one_lifeline) {
            (Self::Arrow, false) => {
                "its receptions can come in any order: monitor one lifeline with `view`"
            }
            (Self::Sequence, false) => {
                "its lifelines can run far ahead of one another, or many of its parts can be skipped: monitor one lifeline with `view`, or order the parts with `strict`"
            }
            (Self::Sequence, true) => {
                "many of its parts can be skipped: write what repeats as a `loop`, or split the interaction"
            }
            (Self::Par | Self::Coreg, false) => {
                "it needs a state for each combination of its blocks' states: monitor one lifeline with `view`, or use a top-level `par` whose blocks share no action, since those are compiled one by one"
            }
            (Self::Par | Self::Coreg, true) => {
                "it needs a state for each combination of its blocks' states: use a `key`, or a top-level `par` whose blocks share no action, since those are compiled one by one"
            }
            (Self::CountedLoop, _) => {
                "each round takes states of its own: lower the count, or write `loop 1..`"
            }
            (Self::Partial | Self::Try, false) => {
                "each lifeline can stop in it at a different point: monitor one lifeline with `view`"
            }
            (Self::Whole | Self::Strict | Self::Alt | Self::Loop | Self::WeakLoop, false) => {
                "monitor one lifeline with `view`, or split the interaction"
            }
            (
                Self::Whole
                | Self::Arrow
                | Self::Strict
                | Self::Alt
                | Self::Loop
                | Self::WeakLoop
                | Self::Partial
                | Self::Try,
                true,
            ) => "split the interaction",
        }
    }
}

impl Model {
    /// The error for an exploration that overflowed, having made the terms from `first_term` on.
    pub(super) fn blame(
        &mut self,
        overflow: Overflow,
        first_term: usize,
        max_states: usize,
    ) -> Diagnostic {
        let reached = match overflow {
            Overflow::States => format!("the automaton passes the limit of {max_states} states"),
            Overflow::Work(states) => {
                format!(
                    "the automaton passes the limit of {} steps of work at {states} states",
                    limits::work(max_states)
                )
            }
        };
        let culprit = self.culprit(first_term);
        if let Some(weak_loop) = self.unbounded_loop(culprit, max_states) {
            let help = if self.alphabet.viewed.iter().count() == 1 {
                "write `loop`, whose rounds do not overlap, or move it out of the `coreg`, which needs the hidden lifelines' order"
            } else {
                "write `loop`, whose rounds do not overlap; or monitor one lifeline with `view`; or make each round wait for a reply"
            };
            let message = format!(
                "the rounds of this `loop weak` pile up, as one lifeline can run ahead of another without bound: {reached}"
            );
            return Diagnostic::error(weak_loop, message).help(help);
        }
        let Construct { pos, kind } = self.constructs[culprit];
        Diagnostic::error(pos, format!("{} is too large: {reached}", kind.words()))
            .help(format!("{}; or raise `max_states`", kind.advice(self.has_one_lifeline())))
    }

    /// Whether a monitor sees only one lifeline, so that no view could make it smaller.
    pub fn has_one_lifeline(&self) -> bool {
        self.alphabet.lifelines.len() == 1 || self.alphabet.viewed.iter().count() == 1
    }

    /// The innermost construct with a large share of the terms from `first_term` on.
    fn culprit(&self, first_term: usize) -> usize {
        let mut counts = vec![0_usize; self.constructs.len()];
        // A counted loop's states are mostly terms that were there from the start.
        for (term, origin) in self.terms.origins().enumerate() {
            let is_counted = self.constructs[origin as usize].kind == ConstructKind::CountedLoop;
            counts[origin as usize] += usize::from(term >= first_term || is_counted);
        }
        let most = counts.iter().copied().max().unwrap_or(0);
        // With no new terms at all, the work went into the steps of the term that was in hand.
        let blamed = counts.iter().position(|&count| most > 0 && count * BLAMED_SHARE >= most);
        blamed.unwrap_or(self.terms.origin as usize)
    }

    /// A weak loop whose states have no bound even on its own. It is looked for first, since with
    /// two such loops the block around them would seem to be the culprit.
    fn unbounded_loop(&mut self, culprit: usize, max_states: usize) -> Option<Pos> {
        let in_use = self.terms.subterms(&[self.root]);
        self.terms.allow(limits::work(max_states) / 8);
        for weak_loop in
            self.weak_loops.clone().into_iter().filter(|term| in_use.binary_search(term).is_ok())
        {
            let origin = self.terms.origin_of(weak_loop) as usize;
            let first_term = self.terms.count();
            let is_unsettled = explore(&mut self.terms, weak_loop, WEAK_LOOP_STATES).is_err();
            if is_unsettled && (origin == culprit || origin == self.culprit(first_term)) {
                return Some(self.constructs[origin].pos);
            }
        }
        None
    }
}
