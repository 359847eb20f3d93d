//! Opens the files that a command is given.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::limits;
use seqmon_codegen::names::is_name;
use seqmon_codegen::options::{Layout, Optimize, Options};
use seqmon_codegen::read::{Document, Reader, split_selector};
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::Name;

use crate::failure::Failure;
use crate::output;

#[derive(Args)]
pub(crate) struct Spec {
    /// A .seq, .hif, PlantUML, Mermaid, Markdown or Rust file, or - for standard input. Pick one of
    /// several with `main.rs#Bus`, `doc.md#heading` or `doc.md#2`
    #[arg(value_hint = ValueHint::FilePath)]
    pub spec: PathBuf,
    /// Monitor only these lifelines, in place of the specification's own view
    #[arg(long, value_name = "A,B")]
    pub view: Option<String>,
    /// The limit on explored states
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=limits::STATES_CEILING as u64))]
    pub max_states: Option<u64>,
}

/// The options that choose the tables.
#[derive(Args)]
pub(crate) struct Tables {
    /// As `#[seqmon(layout = …)]`
    #[arg(long, value_parser = ["auto", "bitset", "dfa", "factored"])]
    layout: Option<String>,
    /// As `#[seqmon(optimize = …)]`
    #[arg(long, value_parser = ["size", "speed"])]
    optimize: Option<String>,
    /// As `#[seqmon(resync)]`
    #[arg(long)]
    resync: bool,
}

impl Tables {
    pub fn apply(&self, options: &mut Options) {
        if let Some(name) = &self.layout {
            options.layout = Layout::ALL.into_iter().find(|layout| layout.name() == name);
        }
        if let Some(goal) = &self.optimize {
            options.optimize = if goal == "speed" { Optimize::Speed } else { Optimize::Size };
        }
        options.resync |= self.resync;
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// Fails if more than one of `paths` is standard input.
pub(crate) fn one_stdin<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| is_stdin(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::input(
            "standard input can be read only once",
            "give `-` for one file, and paths for the others",
        )),
    }
}

/// Fails if the file for `--draw` is named as another format.
pub(crate) fn svg_name(path: Option<&Path>) -> Result<(), Failure> {
    match path.and_then(Path::extension).filter(|extension| !extension.eq_ignore_ascii_case("svg"))
    {
        Some(other) => Err(Failure::input(
            format!("`--draw` writes SVG, not `.{}`", other.display()),
            "end the name in .svg",
        )),
        None => Ok(()),
    }
}

/// Fails if writing to `output` would destroy a file of the specification.
pub(crate) fn not_an_input(reader: &Reader, output: Option<&Path>) -> Result<(), Failure> {
    let Some(output) = output.and_then(|path| path.canonicalize().ok()) else { return Ok(()) };
    match reader
        .sources
        .files()
        .iter()
        .find(|file| file.path.canonicalize().is_ok_and(|path| path == output))
    {
        Some(file) => Err(Failure::input(
            format!(
                "the output would overwrite `{}`, which is part of the specification",
                file.path.display()
            ),
            "name another file",
        )),
        None => Ok(()),
    }
}

/// A file or standard input.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if is_stdin(path) {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Failure::file("read", path, &error))?))
}

/// Reads the specification, applies the flags to it, and shows its warnings.
pub(crate) fn read(reader: &mut Reader, args: &Spec) -> Result<Document, Failure> {
    let (path, selector) = match args.spec.to_str() {
        Some(written) => {
            let (path, selector) = split_selector(written, |path| Path::new(path).exists());
            (Path::new(path), selector)
        }
        None => (args.spec.as_path(), None),
    };
    let shown = if is_stdin(path) { Path::new("<stdin>") } else { path };
    let file = reader
        .sources
        .read(shown, open(path)?)
        .map_err(|error| Failure::file("read", shown, &error))?;
    let view = args.view.as_deref().map(|names| view(reader, names)).transpose()?;
    let document = reader.read(file, selector, view);
    output::diagnose(&reader.sources, &reader.warnings);
    let mut document = document?;
    if document.spec.arrows().next().is_none() {
        output::warn(&format!("`{}` has no action at all", shown.display()), None);
    }
    if let Some(states) = args.max_states {
        document.options.max_states = states as usize;
    }
    Ok(document)
}

/// The names in `--view`, as a file of their own so that errors can point at them.
fn view(reader: &mut Reader, names: &str) -> Result<Vec<Name>, Failure> {
    let flag = Path::new("--view");
    let file = reader
        .sources
        .read(flag, names.as_bytes())
        .map_err(|error| Failure::file("read", flag, &error))?;
    let mut view = Vec::new();
    let mut start = 0;
    for written in reader.sources.text(file).split(',') {
        let text = written.trim().to_owned();
        let pos = Pos::new(file, start, start + written.len());
        if !is_name(&text) {
            let error = Diagnostic::error(pos, "this is not the name of a lifeline");
            return Err(error
                .help("`seqmon stats` lists the names; separate them with commas")
                .into());
        }
        view.push(Name { text, pos });
        start += written.len() + 1;
    }
    Ok(view)
}
