//! What a run under test knows: its checker, its paths through the diagram, and its choices.

mod peer;

use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use seqmon::Interaction;
use seqmon_codegen::model::ActionId;

use super::choices::{Choice, Chooser};
use super::saving;
use super::source::Source;
use super::stop::{Cause, Stop};
use crate::check::{Checker, Settings};
use crate::cover::Paths;
use crate::error::Error;
use crate::explain::{Explanation, Fault, Violation};
use crate::render::{self, Style};
use crate::trace::Key;
use crate::words::{counted, with_key};

/// The actions and choices after which an explored run is taken never to end.
pub(super) const MAX_STEPS: usize = 100_000;
/// The calls in a row with no action after which an explored driver is taken to be stuck. A
/// driver that polls may well try a million times before it gives up.
const MAX_IDLE_CALLS: usize = 10_000_000;

/// An action with its key.
pub(super) type Keyed<I> = (I, Option<u64>);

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
    /// The numbers of the actions that the peer chose before then.
    chosen_untimed: BTreeSet<usize>,
    /// The calls since the last action, and how many there may be.
    idle_calls: usize,
    max_idle_calls: usize,
    /// Whether the peer had nothing to send when last asked. A driver may ask thousands of times.
    is_peer_silent: bool,
    chooser: Chooser,
    pub choices: Vec<Choice>,
    /// The sites that the peer favours. It heads for the last.
    wanted: Vec<usize>,
    pub stop: Option<Stop>,
    /// In a run of [`explore`](crate::testing::explore()), how many actions it may have.
    pub max_actions: Option<usize>,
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
            chosen_untimed: BTreeSet::new(),
            idle_calls: 0,
            max_idle_calls: MAX_IDLE_CALLS,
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
        self.chosen_untimed.clear();
        self.idle_calls = 0;
        self.is_peer_silent = false;
        self.chooser = chooser;
        self.choices.clear();
        self.want(wanted);
        self.max_actions = Some(max_actions);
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
                Err(Stop::unjudged(explanation))
            }
        }
    }

    /// Takes `request` now, and only compares it when the decoder observes it.
    pub fn foretell(&mut self, request: &[I]) -> Result<(), Stop> {
        if let Some(keyed) = request.iter().find(|&&action| self.is_keyed(action)) {
            let explanation =
                format!("`{}` has a key, which `choose_after` cannot take", keyed.name());
            return Err(Stop::unjudged(explanation));
        }
        self.foretold.extend(request);
        request.iter().try_for_each(|&action| self.take(action, None))
    }

    fn take(&mut self, action: I, key: Option<u64>) -> Result<(), Stop> {
        if self.is_keyed(action) && key.is_none() {
            let explanation = format!("`{}` has a key: use `observe_keyed`", action.name());
            return Err(Stop::unjudged(explanation));
        }
        let key = key.filter(|_| self.is_keyed(action));
        self.actions.push((action, key));
        self.idle_calls = 0;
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

    /// Fails if the driver has called the run so often, with no action, that it must be stuck.
    pub fn count_call(&mut self) -> Result<(), Stop> {
        self.idle_calls += 1;
        if self.max_actions.is_none() || self.idle_calls <= self.max_idle_calls {
            return Ok(());
        }
        let explanation = format!(
            "{}: the driver seems to wait for ever: it called the run {} times, and no action came",
            after(self.actions.len()),
            self.max_idle_calls
        );
        // One stuck run is enough to report, so later ones are given up sooner.
        self.max_idle_calls = MAX_STEPS;
        Err(Stop { cause: Cause::Stuck, explanation })
    }

    fn check_action(&mut self, index: usize) -> Result<(), Stop> {
        let (action, key) = self.actions[index];
        let violations = self.checker.observe(self.id(action), key_of(key).as_ref())?;
        // Until the run had a clock, the peer could not keep a quiet time. That is not the driver's fault.
        let is_excused = |violation: &Violation| {
            matches!(violation.fault, Fault::TooEarly(..))
                && self.now.is_none()
                && self.chosen_untimed.contains(&action.action_number())
        };
        let Some(violation) = violations.iter().find(|it| !is_excused(it)) else { return Ok(()) };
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
        // Only the end of a quiet time can give a silent peer something to send.
        self.is_peer_silent &= self.checker.explainer().model.quiet_times.is_empty();
        let missed = self.checker.advance(now.as_nanos());
        missed.first().map_or(Ok(()), |miss| Err(self.violated(miss, &format!("at {now:?}"))))
    }

    pub fn check_complete(&mut self) -> Result<(), Stop> {
        // An exploration may have empty runs, and checks that they are not all it has.
        if self.actions.is_empty() && self.max_actions.is_none() {
            let explanation = "no action was observed, so nothing was checked".to_owned();
            return Err(Stop::unjudged(explanation));
        } else if let Some(foretold) = self.foretold.front() {
            let name = foretold.name();
            let explanation =
                format!("`choose_after` was given `{name}`, but the decoder never observed it");
            return Err(Stop::unjudged(explanation));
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

    /// Saves the run as a trace file, if `SEQMON_TRACES` asks for that.
    pub fn save(&self) {
        let lines = self.actions.iter().map(|&(action, key)| with_key(action.name(), key));
        saving::save(&self.source.document.name.text, lines);
    }
}

impl<I: Interaction> Drop for State<I> {
    fn drop(&mut self) {
        if self.max_actions.is_none() {
            self.save();
        }
    }
}
