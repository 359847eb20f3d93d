//! How PlantUML is spelt.

use super::Writer;
use super::dialect::{Characters, Dialect, Message};

pub const PLANTUML: Dialect = Dialect {
    name: "PlantUML",
    first_line: "@startuml",
    last_line: Some("@enduml"),
    depth: 0,
    comment: "'",
    par_joiner: "else",
    bare_group: None,
    keywords: &[],
    participant: |id, shown| format!("participant \"{shown}\" as {id}"),
    labelled: |ends, label| match label {
        "" => ends.to_owned(),
        _ => format!("{ends} : {label}"),
    },
    shaft: " -> ",
    message,
    is_special,
    code: |c| format!("<U+{:04X}>", u32::from(c)),
};

fn message(writer: &mut Writer<'_>, &Message { from, ref to, name, .. }: &Message<'_>) {
    if let Some(from) = from
        && !to.is_empty()
        && to != &[from]
    {
        return writer.arrow(&format!("{from} -> {}", to.join(" & ")), name);
    }
    // An arrow to oneself would read as a local step, so it leaves and comes back.
    if let Some(from) = from {
        writer.arrow(&format!("{from} ->]"), name);
    }
    for to in to {
        let ends = if from.is_some() { format!("{to} <-]") } else { format!("[-> {to}") };
        writer.arrow(&ends, name);
    }
}

fn is_special(text: &Characters<'_>, at: usize) -> bool {
    match text.all[at] {
        '\\' | '~' | '"' | '“' | '”' | '«' | '»' | '$' => true,
        '*' | '=' | '|' | '-' | '.' | '/' if at == 0 => true,
        // Otherwise `else x-> B` would be an arrow.
        '-' if matches!(text.all[..at], ['x' | 'X' | 'o' | 'O']) => true,
        c @ ('*' | '/' | '-' | '_' | '[') => text.beside(at, c),
        '\'' => text.beside(at, '/'),
        _ => false,
    }
}
