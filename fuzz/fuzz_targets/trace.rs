//! Traces, which must read the same however their bytes arrive.

#![no_main]

use std::io::Read;

use seqmon_host::trace::{TimeUnit, Trace};

/// The events, and the line of the error if there is one.
fn events(source: impl Read) -> (Vec<String>, Option<u64>) {
    let mut events = Vec::new();
    let result = Trace::new(source, TimeUnit::S).and_then(|mut trace| {
        while let Some(event) = trace.next_event()? {
            events.push(format!("{event:?}"));
            trace.excerpt();
        }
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

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| assert_eq!(events(bytes), events(ByteByByte(bytes))));
