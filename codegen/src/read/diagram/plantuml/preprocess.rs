//! PlantUML's preprocessor: comments, joined lines, includes and directives.
//!
//! Conditions are not evaluated. The lines under one are passed on with a doubt, so that a style
//! sheet may use conditions while a message may not. Nothing is ever fetched.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::macros::{self, Doubt, Expanded, Macros};
use crate::diagnostic::Diagnostic;
use crate::limits::{self, Budget};
use crate::read::diagram::builder::Builder;
use crate::read::diagram::label;
use crate::read::diagram::line::{self, Line, after_keyword, excerpt, is_word, take_while};
use crate::source::{FileId, Pos, Sources, is_missing};

/// What an include costs beyond its text, so that many empty ones also use up the budget.
const INCLUDE_COST_BYTES: usize = 1024;

/// A file, and the part of it that follows `!` in an include.
type Included = (PathBuf, String);

/// The lines of a diagram, with those of its includes in place.
pub fn run(
    sources: &mut Sources,
    lines: &[Line],
    builder: &mut Builder,
) -> Result<Vec<Expanded>, Diagnostic> {
    let mut preprocessor = Preprocessor {
        sources,
        builder,
        macros: Macros::default(),
        budget: Budget::new(limits::FILE_BYTES as u64),
        conditions: Vec::new(),
        files: BTreeMap::new(),
        seen: BTreeSet::new(),
        active: Vec::new(),
        output: Vec::new(),
    };
    preprocessor.lines(lines)?;
    match preprocessor.conditions.pop() {
        Some(open) => Err(Diagnostic::error(open.pos, "this directive is never closed")
            .help("end it with `!endif`, `!endwhile` or `!endfor`")),
        None => Ok(preprocessor.output),
    }
}

/// Trims lines, joins those that end in a backslash, and removes block comments. Line comments
/// stay, as they may fix a name. Also returns the start of a comment that is never closed.
pub fn without_comments(lines: &[Line]) -> (Vec<Line>, Option<Pos>) {
    let continues = |text: &str| text.ends_with('\\') && !text.ends_with("\\\\");
    let mut kept = Vec::new();
    let mut comment = None;
    let mut lines = lines.iter();
    while let Some(first) = lines.next() {
        let mut line = first.part(first.text.trim_start());
        if comment.is_some() {
            comment = comment.filter(|_| !line.text.trim_end().ends_with("'/"));
            continue;
        }
        while continues(&line.text)
            && let Some(next) = lines.find(|next| !next.text.trim_start().starts_with('\''))
        {
            line.text.pop();
            line = Line::rewritten(line.text + &next.text, line.pos.to(next.pos));
        }
        let mut text = line.text.trim();
        while let Some(inside) = text.strip_prefix("/'") {
            text = inside.split_once("'/").map_or_else(
                || {
                    comment = Some(line.pos);
                    ""
                },
                |(_, rest)| rest.trim_start(),
            );
        }
        let trailing = text.strip_suffix("'/").and_then(|text| text.rsplit_once("/'"));
        kept.push(line.part(trailing.map_or(text, |(before, _)| before.trim_end())));
    }
    (kept, comment)
}

struct Preprocessor<'a> {
    sources: &'a mut Sources,
    builder: &'a mut Builder,
    macros: Macros,
    budget: Budget,
    conditions: Vec<Doubt>,
    files: BTreeMap<PathBuf, FileId>,
    seen: BTreeSet<Included>,
    active: Vec<Included>,
    output: Vec<Expanded>,
}

