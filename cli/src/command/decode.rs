//! `seqmon decode`.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::PathBuf;

use clap::Args;
use seqmon_codegen::read::Reader;
use seqmon_codegen::source::Sources;
use seqmon_host::capture::{Damage, Frame, Kind, Report, Splitter, VERSION};
use seqmon_host::decode::Decoder;
use seqmon_host::error::Remark;
use seqmon_host::explain::Violation;
use seqmon_host::words::counted;
use serde_json::json;

use crate::failure::{Failure, Status};
use crate::files::{self, Spec};
use crate::input::Stream;
use crate::{json, output};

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
    files::one_stdin([&args.spec.spec, &args.capture])?;
    files::svg_name(args.draw.as_deref())?;
    let document = files::read(reader, &args.spec)?;
    let decoder = {
        let _spinner = output::spinner("compiling");
        Decoder::new(&document)?
    };
    let sources = &reader.sources;
    let mut splitter = Splitter::expecting(decoder.fingerprint());
    let mut printer =
        Printer { args, sources, decoder, counts: Counts::default(), has_reader: true };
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
    splitter.end().into_iter().try_for_each(|frame| printer.take(frame))?;
    Ok(printer.counts.summarise(&splitter))
}

#[derive(Default)]
struct Counts {
    bytes: u64,
    explained: u64,
    /// Those of the explained that only say that a table of keys was full.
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
    decoder: Decoder<'a>,
    counts: Counts,
    has_reader: bool,
}

impl Printer<'_> {
    fn take(&mut self, frame: Frame) -> Result<(), Failure> {
        let decoded = match frame {
            Frame::Report(report) => self.decoder.decode(&report).map(|it| (report, it)),
            Frame::Version(version) => {
                let message = format!(
                    "a report has format version {version}, and this program reads versions 1 to {VERSION}"
                );
                let help = "install the seqmon command of the release that the firmware was built with, or a later one";
                Err(Remark::new(message).help(help).into())
            }
            Frame::Damaged(damage) => {
                let count = self.counts.damaged.entry(damage).or_default();
                *count += 1;
                if *count == 1 {
                    let bytes = counted(self.counts.bytes, "byte");
                    let message = format!("a frame is damaged, {bytes} into the capture: {damage}");
                    output::fail(self.sources, &Failure::input(message, damage.help()));
                }
                return Ok(());
            }
        };
        match decoded {
            Ok((report, violation)) => return self.explain(&report, &violation),
            Err(error) => output::fail(self.sources, &error.into()),
        }
        self.counts.refused += 1;
        Ok(())
    }

    fn explain(&mut self, report: &Report, violation: &Violation) -> Result<(), Failure> {
        let explainer = self.decoder.explainer();
        let count = counted(report.count.into(), "action");
        let place = format!("instance {}, after {count}", report.instance);
        self.has_reader = output::print(&if self.args.json {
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
            json::line(&object)
        } else {
            output::explanation(self.sources, &explainer.explain(violation, &place))
        })?;
        self.counts.explained += 1;
        self.counts.full_tables += u64::from(report.kind == Kind::TableFull);
        if let Some(path) = self.args.draw.as_deref().filter(|_| self.counts.explained == 1) {
            output::write(Some(path), &explainer.picture(violation, &place))?;
        }
        Ok(())
    }
}
