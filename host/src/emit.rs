//! Writes a monitor in C, with what a build system needs to keep it current.

use std::fs;
use std::io;
use std::path::Path;
use std::time::SystemTime;

use seqmon_codegen::c::{self, BANNER, Prefix, Settings};
use seqmon_codegen::compiled::compile;
use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Document;
use seqmon_codegen::source::Sources;

use crate::error::{Error, Remark};
use crate::overwrite::not_an_input;

/// Where a monitor goes.
pub struct Destination<'a> {
    /// The monitor's name, if it is not to be the interaction's.
    pub name: Option<&'a str>,
    /// The folder for `NAME.h` and `NAME.c`.
    pub folder: &'a Path,
    /// A file for a rule that lists the inputs.
    pub depfile: Option<&'a Path>,
    /// A file to touch. An output that did not change keeps its time, so it cannot tell a build
    /// system that the work was done.
    pub stamp: Option<&'a Path>,
}

/// Writes the monitor of `document`, which was read from `sources`, and returns any warnings.
pub fn emit(
    document: &Document,
    sources: &Sources,
    settings: &Settings,
    to: &Destination,
) -> Result<Vec<Diagnostic>, Error> {
    let prefix = match to.name {
        Some(name) => Prefix::new(name).map_err(|nearest| {
            Remark::new(format!("`{name}` cannot name a monitor in C"))
                .help(format!("try `--name {}`", nearest.as_str()))
        })?,
        None => Prefix::of_title(&document.name.text),
    };
    let [header, source] =
        ["h", "c"].map(|extension| to.folder.join(format!("{}.{extension}", prefix.as_str())));
    let compiled = compile(Model::new(&document.spec, document.name.pos)?, &document.options)?;
    let emitted = c::emit(document, &compiled, &prefix, settings);

    // Standard input and flags are among the sources too.
    let read = sources.files().iter().map(|file| file.path.as_path()).filter(|path| path.is_file());
    let inputs: Vec<&Path> = read.chain(sources.missing()).collect();
    let outputs = [header.as_path(), &source];
    for output in outputs.into_iter().chain(to.depfile).chain(to.stamp) {
        not_an_input(output, inputs.iter().copied())?;
    }
    outputs.into_iter().try_for_each(not_written_by_hand)?;
    let targets = to.stamp.map_or(outputs.to_vec(), |stamp| vec![stamp]);
    let rule = to.depfile.map(|_| rule(&targets, &inputs)).transpose()?;

    update(&header, &emitted.header)?;
    update(&source, &emitted.source)?;
    if let Some((depfile, rule)) = to.depfile.zip(rule) {
        update(depfile, &rule)?;
    }
    if let Some(stamp) = to.stamp {
        touch(stamp).map_err(|cause| Remark::about_file("write", stamp, &cause))?;
    }
    Ok(emitted.warnings)
}

/// Fails if `output` is someone's own file: a diagram `bus.seq` often lies beside a driver `bus.c`.
fn not_written_by_hand(output: &Path) -> Result<(), Remark> {
    let old = fs::read(output).unwrap_or_default();
    // A formatter may have added a licence, and a full disk may have cut the file short.
    let is_ours = memchr::memmem::find(&old, BANNER.as_bytes()).is_some()
        || BANNER.as_bytes().starts_with(&old);
    if is_ours {
        return Ok(());
    }
    let message = format!("`{}` exists, and `seqmon emit` did not write it", output.display());
    Err(Remark::new(message).help("give another `--name` or another folder, or remove the file"))
}

/// A rule for Make. Each input also has an empty rule, so that removing one does not stop a build.
fn rule(targets: &[&Path], inputs: &[&Path]) -> Result<String, Remark> {
    let escape_all =
        |paths: &[&Path]| paths.iter().map(|path| escaped(path)).collect::<Result<Vec<_>, _>>();
    let mut inputs = escape_all(inputs)?;
    inputs.sort();
    inputs.dedup();
    let mut rule = escape_all(targets)?.join(" ") + ":";
    rule.extend(inputs.iter().map(|input| format!(" \\\n  {input}")));
    rule.push('\n');
    rule.extend(inputs.iter().map(|input| format!("\n{input}:\n")));
    Ok(rule)
}

/// `path` as a C compiler writes it in a depfile.
fn escaped(path: &Path) -> Result<String, Remark> {
    let Some(text) = path.to_str().filter(|text| !text.contains(char::is_control)) else {
        let message = format!("a depfile cannot hold the name `{}`", path.display());
        return Err(Remark::new(message).help("rename the file"));
    };
    let text = text.replace(std::path::MAIN_SEPARATOR, "/");
    Ok(text.replace('$', "$$").replace('#', "\\#").replace(' ', "\\ "))
}

/// Writes a file unless it has this text already.
fn update(path: &Path, text: &str) -> Result<(), Remark> {
    if path.is_file() && fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    make_folder_of(path)
        .and_then(|()| fs::write(path, text))
        .map_err(|cause| Remark::about_file("write", path, &cause))
}

fn touch(path: &Path) -> io::Result<()> {
    make_folder_of(path)?;
    let file = fs::File::options().write(true).create(true).truncate(false).open(path)?;
    file.set_modified(SystemTime::now())
}

fn make_folder_of(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}
