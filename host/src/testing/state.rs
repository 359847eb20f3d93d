//! What a run under test knows: its checker, its paths through the diagram, and its choices.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::time::Duration;

use seqmon::Interaction;
use seqmon_codegen::model::{ActionId, Site};
use seqmon_codegen::syntax::Direction;

use super::choices::{Choice, Chooser};
use super::source::Source;
use crate::check::{Checker, Settings};
use crate::cover::Paths;
use crate::error::Error;
use crate::explain::{Explanation, Fault, Violation};
use crate::render::{self, Style};
use crate::trace::Key;
use crate::words::counted;

/// The actions and choices after which an explored run is taken never to end.
pub(super) const MAX_STEPS: usize = 100_000;
/// A peer that heads for a site chooses at random once in this many times, in case it is stuck.
const STRAYS_ONE_IN: usize = 64;

/// An action with its key.
pub(super) type Keyed<I> = (I, Option<u64>);

/// Why a run failed. Failures with equal causes count as one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// A violation where these were expected.
    Unexpected(Vec<Site>),
    /// A fault of time.
    Timing(Fault),
    /// The run ended where these were expected.
    Incomplete(Vec<Site>),
    /// A panic at this place.
    Panic(String),
    /// The run is too long.
    Endless,
    /// The run cannot be judged.
    Unjudged,
}

/// A run's failure.
#[derive(Clone, Debug)]
pub(super) struct Stop {
    pub cause: Cause,
    pub explanation: String,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self { cause: Cause::Unjudged, explanation: error.to_string() }
    }
}

pub(super) struct State<I: Interaction> {
    source: &'static Source,
    checker: Checker<'static>,
    pub paths: Paths,
    /// The checker's number for each of [`Interaction::ACTIONS`].
    ids: Vec<ActionId>,
    pub actions: Vec<Keyed<I>>,
    /// The last of those, which the peer took early and the decoder has yet to observe.
    foretold: VecDeque<I>,
    /// `None` until the run first waits.
    now: Option<Duration>,
    /// Whether the peer had nothing to send when last asked. A driver may ask thousands of times.
    is_peer_silent: bool,
    chooser: Chooser,
    pub choices: Vec<Choice>,
    /// The sites that the peer favours. It heads for the last.
    wanted: Vec<usize>,
    pub stop: Option<Stop>,
    /// In a run of [`explore`](super::explore), how many actions it may have.
    pub max_actions: Option<usize>,
}

/// `action` as a trace file spells it.
pub(super) fn spelling<I: Interaction>((action, key): Keyed<I>) -> String {
    key.map_or_else(|| action.name().to_owned(), |key| format!("{}({key})", action.name()))
}

fn after(actions: usize) -> String {
    format!("after {}", counted(actions as u64, "action"))
}

fn key_of(key: Option<u64>) -> Option<Key> {
    key.map(|key| Key::Number(key.into()))
}

impl<I: Interaction> State<I> {
    /// A state whose peer favours the sites that this run has not reached.
    pub fn new(chooser: Chooser) -> Self {
        let source = Source::of::<I>();
        let built = Checker::new(&source.document, Settings::default())
            .and_then(|checker| Ok((checker, Paths::new(&source.document)?)));
        let (checker, paths) = built.unwrap_or_else(|error| panic!("{error}"));
        let alphabet = &checker.explainer().model.alphabet;
        let id = |action: &I| alphabet.find(action.name()).expect("the source is the one compiled");
        let mut state = Self {
            ids: I::ACTIONS.iter().map(id).collect(),
            source,
            checker,
            paths,
            actions: Vec::new(),
            foretold: VecDeque::new(),
            now: None,
            is_peer_silent: false,
            chooser,
            choices: Vec::new(),
            wanted: Vec::new(),
            stop: None,
            max_actions: None,
        };
        state.want((0..state.paths.reached().len()).collect());
        state
    }

    /// Begins a run of an exploration.
    pub fn restart(&mut self, chooser: Chooser, wanted: Vec<usize>, max_actions: usize) {
        self.stop = self.checker.reset().err().map(Stop::from);
        self.paths.reset();
        self.actions.clear();
        self.foretold.clear();
        self.now = None;
        self.is_peer_silent = false;
        self.chooser = chooser;
        self.choices.clear();
        self.want(wanted);
        self.max_actions = Some(max_actions);
    }

