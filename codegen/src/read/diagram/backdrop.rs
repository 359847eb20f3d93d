//! Gathers the scenery that belongs to a whole diagram, and keeps scenery in step with the tree.

use crate::scenery::{Scenery, Shown};
use crate::syntax::Block;

/// The title of a diagram and the boxes around its participants.
#[derive(Default)]
pub struct Backdrop {
    pub title: Option<String>,
    /// The caption and the participants of each box.
    boxes: Vec<(String, Vec<String>)>,
    /// The boxes that are open, as indices.
    open: Vec<usize>,
}

impl Backdrop {
    pub fn open_box(&mut self, caption: String) {
        self.open.push(self.boxes.len());
        self.boxes.push((caption, Vec::new()));
    }

    /// Closes the innermost box, and says whether there was one.
    pub fn close_box(&mut self) -> bool {
        self.open.pop().is_some()
    }

    /// Puts a participant in the innermost open box, if there is one.
    pub fn enclose(&mut self, id: &str) {
        if let Some(&index) = self.open.last() {
            self.boxes[index].1.push(id.to_owned());
        }
    }

    /// Adds it all to the diagram's body.
    pub fn add_to(self, body: &mut Block) {
        let title = self.title.filter(|title| !title.is_empty()).map(Shown::Title);
        let boxes = self.boxes.into_iter().filter(|(_, lifelines)| !lifelines.is_empty());
        let boxes = boxes.map(|(caption, lifelines)| Shown::Enclosure { caption, lifelines });
        let all = title.into_iter().chain(boxes).map(|shown| Scenery { before: 0, shown });
        body.scenery.splice(0..0, all);
    }
}

/// Moves the statements and the scenery of `inner` to the end of `outer`.
pub fn append(outer: &mut Block, inner: Block) {
    let offset = outer.statements.len();
    let moved = |one: Scenery| Scenery { before: one.before + offset, ..one };
    outer.scenery.extend(inner.scenery.into_iter().map(moved));
    outer.statements.extend(inner.statements);
}

/// Makes the caption that a document gives a diagram its title, unless it has one.
pub fn default_title(body: &mut Block, caption: Option<String>) {
    if !body.scenery.iter().any(|one| matches!(one.shown, Shown::Title(_))) {
        Backdrop { title: caption, ..Backdrop::default() }.add_to(body);
    }
}
