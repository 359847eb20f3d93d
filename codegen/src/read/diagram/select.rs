//! Picks one of the diagrams in a file.

use super::document::{Document, Heading};
use super::language::{Diagram, Rank};
use super::line::{excerpt, words};
use super::parts;
use crate::diagnostic::{Diagnostic, nearest, printable};
use crate::source::{Pos, Sources};

/// The most choices that an error lists.
const LISTED: usize = 20;
/// The most included documents that an error points at.
const NOTED_INCLUDES: usize = 3;

/// The one sequence diagram that `selector` means. `absent` is the error if there is none at all.
pub fn select(
    mut document: Document,
    selector: Option<&str>,
    sources: &Sources,
    absent: Diagnostic,
) -> Result<Diagram, Diagnostic> {
    let not_found = |error: Diagnostic| {
        let note = "the diagrams of an included document are not counted: give that file";
        let included = document.included.iter().take(NOTED_INCLUDES);
        included.fold(error, |error, &pos| error.related(pos, note))
    };
    let first_other = document.diagrams.first().and_then(Diagram::other_kind);
    document.diagrams.retain(|diagram| diagram.other_kind().is_none());
    if document.diagrams.is_empty() {
        return Err(not_found(first_other.unwrap_or(absent)));
    }
    document.diagrams.sort_by_key(|diagram| diagram.rank);
    let choices = Choices { diagrams: &document.diagrams, headings: &document.headings, sources };
    let selector = selector.map(str::trim).filter(|selector| !selector.is_empty());
    let (found, part) = choices.find(selector);
    let index = match choices.preferred(&found)[..] {
        [index] => index,
        [] => return Err(not_found(choices.unclear(&found, selector))),
        _ => return Err(choices.unclear(&found, selector)),
    };
    let passed_over = (found.len() > 1).then(|| choices.passed_over(index, &found));
    let own_selector = choices.name_of(index).map_or((index + 1).to_string(), printable);
    let mut diagram = document.diagrams.swap_remove(index);
    if let Some(flaw) = diagram.flaw {
        return Err(flaw);
    }
    let heading = diagram.headings.last().map(|&at| document.headings[at].text.clone());
    diagram.caption = diagram.caption.or(heading);
    diagram.warnings.extend(passed_over);
    parts::pick(&mut diagram, &own_selector, part)?;
    Ok(diagram)
}

/// The sequence diagrams of a file, in the order of their numbers.
struct Choices<'a> {
    diagrams: &'a [Diagram],
    headings: &'a [Heading],
    sources: &'a Sources,
}

