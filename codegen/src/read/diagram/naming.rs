//! Makes names from free text.
//!
//! Each text has a few candidate names, best first, and takes the first that no other text wants.
//! So a name depends on the text and on those that resemble it, never on their order. Names stay
//! distinct under [`camel_case`], since they become parts of variants.

use std::collections::{BTreeMap, BTreeSet};

use super::line::take_while;
use super::{invisible, label};
use crate::names::{camel_case, continues_name, hash, is_name, starts_name};

/// The longest participant identifier or fixed name. Each arrow holds a copy of its names, even a
/// `return` that spells out none.
pub const NAME_BYTES: usize = 512;

const SHORT_WORDS: usize = 6;
const SHORT_CHARS: usize = 32;
const LONG_CHARS: usize = 40;
/// Even a label that is one identifier is cut here.
const LONGEST_CHARS: usize = 64;

/// Words that a name should not end in when its label is cut short.
const LINKING_WORDS: [&str; 14] =
    ["a", "an", "and", "at", "by", "for", "from", "in", "of", "on", "or", "the", "to", "with"];

/// The name of each message of a diagram, from its label as plain text.
pub fn message_names(labels: &[&str]) -> Vec<String> {
    let keys: Vec<String> = labels.iter().map(|text| label::key(text)).collect();
    let mut distinct = BTreeMap::new();
    for (key, &text) in keys.iter().zip(labels) {
        distinct.entry(key.as_str()).or_insert(text);
    }
    let names = visible_names(&Vec::from_iter(distinct), message_candidates);
    keys.iter().map(|key| names[key.as_str()].clone()).collect()
}

fn message_candidates<'a>(labels: &[(&'a str, &str)]) -> Vec<Candidates<'a>> {
    let parts: Vec<_> = labels.iter().map(|(_, text)| (short_name(text), words(text))).collect();
    let mut uses: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    for (short, words) in &parts {
        for word in BTreeSet::from_iter(words) {
            *uses.entry((short, word)).or_default() += 1;
        }
    }
    let texts = labels.iter().zip(&parts).map(|(&(key, text), (short, words))| {
        let verbatim = is_name(text) && !text.contains(char::is_uppercase);
        let own_word = words.iter().find(|word| uses[&(short.as_str(), word.as_str())] == 1);
        let within = |most: usize| move |name: &String| name.chars().count() <= most;
        let unpunctuated = text.chars().all(|c| continues_name(c) || c == ' ');
        let candidates = vec![
            verbatim.then(|| text.to_owned()),
            Some(short.clone()),
            Some(join(words)).filter(within(LONG_CHARS)),
            own_word.map(|word| format!("{short}_{word}")).filter(within(LONGEST_CHARS)),
            unpunctuated.then(|| short.clone()),
        ];
        Candidates { key, by_round: candidates, stem: short.clone() }
    });
    texts.collect()
}

/// The name of each lifeline of a diagram, from the participants' distinct identifiers.
pub fn lifeline_names(ids: &[&str]) -> Vec<String> {
    let texts: Vec<_> = ids.iter().map(|&id| (id, id)).collect();
    let names = visible_names(&texts, lifeline_candidates);
    ids.iter().map(|id| names[id].clone()).collect()
}

fn lifeline_candidates<'a>(ids: &[(&'a str, &str)]) -> Vec<Candidates<'a>> {
    let texts = ids.iter().map(|&(key, id)| {
        // A lifeline's name begins a variant, where an underscore cannot shield a digit.
        let leads = |name: &str| camel_case(name).starts_with(starts_name);
        let verbatim = is_name(id) && leads(id);
        let unbroken = id.replace("\\n", " ");
        let pieces = unbroken.split(|c| !continues_name(c)).filter(|piece| !piece.is_empty());
        let mut stem = pieces.collect::<Vec<_>>().join("_");
        if !is_name(&stem) || !leads(&stem) {
            stem.insert_str(0, if stem.is_empty() { "p" } else { "p_" });
        }
        let as_in_variant = verbatim && camel_case(id) == id;
        let candidates = [as_in_variant, verbatim, true].map(|fits| fits.then(|| stem.clone()));
        Candidates { key, by_round: candidates.into(), stem }
    });
    texts.collect()
}

