//! Picks one of the diagrams in a file.

use super::language::Diagram;
use super::line::excerpt;
use crate::diagnostic::{Diagnostic, nearest, printable};
use crate::source::{Pos, Sources};

/// The most choices that an error lists.
const LISTED: usize = 20;

#[derive(Debug)]
pub struct Heading {
    pub text: String,
    /// GitHub's anchor for it, unique in the document.
    pub slug: String,
}

/// All the diagrams of a file.
#[derive(Debug, Default)]
pub struct Document {
    pub diagrams: Vec<Diagram>,
    pub headings: Vec<Heading>,
}

impl From<Vec<Diagram>> for Document {
    fn from(diagrams: Vec<Diagram>) -> Self {
        Self { diagrams, headings: Vec::new() }
    }
}

impl Document {
    /// The one sequence diagram that `selector` means. Errors about the whole file go at `start`.
    pub fn select(
        mut self,
        selector: Option<&str>,
        sources: &Sources,
        start: Pos,
    ) -> Result<Diagram, Diagnostic> {
        let first_other = self.diagrams.first().and_then(Diagram::other_kind);
        self.diagrams.retain(|diagram| diagram.other_kind().is_none());
        if self.diagrams.is_empty() {
            return Err(first_other.unwrap_or_else(|| {
                Diagnostic::error(start, "this file has no sequence diagram")
                    .help("put one in a code fence marked `mermaid` or `plantuml`")
            }));
        }
        let all: Vec<usize> = (0..self.diagrams.len()).collect();
        let selector = selector.map(str::trim).filter(|selector| !selector.is_empty());
        let found = selector.map_or_else(|| all.clone(), |selector| self.matching(selector));
        let message = match (found.as_slice(), selector.map(excerpt)) {
            (&[index], _) => return Ok(self.diagrams.swap_remove(index)),
            ([], Some(shown)) => format!("no sequence diagram in this file matches `#{shown}`"),
            (_, Some(shown)) => format!("`#{shown}` matches {} sequence diagrams", found.len()),
            (_, None) => format!("this file has {} sequence diagrams", found.len()),
        };
        let names = all.iter().filter_map(|&index| self.name_of(index));
        let slip = selector.filter(|_| found.is_empty()).and_then(|text| nearest(text, names));
        let listed = if found.is_empty() { &all } else { &found };
        let help = match slip {
            Some(name) => format!("did you mean `#{}`?", printable(name)),
            None => format!("end the path with one of {}", self.choices(listed, sources)),
        };
        Err(Diagnostic::error(self.diagrams[listed[0]].pos, message).help(help))
    }

    fn matching(&self, selector: &str) -> Vec<usize> {
        if let Ok(number) = selector.parse::<usize>()
            && (1..=self.diagrams.len()).contains(&number)
        {
            return vec![number - 1];
        }
        let wanted = selector.to_lowercase();
        let hit =
            |heading: &Heading| heading.slug == wanted || heading.text.to_lowercase() == wanted;
        let mut hits: Vec<bool> = self.headings.iter().map(hit).collect();
        // Repeated headings share their text, but an anchor means one of them.
        if self.headings.iter().any(|heading| heading.slug == selector) {
            hits = self.headings.iter().map(|heading| heading.slug == selector).collect();
        }
        let those = |test: &dyn Fn(&Diagram) -> bool| -> Vec<usize> {
            (0..self.diagrams.len()).filter(|&index| test(&self.diagrams[index])).collect()
        };
        let direct = those(&|diagram| {
            diagram.name.as_ref().is_some_and(|name| name.to_lowercase() == wanted)
                || diagram.headings.last().is_some_and(|&heading| hits[heading])
        });
        if direct.is_empty() {
            those(&|diagram| diagram.headings.iter().any(|&heading| hits[heading]))
        } else {
            direct
        }
    }

    fn name_of(&self, index: usize) -> Option<&str> {
        let diagram = &self.diagrams[index];
        let heading = diagram.headings.last().map(|&heading| self.headings[heading].slug.as_str());
        diagram.name.as_deref().or(heading).filter(|name| !name.is_empty())
    }

    fn choices(&self, indices: &[usize], sources: &Sources) -> String {
        let describe = |&index: &usize| {
            let pos = self.diagrams[index].pos;
            let line = sources.file(pos.file).map_or(0, |file| file.line_column(pos.start).0);
            let name = self.name_of(index).filter(|name| self.matching(name) == [index]);
            let name = name.map(|name| format!(" or `#{}`", printable(name))).unwrap_or_default();
            format!("`#{}`{name} (line {line})", index + 1)
        };
        let listed: Vec<String> = indices.iter().take(LISTED).map(describe).collect();
        listed.join(", ") + if indices.len() > LISTED { ", …" } else { "" }
    }
}
