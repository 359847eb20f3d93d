//! Adds up the coverage of traces.

use std::io::Read;

use seqmon_codegen::model::Model;
use seqmon_codegen::read::Document;

use super::{Paths, Tally};
use crate::check::{Checker, Follower, Found, Outcome, Settings};
use crate::error::Error;
use crate::trace::{Remark, Trace};

/// Judges traces, and counts the valid part of each.
pub struct Meter<'a> {
    checker: Checker<'a>,
    paths: Paths,
    tally: Tally,
}

impl<'a> Meter<'a> {
    /// A meter that has seen no trace. `settings` must have no recovery.
    pub fn new(document: &'a Document, settings: Settings) -> Result<Self, Error> {
        let checker = Checker::new(document, settings)?;
        let mut paths = Paths::new(document)?;
        if settings.starts_anywhere {
            paths.start_anywhere()?;
        }
        Ok(Self { checker, tally: Tally::new(&paths), paths })
    }

    /// The interaction.
    pub fn model(&self) -> &Model {
        self.checker.explainer().model
    }

    /// Counts `trace` up to its end or its first violation, which becomes a warning.
    pub fn add(&mut self, trace: &mut Trace<impl Read>) -> Result<Outcome, Error> {
        self.paths.reset();
        let mut follower = Follower::new(&mut self.checker, trace)?;
        let found =
            follower.next_violation_with(|action, key| Ok(self.paths.observe(action, key)?))?;
        let mut warnings = Vec::new();
        if let Some(Found { line, violation: Some(violation), .. }) = found {
            let headline = follower.explainer().headline(&violation.fault, violation.key.as_ref());
            warnings.push(Remark {
                is_warning: true,
                line: Some(line),
                message: format!("{headline}, so the trace counts only up to here"),
                help: Some("`seqmon check` explains it".to_owned()),
            });
        }
        let mut outcome = follower.outcome()?;
        outcome.warnings.append(&mut warnings);
        self.tally.add(&self.paths);
        Ok(outcome)
    }

    /// What the traces have reached.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }
}
