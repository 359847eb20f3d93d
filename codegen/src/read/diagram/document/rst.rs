//! Finds the diagram directives of a reStructuredText document, and the sections around them.
//!
//! The content of other directives is searched too, unless it is literal. Included documents and
//! the cells of tables are only noted, so that an error can say why a diagram is not read.

use super::linked::Link;
use super::marks;
use super::outline::{Content, Listing, Outline};
use crate::diagnostic::Diagnostic;
use crate::read::diagram::line::{Line, is_word, take_while};

/// Directives whose content is shown as it stands, or is not reStructuredText.
const LITERAL: [&str; 7] =
    ["code", "code-block", "sourcecode", "parsed-literal", "raw", "math", "graphviz"];

pub fn scan(lines: &[Line], outline: &mut Outline) {
    // Each way of underlining is a level, in the order of first use.
    let mut styles = Vec::new();
    // The targets that stand just above, which name whatever comes next.
    let mut labels = Vec::new();
    let mut has_simple_table = false;
    let mut rest = lines;
    while let [line, tail @ ..] = rest {
        let text = after_list_markers(line.text.trim());
        let indent = width(&line.text[..line.text.trim_end().len() - text.len()]);
        if let Some((style, title, after)) = section(rest) {
            let level = styles.iter().position(|&known| known == style).unwrap_or(styles.len());
            if level == styles.len() {
                styles.push(style);
            }
            outline.heading(level, title.replace(['*', '`'], ""), std::mem::take(&mut labels));
            rest = after;
            continue;
        }
        rest = tail;
        let Some(markup) = text.strip_prefix("..").filter(|it| it.is_empty() || is_spaced(it))
        else {
            if !text.is_empty() {
                labels.clear();
            }
            has_simple_table |= text.contains("= =") && text.chars().all(|c| c == '=' || c == ' ');
            if has_simple_table || text.starts_with('|') {
                in_table_row(line, text).for_each(|listing| outline.add(listing));
            }
            if text.ends_with("::") && tail.first().is_some_and(is_blank) {
                take_indented(&mut rest, indent);
            }
            continue;
        };
        let markup = markup.trim_start();
        if let Some(label) = markup.strip_prefix('_').and_then(|it| it.strip_suffix(':')) {
            labels.push(label.trim_matches('`').to_owned());
        } else if let Some((name, argument)) = directive(markup) {
            let labels = std::mem::take(&mut labels);
            if name == "kroki" || marks::language(&name).is_some() {
                let block = Block::new(take_indented(&mut rest, indent));
                if let Some(listing) = block.listing(line, text, &name, argument, labels) {
                    outline.add(listing);
                }
            } else if name == "include" && !argument.starts_with('<') {
                outline.included.push(line.pos_of(text));
            } else if LITERAL.contains(&name.as_str()) {
                take_indented(&mut rest, indent);
            }
        } else if !(markup.starts_with('[')
            || markup.is_empty() && tail.first().is_none_or(is_blank))
        {
            // Neither a footnote nor the empty comment, so a comment with all that is under it.
            take_indented(&mut rest, indent);
        }
    }
}

/// As [`scan`], for text inside a comment: it is indented, and its sections lie under the comment's.
pub fn scan_embedded(lines: &[Line], outline: &mut Outline) {
    let margin = |line: &Line| take_while(&line.text, |c| c == ' ' || c == '\t').0.len();
    let least = lines.iter().filter(|line| !is_blank(line)).map(margin).min().unwrap_or(0);
    let flush = lines.iter().map(|line| line.part(&line.text[least.min(margin(line))..]));
    outline.base_level += 1;
    scan(&Vec::from_iter(flush), outline);
    outline.base_level -= 1;
}

/// The diagram directives that begin a cell in `row`, a part of `line`. They cannot be read, but
/// they keep their numbers, so that no other diagram is read in place of one.
fn in_table_row(line: &Line, row: &str) -> impl Iterator<Item = Listing> {
    row.match_indices(".. ").filter_map(|(at, marks)| {
        let begins_cell = ["|", "| ", "  "].iter().any(|edge| row[..at].ends_with(edge));
        let (name, rest) = take_while(&row[at + marks.len()..], is_word);
        let language = marks::language(name).filter(|_| begins_cell && rest.starts_with("::"))?;
        let pos = line.pos_of(&row[at..row.len() - rest.len()]);
        let error = Diagnostic::error(pos, "this diagram is in a table, whose cells are not read")
            .help("use a `list-table`, or keep the diagram in a file and give that file");
        Some(Listing::new(language, pos, Content::Flawed(error)))
    })
}

fn is_blank(line: &Line) -> bool {
    line.text.trim().is_empty()
}

fn is_spaced(text: &str) -> bool {
    text.starts_with(char::is_whitespace)
}

/// The columns that `text` takes, with a tab stop at every eighth.
fn width(text: &str) -> usize {
    text.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
}

fn indent_of(line: &Line) -> usize {
    width(take_while(&line.text, char::is_whitespace).0)
}

fn after_list_markers(mut text: &str) -> &str {
    loop {
        let rest = match take_while(text, |c| c.is_ascii_digit() || c == '#') {
            ("", rest) => rest.strip_prefix(['-', '*', '+']),
            (_, rest) => rest.strip_prefix(['.', ')']),
        };
        match rest.filter(|rest| is_spaced(rest)) {
            Some(rest) => text = rest.trim_start(),
            None => return text,
        }
    }
}

