//! The paths that a command is given, and what may be wrong with them.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use seqmon_codegen::source::{FileId, Sources};
use seqmon_host::overwrite;

use crate::failure::Failure;

/// Whether `path` stands for standard input or standard output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the input at `path`.
pub(crate) fn shown(path: &Path) -> &Path {
    if is_dash(path) { Path::new("<stdin>") } else { path }
}

/// Fails if more than one of `paths` is standard input.
pub(crate) fn one_stdin<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| is_dash(path)).count() {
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

/// Fails if writing to `output` would destroy a file that has been read, or one of `unread`.
pub(crate) fn not_an_input(
    output: Option<&Path>,
    sources: &Sources,
    unread: &[PathBuf],
) -> Result<(), Failure> {
    let Some(output) = output.filter(|path| !is_dash(path)) else { return Ok(()) };
    let inputs = sources.files().iter().map(|file| &file.path).chain(unread);
    Ok(overwrite::not_an_input(output, inputs.map(PathBuf::as_path))?)
}

/// Reads a whole file, or standard input, into `sources`.
pub(crate) fn load(sources: &mut Sources, path: &Path) -> Result<FileId, Failure> {
    let loaded = match is_dash(path) {
        true => sources.read(shown(path), io::stdin().lock()),
        false => File::open(path).and_then(|file| sources.read(path, file)),
    };
    loaded.map_err(|error| Failure::file("read", shown(path), &error))
}
