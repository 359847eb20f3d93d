//! Which of an interaction's written actions some runs have reached.

mod graph;
mod meter;
mod paths;
mod sites;
mod tour;

use std::collections::BTreeMap;
use std::fmt::Write;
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
        let more = (arrows.len() > QUOTED)
            .then(|| format!("{} more arrows were missed; lcov lists all", arrows.len() - QUOTED));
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
        let missed = self.missed().map(|written| diagram::Site {
            pos: written.pos,
            lifeline: written.action.lifeline.clone(),
            direction: written.action.direction,
        });
        let marks =
            Marks { caption: Some(self.summary()), missed: missed.collect(), ..Marks::default() };
        diagram::svg(&document.spec, Some(&document.name.text), &marks)
    }

    /// An lcov tracefile. A line counts the runs of its least
    /// reached action, so that it shows as missed if any is. Each action is also a branch.
    pub fn lcov(&self, sources: &Sources) -> String {
        let mut files: BTreeMap<&Path, BTreeMap<usize, Vec<u64>>> = BTreeMap::new();
        for written in &self.written {
            let (path, line) = written.place(sources);
            files.entry(path).or_default().entry(line).or_default().push(written.runs);
        }
        let mut text = String::new();
        for (path, lines) in files {
            let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            // The format has no escapes, and a line end would begin another record.
            let path = path.to_string_lossy().replace(['\n', '\r'], "?");
            write_record(&mut text, &path, &lines).expect("a string takes any text");
        }
        text
    }
}

fn write_record(
    text: &mut String,
    path: &str,
    lines: &BTreeMap<usize, Vec<u64>>,
) -> std::fmt::Result {
    writeln!(text, "TN:\nSF:{path}")?;
    for (line, actions) in lines {
        for (branch, runs) in actions.iter().enumerate() {
            writeln!(text, "BRDA:{line},0,{branch},{runs}")?;
        }
    }
    let actions = || lines.values().flatten();
    writeln!(
        text,
        "BRF:{}\nBRH:{}",
        actions().count(),
        actions().filter(|&&runs| runs > 0).count()
    )?;
    for (line, actions) in lines {
        writeln!(text, "DA:{line},{}", actions.iter().min().unwrap_or(&0))?;
    }
    let hit = lines.values().filter(|actions| !actions.contains(&0)).count();
    writeln!(text, "LF:{}\nLH:{hit}\nend_of_record", lines.len())
}
