//! `seqmon draw`.

use std::path::Path;

use seqmon_codegen::format::Format;
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;

use crate::args::{DRAWN, Draw};
use crate::failure::Failure;
use crate::{output, subject};
use seqmon_host::diagram::{self, Marks};

pub(super) fn run(reader: &mut Reader, args: &Draw) -> Result<(), Failure> {
    let format = args.format.map_or_else(|| by_extension(args.output.as_deref()), Ok)?;
    let document = subject::read(reader, &args.spec)?;
    subject::not_an_input(reader, args.output.as_deref())?;
    let spec = &document.spec;
    let title = &document.name.text;
    let mut warnings = Vec::new();
    let text = match format {
        Format::Mermaid => diagram::mermaid(spec, &mut warnings)?,
        Format::PlantUml => diagram::plantuml(spec, &mut warnings)?,
        Format::Dot => {
            let mut model = Model::new(spec, document.name.pos)?;
            let explored = model.nfa(document.options.max_states)?;
            seqmon_host::dot::dot(title, &model, &explored)
        }
        _ => diagram::svg(spec, Some(title), &Marks::default()),
    };
    output::diagnose(&reader.sources, &warnings);
    output::write(args.output.as_deref(), &text)
}

fn by_extension(path: Option<&Path>) -> Result<Format, Failure> {
    let Some(extension) = path.and_then(Path::extension) else { return Ok(Format::Svg) };
    let is_drawn = |format: &Format| DRAWN.iter().any(|(drawn, ..)| drawn == format);
    path.and_then(Format::of_path).filter(is_drawn).ok_or_else(|| {
        Failure::input(
            format!("seqmon does not draw `.{}` files", extension.to_string_lossy().to_lowercase()),
            "end the name in .svg, .mmd, .puml or .dot, or give --format",
        )
    })
}
