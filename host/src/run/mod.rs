//! Follows runs on the host, and knows where in the source they stand.
//!
//! A *remainder* is what is left of the interaction after some actions, as a term. Where branches
//! begin alike, several remainders are possible, so a run is at a set of them. Parts of the
//! interaction that share no action each have their own set, so their product is never built.

mod graph;
mod sets;
mod standing;

pub(crate) use graph::{Bounds, outlook};
pub(crate) use standing::is_arrow;
pub use standing::{Part, Remainder, Standing};

use std::collections::BTreeSet;
use std::rc::Rc;

use graph::Nfa;
use seqmon_codegen::automaton::Explored;
use seqmon_codegen::diagnostic::{Diagnostic, Errors};
use seqmon_codegen::limits::Exhausted;
use seqmon_codegen::model::{ActionId, IndependentPart, Model, Site};
use seqmon_codegen::read::Document;
use seqmon_codegen::term::{Letter, TermId};
use sets::{Sets, Spot};

/// An automaton that tells apart the lines on which an action is written has more states than one
/// that does not. It is used if it has at most this many times more.
const LOCATED_GROWTH: usize = 16;

/// How a run is followed. Both ways give the same verdicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// On an automaton that is built first, or directly if that has too many states.
    Automaton,
    /// By working out what remains of the interaction after each action.
    Direct,
}

/// How a run goes on after an action that does not fit, as on a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Recovery {
    /// As if the action had not happened.
    Skip,
    /// From the start, with the action if it fits there.
    Restart,
    /// From anywhere, with the action if it fits somewhere.
    Resync,
}

/// Where one run is. It means something only to the [`Run`] that made it, and only until that is
/// reset or [collects](Run::collect) without it.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position(Vec<Spot>);

/// One run of an interaction, and the means to follow others beside it.
#[derive(Clone)]
pub struct Run {
    /// The interaction. Where it can be afforded, its letters are places in the source.
    pub model: Model,
    max_states: usize,
    parts: Vec<Rc<Part>>,
    /// The part that has each visible action. One that can never happen has none.
    part_of: Vec<Option<usize>>,
    sets: Sets,
    start: Position,
    anywhere: Option<Position>,
    current: Position,
    /// A direct run as it began. A hard trace can make it stop telling lines apart, and the next
    /// trace should not pay for that.
    pristine: Option<Rc<Self>>,
}

impl Run {
    /// A run at the start of the interaction.
    pub fn new(document: &Document, method: Method) -> Result<Self, Errors> {
        let max_states = document.options.max_states;
        let mut plain = Model::new(&document.spec, document.name.pos)?;
        let mut located = Model::located(&document.spec, document.name.pos)?;
        let plain_parts = plain.independent_parts();
        let located_parts = located.independent_parts();
        let explored =
            (method == Method::Automaton).then(|| plain.part_nfas(&plain_parts, max_states));
        let Some(Ok(explored)) = explored else {
            let run = Self::over(located, &located_parts, None, max_states)?;
            return Ok(Self { pristine: Some(Rc::new(run.clone())), ..run });
        };
        let largest = explored.iter().map(|part| part.nfa.states()).fold(1024, usize::max);
        Ok(match located.part_nfas(&located_parts, max_states.min(LOCATED_GROWTH * largest)) {
            Ok(explored) => Self::over(located, &located_parts, Some(explored), max_states)?,
            Err(_) => Self::over(plain, &plain_parts, Some(explored), max_states)?,
        })
    }

    fn over(
        mut model: Model,
        parts: &[IndependentPart],
        explored: Option<Vec<Explored>>,
        max_states: usize,
    ) -> Result<Self, Diagnostic> {
        let nfas = explored.map(|explored| explored.into_iter().map(Nfa::new).collect());
        let mut sets = Sets::new(&model, nfas, max_states);
        let roots: Vec<TermId> = parts.iter().map(|part| part.root).collect();
        let spots =
            sets.starts(&mut model, &roots).map_err(|Exhausted| too_wide(&model, max_states))?;
        let mut part_of = vec![None; model.alphabet.visible().len()];
        for (at, part) in parts.iter().enumerate() {
            part.actions.iter().for_each(|action| part_of[action.index()] = Some(at));
        }
        let part = |(part, &spot): (&IndependentPart, &Spot)| {
            Rc::new(Part {
                actions: part.actions.clone(),
                first: sets.set(spot).actions().collect(),
            })
        };
        Ok(Self {
            parts: parts.iter().zip(&spots).map(part).collect(),
            model,
            max_states,
            part_of,
            sets,
            start: Position(spots.clone()),
            anywhere: None,
            current: Position(spots),
            pristine: None,
        })
    }

    /// The method in use.
    pub fn method(&self) -> Method {
        if self.sets.nfas.is_some() { Method::Automaton } else { Method::Direct }
    }

    /// Goes back to the start.
    pub fn reset(&mut self) {
        match self.pristine.take() {
            Some(pristine) => {
                *self = Self { pristine: Some(Rc::clone(&pristine)), ..(*pristine).clone() }
            }
            None => self.current.clone_from(&self.start),
        }
    }

    /// Takes a visible action, or returns `false` and stays where it is.
    #[inline]
    pub fn step(&mut self, action: ActionId) -> Result<bool, Diagnostic> {
        if self.is_full() {
            self.collect([]);
        }
        let mut current = std::mem::take(&mut self.current);
        let fits = self.advance(&mut current, action);
        self.current = current;
        fits
    }

    /// Whether the run may end here.
    pub fn is_complete(&self) -> bool {
        self.may_end(&self.current)
    }

