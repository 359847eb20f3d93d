//! Text that a line must hold to match a pattern. Searching for it is many times faster than
//! running the pattern, and most lines of a log match no rule.

use regex::bytes::Regex;
use regex_syntax::hir::{Hir, HirKind};

/// A search that finds a place in every line that one of `patterns` matches, if there is one.
pub(super) fn search(patterns: &[Hir]) -> Option<Regex> {
    let literals = any_of(patterns)?;
    let escaped = |literal: &[u8]| str::from_utf8(literal).ok().map(regex::escape);
    Regex::new(&literals.into_iter().map(escaped).collect::<Option<Vec<_>>>()?.join("|")).ok()
}

/// Literals of which every match of `pattern` holds at least one.
fn required(pattern: &Hir) -> Option<Vec<&[u8]>> {
    match pattern.kind() {
        HirKind::Empty | HirKind::Class(_) | HirKind::Look(_) => None,
        HirKind::Literal(literal) => Some(vec![&literal.0]),
        HirKind::Capture(capture) => required(&capture.sub),
        HirKind::Repetition(repetition) => required(&repetition.sub).filter(|_| repetition.min > 0),
        // Longer text is likely to be rarer.
        HirKind::Concat(parts) => parts
            .iter()
            .filter_map(required)
            .max_by_key(|literals| literals.iter().map(|literal| literal.len()).min()),
        HirKind::Alternation(branches) => any_of(branches),
    }
}

fn any_of(patterns: &[Hir]) -> Option<Vec<&[u8]>> {
    Some(patterns.iter().map(required).collect::<Option<Vec<_>>>()?.concat())
}

#[cfg(test)]
mod tests {
    fn search(patterns: &[&str]) -> Option<String> {
        let parsed: Vec<_> =
            patterns.iter().map(|text| regex_syntax::parse(text).unwrap()).collect();
        super::search(&parsed).map(|regex| regex.to_string())
    }

    #[test]
    fn the_longest_text_that_must_be_there_is_chosen() {
        assert_eq!(search(&[r"^\d+ a (?<x>long\.)+ (optional)?"]).unwrap(), r"long\.");
        assert_eq!(search(&["x(one|two)", "three"]).unwrap(), "one|two|three");
    }

    #[test]
    fn a_rule_that_needs_no_text_leaves_every_line_a_candidate() {
        for pattern in [r"\d+", "(?i)ok", "ok|", "(ok)*", "^$"] {
            assert_eq!(search(&["text", pattern]), None, "{pattern}");
        }
    }
}
