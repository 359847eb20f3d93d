//! Writes Mermaid and PlantUML text that reads back to the same language and the same action
//! names, and warns wherever it does not.

mod dialect;
mod lower;
mod mermaid;
mod plantuml;
mod spelling;

use std::collections::BTreeSet;

use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::print;
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::Spec;

use super::wording;
use dialect::{Dialect, Message};
use lower::{FrameKind, Node, Operand};
pub use mermaid::MERMAID;
pub use plantuml::PLANTUML;
use spelling::Spelling;

/// Warns once for each place that the language cannot express, however often it is written out.
struct Losses {
    language: &'static str,
    seen: BTreeSet<(Pos, &'static str)>,
    warnings: Vec<Diagnostic>,
}

impl Losses {
    fn add(&mut self, pos: Pos, what: &'static str, outcome: &str) {
        if self.seen.insert((pos, what)) {
            let message = format!("{} cannot express {what}, so {outcome}", self.language);
            let help = "the text reads back with another meaning; SVG shows this one";
            self.warnings.push(Diagnostic::warning(pos, message).help(help));
        }
    }
}

pub fn write(
    spec: &Spec,
    dialect: &Dialect,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Diagnostic> {
    let mut losses = Losses { language: dialect.name, seen: BTreeSet::new(), warnings: Vec::new() };
    let nodes = lower::lower(spec, &mut losses)?;
    let mut messages = BTreeSet::new();
    collect_messages(&nodes, &mut messages);
    let spelling = Spelling::new(spec, &Vec::from_iter(messages), dialect);
    let mut writer = Writer { dialect, spelling: &spelling, losses, text: String::new(), depth: 0 };
    writer.line(dialect.first_line);
    writer.depth = dialect.depth;
    writer.participants(spec);
    writer.nodes(&nodes);
    writer.declarations(spec);
    for pin in &spelling.pins {
        writer.line(&format!("{} {pin}", dialect.comment));
    }
    if let Some(line) = dialect.last_line {
        writer.line(line);
    }
    warnings.append(&mut writer.losses.warnings);
    Ok(writer.text)
}

fn collect_messages<'a>(nodes: &[Node<'a>], messages: &mut BTreeSet<&'a str>) {
    for node in nodes {
        match node {
            Node::Message { message, .. } | Node::Step { message, .. } => {
                messages.insert(message);
            }
            Node::Frame(_, operands) => {
                operands.iter().for_each(|operand| collect_messages(&operand.nodes, messages));
            }
        }
    }
}

struct Writer<'a> {
    dialect: &'a Dialect,
    spelling: &'a Spelling<'a>,
    losses: Losses,
    text: String,
    depth: usize,
}

impl Writer<'_> {
    fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("    ", self.depth));
        self.text.push_str(line.trim_end());
        self.text.push('\n');
    }

    fn participants(&mut self, spec: &Spec) {
        for (name, id) in &self.spelling.lifelines {
            let shown = wording::lifeline(spec, name);
            if shown == id || shown.is_empty() {
                self.line(&format!("participant {id}"));
            } else {
                self.line(&(self.dialect.participant)(id, &self.dialect.escape(shown)));
            }
        }
    }

    /// The view and the other declarations, as notes for people.
    fn declarations(&mut self, spec: &Spec) {
        if let Some(view @ [first, ..]) = spec.view.as_deref() {
            if spec.all_lifelines().iter().any(|name| view.iter().all(|one| one.text != name.text))
            {
                self.losses.add(first.pos, "a view", "it is written as a note");
            }
            self.note(&format!("view {}", print::list(view)));
        }
        for declared in print::declarations(spec) {
            self.losses.add(declared.pos, declared.what, "it is written as a note");
            self.note(&declared.text);
        }
    }

    fn note(&mut self, text: &str) {
        let over = match self.spelling.lifelines.as_slice() {
            [] => return,
            [(_, only)] => only.clone(),
            [(_, first), .., (_, last)] => format!("{first},{last}"),
        };
        self.line(&format!("note over {over}: {}", self.dialect.escape(text)));
    }

    fn nodes(&mut self, nodes: &[Node<'_>]) {
        for node in nodes {
            match *node {
                Node::Step { lifeline, message } => {
                    let id = &self.spelling.ids[lifeline];
                    self.arrow(&format!("{id}{}{id}", self.dialect.shaft), message);
                }
                Node::Message { pos, from, ref to, message } => {
                    let id = |name: &str| self.spelling.ids[name].as_str();
                    let to = to.iter().copied().map(id).collect();
                    let message = Message { pos, from: from.map(id), to, name: message };
                    (self.dialect.message)(self, &message);
                }
                Node::Frame(kind, ref operands) => self.frame(kind, operands),
            }
        }
    }

    fn arrow(&mut self, ends: &str, message: &str) {
        self.line(&(self.dialect.labelled)(ends, &self.spelling.labels[message]));
    }

    fn frame(&mut self, kind: FrameKind, operands: &[Operand<'_>]) {
        let bare_group = self.dialect.bare_group.filter(|_| kind == FrameKind::Group);
        for (index, operand) in operands.iter().enumerate() {
            if let Some(line) = bare_group {
                self.line(line);
            } else {
                let keyword = self.dialect.keyword(kind, index);
                self.line(&format!("{keyword} {}", self.dialect.escape(&operand.caption)));
            }
            self.depth += 1;
            if bare_group.is_some() {
                self.note(&operand.caption);
            }
            self.nodes(&operand.nodes);
            self.depth -= 1;
        }
        self.line("end");
    }
}
