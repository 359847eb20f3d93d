//! `seqmon draw`.

use std::path::Path;

use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;
use seqmon_codegen::read::diagram::Format;

use crate::args::{Draw, Picture};
use crate::failure::Failure;
use crate::{output, subject};
use seqmon_host::diagram::{self, Marks};

pub(super) fn run(reader: &mut Reader, args: &Draw) -> Result<(), Failure> {
    let picture = args.format.map_or_else(|| by_extension(args.output.as_deref()), Ok)?;
    let document = subject::read(reader, &args.spec)?;
    subject::not_an_input(reader, args.output.as_deref())?;
    let (spec, title, mut warnings) = (&document.spec, &document.name.text, Vec::new());
    let text = match picture {
        Picture::Svg => diagram::svg(spec, Some(title), &Marks::default()),
        Picture::Mermaid => diagram::mermaid(spec, &mut warnings)?,
        Picture::Plantuml => diagram::plantuml(spec, &mut warnings)?,
        Picture::Dot => {
            let mut model = Model::new(spec, document.name.pos)?;
            let explored = model.nfa(document.options.max_states)?;
            seqmon_host::dot::dot(title, &model, &explored)
        }
    };
    output::diagnose(&reader.sources, &warnings);
    output::write(args.output.as_deref(), &text)
}

fn by_extension(path: Option<&Path>) -> Result<Picture, Failure> {
    let Some(extension) = path.and_then(Path::extension) else { return Ok(Picture::Svg) };
    let extension = extension.to_string_lossy().to_lowercase();
    match (extension.as_str(), Format::from_extension(&extension)) {
        ("svg", _) => Ok(Picture::Svg),
        ("dot" | "gv", _) => Ok(Picture::Dot),
        (_, Some(Format::Mermaid)) => Ok(Picture::Mermaid),
        (_, Some(Format::PlantUml)) => Ok(Picture::Plantuml),
        _ => Err(Failure::input(
            format!("seqmon does not draw `.{extension}` files"),
            "end the name in .svg, .mmd, .puml or .dot, or give --format",
        )),
    }
}