/// The name for each key, from its text. A name that comes out with an invisible character is made
/// again without it. The other names are settled first, so that this changes none of them.
fn visible_names<'a>(
    texts: &[(&'a str, &str)],
    candidates: fn(&[(&'a str, &str)]) -> Vec<Candidates<'a>>,
) -> BTreeMap<&'a str, String> {
    let mut names = assign(&candidates(texts), BTreeMap::new());
    names.retain(|_, name| invisible::without(name) == *name);
    let unnamed = texts.iter().filter(|(key, _)| !names.contains_key(key));
    let cleaned: Vec<_> = unnamed.map(|&(key, text)| (key, invisible::without(text))).collect();
    let cleaned: Vec<_> = cleaned.iter().map(|(key, text)| (*key, text.trim())).collect();
    assign(&candidates(&cleaned), names)
}

/// The names that one text could have.
struct Candidates<'a> {
    key: &'a str,
    /// One for each round; `None` sits the round out.
    by_round: Vec<Option<String>>,
    /// What a digest is added to when no candidate is free.
    stem: String,
}

/// Gives each text its first candidate that is free and that no other text has in the same round.
fn assign<'a>(
    texts: &[Candidates<'a>],
    mut names: BTreeMap<&'a str, String>,
) -> BTreeMap<&'a str, String> {
    let mut taken: BTreeSet<String> = names.values().map(|name| camel_case(name)).collect();
    taken.insert(String::new());
    for round in 0..texts.first().map_or(0, |text| text.by_round.len()) {
        let mut rivals: BTreeMap<String, Vec<(&str, &String)>> = BTreeMap::new();
        for text in texts.iter().filter(|text| !names.contains_key(text.key)) {
            if let Some(name) = &text.by_round[round] {
                rivals.entry(camel_case(name)).or_default().push((text.key, name));
            }
        }
        for (camel, rivals) in rivals {
            if let [(key, name)] = rivals[..]
                && taken.insert(camel)
            {
                names.insert(key, name.clone());
            }
        }
    }
    for text in texts {
        names.entry(text.key).or_insert_with(|| {
            let digest = digest(text.key);
            let mut name = format!("{}_{:04x}", text.stem, digest >> 48);
            let mut attempt = digest;
            while !taken.insert(camel_case(&name)) {
                name = format!("{}_{attempt:016x}", text.stem);
                attempt = attempt.wrapping_add(1);
            }
            name
        });
    }
    names
}

/// The hash, with a last multiplication so that the final byte reaches the high bits. Names
/// in users' code depend on it, so it must never change.
fn digest(text: &str) -> u64 {
    hash(text).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

fn short_name(label: &str) -> String {
    if label.is_empty() {
        return "unlabelled".to_owned();
    }
    let mut chosen = words(&without_arguments(without_step_number(label)));
    if chosen.is_empty() {
        chosen = words(label);
    }
    let mut length = 0;
    let fits = |word: &&String| {
        length += word.chars().count() + 1;
        length <= SHORT_CHARS + 1
    };
    let mut count = chosen.iter().take(SHORT_WORDS).take_while(fits).count();
    while (1..chosen.len()).contains(&count) && LINKING_WORDS.contains(&chosen[count - 1].as_str())
    {
        count -= 1;
    }
    chosen.truncate(count.max(1));
    join(&chosen).chars().take(LONGEST_CHARS).collect()
}

/// Drops the `3.` of `3. Send the key`, so that renumbering renames nothing.
fn without_step_number(label: &str) -> &str {
    let (number, rest) = take_while(label, |c| c.is_ascii_digit() || c == '.');
    let rest = if number.ends_with('.') { Some(rest) } else { rest.strip_prefix([')', ':']) };
    rest.filter(|rest| !number.is_empty() && rest.starts_with(' ')).unwrap_or(label)
}

/// Drops what stands in parentheses, unless it is all numbers: those tell `write(1)` from
/// `write(2)` even before the second is drawn.
fn without_arguments(label: &str) -> String {
    let mut kept = String::new();
    let mut arguments = String::new();
    let mut depth = 0_usize;
    for c in label.chars() {
        depth += usize::from(c == '(');
        if depth == 0 { &mut kept } else { &mut arguments }.push(c);
        if c == ')' && depth > 0 {
            depth -= 1;
            if depth == 0 {
                let is_number = |word: &String| word.starts_with(|c: char| c.is_ascii_digit());
                kept.push_str(if words(&arguments).iter().all(is_number) {
                    &arguments
                } else {
                    " "
                });
                arguments.clear();
            }
        }
    }
    kept
}

/// The words and identifiers of `text`, each in snake case.
fn words(text: &str) -> Vec<String> {
    let text = text.replace(['\'', '’'], "");
    text.split(|c| !continues_name(c)).map(snake_case).filter(|word| !word.is_empty()).collect()
}

fn snake_case(word: &str) -> String {
    let chars: Vec<char> = word.chars().collect();
    let is_number = word.starts_with(|c: char| c.is_ascii_digit());
    let mut snake = String::with_capacity(word.len());
    for (at, &c) in chars.iter().enumerate() {
        let after_lower = at > 0 && chars[at - 1].is_lowercase();
        // The `S` of `HTTPServer` begins a word; the `D` of `IDs` does not.
        let tail = &chars[at + 1..];
        let before_lower = tail.first().is_some_and(|c| c.is_lowercase()) && tail != ['s'];
        if c.is_uppercase() && !is_number && (after_lower || before_lower) {
            snake.push('_');
        }
        snake.extend(c.to_lowercase().filter(|&c| continues_name(c)));
    }
    snake.split('_').filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join("_")
}

fn join(words: &[String]) -> String {
    match words.join("_") {
        name if name.is_empty() => "message".to_owned(),
        name if name.starts_with(starts_name) => name,
        name => format!("_{name}"),
    }
}
