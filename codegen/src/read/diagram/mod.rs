//! Reads PlantUML, Mermaid and mscgen sequence diagrams, alone or inside a document.
//!
//! A file is cut into diagrams, one is selected, and its language's reader feeds the builder,
//! which names lifelines and messages once it has seen them all. `docs/diagrams.md` has the
//! mapping. Every stage takes time linear in its input, up to the logarithm of ordered maps.

mod backdrop;
mod builder;
mod document;
mod invisible;
mod label;
mod language;
mod line;
mod mermaid;
mod mscgen;
mod naming;
mod parts;
mod pins;
mod plantuml;
mod rounds;
mod rows;
mod select;

pub use document::sniff;
pub(super) use document::sniff_unmarked;
pub use naming::{lifeline_names, message_names};

use crate::diagnostic::{Diagnostic, Errors};
use crate::format::Format;
use crate::source::{FileId, Sources};
use crate::syntax::Spec;

/// Reads one sequence diagram from `file`, opening the local files that it includes.
///
/// `selector` is a heading, a block's name, or a number that counts sequence diagrams from 1. It
/// is needed when there are several. After a `/` it may pick parts of a chart. Fails on whatever
/// could change the messages and is not understood.
///
/// ```
/// use seqmon_codegen::format::Format;
/// use seqmon_codegen::read::diagram::read;
/// use seqmon_codegen::source::Sources;
///
/// let text = "sequenceDiagram\n  mcu->>sensor: Read sample";
/// let mut sources = Sources::default();
/// let file = sources.read("bus.mmd".as_ref(), text.as_bytes()).unwrap();
/// let spec = read(&mut sources, file, Format::Mermaid, None, &mut Vec::new()).unwrap();
/// assert_eq!(spec.arrows().next().unwrap().1.message.text, "read_sample");
/// ```
pub fn read(
    sources: &mut Sources,
    file: FileId,
    format: Format,
    selector: Option<&str>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Spec, Errors> {
    let document = document::find(sources, file, format);
    let mut diagram = select::select(document, selector, sources, document::absent(file, format))?;
    warnings.append(&mut diagram.warnings);
    let mut spec = diagram.language.read(&diagram, sources, warnings)?;
    backdrop::default_title(&mut spec.body, diagram.caption);
    Ok(spec)
}
