//! Draws a specification as a sequence diagram: as SVG, or as Mermaid or PlantUML text.
//!
//! The specification must be loaded: it has no includes left, every `ref` resolves, and nesting
//! is within the limit.

mod svg;
mod text;
mod wording;

use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::{ActionName, Direction, Spec};

/// What a picture says about one run.
#[derive(Debug, Default)]
pub struct Marks {
    /// A sentence under the title, such as the verdict.
    pub caption: Option<String>,
    /// Where the run stood.
    pub last: Vec<Site>,
    /// What could have come next.
    pub expected: Vec<Site>,
    /// What no run has reached.
    pub missed: Vec<Site>,
    /// The action that came instead.
    pub offending: Option<ActionName>,
    /// Whether all that was wrong with that action is that it came too early.
    pub is_too_early: bool,
}

/// One end of an arrow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    /// The position of the arrow's statement.
    pub pos: Pos,
    /// The lifeline at that end.
    pub lifeline: String,
    /// Which end it is.
    pub direction: Direction,
}

impl Site {
    /// The end at which `action` happens, of the arrow at `pos`.
    pub(crate) fn new(pos: Pos, action: &ActionName) -> Self {
        Self { pos, lifeline: action.lifeline.clone(), direction: action.direction }
    }
}

/// The diagram as a self-contained SVG document.
///
/// Each fragment is drawn at its first use and is a `ref` box afterwards, so the picture grows with
/// the source and not with its expansion.
pub fn svg(spec: &Spec, title: Option<&str>, marks: &Marks) -> String {
    svg::document(spec, title, marks)
}

/// The diagram as Mermaid text, with a warning for each thing that Mermaid cannot express.
///
/// Fails if writing out the fragments passes [`SIZE`](seqmon_codegen::limits::SIZE).
pub fn mermaid(spec: &Spec, warnings: &mut Vec<Diagnostic>) -> Result<String, Diagnostic> {
    text::write(spec, &text::MERMAID, warnings)
}

/// The diagram as PlantUML text, with a warning for each thing that PlantUML cannot express.
///
/// Fails if writing out the fragments passes [`SIZE`](seqmon_codegen::limits::SIZE).
pub fn plantuml(spec: &Spec, warnings: &mut Vec<Diagnostic>) -> Result<String, Diagnostic> {
    text::write(spec, &text::PLANTUML, warnings)
}
