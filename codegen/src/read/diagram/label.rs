//! Turns a label as written into the plain text that the diagram shows, on one line.

use super::line::{after_prefix, is_word, take_while};

/// How far to look for the end of a tag or a link, which keeps the search linear.
const REACH_BYTES: usize = 256;

/// Tags that only style their text. Any other, as in `Result<void>`, is part of the label.
const STYLE_TAGS: [&str; 19] = [
    "b", "i", "u", "s", "w", "em", "strong", "del", "strike", "plain", "code", "color", "back",
    "font", "size", "sub", "sup", "small", "center",
];

/// Creole's marks, which style the text between two of a kind.
const CREOLE_MARKS: [&str; 6] = ["**", "//", "\"\"", "--", "__", "~~"];

pub fn from_plantuml(written: &str) -> String {
    let mut text = written.to_owned();
    for mark in CREOLE_MARKS {
        if text.contains(mark) {
            text = without_pairs(&text, mark);
        }
    }
    plain(&text, plantuml_escape)
}

pub fn from_mermaid(written: &str) -> String {
    let written = written.trim();
    let bare = written.strip_prefix(':').unwrap_or(written);
    let unwrapped = bare.strip_prefix("wrap:").or_else(|| bare.strip_prefix("nowrap:"));
    plain(unwrapped.unwrap_or(written), |text, shown| {
        let (name, rest) = mermaid_entity(text)?;
        shown.push(entity(name)?);
        Some(rest)
    })
}

/// Text of several lines, such as a note's, which `breaks` separate. `plain` reads each line.
pub fn lines(written: &str, breaks: &[&str], plain: fn(&str) -> String) -> String {
    let broken = breaks.iter().fold(written.to_owned(), |text, mark| text.replace(mark, "\n"));
    broken.trim().split('\n').map(plain).collect::<Vec<_>>().join("\n")
}

/// The name in a leading `#name;`, and what follows.
pub fn mermaid_entity(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = take_while(text.strip_prefix('#')?, |c| c.is_ascii() && is_word(c));
    Some((name, rest.strip_prefix(';')?)).filter(|_| !name.is_empty())
}

/// What two plain labels share if they are one message: all but the space around punctuation.
pub fn key(plain: &str) -> String {
    let mut key = String::with_capacity(plain.len());
    for piece in plain.split_whitespace() {
        if key.ends_with(is_word) && piece.starts_with(is_word) {
            key.push(' ');
        }
        key.push_str(piece);
    }
    key
}

/// `escape` appends what the start of its text stands for and returns the rest, if it is special.
fn plain(text: &str, escape: impl for<'a> Fn(&'a str, &mut String) -> Option<&'a str>) -> String {
    let lower = text.to_ascii_lowercase();
    let has_closers = lower.contains("</");
    let closed = STYLE_TAGS.map(|tag| has_closers && lower.contains(&format!("</{tag}>")));
    let mut shown = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let after = escape(rest, &mut shown).or_else(|| after_tag(rest, &closed, &mut shown));
        rest = after.unwrap_or_else(|| {
            shown.push(c);
            &rest[c.len_utf8()..]
        });
    }
    shown.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The text before and after the first `end` within reach.
fn split_near<'a>(text: &'a str, end: &str) -> Option<(&'a str, &'a str)> {
    let at = text[..text.floor_char_boundary(REACH_BYTES)].find(end)?;
    Some((&text[..at], &text[at + end.len()..]))
}

fn after_tag<'a>(text: &'a str, closed: &[bool], shown: &mut String) -> Option<&'a str> {
    let inside = text.strip_prefix('<')?;
    let (name, tail) = take_while(inside.strip_prefix('/').unwrap_or(inside), is_word);
    if name.eq_ignore_ascii_case("br") {
        let rest = tail.trim_start().trim_start_matches('/').trim_start().strip_prefix('>')?;
        shown.push(' ');
        return Some(rest);
    }
    let tag = STYLE_TAGS.iter().position(|tag| tag.eq_ignore_ascii_case(name))?;
    let (attributes, rest) = split_near(tail, ">")?;
    let is_styling = match attributes.chars().next() {
        // `Option<U>` and `get <size>` are text, but a label may leave `<b>` open.
        None => closed[tag] || name.len() == 1 && !shown.ends_with(is_word),
        Some(':') => true,
        Some(' ') => closed[tag] || attributes.contains(['=', '#']) || name == "color",
        Some(_) => false,
    };
    is_styling.then_some(rest)
}

fn plantuml_escape<'a>(text: &'a str, shown: &mut String) -> Option<&'a str> {
    let mut chars = text.chars();
    let (c, rest) = match (chars.next()?, chars.next()?) {
        ('\\', 'n' | 'l' | 'r' | 't') => (' ', chars.as_str()),
        ('\\', '\\') => ('\\', chars.as_str()),
        ('~', c @ ('*' | '/' | '"' | '-' | '_' | '~' | '<' | '[' | ']' | '#' | '=')) => {
            (c, chars.as_str())
        }
        ('%', _) => {
            let marks = ["%n()", "%newline()", "%autonumber%"];
            (' ', marks.iter().find_map(|mark| text.strip_prefix(mark))?)
        }
        ('&', '#') => {
            let (digits, rest) = take_while(chars.as_str(), |c| c.is_ascii_digit());
            (entity(digits)?, rest.strip_prefix(';')?)
        }
        ('<', 'U') => {
            let (digits, rest) = take_while(after_prefix(text, "<U+")?, |c| c.is_ascii_hexdigit());
            (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest.strip_prefix('>')?)
        }
        ('[', '[') => {
            let (link, rest) = split_near(chars.as_str(), "]]")?;
            let after_target = link.split_once('}').or_else(|| link.split_once(' '));
            let words = after_target.map(|(_, words)| words).filter(|words| !words.is_empty());
            shown.push_str(words.unwrap_or(link));
            return Some(rest);
        }
        _ => return None,
    };
    shown.push(c);
    Some(rest)
}

fn entity(name: &str) -> Option<char> {
    Some(match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        "num" => '#',
        "semi" => ';',
        "colon" => ':',
        _ => char::from_u32(name.parse().ok()?)?,
    })
}

/// Removes each pair of `mark` that hugs some text, so that `--force --all` keeps its dashes.
fn without_pairs(text: &str, mark: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    let mut copied = 0;
    let mut opener = None;
    for (at, _) in text.match_indices(mark) {
        let before = &text[..at];
        let after = &text[at + mark.len()..];
        if before.ends_with('~') || mark == "//" && before.ends_with(':') {
            continue;
        }
        match opener {
            Some(open) if at > open + mark.len() && (mark == "**" || !before.ends_with(' ')) => {
                kept.push_str(&text[copied..open]);
                kept.push_str(&text[open + mark.len()..at]);
                copied = at + mark.len();
                opener = None;
            }
            _ if mark == "**" || !after.starts_with(' ') => opener = Some(at),
            _ => {}
        }
    }
    kept + &text[copied..]
}
