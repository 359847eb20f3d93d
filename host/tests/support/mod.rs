//! What the tests of traces and of logs share.

use std::io::Read;

use seqmon_host::trace::{Error, Event, Trace};

/// Delivers at most so many bytes at a time.
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

/// Every event after its line: `1:250 1:a!x(7) 2:~300`.
pub fn events_text(trace: &mut Trace<impl Read>) -> Result<String, Error> {
    let mut found = Vec::new();
    while let Some(event) = trace.next_event()? {
        let text = match event {
            Event::Action { name, key } => {
                let key = key.map(|key| format!("({key})")).unwrap_or_default();
                String::from_utf8(name.to_vec()).unwrap() + &key
            }
            Event::Time(ns) => ns.to_string(),
            Event::Idle(ns) => format!("~{ns}"),
        };
        found.push(format!("{}:{text}", trace.line()));
    }
    Ok(found.join(" "))
}