    /// Where the run stands.
    pub fn standing(&self) -> Standing {
        self.standing_at(&self.current)
    }

    /// The places of `letters`, in source order. A plain action could be any of its places.
    pub(crate) fn sites(&self, letters: &[Letter]) -> Vec<Site> {
        let mut sites = BTreeSet::new();
        for &letter in letters.iter().collect::<BTreeSet<_>>() {
            let action = self.model.action(letter);
            match self.model.site(letter) {
                Some(site) => sites.extend([(site.pos, action)]),
                None => {
                    sites.extend(
                        self.model.alphabet[action].places.iter().map(|&pos| (pos, action)),
                    );
                }
            }
        }
        sites.into_iter().map(|(pos, action)| Site { action, pos }).collect()
    }

    /// As [`Self::sites`], without those in an `ignore`, where no run stands.
    pub(crate) fn arrows(&self, letters: &[Letter]) -> Vec<Site> {
        let mut sites = self.sites(letters);
        sites.retain(|site| is_arrow(&self.model, site));
        sites
    }

    /// The independent parts.
    pub(crate) fn parts(&self) -> &[Rc<Part>] {
        &self.parts
    }

    /// The NFA of one of [`Self::parts`], unless the terms are run directly.
    pub(crate) fn nfa(&self, part: usize) -> Option<&Explored> {
        self.sets.nfas.as_ref().map(|nfas| &nfas[part].explored)
    }

    /// The position before any action.
    pub(crate) fn start(&self) -> Position {
        self.start.clone()
    }

    /// The position of a run that is joined midway.
    pub(crate) fn anywhere(&mut self) -> Result<Position, Diagnostic> {
        if let Some(known) = &self.anywhere {
            return Ok(known.clone());
        }
        let spots = self.start.0.iter().map(|&spot| self.sets.anywhere(&mut self.model, spot));
        let spots = spots.collect::<Result<_, _>>().map_err(|Exhausted| {
            let message = format!(
                "a run that is joined midway could be in any state, and there are more than the limit of {}",
                self.max_states
            );
            Diagnostic::error(self.model.pos(), message).help(narrowing(&self.model))
        })?;
        Ok(self.anywhere.insert(Position(spots)).clone())
    }

    /// Whether a visible action fits at `position`.
    pub(crate) fn allows(&self, position: &Position, action: ActionId) -> bool {
        self.part_of[action.index()]
            .is_some_and(|part| self.sets.set(position.0[part]).steps_of(action).next().is_some())
    }

    /// The actions that fit at `position`.
    pub(crate) fn allowed(&self, position: &Position) -> impl Iterator<Item = ActionId> {
        position.0.iter().flat_map(|&spot| self.sets.set(spot).actions())
    }

    /// Whether a run may end at `position`.
    pub(crate) fn may_end(&self, position: &Position) -> bool {
        position.0.iter().all(|&spot| self.sets.set(spot).may_end)
    }

    /// Moves `position` on by a visible action, or returns `false` and leaves it.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        position: &mut Position,
        action: ActionId,
    ) -> Result<bool, Diagnostic> {
        let Some(part) = self.part_of[action.index()] else { return Ok(false) };
        match self.sets.step(&mut self.model, position.0[part], action) {
            Ok(Some(next)) => position.0[part] = next,
            Ok(None) => return Ok(false),
            Err(Exhausted) => return Err(too_wide(&self.model, self.max_states)),
        }
        Ok(true)
    }

    /// A position with the places of both, if they can be shown to have the same future.
    pub(crate) fn merge(&mut self, one: &Position, other: &Position) -> Option<Position> {
        let spots = one.0.iter().zip(&other.0);
        let merged = spots.map(|(&one, &other)| self.sets.merge(&mut self.model, one, other));
        merged.collect::<Option<_>>().map(Position)
    }

    /// Whether so much has gathered that it is time to [`collect`](Self::collect).
    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.sets.is_full(&self.model)
    }

    /// Forgets all positions but the run's own and `kept`, which are renumbered in place.
    #[cold]
    pub(crate) fn collect<'a>(&'a mut self, kept: impl IntoIterator<Item = &'a mut Position>) {
        let own = [&mut self.start, &mut self.current].into_iter().chain(&mut self.anywhere);
        self.sets.keep_only(&mut self.model, own.chain(kept).flat_map(|position| &mut position.0));
    }

    /// Where in the source `position` is.
    pub(crate) fn standing_at(&self, position: &Position) -> Standing {
        let mut last = Vec::new();
        let mut next = Vec::new();
        let mut parts = Vec::new();
        for (part, &spot) in self.parts.iter().zip(&position.0) {
            let set = self.sets.set(spot);
            last.extend(self.sets.last(spot));
            next.extend(set.moves.iter().map(|(_, step)| step.letter));
            let terms = set.remainders.to_vec();
            parts.push(Remainder { part: Rc::clone(part), terms, may_end: set.may_end });
        }
        Standing { last: self.arrows(&last), expected: self.sites(&next), parts }
    }
}

fn too_wide(model: &Model, max_states: usize) -> Diagnostic {
    let message = format!(
        "the trace fits too many places in the diagram at once: following them needs more than the limit of {max_states} states allows"
    );
    Diagnostic::error(model.pos(), message).help(narrowing(model))
}

fn narrowing(model: &Model) -> &'static str {
    match model.has_one_lifeline() {
        true => "raise `--max-states`, or split the interaction",
        false => "view one lifeline, or raise `--max-states`",
    }
}
