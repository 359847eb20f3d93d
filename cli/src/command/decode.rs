//! `seqmon decode`.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::PathBuf;

use clap::Args;
use seqmon_codegen::diagnostic::{Diagnostic, Errors, Severity};
use seqmon_codegen::read::{Document, Reader};
use seqmon_codegen::source::Sources;
use seqmon_host::capture::{Damage, Frame, Kind, Report, Splitter, VERSION};
use seqmon_host::decode::{Decoder, Decoders};
use seqmon_host::error::Remark;
use seqmon_host::explain::{Explainer, Violation};
use seqmon_host::words::counted;
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::input::Stream;
use crate::spec::Spec;
use crate::{files, json, output};

#[derive(Args)]
pub(super) struct Decode {
    #[command(flatten)]
    spec: Spec,
    /// The bytes from the device: a file, a serial port, or - for standard input
    capture: PathBuf,
    /// Write one line of JSON for each report
    #[arg(long)]
    json: bool,
    /// Draw the first report as SVG
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    #[command(flatten)]
    stream: Stream,
}

pub(super) fn run(reader: &mut Reader, args: &Decode) -> Result<Status, Failure> {
    files::one_stdin([&args.spec.path, &args.capture])?;
    files::svg_name(args.draw.as_deref())?;
    let documents = args.spec.read_all(reader)?;
    let sources = &reader.sources;
    files::not_an_input(args.draw.as_deref(), sources, std::slice::from_ref(&args.capture))?;
    let decoders = compile(&documents, sources)?;
    let mut splitter = Splitter::expecting(decoders.fingerprints());
    let mut printer = Printer {
        args,
        sources,
        decoders,
        names_interactions: documents.len() > 1,
        counts: Counts::default(),
        has_reader: true,
    };
    let mut source = args.stream.open(&args.capture)?;
    let mut buffer = [0; 8192];
    while printer.has_reader {
        let len = match source.read(&mut buffer) {
            Ok(0) => break,
            Ok(len) => len,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(Failure::file("read", &args.capture, &error)),
        };
        for &byte in &buffer[..len] {
            printer.counts.bytes += 1;
            splitter.push(byte).into_iter().try_for_each(|frame| printer.take(frame))?;
        }
    }
    // If nobody reads the output, the capture was left midway and has not ended inside a frame.
    if printer.has_reader {
        splitter.end().into_iter().try_for_each(|frame| printer.take(frame))?;
    }
    Ok(printer.counts.summarise(&splitter))
}

/// An interaction with errors is left out, as long as another has none.
fn compile<'a>(
    documents: &'a [Result<Document, Errors>],
    sources: &Sources,
) -> Result<Decoders<'a>, Failure> {
    let spinner = output::spinner("compiling");
    let mut decoders = Vec::new();
    let mut errors = Vec::new();
    for document in documents {
        match document.as_ref().map_err(Errors::clone).and_then(Decoder::new) {
            Ok(decoder) => decoders.push(decoder),
            Err(more) => errors.extend(more),
        }
    }
    drop(spinner);
    if decoders.is_empty() {
        return Err(errors.into());
    }
    for error in errors {
        let message = format!("an interaction is left out: {}", error.message);
        output::diagnose(sources, &[Diagnostic { severity: Severity::Warning, message, ..error }]);
    }
    Ok(Decoders::new(decoders))
}

#[derive(Default)]
struct Counts {
    bytes: u64,
    explained: u64,
    /// How many of those say only that a table of keys was full, which is no violation.
    full_tables: u64,
    refused: u64,
    damaged: BTreeMap<Damage, u64>,
}

impl Counts {
    fn summarise(&self, splitter: &Splitter) -> Status {
        let Self { explained, refused, .. } = *self;
        let damaged: u64 = self.damaged.values().sum();
        if splitter.mended > 0 {
            let frames = counted(splitter.mended, "frame");
            output::note(&format!(
                "the console had changed line ends in {frames}, which was undone"
            ));
        }
        if self.bytes == 0 {
            output::warn("the capture is empty", None);
        }
        output::note(&format!(
            "reports explained: {explained}; reports refused: {refused}; damaged frames: {damaged}; skipped: {} of text or noise",
            counted(splitter.skipped_bytes, "byte")
        ));
        if explained > self.full_tables {
            Status::Violation
        } else if explained + refused + damaged > 0 {
            Status::BadInput
        } else {
            Status::Success
        }
    }
}

/// Prints each report as it comes.
struct Printer<'a> {
    args: &'a Decode,
    sources: &'a Sources,
    decoders: Decoders<'a>,
    /// Whether the file has several, so that each report must say which it is of.
    names_interactions: bool,
    counts: Counts,
    has_reader: bool,
}

impl Printer<'_> {
    fn take(&mut self, frame: Frame) -> Result<(), Failure> {
        match frame {
            Frame::Report(report) => return self.explain(&report),
            Frame::Version(version) => {
                let message = format!(
                    "a report has format version {version}, and this program reads versions 1 to {VERSION}"
                );
                let help = "install the seqmon command of the release that the firmware was built with, or a later one";
                self.refuse(Remark::new(message).help(help));
            }
            Frame::Damaged(damage) => {
                let count = self.counts.damaged.entry(damage).or_default();
                *count += 1;
                if *count == 1 {
                    let bytes = counted(self.counts.bytes, "byte");
                    let message = format!("a frame is damaged, {bytes} into the capture: {damage}");
                    output::fail(self.sources, &Failure::input(message, damage.help()));
                }
            }
        }
        Ok(())
    }

    fn refuse(&mut self, cause: Remark) {
        output::fail(self.sources, &cause.into());
        self.counts.refused += 1;
    }

    fn explain(&mut self, report: &Report) -> Result<(), Failure> {
        let (explainer, violation) = match self.decoders.decode(report) {
            Ok(decoded) => decoded,
            Err(cause) => {
                self.refuse(cause);
                return Ok(());
            }
        };
        let name = self.names_interactions.then_some(explainer.document.name.text.as_str());
        let lead = name.map_or(String::new(), |name| format!("{name}, "));
        let count = counted(report.count.into(), "action");
        let place = format!("{lead}instance {}, after {count}", report.instance);
        self.has_reader = output::print(&if self.args.json {
            json::line(&object(name, report, explainer, &violation))
        } else {
            output::explanation(self.sources, &explainer.explain(&violation, &place))
        })?;
        self.counts.explained += 1;
        self.counts.full_tables += u64::from(report.kind == Kind::TableFull);
        if let Some(path) = self.args.draw.as_deref().filter(|_| self.counts.explained == 1) {
            output::write(Some(path), &explainer.picture(&violation, &place))?;
        }
        Ok(())
    }
}

fn object(
    interaction: Option<&str>,
    report: &Report,
    explainer: Explainer<'_>,
    violation: &Violation,
) -> Value {
    let mut object = json!({
        "instance": report.instance,
        "index": report.count,
        "kind": match report.kind {
            Kind::Unexpected => "unexpected",
            Kind::Missed(_) => "missed",
            Kind::TooEarly(_) => "too_early",
            Kind::TableFull => "table_full",
        },
        "expected": violation.standing.expected_names(explainer.model),
        "history": explainer.names(&violation.history),
    });
    if let Some(action) = violation.fault.action(explainer.model) {
        object["action"] = json!(action.to_string());
    }
    json::add_fault(&mut object, explainer, violation);
    if let Some(name) = interaction {
        object["interaction"] = json!(name);
    }
    object
}
