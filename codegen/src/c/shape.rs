//! The code that does not depend on the tables, and the names under which monitors share it.
//!
//! Monitors have the same *shape* if their types and sizes agree. They can then share functions.
//!
//! A shared function is a weak symbol, named for a hash of all the text that it could depend on. So
//! equal names mean equal code, whichever release wrote each file. It takes its own monitor's
//! structs, which have no tags and only integers and pointers in them, and so are compatible with
//! another monitor's (C99, 6.2.7).

use super::Settings;
use super::spelling::integer;
use super::template::{Scope, text};
use crate::compiled::Compiled;
use crate::layout::Width;
use crate::names;

/// The most data bytes that one COBS code byte covers.
const COBS_RUN: usize = 254;
/// The characters of a frame's text form around its digits, with the string's final zero.
const TEXT_FRAMING: usize = "seqmon[]\0".len();

/// The types and sizes of a monitor. Monitors that agree in them share code.
pub(super) struct Shape {
    cell: Width,
    cells: usize,
    number: Width,
    /// The bytes of the highest action's number on the wire.
    action_bytes: usize,
    deadlines: usize,
    quiet_times: usize,
    key: Option<Width>,
    has_watch: bool,
    history: usize,
    queue: usize,
    slots: usize,
}

impl Shape {
    pub fn new(compiled: &Compiled, settings: &Settings) -> Self {
        let last_action = compiled.actions.len().saturating_sub(1);
        let key = match settings.key_bits {
            33.. => Width::U64,
            bits => Width::with_bits(bits.into()),
        };
        Self {
            cell: compiled.tables.stepper.width,
            cells: compiled.tables.stepper.start.len(),
            number: Width::holding(last_action),
            action_bytes: varint_bytes(last_action),
            deadlines: compiled.clocks.deadlines.len(),
            quiet_times: compiled.clocks.quiet_times.len(),
            key: compiled.key.is_some().then_some(key),
            has_watch: !settings.is_bare,
            history: settings.history.get().into(),
            queue: settings.queue.get().into(),
            slots: settings.slots.get().into(),
        }
    }

    fn is_timed(&self) -> bool {
        self.deadlines + self.quiet_times > 0
    }

    /// A scope for the monitor `name`, with all that follows from its shape.
    pub fn scope(&self, name: &str) -> Scope {
        let mut scope = self.unshared_scope(name);
        scope.set_code("shared_names", &self.shared_names());
        scope
    }

    fn unshared_scope(&self, name: &str) -> Scope {
        let mut scope = Scope::new(name);
        scope.set("cell", integer(self.cell));
        scope.set("cells", self.cells);
        scope.flag("one_cell", self.cells == 1);
        scope.set("number", integer(self.number));
        scope.flag("watch", self.has_watch);
        scope.set("history", self.history);
        scope.set("queue", self.queue);

        scope.flag("timed", self.is_timed());
        scope.flag("deadlines", self.deadlines > 0);
        scope.flag("quiet_times", self.quiet_times > 0);
        scope.set("deadline_count", self.deadlines);
        scope.set("quiet_time_count", self.quiet_times);
        scope.set("deadline_mask", integer(Width::with_bits(self.deadlines)));
        scope.set("quiet_mask", integer(Width::with_bits(self.quiet_times)));

        scope.flag("keyed", self.key.is_some());
        scope.set("key", self.key.map(integer).unwrap_or_default());
        scope.set("slots", self.slots);
        scope.set("varint", integer(self.key.unwrap_or(Width::U32).max(Width::U32)));

        for (name, is_passed, code) in [
            ("effect_parameter", self.is_timed(), ", const xx_effect *effect"),
            ("effect", self.is_timed(), ", effect"),
            ("own_effect", self.is_timed(), ", &effects[action]"),
            ("key_parameter", self.key.is_some(), ", const xx_key *key"),
            ("own_key", self.key.is_some(), ", xx_key_of(action, &key)"),
        ] {
            scope.set_code(name, if is_passed { code } else { "" });
        }

        let payload = self.payload_bytes();
        scope.set("payload_bytes", payload);
        scope.set("max_frame_bytes", payload + payload / COBS_RUN + 3);
        scope.set("max_text_bytes", 2 * payload + TEXT_FRAMING);
        scope.part("copy", &[text!("copy.c")]);
        scope.part("common", &self.common());
        scope
    }

    /// The templates of the code that knows no table.
    fn common(&self) -> Vec<&'static str> {
        let keyed = self.key.is_some();
        let watch = self.has_watch;
        let templates = [
            (keyed, text!("keyed.c")),
            (watch, text!("queue.c")),
            (watch, text!("slice.c")),
            (watch && !keyed, text!("engine.c")),
            (watch && keyed, text!("slots.c")),
            (watch && keyed, text!("keyed_engine.c")),
            (watch, text!("run.c")),
            (watch, text!("framing.c")),
            (watch, text!("payload.c")),
        ];
        templates.into_iter().filter(|&(is_used, _)| is_used).map(|(_, text)| text).collect()
    }

    /// The length of the longest payload, with its checksum.
    fn payload_bytes(&self) -> usize {
        // The version, fingerprint, instance, count, kind and checksum.
        let fixed = 1 + 4 + 1 + 5 + 1 + 4;
        // The clock, and the key with its flag.
        let version_2 = match self.key {
            Some(key) => 2 + (key.bits() as usize).div_ceil(7),
            None if self.quiet_times > 0 => 2,
            None => 0,
        };
        let state = self.cells * self.cell.bytes();
        let history = varint_bytes(self.history) + self.history * self.action_bytes;
        fixed + version_2 + self.action_bytes + varint_bytes(state) + state + history
    }

    /// A `#define` for each shared function.
    fn shared_names(&self) -> String {
        let mut scope = self.unshared_scope("xx");
        // The shared code depends on none of these.
        scope.flag("resync", false);
        scope.set("limits", "");
        scope.set("key_name", "");
        let types = [text!("keyed.h"), text!("watch.h"), text!("copy.c"), "@cell@ @cells@"];
        let texts = types.into_iter().chain(self.common()).map(|text| scope.render(text));
        let shaped = hash(&texts.collect::<String>());
        let framing = hash(&scope.render(text!("framing.c")));
        let functions = [
            (self.key.is_some(), shaped, &["keyed_take"][..]),
            (self.has_watch, shaped, &["clear", "dequeue", "run", "payload"]),
            (self.has_watch && self.is_timed(), shaped, &["poll", "until_poll"]),
            (self.has_watch, framing, &["checksum", "frame", "spell"]),
        ];
        let mut lines = Vec::new();
        for (_, hash, names) in functions.into_iter().filter(|&(is_used, ..)| is_used) {
            let define = |name| format!("#define xx_{name} seqmon_{hash:012x}_{name}");
            lines.extend(names.iter().map(define));
        }
        lines.join("\n")
    }
}

fn varint_bytes(value: usize) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

/// A hash of 48 bits, which keeps a name within the 31 characters that C99 tells apart.
fn hash(text: &str) -> u64 {
    names::hash(text) >> 16
}
