//! Finds the line that says which kind of Mermaid diagram this is.

use crate::diagnostic::Diagnostic;
use crate::read::diagram::line::{Line, after_keyword, excerpt};
use crate::source::Pos;

const HEADER: &str = "sequenceDiagram";

/// The lines from the one that names the kind of diagram: those after the front matter,
/// directives and comments.
pub fn from_header(mut lines: &[Line]) -> &[Line] {
    while let [line, rest @ ..] = lines {
        let text = line.text.trim();
        let end = if text == "---" {
            rest.iter().position(|line| line.text.trim() == "---")
        } else if text.starts_with("%%{") && !text.contains("}%%") {
            rest.iter().position(|line| line.text.contains("}%%"))
        } else if matches!(after_directive(text).as_bytes(), [] | [b'%', b'%', ..] | [b'#', ..]) {
            lines = rest;
            continue;
        } else {
            None
        };
        let Some(end) = end else { break };
        lines = &rest[end + 1..];
    }
    lines
}

fn after_directive(text: &str) -> &str {
    let closed = text.strip_prefix("%%{").and_then(|rest| rest.split_once("}%%"));
    closed.map_or(text, |(_, rest)| rest.trim_start())
}

/// What follows `sequenceDiagram`, if `line` begins with it.
pub fn after_header(line: &Line) -> Option<&str> {
    after_keyword(after_directive(line.text.trim()), HEADER)
}

/// Whether the lines begin as a sequence diagram, rather than with a lifeline of that name.
pub fn has_header(lines: &[Line]) -> bool {
    let rest = from_header(lines).first().and_then(after_header);
    rest.is_some_and(|rest| !rest.starts_with(['-', '!', '?']))
}

/// The error that shows the diagram opened at `pos` not to be a sequence diagram.
pub fn other_kind(lines: &[Line], pos: Pos) -> Option<Diagnostic> {
    let error = match from_header(lines).first() {
        Some(line) if after_header(line).is_some() => return None,
        Some(line) => {
            let text = line.text.trim();
            let message = format!("this is not a sequence diagram: it begins `{}`", excerpt(text));
            Diagnostic::error(line.pos_of(text), message)
        }
        None => Diagnostic::error(pos, "this diagram is empty"),
    };
    Some(error.help("a Mermaid sequence diagram begins with `sequenceDiagram`"))
}
