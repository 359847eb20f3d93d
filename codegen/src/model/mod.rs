//! A specification as a term, with what ties the term back to its source.

mod alphabet;
mod blame;
mod ignore;
mod lower;
mod parts;
mod remainder;
mod timing;
mod treatment;

pub use alphabet::{Action, Alphabet};
pub use parts::IndependentPart;
pub use timing::{Deadline, QuietTime};
pub use treatment::Treatment;

pub use crate::ids::ActionId;

use std::collections::BTreeMap;

use crate::automaton::{Explored, Overflow, explore};
use crate::diagnostic::{Diagnostic, Errors};
use crate::limits::{self, Budget, Exhausted};
use crate::source::Pos;
use crate::syntax::Spec;
use crate::term::{Letter, Lifelines, TermId, Terms};
use blame::{Construct, ConstructKind};
use lower::Leaves;

/// One place where an action is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    /// The action.
    pub action: ActionId,
    /// Its arrow, or its place in an `ignore`.
    pub pos: Pos,
}

/// An interaction as a term.
#[derive(Clone, Debug)]
pub struct Model {
    /// Its lifelines and actions.
    pub alphabet: Alphabet,
    /// Its deadlines.
    pub deadlines: Vec<Deadline>,
    /// Its quiet times.
    pub quiet_times: Vec<QuietTime>,
    /// The store that holds its term and all that remain of it.
    pub terms: Terms,
    /// Its term. It may still hold hidden actions.
    pub root: TermId,
    /// The same without the actions that are only ignored, which take no place in the tables.
    tabled_root: TermId,
    /// As [`Spec::spellings`].
    pub(crate) spellings: BTreeMap<String, String>,
    /// What the letters after the alphabet's stand for.
    sites: Vec<Site>,
    /// By [`Terms::origin`]. Inner constructs come before outer ones.
    constructs: Vec<Construct>,
    weak_loops: Vec<TermId>,
}

impl Model {
    /// The term of `spec`. Errors about the whole are reported at `pos`.
    pub fn new(spec: &Spec, pos: Pos) -> Result<Self, Errors> {
        Self::with_leaves(spec, pos, Leaves::Actions)
    }

    /// As [`Self::new`], but each place where an action is written is a letter of its own, so a
    /// state tells where in the source the run stands. The automaton can be larger.
    pub fn located(spec: &Spec, pos: Pos) -> Result<Self, Errors> {
        Self::with_leaves(spec, pos, Leaves::Sites)
    }

    fn with_leaves(spec: &Spec, pos: Pos, leaves: Leaves) -> Result<Self, Errors> {
        let alphabet = Alphabet::new(spec)?;
        let mut terms = Terms::new();
        for action in alphabet.all() {
            terms.letter(action.lifeline);
        }
        let (deadlines, quiet_times) = timing::resolve(spec, &alphabet)?;
        let mut model = Self {
            deadlines,
            quiet_times,
            spellings: spec.spellings.clone(),
            tabled_root: TermId::EMPTY,
            alphabet,
            terms,
            root: TermId::EMPTY,
            sites: Vec::new(),
            constructs: vec![Construct { pos, kind: ConstructKind::Whole }],
            weak_loops: Vec::new(),
        };
        model.root = lower::lower(&mut model, spec, leaves)?;
        let mut viewed = model.alphabet.viewed.iter();
        if let (Some(lifeline), None) = (viewed.next(), viewed.next()) {
            model.root = model.terms.view(model.root, lifeline);
        }
        model.add_ignored(leaves);
        Ok(model)
    }

    /// Where `letter` is written, in a located model.
    pub fn site(&self, letter: Letter) -> Option<Site> {
        letter.index().checked_sub(self.alphabet.all().len()).map(|at| self.sites[at])
    }

    /// The action that `letter` stands for.
    pub fn action(&self, letter: Letter) -> ActionId {
        self.site(letter).map_or(letter.action(), |site| site.action)
    }

    /// Whether a monitor sees `letter`.
    pub fn is_visible(&self, letter: Letter) -> bool {
        self.alphabet.is_visible(self.action(letter))
    }

    /// Independent parts of the term: they share no letter, and their interleavings are
    /// the traces that a monitor sees.
    pub(crate) fn parts(&mut self) -> Vec<TermId> {
        let mut parts = self.terms.split(self.tabled_root);
        parts.retain(|&part| !self.terms.involves(part).and(&self.alphabet.viewed).is_empty());
        parts
    }

    /// Where errors about the whole interaction are reported.
    pub fn pos(&self) -> Pos {
        self.constructs[0].pos
    }

    /// The NFA as it is first explored (the paper's `nfa_s`): hidden actions are still in it, and
    /// those that are only ignored are not.
    pub fn nfa_s(&mut self, max_states: usize) -> Result<Explored, Diagnostic> {
        self.terms.allow(limits::work(max_states));
        self.explore(self.tabled_root, max_states)
    }

    /// The NFA of the traces that a monitor sees.
    pub fn nfa(&mut self, max_states: usize) -> Result<Explored, Diagnostic> {
        Ok(self.nfas(&[self.root], max_states)?.remove(0))
    }

    /// As [`Self::nfa`], for each of `terms`, within one limit on work.
    pub(crate) fn nfas(
        &mut self,
        terms: &[TermId],
        max_states: usize,
    ) -> Result<Vec<Explored>, Diagnostic> {
        self.terms.allow(limits::work(max_states));
        let mut budget = Self::hiding_budget(max_states);
        let mut visible = |term: &TermId| {
            let explored = self.explore(*term, max_states)?;
            self.hide(explored, &mut budget)
        };
        terms.iter().map(&mut visible).collect()
    }

    pub(crate) fn hiding_budget(max_states: usize) -> Budget {
        Budget::new(2 * limits::work(max_states))
    }

    /// `explored` without the actions that a monitor does not see.
    pub(crate) fn hide(
        &self,
        explored: Explored,
        budget: &mut Budget,
    ) -> Result<Explored, Diagnostic> {
        let states = explored.nfa.states();
        explored.hide(|letter| self.is_visible(letter), budget).map_err(|Exhausted| {
            let erased = if self.alphabet.viewed == Lifelines::ALL {
                "the actions of `hide`"
            } else {
                "the lifelines outside the view"
            };
            let message = format!("erasing {erased} from {states} states passes the limit on work");
            let help = if self.has_one_lifeline() {
                "raise `max_states`"
            } else {
                "view one lifeline, or raise `max_states`"
            };
            Diagnostic::error(self.pos(), message).help(help)
        })
    }

    fn explore(&mut self, term: TermId, max_states: usize) -> Result<Explored, Diagnostic> {
        let first_term = self.terms.count();
        explore(&mut self.terms, term, max_states)
            .map_err(|overflow: Overflow| self.blame(overflow, first_term, max_states))
    }
}

#[cfg(test)]
impl Model {
    /// From text in seqmon's language.
    pub(crate) fn of(text: &str) -> Self {
        let mut reader = crate::read::Reader::default();
        let file = reader.sources.read("test.seq".as_ref(), text.as_bytes()).unwrap();
        let document = reader.read(file, None, None).unwrap();
        Self::new(&document.spec, document.name.pos).unwrap()
    }

    /// `term` on one line.
    pub(crate) fn text(&self, term: TermId) -> String {
        self.lines(term, 100).iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ")
    }
}
