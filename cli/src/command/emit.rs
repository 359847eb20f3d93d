//! `seqmon emit`.

use std::num::{NonZeroU8, NonZeroU16};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use seqmon_codegen::c::Settings;
use seqmon_codegen::read::Reader;
use seqmon_host::emit::{Destination, emit};

use crate::failure::Failure;
use crate::output;
use crate::spec::{Spec, Tables};

#[derive(Args)]
pub(super) struct Emit {
    #[command(flatten)]
    spec: Spec,
    /// The language to write
    #[arg(long, value_parser = ["c"], default_value = "c")]
    lang: String,
    /// Names the files, and begins every identifier [default: the interaction's name]
    #[arg(long)]
    name: Option<String>,
    /// Write NAME.h and NAME.c in this folder. A file that would not change is left alone
    #[arg(long, short, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    output: PathBuf,
    /// Write a rule for Make or Ninja that lists every file that was read
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    /// Touch this file on success, and make it the target of the depfile's rule
    #[arg(long, value_name = "FILE")]
    stamp: Option<PathBuf>,
    #[command(flatten)]
    tables: Tables,
    /// Leave out the watch: deadlines, quiet times, history, recovery and reports
    #[arg(long, conflicts_with_all = ["history", "queue"])]
    bare: bool,
    /// How many earlier actions a report lists, up to 255
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.history)]
    history: NonZeroU8,
    /// How many reports can wait in the queue, up to 255
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.queue)]
    queue: NonZeroU8,
    /// How many values of the key can be in use at once, up to 65535
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.slots)]
    slots: NonZeroU16,
    /// The width of the key's integer type
    #[arg(long, value_name = "BITS", default_value_t = Settings::DEFAULT.key_bits)]
    #[arg(value_parser = PossibleValuesParser::new(["8", "16", "32", "64"]).try_map(|bits| bits.parse::<u8>()))]
    key_bits: u8,
}

pub(super) fn run(reader: &mut Reader, args: &Emit) -> Result<(), Failure> {
    let mut document = args.spec.read(reader)?;
    args.tables.apply(&mut document.options);
    let &Emit { bare: is_bare, history, queue, slots, key_bits, .. } = args;
    let settings = Settings { is_bare, history, queue, slots, key_bits };
    let destination = Destination {
        name: args.name.as_deref(),
        folder: &args.output,
        depfile: args.depfile.as_deref(),
        stamp: args.stamp.as_deref(),
    };
    let warnings = {
        let _spinner = output::spinner("compiling");
        emit(&document, &reader.sources, &settings, &destination)?
    };
    output::diagnose(&reader.sources, &warnings);
    Ok(())
}
