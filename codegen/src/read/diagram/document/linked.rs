//! Reads the files that a document names. Nothing is ever fetched.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::limits::{self, Budget};
use crate::read::diagram::line::{self, Line, excerpt};
use crate::source::{FileId, Pos, Sources, is_missing};

/// What a link costs beyond its text, so that many empty ones also use up the budget.
const LINK_COST_BYTES: usize = 1024;

/// A file as a document names it.
pub struct Link {
    pub path: String,
    pub pos: Pos,
    pub start: Start,
}

/// Where the path of a [`Link`] starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// In the document's folder.
    Beside,
    /// In a folder that only the documentation tool's settings name. We take the nearest one, from
    /// the document's upwards, in which the path exists.
    Above,
}

impl Link {
    /// A path as Sphinx takes it: a leading `/` is the root of the documentation.
    pub fn sphinx(written: &str, pos: Pos) -> Self {
        let start = if written.starts_with('/') { Start::Above } else { Start::Beside };
        Self { path: written.trim_start_matches('/').to_owned(), pos, start }
    }

    /// The file's name, without and with its extension.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let path = Path::new(&self.path);
        let names = path.file_stem().into_iter().chain(path.file_name());
        names.map(|name| name.to_string_lossy().into_owned())
    }
}

/// Opens each linked file once, and bounds the text that links and attributes bring in.
pub struct Linked<'a> {
    sources: &'a mut Sources,
    files: BTreeMap<PathBuf, FileId>,
    budget: Budget,
}

impl<'a> Linked<'a> {
    pub fn new(sources: &'a mut Sources) -> Self {
        Self { sources, files: BTreeMap::new(), budget: Budget::new(limits::FILE_BYTES as u64) }
    }

    pub fn sources(&self) -> &Sources {
        self.sources
    }

    /// Takes `bytes` from what the document may still bring in.
    pub fn spend(&mut self, bytes: usize, pos: Pos) -> Result<(), Diagnostic> {
        self.budget.spend(bytes).map_err(|_| {
            let limit_mib = limits::FILE_BYTES >> 20;
            let message = format!("the document expands past the limit of {limit_mib} MiB");
            Diagnostic::error(pos, message).help("keep the diagram in a file, and give that file")
        })
    }

    /// Whether the linked file is there. Unlike a failed [`Self::lines`], this leaves no trace.
    pub fn exists(&mut self, link: &Link) -> bool {
        self.spend(LINK_COST_BYTES, link.pos).is_ok()
            && self.sources.disk().is_file(&self.path(link))
    }

    pub fn lines(&mut self, link: &Link) -> Result<Vec<Line>, Diagnostic> {
        self.spend(LINK_COST_BYTES, link.pos)?;
        if link.path.contains("://") {
            let message = format!("`{}` is remote and is never fetched", excerpt(&link.path));
            return Err(Diagnostic::error(link.pos, message).help("keep a copy in the project"));
        }
        let path = self.path(link);
        let identity = self.sources.disk().identity(&path);
        let opened =
            self.files.get(&identity).map_or_else(|| self.sources.open(&path), |&id| Ok(id));
        let file = opened.map_err(|cause| {
            let shown = excerpt(&link.path);
            let message = if is_missing(&cause) {
                format!("cannot find `{shown}`, which holds this diagram")
            } else {
                format!("cannot read `{shown}`: {cause}")
            };
            Diagnostic::error(link.pos, message)
                .help("name it by its path from this document, or give the diagram's own file")
        })?;
        self.files.insert(identity, file);
        self.spend(self.sources.text(file).len(), link.pos)?;
        Ok(line::split(file, self.sources.text(file)))
    }

    fn path(&self, link: &Link) -> PathBuf {
        // Documents written on Windows use either slash.
        let relative = link.path.replace('\\', "/");
        let beside = self.sources.beside(link.pos.file, &relative);
        if link.start == Start::Beside {
            return beside;
        }
        let folders = self.sources.folders_above(link.pos.file);
        let mut paths = folders.iter().map(|folder| folder.join(&relative));
        paths.find(|path| self.sources.disk().is_file(path)).unwrap_or(beside)
    }
}