    fn want(&mut self, mut sites: Vec<usize>) {
        self.wanted.clear();
        while let Some(at) = self.chooser.random(sites.len()) {
            self.wanted.push(sites.swap_remove(at));
        }
    }

    fn id(&self, action: I) -> ActionId {
        self.ids[action.action_number()]
    }

    fn is_keyed(&self, action: I) -> bool {
        self.checker.explainer().model.alphabet[self.id(action)].is_keyed
    }

    pub fn observe(&mut self, action: I, key: Option<u64>) -> Result<(), Stop> {
        match self.foretold.pop_front() {
            None => self.take(action, key),
            Some(foretold) if foretold == action => Ok(()),
            Some(foretold) => {
                let explanation = format!(
                    "`choose_after` was given `{}`, but the decoder observed `{}` there",
                    foretold.name(),
                    action.name()
                );
                Err(Stop { cause: Cause::Unjudged, explanation })
            }
        }
    }

    /// Takes `request` now, and only compares it when the decoder observes it.
    pub fn foretell(&mut self, request: &[I]) -> Result<(), Stop> {
        self.foretold.extend(request);
        request.iter().try_for_each(|&action| self.take(action, None))
    }

    fn take(&mut self, action: I, key: Option<u64>) -> Result<(), Stop> {
        if self.is_keyed(action) && key.is_none() {
            let explanation = format!("`{}` has a key: use `observe_keyed`", action.name());
            return Err(Stop { cause: Cause::Unjudged, explanation });
        }
        let key = key.filter(|_| self.is_keyed(action));
        self.actions.push((action, key));
        self.is_peer_silent = false;
        self.check_length()?;
        self.check_action(self.actions.len() - 1)?;
        self.paths.observe(self.id(action), key_of(key).as_ref()).map_err(Error::from)?;
        Ok(())
    }

    fn check_length(&self) -> Result<(), Stop> {
        let steps = self.actions.len() + self.choices.len();
        if self.max_actions.is_some_and(|most| self.actions.len() > most || steps > MAX_STEPS) {
            let explanation =
                format!("the run does not end within {MAX_STEPS} actions and choices");
            return Err(Stop { cause: Cause::Endless, explanation });
        }
        Ok(())
    }

    fn check_action(&mut self, index: usize) -> Result<(), Stop> {
        let (action, key) = self.actions[index];
        let violations = self.checker.observe(self.id(action), key_of(key).as_ref())?;
        let Some(violation) = violations.first() else { return Ok(()) };
        self.actions.truncate(index + 1);
        Err(self.violated(violation, &after(index)))
    }

    pub fn wait(&mut self, time: Duration) -> Result<(), Stop> {
        if self.now.is_none() {
            // The run has a clock after all, by which everything so far happened at once.
            self.checker.reset()?;
            self.checker.advance(0);
            (0..self.actions.len()).try_for_each(|index| self.check_action(index))?;
        }
        let now = self.now.unwrap_or_default().saturating_add(time);
        self.now = Some(now);
        self.is_peer_silent = false;
        let missed = self.checker.advance(now.as_nanos());
        missed.first().map_or(Ok(()), |miss| Err(self.violated(miss, &format!("at {now:?}"))))
    }

    pub fn check_complete(&mut self) -> Result<(), Stop> {
        // An exploration may have empty runs, and checks that they are not all it has.
        if self.actions.is_empty() && self.max_actions.is_none() {
            let explanation = "no action was observed, so nothing was checked".to_owned();
            return Err(Stop { cause: Cause::Unjudged, explanation });
        } else if self.checker.is_complete() {
            return Ok(());
        }
        let keys = self.checker.unfinished_keys();
        let standing = self.checker.standing(keys.first());
        let key = keys.first().map_or(String::new(), |key| format!(", for key {key}"));
        let place = format!("{}{key}", after(self.actions.len()));
        let explanation = self.text(&self.checker.explainer().unfinished(&standing, &place));
        Err(Stop { cause: Cause::Incomplete(standing.expected), explanation })
    }

    fn violated(&self, violation: &Violation, place: &str) -> Stop {
        let cause = match &violation.fault {
            Fault::Unexpected(_) => Cause::Unexpected(violation.standing.expected.clone()),
            Fault::Missed(_) | Fault::TooEarly(..) | Fault::TableFull(_) => {
                Cause::Timing(violation.fault.clone())
            }
        };
        Stop { cause, explanation: self.text(&self.checker.explainer().explain(violation, place)) }
    }

