//! How Mermaid is spelt.

use super::Writer;
use super::dialect::{Characters, Dialect, Message};

pub const MERMAID: Dialect = Dialect {
    name: "Mermaid",
    first_line: "sequenceDiagram",
    last_line: None,
    depth: 1,
    comment: "%%",
    par_joiner: "and",
    bare_group: Some("rect rgba(128, 128, 128, 0.08)"),
    keywords: &KEYWORDS,
    participant: |id, shown| format!("participant {id} as {shown}"),
    labelled: |ends, label| match label {
        // Older versions refuse an arrow with nothing after its colon.
        "" => format!("{ends}: #32;"),
        _ => format!("{ends}: {label}"),
    },
    shaft: "->>",
    message,
    is_special,
    code: |c| format!("#{};", u32::from(c)),
};

const KEYWORDS: [&str; 31] = [
    "accdescr",
    "acctitle",
    "activate",
    "actor",
    "alt",
    "and",
    "as",
    "autonumber",
    "box",
    "break",
    "create",
    "critical",
    "deactivate",
    "destroy",
    "details",
    "else",
    "end",
    "link",
    "links",
    "loop",
    "note",
    "off",
    "opt",
    "option",
    "over",
    "par",
    "par_over",
    "participant",
    "properties",
    "rect",
    "sequencediagram",
];

fn message(writer: &mut Writer<'_>, &Message { pos, from, ref to, name }: &Message<'_>) {
    let loss = match (from, to.as_slice()) {
        // A local step is the same single action.
        (Some(from), []) => return writer.arrow(&format!("{from}->>{from}"), name),
        (None, _) => Some(("a message from outside", "an extra participant sends it")),
        (Some(from), [to]) if from == *to => {
            Some(("a lifeline receiving its own message", "it is written as a local step"))
        }
        (Some(_), [_]) => None,
        (Some(_), _) => Some(("a broadcast", "it is sent once for each receiver")),
    };
    if let Some((what, outcome)) = loss {
        writer.losses.add(pos, what, outcome);
    }
    for to in to {
        writer.arrow(&format!("{}->>{to}", from.unwrap_or(&writer.spelling.outside)), name);
    }
}

fn is_special(text: &Characters<'_>, at: usize) -> bool {
    match text.all[at] {
        ';' | '>' | '`' => true,
        '$' => text.beside(at, '$'),
        // `wrap:` is an option, and a line with `style` and a colon loses its last `;`.
        ':' => at <= "nowrap".len() || text.names_style,
        _ => false,
    }
}
