//! The conformance corpus, which is kept outside the project. `SEQMON_CORPUS` names its folder.

use std::path::PathBuf;

use crate::read;

/// A file of the corpus.
pub fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SEQMON_CORPUS").expect("SEQMON_CORPUS names the corpus"))
        .join(name)
}

/// The objects of a file with one on each line.
pub fn lines(name: &str) -> Vec<serde_json::Value> {
    read(path(name))
        .lines()
        .map(|line| serde_json::from_str(line).expect("each line is JSON"))
        .collect()
}

/// The rows of a tab-separated file, without its header.
pub fn rows(name: &str) -> Vec<Vec<String>> {
    read(path(name))
        .lines()
        .skip(1)
        .map(|line| line.split('\t').map(str::to_owned).collect())
        .collect()
}
