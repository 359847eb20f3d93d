//! The arguments that name a specification and adjust it, and its reading.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use seqmon_codegen::diagnostic::{Diagnostic, Errors};
use seqmon_codegen::limits;
use seqmon_codegen::model::Model;
use seqmon_codegen::names::is_name;
use seqmon_codegen::options::{Layout, Optimize, Options};
use seqmon_codegen::read::{Document, Reader, split_selector};
use seqmon_codegen::source::{FileId, Pos};
use seqmon_codegen::syntax::Name;

use crate::failure::Failure;
use crate::{files, output};

#[derive(Args)]
pub(crate) struct Spec {
    /// A .seq or .hif file, a diagram, a document or Rust source, or - for standard input. Pick
    /// one of several in a file with `main.rs#Bus`, `doc.md#heading` or `doc.md#2`
    #[arg(value_name = "SPEC", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
}

/// The flags that replace what a specification says.
#[derive(Args)]
pub(crate) struct Overrides {
    /// Look only at the actions of these lifelines, in place of the specification's own `view`
    #[arg(long, value_name = "A,B")]
    view: Option<String>,
    /// The most states that an automaton may have
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=limits::STATES_CEILING as u64))]
    max_states: Option<u64>,
}

/// The options that choose the tables.
#[derive(Args)]
pub(crate) struct Tables {
    /// How the tables are stored, like the macro's `layout` option
    #[arg(long, value_parser = ["auto", "bitset", "dfa", "factored"])]
    layout: Option<String>,
    /// What the `auto` layout favours, like the macro's `optimize` option
    #[arg(long, value_parser = ["size", "speed"])]
    optimize: Option<String>,
    /// Let the monitor pick up a run midway, like the macro's `resync` option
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

impl Spec {
    pub fn read(&self, reader: &mut Reader) -> Result<Document, Failure> {
        self.overrides.read(reader, &self.path)
    }

    /// As [`Self::read`], but of a Rust file in which no interaction is picked, reads them all.
    pub fn read_all(&self, reader: &mut Reader) -> Result<Vec<Result<Document, Errors>>, Failure> {
        let Opened { file, selector, view } = self.overrides.open(reader, &self.path)?;
        let mut all = match selector {
            Some(_) => Vec::new(),
            None => reader.read_all(file, view.as_deref()),
        };
        if all.len() < 2 {
            reader.warnings.clear();
            all = vec![reader.read(file, selector, view)];
        }
        Ok(all.into_iter().map(|read| self.overrides.apply(reader, read)).collect())
    }
}

/// Warns of each mistake that would stop `check`, for a command that can do its job all the same.
pub(crate) fn warn_of_mistakes(reader: &Reader, document: &Document) {
    let errors = Model::new(&document.spec, document.name.pos).err().unwrap_or_default();
    let as_warning = |error: Diagnostic| error.into_warning("`check` and the macro would fail");
    output::diagnose(&reader.sources, &Vec::from_iter(errors.into_iter().map(as_warning)));
}

/// What a [`Reader`] needs to read one interaction.
struct Opened<'a> {
    file: FileId,
    selector: Option<&'a str>,
    view: Option<Vec<Name>>,
}

impl Overrides {
    /// Reads the specification at `path`, applies the flags to it, and shows its warnings.
    pub fn read(&self, reader: &mut Reader, path: &Path) -> Result<Document, Failure> {
        let Opened { file, selector, view } = self.open(reader, path)?;
        let read = reader.read(file, selector, view);
        Ok(self.apply(reader, read)?)
    }

    fn open<'a>(&self, reader: &mut Reader, written: &'a Path) -> Result<Opened<'a>, Failure> {
        let split = written.to_str().map(|it| split_selector(it, |path| Path::new(path).exists()));
        let path = split.map_or(written, |(path, _)| Path::new(path));
        Ok(Opened {
            file: files::load(&mut reader.sources, path)?,
            selector: split.and_then(|(_, selector)| selector),
            view: self.view.as_deref().map(|names| view(reader, names)).transpose()?,
        })
    }

    fn apply(
        &self,
        reader: &mut Reader,
        read: Result<Document, Errors>,
    ) -> Result<Document, Errors> {
        output::diagnose(&reader.sources, &std::mem::take(&mut reader.warnings));
        let mut document = read?;
        if document.spec.arrows().next().is_none() {
            let path = reader.sources.path(document.name.pos.file).display();
            output::warn(&format!("`{path}` has no action at all"), None);
        }
        if let Some(states) = self.max_states {
            document.options.max_states = states as usize;
        }
        Ok(document)
    }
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
