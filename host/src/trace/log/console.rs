//! Picks actions out of a console's lines, by their names and their variants' names.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use memchr::memmem::Finder;
use memchr::{memchr_iter, memchr2};
use rustc_hash::{FxHashMap, FxHashSet};
use seqmon_codegen::diagnostic::nearest;
use seqmon_codegen::model::Alphabet;
use seqmon_codegen::names::{camel_case, continues_name, normalized, starts_name};

use super::{Picked, Tally};
use crate::trace::scan::len_before_any;
use crate::trace::{Key, Remark, TOKEN_BYTES};
use crate::words::counted;

/// Every variant's name holds one of these.
const VERBS: [&str; 2] = ["Sends", "Receives"];

/// An action's name, and its place in a line.
type Named<'a> = (Cow<'a, str>, Range<usize>);

/// The words that mean something in a log.
struct Vocabulary {
    lifelines: FxHashSet<String>,
    actions: FxHashSet<String>,
    /// The actions that have each variant. Only the macro insists that there is just one.
    variants: FxHashMap<String, Vec<String>>,
    /// How variants begin: `McuSends`.
    stems: FxHashSet<String>,
    verbs: [Finder<'static>; 2],
}

#[derive(Clone)]
pub(super) struct Console {
    words: Arc<Vocabulary>,
    /// Where in the block the next sign and each next verb are, once they have been looked for.
    ahead: [Option<usize>; 3],
    last_action: String,
    /// The first lifeline of an action that the interaction does not have.
    unknown_lifeline: Option<String>,
    unknown_variant: Option<String>,
    unknown_variants: Tally,
    reports: Tally,
}

impl Console {
    pub fn new(alphabet: &Alphabet) -> Self {
        let mut variants = FxHashMap::<_, Vec<_>>::default();
        for action in alphabet.all() {
            variants.entry(alphabet.variant(action)).or_default().push(action.name.clone());
        }
        let stems = |lifeline: &String| VERBS.map(|verb| camel_case(lifeline) + verb);
        let words = Vocabulary {
            lifelines: alphabet.lifelines.iter().cloned().collect(),
            actions: alphabet.all().iter().map(|action| action.name.clone()).collect(),
            variants,
            stems: alphabet.lifelines.iter().flat_map(stems).collect(),
            verbs: VERBS.map(Finder::new),
        };
        Self {
            words: Arc::new(words),
            ahead: [None; 3],
            last_action: String::new(),
            unknown_lifeline: None,
            unknown_variant: None,
            unknown_variants: Tally::default(),
            reports: Tally::default(),
        }
    }

    pub fn start_block(&mut self) {
        self.ahead = [None; 3];
    }

    /// The first place from `from` on that could be inside an action, or the block's end.
    pub fn candidate(&mut self, block: &[u8], from: usize) -> usize {
        let rest = &block[from..];
        let mut nearest = block.len();
        for (index, ahead) in self.ahead.iter_mut().enumerate() {
            let at = ahead.filter(|&at| at >= from).unwrap_or_else(|| {
                let found = match self.words.verbs.get(index) {
                    Some(verb) => verb.find(rest),
                    None => memchr2(b'!', b'?', rest),
                };
                from + found.unwrap_or(rest.len())
            });
            *ahead = Some(at);
            nearest = nearest.min(at);
        }
        nearest
    }

    /// Adds the actions of `line` to `picked`.
    pub fn pick(&mut self, line: &str, number: u64, picked: &mut Picked) -> Result<(), String> {
        let mut from = 0;
        let mut sign = None;
        while let Some(at) = next_mark(line, from, &mut sign) {
            let mut word = word_start(line, from, at)..at + word_len(&line[at..]);
            let message = line[word.end..].strip_prefix(['!', '?']).map(word_len);
            let found = if let Some(len @ 1..) = message {
                word.end += 1 + len;
                self.action(line, word.clone())
            } else {
                self.variant(line, word.clone(), number)?
            };
            from = word.end.max(at + 1);
            let Some((name, place)) = found else { continue };
            let before = &line[..place.start];
            let is_refusal = before.ends_with("unexpected ");
            if is_report(before) || is_refusal && name == self.last_action {
                self.reports.add(number);
                break;
            }
            let key = key_at(&line[place.end..]);
            from += key.map_or(0, |(_, len)| (place.end + len).saturating_sub(from));
            picked.add(&name, key.map(|(key, _)| Key::parse(key)), place.start);
            name.as_ref().clone_into(&mut self.last_action);
            // What follows is what the monitor expected.
            if is_refusal {
                break;
            }
        }
        Ok(())
    }

