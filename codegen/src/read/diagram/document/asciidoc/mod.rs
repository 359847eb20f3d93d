//! Finds the diagram blocks and macros of an AsciiDoc document, and the sections around them.
//!
//! Another document that it includes gives only its attributes: its diagrams are its own.

mod attributes;
mod preprocess;

pub use preprocess::Unknown;

use super::linked::Linked;
use super::marks;
use super::outline::{Content, Listing, Outline};
use crate::diagnostic::Diagnostic;
use crate::read::diagram::language::Language;
use crate::read::diagram::line::{Line, is_word, take_while};
use crate::source::Pos;
use attributes::List;
use preprocess::{Preprocessor, block_macro};

/// Whether `text` is a line that only an AsciiDoc diagram has.
pub fn marks_diagram(text: &str) -> bool {
    let style = text.strip_prefix('[').filter(|_| text.trim_end().ends_with(']'));
    let word = style.map(|list| take_while(list.trim_start_matches('"'), is_word).0);
    word.or_else(|| block_macro(text).map(|(name, ..)| name)).and_then(marks::language).is_some()
}

pub fn scan(lines: Vec<Line>, linked: &mut Linked<'_>, unknown: Unknown, outline: &mut Outline) {
    let input = Preprocessor::new(lines, linked, unknown);
    let mut scanner = Scanner { input, outline, above: Above::default(), in_paragraph: false };
    while let Some(line) = scanner.input.next() {
        scanner.line(&line);
    }
}

/// What the lines above a block or a section say about it.
#[derive(Default)]
struct Above {
    ids: Vec<String>,
    title: Option<String>,
    style: String,
    /// Its language, if it is a diagram, and the line that says so.
    language: Option<(&'static dyn Language, Pos)>,
    /// The name of the image that is made of it.
    target: Option<String>,
    replaces_attributes: bool,
}

impl Above {
    /// Takes in a list such as `plantuml#boot, boot, svg`.
    fn add(&mut self, list: &List, pos: Pos) {
        let first = list.positional.first().map_or("", String::as_str);
        let (style, shorthand) = take_while(first, |c| !"#.%".contains(c));
        let id = shorthand.split_once('#').map(|(_, id)| take_while(id, |c| !".%".contains(c)).0);
        self.ids.extend(id.map(str::to_owned).or_else(|| list.named.get("id").cloned()));
        let second = list.positional.get(1);
        if style == "source" || style.is_empty() && second.is_some() {
            // GitHub and GitLab draw such a listing. It may follow a list for Asciidoctor.
            self.language = second.and_then(|word| marks::language(word)).map(|it| (it, pos));
            self.style = "source".to_owned();
        } else if !style.is_empty() {
            self.language = marks::language(style).map(|language| (language, pos));
            self.target = second.cloned();
            self.style = style.to_owned();
        }
        self.add_named(list);
    }

    fn add_named(&mut self, list: &List) {
        self.target = list.named.get("target").cloned().or(self.target.take());
        self.title = list.named.get("title").cloned().or(self.title.take());
        self.replaces_attributes |= list.replaces_attributes();
    }
}

struct Scanner<'a, 'b> {
    input: Preprocessor<'a, 'b>,
    outline: &'a mut Outline,
    above: Above,
    /// Whether the latest line was prose, which no heading can follow at once.
    in_paragraph: bool,
}

impl Scanner<'_, '_> {
    fn line(&mut self, line: &Line) {
        let text = line.text.trim_end();
        // A cell of a table may hold blocks.
        let text = text.strip_prefix("a|").map_or(text, str::trim_start);
        let after_prose = std::mem::take(&mut self.in_paragraph);
        if is_rule(text, '/') {
            while self.input.next().is_some_and(|next| next.text.trim_end() != text) {}
        } else if let Some(("include", target, list)) = block_macro(text)
            && self.above.language.is_none()
        {
            self.include_document(line, target, list);
        } else if !(text.is_empty() || text.starts_with("//") || self.metadata(line, text)) {
            let above = std::mem::take(&mut self.above);
            self.block(line, text, above, after_prose);
        }
    }

    /// `text`, a part of `line`, with the values of attributes in it.
    fn replaced(&mut self, line: &Line, text: &str) -> String {
        let replaced = self.input.attributes.replace(text, line.pos, self.input.linked);
        replaced.unwrap_or_else(|_| text.to_owned())
    }

    fn include_document(&mut self, line: &Line, target: &str, list: &str) {
        let is_document =
            [".adoc", ".asciidoc", ".asc", ".txt"].iter().any(|it| target.ends_with(it));
        // Without it some attribute stays unset, which is reported where a diagram needs it.
        if let Ok(link) = self.input.link(line, target)
            && is_document
            && self.input.linked.exists(&link)
        {
            self.input.include(&link, list).ok();
        }
    }

    /// Takes in an attribute, an anchor, a list or a title, and says whether `text` is one.
    fn metadata(&mut self, line: &Line, text: &str) -> bool {
        let anchor = text.strip_prefix("[[").and_then(|rest| rest.strip_suffix("]]"));
        if let Some((name, value)) = attributes::entry(text) {
            let mut value = value.map(str::to_owned);
            while let Some(value) = value.as_mut().filter(|value| value.ends_with(" \\"))
                && let Some(next) = self.input.next()
            {
                value.pop();
                value.push_str(next.text.trim());
            }
            let value = value.map(|value| self.replaced(line, &value));
            self.input.attributes.set(name, value);
        } else if let Some(anchor) = anchor {
            let id = self.replaced(line, take_while(anchor, |c| c != ',').0);
            self.above.ids.push(id);
        } else if let Some(list) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            let list = List::parse(&self.replaced(line, list));
            self.above.add(&list, line.pos_of(text));
        } else if let Some(title) =
            text.strip_prefix('.').filter(|it| !it.starts_with(['.', ' ', '\t']))
        {
            self.above.title = Some(self.replaced(line, title));
        } else {
            return false;
        }
        true
    }

