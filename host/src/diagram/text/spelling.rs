//! Spells lifelines, messages and free text so that they read back as they were.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use seqmon_codegen::diagnostic::printable;
use seqmon_codegen::read::diagram::{lifeline_names, message_names};
use seqmon_codegen::syntax::Spec;

use super::Language;
use crate::diagram::wording;

/// Words that Mermaid never takes for a participant.
const MERMAID_KEYWORDS: [&str; 31] = [
    "accdescr",
    "acctitle",
    "activate",
    "actor",
    "alt",
    "and",
    "as",
    "autonumber",
    "box",
    "break",
    "create",
    "critical",
    "deactivate",
    "destroy",
    "details",
    "else",
    "end",
    "link",
    "links",
    "loop",
    "note",
    "off",
    "opt",
    "option",
    "over",
    "par",
    "par_over",
    "participant",
    "properties",
    "rect",
    "sequencediagram",
];

/// Words that take the rest of a line as their text in one language or both, arrow or not.
const TEXT_KEYWORDS: [&str; 6] = ["title", "caption", "header", "footer", "legend", "mainframe"];

/// How each name is written.
pub struct Spelling<'a> {
    /// Each lifeline's name and identifier, in drawing order.
    pub lifelines: Vec<(&'a str, String)>,
    /// An identifier that no lifeline has, for the outside world.
    pub outside: String,
    /// Comments that fix the names which a reader would not arrive at by itself.
    pub pins: Vec<String>,
    pub ids: BTreeMap<&'a str, String>,
    /// The escaped label of each message.
    pub labels: BTreeMap<&'a str, String>,
}

impl<'a> Spelling<'a> {
    /// `messages` are those that will be written.
    pub fn new(spec: &'a Spec, messages: &[&'a str], language: Language) -> Self {
        let names: Vec<&str> = spec.all_lifelines().iter().map(|name| name.text.as_str()).collect();
        let mut taken: BTreeSet<String> = names.iter().map(|&name| name.to_owned()).collect();
        let mut unused = |mut id: String| {
            while !taken.insert(id.clone()) {
                id.push('_');
            }
            id
        };
        let mut identify = |name: &str| {
            let plain: String = name.chars().filter(|&c| c.is_alphanumeric() || c == '_').collect();
            let lower = plain.to_ascii_lowercase();
            let reserved = TEXT_KEYWORDS.contains(&lower.as_str())
                || language == Language::Mermaid && MERMAID_KEYWORDS.contains(&lower.as_str());
            if reserved || plain != name { unused(plain + "_") } else { plain }
        };
        let lifelines: Vec<_> = names.iter().map(|&name| (name, identify(name))).collect();
        let outside = unused("outside".to_owned());

        let mut pins = Vec::new();
        let ids: Vec<&str> = lifelines.iter().map(|(_, id)| id.as_str()).collect();
        for ((name, id), read) in lifelines.iter().zip(lifeline_names(&ids)) {
            if read != *name {
                pins.push(format!("seqmon: lifeline {name} = {id}"));
            }
        }
        let (shown, read) = distinct_labels(spec, messages);
        let mut labels = BTreeMap::new();
        for ((&name, shown), read) in messages.iter().zip(shown).zip(read) {
            let label = escape(&shown, language);
            if read != name {
                pins.push(format!("seqmon: message {name} = {label}").trim_end().to_owned());
            }
            labels.insert(name, label);
        }
        Self { ids: lifelines.iter().cloned().collect(), lifelines, outside, pins, labels }
    }
}

/// The label of each message, and the name that a reader would give it. Names stand in for the
/// labels if two messages would otherwise become one.
fn distinct_labels(spec: &Spec, messages: &[&str]) -> (Vec<String>, Vec<String>) {
    let read = |labels: Vec<String>| {
        let names = message_names(&labels.iter().map(String::as_str).collect::<Vec<_>>());
        (labels, names)
    };
    let original =
        read(messages.iter().map(|name| printable(wording::message(spec, name))).collect());
    if BTreeSet::from_iter(&original.1).len() == messages.len() {
        return original;
    }
    read(messages.iter().map(|&name| name.to_owned()).collect())
}

/// `text` with everything that the language would act on written as a character code.
pub fn escape(text: &str, language: Language) -> String {
    let chars: Vec<char> = printable(text).chars().collect();
    let styles = text.contains("style") || text.contains("classDef");
    let mut escaped = String::with_capacity(text.len());
    for (at, &c) in chars.iter().enumerate() {
        let (before, after) = (&chars[..at], &chars[at + 1..]);
        let doubled = before.last() == Some(&c) || after.first() == Some(&c);
        let special = match (language, c) {
            (_, '<' | '&' | '#' | '%' | '\u{2028}' | '\u{2029}' | '\u{fffd}') => true,
            (Language::Mermaid, ';' | '>' | '`') => true,
            (Language::Mermaid, '$') => doubled,
            // `wrap:` is an option, and a line with `style` and a colon loses its last `;`.
            (Language::Mermaid, ':') => at <= "nowrap".len() || styles,
            (Language::PlantUml, '\\' | '~' | '"' | '“' | '”' | '«' | '»' | '$') => true,
            (Language::PlantUml, '*' | '=' | '|' | '-' | '.' | '/') if at == 0 => true,
            // Otherwise `else x-> B` would be an arrow.
            (Language::PlantUml, '-') if matches!(before, ['x' | 'X' | 'o' | 'O']) => true,
            (Language::PlantUml, '*' | '/' | '-' | '_' | '[') if doubled => true,
            (Language::PlantUml, '\'') => {
                before.last() == Some(&'/') || after.first() == Some(&'/')
            }
            _ => false,
        };
        // Writing to a string cannot fail.
        let _ = match language {
            _ if !special => write!(escaped, "{c}"),
            Language::Mermaid => write!(escaped, "#{};", u32::from(c)),
            Language::PlantUml => write!(escaped, "<U+{:04X}>", u32::from(c)),
        };
    }
    escaped
}
