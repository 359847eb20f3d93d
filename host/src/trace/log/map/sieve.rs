//! Passes over many lines at once to the next that a rule could match.
//!
//! The fastest way is to look for text that a matching line must hold. Where a rule needs no text,
//! or the text turns out to be in most lines, the patterns themselves are run across the lines.
//! Either way finds every line that matches, and perhaps others.

use aho_corasick::packed::Searcher;
use regex::bytes::{Regex, RegexBuilder};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind, Look};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{CACHE_BYTES, COMPILED_BYTES};

/// How many more false candidates than true ones the texts may find.
const PATIENCE: u32 = 1000;

#[derive(Clone)]
pub(super) struct Sieve {
    texts: Option<Texts>,
    patterns: Option<Regex>,
    patience: u32,
}

#[derive(Clone)]
enum Texts {
    /// A vector search, which takes up to some dozens of texts, on most processors.
    Packed(Searcher),
    General(Regex),
}

impl Texts {
    fn new(texts: Vec<&[u8]>) -> Option<Self> {
        match Searcher::new(&texts) {
            Some(searcher) => Some(Self::Packed(searcher)),
            None => either(texts.into_iter().map(Hir::literal).collect()).map(Self::General),
        }
    }
}

impl Sieve {
    pub fn new(patterns: &[Hir]) -> Self {
        let texts = any_of(patterns).and_then(Texts::new);
        let patterns = either(patterns.iter().map(within_line).collect());
        Self { texts, patterns, patience: PATIENCE }
    }

    /// A place in the first line from `from` on that could match, or the block's end.
    pub fn candidate(&self, block: &[u8], from: usize) -> usize {
        let end = match (&self.texts, &self.patterns) {
            (Some(Texts::Packed(texts)), _) => {
                texts.find(&block[from..]).map(|found| from + found.end())
            }
            (Some(Texts::General(search)), _) | (None, Some(search)) => {
                search.shortest_match_at(block, from)
            }
            (None, None) => return from,
        };
        end.map_or(block.len(), |end| end.saturating_sub(1).max(from))
    }

    /// Learns whether the last candidate matched.
    pub fn learn(&mut self, is_match: bool) {
        self.patience = if is_match {
            PATIENCE.min(self.patience + 1)
        } else {
            self.patience.saturating_sub(1)
        };
        if self.patience == 0 {
            self.texts = None;
        }
    }
}

fn either(branches: Vec<Hir>) -> Option<Regex> {
    let mut builder = RegexBuilder::new(&Hir::alternation(branches).to_string());
    builder.size_limit(COMPILED_BYTES).dfa_size_limit(CACHE_BYTES).build().ok()
}

/// Texts of which every match of `pattern` holds at least one.
fn required(pattern: &Hir) -> Option<Vec<&[u8]>> {
    match pattern.kind() {
        HirKind::Empty | HirKind::Class(_) | HirKind::Look(_) => None,
        HirKind::Literal(literal) => Some(vec![&*literal.0]).filter(|_| !has_line_end(&literal.0)),
        HirKind::Capture(capture) => required(&capture.sub),
        HirKind::Repetition(repetition) => required(&repetition.sub).filter(|_| repetition.min > 0),
        // Longer text is likely to be rarer.
        HirKind::Concat(parts) => parts
            .iter()
            .filter_map(required)
            .max_by_key(|texts| texts.iter().map(|text| text.len()).min()),
        HirKind::Alternation(branches) => any_of(branches),
    }
}

fn any_of(patterns: &[Hir]) -> Option<Vec<&[u8]>> {
    Some(patterns.iter().map(required).collect::<Option<Vec<_>>>()?.concat())
}

fn has_line_end(text: &[u8]) -> bool {
    text.contains(&b'\n') || text.contains(&b'\r')
}

/// A pattern that matches in a block wherever `pattern` matches in a line, and never across lines.
fn within_line(pattern: &Hir) -> Hir {
    match pattern.kind() {
        HirKind::Empty => Hir::empty(),
        HirKind::Literal(literal) if has_line_end(&literal.0) => Hir::fail(),
        HirKind::Literal(_) => pattern.clone(),
        HirKind::Class(class) => Hir::class(without_line_ends(class.clone())),
        HirKind::Look(Look::Start | Look::StartLF | Look::StartCRLF) => Hir::look(Look::StartCRLF),
        HirKind::Look(Look::End | Look::EndLF | Look::EndCRLF) => Hir::look(Look::EndCRLF),
        // A word boundary would keep the search from its fastest engine.
        HirKind::Look(_) => Hir::empty(),
        HirKind::Capture(capture) => within_line(&capture.sub),
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(within_line(&repetition.sub)))
        }
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(within_line).collect()),
        HirKind::Alternation(branches) => {
            Hir::alternation(branches.iter().map(within_line).collect())
        }
    }
}

fn without_line_ends(mut class: Class) -> Class {
    match &mut class {
        Class::Unicode(class) => {
            class.difference(&ClassUnicode::new(
                ['\n', '\r'].map(|end| ClassUnicodeRange::new(end, end)),
            ));
        }
        Class::Bytes(class) => {
            class.difference(&ClassBytes::new(b"\n\r".map(|end| ClassBytesRange::new(end, end))));
        }
    }
    class
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_text_that_must_be_there_is_chosen() {
        let texts = |pattern: &str| {
            let pattern = regex_syntax::parse(pattern).unwrap();
            required(&pattern).map(|texts| String::from_utf8(texts.join(&b'|')).unwrap())
        };
        assert_eq!(texts(r"^\d+ a (?<x>long\.)+ (optional)?").unwrap(), "long.");
        assert_eq!(texts("x(one|two)").unwrap(), "one|two");
        for pattern in [r"\d+", "(?i)ok", "ok|", "(ok)*", "^$"] {
            assert_eq!(texts(pattern), None, "{pattern}");
        }
    }

    #[test]
    fn few_texts_and_many_are_found_in_their_line() {
        for count in [1, 20, 500] {
            let pattern = |number| regex_syntax::parse(&format!(r"reply {number} of \d+")).unwrap();
            let sieve = Sieve::new(&Vec::from_iter((0..count).map(pattern)));
            let block = format!("reply 0 of 1\nreply x of 1\nreply {} of 1\nreply\n", count - 1);
            let line =
                |from| block[..sieve.candidate(block.as_bytes(), from)].matches('\n').count();
            assert_eq!([0, 13, block.len() - 6].map(line), [0, 2, 4], "{count}");
        }
    }

    #[test]
    fn both_ways_find_every_line_that_matches() {
        let lines = ["noise", "OK", "", "a 12", "12", "é ok", "a", "b", "last"];
        for pattern in [
            "(?i)^ok$", "^$", r"\A\d+\z", r"a\s+\S+", r"\bok", "(?s)a.*b", "t$", "a\nb|é",
            "(?:1+)?2",
        ] {
            let regex = regex::Regex::new(pattern).unwrap();
            let mut sieve = Sieve::new(&[regex_syntax::parse(pattern).unwrap()]);
            assert!(sieve.patterns.is_some(), "{pattern}");
            for end in ["\n", "\r\n", "\r", "\n"] {
                let block = lines.join(end);
                let mut start = 0;
                for line in lines {
                    let is_found = sieve.candidate(block.as_bytes(), start) <= start + line.len();
                    assert!(is_found || !regex.is_match(line), "{pattern} in {line:?}");
                    assert!(!is_found || line != "noise", "{pattern}");
                    start += line.len() + end.len();
                }
                (0..PATIENCE).for_each(|_| sieve.learn(false));
                assert!(sieve.texts.is_none());
            }
        }
    }
}
