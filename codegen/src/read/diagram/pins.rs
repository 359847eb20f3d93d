//! Comments that fix a name: `seqmon: message NAME = LABEL` and `seqmon: lifeline NAME = ID`.

use std::collections::BTreeMap;

use super::label;
use super::line::{after_keyword, excerpt};
use super::naming::NAME_BYTES;
use crate::diagnostic::{Diagnostic, Errors};
use crate::names::is_name;
use crate::source::Pos;
use crate::syntax::Name;

/// The fixed names of a diagram, by participant identifier and by label key.
#[derive(Default)]
pub struct Pins {
    pub lifelines: BTreeMap<String, Name>,
    pub messages: BTreeMap<String, Name>,
}

impl Pins {
    /// Takes note of a comment if it fixes a name. `plain` removes the language's markup.
    pub fn read(
        &mut self,
        comment: &str,
        pos: Pos,
        plain: fn(&str) -> String,
    ) -> Result<(), Diagnostic> {
        let Some(rest) = comment.trim().strip_prefix("seqmon:") else { return Ok(()) };
        let parts = |keyword| {
            let (name, text) = after_keyword(rest.trim_start(), keyword)?.split_once('=')?;
            Some((name.trim(), text.trim()))
        };
        let (pins, name, key) = match (parts("message"), parts("lifeline")) {
            (Some((name, text)), _) => (&mut self.messages, name, label::key(&plain(text))),
            (_, Some((name, id))) => (&mut self.lifelines, name, id.to_owned()),
            _ => return Ok(()),
        };
        if !is_name(name) || name.len() > NAME_BYTES {
            return Err(Diagnostic::error(pos, format!("`{}` is not a name", excerpt(name)))
                .help("use a few letters, digits and underscores, and begin with no digit"));
        }
        match pins.insert(key, Name { text: name.to_owned(), pos }) {
            Some(earlier) if earlier.text != name => {
                Err(Diagnostic::error(pos, "this label or participant already has another name")
                    .related(earlier.pos, "it was named here")
                    .help("remove one of the two comments"))
            }
            _ => Ok(()),
        }
    }
}

/// Replaces the name of each key that has a pin.
pub fn apply(
    pins: &BTreeMap<String, Name>,
    names: &mut BTreeMap<String, String>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Errors> {
    for (key, pin) in pins {
        match names.get_mut(key) {
            Some(name) => name.clone_from(&pin.text),
            None => warnings.push(
                Diagnostic::warning(pin.pos, format!("the diagram has no `{}`", excerpt(key)))
                    .help("update this comment or remove it"),
            ),
        }
    }
    let mut owners = BTreeMap::new();
    for (key, name) in names.iter() {
        if let Some(other) = owners.insert(name, key)
            && let Some(pin) = pins.get(key).or_else(|| pins.get(other))
        {
            let message =
                format!("`{}` and `{}` would both be named `{name}`", excerpt(other), excerpt(key));
            return Err(Diagnostic::error(pin.pos, message).help("choose another name").into());
        }
    }
    Ok(())
}
