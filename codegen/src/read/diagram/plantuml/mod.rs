//! Reads PlantUML's sequence diagrams.
//!
//! A file is cut into `@startuml` blocks here. The preprocessor then removes comments and follows
//! includes and definitions, and each remaining line is decoration, an arrow or another statement.

mod activation;
mod arrow;
mod decoration;
mod macros;
mod participant;
mod preprocess;
mod scenery;
mod statement;

use super::builder::Builder;
use super::language::{Diagram, Language};
use super::line::{Line, after_prefix, excerpt, is_word, take_while};
use crate::diagnostic::{Diagnostic, Errors};
use crate::source::{Pos, Sources};
use crate::syntax::Spec;
use decoration::Decorations;

#[derive(Debug)]
pub struct PlantUml;

impl Language for PlantUml {
    fn diagrams(&self, lines: Vec<Line>, pos: Pos) -> Vec<Diagram> {
        diagrams(lines, pos)
    }

    fn other_kind(&self, diagram: &Diagram) -> Option<Diagnostic> {
        other_kind(&diagram.lines)
    }

    fn read(
        &self,
        diagram: &Diagram,
        sources: &mut Sources,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Spec, Errors> {
        read(sources, &diagram.lines, warnings)
    }
}

/// The kind (`uml`, `mindmap`) and the name in a line such as `@startuml name`.
pub fn start_tag(text: &str) -> Option<(&str, &str)> {
    let (kind, name) = take_while(after_prefix(text.trim(), "@start")?, is_word);
    let id = name.strip_prefix("(id=").and_then(|id| id.strip_suffix(')'));
    Some((kind, id.unwrap_or(name).trim().trim_matches('"'))).filter(|_| !kind.is_empty())
}

/// The blocks among `lines`. Lines with no `@start` at all are one block, opened at `pos`.
fn diagrams(lines: Vec<Line>, pos: Pos) -> Vec<Diagram> {
    if !lines.iter().any(|line| start_tag(&line.text).is_some()) {
        let mut whole = Diagram::new(&PlantUml, pos, lines);
        if whole.lines.iter().all(|line| line.text.trim().is_empty()) {
            let error = Diagnostic::error(pos, "this diagram is empty");
            whole.flaw = Some(error.help("a PlantUML diagram begins with `@startuml`"));
        }
        return vec![whole];
    }
    let mut diagrams: Vec<Diagram> = Vec::new();
    for line in lines {
        if let Some((kind, name)) = start_tag(&line.text) {
            let pos = line.pos_of(line.text.trim());
            let mut diagram = Diagram::new(&PlantUml, pos, Vec::new());
            diagram.names.extend(Some(name.to_owned()).filter(|name| !name.is_empty()));
            let unclosed = Diagnostic::error(pos, "this diagram is never closed");
            diagram.flaw = Some(unclosed.help("end it with `@enduml`"));
            if !kind.eq_ignore_ascii_case("uml") {
                // The tag stays, as the line that shows it to be another kind of diagram.
                diagram.lines.push(line);
            }
            diagrams.push(diagram);
        } else if let Some(open) = diagrams.last_mut().filter(|diagram| diagram.flaw.is_some()) {
            if after_prefix(line.text.trim_start(), "@end").is_some() {
                open.flaw = None;
            } else {
                open.lines.push(line);
            }
        }
    }
    diagrams
}

/// The error that shows the lines to be a class, component, state or other diagram.
fn other_kind(lines: &[Line]) -> Option<Diagnostic> {
    let mut decorations = Decorations::default();
    let mut in_definition = false;
    for line in &preprocess::without_comments(lines).0 {
        let text = line.text.trim();
        if let Some(directive) = text.strip_prefix('!') {
            in_definition = macros::in_definition_after(directive).unwrap_or(in_definition);
        }
        if in_definition || text.starts_with(['!', '\'']) || decorations.skip(line) {
            continue;
        }
        // Past one of these, a stray line is a mistake in a sequence diagram. Calling the diagram
        // another kind would silently renumber those after it.
        let telling = ["participant ", "activate ", "alt ", "opt ", "loop "];
        if telling.iter().any(|keyword| after_prefix(text, keyword).is_some()) {
            return None;
        }
        if let Some(error) = foreign(line) {
            return Some(error);
        }
    }
    None
}

/// An error if the line belongs to another kind of diagram.
fn foreign(line: &Line) -> Option<Diagnostic> {
    let text = line.text.trim();
    if arrow::parse(text).is_some() {
        return None;
    }
    let (word, rest) = take_while(text, is_word);
    let kind = match word.to_ascii_lowercase().as_str() {
        _ if matches!(rest.trim_start().get(..2), Some("++" | "--" | "**" | "!!"))
            && rest.trim().len() == 2 =>
        {
            return None;
        }
        "class" | "abstract" | "interface" | "enum" | "annotation" | "struct" | "namespace"
        | "object" | "map" => "a class or object diagram",
        "component" | "package" | "node" | "artifact" | "cloud" | "folder" | "frame" | "card"
        | "rectangle" | "storage" | "person" | "container" => "a component or deployment diagram",
        "usecase" => "a use case diagram",
        "state" => "a state diagram",
        "start" | "stop" | "if" | "while" | "fork" | "repeat" => "an activity diagram",
        "robust" | "concise" | "clock" | "binary" => "a timing diagram",
        "" if start_tag(text).is_some() => "another kind of diagram",
        "" if text.starts_with("[*]") => "a state diagram",
        "" if text.starts_with(['(', ':']) => "an activity or use case diagram",
        "" if text.starts_with('[') && text.contains(']') => "a component diagram",
        _ => {
            let links = ["<|-", "-|>", "<|.", ".|>", "*--", "--*", "..>", "<..", "> [", ">["];
            let head = text.split(':').next().unwrap_or(text);
            let is_link = links.iter().any(|link| head.contains(link));
            (is_link && !statement::is_keyword(word)).then_some("a class or component diagram")?
        }
    };
    let message = format!("this is not a sequence diagram: `{}` belongs to {kind}", excerpt(text));
    let help = "only a sequence diagram says in which order messages come";
    Some(Diagnostic::error(line.pos_of(text), message).help(help))
}

fn read(
    sources: &mut Sources,
    lines: &[Line],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Spec, Errors> {
    let mut builder = Builder::default();
    let lines = preprocess::run(sources, lines, &mut builder);
    warnings.append(&mut builder.warnings);
    let mut reader = statement::Reader::new(builder);
    for line in lines? {
        if reader.builder.gave_up() {
            break;
        }
        let result = reader.line(&line);
        reader.builder.report(result);
    }
    let closed = reader.decorations.finish();
    reader.builder.report(closed);
    reader.builder.finish(warnings)
}
