//! The compiler's only contact with the file system.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// The files that a compilation can reach.
#[derive(Debug, Default)]
pub(crate) struct Disk {
    /// Where relative paths start; empty for the working directory.
    root: PathBuf,
    missing: BTreeSet<PathBuf>,
}

impl Disk {
    pub fn rooted_at(root: PathBuf) -> Self {
        Self { root, missing: BTreeSet::new() }
    }

    /// Opens a plain file. A pipe or a device is refused, since it could make a build wait for ever.
    pub fn open(&mut self, path: &Path) -> io::Result<File> {
        let path = self.root.join(path);
        match fs::metadata(&path) {
            Ok(metadata) if metadata.is_file() => File::open(path),
            Ok(_) => Err(io::Error::other("it is not a file")),
            Err(error) => {
                if is_missing(&error) {
                    self.missing.insert(path);
                }
                Err(error)
            }
        }
    }

    /// Each path that [`Self::open`] did not find, from the root.
    pub fn missing(&self) -> impl Iterator<Item = &Path> {
        self.missing.iter().map(PathBuf::as_path)
    }

    /// Whether there is a plain file at `path`.
    pub fn is_file(&self, path: &Path) -> bool {
        self.root.join(path).is_file()
    }

    /// One spelling for all the paths of a file, to recognise it when it comes again.
    pub fn identity(&self, path: &Path) -> PathBuf {
        let path = self.root.join(path);
        path.canonicalize().unwrap_or(path)
    }

    /// The names in the folder where `path` would be, in order.
    pub fn siblings(&self, path: &Path) -> Vec<String> {
        let folder = self.root.join(path.with_file_name("."));
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }
}

/// Whether `error` says that nothing is at a path.
pub(crate) fn is_missing(error: &io::Error) -> bool {
    use io::ErrorKind::{InvalidFilename, NotADirectory, NotFound};
    matches!(error.kind(), NotFound | NotADirectory | InvalidFilename)
}
