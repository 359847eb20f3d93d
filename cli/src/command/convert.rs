//! `seqmon convert`.

use std::path::PathBuf;

use clap::Args;
use seqmon_codegen::format::Format;
use seqmon_codegen::print::print;
use seqmon_codegen::read::Reader;

use crate::failure::Failure;
use crate::spec::{Spec, warn_of_mistakes};
use crate::{files, output};

#[derive(Args)]
pub(super) struct Convert {
    #[command(flatten)]
    spec: Spec,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(reader: &mut Reader, args: &Convert) -> Result<(), Failure> {
    let path = args.output.as_deref();
    let extension =
        path.and_then(|path| path.extension()).unwrap_or_default().to_string_lossy().to_lowercase();
    let is_other = |format: Format| format.holds_diagrams() || format == Format::Hibou;
    if path.and_then(Format::of_path).is_some_and(is_other) {
        let message =
            format!("`convert` writes seqmon's language, which a `.{extension}` file cannot hold");
        return Err(Failure::input(message, "end the name in .seq; `seqmon draw` writes diagrams"));
    }
    let document = args.spec.read(reader)?;
    files::not_an_input(path, &reader.sources, &[])?;
    warn_of_mistakes(reader, &document);
    output::write(path, &print(&document.spec))
}
