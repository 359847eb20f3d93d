//! `seqmon draw`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use seqmon_codegen::format::Format;
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;
use seqmon_host::diagram::{self, Marks};

use crate::failure::Failure;
use crate::spec::{Spec, warn_of_mistakes};
use crate::{files, output};

#[derive(Args)]
pub(super) struct Draw {
    #[command(flatten)]
    spec: Spec,
    /// What to write [default: by the output's extension, or else svg]
    #[arg(long, short, value_parser = drawn_format())]
    format: Option<Format>,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The formats that `draw` writes, each with its name and its help.
const DRAWN: [(Format, &str, &str); 4] = [
    (Format::Svg, "svg", "The sequence diagram as a picture"),
    (Format::Mermaid, "mermaid", "The sequence diagram as Mermaid text"),
    (Format::PlantUml, "plantuml", "The sequence diagram as PlantUML text"),
    (
        Format::Dot,
        "dot",
        "The automaton as Graphviz text, each state labelled with what remains of the diagram",
    ),
];

fn drawn_format() -> impl TypedValueParser<Value = Format> {
    let values = DRAWN.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).try_map(|written| {
        let known = DRAWN.iter().find(|&&(_, name, _)| name == written);
        known.map(|&(format, ..)| format).ok_or("no such format")
    })
}

pub(super) fn run(reader: &mut Reader, args: &Draw) -> Result<(), Failure> {
    let format = args.format.map_or_else(|| by_extension(args.output.as_deref()), Ok)?;
    let document = args.spec.read(reader)?;
    files::not_an_input(args.output.as_deref(), &reader.sources, &[])?;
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
    warn_of_mistakes(reader, &document);
    output::diagnose(&reader.sources, &warnings);
    output::write(args.output.as_deref(), &text)
}

fn by_extension(path: Option<&Path>) -> Result<Format, Failure> {
    let Some(extension) = path.and_then(Path::extension) else { return Ok(Format::Svg) };
    let is_drawn = |format: &Format| DRAWN.iter().any(|(drawn, ..)| drawn == format);
    path.and_then(Format::suggested_by).filter(is_drawn).ok_or_else(|| {
        Failure::input(
            format!("seqmon does not draw `.{}` files", extension.to_string_lossy().to_lowercase()),
            "end the name in .svg, .mmd, .puml or .dot, or give --format",
        )
    })
}
