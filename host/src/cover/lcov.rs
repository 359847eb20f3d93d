//! Writes coverage as an lcov tracefile.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use seqmon_codegen::source::Sources;

use super::Tally;

impl Tally {
    /// An lcov tracefile. A line counts the runs of its least reached action, so that it shows as
    /// missed if any is. Each action is also a branch.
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