impl Preprocessor<'_> {
    fn lines(&mut self, lines: &[Line]) -> Result<(), Diagnostic> {
        let (lines, open_comment) = without_comments(lines);
        if let Some(pos) = open_comment {
            return Err(Diagnostic::error(pos, "this comment is never closed")
                .help("put `'/` at the end of its last line"));
        }
        let mut lines = lines.into_iter();
        while let Some(line) = lines.next() {
            if let Some(comment) = line.text.strip_prefix('\'') {
                self.builder.pins.read(comment, line.pos, label::from_plantuml)?;
            } else if let Some(directive) = line.text.strip_prefix('!')
                && directive.trim_start().starts_with(|c| is_word(c) || c == '$')
            {
                self.directive(&line, directive.trim_start(), &mut lines)?;
            } else {
                let Expanded { line, doubt } = self.macros.expand(line, &mut self.budget)?;
                self.output.push(Expanded { line, doubt: self.condition().or(doubt) });
            }
        }
        Ok(())
    }

    fn condition(&self) -> Option<Doubt> {
        self.conditions.first().cloned()
    }

    /// Carries out the directive `text`, which may take some of the `following` lines.
    fn directive(
        &mut self,
        line: &Line,
        text: &str,
        following: &mut impl Iterator<Item = Line>,
    ) -> Result<(), Diagnostic> {
        if let Some(header) = macros::definition_header(text) {
            self.macros.define_callable(header, line.pos);
            let state = |line: &Line| macros::in_definition_after(line.text.strip_prefix('!')?);
            if state(line) == Some(true) && !following.any(|line| state(&line) == Some(false)) {
                return Err(Diagnostic::error(line.pos, "this definition is never closed")
                    .help("end it with `!endprocedure`, `!endfunction` or `!enddefinelong`"));
            }
            return Ok(());
        }
        let (word, rest) = take_while(text, is_word);
        let rest = rest.trim();
        match word {
            "include" | "include_once" | "include_many" | "includeurl" | "includesub" => {
                return self.include(line, word, rest);
            }
            "define" => return self.macros.define(line, rest, self.condition(), &mut self.budget),
            "undef" => self.macros.undefine(rest, self.condition()),
            "if" | "ifdef" | "ifndef" => {
                let what = format!("the conditional `!{word}`");
                self.conditions.push(macros::unsupported(line.pos, &what));
            }
            "while" | "foreach" => {
                let what = format!("the preprocessor's loop `!{word}`");
                self.conditions.push(macros::unsupported(line.pos, &what));
            }
            "else" | "elseif" | "endif" | "endwhile" | "endfor" if self.conditions.is_empty() => {
                return Err(Diagnostic::error(
                    line.pos,
                    format!("this `!{word}` belongs to nothing"),
                )
                .help("remove it"));
            }
            "endif" | "endwhile" | "endfor" => drop(self.conditions.pop()),
            "else" | "elseif" | "pragma" | "theme" | "option" | "log" | "assert"
            | "dump_memory" | "startsub" | "endsub" => {}
            "import" => self.skip_include(line.pos, rest, "is an archive"),
            _ if self.macros.assign(text, line.pos, self.condition()) => skip_json(text, following),
            _ => {
                let doubt = macros::unsupported(line.pos, &format!("`!{}`", excerpt(text)));
                self.output.push(Expanded { line: line.clone(), doubt: Some(doubt) });
            }
        }
        Ok(())
    }

    fn skip_include(&mut self, pos: Pos, target: &str, reason: &str) {
        let message = format!("`{}` {reason}, so this include is skipped", excerpt(target));
        let help = "that is harmless if it holds only styling; any messages in it are left out";
        self.builder.warnings.push(Diagnostic::warning(pos, message).help(help));
    }

    fn include(&mut self, line: &Line, keyword: &str, target: &str) -> Result<(), Diagnostic> {
        let pos = line.pos;
        macros::spend(&mut self.budget, INCLUDE_COST_BYTES, pos)?;
        let target = self.macros.expand(line.part(target), &mut self.budget)?.line.text;
        let target = target.trim_matches('"');
        if keyword == "includeurl" || target.contains("://") {
            self.skip_include(pos, target, "is remote and is never fetched");
            return Ok(());
        }
        if target.starts_with('<') {
            self.skip_include(pos, target, "is in PlantUML's own library");
            return Ok(());
        }
        let (path, part) = target.rsplit_once('!').unwrap_or((target, ""));
        let Some((identity, file)) = self.open(pos, path)? else { return Ok(()) };
        let included = (identity, part.to_owned());
        if self.active.contains(&included) {
            return Err(Diagnostic::error(pos, format!("`{}` includes itself", excerpt(target)))
                .help("remove one include from the cycle"));
        }
        if self.active.len() >= limits::NESTING {
            let message = format!("includes nest deeper than the limit of {}", limits::NESTING);
            return Err(Diagnostic::error(pos, message).help("merge some of the files"));
        }
        let text = self.sources.text(file);
        macros::spend(&mut self.budget, text.len(), pos)?;
        let repeats = matches!(keyword, "include_many" | "includesub");
        if !self.seen.insert(included.clone()) && !repeats {
            if text.contains("->") || text.contains("<-") {
                let message = format!("`{}` is included only the first time", excerpt(target));
                let warning = Diagnostic::warning(pos, message);
                self.builder.warnings.push(warning.help("use `!include_many` to repeat it"));
            }
            return Ok(());
        }
        let lines = line::split(file, text);
        let lines =
            if keyword == "includesub" { sub(lines, part) } else { block(lines, part, pos) };
        let lines = lines.ok_or_else(|| {
            Diagnostic::error(pos, format!("`{}` has no part `{}`", excerpt(path), excerpt(part)))
                .help("after `!`, give a block's number from 0, its `id`, or a `!startsub` name")
        })?;
        self.active.push(included);
        self.lines(&lines)?;
        self.active.pop();
        Ok(())
    }

    /// The identity and the text of the file at `written`; `None`, with a warning, if it is missing.
    fn open(&mut self, pos: Pos, written: &str) -> Result<Option<(PathBuf, FileId)>, Diagnostic> {
        let path = self.sources.beside(pos.file, written);
        let identity = self.sources.disk().identity(&path);
        let opened = match self.files.get(&identity) {
            Some(&file) => Ok(file),
            None => self.sources.open(&path),
        };
        if opened.as_ref().is_err_and(is_missing) {
            self.skip_include(pos, written, "does not exist");
            return Ok(None);
        }
        let file = opened.map_err(|cause| {
            Diagnostic::error(pos, format!("cannot read `{}`: {cause}", excerpt(written)))
                .help("include a text file, by its path from the including file")
        })?;
        self.files.insert(identity.clone(), file);
        Ok(Some((identity, file)))
    }
}

