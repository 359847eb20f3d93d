//! The attributes of an AsciiDoc document, and the lists of them that blocks and macros have.

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostic;
use crate::read::diagram::document::linked::Linked;
use crate::read::diagram::line::{is_word, take_while};
use crate::source::Pos;

/// What Asciidoctor defines when it writes HTML. Our paths start at the document's folder.
const BUILT_IN: [(&str, &str); 12] = [
    ("asciidoctor", ""),
    ("backend", "html5"),
    ("backend-html5", ""),
    ("basebackend-html", ""),
    ("docdir", "."),
    ("empty", ""),
    ("sp", " "),
    ("nbsp", " "),
    ("plus", "+"),
    ("startsb", "["),
    ("endsb", "]"),
    ("vbar", "|"),
];

/// The attributes that the document has set so far; `None` for one that it has unset.
pub struct Attributes(BTreeMap<String, Option<String>>);

fn name(text: &str) -> (&str, &str) {
    take_while(text, |c| is_word(c) || c == '-')
}

/// The name and the value in a line such as `:name: value`; no value for `:name!:`.
pub fn entry(text: &str) -> Option<(&str, Option<&str>)> {
    let text = text.strip_prefix(':')?;
    let (name, rest) = name(text.strip_prefix('!').unwrap_or(text));
    let value = rest.strip_prefix('!').unwrap_or(rest).strip_prefix(':')?;
    let is_set = !text.starts_with('!') && !rest.starts_with('!');
    let is_entry = !name.is_empty() && (value.is_empty() || value.starts_with([' ', '\t']));
    is_entry.then_some((name, is_set.then_some(value.trim())))
}

/// The first `{name}` in `text`: what stands before it, the name, and what follows.
pub fn reference(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('{').find_map(|(at, _)| {
        let (name, rest) = name(&text[at + 1..]);
        let is_reference = !name.is_empty() && !text[..at].ends_with('\\');
        Some((&text[..at], name, rest.strip_prefix('}').filter(|_| is_reference)?))
    })
}

impl Attributes {
    pub fn new() -> Self {
        Self(BUILT_IN.map(|(name, value)| (name.to_owned(), Some(value.to_owned()))).into())
    }

    pub fn set(&mut self, name: &str, value: Option<String>) {
        self.0.insert(name.to_lowercase(), value);
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(&name.to_lowercase())?.as_deref()
    }

    /// Whether the document has set or unset it. Otherwise a command line may.
    pub fn is_known(&self, name: &str) -> bool {
        self.0.contains_key(&name.to_lowercase())
    }

    /// `text` with the value of each attribute that is set in place of its reference.
    pub fn replace(
        &self,
        mut text: &str,
        pos: Pos,
        linked: &mut Linked<'_>,
    ) -> Result<String, Diagnostic> {
        let mut replaced = String::new();
        while let Some((before, name, after)) = reference(text) {
            if let Some(value) = self.get(name) {
                linked.spend(value.len(), pos)?;
                replaced.push_str(before);
                replaced.push_str(value);
            } else {
                replaced.push_str(&text[..text.len() - after.len()]);
            }
            text = after;
        }
        Ok(replaced + text)
    }
}

/// What stands between the square brackets of a block or a macro.
#[derive(Default)]
pub struct List {
    pub positional: Vec<String>,
    pub named: BTreeMap<String, String>,
}

impl List {
    pub fn parse(mut text: &str) -> Self {
        let mut list = Self::default();
        while !text.is_empty() {
            let (key, rest) = name(text.trim_start());
            let assigned = rest.trim_start().strip_prefix('=');
            let start = assigned.unwrap_or(text).trim_start();
            let quoted =
                ['"', '\''].iter().find_map(|&mark| start.strip_prefix(mark)?.split_once(mark));
            let (value, rest) = quoted.unwrap_or_else(|| take_while(start, |c| c != ','));
            match assigned {
                Some(_) => drop(list.named.insert(key.to_owned(), value.trim().to_owned())),
                None => list.positional.push(value.trim().to_owned()),
            }
            text = rest.split_once(',').map_or("", |(_, rest)| rest);
        }
        list
    }

    /// Whether its `subs` ask for references to be replaced.
    pub fn replaces_attributes(&self) -> bool {
        let mut steps = self.named.get("subs").into_iter().flat_map(|subs| subs.split(','));
        steps.any(|step| {
            matches!(step.trim().trim_matches('+'), "attributes" | "a" | "normal" | "n")
        })
    }
}
