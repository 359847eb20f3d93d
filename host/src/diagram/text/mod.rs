//! Writes Mermaid and PlantUML text that reads back to the same language and the same action
//! names, and warns wherever it does not.

mod lower;
mod spelling;

use std::collections::BTreeSet;

use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::print;
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::Spec;

use super::wording;
use lower::{Frame, Node, Operand};
use spelling::{Spelling, escape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Mermaid,
    PlantUml,
}

/// Warns once for each place that the language cannot express, however often it is written out.
struct Losses {
    language: Language,
    seen: BTreeSet<(Pos, &'static str)>,
    warnings: Vec<Diagnostic>,
}

impl Losses {
    fn add(&mut self, pos: Pos, what: &'static str, outcome: &str) {
        if self.seen.insert((pos, what)) {
            let language = match self.language {
                Language::Mermaid => "Mermaid",
                Language::PlantUml => "PlantUML",
            };
            let message = format!("{language} cannot express {what}, so {outcome}");
            let help = "the text reads back with another meaning; SVG shows this one";
            self.warnings.push(Diagnostic::warning(pos, message).help(help));
        }
    }
}

pub fn write(
    spec: &Spec,
    language: Language,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Diagnostic> {
    let mut losses = Losses { language, seen: BTreeSet::new(), warnings: Vec::new() };
    let nodes = lower::lower(spec, &mut losses)?;
    let mut messages = BTreeSet::new();
    collect_messages(&nodes, &mut messages);
    let spelling = Spelling::new(spec, &Vec::from_iter(messages), language);
    let mut writer =
        Writer { language, spelling: &spelling, losses, text: String::new(), depth: 0 };
    let (opening, comment) = match language {
        Language::Mermaid => ("sequenceDiagram", "%%"),
        Language::PlantUml => ("@startuml", "'"),
    };
    writer.line(opening);
    writer.depth = usize::from(language == Language::Mermaid);
    writer.participants(spec);
    writer.nodes(&nodes);
    writer.declarations(spec);
    for pin in &spelling.pins {
        writer.line(&format!("{comment} {pin}"));
    }
    if language == Language::PlantUml {
        writer.line("@enduml");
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
    language: Language,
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
            let escaped = escape(shown, self.language);
            self.line(&match self.language {
                _ if shown == id || shown.is_empty() => format!("participant {id}"),
                Language::Mermaid => format!("participant {id} as {escaped}"),
                Language::PlantUml => format!("participant \"{escaped}\" as {id}"),
            });
        }
    }

    /// The view and the deadlines, as notes for people.
    fn declarations(&mut self, spec: &Spec) {
        if let Some(view @ [first, ..]) = spec.view.as_deref() {
            if spec.all_lifelines().iter().any(|name| view.iter().all(|one| one.text != name.text))
            {
                self.losses.add(first.pos, "a view", "it is written as a note");
            }
            self.note(&format!("view {}", print::list(view)));
        }
        for deadline in &spec.deadlines {
            self.losses.add(deadline.pos, "a deadline", "it is written as a note");
            self.note(&print::deadline_text(deadline));
        }
    }

    fn note(&mut self, text: &str) {
        let over = match self.spelling.lifelines.as_slice() {
            [] => return,
            [(_, only)] => only.clone(),
            [(_, first), .., (_, last)] => format!("{first},{last}"),
        };
        self.line(&format!("note over {over}: {}", escape(text, self.language)));
    }

    fn nodes(&mut self, nodes: &[Node<'_>]) {
        for node in nodes {
            match *node {
                Node::Step { lifeline, message } => {
                    let id = &self.spelling.ids[lifeline];
                    let arrow = if self.language == Language::Mermaid { "->>" } else { " -> " };
                    self.arrow(&format!("{id}{arrow}{id}"), message);
                }
                Node::Message { pos, from, ref to, message } => {
                    let id = |name: &str| self.spelling.ids[name].as_str();
                    let (from, to) = (from.map(id), Vec::from_iter(to.iter().copied().map(id)));
                    match self.language {
                        Language::Mermaid => self.mermaid_message(pos, from, &to, message),
                        Language::PlantUml => self.plantuml_message(from, &to, message),
                    }
                }
                Node::Frame(frame, ref operands) => self.frame(frame, operands),
            }
        }
    }

    fn arrow(&mut self, ends: &str, message: &str) {
        self.line(&match (self.spelling.labels[message].as_str(), self.language) {
            ("", Language::PlantUml) => ends.to_owned(),
            (label, Language::PlantUml) => format!("{ends} : {label}"),
            // Older versions of Mermaid refuse an arrow with nothing after its colon.
            ("", Language::Mermaid) => format!("{ends}: #32;"),
            (label, Language::Mermaid) => format!("{ends}: {label}"),
        });
    }

    fn plantuml_message(&mut self, from: Option<&str>, to: &[&str], message: &str) {
        if let Some(from) = from
            && !to.is_empty()
            && to != [from]
        {
            return self.arrow(&format!("{from} -> {}", to.join(" & ")), message);
        }
        // An arrow to oneself would read as a local step, so it leaves and comes back.
        if let Some(from) = from {
            self.arrow(&format!("{from} ->]"), message);
        }
        for to in to {
            let ends = if from.is_some() { format!("{to} <-]") } else { format!("[-> {to}") };
            self.arrow(&ends, message);
        }
    }

    fn mermaid_message(&mut self, pos: Pos, from: Option<&str>, to: &[&str], message: &str) {
        let loss = match (from, to) {
            // A local step is the same single action.
            (Some(from), []) => return self.arrow(&format!("{from}->>{from}"), message),
            (None, _) => Some(("a message from outside", "an extra participant sends it")),
            (Some(from), [to]) if from == *to => {
                Some(("a lifeline receiving its own message", "it is written as a local step"))
            }
            (Some(_), [_]) => None,
            (Some(_), _) => Some(("a broadcast", "it is sent once for each receiver")),
        };
        if let Some((what, outcome)) = loss {
            self.losses.add(pos, what, outcome);
        }
        for to in to {
            self.arrow(&format!("{}->>{to}", from.unwrap_or(&self.spelling.outside)), message);
        }
    }

    fn frame(&mut self, frame: Frame, operands: &[Operand<'_>]) {
        let mermaid = self.language == Language::Mermaid;
        for (index, operand) in operands.iter().enumerate() {
            let keyword = match frame {
                Frame::Par if index > 0 && mermaid => "and",
                _ if index > 0 => "else",
                Frame::Alt => "alt",
                Frame::Opt => "opt",
                Frame::Par => "par",
                Frame::Loop => "loop",
                Frame::Break => "break",
                Frame::Group => "group",
            };
            let is_rect = mermaid && frame == Frame::Group;
            if is_rect {
                self.line("rect rgba(128, 128, 128, 0.08)");
            } else {
                self.line(&format!("{keyword} {}", escape(&operand.caption, self.language)));
            }
            self.depth += 1;
            if is_rect {
                self.note(&operand.caption);
            }
            self.nodes(&operand.nodes);
            self.depth -= 1;
        }
        self.line("end");
    }
}
