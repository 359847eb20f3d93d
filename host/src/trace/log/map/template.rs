//! An action of a rule, with groups in it: `src!$what`, `$who?${what}_done(0x$id)`.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use seqmon_codegen::names::normalized;

use crate::trace::TOKEN_BYTES;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Text(String),
    /// The text of the group with this number.
    Group(usize),
}

pub(super) struct Template {
    /// The lifeline, the sign and the message.
    pub name: Vec<Piece>,
    /// What stood in parentheses, which replaces the group `key`.
    pub key: Option<Vec<Piece>>,
}

impl Template {
    pub fn has_group(&self) -> bool {
        let mut pieces = self.name.iter().chain(self.key.iter().flatten());
        pieces.any(|piece| matches!(piece, Piece::Group(_)))
    }

    /// The action for the groups' texts, or else what they make that is not one.
    ///
    /// A label's name has no `_` for the punctuation at its ends, so `AT+CSQ?` is also `at_csq`.
    pub fn name<'a>(
        &self,
        group: impl Fn(usize) -> &'a str,
        known: &FxHashSet<String>,
    ) -> Result<Cow<'_, str>, String> {
        if let [Piece::Text(name)] = self.name.as_slice() {
            return Ok(name.into());
        }
        let name = join(&self.name, |index| snake_case(group(index)).into());
        if known.contains(&name) {
            return Ok(name.into());
        }
        let is_punctuation = |c: char| !c.is_alphanumeric();
        let trimmed =
            |index| snake_case(normalized(group(index)).trim_matches(is_punctuation)).into();
        let trimmed = join(&self.name, trimmed);
        if known.contains(&trimmed) {
            Ok(trimmed.into())
        } else if name.starts_with(['!', '?'])
            || name.ends_with(['!', '?'])
            || name.len() > TOKEN_BYTES
        {
            Err(crate::trace::log::shortened(&name, 0))
        } else {
            Ok(name.into())
        }
    }

    pub fn key<'a>(&self, group: impl Fn(usize) -> &'a str) -> Option<String> {
        self.key.as_ref().map(|pieces| join(pieces, |index| group(index).into()))
    }

    /// Whether some texts of the groups would make the action `name`.
    pub fn could_make(&self, name: &str) -> bool {
        let mut rest = name;
        let mut follows_group = false;
        for (index, piece) in self.name.iter().enumerate() {
            if let Piece::Text(text) = piece {
                let after = match (follows_group, index + 1 == self.name.len()) {
                    (false, _) => rest.strip_prefix(text),
                    (true, false) => rest.split_once(text).map(|(_, after)| after),
                    (true, true) => rest.ends_with(text).then_some(""),
                };
                let Some(after) = after else { return false };
                rest = after;
            }
            follows_group = matches!(piece, Piece::Group(_));
        }
        follows_group || rest.is_empty()
    }
}

fn join<'a>(pieces: &[Piece], group: impl Fn(usize) -> Cow<'a, str>) -> String {
    let mut joined = String::new();
    for piece in pieces {
        match piece {
            Piece::Text(text) => joined.push_str(text),
            Piece::Group(index) => joined.push_str(&group(*index)),
        }
    }
    joined
}

/// `text` in lower case, with one `_` for each run of other characters than letters and digits.
fn snake_case(text: &str) -> String {
    let mut name = String::with_capacity(text.len());
    for c in normalized(text).chars() {
        if c.is_alphanumeric() {
            name.extend(c.to_lowercase());
        } else if !name.ends_with('_') {
            name.push('_');
        }
    }
    name
}
