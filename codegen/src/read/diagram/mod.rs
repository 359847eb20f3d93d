//! Reads PlantUML and Mermaid sequence diagrams, alone or fenced in Markdown.
//!
//! A file is cut into diagrams, one is selected, and its language's reader feeds the builder,
//! which names lifelines and messages once it has seen them all. `docs/diagrams.md` has the
//! mapping. Every stage takes time linear in its input, up to the logarithm of ordered maps.

mod builder;
mod label;
mod line;
mod markdown;
mod mermaid;
mod naming;
mod pins;
mod plantuml;
mod rounds;
mod select;

pub use naming::{lifeline_names, message_names};

use crate::diagnostic::{Diagnostic, Errors};
use crate::source::{FileId, Pos, Sources};
use crate::syntax::Spec;
use select::{Diagram, Document, Language};

/// The kinds of file that hold diagrams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// One or more `@startuml` blocks.
    PlantUml,
    /// One Mermaid diagram.
    Mermaid,
    /// A document with diagrams of either language in code fences.
    Markdown,
}

impl Format {
    /// The format of files with this extension, given without its dot.
    pub fn from_extension(ext: &str) -> Option<Self> {
        match ext.to_ascii_lowercase().as_str() {
            "puml" | "plantuml" | "pu" | "iuml" | "wsd" => Some(Self::PlantUml),
            "mmd" | "mermaid" => Some(Self::Mermaid),
            "md" | "markdown" | "mdx" => Some(Self::Markdown),
            _ => None,
        }
    }

    /// The format that `text` is plainly in. A diagram in a `/* */` comment does not count, since
    /// the file around it is then in seqmon's language or HIBOU's.
    pub fn sniff(text: &str) -> Option<Self> {
        let mut lines = line::split(FileId::MACRO, text);
        if mermaid::has_header(&lines) {
            return Some(Self::Mermaid);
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
            return Some(Self::Markdown);
        }
        lines.iter().any(|line| plantuml::start_tag(&line.text).is_some()).then_some(Self::PlantUml)
    }
}

/// Reads one sequence diagram from `file`, opening the local files that it includes.
///
/// `selector` is a heading, a block's name, or a number that counts sequence diagrams from 1. It
/// is needed when there are several. Fails on whatever could change the messages and is not
/// understood.
///
/// ```
/// use seqmon_codegen::read::diagram::{Format, read};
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
        Format::PlantUml => Document::from(plantuml::diagrams(lines, start)),
        Format::Mermaid => Document::from(vec![Diagram::new(Language::Mermaid, start, lines)]),
        Format::Markdown => markdown::document(&lines),
    };
    let diagram = document.select(selector, sources, start)?;
    if let Some(flaw) = diagram.flaw {
        return Err(flaw.into());
    }
    match diagram.language {
        Language::PlantUml => plantuml::read(sources, diagram.lines, warnings),
        Language::Mermaid => mermaid::read(&diagram.lines, diagram.pos, warnings),
    }
}
