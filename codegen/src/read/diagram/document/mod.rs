//! Finds the diagrams in a file, whatever kind of document it is.

mod asciidoc;
mod comments;
mod doc_attribute;
mod doxygen;
mod linked;
mod markdown;
mod marks;
mod outline;
mod python;
mod rst;
mod sniff;

pub use outline::Heading;
pub use sniff::{sniff, sniff_unmarked};

use super::language::{Diagram, Language, Rank};
use super::line::{self, Line};
use super::mermaid::Mermaid;
use super::mscgen::Mscgen;
use super::plantuml::PlantUml;
use crate::diagnostic::Diagnostic;
use crate::format::{Format, is_python};
use crate::source::{FileId, Pos, Sources};
use asciidoc::Unknown;
use comments::{Comment, Syntax};
use linked::Linked;
use outline::{Content, Listing, Outline};

/// The most names that one block gives its diagrams.
const MOST_NAMES: usize = 8;

/// All the diagrams of a file.
#[derive(Debug, Default)]
pub struct Document {
    pub diagrams: Vec<Diagram>,
    pub headings: Vec<Heading>,
    /// Places in, or includes of, other documents whose diagrams are not among these.
    pub included: Vec<Pos>,
}

/// How much of a document is searched. Each is tried only if those before find no sequence diagram.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Search {
    /// What its own tool would draw.
    Drawn,
    /// Also what lies under a condition that may hold, or in an ordinary comment.
    Hidden,
    /// The file, taken for the kind that its text shows.
    Unmarked,
}

/// The diagrams in `file`. This opens the files that it names, to see which kind each holds.
pub fn find(sources: &mut Sources, file: FileId, format: Format) -> Document {
    let mut linked = Linked::new(sources);
    let has_sequence = |found: &Document| found.diagrams.iter().any(|it| it.other_kind().is_none());
    let drawn = search(&mut linked, file, format, Search::Drawn);
    let is_marked =
        matches!(format, Format::Rst | Format::AsciiDoc | Format::Doxygen | Format::Rust);
    if !is_marked || has_sequence(&drawn) {
        return drawn;
    }
    let mut others = [Search::Hidden, Search::Unmarked].into_iter();
    let found =
        others.find_map(|how| Some(search(&mut linked, file, format, how)).filter(has_sequence));
    let Some(mut found) = found else { return drawn };
    if matches!(format, Format::Rst | Format::AsciiDoc) {
        for diagram in &mut found.diagrams {
            let message = "the document may not draw this diagram, but has no other";
            let help = "check that it is current, and mark it as a diagram";
            diagram.warnings.push(Diagnostic::warning(diagram.pos, message).help(help));
        }
    }
    found
}

fn search(linked: &mut Linked<'_>, file: FileId, format: Format, how: Search) -> Document {
    let text = linked.sources().text(file);
    let format = if how == Search::Unmarked { sniff_unmarked(text) } else { Some(format) };
    let Some(format) = format else { return Document::default() };
    let lines = line::split(file, text);
    let mut outline = Outline::default();
    let mut whole = |language: &'static dyn Language, lines: Vec<Line>| {
        outline.add(Listing::new(language, Pos::new(file, 0, 0), Content::Lines(lines)));
    };
    match format {
        Format::PlantUml => whole(&PlantUml, lines),
        Format::Mermaid => whole(&Mermaid, lines),
        Format::Mscgen => whole(&Mscgen, lines),
        Format::Markdown => {
            markdown::scan(&lines, &mut outline, doxygen::in_markdown);
            return resolve(outline, linked);
        }
        Format::Rst => rst::scan(&lines, &mut outline),
        Format::AsciiDoc => {
            let unknown = if how == Search::Drawn { Unknown::Unset } else { Unknown::Holds };
            asciidoc::scan(lines, linked, unknown, &mut outline);
        }
        Format::Doxygen if is_python(linked.sources().path(file)) => {
            python::scan(file, text, how, &mut outline);
        }
        Format::Doxygen => {
            in_comments(comments::all(file, text, Syntax::C), how, &mut outline);
            if outline.listings.is_empty() && how == Search::Hidden {
                // A file that `@includedoc` brings in has no comment marks at all.
                doxygen::scan(&[&Comment { lines, is_doc: true, subject: None }], &mut outline);
            }
        }
        Format::Rust => in_comments(comments::all(file, text, Syntax::Rust), how, &mut outline),
        Format::Seqmon | Format::Hibou | Format::HibouSignature => {}
        Format::Svg | Format::Dot | Format::Foreign(_) => {}
    }
    outline.listings.iter_mut().for_each(|(listing, _)| listing.rank = Rank::First);
    resolve(outline, linked)
}

fn in_comments(comments: Vec<Comment>, how: Search, outline: &mut Outline) {
    let searched = comments.iter().filter(|comment| comment.is_doc || how == Search::Hidden);
    doxygen::scan(&Vec::from_iter(searched), outline);
}

/// Cuts each listing into its diagrams.
fn resolve(outline: Outline, linked: &mut Linked<'_>) -> Document {
    let mut diagrams = Vec::new();
    for (listing, headings) in outline.listings {
        let Listing { language, pos, content, mut names, caption, rank, warnings, .. } = listing;
        let lines = match content {
            Content::Lines(lines) => Ok(lines),
            Content::Flawed(flaw) => Err(flaw),
            Content::File(link) => {
                names.extend(link.names());
                linked.lines(&link)
            }
        };
        names.retain(|name| !name.is_empty());
        names.truncate(MOST_NAMES);
        names.extend(caption.clone());
        let found = lines
            .map_or_else(|flaw| vec![marks::flawed(flaw, pos)], |it| language.diagrams(it, pos));
        let copied_bytes =
            names.iter().map(String::len).sum::<usize>() + size_of_val(&headings[..]);
        for (index, mut diagram) in found.into_iter().enumerate() {
            // Each further diagram of a block gets a copy of all that the block is known by.
            if index > 0
                && let Err(flaw) = linked.spend(copied_bytes, pos)
            {
                diagrams.push(marks::flawed(flaw, pos));
                break;
            }
            if diagram.pos.file != pos.file {
                diagram.pos = pos;
            }
            diagram.names.extend(names.iter().cloned());
            diagram.headings.clone_from(&headings);
            diagrams.push(Diagram {
                rank,
                caption: caption.clone(),
                warnings: warnings.clone(),
                ..diagram
            });
        }
    }
    Document { diagrams, headings: outline.headings, included: outline.included }
}

/// The error for a file of this format with no diagram in it.
pub fn absent(file: FileId, format: Format) -> Diagnostic {
    let help = match format {
        Format::Rst => "put one in a `.. uml::`, `.. mermaid::` or `.. msc::` directive",
        Format::AsciiDoc => "put one in a `[plantuml]`, `[mermaid]` or `[mscgen]` block",
        Format::Doxygen => "put one in a comment, after `@startuml` or `@msc`",
        Format::Rust => {
            "put one in a doc comment, in a code fence marked `mermaid` or `plantuml`; \
            if `include_str!` brings it in, give the included file"
        }
        _ => "put one in a code fence marked `mermaid` or `plantuml`",
    };
    Diagnostic::error(Pos::new(file, 0, 0), "this file has no sequence diagram").help(help)
}
