//! `seqmon decode`.

use std::io::{self, Read};
use std::path::PathBuf;

use clap::Args;
use seqmon_codegen::read::Reader;
use seqmon_codegen::source::Sources;
use seqmon_host::capture::{Frame, Report, Splitter, VERSION};
use seqmon_host::decode::Decoder;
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
    let mut printer =
        Printer { args, sources, decoder, explained: 0, refused: 0, has_reader: true };
    let mut source = args.stream.open(&args.capture)?;
    let mut splitter = Splitter::default();
    let mut buffer = [0; 8192];
    while printer.has_reader {
        let len = match source.read(&mut buffer) {
            Ok(0) => break,
            Ok(len) => len,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(Failure::file("read", &args.capture, &error)),
        };
        buffer[..len]
            .iter()
            .filter_map(|&byte| splitter.push(byte))
            .try_for_each(|frame| printer.take(frame))?;
    }
    splitter.end().map(|frame| printer.take(frame)).transpose()?;
    let Printer { explained, refused, .. } = printer;
    output::note(&format!(
        "reports explained: {explained}; reports refused: {refused}; skipped: {} bytes in {} stretches of text, noise or damaged frames",
        splitter.skipped_bytes, splitter.skipped_stretches
    ));
    Ok(match (explained, refused) {
        (0, 0) => Status::Success,
        (0, _) => Status::BadInput,
        _ => Status::Violation,
    })
}

/// Prints each report as it comes.
struct Printer<'a> {
    args: &'a Decode,
    sources: &'a Sources,
    decoder: Decoder<'a>,
    explained: u64,
    refused: u64,
    has_reader: bool,
}

impl Printer<'_> {
    fn take(&mut self, frame: Frame) -> Result<(), Failure> {
        let result = match frame {
            Frame::Report(report) => self.explain(&report),
            Frame::Version(version) => Err(Failure::input(
                format!(
                    "a report has format version {version}, and this program reads version {VERSION}"
                ),
                "install the seqmon command of the release that the firmware was built with, or a later one",
            )),
        };
        let Err(refusal @ Failure::Input(_)) = result else { return result };
        output::fail(self.sources, &refusal);
        self.refused += 1;
        Ok(())
    }

    fn explain(&mut self, report: &Report) -> Result<(), Failure> {
        let violation = self.decoder.decode(report)?;
        let explainer = self.decoder.explainer();
        let place = format!("instance {}, action {}", report.instance, report.count);
        self.has_reader = output::print(&if self.args.json {
            let history: Vec<&str> =
                violation.history.iter().map(|&action| explainer.name(action)).collect();
            let mut object = json!({
                "instance": report.instance,
                "index": report.count,
                "kind": if report.deadline.is_some() { "missed" } else { "unexpected" },
                "expected": violation.standing.expected_names(explainer.model),
                "history": history,
            });
            json::add_fault(&mut object, explainer, &violation.fault);
            json::line(&object)
        } else {
            output::explanation(self.sources, &explainer.explain(&violation, &place))
        })?;
        self.explained += 1;
        if let Some(path) = self.args.draw.as_deref().filter(|_| self.explained == 1) {
            let picture = explainer.picture(&violation.standing, Some(&violation.fault), &place);
            output::write(Some(path), &picture)?;
        }
        Ok(())
    }
}
