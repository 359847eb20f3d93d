//! What every diagram language offers, so that documents and selectors need know none of them.

use std::collections::BTreeSet;
use std::fmt::Debug;

use super::line::Line;
use super::parts::Cut;
use crate::diagnostic::{Diagnostic, Errors};
use crate::source::{Pos, Sources};
use crate::syntax::Spec;

/// A language in which diagrams are written.
pub trait Language: Debug {
    /// The diagrams among `lines`, which are a file or a block of a document that opens at `pos`.
    fn diagrams(&self, lines: Vec<Line>, pos: Pos) -> Vec<Diagram>;

    /// The error that shows `diagram` to be of another kind than a sequence diagram.
    fn other_kind(&self, diagram: &Diagram) -> Option<Diagnostic>;

    /// The labels at which `diagram` falls into parts, if it draws its branches only as labels.
    fn cuts(&self, _: &Diagram) -> Result<Vec<Cut>, Diagnostic> {
        Ok(Vec::new())
    }

    /// Reads a sequence diagram, opening the local files that it includes.
    fn read(
        &self,
        diagram: &Diagram,
        sources: &mut Sources,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Spec, Errors>;
}

/// Where a diagram stands in the numbering of its document.
///
/// Users' selectors count the PlantUML and Mermaid fences of a Markdown file, and must keep their
/// meaning. So its other diagrams are numbered after those, and give way to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    First,
    Second,
}

/// A diagram of any kind, not yet read.
#[derive(Debug)]
pub struct Diagram {
    pub language: &'static dyn Language,
    /// The line that opens it.
    pub pos: Pos,
    pub lines: Vec<Line>,
    /// What a selector may call it, best first.
    pub names: Vec<String>,
    /// Its caption in the document. Selecting a diagram that has none gives it its heading.
    pub caption: Option<String>,
    pub rank: Rank,
    /// The headings it stands under, outermost first, as indices into those of its document.
    pub headings: Vec<usize>,
    /// What is wrong with its delimiters. This matters only if it is selected.
    pub flaw: Option<Diagnostic>,
    /// What to say if it is selected.
    pub warnings: Vec<Diagnostic>,
    /// The parts to read, by number; `None` is all.
    pub parts: Option<BTreeSet<usize>>,
}

impl Diagram {
    pub fn new(language: &'static dyn Language, pos: Pos, lines: Vec<Line>) -> Self {
        Self {
            language,
            pos,
            lines,
            names: Vec::new(),
            caption: None,
            rank: Rank::First,
            headings: Vec::new(),
            flaw: None,
            warnings: Vec::new(),
            parts: None,
        }
    }

    /// The error that shows it to be of another kind than a sequence diagram.
    pub fn other_kind(&self) -> Option<Diagnostic> {
        self.language.other_kind(self)
    }
}
