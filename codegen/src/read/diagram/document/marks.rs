//! The words by which documents mark a block as a diagram.

use crate::diagnostic::{Diagnostic, Errors};
use crate::read::diagram::language::{Diagram, Language};
use crate::read::diagram::line::Line;
use crate::read::diagram::mermaid::Mermaid;
use crate::read::diagram::mscgen::Mscgen;
use crate::read::diagram::plantuml::PlantUml;
use crate::source::{Pos, Sources};
use crate::syntax::Spec;

/// The language that `word` marks, in any kind of document.
pub fn language(word: &str) -> Option<&'static dyn Language> {
    Some(match word.to_ascii_lowercase().as_str() {
        "plantuml" | "puml" | "uml" => &PlantUml,
        "mermaid" | "mmd" => &Mermaid,
        "msc" | "mscgen" | "xu" => &Mscgen,
        "seqdiag" => &Unread("seqdiag"),
        "msgenny" => &Unread("MsGenny"),
        "zenuml" => &Unread("ZenUML"),
        _ => return None,
    })
}

/// A language of sequence diagrams that we do not read. Its diagrams have their numbers all the
/// same, so that no other is read in place of one.
#[derive(Debug)]
struct Unread(&'static str);

impl Language for Unread {
    fn diagrams(&self, _: Vec<Line>, pos: Pos) -> Vec<Diagram> {
        let message = format!("this diagram is in {}, which seqmon does not read", self.0);
        let help = "draw it in PlantUML, Mermaid or mscgen";
        vec![flawed(Diagnostic::error(pos, message).help(help), pos)]
    }

    fn other_kind(&self, _: &Diagram) -> Option<Diagnostic> {
        None
    }

    fn read(
        &self,
        diagram: &Diagram,
        _: &mut Sources,
        _: &mut Vec<Diagnostic>,
    ) -> Result<Spec, Errors> {
        Err(Vec::from_iter(diagram.flaw.clone()))
    }
}

/// A diagram at `pos` that cannot be read. It may be a sequence diagram, so it has a number.
pub fn flawed(flaw: Diagnostic, pos: Pos) -> Diagram {
    Diagram { flaw: Some(flaw), ..Diagram::new(&Unread("an unknown language"), pos, Vec::new()) }
}