/// Takes the lines that are blank or indented beyond `indent` off the front of `lines`.
fn take_indented<'a>(lines: &mut &'a [Line], indent: usize) -> &'a [Line] {
    let count = lines.iter().take_while(|line| is_blank(line) || indent_of(line) > indent).count();
    let (block, rest) = lines.split_at(count);
    *lines = rest;
    block
}

/// The mark of a section's lines, and whether it has one above.
type Style = (char, bool);

/// The style and text of the title that `lines` begin with, and the lines after it.
fn section(lines: &[Line]) -> Option<(Style, &str, &[Line])> {
    let rule = |line: &Line, title: &Line| {
        let text = line.text.trim_end();
        let mark = text.chars().next().filter(char::is_ascii_punctuation)?;
        let is_long = text.len() >= title.text.trim().chars().count().clamp(2, 4);
        (is_long && text != ".." && text != "::" && text.chars().all(|c| c == mark)).then_some(mark)
    };
    match lines {
        [over, title, under, rest @ ..]
            if !is_blank(title) && rule(over, title).is_some() && rule(under, title).is_some() =>
        {
            Some(((rule(over, title)?, true), title.text.trim(), rest))
        }
        [title, under, rest @ ..]
            if !is_blank(title) && indent_of(title) == 0 && !title.text.starts_with(".. ") =>
        {
            Some(((rule(under, title)?, false), title.text.trim(), rest))
        }
        _ => None,
    }
}

/// The name and the argument of the directive that `markup`, the text after `..`, is.
fn directive(markup: &str) -> Option<(String, &str)> {
    let substitution = markup.strip_prefix('|').and_then(|rest| rest.split_once('|'));
    let (name, argument) =
        substitution.map_or(markup, |(_, rest)| rest.trim_start()).split_once("::")?;
    let name = name.trim_end();
    let is_name = !name.is_empty() && name.chars().all(|c| is_word(c) || "-+.:".contains(c));
    (is_name && (argument.is_empty() || is_spaced(argument)))
        .then(|| (name.to_ascii_lowercase(), argument.trim()))
}

/// The name and the value of the option that `text` is, such as `:caption: Boot`.
pub fn option(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = take_while(text.trim().strip_prefix(':')?, |c| is_word(c) || c == '-');
    let value = rest.strip_prefix(':').filter(|value| value.is_empty() || is_spaced(value))?;
    Some((name, value.trim())).filter(|_| !name.is_empty())
}

/// What stands under a directive.
struct Block<'a> {
    options: Vec<(&'a str, String)>,
    content: &'a [Line],
}

impl<'a> Block<'a> {
    fn new(lines: &'a [Line]) -> Self {
        let mut options = Vec::new();
        let mut content = &lines[lines.iter().take_while(|line| is_blank(line)).count()..];
        while let [line, tail @ ..] = content
            && let Some((name, value)) = option(&line.text)
        {
            let continues = |next: &&Line| !is_blank(next) && indent_of(next) > indent_of(line);
            let further: Vec<_> =
                tail.iter().take_while(continues).map(|it| it.text.trim()).collect();
            options.push((name, format!("{value} {}", further.join(" ")).trim().to_owned()));
            content = &tail[further.len()..];
        }
        Self { options, content }
    }

    fn option(&self, name: &str) -> Option<String> {
        self.options.iter().find(|&&(known, _)| known == name).map(|(_, value)| value.clone())
    }

    /// The diagram of the directive `name`, which is `text` in `line`.
    fn listing(
        &self,
        line: &Line,
        text: &str,
        name: &str,
        mut argument: &str,
        labels: Vec<String>,
    ) -> Option<Listing> {
        let pos = line.pos_of(text);
        let language = if name == "kroki" {
            // Its arguments are a file, a language and an image format, in any order.
            let words = argument.split_whitespace();
            argument = words.clone().find(|word| word.contains('.')).unwrap_or("");
            let extension = argument.rsplit('.').next().and_then(marks::language);
            let marked = words.into_iter().find_map(marks::language).or(extension);
            self.option("type").map_or(marked, |word| marks::language(&word))?
        } else {
            marks::language(name)?
        };
        let has_content = !self.content.iter().all(is_blank);
        let is_path =
            argument.contains(['.', '/']) && !argument.contains(['>', '<', ';', '{', '=']);
        let content = match (is_path, has_content) {
            (true, false) => Content::File(Link::sphinx(argument, line.pos_of(argument))),
            (true, true) => Content::Flawed(
                Diagnostic::error(pos, "this directive has both a file and a diagram of its own")
                    .help("remove one of them, as Sphinx also requires"),
            ),
            (false, _) => {
                let first = (!argument.is_empty()).then(|| line.part(argument));
                Content::Lines(first.into_iter().chain(self.content.iter().cloned()).collect())
            }
        };
        let names = self.option("name").into_iter().chain(labels).collect();
        let caption = self.option("caption").or_else(|| self.option("title"));
        Some(Listing { names, caption, ..Listing::new(language, pos, content) })
    }
}
