//! Reads Mermaid's `sequenceDiagram`.
//!
//! Keywords ignore case. A statement ends at `;` or at the end of its line, and `#` begins a
//! comment unless it begins an entity such as `#59;`. So does `%` in place of a statement.

mod arrow;
mod colours;
mod header;

pub use header::has_header;

use super::builder::{Builder, FrameKeyword};
use super::label;
use super::language::{Diagram, Language};
use super::line::{Line, after_keyword, after_prefix, excerpt, is_word, take_while};
use super::rows::{self, Heading};
use crate::diagnostic::{Diagnostic, Errors, nearest};
use crate::scenery::{Note, Shape, Shown, Side};
use crate::source::{Pos, Sources};
use crate::syntax::{Name, Spec};
use colours::after_colour;
use header::{after_header, from_header, other_kind};

/// The keywords that a slip is likely to be meant for.
const COMMON_KEYWORDS: [&str; 12] = [
    "participant",
    "actor",
    "loop",
    "alt",
    "else",
    "opt",
    "par",
    "critical",
    "break",
    "end",
    "note",
    "activate",
];

#[derive(Debug)]
pub struct Mermaid;

impl Language for Mermaid {
    fn diagrams(&self, lines: Vec<Line>, pos: Pos) -> Vec<Diagram> {
        vec![Diagram::new(&Mermaid, pos, lines)]
    }

    fn other_kind(&self, diagram: &Diagram) -> Option<Diagnostic> {
        other_kind(&diagram.lines, diagram.pos)
    }

