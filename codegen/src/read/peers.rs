//! `distinct peers`: a message between several pairs of lifelines becomes one for each pair.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::{Diagnostic, Errors};
use crate::source::Pos;
use crate::syntax::{Arrow, Name, Spec};

/// The sender, and the receivers as they are spelt in a name.
type Pair = (String, String);

/// An arrow to or from the outside has no pair, and so keeps its name.
fn pair(arrow: &Arrow) -> Option<Pair> {
    let receivers: BTreeSet<&str> = arrow.receivers().iter().map(|to| to.text.as_str()).collect();
    let from = arrow.from.as_ref().filter(|_| !receivers.is_empty())?;
    Some((from.text.clone(), Vec::from_iter(receivers).join("_and_")))
}

/// The new name for each message and pair that gets one.
fn new_names(spec: &Spec) -> BTreeMap<(String, Pair), Name> {
    let mut pairs: BTreeMap<&str, BTreeMap<Pair, Pos>> = BTreeMap::new();
    for (pos, arrow) in spec.arrows() {
        if let Some(pair) = pair(arrow) {
            pairs.entry(&arrow.message.text).or_default().entry(pair).or_insert(pos);
        }
    }
    let mut names = BTreeMap::new();
    for (message, pairs) in pairs.into_iter().filter(|(_, pairs)| pairs.len() > 1) {
        let senders: BTreeSet<&String> = pairs.keys().map(|(from, _)| from).collect();
        let receivers: BTreeSet<&String> = pairs.keys().map(|(_, to)| to).collect();
        for (pair @ (from, to), &pos) in &pairs {
            let from = if senders.len() > 1 { format!("_from_{from}") } else { String::new() };
            let to = if receivers.len() > 1 { format!("_to_{to}") } else { String::new() };
            let text = format!("{message}{from}{to}");
            names.insert((message.to_owned(), pair.clone()), Name { text, pos });
        }
    }
    names
}

/// Renames the messages of `spec`, if it declares `distinct peers`.
pub(super) fn make_distinct(spec: &mut Spec) -> Result<(), Errors> {
    let Some(declaration) = spec.declarations.distinct_peers.take() else { return Ok(()) };
    let names = new_names(spec);
    let new_name = |arrow: &Arrow| names.get(&(arrow.message.text.clone(), pair(arrow)?));
    let kept = spec.arrows().filter(|(_, arrow)| new_name(arrow).is_none());
    let mut taken: BTreeMap<String, Pos> =
        kept.map(|(pos, arrow)| (arrow.message.text.clone(), pos)).collect();
    for Name { text, pos } in names.values() {
        if let Some(other) = taken.insert(text.clone(), *pos) {
            let message = format!("this message would be named `{text}`, as another is");
            return Err(Diagnostic::error(*pos, message)
                .related(other, "the other message")
                .related(declaration, "this renames it")
                .help("rename one of them")
                .into());
        }
    }
    for body in spec.bodies_mut() {
        body.change_arrows(&mut |arrow| {
            if let Some(name) = new_name(arrow) {
                arrow.message.text.clone_from(&name.text);
            }
        });
    }
    for ((old, _), name) in &names {
        if let Some(label) = spec.labels.messages.get(old).cloned() {
            spec.labels.messages.insert(name.text.clone(), label);
        }
        spec.messages.iter_mut().for_each(|declared| declared.push(name.clone()));
    }
    check_old_names(spec, &names, &taken)
}

/// A name that is gone would be taken for a new action by `ignore`, `hide` or `never`.
fn check_old_names(
    spec: &Spec,
    names: &BTreeMap<(String, Pair), Name>,
    in_use: &BTreeMap<String, Pos>,
) -> Result<(), Errors> {
    for action in spec.declarations.actions() {
        let Some(old) = action.message.as_ref().filter(|it| !in_use.contains_key(&it.text)) else {
            continue;
        };
        let from_here = names.range((old.text.clone(), Pair::default())..);
        let new = from_here.take_while(|((message, _), _)| *message == old.text);
        let new: Vec<&str> = new.map(|(_, name)| name.text.as_str()).collect();
        if !new.is_empty() {
            let message = format!("`distinct peers` has renamed `{}`", old.text);
            return Err(Diagnostic::error(old.pos, message).suggest(&old.text, new).into());
        }
    }
    Ok(())
}
