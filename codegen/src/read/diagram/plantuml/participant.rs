//! The ways to write a participant, in an arrow or in a declaration.

use crate::names::continues_name;
use crate::read::diagram::line::{after_keyword, is_word, take_while};
use crate::source::UNDECODABLE;

/// PlantUML takes the quotes of word processors too.
const QUOTES: [char; 5] = ['"', '“', '”', '«', '»'];

/// A participant as written.
#[derive(Clone, Copy, Debug)]
pub struct Mention<'a> {
    pub id: &'a str,
    /// The text on the other side of `as`.
    pub alias: Option<&'a str>,
}

/// An identifier with no quotes, and what follows it.
fn bare(text: &str) -> Option<(&str, &str)> {
    let fits = |c| is_word(c) || continues_name(c) || matches!(c, '.' | '@' | UNDECODABLE);
    Some(take_while(text, fits)).filter(|(id, _)| !id.is_empty())
}

fn quoted(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix(QUOTES)?;
    // Guillemets inside straight quotes are a stereotype.
    let closers = if text.starts_with('«') { &QUOTES[..] } else { &QUOTES[..3] };
    inside.split_once(closers).filter(|(id, _)| !id.is_empty())
}

/// `id` or `"id"`, and what follows it.
pub fn id(text: &str) -> Option<(&str, &str)> {
    quoted(text).or_else(|| bare(text))
}

/// A participant, with its alias if it has one, and what follows it.
///
/// Of the two sides of `as`, the one without quotes is the identifier; of two such, the second.
pub fn mention(text: &str) -> Option<(Mention<'_>, &str)> {
    let (first, rest) = id(text)?;
    let second = after_keyword(rest.trim_start(), "as");
    Some(match (second.and_then(bare), second.and_then(quoted)) {
        (Some((id, rest)), _) => (Mention { id, alias: Some(first) }, rest),
        (_, Some((alias, rest))) if !text.starts_with(QUOTES) => {
            (Mention { id: first, alias: Some(alias) }, rest)
        }
        _ => (Mention { id: first, alias: None }, rest),
    })
}

/// Like [`mention`], for the end of an arrow, where one side of `as` must be in quotes.
pub fn arrow_end(text: &str) -> Option<(Mention<'_>, &str)> {
    let (mention, rest) = mention(text)?;
    let has_quotes = text[..text.len() - rest.len()].contains(QUOTES);
    (mention.alias.is_none() || has_quotes).then_some((mention, rest))
}

/// What follows any colours, stereotypes and links at the start of `text`.
pub fn after_styling(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let enclosed = |open, close| Some(text.strip_prefix(open)?.split_once(close)?.1);
        let colour = || text.strip_prefix('#').map(after_colour);
        let stereotype = enclosed("<<", ">>").map(|rest| rest.trim_start_matches('>'));
        match stereotype.or_else(|| enclosed("[[", "]]")).or_else(colour) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// What follows `red`, `red/blue` or `red;line:blue`. Any other colon begins a label.
fn after_colour(mut text: &str) -> &str {
    const PARTS: [&str; 8] =
        ["back", "text", "header", "shadowing", "line", "line.dashed", "line.dotted", "line.bold"];
    loop {
        let fits = |c| is_word(c) || matches!(c, '-' | '/' | '|' | '\\' | ';' | '.');
        let (colour, rest) = take_while(text, fits);
        let names_part = colour.rsplit(';').next().is_some_and(|last| PARTS.contains(&last));
        match rest.strip_prefix(':') {
            Some(value) if names_part && value.starts_with(is_word) => text = value,
            _ => return rest,
        }
    }
}
