//! Why a run failed.

use seqmon_codegen::model::Site;

use crate::error::Error;
use crate::explain::Fault;

/// The kind and place of a failure. Failures with equal causes count as one.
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
    /// The driver waits for ever for something that cannot come.
    Stuck,
    /// The run cannot be judged.
    Unjudged,
}

/// A run's failure.
#[derive(Clone, Debug)]
pub(super) struct Stop {
    pub cause: Cause,
    pub explanation: String,
}

impl Stop {
    /// The test has misused the run, or a limit was passed.
    pub fn unjudged(explanation: String) -> Self {
        Self { cause: Cause::Unjudged, explanation }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::unjudged(error.to_string())
    }
}