    fn text(&self, explanation: &Explanation) -> String {
        render::explanation(explanation, &self.source.sources, Style::Plain)
    }

    /// The actions that are receives.
    fn receives(&self) -> impl Iterator<Item = I> {
        let alphabet = &self.checker.explainer().model.alphabet;
        let is_receive =
            move |&action: &I| alphabet[self.id(action)].direction == Direction::Receive;
        I::ACTIONS.iter().copied().filter(is_receive)
    }

    pub fn choose_receive(&mut self) -> Result<Option<I>, Stop> {
        if self.is_peer_silent {
            return Ok(None);
        }
        let chosen = self.choose(&Vec::from_iter(self.receives().map(|action| (action, None))))?;
        self.is_peer_silent = chosen.is_none();
        Ok(chosen.map(|(action, _)| action))
    }

    /// The receives, those that have a key once for each live value and for one that is not.
    pub fn keyed_receives(&self) -> Vec<Keyed<I>> {
        let number =
            |key: Key| if let Key::Number(key) = key { u64::try_from(key).ok() } else { None };
        let mut keys: Vec<u64> = self.checker.live_keys().into_iter().filter_map(number).collect();
        keys.extend((1..=u64::MAX).find(|key| keys.binary_search(key).is_err()));
        let with_keys = |action: I| match self.is_keyed(action) {
            true => keys.iter().map(|&key| (action, Some(key))).collect(),
            false => vec![(action, None)],
        };
        self.receives().flat_map(with_keys).collect()
    }

    /// One of `offered` that would be no violation. It is no choice if there is just one.
    pub fn choose(&mut self, offered: &[Keyed<I>]) -> Result<Option<Keyed<I>>, Stop> {
        let is_allowed =
            |&(action, key): &Keyed<I>| self.checker.allows(self.id(action), key_of(key).as_ref());
        let options: Vec<Keyed<I>> = offered.iter().copied().filter(is_allowed).collect();
        if options.len() < 2 {
            return Ok(options.first().copied());
        }
        let label = |&(action, key): &Keyed<I>| {
            let first = key.unwrap_or(0).wrapping_mul(I::ACTIONS.len() as u64);
            first.wrapping_add(action.action_number() as u64)
        };
        let favoured = self.favoured(&options)?;
        let (choice, at) = self.chooser.among(&Vec::from_iter(options.iter().map(label)), favoured);
        self.choices.push(choice);
        self.check_length()?;
        Ok(Some(options[at]))
    }

    /// The option that leads soonest to the first wanted site that is still within reach.
    fn favoured(&mut self, options: &[Keyed<I>]) -> Result<Option<usize>, Error> {
        if self.wanted.is_empty() || self.chooser.random(STRAYS_ONE_IN) == Some(0) {
            return Ok(None);
        }
        // Options that are as good as each other take turns at being first.
        let first = self.chooser.random(options.len()).unwrap_or(0);
        let turned = options[first..].iter().chain(&options[..first]);
        let turned = Vec::from_iter(turned.map(|&(action, key)| (self.id(action), key_of(key))));
        while let Some(&site) = self.wanted.last() {
            if let Some(at) = self.paths.toward(site, &turned)? {
                return Ok(Some((first + at) % options.len()));
            }
            self.wanted.pop();
        }
        Ok(None)
    }

    pub fn pick(&mut self, bound: usize) -> Result<usize, Stop> {
        let choice = self.chooser.number(bound);
        let number = choice.label as usize;
        self.choices.push(choice);
        self.check_length().map(|()| number)
    }

    /// Saves the run as a trace file, if `SEQMON_TRACES` asks for that. Equal runs share a file.
    pub fn save(&self) {
        let folder = std::env::var_os("SEQMON_TRACES").filter(|folder| !folder.is_empty());
        let Some(folder) = folder.filter(|_| !self.actions.is_empty()) else { return };
        let text: String = self.actions.iter().map(|&action| spelling(action) + "\n").collect();
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        let folder = PathBuf::from(folder).join(&self.source.document.name.text);
        let path = folder.join(format!("{:016x}.trace", hasher.finish()));
        let saved = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, text));
        if let Some(error) = saved.err().filter(|_| !std::thread::panicking()) {
            panic!("cannot save `{}` for SEQMON_TRACES: {error}", path.display());
        }
    }
}

impl<I: Interaction> Drop for State<I> {
    fn drop(&mut self) {
        if self.max_actions.is_none() {
            self.save();
        }
    }
}
