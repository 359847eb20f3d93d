//! Finds Doxygen's diagram commands, and the groups, pages and sections around them.
//!
//! Doxygen's text is Markdown too, so headings and fences come from that reader.

use super::comments::Comment;
use super::linked::{Link, Start};
use super::outline::{Content, Listing, Outline};
use super::{markdown, marks, rst};
use crate::diagnostic::Diagnostic;
use crate::read::diagram::language::Language;
use crate::read::diagram::line::{Line, is_word, take_while};

/// The levels of heading inside one group: the group, six of sections, and a paragraph.
const LEVELS: usize = 8;
/// Groups nested deeper than this count as siblings.
const DEEPEST: usize = 32;
/// The commands that are looked at in one line. Each may scan the rest of it, so this keeps the
/// search linear.
const MOST_COMMANDS: usize = 64;

/// The commands that open a diagram, with their ends and their languages.
const DIAGRAMS: [(&str, &str, &str); 3] = [
    ("startuml", "enduml", "plantuml"),
    ("msc", "endmsc", "msc"),
    ("mermaid", "endmermaid", "mermaid"),
];

/// The commands whose text is shown as it stands, up to `end` and the same word.
const LITERAL: [&str; 5] = ["code", "verbatim", "dot", "htmlonly", "latexonly"];

/// What `@startuml{…}` may ask for in place of a UML diagram.
const ENGINES: &str = "bpm board chart chen chronology creole cute def ditaa dot ebnf files flow \
    gantt git hcl jcckit json latex math mindmap regex salt wbs wire yaml";

pub fn scan(comments: &[&Comment], outline: &mut Outline) {
    for comment in comments {
        // A comment's sections end with it, unless the next opens their group.
        let first = comment.lines.iter().map(|line| line.text.trim()).find(|text| !text.is_empty());
        if !matches!(first, Some("@{" | "\\{")) {
            outline.close(0);
        }
        let known = outline.listings.len();
        markdown::scan(&comment.lines, outline, carry_out);
        for (listing, _) in &mut outline.listings[known..] {
            listing.names.extend(comment.subject.clone());
            // The rest of the diagram may be in the next comment, and must not be dropped silently.
            if listing.is_left_open {
                let error = Diagnostic::error(listing.pos, "this code fence is never closed");
                let help = "keep the diagram and its closing fence in one unbroken comment";
                listing.content = Content::Flawed(error.help(help));
            }
        }
    }
}

/// Adds the diagram that the first of `lines` begins with, in a Markdown file. It takes no line,
/// since not every such file is meant for Doxygen.
pub fn in_markdown(lines: &[Line], outline: &mut Outline) -> usize {
    let command = commands(&lines[0].text).next().filter(|command| command.is_first);
    if let Some((listing, _)) = command.and_then(|command| diagram(&command, lines)) {
        outline.demoted(|outline| outline.add(listing));
    }
    0
}

/// A command such as `@msc` or `\{`.
struct Command<'a> {
    /// Without its sign.
    word: &'a str,
    /// The text of its line on either side.
    before: &'a str,
    after: &'a str,
    /// Whether it begins its line.
    is_first: bool,
}

/// The commands in a line, except those that are escaped or between backticks.
fn commands(text: &str) -> impl Iterator<Item = Command<'_>> {
    let mut is_quoted = false;
    let indent = text.len() - text.trim_start().len();
    text.match_indices(['@', '\\', '`']).filter_map(move |(at, sign)| {
        is_quoted ^= sign == "`";
        let before = &text[..at];
        if is_quoted || sign == "`" || before.ends_with(|c| is_word(c) || c == '\\' || c == '@') {
            return None;
        }
        let rest = &text[at + 1..];
        let (word, after) =
            if rest.starts_with(['{', '}']) { rest.split_at(1) } else { take_while(rest, is_word) };
        Some(Command { word, before, after, is_first: at == indent })
    })
}

