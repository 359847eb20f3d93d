//! Reads PlantUML and Mermaid sequence diagrams, alone or fenced in Markdown.
//!
//! A file is cut into diagrams, one is selected, and its language's reader feeds the builder,
//! which names lifelines and messages once it has seen them all. `docs/diagrams.md` has the
//! mapping. Every stage takes time linear in its input, up to the logarithm of ordered maps.

mod backdrop;
mod builder;
mod colours;
mod invisible;
mod label;
mod language;
mod line;
mod markdown;
mod mermaid;
mod naming;
mod pins;
mod plantuml;
mod rounds;
mod rows;
mod select;

pub use naming::{lifeline_names, message_names};

use crate::diagnostic::{Diagnostic, Errors};
use crate::format::Format;
use crate::source::{FileId, Pos, Sources};
use crate::syntax::Spec;
use language::Language;
use mermaid::Mermaid;
use plantuml::PlantUml;
use select::Document;

/// The format that `text` is plainly in. A diagram in a `/* */` comment does not count, since
/// the file around it is then in seqmon's language or HIBOU's.
pub fn sniff(text: &str) -> Option<Format> {
    let mut lines = line::split(FileId::MACRO, text);
    if mermaid::has_header(&lines) {
        return Some(Format::Mermaid);
    }
    let mut in_comment = false;
    lines.retain(|line| {
        let opens = line.text.split_once("/*").is_some_and(|(before, _)| {
            before.trim().is_empty() || before.trim_end().ends_with([';', '{', '}', ',', '('])
        });
        let commented = in_comment || opens;
        in_comment = commented && !line.text.contains("*/");
        !commented
    });
    if !markdown::document(&lines).diagrams.is_empty() {
        return Some(Format::Markdown);
    }
    lines.iter().any(|line| plantuml::start_tag(&line.text).is_some()).then_some(Format::PlantUml)
}

/// Reads one sequence diagram from `file`, opening the local files that it includes.
///
/// `selector` is a heading, a block's name, or a number that counts sequence diagrams from 1. It
/// is needed when there are several. Fails on whatever could change the messages and is not
/// understood.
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
    let lines = line::split(file, sources.text(file));
    let start = Pos::new(file, 0, 0);
    let document = match format {
        Format::PlantUml => Document::from(PlantUml.diagrams(lines, start)),
        Format::Mermaid => Document::from(Mermaid.diagrams(lines, start)),
        Format::Markdown => markdown::document(&lines),
        Format::Seqmon
        | Format::Hibou
        | Format::HibouSignature
        | Format::Rust
        | Format::Svg
        | Format::Dot => Document::default(),
    };
    let diagram = document.select(selector, sources, start)?;
    if let Some(flaw) = diagram.flaw {
        return Err(flaw.into());
    }
    diagram.language.read(&diagram, sources, warnings)
}
