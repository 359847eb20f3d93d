//! What the targets for traces and logs share.

use std::io::Read;
use std::path::Path;

use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;
use seqmon_host::trace::{LogFormat, TimeUnit, Trace};

/// An interaction with a deadline, so that stamps are read.
pub fn timed_model() -> Model {
    let text = "after a!x expect a?y within 10 ms; loop { a -> b: x; b -> a: y; }";
    let mut reader = Reader::default();
    let file = reader.sources.read(Path::new("a.seq"), text.as_bytes()).expect("it is text");
    let document = reader.read(file, None, None).expect("it is an interaction");
    Model::new(&document.spec, document.name.pos).expect("it is within the limits")
}

/// Reads `bytes` whole and one by one, as a log or else as a trace, and compares the results.
pub fn assert_same_however_cut(bytes: &[u8], format: Option<&LogFormat>) {
    assert_eq!(events(bytes, format), events(ByteByByte(bytes), format));
}

/// The events with their lines, and the line of the error if there is one.
fn events(source: impl Read, format: Option<&LogFormat>) -> (Vec<String>, Option<u64>) {
    let mut events = Vec::new();
    let trace = match format {
        Some(format) => Trace::of_log(source, TimeUnit::S, format),
        None => Trace::new(source, TimeUnit::S),
    };
    let result = trace.and_then(|mut trace| {
        while let Some(event) = trace.next_event()? {
            let event = format!("{event:?}");
            // A trace's excerpt is of the bytes in hand, and a log's of a whole line.
            let excerpt = Some(trace.excerpt()).filter(|_| trace.is_log());
            events.push(format!("{} {event} {excerpt:?}", trace.line()));
        }
        events.push(format!("{:?}", trace.remarks()));
        Ok(())
    });
    (events, result.err().map(|error| error.line))
}

struct ByteByByte<'a>(&'a [u8]);

impl Read for ByteByByte<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}
