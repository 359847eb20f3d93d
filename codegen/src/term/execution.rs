//! The actions that a term can take next, and what remains after each: the paper's `x →a x'`.
//!
//! An `alt` whose branches begin alike stays an `alt`, so the choice is made only when an action
//! tells them apart. A term's steps are worked out once, from those of its operands, and kept in
//! order of letter.

use std::ops::Range;

use super::{Letter, Node, Region, TermId, Terms};
use crate::limits::Exhausted;

/// One way in which a term can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The action that is taken.
    pub letter: Letter,
    /// What remains of the term.
    pub rest: TermId,
}

/// Buffers that are kept between calls.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    pending: Vec<TermId>,
    /// For each term, the last batch of steps that had it as a rest.
    batch_of: Vec<u64>,
    /// Counts the batches: one for each term and letter.
    batch: u64,
}

impl Terms {
    /// Every step of `term`, in order of letter and without repeats.
    pub fn steps(&mut self, term: TermId) -> Result<&[Step], Exhausted> {
        self.scratch.pending.clear();
        let mut next = term;
        loop {
            let Some((start, end)) = self.terms[next.index()].steps else {
                match self.operand_steps(next) {
                    Ok((left, right)) => self.execute(next, left, right)?,
                    Err(operand) => {
                        self.scratch.pending.push(std::mem::replace(&mut next, operand))
                    }
                }
                continue;
            };
            match self.scratch.pending.pop() {
                Some(waiting) => next = waiting,
                None => return Ok(&self.steps[start as usize..end as usize]),
            }
        }
    }

    /// The steps of the operands that can matter, or an operand whose steps are not known yet.
    fn operand_steps(&self, term: TermId) -> Result<(Range<usize>, Range<usize>), TermId> {
        let terms = self.terms.as_slice();
        let node = terms[term.index()].node;
        let (x, y) = node.operands();
        let is_right_blocked = match node {
            Node::Strict(..) => !terms[x.index()].evasion.evades_all,
            Node::Coreg(region, ..) => {
                let blocked =
                    terms[x.index()].evasion.unavoidable.without(&self.regions[region.0 as usize]);
                terms[y.index()].involves.without(&blocked).is_empty()
            }
            Node::Empty
            | Node::Action(_)
            | Node::Alt(..)
            | Node::LoopS(_)
            | Node::LoopW(_)
            | Node::Partial(..) => false,
        };
        let known = |operand: TermId| match terms[operand.index()].steps {
            Some((start, end)) => Ok(start as usize..end as usize),
            None => Err(operand),
        };
        Ok((known(x)?, if is_right_blocked { 0..0 } else { known(y)? }))
    }

    /// Records the steps of `term`, one letter at a time.
    fn execute(
        &mut self,
        term: TermId,
        mut left: Range<usize>,
        mut right: Range<usize>,
    ) -> Result<(), Exhausted> {
        self.budget.spend(1 + (left.end - left.start) + (right.end - right.start))?;
        let start = self.steps.len();
        let node = self.node(term);
        // act: a →a ∅
        if let Node::Action(letter) = node {
            self.steps.push(Step { letter, rest: TermId::EMPTY });
        }
        while left.start < left.end || right.start < right.end {
            let on_left = self.first_letter(&left);
            let on_right = self.first_letter(&right);
            let letter = if on_left.0 < on_right.0 { on_left } else { on_right };
            let xs = self.take(&mut left, letter);
            let ys = self.take(&mut right, letter);
            self.scratch.batch += 1;
            self.origin = self.terms[term.index()].origin;
            self.apply_rules(term, letter, xs, ys)?;
        }
        let end = u32::try_from(self.steps.len()).map_err(|_| Exhausted)?;
        self.terms[term.index()].steps = Some((start as u32, end));
        Ok(())
    }

