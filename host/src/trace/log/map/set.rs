//! Finds the first rule that matches a line, in one pass over it.

use regex_automata::meta::{Cache, Regex};
use regex_automata::nfa::thompson::WhichCaptures;
use regex_automata::{Input, MatchKind, PatternSet};
use regex_syntax::hir::Hir;

use super::{CACHE_BYTES, COMPILED_BYTES};

/// The engine of `regex::RegexSet`, without its search for the patterns' opening texts. The sieve
/// has already found such a text in the line, and looking again only costs time.
#[derive(Clone)]
pub(super) struct Set {
    regex: Regex,
    cache: Cache,
    matched: PatternSet,
}

impl Set {
    /// `None` if the patterns together are too large.
    pub fn new(patterns: &[Hir]) -> Option<Self> {
        let config = Regex::config()
            .match_kind(MatchKind::All)
            .which_captures(WhichCaptures::None)
            .auto_prefilter(false)
            .nfa_size_limit(Some(COMPILED_BYTES))
            .hybrid_cache_capacity(CACHE_BYTES);
        let regex = Regex::builder().configure(config).build_many_from_hir(patterns).ok()?;
        Some(Self { cache: regex.create_cache(), matched: PatternSet::new(patterns.len()), regex })
    }

    /// The index of the first pattern that matches `line`.
    pub fn first(&mut self, line: &str) -> Option<usize> {
        self.matched.clear();
        let input = Input::new(line);
        self.regex.which_overlapping_matches_with(&mut self.cache, &input, &mut self.matched);
        self.matched.iter().next().map(|pattern| pattern.as_usize())
    }
}
