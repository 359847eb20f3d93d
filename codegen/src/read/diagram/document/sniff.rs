//! Tells the format of a file from its text, where its name does not.

use super::comments::{self, Syntax};
use super::outline::Outline;
use super::{Search, asciidoc, in_comments, markdown, rst};
use crate::format::Format;
use crate::read::diagram::language::Rank;
use crate::read::diagram::line::{self, after_keyword};
use crate::read::diagram::{mermaid, mscgen, plantuml};
use crate::source::FileId;

/// The format that `text` is plainly in.
pub fn sniff(text: &str) -> Option<Format> {
    let unmarked = sniff_unmarked(text);
    if matches!(unmarked, Some(Format::Mermaid | Format::Markdown)) {
        return unmarked;
    }
    let finds = |scan: &dyn Fn(&mut Outline)| {
        let mut outline = Outline::default();
        scan(&mut outline);
        !outline.listings.is_empty()
    };
    let lines = line::split(FileId::MACRO, text);
    let in_doc_comments = |outline: &mut Outline| {
        in_comments(comments::all(FileId::MACRO, text, Syntax::C), Search::Drawn, outline);
    };
    // What looks like a comment may be a label in PlantUML.
    let first = text
        .lines()
        .map(str::trim_start)
        .find(|line| comments::opens_doc(line) || plantuml::start_tag(line).is_some());
    let is_command = |line: &str| {
        ["\\msc", "@msc", "\\startuml"].iter().any(|it| after_keyword(line.trim(), it).is_some())
    };
    if mscgen::has_header(text) {
        Some(Format::Mscgen)
    } else if finds(&|outline| rst::scan(&lines, outline)) {
        Some(Format::Rst)
    } else if text.lines().any(asciidoc::marks_diagram) {
        Some(Format::AsciiDoc)
    } else if first.is_some_and(comments::opens_doc) && finds(&in_doc_comments)
        || text.lines().any(is_command)
    {
        Some(Format::Doxygen)
    } else if unmarked.is_none() && finds(&|outline| markdown::scan(&lines, outline, |_, _| 0)) {
        Some(Format::Markdown).filter(|_| !text.contains("/*"))
    } else {
        unmarked
    }
}

/// The format of text that shows a diagram with no help from a documentation tool's marks: Mermaid,
/// PlantUML, or Markdown with either. A diagram in a `/* */` comment does not count, since the file
/// around it may be in seqmon's language or HIBOU's.
pub fn sniff_unmarked(text: &str) -> Option<Format> {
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
    let mut outline = Outline::default();
    markdown::scan(&lines, &mut outline, |_, _| 0);
    if outline.listings.iter().any(|(listing, _)| listing.rank == Rank::First) {
        return Some(Format::Markdown);
    }
    lines.iter().any(|line| plantuml::start_tag(&line.text).is_some()).then_some(Format::PlantUml)
}
