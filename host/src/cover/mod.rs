//! Which of an interaction's written actions some runs have reached.

mod graph;
mod lcov;
mod meter;
mod paths;
mod sites;
mod tour;

use std::collections::BTreeMap;
use std::path::Path;

pub use meter::Meter;
pub use paths::Paths;
use seqmon_codegen::read::Document;
use seqmon_codegen::source::{Pos, Sources};
use seqmon_codegen::syntax::ActionName;
pub use tour::tour;

use crate::diagram::{self, Marks};
use crate::explain::{Explanation, Label, Role};

/// The missed places that are quoted. Quoting is slow, and nobody reads more.
const QUOTED: usize = 200;

/// One visible end of one arrow.
#[derive(Clone, Debug)]
pub struct Written {
    /// The action.
    pub action: ActionName,
    /// The arrow.
    pub pos: Pos,
    /// How many runs have reached it.
    pub runs: u64,
}

impl Written {
    /// Its file, and its line from 1.
    pub fn place<'a>(&self, sources: &'a Sources) -> (&'a Path, usize) {
        let file = sources.file(self.pos.file);
        file.map_or((Path::new(""), 0), |file| (&file.path, file.line_column(self.pos.start).0))
    }
}

/// The written actions that can happen, in source order.
#[derive(Clone, Debug)]
pub struct Tally {
    written: Vec<Written>,
}

impl Tally {
    /// The tally of no run.
    pub fn new(paths: &Paths) -> Self {
        let alphabet = &paths.model().alphabet;
        let written = paths.sites().all().iter().map(|site| Written {
            action: alphabet.action_name(site.action),
            pos: site.pos,
            runs: 0,
        });
        Self { written: written.collect() }
    }

    /// Counts the run that `paths` has been given.
    pub fn add(&mut self, paths: &Paths) {
        for (written, is_reached) in self.written.iter_mut().zip(paths.reached()) {
            written.runs += u64::from(is_reached);
        }
    }

    /// Counts the runs of another tally of the same interaction.
    pub fn merge(&mut self, other: &Self) {
        for (written, other) in self.written.iter_mut().zip(&other.written) {
            written.runs += other.runs;
        }
    }

    /// All the written actions.
    pub fn all(&self) -> &[Written] {
        &self.written
    }

    /// Those that no run has reached.
    pub fn missed(&self) -> impl Iterator<Item = &Written> {
        self.written.iter().filter(|written| written.runs == 0)
    }

    /// How many some run has reached.
    pub fn covered(&self) -> usize {
        self.written.len() - self.missed().count()
    }

    /// The share that some run has reached. If nothing can happen, nothing was checked: it is 0.
    pub fn percent(&self) -> f64 {
        (100 * self.covered()) as f64 / self.written.len().max(1) as f64
    }

    /// The verdict, in a line. The share is rounded down, so that 100% means all.
    pub fn summary(&self) -> String {
        let covered = self.covered();
        let total = self.written.len();
        let Some(tenths) = (1000 * covered).checked_div(total) else {
            return "no written action can happen".to_owned();
        };
        format!("{covered} of {total} written actions reached ({}.{}%)", tenths / 10, tenths % 10)
    }

    /// The summary, with what was missed marked in the source.
    pub fn explanation(&self) -> Explanation {
        let mut arrows: BTreeMap<Pos, Vec<String>> = BTreeMap::new();
        for written in self.missed() {
            arrows.entry(written.pos).or_default().push(format!("`{}`", written.action));
        }
        let label = |(pos, actions): (&Pos, &Vec<String>)| Label {
            pos: *pos,
            role: Role::Primary,
            text: format!("not reached: {}", actions.join(", ")),
        };
        let more = (arrows.len() > QUOTED).then(|| {
            format!(
                "{} more arrows were missed; an lcov file lists them all",
                arrows.len() - QUOTED
            )
        });
        Explanation {
            heading: "coverage",
            title: self.summary(),
            labels: arrows.iter().take(QUOTED).map(label).collect(),
            notes: more.into_iter().collect(),
            ..Explanation::default()
        }
    }

    /// The diagram as SVG, with what was missed marked on it.
    pub fn picture(&self, document: &Document) -> String {
        let missed = self.missed().map(|written| diagram::Site::new(written.pos, &written.action));
        let marks =
            Marks { caption: Some(self.summary()), missed: missed.collect(), ..Marks::default() };
        diagram::svg(&document.spec, Some(&document.name.text), &marks)
    }
}
