//! Finds the fenced diagrams of a Markdown document and the headings above them.
//!
//! Fences follow CommonMark, except that any indentation is allowed: lists and the admonitions of
//! documentation tools both indent their content.

use super::linked::Link;
use super::outline::{Content, Listing, Outline};
use super::{marks, rst};
use crate::read::diagram::language::Rank;
use crate::read::diagram::line::{Line, is_word, take_while};

/// The opening line of a code block.
struct Fence<'a> {
    mark: char,
    length: usize,
    indent: usize,
    quotes: usize,
    /// The word that says what is in it, in lower case.
    word: String,
    /// What follows the name of a MyST directive such as `{mermaid}`, whose options come first.
    argument: Option<&'a str>,
}

/// Adds what `lines` hold to `outline`. `other` sees the lines from each one that is not in a code
/// block, and says how many of them it has dealt with.
pub fn scan(lines: &[Line], outline: &mut Outline, other: fn(&[Line], &mut Outline) -> usize) {
    let mut paragraph = None;
    let mut rest = without_front_matter(lines);
    while let [line, tail @ ..] = rest {
        let from_here = std::mem::replace(&mut rest, tail);
        let text = unquote(&line.text, usize::MAX).1.trim();
        let above = paragraph.take();
        if let Some(fence) = Fence::opened_by(&line.text) {
            fence.add_to(outline, line, text, &mut rest);
        } else if text.starts_with("<!--") && !text.contains("-->") {
            rest = after_comment(text, rest);
        } else if let taken @ 1.. = other(from_here, outline) {
            rest = &from_here[taken..];
        } else if let Some((level, title)) = heading(text, above) {
            add_heading(outline, level, title);
        } else if !text.is_empty() {
            paragraph = Some(text);
        }
    }
}

fn without_front_matter(lines: &[Line]) -> &[Line] {
    let is_rule = |line: &Line| line.text.trim_end() == "---";
    match lines {
        [first, second, rest @ ..] if is_rule(first) && second.text.contains(':') => {
            rest.iter().position(is_rule).map_or(lines, |end| &rest[end + 1..])
        }
        _ => lines,
    }
}

/// The lines after the HTML comment that `opening` begins. Arrows look like its end, so inside a
/// fence only a `-->` at either end of a line counts; otherwise the closing fence of a
/// commented-out diagram would open a code block.
fn after_comment<'a>(opening: &str, lines: &'a [Line]) -> &'a [Line] {
    let has_fence = |text: &str| ["```", "~~~", ":::"].iter().any(|marks| text.contains(marks));
    let mut in_fence = has_fence(opening);
    let ends = |line: &Line| {
        let text = line.text.trim();
        in_fence ^= has_fence(text);
        text.ends_with("-->") || line.text.starts_with("-->") || !in_fence && text.contains("-->")
    };
    lines.iter().position(ends).map_or(&[], |end| &lines[end + 1..])
}

/// Removes up to `most` block-quote marks, and says how many there were.
fn unquote(mut text: &str, most: usize) -> (usize, &str) {
    let mut count = 0;
    while count < most
        && let Some(rest) = text.trim_start().strip_prefix('>')
    {
        text = rest;
        count += 1;
    }
    (count, text)
}

fn after_list_marker(text: &str) -> Option<&str> {
    let rest = match take_while(text, |c| c.is_ascii_digit()) {
        ("", rest) => rest.strip_prefix(['-', '*', '+']),
        (_, rest) => rest.strip_prefix(['.', ')']),
    };
    rest.filter(|rest| rest.starts_with([' ', '\t']))
}

impl<'a> Fence<'a> {
    fn opened_by(line: &'a str) -> Option<Self> {
        let (mut quotes, mut unquoted) = unquote(line, usize::MAX);
        let mut text = unquoted.trim_start();
        while let Some(rest) = after_list_marker(text) {
            let (more, rest) = unquote(rest, usize::MAX);
            if more > 0 {
                quotes += more;
                unquoted = rest;
            }
            text = rest.trim_start();
        }
        let mark = text.chars().next().filter(|c| matches!(c, '`' | '~' | ':'))?;
        let (marks, info) = take_while(text, |c| c == mark);
        let (word, _) = take_while(info.trim_start_matches([' ', '\t', '{', '.']), is_word);
        let word = word.to_ascii_lowercase();
        // Other `:::` blocks are admonitions, whose content is Markdown.
        let is_code =
            if mark == ':' { marks::language(&word).is_some() } else { !info.contains('`') };
        let directive = info.trim_start().strip_prefix('{');
        let indent = unquoted.len() - text.len();
        (is_code && marks.len() >= 3).then_some(Self {
            mark,
            length: marks.len(),
            indent,
            quotes,
            word,
            argument: directive.map(|rest| rest.split_once('}').map_or("", |(_, it)| it.trim())),
        })
    }