    /// Reads the block, the macro, the heading or the line of prose that `text` begins.
    fn block(&mut self, line: &Line, text: &str, mut above: Above, after_prose: bool) {
        let is_own = !self.input.is_in_include();
        let is_verbatim = above.language.is_some()
            || matches!(above.style.as_str(), "comment" | "source" | "listing" | "literal");
        let fence = text.strip_prefix("```");
        let listing = if let Some((name, target, list)) = block_macro(text)
            && let Some(language) = marks::language(name)
        {
            above.language = Some((language, line.pos_of(text)));
            self.named_file(line, target, list, above)
        } else if let Some(mark) = fence {
            let marked = marks::language(take_while(mark.trim_start(), is_word).0);
            above.language =
                marked.map(|language| (language, line.pos_of(text))).or(above.language);
            self.body(None, "```", above)
        } else if ['-', '.', '+'].iter().any(|&mark| is_rule(text, mark))
            || text == "--" && is_verbatim
        {
            self.body(None, text, above)
        } else if is_verbatim {
            self.body(Some(line.part(text)), "", above)
        } else {
            let heading = if after_prose { None } else { self.heading(text) };
            match heading {
                Some((level, title)) if is_own => {
                    let title = self.replaced(line, title).replace(['*', '`'], "");
                    self.outline.heading(level, title, above.ids);
                }
                Some(_) => {}
                None => self.in_paragraph = text.contains(char::is_alphanumeric),
            }
            None
        };
        match listing {
            Some(listing) if is_own => self.outline.add(listing),
            Some(listing) => self.outline.included.push(listing.pos),
            None => {}
        }
    }

    /// The level and text of the heading that `text` is, alone or with the line under it.
    fn heading<'t>(&mut self, text: &'t str) -> Option<(usize, &'t str)> {
        let (marks, title) = take_while(text, |c| c == '=' || c == '#');
        if (1..=6).contains(&marks.len()) && title.starts_with([' ', '\t']) {
            return Some((marks.len(), title.trim_end_matches(marks).trim()));
        }
        let under = self.input.peek()?.text.trim_end();
        let fits = under.len() >= 2 && under.len().abs_diff(text.chars().count()) <= 1;
        let level = "=-~^+".chars().position(|mark| under.chars().all(|c| c == mark))?;
        (fits && text.starts_with(char::is_alphanumeric)).then(|| {
            self.input.next();
            (level + 1, text)
        })
    }

    /// The diagram of a macro such as `plantuml::boot.puml[]`.
    fn named_file(
        &mut self,
        line: &Line,
        target: &str,
        list: &str,
        mut above: Above,
    ) -> Option<Listing> {
        let list = List::parse(&self.replaced(line, list));
        above.ids.extend(list.named.get("id").cloned());
        above.add_named(&list);
        let content = self.input.link(line, target).and_then(|link| {
            if !above.replaces_attributes {
                return Ok(Content::File(link));
            }
            above.ids.extend(link.names());
            let lines = self.input.linked.lines(&link)?;
            self.with_values(lines).map(Content::Lines)
        });
        listing(above, content.unwrap_or_else(Content::Flawed))
    }

    /// Takes the lines from `first`, if the block has no opening line, to the line `end`.
    fn body(&mut self, mut first: Option<Line>, end: &str, mut above: Above) -> Option<Listing> {
        self.input.guesses.clear();
        let mut lines = Vec::new();
        let mut flaw = None;
        while let Some(line) = first.take().or_else(|| self.input.next()) {
            match block_macro(&line.text) {
                _ if line.text.trim_end() == end => break,
                _ if above.language.is_none() => {}
                Some(("include", target, list)) => {
                    let included = self.input.link(&line, target).and_then(|link| {
                        above.ids.extend(link.names());
                        self.input.include(&link, list)
                    });
                    flaw = flaw.or(included.err());
                }
                _ => lines.push(line),
            }
        }
        let lines = if above.replaces_attributes { self.with_values(lines) } else { Ok(lines) };
        let content = flaw.map_or(lines, Err).map_or_else(Content::Flawed, Content::Lines);
        let guess = self.input.guesses.first().map(|&pos| {
            Diagnostic::warning(pos, "this condition depends on an attribute from outside")
                .help("set or unset the attribute in the document, to say which lines count")
        });
        Some(Listing { warnings: Vec::from_iter(guess), ..listing(above, content)? })
    }

    fn with_values(&mut self, lines: Vec<Line>) -> Result<Vec<Line>, Diagnostic> {
        let replace = |line: Line| {
            let text = self.input.attributes.replace(&line.text, line.pos, self.input.linked)?;
            Ok(if text == line.text { line } else { Line::rewritten(text, line.pos) })
        };
        lines.into_iter().map(replace).collect()
    }
}

/// Whether `text` is four or more of `mark`, as the lines around a block are.
fn is_rule(text: &str, mark: char) -> bool {
    text.len() >= 4 && text.chars().all(|c| c == mark)
}

fn listing(above: Above, content: Content) -> Option<Listing> {
    let (language, pos) = above.language?;
    let stem = above.target.as_ref().and_then(|it| it.rsplit_once('.')).map(|it| it.0.to_owned());
    let names = above.ids.into_iter().chain(stem).chain(above.target).collect();
    Some(Listing { names, caption: above.title, ..Listing::new(language, pos, content) })
}