    /// The rules for one letter `a`. `xs` and `ys` hold the steps `x →a x'` and `y →a y'`.
    fn apply_rules(
        &mut self,
        term: TermId,
        a: Letter,
        xs: Range<usize>,
        ys: Range<usize>,
    ) -> Result<(), Exhausted> {
        let lifeline = self.lifelines[a.index()];
        let has_left = xs.start < xs.end;
        let has_right = ys.start < ys.end;
        match self.node(term) {
            Node::Empty | Node::Action(_) => {}
            // loop: loop_S(x) →a strict(x', loop_S(x))
            Node::LoopS(_) => self.derive(a, xs, |terms, x1| terms.make(Node::Strict(x1, term))),
            // Earlier rounds may still come, if they avoid θ(a):
            // loop_W(x) →a seq(loop_W(x) pruned, seq(x', loop_W(x)))
            Node::LoopW(_) => {
                let earlier = self.prune(term, lifeline)?;
                self.origin = self.origin_of(term);
                self.derive(a, xs, |terms, x1| match x1 {
                    // The earlier rounds are among the loop's own, so they add no trace.
                    TermId::EMPTY => term,
                    _ => {
                        let later = terms.make(Node::Coreg(Region::SEQ, x1, term));
                        terms.make(Node::Coreg(Region::SEQ, earlier, later))
                    }
                });
            }
            // P_B(x) →a P_B(x') if θ(a) ∉ B
            Node::Partial(avoided, _) => {
                if !self.lifelines_of(avoided).contains(lifeline) {
                    self.derive(a, xs, |terms, x1| terms.make(Node::Partial(avoided, x1)));
                }
            }
            Node::Strict(_, y) => {
                // f-left: strict(x, y) →a strict(x', y)
                self.derive(a, xs, |terms, x1| terms.make(Node::Strict(x1, y)));
                // strict-right: strict(x, y) →a y'. `ys` is empty unless x ↓L.
                self.derive(a, ys, |_, y1| y1);
            }
            Node::Coreg(region, x, y) => {
                // f-left: cr_ℓ(x, y) →a cr_ℓ(x', y)
                self.derive(a, xs, |terms, x1| terms.make(Node::Coreg(region, x1, y)));
                // cr-right: cr_ℓ(x, y) →a cr_ℓ(x pruned of {θ(a)} \ ℓ, y')
                let is_free = self.regions[region.0 as usize].contains(lifeline);
                if has_right && (is_free || self.evades(x, lifeline)) {
                    let x1 = if is_free { x } else { self.prune(x, lifeline)? };
                    self.origin = self.origin_of(term);
                    self.derive(a, ys, |terms, y1| terms.make(Node::Coreg(region, x1, y1)));
                }
            }
            // alt-delay: alt(x, y) →a alt(x', y')
            Node::Alt(..) if has_left && has_right => {
                for at in xs {
                    self.budget.spend(ys.end - ys.start)?;
                    let x1 = self.steps[at].rest;
                    self.derive(a, ys.clone(), |terms, y1| terms.make(Node::Alt(x1, y1)));
                }
            }
            // alt-choice: alt(x, y) →a x' if y cannot do a, and the reverse.
            Node::Alt(..) => self.derive(a, if has_left { xs } else { ys }, |_, rest| rest),
        }
        Ok(())
    }

    /// For each operand step in `premises`, adds the step that `conclude` makes of it, unless this
    /// term has that step already.
    #[inline(always)]
    fn derive(
        &mut self,
        letter: Letter,
        mut premises: Range<usize>,
        conclude: impl Fn(&mut Self, TermId) -> TermId,
    ) {
        while premises.start < premises.end {
            let rest = conclude(self, self.steps[premises.start].rest);
            premises.start += 1;
            let Scratch { batch_of, batch, .. } = &mut self.scratch;
            if batch_of.len() <= rest.index() {
                batch_of.resize(self.terms.len() * 2, 0);
            }
            if std::mem::replace(&mut batch_of[rest.index()], *batch) != *batch {
                self.steps.push(Step { letter, rest });
            }
        }
    }

    #[inline(always)]
    fn first_letter(&self, steps: &Range<usize>) -> Letter {
        if steps.start < steps.end { self.steps[steps.start].letter } else { Letter::NONE }
    }

    /// Splits off the leading steps that have `letter`.
    #[inline(always)]
    fn take(&self, steps: &mut Range<usize>, letter: Letter) -> Range<usize> {
        let start = steps.start;
        while self.first_letter(steps).0 == letter.0 {
            steps.start += 1;
        }
        start..steps.start
    }
}
