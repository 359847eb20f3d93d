//! Spells lifelines, messages and free text so that they read back as they were.

use std::collections::{BTreeMap, BTreeSet};

use seqmon_codegen::diagnostic::printable;
use seqmon_codegen::read::diagram::{lifeline_names, message_names};
use seqmon_codegen::syntax::Spec;

use super::dialect::Dialect;
use crate::diagram::wording;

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
    pub fn new(spec: &'a Spec, messages: &[&'a str], dialect: &Dialect) -> Self {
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
                || dialect.keywords.contains(&lower.as_str());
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
            let label = dialect.escape(&shown);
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
    let keyed = spec.keyed_messages();
    let key = |name: &str| spec.declarations.key.as_ref().filter(|_| keyed.contains(name));
    let original = read(
        messages.iter().map(|name| printable(&wording::message(spec, name, key(name)))).collect(),
    );
    if BTreeSet::from_iter(&original.1).len() == messages.len() {
        return original;
    }
    read(messages.iter().map(|name| wording::with_key(name, key(name))).collect())
}
