//! Several interactions whose reports share one console.

use super::{Decoder, unknown_fingerprint};
use crate::capture::Report;
use crate::error::Remark;
use crate::explain::{Explainer, Violation};
use crate::words::either;

/// Gives each report to the interaction whose fingerprint it carries.
pub struct Decoders<'a>(Vec<Decoder<'a>>);

impl<'a> Decoders<'a> {
    /// Of several that fit a report equally well, the first explains it.
    pub fn new(decoders: Vec<Decoder<'a>>) -> Self {
        Self(decoders)
    }

    /// The fingerprint of each interaction under its own options.
    pub fn fingerprints(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(Decoder::fingerprint)
    }

    /// What `report` says, and the interaction to explain it by. An error refuses only this report.
    pub fn decode(&mut self, report: &Report) -> Result<(Explainer<'_>, Violation), Remark> {
        let fitting = self.fitting(report.fingerprint);
        let Some((&first, twins)) = fitting.split_first() else {
            return Err(unknown_fingerprint(report.fingerprint, &self.0));
        };
        let mut violation = self.0[first].decode(report)?;
        if !twins.is_empty() {
            let names = twins.iter().map(|&at| format!("`{}`", self.0[at].document.name.text));
            violation.notes.push(format!(
                "the report could also be of {}, with the same fingerprint: to pick one, end the path with `#` and its name",
                either(names)
            ));
        }
        Ok((self.0[first].explainer(), violation))
    }

    /// The interactions that have this fingerprint as they are written, or else in another layout.
    fn fitting(&mut self, fingerprint: u32) -> Vec<usize> {
        let is_as_written = self.fingerprints().any(|own| own == fingerprint);
        let all = 0..self.0.len();
        let fits = |&at: &usize| match is_as_written {
            true => self.0[at].fingerprint() == fingerprint,
            false => self.0[at].find_tables(fingerprint),
        };
        all.filter(fits).collect()
    }
}