/// Skips the remaining lines of a JSON value that the assignment `text` begins.
fn skip_json(text: &str, following: &mut impl Iterator<Item = Line>) {
    let value = text.split_once('=').map_or("", |(_, value)| value.trim_start());
    let count = |text: &str, marks: [char; 2]| text.matches(marks).count();
    let after = |depth: usize, text: &str| {
        (depth + count(text, ['{', '['])).saturating_sub(count(text, ['}', ']']))
    };
    let mut depth = if value.starts_with(['{', '[']) { after(0, value) } else { 0 };
    while depth > 0
        && let Some(line) = following.next()
    {
        depth = after(depth, &line.text);
    }
}

/// The lines of the `@startuml` block with this number or name; the first block for none.
fn block(lines: Vec<Line>, part: &str, pos: Pos) -> Option<Vec<Line>> {
    let mut blocks = super::diagrams(lines, pos).into_iter();
    let block = match part.parse() {
        _ if part.is_empty() => blocks.next(),
        Ok(index) => blocks.nth(index),
        Err(_) => blocks.find(|block| block.names == [part]),
    };
    block.map(|block| block.lines)
}

/// The lines between each `!startsub name` and its `!endsub`.
fn sub(mut lines: Vec<Line>, name: &str) -> Option<Vec<Line>> {
    let mut inside = false;
    lines.retain(|line| {
        let text = line.text.trim();
        inside = after_keyword(text, "!startsub") == Some(name) || inside && text != "!endsub";
        inside
    });
    Some(lines).filter(|lines| !lines.is_empty())
}
