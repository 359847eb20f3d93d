//! Turns explanations and diagnostics into text that quotes the specification.
//!
//! Whatever a user wrote stays text: nothing of it can steer a terminal.

use std::collections::{BTreeMap, BTreeSet};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use seqmon_codegen::diagnostic::{Diagnostic, Severity, printable};
use seqmon_codegen::source::{FileId, Pos, Sources};

use crate::error::Remark;
use crate::explain::{Explanation, Label, Role};

/// The ranges of lines that one note lists for a file.
const LISTED_RANGES: usize = 60;

/// Whether text is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// No escape codes.
    Plain,
    /// ANSI colours.
    Coloured,
}

/// The word that opens a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    /// `error:`
    Error,
    /// `warning:`
    Warning,
    /// `note:`
    Note,
}

/// An explanation, with no line end after it.
pub fn explanation(explanation: &Explanation, sources: &Sources, style: Style) -> String {
    let title =
        Level::ERROR.with_name(explanation.heading).primary_title(printable(&explanation.title));
    let unquoted =
        explanation.unquoted.iter().map(|(lead, places)| lines_of(lead, places, sources));
    let notes = explanation.notes.iter().cloned().chain(unquoted).map(|note| printable(&note));
    let listings = explanation.listings.iter().map(|listing| {
        let lines = listing.lines.iter().map(|line| format!("\n{}", printable(line)));
        format!("{}:{}", printable(&listing.lead), lines.collect::<String>())
    });
    let helps = explanation.helps.iter().map(|help| Level::HELP.message(printable(help)));
    let group = quote(Group::with_title(title), sources, &explanation.labels)
        .elements(notes.chain(listings).map(|note| Level::NOTE.message(note)))
        .elements(helps);
    finish(group, style)
}

/// An error or a warning about a specification, with no line end after it.
pub fn diagnostic(diagnostic: &Diagnostic, sources: &Sources, style: Style) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut labels = vec![Label { pos: diagnostic.pos, role: Role::Primary, text: String::new() }];
    for (pos, text) in &diagnostic.related {
        labels.push(Label { pos: *pos, role: Role::Context, text: text.clone() });
    }
    let group = Group::with_title(level.primary_title(printable(&diagnostic.message)));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(printable(help)));
    finish(quote(group, sources, &labels).elements(help), style)
}

/// A message that quotes nothing, with no line end after it.
pub fn remark(heading: Heading, remark: &Remark, style: Style) -> String {
    let level = match heading {
        Heading::Error => Level::ERROR,
        Heading::Warning => Level::WARNING,
        Heading::Note => Level::NOTE,
    };
    let help = remark.help.iter().map(|help| Level::HELP.message(printable(help)));
    finish(Group::with_title(level.primary_title(printable(&remark.message))).elements(help), style)
}

/// `lead`, and the lines of `places`, with runs of lines as ranges.
fn lines_of(lead: &str, places: &[Pos], sources: &Sources) -> String {
    let mut files: BTreeMap<FileId, BTreeSet<usize>> = BTreeMap::new();
    for pos in places {
        let line = sources.file(pos.file).map(|file| file.line_column(pos.start).0);
        files.entry(pos.file).or_default().extend(line);
    }
    let in_file = |(file, lines): (FileId, BTreeSet<usize>)| {
        let lines = Vec::from_iter(lines);
        let range = |run: &[usize]| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        };
        let mut ranges: Vec<String> =
            lines.chunk_by(|one, next| one + 1 == *next).map(range).collect();
        if ranges.len() > LISTED_RANGES {
            ranges.truncate(LISTED_RANGES);
            ranges.push(format!("and more up to {}", lines[lines.len() - 1]));
        }
        format!("{}:{}", sources.path(file).display(), ranges.join(", "))
    };
    format!("{lead} at {}", Vec::from_iter(files.into_iter().map(in_file)).join("; "))
}

fn finish(group: Group<'_>, style: Style) -> String {
    let renderer = match style {
        Style::Plain => Renderer::plain(),
        Style::Coloured => Renderer::styled(),
    };
    renderer.render(&[group])
}

/// Adds to `group` the lines that `labels` point into.
fn quote<'a>(mut group: Group<'a>, sources: &Sources, labels: &[Label]) -> Group<'a> {
    let mut quoted = Vec::new();
    for id in labels.iter().map(|label| label.pos.file) {
        let Some(file) = sources.file(id).filter(|_| !quoted.contains(&id)) else { continue };
        quoted.push(id);
        let annotations = labels.iter().filter(|label| label.pos.file == id).map(|label| {
            let start = file.text.floor_char_boundary(label.pos.start as usize);
            let end = file.text.ceil_char_boundary(label.pos.end as usize);
            let kind = match label.role {
                Role::Primary => AnnotationKind::Primary,
                Role::Context => AnnotationKind::Context,
            };
            kind.span(start..end).label((!label.text.is_empty()).then(|| printable(&label.text)))
        });
        let path = printable(&file.path.to_string_lossy());
        let source = Snippet::source(without_controls(&file.text));
        group = group.element(source.path(path).annotations(annotations));
    }
    group
}

/// `text` with the same offsets, and nothing that could steer a terminal.
fn without_controls(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() && c != '\n' && c != '\t' {
            safe.extend(std::iter::repeat_n('?', c.len_utf8()));
        } else {
            safe.push(c);
        }
    }
    safe
}
