//! Finds the fenced diagrams of a Markdown document and the headings above them.
//!
//! Fences follow CommonMark, except that any indentation is allowed: lists and the admonitions of
//! documentation tools both indent their content.

use std::collections::BTreeMap;

use super::language::{Diagram, Language};
use super::line::{Line, is_word, take_while};
use super::mermaid::Mermaid;
use super::plantuml::PlantUml;
use super::select::{Document, Heading};

/// The opening line of a code block.
struct Fence {
    mark: char,
    length: usize,
    indent: usize,
    quotes: usize,
    language: Option<&'static dyn Language>,
    /// Whether it is a MyST directive such as `{mermaid}`, whose options come first.
    is_directive: bool,
}

/// The headings so far, and which of them are still in force.
#[derive(Default)]
struct Outline {
    headings: Vec<Heading>,
    /// The level and index of each heading in force.
    open: Vec<(usize, usize)>,
    slug_uses: BTreeMap<String, usize>,
}

pub fn document(lines: &[Line]) -> Document {
    let mut diagrams = Vec::new();
    let mut outline = Outline::default();
    let mut paragraph = None;
    let mut rest = without_front_matter(lines);
    while let [line, tail @ ..] = rest {
        rest = tail;
        let text = unquote(&line.text, usize::MAX).1.trim();
        let above = paragraph.take();
        if let Some(fence) = Fence::opened_by(&line.text) {
            let body = fence.take_body(&mut rest);
            let pos = line.pos_of(text);
            let found = fence.language.map_or(Vec::new(), |language| language.diagrams(body, pos));
            for diagram in found {
                let headings = outline.open.iter().map(|&(_, index)| index).collect();
                diagrams.push(Diagram { headings, ..diagram });
            }
        } else if text.starts_with("<!--") && !text.contains("-->") {
            rest = after_comment(text, rest);
        } else if let Some((level, title)) = heading(text, above) {
            outline.add(level, title);
        } else if !text.is_empty() {
            paragraph = Some(text);
        }
    }
    Document { diagrams, headings: outline.headings }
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

impl Fence {
    fn opened_by(line: &str) -> Option<Self> {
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
        let language: Option<&dyn Language> = match word.to_ascii_lowercase().as_str() {
            "mermaid" | "mmd" => Some(&Mermaid),
            "plantuml" | "puml" | "uml" => Some(&PlantUml),
            _ => None,
        };
        // Other `:::` blocks are admonitions, whose content is Markdown.
        let is_code = if mark == ':' { language.is_some() } else { !info.contains('`') };
        let indent = unquoted.len() - text.len();
        (is_code && marks.len() >= 3).then_some(Self {
            mark,
            length: marks.len(),
            indent,
            quotes,
            language,
            is_directive: info.trim_start().starts_with('{'),
        })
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
            if !(self.is_directive && body.is_empty() && is_option(text)) {
                body.push(line.part(text));
            }
        }
        body
    }
}

/// Whether `text` is an option of a directive, such as `:caption: Boot`.
fn is_option(text: &str) -> bool {
    let name = |rest| take_while(rest, |c| is_word(c) || c == '-');
    let parts = text.trim().strip_prefix(':').map(name);
    parts.is_some_and(|(name, rest)| !name.is_empty() && (rest == ":" || rest.starts_with(": ")))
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

impl Outline {
    fn add(&mut self, level: usize, title: &str) {
        let (title, anchor) = match title.strip_suffix('}').and_then(|t| t.rsplit_once("{#")) {
            Some((title, anchor)) => (title.trim_end(), Some(anchor)),
            None => (title, None),
        };
        let text = without_inline_markup(title);
        let mut slug = anchor.map_or_else(|| slug(&text), str::to_owned);
        let uses = self.slug_uses.entry(slug.clone()).or_default();
        if *uses > 0 {
            slug = format!("{slug}-{uses}");
        }
        *uses += 1;
        self.open.retain(|&(outer, _)| outer < level);
        self.open.push((level, self.headings.len()));
        self.headings.push(Heading { text, slug });
    }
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

fn slug(text: &str) -> String {
    text.to_lowercase().replace(' ', "-").chars().filter(|&c| is_word(c) || c == '-').collect()
}
