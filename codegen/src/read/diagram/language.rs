//! What every diagram language offers, so that documents and selectors need know none of them.

use std::fmt::Debug;

use super::line::Line;
use crate::diagnostic::{Diagnostic, Errors};
use crate::source::{Pos, Sources};
use crate::syntax::Spec;

/// A language in which diagrams are written.
pub trait Language: Debug {
    /// The diagrams among `lines`, which are a file or a block of a document that opens at `pos`.
    fn diagrams(&self, lines: Vec<Line>, pos: Pos) -> Vec<Diagram>;

    /// The error that shows `diagram` to be of another kind than a sequence diagram.
    fn other_kind(&self, diagram: &Diagram) -> Option<Diagnostic>;

    /// Reads a sequence diagram, opening the local files that it includes.
    fn read(
        &self,
        diagram: &Diagram,
        sources: &mut Sources,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Spec, Errors>;
}

/// A diagram of any kind, not yet read.
#[derive(Debug)]
pub struct Diagram {
    pub language: &'static dyn Language,
    /// The line that opens it.
    pub pos: Pos,
    pub lines: Vec<Line>,
    /// The name after `@startuml`.
    pub name: Option<String>,
    /// The headings it stands under, outermost first, as indices into those of its document.
    pub headings: Vec<usize>,
    /// What is wrong with its delimiters. This matters only if it is selected.
    pub flaw: Option<Diagnostic>,
}

impl Diagram {
    pub fn new(language: &'static dyn Language, pos: Pos, lines: Vec<Line>) -> Self {
        Self { language, pos, lines, name: None, headings: Vec::new(), flaw: None }
    }

    /// The error that shows it to be of another kind than a sequence diagram.
    pub fn other_kind(&self) -> Option<Diagnostic> {
        self.language.other_kind(self)
    }
}
