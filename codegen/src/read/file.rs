//! Hands one file to the reader for its format.

use std::path::Path;

use super::token::Cursor;
use super::{detect, diagram, hibou, language, lex::lex};
use crate::diagnostic::{Diagnostic, Errors, nearest, printable};
use crate::foreign;
use crate::format::Format;

use crate::source::{FileId, Pos, Sources, is_missing};
use crate::syntax::Spec;

/// One file, with its includes unresolved.
pub(super) fn parse(
    sources: &mut Sources,
    file: FileId,
    selector: Option<&str>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Spec, Errors> {
    let origin = Pos::new(file, 0, 0);
    let format = detect::format(sources, file);
    let refusal = |kind: &str| Err(foreign_kind(origin, kind).into());
    let spec = match format {
        Format::PlantUml
        | Format::Mermaid
        | Format::Mscgen
        | Format::Markdown
        | Format::Rst
        | Format::AsciiDoc
        | Format::Doxygen
        | Format::Rust => {
            return diagram::read(sources, file, format, selector, warnings);
        }
        Format::Svg => return refusal("an SVG image"),
        Format::Dot => return refusal("a Graphviz graph"),
        Format::Foreign(kind) => return refusal(kind),
        Format::HibouSignature => {
            return Err(Diagnostic::error(origin, "a `.hsf` file only declares names")
                .help("give the `.hif` file beside it")
                .into());
        }
        Format::Hibou => {
            let tokens = lex(sources.text(file), file)?;
            let signature = signature(sources, origin, warnings)?;
            hibou::interaction(Cursor::new(&tokens, origin), signature)?
        }
        Format::Seqmon => lex(sources.text(file), file)
            .map_err(Errors::from)
            .and_then(|tokens| language::parse(Cursor::new(&tokens, origin)))
            .map_err(|errors| other_language(sources, origin).map_or(errors, Errors::from))?,
    };
    let Some(selector) = selector else { return Ok(spec) };
    let message =
        format!("this file holds one interaction, so `#{}` picks nothing", printable(selector));
    Err(Diagnostic::error(origin, message).into())
}

/// Falls back on a diagram in the doc comments of a Rust file. `failure` is why no interaction was
/// read, and is `None` if the file has none. An interaction's own errors are never passed over.
pub(super) fn in_doc_comments(
    sources: &mut Sources,
    file: FileId,
    selector: Option<&str>,
    failure: Option<Errors>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Spec, Errors> {
    // An error at the very start says that the file lacks what was asked for.
    let origin = Pos::new(file, 0, 0);
    let is_name = selector.is_some_and(|selector| selector.parse::<usize>().is_err());
    if let Some(errors) = failure.as_ref().filter(|errors| !is_name || errors[0].pos != origin) {
        return Err(errors.clone());
    }
    diagram::read(sources, file, Format::Rust, selector, warnings).map_err(|errors| {
        match (failure, errors[0].pos == origin) {
            (None, true) => Diagnostic::error(origin, "this file has no `interaction!`").into(),
            (Some(failure), true) => failure,
            (failure, false) => [failure.unwrap_or_default(), errors].concat(),
        }
    })
}

fn foreign_kind(origin: Pos, kind: &str) -> Diagnostic {
    let message = format!("this is {kind}, which seqmon does not read");
    Diagnostic::error(origin, message).help(foreign::ADVICE)
}

/// The error for a file that failed as seqmon's language, if it was never meant to be in it.
fn other_language(sources: &Sources, origin: Pos) -> Option<Diagnostic> {
    let text = sources.text(origin.file);
    if detect::begins_as_own(text) {
        return None;
    }
    let path = sources.path(origin.file);
    let error = |message: String, help: &str| Some(Diagnostic::error(origin, message).help(help));
    if let Some(kind) = foreign::by_text(text) {
        Some(foreign_kind(origin, kind))
    } else if Format::of_path(path) != Some(Format::Seqmon) {
        let extension = shown(path.extension()?.as_ref());
        let message = format!("this `.{extension}` file holds nothing that seqmon reads");
        let help =
            format!("{}; or end the name in `.seq` if it is in seqmon's language", foreign::ADVICE);
        error(message, &help)
    } else {
        let (language, extension) = match diagram::sniff(text)? {
            Format::PlantUml => ("PlantUML", "puml"),
            Format::Mermaid => ("Mermaid", "mmd"),
            Format::Mscgen => ("mscgen", "msc"),
            _ => return None,
        };
        let message = format!("this is {language}, but a `.seq` file is in seqmon's own language");
        error(message, &format!("end its name in `.{extension}`"))
    }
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
                "a path in a macro starts at the folder of `Cargo.toml`, if there is one, and any other at the including file",
            ),
        }
    })
}

/// `path`, fit to be quoted in a diagnostic.
pub(super) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