/// Carries out the commands in the first of `lines`, and says how many lines they took.
fn carry_out(lines: &[Line], outline: &mut Outline) -> usize {
    for command in commands(&lines[0].text).take(MOST_COMMANDS) {
        if let Some((listing, taken)) = diagram(&command, lines) {
            outline.add(listing);
            return taken;
        } else if LITERAL.contains(&command.word) || opens_rst(&command) {
            let is_end = |other: Command<'_>| other.word.strip_prefix("end") == Some(command.word);
            let end = lines.iter().position(|line| commands(&line.text).any(is_end));
            if opens_rst(&command) {
                let block = &lines[..end.unwrap_or(lines.len())];
                rst::scan_embedded(block.get(1..).unwrap_or(&[]), outline);
            }
            return end.map_or(lines.len(), |end| end + 1);
        }
        structure(&command, outline);
    }
    0
}

/// Whether `command` opens reStructuredText: Breathe's own form, or a usual alias for it.
fn opens_rst(command: &Command<'_>) -> bool {
    match command.word {
        "verbatim" => command.after.trim_start().starts_with("embed:rst"),
        // With more in its line, it may describe a parameter of that name.
        "rst" | "rststar" => command.is_first && command.after.trim().is_empty(),
        _ => false,
    }
}

fn structure(command: &Command<'_>, outline: &mut Outline) {
    let (level, has_name) = match command.word {
        "{" => return outline.base_level = (outline.base_level + LEVELS).min(DEEPEST * LEVELS),
        "}" => {
            outline.base_level = outline.base_level.saturating_sub(LEVELS);
            return outline.close(0);
        }
        "defgroup" | "addtogroup" | "weakgroup" | "page" | "class" | "struct" | "file" => (0, true),
        "mainpage" | "name" => (0, false),
        "section" => (1, true),
        "subsection" => (2, true),
        "subsubsection" => (3, true),
        "paragraph" => (4, true),
        "par" => (LEVELS - 1, false),
        "anchor" => (LEVELS - 1, true),
        _ => return,
    };
    let words = commands(command.after).next().map_or(command.after, |next| next.before).trim();
    let (name, title) =
        if has_name { take_while(words, |c| !c.is_whitespace()) } else { ("", words) };
    if !words.is_empty() {
        let anchors = Vec::from_iter(has_name.then(|| name.to_owned()));
        outline.heading(level, title.trim().to_owned(), anchors);
    }
}

/// The diagram that `command`, in the first of `lines`, opens or names, and the lines it takes.
fn diagram(command: &Command<'_>, lines: &[Line]) -> Option<(Listing, usize)> {
    let line = &lines[0];
    let sign = command.before.len();
    let pos = line.pos_of(&line.text[sign..=sign + command.word.len()]);
    if let Some(language) = command.word.strip_suffix("file").and_then(marks::language) {
        return named_file(command, line, language).map(|listing| (Listing { pos, ..listing }, 1));
    }
    let &(_, end, mark) = DIAGRAMS.iter().find(|&&(word, ..)| word == command.word)?;
    let header = Header::of(command.after);
    let (content, taken) = match body(command, header.rest, end, lines) {
        Some(body) => {
            let taken = body.len();
            let is_prose = taken == 1 && !body[0].text.contains(['>', '<', ';']);
            (Content::Lines(body), (!is_prose).then_some(taken)?)
        }
        None if command.is_first => {
            let error = Diagnostic::error(pos, "this diagram is never closed");
            (Content::Flawed(error.help(format!("end it with `@{end}`"))), 1)
        }
        None => return None,
    };
    let mut listing = Listing::new(marks::language(mark)?, pos, content);
    listing.caption = header.caption.map(str::to_owned);
    for option in header.options.split(',').map(str::trim).filter(|option| !option.is_empty()) {
        if ENGINES.split(' ').any(|engine| engine == option) {
            // PlantUML's own tag shows it to be another kind of diagram.
            listing.content = Content::Lines(vec![Line::rewritten(format!("@start{option}"), pos)]);
        } else if !matches!(option, "uml" | "svg" | "png") {
            listing.names.extend(option.rsplit_once('.').map(|(stem, _)| stem.to_owned()));
            listing.names.push(option.to_owned());
        }
    }
    if let Content::Lines(body) = &mut listing.content
        && command.word == "startuml"
        && taken > 1
        && !header.rest.contains(['>', '<'])
        && let [first, _, ..] = &mut body[..]
    {
        // As in PlantUML's own files, what follows the tag is a name.
        let name = std::mem::take(&mut first.text);
        let id = name.trim().strip_prefix("(id=").and_then(|id| id.strip_suffix(')'));
        listing.names.insert(0, id.unwrap_or(name.trim()).to_owned());
    }
    Some((listing, taken))
}

