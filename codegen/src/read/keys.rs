//! Settles which messages have the key, once all the files of an interaction are joined.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, Errors};
use crate::names::{continues_name, normalized};
use crate::source::Pos;
use crate::syntax::{Arrow, Name, Spec};

/// Gives the key to each arrow of the fragments `diagrams` whose label has it as an argument.
pub(super) fn mark_diagrams(spec: &mut Spec, diagrams: &[String]) {
    let Spec { fragments, labels, declarations, .. } = spec;
    let Some(key) = &declarations.key else { return };
    for diagram in fragments.iter_mut().filter(|it| diagrams.contains(&it.name.text)) {
        diagram.body.change_arrows(&mut |arrow| {
            let label = labels.messages.get(&arrow.message.text);
            if label.is_some_and(|label| has_argument(&normalized(label), &key.text)) {
                arrow.key = Some(Name { text: key.text.clone(), pos: arrow.message.pos });
            }
        });
    }
}

/// Whether `name` is a word between parentheses in `label`, as in `send(u16 id, data)`.
fn has_argument(label: &str, name: &str) -> bool {
    let mut depth = 0_usize;
    label.split_inclusive(['(', ')']).any(|piece| {
        let is_found = depth > 0 && piece.split(|c| !continues_name(c)).any(|word| word == name);
        depth = if piece.ends_with('(') { depth + 1 } else { depth.saturating_sub(1) };
        is_found
    })
}

/// Checks that each message is written with the declared key everywhere or nowhere.
pub(super) fn check(spec: &Spec, errors: &mut Errors, warnings: &mut Vec<Diagnostic>) {
    let declared = spec.declarations.key.as_ref();
    let mut firsts: BTreeMap<&str, Option<(Pos, &Arrow)>> = BTreeMap::new();
    let mut is_used = false;
    for (pos, arrow) in spec.arrows() {
        is_used |= arrow.key.is_some();
        // A message that has had its error is `None`.
        let first = firsts.entry(&arrow.message.text).or_insert(Some((pos, arrow)));
        let Some((first_pos, first_arrow)) = *first else { continue };
        let error = match (&arrow.key, &first_arrow.key, declared) {
            (Some(key), _, None) => {
                errors.push(undeclared(key));
                return;
            }
            (Some(key), _, Some(declared)) if key.text != declared.text => Diagnostic::error(
                key.pos,
                format!("`{}` is not the key", key.text),
            )
            .help(format!("an interaction has one key, and this one's is `{}`", declared.text)),
            (None, Some(key), _) => uneven(arrow, key, pos, first_pos),
            (Some(key), None, _) => uneven(arrow, key, first_pos, pos),
            _ => continue,
        };
        errors.push(error);
        *first = None;
    }
    if let Some(Name { text, pos }) = declared.filter(|_| !is_used) {
        let help = format!("write it after each message that carries it, as in `publish({text})`");
        warnings
            .push(Diagnostic::warning(*pos, format!("no message has the key `{text}`")).help(help));
    }
}

fn undeclared(key: &Name) -> Diagnostic {
    Diagnostic::error(key.pos, format!("`{}` is not declared as the key", key.text)).help(format!(
        "add `key {};` at the top level to follow each value on its own, or drop the brackets",
        key.text
    ))
}

fn uneven(arrow: &Arrow, key: &Name, without: Pos, with: Pos) -> Diagnostic {
    let message = &arrow.message.text;
    Diagnostic::error(without, format!("`{message}` has the key in one place and not in another"))
        .related(with, "it has the key here")
        .help(format!(
            "write `{message}({})` everywhere, or give this message another name",
            key.text
        ))
}

#[cfg(test)]
mod tests {
    use super::has_argument;

    #[test]
    fn the_key_is_a_whole_word_between_parentheses() {
        for label in ["a(id)", "a (topic, id=3)", "a(f(x), u16 id)", "a() b(id)", "a(g(id))"] {
            assert!(has_argument(label, "id"), "{label}");
        }
        for label in ["id", "id(x)", "a(packet_id)", "a(x) id", "a) id", "a(ID)"] {
            assert!(!has_argument(label, "id"), "{label}");
        }
    }
}