impl Choices<'_> {
    fn those(&self, test: impl Fn(&Diagram) -> bool) -> Vec<usize> {
        (0..self.diagrams.len()).filter(|&index| test(&self.diagrams[index])).collect()
    }

    /// The diagrams that `selector` matches, and the end of it that picks parts of one.
    fn find<'a>(&self, selector: Option<&'a str>) -> (Vec<usize>, Option<&'a str>) {
        let Some(selector) = selector else { return (self.those(|_| true), None) };
        let whole = self.matching(selector);
        if !whole.is_empty() || selector.parse::<usize>().is_ok() {
            return (whole, None);
        }
        for (at, _) in selector.rmatch_indices(['/', '#']).take(LISTED) {
            let found = self.matching(selector[..at].trim());
            if !found.is_empty() {
                return (found, Some(&selector[at + 1..]));
            }
        }
        let has_part = |diagram: &Diagram| {
            let cuts = diagram.language.cuts(diagram);
            cuts.is_ok_and(|cuts| parts::matching(&cuts, selector).is_some())
        };
        (self.those(has_part), Some(selector))
    }

    fn matching(&self, selector: &str) -> Vec<usize> {
        if let Ok(number) = selector.parse::<usize>()
            && (1..=self.diagrams.len()).contains(&number)
        {
            return vec![number - 1];
        }
        let wanted = selector.to_lowercase();
        let alike = |text: &str| text.to_lowercase() == wanted;
        // Repeated headings share their text, but an anchor means one of them.
        let is_anchor = self.headings.iter().any(|heading| heading.slug == selector);
        let is_meant = |heading: &Heading| {
            if is_anchor { heading.slug == selector } else { heading.names().any(alike) }
        };
        let found = self.called(&alike, &is_meant);
        // A diagram's exact name outranks a heading above it.
        if let [named] = self.those(|diagram| diagram.names.iter().any(|name| name == selector))[..]
            && self.preferred(&found).len() > 1
            && self.called(&|_| false, &is_meant).contains(&named)
        {
            return vec![named];
        }
        let wanted = words(selector);
        if !found.is_empty() || wanted.is_empty() {
            return found;
        }
        let alike = |text: &str| words(text) == wanted;
        self.called(&alike, &|heading| heading.names().any(alike))
    }

    /// The diagrams with such a name or directly under such a heading. For each rank that has
    /// none, those in the heading's subsections.
    fn called(
        &self,
        name: &dyn Fn(&str) -> bool,
        heading: &dyn Fn(&Heading) -> bool,
    ) -> Vec<usize> {
        let hits: Vec<bool> = self.headings.iter().map(heading).collect();
        let of_rank = |rank: Rank| {
            let direct = self.those(|diagram| {
                let is_under = diagram.headings.last().is_some_and(|&at| hits[at]);
                diagram.rank == rank && (is_under || diagram.names.iter().any(|one| name(one)))
            });
            if !direct.is_empty() {
                return direct;
            }
            self.those(|diagram| {
                diagram.rank == rank && diagram.headings.iter().any(|&at| hits[at])
            })
        };
        [Rank::First, Rank::Second].map(of_rank).concat()
    }

    /// Those of `found` that have the best rank among them.
    fn preferred(&self, found: &[usize]) -> Vec<usize> {
        let best = found.iter().map(|&index| self.diagrams[index].rank).min();
        found.iter().copied().filter(|&index| Some(self.diagrams[index].rank) == best).collect()
    }

    fn passed_over(&self, chosen: usize, found: &[usize]) -> Diagnostic {
        let message = format!("of {} sequence diagrams that fit, this one is read", found.len());
        Diagnostic::warning(self.diagrams[chosen].pos, message).help(self.advice(found))
    }

    /// The error for a selector that matches no diagram, or several.
    fn unclear(&self, found: &[usize], selector: Option<&str>) -> Diagnostic {
        let message = match (found.len(), selector.map(excerpt)) {
            (0, Some(shown)) => format!("no sequence diagram in this file matches `#{shown}`"),
            (count, Some(shown)) => format!("`#{shown}` matches {count} sequence diagrams"),
            (count, None) => format!("this file has {count} sequence diagrams"),
        };
        let all = self.those(|_| true);
        let names = all.iter().flat_map(|&index| self.names_of(index));
        let slip = selector.filter(|_| found.is_empty()).and_then(|text| nearest(text, names));
        let listed = if found.is_empty() { &all } else { found };
        let help = match slip {
            Some(name) => format!("did you mean `#{}`?", printable(name)),
            None => self.advice(listed),
        };
        Diagnostic::error(self.diagrams[listed[0]].pos, message).help(help)
    }

    fn names_of(&self, index: usize) -> impl Iterator<Item = &str> {
        let diagram = &self.diagrams[index];
        let heading = diagram.headings.last().map(|&heading| &self.headings[heading].slug);
        diagram.names.iter().chain(heading).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// A name that picks this diagram and no other.
    fn name_of(&self, index: usize) -> Option<&str> {
        self.names_of(index).find(|name| self.matching(name) == [index])
    }

    fn advice(&self, indices: &[usize]) -> String {
        let describe = |&index: &usize| {
            let Pos { file, start, .. } = self.diagrams[index].pos;
            let line = self.sources.file(file).map_or(0, |file| file.line_column(start).0);
            let name = self.name_of(index).map(|name| format!(" or `#{}`", printable(name)));
            format!("`#{}`{} (line {line})", index + 1, name.unwrap_or_default())
        };
        let listed: Vec<String> = indices.iter().take(LISTED).map(describe).collect();
        let more = if indices.len() > LISTED { ", …" } else { "" };
        format!("end the path with one of {}{more}", listed.join(", "))
    }
}
