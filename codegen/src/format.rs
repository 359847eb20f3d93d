//! The kinds of file that seqmon reads or writes, and their extensions.

use std::path::Path;

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// seqmon's own language.
    Seqmon,
    /// An interaction in HIBOU's notation.
    Hibou,
    /// The names that such an interaction uses.
    HibouSignature,
    /// Rust source.
    Rust,
    /// One or more `@startuml` blocks.
    PlantUml,
    /// One Mermaid diagram.
    Mermaid,
    /// A document with diagrams in code fences.
    Markdown,
    /// A picture. It is only written.
    Svg,
    /// An automaton for Graphviz. It is only written.
    Dot,
}

impl Format {
    /// The format that the extension of `path` stands for, in either case.
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "seq" => Self::Seqmon,
            "hif" => Self::Hibou,
            "hsf" => Self::HibouSignature,
            "rs" => Self::Rust,
            "puml" | "plantuml" | "pu" | "iuml" | "wsd" => Self::PlantUml,
            "mmd" | "mermaid" => Self::Mermaid,
            "md" | "markdown" | "mdx" => Self::Markdown,
            "svg" => Self::Svg,
            "dot" | "gv" => Self::Dot,
            _ => return None,
        })
    }

    /// Whether such a file holds diagrams, whose names are made from free text.
    pub fn holds_diagrams(self) -> bool {
        match self {
            Self::PlantUml | Self::Mermaid | Self::Markdown => true,
            Self::Seqmon | Self::Hibou | Self::HibouSignature | Self::Rust => false,
            Self::Svg | Self::Dot => false,
        }
    }
}