    fn read(
        &self,
        diagram: &Diagram,
        _: &mut Sources,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Spec, Errors> {
        read(&diagram.lines, diagram.pos, warnings)
    }
}

fn read(lines: &[Line], pos: Pos, warnings: &mut Vec<Diagnostic>) -> Result<Spec, Errors> {
    if let Some(error) = other_kind(lines, pos) {
        return Err(error.into());
    }
    let mut reader = Reader::default();
    let (preamble, body) = lines.split_at(lines.len() - from_header(lines).len());
    for line in preamble {
        if let Some(comment) = line.text.trim().strip_prefix("%%") {
            reader.comment(line, comment);
        } else if let Some(title) = line.text.trim().strip_prefix("title:") {
            reader.builder.backdrop.title = Some(lines_of(title.trim().trim_matches(['"', '\''])));
        }
    }
    for (index, line) in body.iter().enumerate() {
        let mut rest = if index == 0 { after_header(line).unwrap_or("") } else { &line.text };
        while !rest.is_empty() && !reader.builder.gave_up() {
            rest = reader.step(line, rest).unwrap_or_else(|error| {
                reader.builder.report(Err(error));
                ""
            });
        }
    }
    if let Some((pos, closer)) = reader.skipping {
        let error = Diagnostic::error(pos, "this is never closed");
        reader.builder.report(Err(error.help(format!("end it with `{closer}`"))));
    }
    reader.builder.finish(warnings)
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    /// The start of a description or directive that is being skipped, and what ends it.
    skipping: Option<(Pos, &'static str)>,
}

impl Reader {
    /// Reads one statement off the front of `text`, a part of `line`, and returns the rest.
    fn step<'a>(&mut self, line: &Line, text: &'a str) -> Result<&'a str, Diagnostic> {
        if let Some((_, closer)) = self.skipping {
            let Some((_, rest)) = text.split_once(closer) else { return Ok("") };
            self.skipping = None;
            return Ok(rest);
        }
        let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == ';');
        if let Some(rest) = text.strip_prefix("%%{") {
            self.skipping = Some((line.pos_of(text), "}%%"));
            return Ok(rest);
        }
        if let Some(comment) = text.strip_prefix("%%") {
            self.comment(line, comment);
            return Ok("");
        }
        if text.starts_with('%') && !text.starts_with("%{") {
            return Ok("");
        }
        if text.is_empty() || text.starts_with('#') && label::mermaid_entity(text).is_none() {
            return Ok("");
        }
        let (word, after) = take_while(text, is_word);
        let keyword = word.to_ascii_lowercase();
        let next = after.trim_start();
        match keyword.as_str() {
            "acctitle" | "accdescr" if next.starts_with(':') => Ok(""),
            "accdescr" if next.starts_with('{') => {
                self.skipping = Some((line.pos_of(word), "}"));
                Ok(next)
            }
            "end" if !next.starts_with('-') => {
                self.builder.backdrop.close_box();
                self.builder.close(line.pos_of(word)).map(|()| next)
            }
            "participant" | "actor" if after.starts_with(char::is_whitespace) => {
                self.participant(line, next)
            }
            "create"
                if ["participant", "actor"].iter().any(|k| after_keyword(next, k).is_some()) =>
            {
                Ok(next)
            }
            _ => self.statement(line, text, &keyword),
        }
    }

    fn comment(&mut self, line: &Line, comment: &str) {
        let result = self.builder.pins.read(comment, line.pos_of(comment), label::from_mermaid);
        self.builder.report(result);
    }

    /// Reads a statement that runs to a `;`, a comment or the end of the line.
    fn statement<'a>(
        &mut self,
        line: &Line,
        text: &'a str,
        keyword: &str,
    ) -> Result<&'a str, Diagnostic> {
        let (argument, rest) = split_statement(&text[keyword.len()..]);
        let pos = line.pos_of(text[..keyword.len() + argument.len()].trim_end());
        let caption = || label::from_mermaid(argument);
        let spaced =
            argument.starts_with(char::is_whitespace) && arrow::at_start(argument.trim()).is_none();
        let misused = || {
            let message = format!("`{keyword}` is a keyword, so no participant can begin with it");
            Err(Diagnostic::error(pos, message).help("rename the participant"))
        };
        match keyword {
            "alt" | "opt" | "par" | "loop" | "break" | "critical" | "rect" | "box" | "else"
            | "and" | "option" | "end"
                if argument.starts_with('-') && argument.contains(':') =>
            {
                return misused();
            }
            "alt" => self.builder.open(FrameKeyword::Alt, pos, caption())?,
            "opt" => self.builder.open(FrameKeyword::Opt, pos, caption())?,
            "par" | "par_over" => self.builder.open(FrameKeyword::Par, pos, caption())?,
            "loop" => self.builder.open(FrameKeyword::Loop, pos, caption())?,
            "break" => self.builder.open(FrameKeyword::Break, pos, caption())?,
            "critical" => self.builder.open(FrameKeyword::Critical, pos, caption())?,
            "rect" => self.builder.open(FrameKeyword::Group, pos, String::new())?,
            "box" => {
                self.builder.backdrop.open_box(lines_of(after_colour(argument)));
                self.builder.open(FrameKeyword::Group, pos, String::new())?;
            }
            "else" => self.divide(pos, keyword, (FrameKeyword::Alt, "alt"), caption())?,
            "and" => self.divide(pos, keyword, (FrameKeyword::Par, "par"), caption())?,
            "option" => {
                self.divide(pos, keyword, (FrameKeyword::Critical, "critical"), caption())?
            }
            "note" if spaced => return self.note(line, text[keyword.len()..].trim_start(), pos),
            "autonumber" | "title" if argument.is_empty() => {}
            "title" if spaced || argument.starts_with(':') => {
                self.builder.backdrop.title = Some(lines_of(argument.trim_start_matches(':')));
            }
            "autonumber" | "activate" | "deactivate" | "destroy" | "link" | "links"
            | "properties" | "details"
                if spaced =>
            {
                // Skipping `Link layer->>B: m` would lose a message.
                if argument.split_once(':').is_some_and(|(head, _)| arrow::find(head).is_some()) {
                    return misused();
                }
            }
            _ => return self.message(line, text),
        }
        Ok(rest)
    }

    fn divide(
        &mut self,
        pos: Pos,
        keyword: &str,
        (frame, opener): (FrameKeyword, &str),
        caption: String,
    ) -> Result<(), Diagnostic> {
        let innermost = self.builder.innermost();
        if innermost.is_some_and(|(open, _)| open == frame) {
            self.builder.divide(caption);
            return Ok(());
        }
        let error = Diagnostic::error(pos, format!("`{keyword}` belongs directly in `{opener}`"))
            .help("`alt` divides with `else`, `par` with `and`, and `critical` with `option`");
        Err(match innermost {
            Some((_, opened)) => error.related(opened, "this block is still open"),
            None => error,
        })
    }

    /// Reads `ID`, `ID as TEXT` or `ID@{ … }`.
    fn participant<'a>(&mut self, line: &Line, text: &'a str) -> Result<&'a str, Diagnostic> {
        let (head, mut rest) = take_while(text, |c| c != ';');
        let mut id = before_alias(head);
        let mut shown = None;
        let mut tail = &text[id.len()..];
        if let Some((name, _)) = id.split_once("@{") {
            let Some((settings, after)) = text[name.len()..].split_once('}') else {
                self.skipping = Some((line.pos_of(head), "}"));
                return self.mention(line, name).map(|_| "");
            };
            let (extra, next) = split_statement(after);
            if !extra.trim().is_empty() && after_keyword(extra.trim_start(), "as").is_none() {
                return Err(unknown(line, after.trim_start()));
            }
            id = name;
            tail = after;
            rest = next;
            shown = alias_setting(settings);
        }
        if let Some(alias) = after_keyword(tail.trim_start(), "as") {
            let (alias, after) = split_statement(alias);
            shown = Some(label::from_mermaid(alias));
            rest = after;
        }
        let id = id.split(" %%").next().and_then(|id| id.split(" #").next()).unwrap_or(id);
        let id = self.mention(line, id)?;
        self.builder.backdrop.enclose(&id.text);
        self.builder.participant(&id, shown).map(|()| rest)
    }

    /// Reads a note. It brings in the participants that it stands by.
    fn note<'a>(&mut self, line: &Line, text: &'a str, pos: Pos) -> Result<&'a str, Diagnostic> {
        let sides = [("over", Side::Over), ("left of", Side::Left), ("right of", Side::Right)];
        let placed = sides.iter().find_map(|&(at, side)| Some((side, after_keyword(text, at)?)));
        let parts = placed.map(|(side, rest)| (side, take_while(rest, |c| c != ':' && c != ';')));
        let Some((side, (ids, words))) = parts.filter(|(_, (_, words))| words.starts_with(':'))
        else {
            return Err(Diagnostic::error(pos, "this note has no place or no text")
                .help("write `Note over A: text`, or `left of` or `right of` in place of `over`"));
        };
        let mut lifelines = Vec::new();
        for id in ids.split(',') {
            lifelines.push(self.mention(line, id)?.text);
        }
        let (words, rest) = split_statement(&words[1..]);
        let text = lines_of(words);
        self.builder.show(Shown::Note(Note { shape: Shape::Sheet, side, lifelines, text }));
        Ok(rest)
    }

    fn message<'a>(&mut self, line: &Line, text: &'a str) -> Result<&'a str, Diagnostic> {
        let (head, tail) = take_while(text, |c| c != ':' && c != ';');
        let Some((at, (heading, right))) = arrow::find(head) else {
            return Err(unknown(line, text));
        };
        let Some(written) = tail.strip_prefix(':') else {
            return Err(Diagnostic::error(line.pos_of(head.trim_end()), "this message has no `:`")
                .help("Mermaid needs one after the receiver, even if no label follows"));
        };
        let (written, rest) = split_statement(written);
        let pos = line.pos_of(text[..head.len() + 1 + written.len()].trim_end());
        let shaft = &head[at..head.len() - right.len()];
        let left = head[..at].trim();
        let right = right.trim();
        let left = self.mention(line, left.strip_suffix("()").unwrap_or(left))?;
        let marked = right.strip_prefix("()").or_else(|| right.strip_prefix(['+', '-']));
        let right = self.mention(line, marked.unwrap_or(right))?;
        let (from, to) = if heading == Heading::Left { (right, left) } else { (left, right) };
        let label = Name { text: label::from_mermaid(written), pos: line.pos_of(written.trim()) };
        if heading == Heading::Both {
            let ends = [Some(from), Some(to)];
            return rows::two_way(&mut self.builder, pos, ends, label, &lines_of(written))
                .map(|()| rest);
        }
        if shaft.contains("--") {
            self.builder.show(Shown::Dashed);
        }
        if shaft.ends_with(['x', 'X']) {
            self.builder.show(Shown::Lost);
        }
        self.builder.show_lines(&label, &lines_of(written));
        self.builder.arrow(pos, Some(from), vec![to], label).map(|()| rest)
    }

    fn mention(&mut self, line: &Line, id: &str) -> Result<Name, Diagnostic> {
        let id = id.trim();
        if id.is_empty() {
            return Err(Diagnostic::error(line.pos_of(id), "a participant is missing here")
                .help("Mermaid has no outside world: name a participant at each end of an arrow"));
        }
        if id.contains(['<', '>', ',', '+', ':']) || id.starts_with('-') || id.ends_with('-') {
            let message = format!("`{}` cannot name a participant", excerpt(id));
            return Err(Diagnostic::error(line.pos_of(id), message)
                .help("check the arrow; a name cannot hold `<`, `>`, `,`, `+`, `:` or `-x`"));
        }
        let id = Name { text: id.to_owned(), pos: line.pos_of(id) };
        self.builder.participant(&id, None).map(|()| id)
    }
}

