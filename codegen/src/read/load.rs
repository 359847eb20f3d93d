//! The entry point: reads a file or the body of a macro call, with all that it includes.

use std::path::{Path, PathBuf};

use super::link::link;
use super::token::{Cursor, Token};
use super::{file, language};
use crate::diagnostic::{Diagnostic, Errors};
use crate::format::Format;
use crate::options::Options;
use crate::source::{FileId, Pos, Sources};
use crate::syntax::{Name, Spec};

/// A specification, with its name and its options.
#[derive(Debug)]
pub struct Document {
    /// The name of the interaction, or else of its file.
    pub name: Name,
    /// The specification: includes are resolved, and every name and `ref` is checked.
    pub spec: Spec,
    /// The options, if the file is Rust source.
    pub options: Options,
}

/// Reads specifications, and keeps what is needed to explain them.
#[derive(Debug, Default)]
pub struct Reader {
    /// Every file read.
    pub sources: Sources,
    /// What was read but may not be what was meant.
    pub warnings: Vec<Diagnostic>,
    /// The environment variables that paths were built from.
    pub(crate) variables: Vec<String>,
    /// Each `include` in a macro call, with the first file that it led to.
    pub(super) macro_includes: Vec<(FileId, Pos)>,
}

impl Reader {
    pub(crate) fn new(sources: Sources) -> Self {
        Self { sources, ..Self::default() }
    }

    /// `pos` if it is in the macro call, or else the `include` there that led to its file.
    pub(crate) fn macro_pos(&self, pos: Pos) -> Pos {
        let include = self.macro_includes.iter().rfind(|&&(first, _)| first <= pos.file);
        include.filter(|_| pos.file != FileId::MACRO).map_or(pos, |&(_, include)| include)
    }

    /// Reads the interaction in `file`, or the one that `selector` picks. A `view` replaces the
    /// file's own.
    pub fn read(
        &mut self,
        file: FileId,
        selector: Option<&str>,
        view: Option<Vec<Name>>,
    ) -> Result<Document, Errors> {
        let text =
            self.sources.path(file).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = Name { text, pos: Pos::new(file, 0, 0) };
        let document = if self.is_rust(file) {
            self.read_rust(file, name, selector)?
        } else {
            let spec = file::parse(&mut self.sources, file, selector, &mut self.warnings)?;
            Document { name, spec, options: Options::default() }
        };
        self.complete(document, file, selector, view)
    }

    /// Reads each interaction of a Rust source file, in source order. Other files have none.
    #[cfg(feature = "rust-source")]
    pub fn read_all(
        &mut self,
        file: FileId,
        view: Option<&[Name]>,
    ) -> Vec<Result<Document, Errors>> {
        if !self.is_rust(file) {
            return Vec::new();
        }
        let all = super::rust::select_all(self.sources.text(file), file);
        let read = |selected: Result<_, Errors>| {
            let document = self.parse_selected(selected?)?;
            self.complete(document, file, None, view.map(<[Name]>::to_vec))
        };
        all.into_iter().map(read).collect()
    }

    fn is_rust(&self, file: FileId) -> bool {
        Format::of_path(self.sources.path(file)) == Some(Format::Rust)
    }

    /// Gives a parsed `document` its view, and follows its includes.
    fn complete(
        &mut self,
        mut document: Document,
        file: FileId,
        selector: Option<&str>,
        view: Option<Vec<Name>>,
    ) -> Result<Document, Errors> {
        let is_rust = self.is_rust(file);
        let path = self.sources.path(file);
        document.spec.view = view.or(document.spec.view);
        let base = if is_rust { self.crate_root(file) } else { self.sources.beside(file, "") };
        // An interaction may include a diagram from the doc comments of its own file.
        let itself =
            (!is_rust).then(|| (self.sources.disk().identity(path), selector.map(str::to_owned)));
        document.spec = link(self, document.spec, &base, itself)?;
        Ok(document)
    }

    /// An interaction in a Rust file, or else a diagram in its doc comments, which gets `name`.
    fn read_rust(
        &mut self,
        file: FileId,
        name: Name,
        selector: Option<&str>,
    ) -> Result<Document, Errors> {
        let failure = match self.rust_source(file, selector) {
            Ok(Some(interaction)) => return Ok(interaction),
            Ok(None) => None,
            Err(errors) => Some(errors),
        };
        let Self { sources, warnings, .. } = self;
        let spec = file::in_doc_comments(sources, file, selector, failure, warnings)?;
        Ok(Document { name, spec, options: Options::default() })
    }

    /// Reads the body of an interaction in a macro call.
    pub(crate) fn read_body(&mut self, name: &Name, body: &[Token]) -> Result<Spec, Errors> {
        let spec = self.parse_body(name, body)?;
        link(self, spec, Path::new(""), None)
    }

    /// `body` has the braces too.
    fn parse_body(&mut self, name: &Name, body: &[Token]) -> Result<Spec, Errors> {
        language::parse_in_rust(Cursor::new(body, name.pos).group('{')?, &mut self.variables)
    }

    /// The folder of the nearest `Cargo.toml`, where the macro's includes start.
    fn crate_root(&self, source: FileId) -> PathBuf {
        let is_root = |folder: &PathBuf| self.sources.disk().is_file(&folder.join("Cargo.toml"));
        let root = self.sources.folders_above(source).into_iter().find(is_root);
        root.unwrap_or_else(|| self.sources.beside(source, ""))
    }

    #[cfg(feature = "rust-source")]
    fn rust_source(
        &mut self,
        file: FileId,
        selector: Option<&str>,
    ) -> Result<Option<Document>, Errors> {
        let selected = super::rust::select(self.sources.text(file), file, selector)?;
        selected.map(|selected| self.parse_selected(selected)).transpose()
    }

    #[cfg(feature = "rust-source")]
    fn parse_selected(&mut self, selected: super::rust::Selected) -> Result<Document, Errors> {
        self.warnings.extend(selected.warnings);
        let spec = self.parse_body(&selected.name, &selected.tokens)?;
        Ok(Document { name: selected.name, spec, options: selected.options })
    }

    #[cfg(not(feature = "rust-source"))]
    fn rust_source(&mut self, file: FileId, _: Option<&str>) -> Result<Option<Document>, Errors> {
        let message = "reading Rust source needs the compiler's `rust-source` feature";
        Err(Diagnostic::error(Pos::new(file, 0, 0), message).into())
    }
}
