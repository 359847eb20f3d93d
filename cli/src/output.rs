//! The terminal: results, diagnostics and progress. Colour follows `NO_COLOR` and pipes.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use seqmon_codegen::diagnostic::{Diagnostic, Severity, printable};
use seqmon_codegen::source::{Pos, Sources};

use crate::failure::Failure;

/// Writes to standard output at once. A reader that has gone away is no failure: the command
/// goes on, so that its exit status still tells the verdict. Returns whether anyone is reading.
pub(crate) fn print(text: &str) -> Result<bool, Failure> {
    let mut stdout = anstream::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Failure::Output(error)),
    }
}

/// Writes to the file at `path`, or to standard output.
pub(crate) fn write(path: Option<&Path>, text: &str) -> Result<(), Failure> {
    match path.filter(|path| *path != Path::new("-")) {
        Some(path) => {
            std::fs::write(path, text).map_err(|error| Failure::file("write", path, &error))
        }
        None => print(text).map(drop),
    }
}

fn complain(text: &str) {
    // There is nowhere left to report a failure to report.
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub(crate) fn render(group: Group<'_>) -> String {
    Renderer::styled().render(&[group])
}

fn plain(level: Level<'_>, message: &str, help: Option<&str>) {
    let help = help.map(|help| Level::HELP.message(printable(help)));
    complain(&render(Group::with_title(level.primary_title(printable(message))).elements(help)));
}

pub(crate) fn note(message: &str) {
    plain(Level::NOTE, message, None);
}

pub(crate) fn warn(message: &str, help: Option<&str>) {
    plain(Level::WARNING, message, help);
}

pub(crate) fn fail(sources: &Sources, failure: &Failure) {
    match failure {
        Failure::Spec(errors) => diagnose(sources, errors),
        Failure::Input(message, help) => plain(Level::ERROR, message, help.as_deref()),
        Failure::Output(error) => {
            plain(Level::ERROR, &format!("cannot write the output: {error}"), None)
        }
    }
}

pub(crate) fn diagnose(sources: &Sources, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        let level =
            if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let related = diagnostic
            .related
            .iter()
            .map(|(pos, role)| (*pos, AnnotationKind::Context, role.clone()));
        let marks: Vec<Mark> = [(diagnostic.pos, AnnotationKind::Primary, String::new())]
            .into_iter()
            .chain(related)
            .collect();
        let group = annotate(
            Group::with_title(level.primary_title(printable(&diagnostic.message))),
            sources,
            &marks,
        );
        complain(&render(
            group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(printable(help)))),
        ));
    }
}

/// A place in a specification, and what to say about it.
pub(crate) type Mark = (Pos, AnnotationKind, String);

/// Adds to `group` the lines that `marks` point into.
pub(crate) fn annotate<'a>(mut group: Group<'a>, sources: &Sources, marks: &[Mark]) -> Group<'a> {
    let mut files = Vec::new();
    for id in marks.iter().map(|(pos, ..)| pos.file) {
        let Some(file) = sources.file(id).filter(|_| !files.contains(&id)) else { continue };
        files.push(id);
        let annotations =
            marks.iter().filter(|(pos, ..)| pos.file == id).map(|(pos, kind, label)| {
                let range = file.text.floor_char_boundary(pos.start as usize)
                    ..file.text.ceil_char_boundary(pos.end as usize);
                kind.span(range).label((!label.is_empty()).then(|| printable(label)))
            });
        let path = printable(&file.path.to_string_lossy());
        group =
            group.element(Snippet::source(defused(&file.text)).path(path).annotations(annotations));
    }
    group
}

/// `text` with the same offsets, and nothing that could steer a terminal.
fn defused(text: &str) -> String {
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

/// Shows, on a terminal only, that work is going on until it is dropped.
pub(crate) fn spinner(message: &'static str) -> ProgressBar {
    let spinner =
        ProgressBar::new_spinner().with_message(message).with_finish(ProgressFinish::AndClear);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(120));
    }
    spinner
}

/// A bar for work of `total` units, on a terminal only and only if the work is long.
pub(crate) fn progress(total: u64) -> ProgressBar {
    const LONG: u64 = 4 << 20;
    if total < LONG {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(total).with_style(style).with_finish(ProgressFinish::AndClear)
}
