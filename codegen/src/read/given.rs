//! `message` and `lifeline`: names that an interaction gives to the text of diagrams it includes.

use std::collections::BTreeMap;

use super::diagram::lifeline_names;
use crate::diagnostic::{Diagnostic, nearest, printable};
use crate::names::normalized;
use crate::syntax::{GivenName, NameKind, Spec};

/// The names given so far, and what the diagrams have had to offer.
#[derive(Default)]
pub(super) struct GivenNames {
    /// Each with whether a diagram has had its text.
    given: BTreeMap<(NameKind, String), (GivenName, bool)>,
    texts_seen: Vec<(NameKind, String)>,
}

/// Labels that differ only in their spaces are one label.
fn comparable(text: &str) -> String {
    normalized(text).split_whitespace().collect()
}

impl GivenNames {
    pub fn add(&mut self, given: GivenName) -> Result<(), Diagnostic> {
        let key = (given.kind, comparable(&given.text.text));
        let (first, _) = self.given.entry(key).or_insert_with(|| (given.clone(), false));
        if first.name.text == given.name.text {
            return Ok(());
        }
        let message = format!("`{}` already has another name", printable(&given.text.text));
        Err(Diagnostic::error(given.name.pos, message)
            .related(first.name.pos, "it was named here")
            .help("remove one of the two"))
    }

    /// Renames the lifelines and messages of one diagram.
    pub fn apply(&mut self, diagram: &mut Spec) -> Result<(), Diagnostic> {
        if self.given.is_empty() {
            return Ok(());
        }
        let mut new_names = BTreeMap::new();
        for kind in [NameKind::Lifeline, NameKind::Message] {
            let texts = texts(diagram, kind);
            let renamed = self.matches(kind, &texts)?;
            let labels = match kind {
                NameKind::Lifeline => &mut diagram.labels.lifelines,
                _ => &mut diagram.labels.messages,
            };
            for (old, new) in renamed {
                labels.insert(old.clone(), texts[&old].clone());
                new_names.insert((kind, old), new);
            }
            self.texts_seen.extend(texts.into_values().map(|text| (kind, text)));
        }
        diagram.rename(|kind, old| new_names.get(&(kind, old.to_owned())).cloned());
        Ok(())
    }

    /// The new name for each of `texts` that is given one, by its old name.
    fn matches(
        &mut self,
        kind: NameKind,
        texts: &BTreeMap<String, String>,
    ) -> Result<BTreeMap<String, String>, Diagnostic> {
        let by_text: BTreeMap<String, &String> =
            texts.iter().map(|(name, text)| (comparable(text), name)).collect();
        let mut chosen: BTreeMap<&String, &GivenName> = BTreeMap::new();
        for ((_, wanted), (given, is_used)) in self.given.iter_mut().filter(|(it, _)| it.0 == kind)
        {
            let named = |name: &str| texts.get_key_value(name).map(|(name, _)| name);
            let shown = by_text.get(wanted).copied();
            // A participant goes by its identifier, or else by what the diagram shows for it.
            let old = match kind {
                NameKind::Lifeline => named(&given.text.text)
                    .or(shown)
                    .or_else(|| named(&lifeline_names(&[&given.text.text])[0])),
                _ => shown,
            };
            *is_used |= old.is_some();
            chosen.extend(old.map(|old| (old, &*given)));
        }
        let mut owners: BTreeMap<&String, &String> =
            texts.iter().filter(|(old, _)| !chosen.contains_key(old)).collect();
        for (&old, GivenName { name, .. }) in &chosen {
            if let Some(other) = owners.insert(&name.text, &texts[old]) {
                let [one, other] = [&texts[old], other].map(|text| printable(text));
                let message = format!("`{other}` and `{one}` would both be named `{}`", name.text);
                return Err(Diagnostic::error(name.pos, message).help("choose another name"));
            }
        }
        Ok(chosen.into_iter().map(|(old, given)| (old.clone(), given.name.text.clone())).collect())
    }

    /// A warning for each name that no diagram had the text for.
    pub fn unused(&self) -> impl Iterator<Item = Diagnostic> {
        self.given.values().filter(|(_, is_used)| !is_used).map(|(given, _)| {
            let message = format!("no included diagram has `{}`", printable(&given.text.text));
            let seen = self.texts_seen.iter().filter(|(kind, _)| *kind == given.kind);
            let help = match nearest(&given.text.text, seen.map(|(_, text)| text.as_str())) {
                Some(text) => format!("did you mean `{}`?", printable(text)),
                None => "write the text as `seqmon stats` shows it, or remove this".to_owned(),
            };
            Diagnostic::warning(given.text.pos, message).help(help)
        })
    }
}

/// What `diagram` shows for each of its lifelines, or each of its messages, by name.
fn texts(diagram: &Spec, kind: NameKind) -> BTreeMap<String, String> {
    let (names, labels) = match kind {
        NameKind::Lifeline => (diagram.all_lifelines(), &diagram.labels.lifelines),
        _ => {
            (diagram.arrows().map(|(_, arrow)| &arrow.message).collect(), &diagram.labels.messages)
        }
    };
    let names = names.into_iter().map(|name| &name.text);
    names.map(|name| (name.clone(), labels.get(name).unwrap_or(name).clone())).collect()
}