    /// Takes the block that `text` in `line` opens off the front of `rest`, and adds it if it holds
    /// or names diagrams.
    fn add_to(&self, outline: &mut Outline, line: &Line, text: &str, rest: &mut &[Line]) {
        let available = rest.len();
        let mut body = self.take_body(rest);
        let is_left_open = body.len() == available;
        if self.word == "eval" && text.contains("eval-rst") {
            return outline.demoted(|outline| rst::scan(&body, outline));
        }
        let Some(language) = marks::language(&self.word) else { return };
        let is_option = |line: &&Line| self.argument.is_some() && rst::option(&line.text).is_some();
        let options: Vec<Line> = body.drain(..body.iter().take_while(is_option).count()).collect();
        let option = |name: &str| {
            let mut all = options.iter().filter_map(|line| rst::option(&line.text));
            all.find(|&(known, _)| known == name).map(|(_, value)| value.to_owned())
        };
        let is_empty = body.iter().all(|line| line.text.trim().is_empty());
        let path = self.argument.filter(|path| is_empty && !path.is_empty());
        let rank = match self.word.as_str() {
            "plantuml" | "puml" | "uml" => Rank::First,
            "mermaid" | "mmd" if path.is_none() => Rank::First,
            _ => Rank::Second,
        };
        let link = path.map(|path| Link::sphinx(path, line.pos_of(path)));
        let listing = Listing::new(
            language,
            line.pos_of(text),
            link.map_or(Content::Lines(body), Content::File),
        );
        let names = Vec::from_iter(option("name"));
        outline.add(Listing { names, caption: option("caption"), rank, is_left_open, ..listing });
    }

    /// Takes the block's lines, and its closing fence, off the front of `lines`.
    fn take_body(&self, lines: &mut &[Line]) -> Vec<Line> {
        let mut body = Vec::new();
        while let [line, tail @ ..] = *lines {
            let (quotes, text) = unquote(&line.text, self.quotes);
            if quotes < self.quotes {
                break;
            }
            *lines = tail;
            let indent = text.len() - text.trim_start().len();
            let (marks, rest) = take_while(text.trim(), |c| c == self.mark);
            if marks.len() >= self.length && rest.is_empty() && indent < self.indent + 4 {
                break;
            }
            body.push(line.part(text));
        }
        body
    }
}

/// The level and text of the heading that `text` is, or makes of the line `above` it.
fn heading<'a>(text: &'a str, above: Option<&'a str>) -> Option<(usize, &'a str)> {
    let (hashes, title) = take_while(text, |c| c == '#');
    if (1..=6).contains(&hashes.len()) && title.starts_with([' ', '\t']) {
        let unclosed = title.trim_end_matches('#');
        return Some((hashes.len(), if unclosed.ends_with(' ') { unclosed } else { title }.trim()));
    }
    let underline = ['=', '-'].iter().position(|&mark| text.chars().all(|c| c == mark))?;
    above.filter(|_| !text.is_empty()).map(|title| (underline + 1, title))
}

fn add_heading(outline: &mut Outline, level: usize, title: &str) {
    let (title, anchor) = match title.strip_suffix('}').and_then(|it| it.rsplit_once("{#")) {
        Some((title, anchor)) => (title.trim_end(), Some(outline.unique(anchor.to_owned()))),
        None => (title, None),
    };
    outline.heading(level, without_inline_markup(title), Vec::from_iter(anchor));
}

/// A heading without its emphasis, code marks and link targets.
fn without_inline_markup(title: &str) -> String {
    let mut pieces = title.split("](");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    text.extend(pieces.map(|piece| piece.split_once(')').map_or(piece, |(_, rest)| rest)));
    let links = text.len() != title.len();
    text.retain(|c| !(matches!(c, '*' | '`') || links && c == '['));
    text
}
