//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use seqmon_codegen::format::Format;
use seqmon_codegen::limits;

use seqmon_host::trace::TimeUnit;

/// Checks traces against a sequence diagram, draws it, and explains a device's reports.
#[derive(Parser)]
#[command(
    name = "seqmon",
    version,
    after_help = "Exit status: 0 for success, 1 for a violation, 2 for bad input or usage."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Judge traces, and explain each violation
    Check(Check),
    /// Show sizes and costs, and why a layout was chosen
    Stats(Stats),
    /// Draw the sequence diagram or the automaton
    Draw(Draw),
    /// Make seeded random traces, valid or with a fault
    Generate(Generate),
    /// Write the same interaction in seqmon's language
    Convert(Convert),
    /// Explain the violation reports in a capture from a device
    Decode(Decode),
    /// Write a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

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

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub spec: Spec,
    /// Trace files, or - for standard input
    #[arg(required = true, value_name = "TRACE")]
    pub traces: Vec<PathBuf>,
    /// Write one line of JSON for each trace
    #[arg(long)]
    pub json: bool,
    /// Run the terms directly, without building the automaton
    #[arg(long)]
    pub direct: bool,
    /// Draw the first violation, or else the end of the last trace, as SVG
    #[arg(long, value_name = "FILE")]
    pub draw: Option<PathBuf>,
    /// The unit of time stamps that have none [default: s]
    #[arg(long, value_name = "UNIT", value_parser = time_unit())]
    pub time_unit: Option<TimeUnit>,
}

fn time_unit() -> impl TypedValueParser<Value = TimeUnit> {
    PossibleValuesParser::new(["s", "ms", "us", "ns"]).map(|name| match name.as_str() {
        "ms" => TimeUnit::Ms,
        "us" => TimeUnit::Us,
        "ns" => TimeUnit::Ns,
        _ => TimeUnit::S,
    })
}

#[derive(Args)]
pub(crate) struct Stats {
    #[command(flatten)]
    pub spec: Spec,
    /// Write one JSON object
    #[arg(long)]
    pub json: bool,
    /// As `#[seqmon(layout = …)]`
    #[arg(long, value_parser = ["auto", "bitset", "dfa", "factored"])]
    pub layout: Option<String>,
    /// As `#[seqmon(optimize = …)]`
    #[arg(long, value_parser = ["size", "speed"])]
    pub optimize: Option<String>,
    /// As `#[seqmon(resync)]`
    #[arg(long)]
    pub resync: bool,
}

#[derive(Args)]
pub(crate) struct Draw {
    #[command(flatten)]
    pub spec: Spec,
    /// What to write [default: by the output's extension, or else svg]
    #[arg(long, short, value_parser = drawn_format())]
    pub format: Option<Format>,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

/// The formats that `draw` writes, each with its name and its help.
pub(crate) const DRAWN: [(Format, &str, &str); 4] = [
    (Format::Svg, "svg", "The sequence diagram as a picture"),
    (Format::Mermaid, "mermaid", "The sequence diagram as Mermaid text"),
    (Format::PlantUml, "plantuml", "The sequence diagram as PlantUML text"),
    (Format::Dot, "dot", "The automaton as Graphviz text, each state labelled with its term"),
];

fn drawn_format() -> impl TypedValueParser<Value = Format> {
    let values = DRAWN.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).try_map(|written| {
        let known = DRAWN.iter().find(|&&(_, name, _)| name == written);
        known.map(|&(format, ..)| format).ok_or("no such format")
    })
}

#[derive(Args)]
pub(crate) struct Generate {
    #[command(flatten)]
    pub spec: Spec,
    /// The number of actions. If no run has that many, the nearest length is taken
    #[arg(long, short = 'n', default_value_t = 40, value_name = "N")]
    pub length: u64,
    /// The same seed gives the same traces
    #[arg(long, default_value_t = 0, value_name = "N")]
    pub seed: u64,
    /// End where the interaction may end
    #[arg(long)]
    pub complete: bool,
    /// Make one of the actions a violation
    #[arg(long)]
    pub fault: bool,
    /// The number of traces, which go to 1.trace, 2.trace and so on in the --output folder
    #[arg(long, value_name = "N", requires = "output", value_parser = clap::value_parser!(u64).range(1..))]
    pub count: Option<u64>,
    /// Write to this file, or with --count to this folder, not to standard output
    #[arg(long, short, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    pub spec: Spec,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Decode {
    #[command(flatten)]
    pub spec: Spec,
    /// The bytes from the device: a file, a serial port, or - for standard input
    pub capture: PathBuf,
    /// Write one line of JSON for each report
    #[arg(long)]
    pub json: bool,
    /// Draw the first report as SVG
    #[arg(long, value_name = "FILE")]
    pub draw: Option<PathBuf>,
}
