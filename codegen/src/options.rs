//! What `#[seqmon(...)]` can ask of the compiler.

use std::fmt;

use crate::limits;
use crate::source::Pos;

/// How the automaton is stored and stepped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A bit for each state that the run may be in.
    Bitset,
    /// One state number, and a table of the next state for each action.
    Dfa,
    /// Several small automata that run side by side.
    Factored,
}

impl Layout {
    /// Every layout.
    pub const ALL: [Self; 3] = [Self::Bitset, Self::Dfa, Self::Factored];

    /// The name in options and in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bitset => "bitset",
            Self::Dfa => "dfa",
            Self::Factored => "factored",
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What the choice of tables favours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimize {
    /// Few bytes.
    Size,
    /// Few instructions.
    Speed,
}

/// The options of one interaction.
#[derive(Clone, Debug)]
pub struct Options {
    /// The layout asked for; `None` is `auto`.
    pub layout: Option<Layout>,
    /// What the choice of tables favours.
    pub optimize: Optimize,
    /// The most bytes of tables, and where that was written.
    pub max_flash: Option<(u64, Pos)>,
    /// The most states to explore.
    pub max_states: usize,
    /// Whether a monitor must be able to join a run midway.
    pub resync: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            layout: None,
            optimize: Optimize::Size,
            max_flash: None,
            max_states: limits::STATES,
            resync: false,
        }
    }
}