/// The lines from `first`, the end of the line of `opening`, to the command `end`.
fn body(opening: &Command<'_>, first: &str, end: &str, lines: &[Line]) -> Option<Vec<Line>> {
    // In the middle of a line, the opening command may be only mentioned.
    let stops = |other: &Command<'_>| {
        let opens = DIAGRAMS.iter().any(|&(word, ..)| word == other.word);
        other.word == end || opens && (other.is_first || !opening.is_first)
    };
    let texts = [first].into_iter().chain(lines[1..].iter().map(|line| line.text.as_str()));
    let (last, stop) =
        texts.clone().enumerate().find_map(|(at, text)| Some((at, commands(text).find(stops)?)))?;
    let texts = texts.take(last).chain([stop.before]);
    (stop.word == end)
        .then(|| lines.iter().zip(texts).map(|(line, text)| line.part(text)).collect())
}

/// The diagram of `@mscfile` or `@plantumlfile`.
fn named_file(
    command: &Command<'_>,
    line: &Line,
    language: &'static dyn Language,
) -> Option<Listing> {
    let after = Header::without_options(command.after).1;
    let (path, rest) = quoted(after).unwrap_or_else(|| take_while(after, |c| !c.is_whitespace()));
    let link = Link { path: path.to_owned(), pos: line.pos_of(path), start: Start::Above };
    let caption = Header::of(rest).caption.map(str::to_owned);
    // In the middle of a line, what follows is the rest of a sentence.
    let caption = caption.or_else(|| bare_caption(rest).filter(|_| command.is_first));
    let is_path = command.is_first && !path.is_empty() || path.contains('.');
    is_path.then(|| Listing { caption, ..Listing::new(language, link.pos, Content::File(link)) })
}

/// A caption with no quotes: the words up to the next command, without a size.
fn bare_caption(text: &str) -> Option<String> {
    let text = commands(text).next().map_or(text, |next| next.before);
    let is_size = |word: &str| word.starts_with("width=") || word.starts_with("height=");
    let words: Vec<&str> = text.split_whitespace().filter(|word| !is_size(word)).collect();
    (!words.is_empty()).then(|| words.join(" "))
}

fn quoted(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix('"')?.split_once('"')
}

/// What follows an opening command: `{options} "caption" width=5cm`.
struct Header<'a> {
    options: &'a str,
    caption: Option<&'a str>,
    /// The start of the diagram itself.
    rest: &'a str,
}

impl<'a> Header<'a> {
    fn of(text: &'a str) -> Self {
        let (options, mut rest) = Self::without_options(text);
        // Otherwise the quotes or the `width` belong to the diagram.
        let is_apart = |after: &str| !after.trim_start().starts_with([',', ';', '[', '-', '<']);
        let caption = quoted(rest).filter(|&(_, after)| is_apart(after));
        rest = caption.map_or(rest, |(_, after)| after.trim_start());
        while rest.starts_with("width=") || rest.starts_with("height=") {
            let after = take_while(rest, |c| !c.is_whitespace() && c != ',' && c != ';').1;
            if !is_apart(after) {
                break;
            }
            rest = after.trim_start();
        }
        Self { options, caption: caption.map(|(caption, _)| caption), rest }
    }

    /// What is in the braces that `text` begins with, and what follows.
    fn without_options(text: &str) -> (&str, &str) {
        let text = text.trim_start();
        let inside = text.strip_prefix('{').map(|rest| take_while(rest, |c| !"{}".contains(c)));
        let closed = inside.and_then(|(options, rest)| Some((options, rest.strip_prefix('}')?)));
        closed.map_or(("", text), |(options, rest)| (options, rest.trim_start()))
    }
}
