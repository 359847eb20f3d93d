//! The kinds of file that seqmon reads or writes, and their extensions.

use std::path::Path;

use crate::foreign;

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// seqmon's own language.
    Seqmon,
    /// An interaction in HIBOU's notation.
    Hibou,
    /// The names that such an interaction uses.
    HibouSignature,
    /// Rust source, with interactions, or with diagrams in its doc comments.
    Rust,
    /// One or more `@startuml` blocks.
    PlantUml,
    /// One Mermaid diagram.
    Mermaid,
    /// One chart in mscgen or its dialect Xù.
    Mscgen,
    /// A document with diagrams in code fences.
    Markdown,
    /// A reStructuredText document, with diagrams in directives.
    Rst,
    /// An AsciiDoc document, with diagrams in blocks and macros.
    AsciiDoc,
    /// Source code or text with diagrams in Doxygen's comments.
    Doxygen,
    /// A picture. It is only written.
    Svg,
    /// An automaton for Graphviz. It is only written.
    Dot,
    /// A kind that seqmon neither reads nor writes, such as "a draw.io drawing".
    Foreign(&'static str),
}

impl Format {
    /// The format that the extension of `path` settles, in either case.
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match extension(path)?.as_str() {
            "seq" => Self::Seqmon,
            "hif" => Self::Hibou,
            "hsf" => Self::HibouSignature,
            "rs" => Self::Rust,
            "puml" | "plantuml" | "pu" | "iuml" | "wsd" => Self::PlantUml,
            "mmd" | "mermaid" => Self::Mermaid,
            "md" | "markdown" | "mdx" => Self::Markdown,
            _ => return None,
        })
    }

    /// As [`Self::of_path`], and for extensions that only suggest a format. Such a file may also
    /// hold seqmon's language, or plainly another format.
    pub fn suggested_by(path: &Path) -> Option<Self> {
        Some(match extension(path)?.as_str() {
            "uml" => Self::PlantUml,
            "msc" | "mscgen" | "mscin" | "xu" => Self::Mscgen,
            "rst" | "rest" => Self::Rst,
            "adoc" | "asciidoc" | "asc" | "ad" => Self::AsciiDoc,
            "dox" | "doxy" | "doxygen" | "c" | "h" | "cc" | "hh" | "cpp" | "hpp" | "cxx"
            | "hxx" | "c++" | "h++" | "inl" | "ipp" | "tpp" | "ino" => Self::Doxygen,
            _ if is_python(path) => Self::Doxygen,
            "svg" => Self::Svg,
            "dot" | "gv" => Self::Dot,
            other => {
                return Self::of_path(path).or(foreign::by_extension(other).map(Self::Foreign));
            }
        })
    }

    /// Whether such a file holds diagrams, whose names are made from free text.
    pub fn holds_diagrams(self) -> bool {
        match self {
            Self::PlantUml | Self::Mermaid | Self::Mscgen => true,
            Self::Markdown | Self::Rst | Self::AsciiDoc | Self::Doxygen | Self::Rust => true,
            Self::Seqmon | Self::Hibou | Self::HibouSignature => false,
            Self::Svg | Self::Dot | Self::Foreign(_) => false,
        }
    }
}

/// Whether `path` names Python source, whose comments are not those of C.
pub(crate) fn is_python(path: &Path) -> bool {
    matches!(extension(path).as_deref(), Some("py" | "pyi" | "pyw"))
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}
