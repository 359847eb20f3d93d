//! Lines of JSON.

use seqmon_host::explain::{Explainer, Fault, Violation};
use seqmon_host::trace::Key;
use serde_json::{Value, json};

/// `value` as one line, with its line end, and with nothing that could steer a terminal.
pub(crate) fn line(value: &Value) -> String {
    let mut line = String::new();
    // Such characters can only be inside strings, where an escape means the same.
    for c in value.to_string().chars() {
        match can_steer(c) {
            true => line += &format!("\\u{:04x}", u32::from(c)),
            false => line.push(c),
        }
    }
    line + "\n"
}

/// Whether `c` can steer a terminal, end a line, or reorder the text around it.
fn can_steer(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A number, or else a string.
pub(crate) fn key(key: &Key) -> Value {
    let number = match key {
        Key::Number(number) => serde_json::Number::from_i128(*number),
        Key::Word(_) => None,
    };
    number.map_or_else(|| json!(key.to_string()), Value::Number)
}

/// The deadline with this number.
pub(crate) fn deadline(explainer: Explainer<'_>, number: usize) -> Value {
    let deadline = &explainer.model.deadlines[number];
    let triggers = explainer.names(&deadline.after);
    let expect = explainer.names(&deadline.expect);
    json!({ "after": triggers[0], "triggers": triggers, "expect": expect, "within_us": deadline.within_us })
}

/// Adds the key of a violation, and the deadline or the quiet time that it broke.
pub(crate) fn add_fault(object: &mut Value, explainer: Explainer<'_>, violation: &Violation) {
    if let Some(value) = &violation.key {
        object["key"] = key(value);
    }
    match violation.fault {
        Fault::Missed(number) => object["deadline"] = deadline(explainer, number),
        Fault::TooEarly(_, number) => {
            let quiet = &explainer.model.quiet_times[number];
            object["quiet_time"] = json!({
                "triggers": explainer.names(&quiet.after),
                "forbid": explainer.names(&quiet.forbid),
                "unless": explainer.names(&quiet.unless),
                "for_us": quiet.for_us,
            });
        }
        Fault::Unexpected(_) | Fault::TableFull(_) => {}
    }
}
