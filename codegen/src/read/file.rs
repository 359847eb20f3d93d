//! Decides the format of one file, and hands it to that format's reader.

use std::path::Path;

use super::token::Cursor;
use super::{diagram, hibou, language, lex::lex};
use crate::diagnostic::{Diagnostic, Errors, nearest, printable};
use crate::format::Format;
use crate::source::{FileId, Pos, Sources, is_missing};
use crate::syntax::Spec;

/// The format in which [`parse`] reads `file`: that of its extension, or else of its text.
pub(super) fn format(sources: &Sources, file: FileId) -> Format {
    match Format::of_path(sources.path(file)) {
        None | Some(Format::Rust | Format::Svg | Format::Dot) => {
            diagram::sniff(sources.text(file)).unwrap_or(Format::Seqmon)
        }
        Some(format) => format,
    }
}

/// One file, with its includes unresolved.
pub(super) fn parse(
    sources: &mut Sources,
    file: FileId,
    selector: Option<&str>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Spec, Errors> {
    let origin = Pos::new(file, 0, 0);
    let format = format(sources, file);
    if format == Format::HibouSignature {
        return Err(Diagnostic::error(origin, "a `.hsf` file only declares names")
            .help("give the `.hif` file beside it")
            .into());
    } else if format.holds_diagrams() {
        return diagram::read(sources, file, format, selector, warnings);
    } else if let Some(selector) = selector {
        let message =
            format!("this file holds one interaction, so `#{}` picks nothing", printable(selector));
        return Err(Diagnostic::error(origin, message).into());
    }
    let tokens = lex(sources.text(file), file)?;
    if format == Format::Hibou {
        let signature = signature(sources, origin, warnings)?;
        return Ok(hibou::interaction(Cursor::new(&tokens, origin), signature)?);
    }
    language::parse(Cursor::new(&tokens, origin))
}

/// The names that the `.hsf` file beside a HIBOU interaction declares.
fn signature(
    sources: &mut Sources,
    interaction: Pos,
    warnings: &mut Vec<Diagnostic>,
) -> Result<hibou::Signature, Diagnostic> {
    let path = sources.path(interaction.file).with_extension("hsf");
    match sources.open(&path) {
        Ok(file) => {
            let tokens = lex(sources.text(file), file)?;
            hibou::signature(Cursor::new(&tokens, Pos::new(file, 0, 0)))
        }
        Err(error) if is_missing(&error) => {
            let message = format!(
                "there is no `{}`, so every sender and receiver is taken for a lifeline",
                shown(&path)
            );
            warnings.push(Diagnostic::warning(interaction, message));
            Ok(hibou::Signature::default())
        }
        Err(error) => {
            Err(Diagnostic::error(interaction, format!("cannot read `{}`: {error}", shown(&path))))
        }
    }
}

/// Opens the file that the `include` at `pos` names.
pub(super) fn open(sources: &mut Sources, path: &Path, pos: Pos) -> Result<FileId, Diagnostic> {
    sources.open(path).map_err(|cause| {
        if !is_missing(&cause) {
            return Diagnostic::error(pos, format!("cannot read `{}`: {cause}", shown(path)));
        }
        let error = Diagnostic::error(pos, format!("cannot find `{}`", shown(path)));
        let siblings = sources.disk().siblings(path);
        let wanted = path.file_name().unwrap_or_default().to_string_lossy();
        match nearest(&wanted, siblings.iter().map(String::as_str)) {
            Some(sibling) => error.help(format!("did you mean `{}`?", printable(sibling))),
            None => error.help(
                "a path starts at the crate's root in a macro, and at the including file elsewhere",
            ),
        }
    })
}

/// `path`, fit to be quoted in a diagnostic.
pub(super) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
