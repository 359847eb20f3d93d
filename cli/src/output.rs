//! The terminal: results, diagnostics and progress. Colour follows `NO_COLOR` and pipes.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::source::Sources;
use seqmon_host::error::{Error, Remark};
use seqmon_host::explain::Explanation;
use seqmon_host::render::{self, Heading, Style};
use seqmon_host::trace;

use crate::failure::Failure;
use crate::files;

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
    match path.filter(|path| !files::is_dash(path)) {
        Some(path) => {
            std::fs::write(path, text).map_err(|error| Failure::file("write", path, &error))
        }
        None => print(text).map(drop),
    }
}

fn complain(text: &str) {
    // If standard error cannot be written, there is nowhere to say so.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// An explanation for standard output, which drops the colours if they are not wanted.
pub(crate) fn explanation(sources: &Sources, explanation: &Explanation) -> String {
    render::explanation(explanation, sources, Style::Coloured) + "\n"
}

fn remark(heading: Heading, remark: &Remark) {
    complain(&render::remark(heading, remark, Style::Coloured));
}

pub(crate) fn note(message: &str) {
    remark(Heading::Note, &Remark::new(message));
}

pub(crate) fn warn(message: &str, help: Option<&str>) {
    remark(
        Heading::Warning,
        &Remark { message: message.to_owned(), help: help.map(str::to_owned) },
    );
}

/// Shows what was noticed in the trace called `name`.
pub(crate) fn about_trace(name: &str, noticed: &trace::Remark) {
    let line = noticed.line.map_or(String::new(), |line| format!(":{line}"));
    let heading = if noticed.is_warning { Heading::Warning } else { Heading::Note };
    let message = format!("{name}{line}: {}", noticed.message);
    remark(heading, &Remark { message, help: noticed.help.clone() });
}

pub(crate) fn fail(sources: &Sources, failure: &Failure) {
    let message = match failure {
        Failure::Input(Error::Spec(errors)) => return diagnose(sources, errors),
        Failure::Input(Error::Input(cause)) => return remark(Heading::Error, cause),
        Failure::Input(error @ Error::Trace(_)) => error.to_string(),
        Failure::Output(error) => format!("cannot write the output: {error}"),
    };
    remark(Heading::Error, &Remark::new(message));
}

pub(crate) fn diagnose(sources: &Sources, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        complain(&render::diagnostic(diagnostic, sources, Style::Coloured));
    }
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
