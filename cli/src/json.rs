//! Lines of JSON.

use seqmon_host::explain::{Explainer, Fault};
use serde_json::{Value, json};

/// `value` as one line, with its line end.
pub(crate) fn line(value: &Value) -> String {
    format!("{value}\n")
}

/// Adds the fields that say what went wrong.
pub(crate) fn add_fault(object: &mut Value, explainer: Explainer<'_>, fault: &Fault) {
    match fault {
        Fault::Unexpected(action) => object["action"] = json!(action.to_string()),
        Fault::Missed(number) => {
            let deadline = &explainer.model.deadlines[*number];
            let expect: Vec<&str> =
                deadline.expect.iter().map(|&action| explainer.name(action)).collect();
            object["deadline"] = json!({
                "after": explainer.name(deadline.after[0]),
                "expect": expect,
                "within_us": deadline.within_us,
            });
        }
    }
}
