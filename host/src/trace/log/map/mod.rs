//! Turns lines into actions by a user's rules.

mod groups;
mod parse;
mod set;
mod sieve;
mod template;

use std::sync::Arc;

use regex::Regex;
use rustc_hash::FxHashSet;
use seqmon_codegen::diagnostic::Errors;
use seqmon_codegen::model::Alphabet;
use seqmon_codegen::source::{FileId, Sources};

use super::Picked;
use crate::trace::{Key, Remark};
use groups::Groups;
use set::Set;
use sieve::Sieve;
use template::Template;

/// The most memory that all the patterns together may take.
const COMPILED_BYTES: usize = 256 << 20;
/// The memory for the states that a search has met. With too little it falls back to a slow way.
const CACHE_BYTES: usize = 32 << 20;

struct Rule {
    regex: Regex,
    actions: Vec<Template>,
    key_group: Option<usize>,
    time_group: Option<usize>,
    /// `path:line`.
    place: String,
}

struct Rules {
    list: Vec<Rule>,
    /// The names of the interaction's actions.
    known: FxHashSet<String>,
    /// The names of those that a monitor sees and that need a key.
    keyed: FxHashSet<String>,
}

#[derive(Clone)]
pub(super) struct Map {
    rules: Arc<Rules>,
    sieve: Sieve,
    set: Set,
    /// For each rule, where its groups last matched.
    groups: Vec<Groups>,
    has_matched: Vec<bool>,
}

impl Map {
    pub fn new(sources: &Sources, file: FileId, alphabet: &Alphabet) -> Result<Self, Errors> {
        let (rules, set, patterns) = parse::rules(sources, file, alphabet)?;
        let groups = rules.list.iter().zip(&patterns);
        Ok(Self {
            groups: groups.map(|(rule, pattern)| Groups::new(&rule.regex, pattern)).collect(),
            has_matched: vec![false; rules.list.len()],
            rules: Arc::new(rules),
            sieve: Sieve::new(&patterns),
            set,
        })
    }

    /// The first place from `from` on whose line could match, or the block's end.
    pub fn candidate(&self, block: &[u8], from: usize) -> usize {
        self.sieve.candidate(block, from)
    }

    /// Applies the first rule that matches `line`, if one does.
    pub fn pick(&mut self, line: &str, picked: &mut Picked) -> Result<(), String> {
        let first = self.set.first(line);
        self.sieve.learn(first.is_some());
        let Some(index) = first else { return Ok(()) };
        let rule = &self.rules.list[index];
        self.has_matched[index] = true;
        picked.is_match = true;
        let groups = &mut self.groups[index];
        if rule.key_group.or(rule.time_group).is_some()
            || rule.actions.iter().any(Template::has_group)
        {
            groups.find(line);
        }
        let range = |group: usize| groups.range(group);
        let text = |group: usize| range(group).map_or("", |range| &line[range]);
        picked.stamp = rule.time_group.and_then(range).filter(|range| !range.is_empty());
        for action in &rule.actions {
            let name = action.name(text, &self.rules.known).map_err(|name| {
                format!(
                    "the rule at {} makes `{name}` of this line, which is not an action",
                    rule.place
                )
            })?;
            let written = action.key(text);
            let key = written.as_deref().or(rule.key_group.map(text)).unwrap_or_default().trim();
            if key.is_empty() && self.rules.keyed.contains(&*name) {
                let cause = match (&written, rule.key_group) {
                    (None, None) => "has no group `key`",
                    (None, Some(_)) => "matched nothing with its group `key`",
                    (Some(_), _) => "matched nothing with the group in its parentheses",
                };
                return Err(format!(
                    "`{name}` needs a key, but the rule at {} {cause}",
                    rule.place
                ));
            }
            picked.add(&name, (!key.is_empty()).then(|| Key::parse(key)), line.len());
        }
        Ok(())
    }

    pub fn remarks(&self) -> impl Iterator<Item = Remark> {
        let unused = self.rules.list.iter().zip(&self.has_matched).filter(|(_, has)| !**has);
        unused.map(|(rule, _)| {
            Remark::note(format!("the rule at {} never matched: /{}/", rule.place, rule.regex))
        })
    }
}
