//! Runs a test against many peers, and keeps the shortest run of each failure.

use std::fmt;

use seqmon::Interaction;

use super::choices::{Choice, Chooser};
use super::shrink::{Failed, shrink};
use super::state::MAX_STEPS;
use super::stop::{Cause, Stop};
use super::{Coverage, Run, panics};
use crate::cover::Tally;
use crate::words::with_key;

/// The different failures that are kept.
const FAILURES: usize = 8;

/// Calls `test` `runs` times, each time with a peer that makes other random choices. The peers
/// favour the lines of the diagram that no run has reached yet.
///
/// A run fails at a violation or a panic. It also fails if it seems endless: after 100,000 actions
/// and choices, or after 10,000,000 calls of the run in a row with no action.
///
/// Failures at the same place in the diagram, or with a panic on the same line, count as one. Up to
/// eight are kept, and each is shortened by calling `test` up to 3,000 times more. So `test` should
/// make all its decisions through the run, and build its driver anew each time.
///
/// The same seed gives the same findings. Panics of this thread are not printed meanwhile.
///
/// # Panics
///
/// If no run observed any action or failed, since nothing was then tested; and as [`Run::new`].
pub fn explore<I: Interaction>(seed: u64, runs: u32, mut test: impl FnMut(&Run<I>)) -> Findings<I> {
    let run = Run::<I>::new();
    let mut tally = Tally::new(&run.state().paths);
    let mut failures: Vec<Failure<I>> = Vec::new();
    let mut has_observed = false;
    for number in 0..runs {
        // Half the runs head for what is missed. The rest wander, in case the driver bars the way.
        let missed = tally.all().iter().enumerate().filter(|(_, written)| written.runs == 0);
        let wanted = missed.map(|(site, _)| site).filter(|_| number % 2 == 1).collect();
        run.state().restart(Chooser::seeded(seed, number.into()), wanted, MAX_STEPS);
        let failure = attempt(&run, &mut test, seed);
        let covered = tally.covered();
        tally.add(&run.state().paths);
        if tally.covered() > covered {
            run.state().save();
        }
        has_observed |= !run.state().actions.is_empty();
        let Some(failure) = failure else { continue };
        match failures.iter().position(|known| known.stop.cause == failure.stop.cause) {
            // A later run that seems stuck was given less time, and may only be slow.
            Some(_) if failure.stop.cause == Cause::Stuck => {}
            Some(known) if failure.is_better_than(&failures[known]) => failures[known] = failure,
            None if failures.len() < FAILURES => failures.push(failure),
            Some(_) | None => {}
        }
    }
    assert!(has_observed || !failures.is_empty(), "no action was observed in {runs} runs");
    let shorten = |failure: Failure<I>| match failure.stop.cause.clone() {
        Cause::Endless | Cause::Stuck => failure,
        cause => shrink(failure, |script, max_actions| {
            run.state().restart(Chooser::scripted(script), Vec::new(), max_actions);
            attempt(&run, &mut test, seed).filter(|failure| failure.stop.cause == cause)
        }),
    };
    let mut failures: Vec<Failure<I>> = failures.into_iter().map(shorten).collect();
    failures.sort_by_key(|failure| failure.actions.len());
    Findings { seed, runs, failures, coverage: Coverage::of(tally) }
}

fn attempt<I: Interaction>(
    run: &Run<I>,
    test: &mut impl FnMut(&Run<I>),
    seed: u64,
) -> Option<Failure<I>> {
    let panic = panics::catch(|| test(run));
    let state = run.state();
    let stop = state.stop.clone().or_else(|| {
        let panics::Panic { place, message } = panic?;
        Some(Stop {
            explanation: format!("panicked at {place}:\n{message}"),
            cause: Cause::Panic(place),
        })
    })?;
    let (actions, keys) = state.actions.iter().copied().unzip();
    Some(Failure { seed, actions, keys, choices: state.choices.clone(), stop })
}

/// What [`explore()`] found. It is displayed as its failures, each explained.
#[must_use = "call `assert_ok`, or look at the failures"]
#[derive(Clone, Debug)]
pub struct Findings<I: Interaction> {
    seed: u64,
    runs: u32,
    failures: Vec<Failure<I>>,
    coverage: Coverage<I>,
}

impl<I: Interaction> Findings<I> {
    /// The different failures, shortest first.
    #[must_use]
    pub fn failures(&self) -> &[Failure<I>] {
        &self.failures
    }

    /// What the seeded runs reached.
    #[must_use]
    pub fn coverage(&self) -> &Coverage<I> {
        &self.coverage
    }

    /// Fails the test, with each failure explained, if there was any.
    #[track_caller]
    pub fn assert_ok(&self) {
        assert!(self.failures.is_empty(), "{self}");
    }
}

impl<I: Interaction> fmt::Display for Findings<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, runs, failures, .. } = self;
        write!(f, "different failures in {runs} runs from seed {seed}: {}", failures.len())?;
        failures.iter().try_for_each(|failure| write!(f, "\n\n{failure}"))
    }
}

/// The shortest run that was found to fail in one way. It is displayed as its explanation, its
/// actions, its seed and the call that replays it.
#[derive(Clone, Debug)]
pub struct Failure<I> {
    seed: u64,
    actions: Vec<I>,
    keys: Vec<Option<u64>>,
    choices: Vec<Choice>,
    stop: Stop,
}

impl<I: Interaction> Failure<I> {
    /// The run's actions. If one was a violation, it is the last.
    #[must_use]
    pub fn actions(&self) -> &[I] {
        &self.actions
    }

    /// What [`Run::replay`] needs to make this run again.
    #[must_use]
    pub fn choices(&self) -> Vec<u64> {
        self.script()
    }
}

impl<I> Failed for Failure<I> {
    fn action_count(&self) -> usize {
        self.actions.len()
    }

    fn made(&self) -> &[Choice] {
        &self.choices
    }
}

impl<I: Interaction> fmt::Display for Failure<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nseed {}", self.stop.explanation, self.seed)?;
        if self.stop.cause == Cause::Endless {
            return Ok(());
        }
        f.write_str("; the shortest run found:")?;
        for (&action, &key) in self.actions.iter().zip(&self.keys) {
            write!(f, " {}", with_key(action.name(), key))?;
        }
        write!(f, "\nto make it again, give the test `&Run::replay(&{:?})`", self.script())
    }
}
