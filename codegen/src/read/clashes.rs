//! Keeps labels and names one to one across the diagrams of an interaction.
//!
//! Each diagram names its own messages, and a name depends on the labels beside it. So two diagrams
//! could give one name to two labels, or two names to one.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, printable};
use crate::source::Pos;
use crate::syntax::Spec;

/// The label of each name and the name of each label so far, each with one of its arrows.
#[derive(Default)]
pub(super) struct Clashes {
    label_of: BTreeMap<String, (String, Pos)>,
    name_of: BTreeMap<String, (String, Pos)>,
}

impl Clashes {
    /// Fails if `diagram` disagrees with an earlier one, and else takes note of its names.
    pub fn check(&mut self, diagram: &Spec) -> Result<(), Diagnostic> {
        let mut own = Self::default();
        for (pos, arrow) in diagram.arrows() {
            let name = &arrow.message.text;
            let shown = diagram.labels.messages.get(name).unwrap_or(name);
            let label: String = shown.split_whitespace().collect();
            let shown = printable(shown);
            if let Some((_, first)) = self.label_of.get(name).filter(|(other, _)| *other != label) {
                let message = format!(
                    "`{shown}` and another diagram's label would both be the message `{name}`"
                );
                return Err(clash(pos, *first, message, &format!("other_name = {shown}")));
            } else if let Some((other, first)) =
                self.name_of.get(&label).filter(|(other, _)| other != name)
            {
                let message = format!(
                    "`{shown}` would be the message `{name}` here, but `{other}` in another diagram"
                );
                return Err(clash(pos, *first, message, &format!("{other} = {shown}")));
            }
            own.label_of.insert(name.clone(), (label.clone(), pos));
            own.name_of.insert(label, (name.clone(), pos));
        }
        self.label_of.append(&mut own.label_of);
        self.name_of.append(&mut own.name_of);
        Ok(())
    }
}

fn clash(pos: Pos, first: Pos, message: String, fix: &str) -> Diagnostic {
    let help = format!("fix the name with a comment in the diagram: `seqmon: message {fix}`");
    Diagnostic::error(pos, message).related(first, "the other arrow").help(help)
}
