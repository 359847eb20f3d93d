//! Finds the groups of a rule in a line that it is known to match.
//!
//! A search passes over the match three times: to find its end, its start and then its groups. Most
//! patterns begin with plain text, and where that stands one pass will do.

use std::ops::Range;

use memchr::memmem::Finder;
use regex::{CaptureLocations, Regex};
use regex_syntax::hir::{Hir, HirKind};

#[derive(Clone)]
pub(super) struct Groups {
    regex: Regex,
    /// The text that every match begins with, and the pattern tied to the start of its input.
    opening: Option<(Finder<'static>, Regex)>,
    found: CaptureLocations,
    /// The place in the line from which `found` counts.
    offset: usize,
}

impl Groups {
    /// `pattern` is what `regex` was parsed to.
    pub fn new(regex: &Regex, pattern: &Hir) -> Self {
        let opening = opening_text(pattern).and_then(|text| {
            let tied = Regex::new(&format!(r"\A(?:{regex})")).ok()?;
            Some((Finder::new(text).into_owned(), tied))
        });
        Self { regex: regex.clone(), opening, found: regex.capture_locations(), offset: 0 }
    }

    /// Finds the groups of the first match in `line`.
    pub fn find(&mut self, line: &str) {
        if let Some((text, tied)) = &self.opening
            && let Some(start) = text.find(line.as_bytes())
            && let Some(rest) = line.get(start..)
            && tied.captures_read(&mut self.found, rest).is_some()
        {
            self.offset = start;
        } else {
            self.regex.captures_read(&mut self.found, line);
            self.offset = 0;
        }
    }

    /// Where the group with this number is in that line, if it took part in the match.
    pub fn range(&self, group: usize) -> Option<Range<usize>> {
        self.found.get(group).map(|(start, end)| self.offset + start..self.offset + end)
    }
}

fn opening_text(pattern: &Hir) -> Option<&[u8]> {
    match pattern.kind() {
        HirKind::Literal(literal) => Some(&literal.0),
        HirKind::Capture(capture) => opening_text(&capture.sub),
        HirKind::Concat(parts) => opening_text(parts.first()?),
        HirKind::Empty | HirKind::Class(_) | HirKind::Look(_) => None,
        HirKind::Repetition(_) | HirKind::Alternation(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_groups_are_those_of_a_plain_search() {
        let lines = ["id 7 ok", "é id x, id 12 ok", "aid 3id 4", "id id 5"];
        for pattern in [
            r"id (\d+)( ok)?",
            r"(i)d\b.*?(\d)",
            r"\bid (\d)|(4)",
            r"id (\d)|id (.)",
            r"(?x) id \s (\d) # a comment, which would swallow a closing bracket",
        ] {
            let regex = Regex::new(pattern).unwrap();
            let mut groups = Groups::new(&regex, &regex_syntax::parse(pattern).unwrap());
            for line in lines {
                groups.find(line);
                let wanted = regex.captures(line).unwrap();
                for number in 0..wanted.len() {
                    let range = wanted.get(number).map(|group| group.range());
                    assert_eq!(groups.range(number), range, "{pattern} in {line}");
                }
            }
        }
    }
}