    /// The action in `word`, which has a sign.
    fn action<'a>(&mut self, line: &'a str, word: Range<usize>) -> Option<Named<'a>> {
        let mut lacking = None;
        for place in readings(line, word) {
            let name = normalized(&line[place.clone()]);
            if self.words.actions.contains(&*name) {
                return Some((name, place));
            }
            let (lifeline, message) = name.split_once(['!', '?'])?;
            let is_query = line[..place.start].ends_with('/') || line[place.end..].starts_with('=');
            if !lifeline.starts_with(starts_name) || !message.starts_with(starts_name) || is_query {
                continue;
            } else if self.words.lifelines.contains(lifeline) {
                lacking = Some((name, place));
            } else if self.unknown_lifeline.is_none() {
                self.unknown_lifeline = Some(lifeline.to_owned());
            }
        }
        lacking.filter(|(name, _)| name.len() <= TOKEN_BYTES)
    }

    /// The action of the variant in `word`, if it is one.
    fn variant(
        &mut self,
        line: &str,
        word: Range<usize>,
        number: u64,
    ) -> Result<Option<Named<'static>>, String> {
        for place in readings(line, word.clone()) {
            let variant = normalized(&line[place.clone()]);
            match self.words.variants.get(&*variant).map(Vec::as_slice) {
                Some([action]) => return Ok(Some((action.clone().into(), place))),
                Some([first, second, ..]) => {
                    return Err(format!("`{variant}` could be `{first}` or `{second}`"));
                }
                Some([]) | None => {}
            }
        }
        let word = &line[word];
        let has_stem = |verb: &&str| {
            word.find(verb).is_some_and(|at| self.words.stems.contains(&word[..at + verb.len()]))
        };
        if VERBS.iter().any(has_stem) {
            self.unknown_variants.add(number);
            self.unknown_variant.get_or_insert_with(|| word.to_owned());
        }
        Ok(None)
    }

    pub fn remarks(&self) -> impl Iterator<Item = Remark> {
        let variant = self.unknown_variant.as_deref().unwrap_or_default();
        let variants = self.unknown_variants.warning(|count| {
            let words = counted(count, "word");
            format!(
                "skipped {words} like `{variant}`, a variant that the interaction does not have"
            )
        });
        let reports = self.reports.warning(|count| {
            format!("skipped {} in which a monitor reports a fault", counted(count, "line"))
        });
        variants.into_iter().chain(reports)
    }

    /// What to try when there was no action.
    pub fn advice(&self) -> String {
        let mut lifelines: Vec<&str> = self.words.lifelines.iter().map(String::as_str).collect();
        lifelines.sort_unstable();
        let slip = self.unknown_lifeline.as_deref();
        match slip.and_then(|written| Some((written, nearest(written, lifelines)?))) {
            Some((written, meant)) => {
                format!("the log has actions of `{written}`; did you mean `{meant}`?")
            }
            None => "`--log` looks for the names and variants that `seqmon stats` lists; `--map` turns other text into actions".to_owned(),
        }
    }
}

/// The next sign or verb in `line`. `sign` keeps the place of the next sign, or the line's end, so
/// that a line of many variants is not searched again for each.
fn next_mark(line: &str, from: usize, sign: &mut Option<usize>) -> Option<usize> {
    let bytes = line.as_bytes();
    let search = || from + len_before_any(*b"!?", &bytes[from..]);
    let sign = *sign.insert(sign.filter(|&at| at >= from).unwrap_or_else(search));
    let mut at = from;
    loop {
        at += len_before_any(*b"SR", &bytes[at..sign]);
        if at == sign || VERBS.iter().any(|verb| bytes[at..].starts_with(verb.as_bytes())) {
            return (at < bytes.len()).then_some(at);
        }
        at += 1;
    }
}

/// Where the name that ends at `end` begins, which is not before `from`.
fn word_start(line: &str, from: usize, end: usize) -> usize {
    from + line[from..end].trim_end_matches(continues_name).len()
}

fn word_len(text: &str) -> usize {
    text.len() - text.trim_start_matches(continues_name).len()
}

/// `word`, and then the same without other scripts at its ends: Chinese and Japanese put no
/// spaces around a name.
fn readings(line: &str, word: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let text = &line[word.clone()];
    let is_ideographic = |c: char| c >= '\u{2e80}';
    let start = word.end - text.trim_start_matches(is_ideographic).len();
    let end = word.start + text.trim_end_matches(is_ideographic).len();
    let inner = (start < end && (start..end) != word).then_some(start..end);
    std::iter::once(word).chain(inner)
}

/// The key that begins `text`, and its length with the parentheses. `{:?}` puts a type's name
/// around its value, so the key of `(Some(PacketId(17)))` is `17`.
fn key_at(text: &str) -> Option<(&str, usize)> {
    let mut inside = text.strip_prefix('(')?;
    let mut depth = 1;
    while let Some(inner) = inside.trim_start_matches(continues_name).strip_prefix('(') {
        inside = inner;
        depth += 1;
    }
    let (key, rest) = inside.split_at(inside.find(|c| !Key::allows(c) && c != ' ')?);
    let key = key.trim();
    let is_closed = rest.bytes().take_while(|&byte| byte == b')').count() >= depth;
    let is_key = is_closed && !matches!(key, "" | "None") && !key.contains(' ');
    (is_key && key.len() <= TOKEN_BYTES).then_some((key, text.len() - rest.len() + depth))
}

/// Whether an action after `before` is part of what a monitor prints about an earlier one.
fn is_report(before: &str) -> bool {
    const FAULTS: [&str; 3] = ["deadline missed after ", "too early for ", "table full at "];
    const REPORT_BYTES: usize = 80;
    let is_digit = |c: char| c.is_ascii_digit();
    let is_numbered = |comma: usize| {
        let (head, rest) = before.split_at(comma);
        rest.starts_with(", action ") && head.trim_end_matches(is_digit).ends_with("instance ")
    };
    let near = before.len().saturating_sub(REPORT_BYTES);
    FAULTS.iter().any(|fault| before.ends_with(fault))
        || memchr_iter(b',', &before.as_bytes()[near..]).any(|at| is_numbered(near + at))
}
