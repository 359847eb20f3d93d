//! The text of specifications, and positions in it.
//!
//! Every file is decoded here, so readers see only UTF-8 with `\n` line ends.

mod disk;
mod encoding;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::{foreign, limits};
use disk::Disk;
pub(crate) use disk::is_missing;
pub use encoding::UNDECODABLE;

/// Identifies a file in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

impl FileId {
    /// The tokens of a macro call. They have no text: positions count tokens.
    pub const MACRO: Self = Self(u32::MAX);
}

/// A range of bytes in a file, or of tokens in a macro call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pos {
    /// The file.
    pub file: FileId,
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Pos {
    /// The bytes `start..end` of `file`. Files are far shorter than 4 GiB.
    pub fn new(file: FileId, start: usize, end: usize) -> Self {
        let narrow = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { file, start: narrow(start), end: narrow(end) }
    }

    /// From the start of `self` to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        if last.file == self.file { Self { end: last.end.max(self.end), ..self } } else { self }
    }

    /// The range, for slicing the file's text.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One decoded file.
#[derive(Debug)]
pub struct File {
    /// The path as the user would write it.
    pub path: PathBuf,
    /// The whole text.
    pub text: String,
    line_starts: Vec<usize>,
}

impl File {
    /// The line and the column, in characters, of a byte offset. Both count from 1.
    pub fn line_column(&self, offset: u32) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, self.text[self.line_starts[line - 1]..offset].chars().count() + 1)
    }
}

/// All the files that one compilation has read.
#[derive(Debug, Default)]
pub struct Sources {
    disk: Disk,
    files: Vec<File>,
}

impl Sources {
    /// Sources whose relative paths start at `root` rather than at the working directory.
    pub fn rooted_at(root: PathBuf) -> Self {
        Self { disk: Disk::rooted_at(root), files: Vec::new() }
    }

    /// Reads and decodes the file at `path`, which must be no pipe or device.
    pub fn open(&mut self, path: &Path) -> io::Result<FileId> {
        let file = self.disk.open(path)?;
        self.read(path, file)
    }

    /// Reads and decodes `input`, to be known as `path`.
    pub fn read(&mut self, path: &Path, input: impl Read) -> io::Result<FileId> {
        let mut bytes = Vec::new();
        input.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if let Some(kind) = foreign::by_bytes(&bytes) {
            let advice = foreign::ADVICE;
            return Err(io::Error::other(format!(
                "it is {kind}, which seqmon does not read; {advice}"
            )));
        }
        if bytes.len() > limits::FILE_BYTES {
            let limit_mib = limits::FILE_BYTES >> 20;
            return Err(io::Error::other(format!(
                "it is larger than the limit of {limit_mib} MiB"
            )));
        }
        let text = encoding::decode(&bytes).map_err(io::Error::other)?;
        let ends = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(ends).collect();
        self.files.push(File { path: path.to_owned(), text, line_starts });
        Ok(FileId(self.files.len() as u32 - 1))
    }

    /// The file, or `None` for [`FileId::MACRO`].
    pub fn file(&self, id: FileId) -> Option<&File> {
        self.files.get(id.0 as usize)
    }

    /// The path of a file; empty for [`FileId::MACRO`].
    pub fn path(&self, id: FileId) -> &Path {
        self.file(id).map_or(Path::new(""), |file| &file.path)
    }

    /// The text of a file; empty for [`FileId::MACRO`].
    pub fn text(&self, id: FileId) -> &str {
        self.file(id).map_or("", |file| &file.text)
    }

    /// Every file read so far.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// Where `relative` leads when it is written in the file `from`.
    pub(crate) fn beside(&self, from: FileId, relative: &str) -> PathBuf {
        let folder = self.file(from).and_then(|file| file.path.parent());
        folder.unwrap_or(Path::new("")).join(relative)
    }

    /// The folders that hold `file`, nearest first: by its path as written, then by its full path.
    pub(crate) fn folders_above(&self, file: FileId) -> Vec<PathBuf> {
        let written = self.path(file);
        let full = self.disk.identity(written);
        written.ancestors().skip(1).chain(full.ancestors().skip(1)).map(Path::to_owned).collect()
    }

    /// Each path that [`Self::open`] did not find, joined to the root. The result of the
    /// compilation may change when a file appears there.
    pub fn missing(&self) -> impl Iterator<Item = &Path> {
        self.disk.missing()
    }

    /// The file system, to ask about files without reading them.
    pub(crate) fn disk(&self) -> &Disk {
        &self.disk
    }

    /// `path:line:column`, or `None` for a position in a macro call.
    pub fn place(&self, pos: Pos) -> Option<String> {
        let file = self.file(pos.file)?;
        let (line, column) = file.line_column(pos.start);
        Some(format!("{}:{line}:{column}", file.path.display()))
    }
}
