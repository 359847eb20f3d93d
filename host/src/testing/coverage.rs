//! What several runs have reached.

use std::fmt;
use std::marker::PhantomData;
use std::path::PathBuf;

use seqmon::Interaction;

use super::Run;
use super::source::Source;
use crate::cover::Tally;
use crate::render::{self, Style};

/// Which actions of the diagram some runs have reached, as `seqmon cover` counts them: an action
/// that is written on two lines counts twice.
///
/// It is displayed as a summary, with the missed lines quoted. Tests on several threads can share
/// one in a `Mutex`.
///
/// ```
/// use seqmon_host::testing::{Coverage, Run};
///
/// seqmon::interaction! { Link { mcu!ask; alt { mcu?yes; } else { mcu?no; } } }
///
/// let run = Run::new();
/// run.observe(Link::McuSendsAsk);
/// run.observe(Link::McuReceivesYes);
///
/// let mut coverage = Coverage::new();
/// coverage.add(&run);
/// assert_eq!((coverage.covered(), coverage.total()), (2, 3));
/// assert_eq!(coverage.missed()[0].action, Link::McuReceivesNo);
/// ```
#[derive(Clone)]
pub struct Coverage<I> {
    pub(super) tally: Tally,
    interaction: PhantomData<I>,
}

/// A written action that no run has reached.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Missed<I> {
    /// The action.
    pub action: I,
    /// The file that has its arrow.
    pub file: PathBuf,
    /// The arrow's line, from 1.
    pub line: usize,
}

impl<I: Interaction> Coverage<I> {
    /// An empty coverage.
    ///
    /// # Panics
    ///
    /// As [`Run::new`].
    #[must_use]
    pub fn new() -> Self {
        Self::of(Tally::new(&Run::<I>::new().state().paths))
    }

    pub(super) fn of(tally: Tally) -> Self {
        Self { tally, interaction: PhantomData }
    }

    /// Adds what `run` has reached, if it ends here.
    pub fn add(&mut self, run: &Run<I>) {
        self.tally.add(&run.state().paths);
    }

    /// Adds what other runs have reached.
    pub fn merge(&mut self, other: &Self) {
        self.tally.merge(&other.tally);
    }

    /// How many written actions were reached.
    #[must_use]
    pub fn covered(&self) -> usize {
        self.tally.covered()
    }

    /// How many written actions can happen.
    #[must_use]
    pub fn total(&self) -> usize {
        self.tally.all().len()
    }

    /// Those that were not reached, in source order.
    #[must_use]
    pub fn missed(&self) -> Vec<Missed<I>> {
        let missed = self.tally.missed().map(|written| {
            let (file, line) = written.place(&Source::of::<I>().sources);
            let action = I::from_name(&written.action.to_string());
            let action = action.expect("the source is the one that was compiled");
            Missed { action, file: file.to_owned(), line }
        });
        missed.collect()
    }

    /// An lcov tracefile, for `genhtml` and coverage services.
    #[must_use]
    pub fn lcov(&self) -> String {
        self.tally.lcov(&Source::of::<I>().sources)
    }

    /// The diagram as SVG, with what was missed marked on it.
    #[must_use]
    pub fn svg(&self) -> String {
        self.tally.picture(&Source::of::<I>().document)
    }
}

impl<I: Interaction> Default for Coverage<I> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I: Interaction> fmt::Display for Coverage<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sources = &Source::of::<I>().sources;
        f.write_str(&render::explanation(&self.tally.explanation(), sources, Style::Plain))
    }
}

impl<I: Interaction> fmt::Debug for Coverage<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coverage").field("missed", &self.missed()).finish_non_exhaustive()
    }
}
