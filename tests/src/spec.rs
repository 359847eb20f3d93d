//! Specifications through the compiler as a library.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use seqmon_codegen::automaton::{Automaton, StateId};
use seqmon_codegen::diagnostic::Errors;
use seqmon_codegen::layout::Stepper;
use seqmon_codegen::limits;
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::read::{Document, Reader};
use seqmon_codegen::term::Letter;
use seqmon_host::walk::{Ending, Walk};

use crate::root;

/// The paper's models, as `tests/models` has them.
pub const MODELS: [&str; 9] =
    ["lock1", "locks4", "locks4_sp", "locks8", "locks8_sp", "abp", "hr", "platoon3", "platoon5"];

/// The file of one of [`MODELS`].
pub fn model_path(name: &str) -> PathBuf {
    root().join(format!("tests/models/{name}.seq"))
}

/// Reads `text` as if it were the file `name`.
pub fn parse_as(name: impl AsRef<Path>, text: &str) -> (Reader, Result<Document, Errors>) {
    let mut reader = Reader::default();
    let file = reader.sources.read(name.as_ref(), text.as_bytes()).expect("it is text");
    let document = reader.read(file, None, None);
    (reader, document)
}

/// A specification that is expected to be well formed.
pub struct Spec(pub Document);

impl Spec {
    /// From text in the format that `name` has.
    #[track_caller]
    pub fn named(name: impl AsRef<Path>, text: &str) -> Self {
        Self(parse_as(name, text).1.unwrap_or_else(|errors| panic!("{errors:?} in {text}")))
    }

    /// From text in seqmon's language.
    #[track_caller]
    pub fn new(text: &str) -> Self {
        Self::named("spec.seq", text)
    }

    /// From a file.
    pub fn open(path: &Path) -> Self {
        Self::named(path, &crate::read(path))
    }

    /// Its term.
    #[track_caller]
    pub fn model(&self) -> Model {
        Model::new(&self.0.spec, self.0.name.pos).expect("it has a term")
    }

    /// Its NFA, with the names of its letters.
    #[track_caller]
    pub fn nfa(&self) -> Named {
        self.nfa_within(limits::STATES).expect("it is within the limits")
    }

    /// Its NFA, unless that has more than `max_states` states.
    pub fn nfa_within(&self, max_states: usize) -> Option<Named> {
        let mut model = self.model();
        let automaton = model.nfa(max_states).ok()?.nfa;
        Some(Named {
            automaton,
            names: model.alphabet.visible().iter().map(|action| action.name.clone()).collect(),
        })
    }

    /// A seeded valid run of about `length` actions.
    pub fn walk(&self, length: u64, ending: Ending, seed: u64) -> Vec<ActionId> {
        let mut walk = Walk::new(self.model(), length, ending, seed.into());
        std::iter::from_fn(|| walk.next_action().expect("it is within the limits")).collect()
    }
}

/// A set of states.
pub type States = BTreeSet<StateId>;

/// The states at the start of a run.
pub fn at_start() -> States {
    [StateId::START].into()
}

/// An automaton with the names of its letters, run in the plainest way.
#[derive(Clone, Debug)]
pub struct Named {
    /// The automaton.
    pub automaton: Automaton,
    /// The name of each letter.
    pub names: Vec<String>,
}

impl Named {
    /// The states after the action `name`.
    pub fn step(&self, states: &States, name: &str) -> States {
        let letter = self.names.iter().position(|own| own == name).map(Letter::new);
        let edges = states.iter().flat_map(|&state| self.automaton.edges(state));
        edges.filter(|edge| Some(edge.letter) == letter).map(|edge| edge.to).collect()
    }

    /// Whether a trace may end in `states`.
    pub fn is_complete(&self, states: &States) -> bool {
        states.iter().any(|&state| self.automaton.is_accepting(state))
    }

    /// The actions that `states` allow, sorted.
    pub fn expected(&self, states: &States) -> Vec<String> {
        let edges = states.iter().flat_map(|&state| self.automaton.edges(state));
        edges
            .map(|edge| &self.names[edge.letter.index()])
            .collect::<BTreeSet<_>>()
            .into_iter()
            .cloned()
            .collect()
    }

    /// Whether it has the same valid prefixes and whole traces as `other`, once the actions that
    /// `is_erased` picks are erased from `other`'s.
    pub fn equals_erased(&self, other: &Self, is_erased: impl Fn(&str) -> bool) -> bool {
        self.matches(other, StateId::START, is_erased)
    }

    /// As [`Self::equals`], with `other` starting in `state`.
    pub fn equals_from(&self, other: &Self, state: StateId) -> bool {
        self.matches(other, state, |_| false)
    }

    /// Whether `stepper` allows the same actions and ends, in every state and from each start.
    pub fn is_stepped_by(&self, stepper: &Stepper) -> bool {
        let anywhere =
            stepper.anywhere.clone().map(|cells| (self.automaton.state_ids().collect(), cells));
        let mut pending: Vec<(States, Vec<u32>)> = anywhere
            .into_iter()
            .chain([([StateId::START].into(), stepper.start.clone())])
            .collect();
        let mut seen: BTreeSet<(States, Vec<u32>)> = pending.iter().cloned().collect();
        while let Some((states, cells)) = pending.pop() {
            for (action, name) in ActionId::first(self.names.len()).zip(&self.names) {
                match (self.step(&states, name), stepper.step(&cells, action)) {
                    (states, None) if states.is_empty() => {}
                    (states, Some(cells)) if !states.is_empty() => pending
                        .extend(Some((states, cells)).filter(|pair| seen.insert(pair.clone()))),
                    _ => return false,
                }
            }
            if self.is_complete(&states) != stepper.is_complete(&cells) {
                return false;
            }
        }
        true
    }

    fn matches(&self, other: &Self, start: StateId, is_erased: impl Fn(&str) -> bool) -> bool {
        let closure = |mut states: States| {
            let mut pending: Vec<StateId> = states.iter().copied().collect();
            while let Some(state) = pending.pop() {
                let erased = other
                    .automaton
                    .edges(state)
                    .iter()
                    .filter(|edge| is_erased(&other.names[edge.letter.index()]));
                pending.extend(erased.map(|edge| edge.to).filter(|&to| states.insert(to)));
            }
            states
        };
        let mut pending = vec![(States::from([StateId::START]), closure([start].into()))];
        let mut seen: BTreeSet<(States, States)> = pending.iter().cloned().collect();
        while let Some((mine, theirs)) = pending.pop() {
            let expected = self.expected(&mine);
            let mut their_expected = other.expected(&theirs);
            their_expected.retain(|name| !is_erased(name));
            if expected != their_expected || self.is_complete(&mine) != other.is_complete(&theirs) {
                return false;
            }
            let next = expected
                .iter()
                .map(|name| (self.step(&mine, name), closure(other.step(&theirs, name))));
            pending.extend(next.filter(|pair| seen.insert(pair.clone())));
        }
        true
    }

    /// Whether it has the same valid prefixes and whole traces as `other`.
    pub fn equals(&self, other: &Self) -> bool {
        self.equals_erased(other, |_| false)
    }
}