fn lines_of(written: &str) -> String {
    label::lines(written, &["<br>", "<br/>", "<br />", "<BR>", "<BR/>"], label::from_mermaid)
}

/// Splits `text` before the first `;` or `#` that is no part of an entity.
fn split_statement(text: &str) -> (&str, &str) {
    let mut rest = text;
    loop {
        rest = take_while(rest, |c| c != ';' && c != '#').1;
        match label::mermaid_entity(rest) {
            Some((_, after)) => rest = after,
            None => return text.split_at(text.len() - rest.len()),
        }
    }
}

fn before_alias(text: &str) -> &str {
    let is_alias = |&(at, space): &(usize, &str)| {
        let rest = after_prefix(&text[at + space.len()..], "as");
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
    };
    text.match_indices(char::is_whitespace).find(is_alias).map_or(text, |(at, _)| &text[..at])
}

fn alias_setting(settings: &str) -> Option<String> {
    let (_, value) = settings.split_once("alias")?.1.split_once(':')?;
    value.split(['"', '\'']).nth(1).map(label::from_mermaid)
}

fn unknown(line: &Line, text: &str) -> Diagnostic {
    let statement = take_while(text, |c| c != ';').0.trim_end();
    let message = format!("`{}` is not a Mermaid statement", excerpt(statement));
    let follows_semicolon = line.text.trim_start().len() > text.len() && line.text.contains(';');
    let help = match nearest(take_while(text, is_word).0, COMMON_KEYWORDS) {
        _ if follows_semicolon => "`;` ends a statement; write `#59;` for one in text".to_owned(),
        Some(keyword) => format!("did you mean `{keyword}`?"),
        None => "a message looks like `A->>B: label`".to_owned(),
    };
    Diagnostic::error(line.pos_of(statement), message).help(help)
}
