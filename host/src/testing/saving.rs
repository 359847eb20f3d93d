//! Saves runs as trace files, so that `seqmon cover` can add up those of many processes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

/// Saves a run of the interaction `name`, if `SEQMON_TRACES` names a folder. Equal runs share a file.
pub(super) fn save(name: &str, actions: impl Iterator<Item = String>) {
    let folder = std::env::var_os("SEQMON_TRACES").filter(|folder| !folder.is_empty());
    let Some(folder) = folder.map(|folder| PathBuf::from(folder).join(name)) else { return };
    let text: String = actions.map(|action| action + "\n").collect();
    if text.is_empty() {
        return;
    }
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let path = folder.join(format!("{:016x}.trace", hasher.finish()));
    let saved = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, text));
    if let Some(error) = saved.err().filter(|_| !std::thread::panicking()) {
        panic!("cannot save `{}` for SEQMON_TRACES: {error}", path.display());
    }
}
