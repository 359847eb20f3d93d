//! Follows activations, which matter only because they say where `return` goes.
//!
//! PlantUML keeps one stack for the whole diagram, and ties each activation to the message before
//! it. An activation of a participant that this message does not touch leaves the stack alone.
//! Older versions made no such exception, so their stack is followed too, to warn of a difference.

use std::rc::Rc;

use super::arrow::Drawn;

/// The sender and the receiver of a message; `None` is the outside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub from: Option<Rc<str>>,
    pub to: Option<Rc<str>>,
}

#[derive(Default)]
pub struct Activations {
    /// `autoactivate on`.
    pub automatic: bool,
    stack: Vec<Call>,
    older_stack: Vec<Call>,
    /// The latest message, unless a block has ended since.
    latest: Option<Call>,
    /// Whether the latest message is a `return`.
    has_returned: bool,
}

impl Activations {
    pub fn message(&mut self, call: Call, arrow: &Drawn<'_>) {
        self.latest = Some(call.clone());
        self.has_returned = false;
        let marks = match arrow.activation {
            "" if !self.automatic || arrow.shaft.crossed => "",
            "" if arrow.shaft.dotted => "-",
            "" => "+",
            marks => marks,
        };
        let mut marks: Vec<char> = marks.chars().filter(|c| !c.is_whitespace()).collect();
        marks.dedup();
        for mark in marks {
            match mark {
                '+' => {
                    self.stack.push(call.clone());
                    self.older_stack.push(call.clone());
                }
                '-' => {
                    self.stack.pop();
                    self.older_stack.pop();
                }
                _ => {}
            }
        }
    }

    pub fn activate(&mut self, id: &str) {
        self.stack.extend(self.latest_with(id).cloned());
        self.older_stack.extend(self.latest.clone());
    }

    pub fn deactivate(&mut self, id: &str) {
        if self.latest_with(id).is_some() {
            self.stack.pop();
        }
        self.older_stack.pop();
    }

    /// `deactivate` with no participant.
    pub fn deactivate_innermost(&mut self) {
        if let Some(id) = self.stack.last().and_then(|call| call.to.clone().or(call.from.clone())) {
            self.deactivate(&id);
        }
    }

    pub fn end_of_block(&mut self) {
        self.latest = None;
    }

    /// Whether a `return` here goes elsewhere in older versions of PlantUML.
    pub fn versions_differ(&self) -> bool {
        let latest = self.latest.as_ref();
        self.stack.last().or(latest) != self.older_stack.last().or(latest)
    }

    /// Whether a `return` here has no call left, and so answers the `return` before it.
    pub fn answers_return(&self) -> bool {
        self.has_returned && self.stack.is_empty()
    }

    /// The message that `return` sends: the innermost call in reverse, or else the latest message.
    pub fn reply(&mut self) -> Option<Call> {
        let latest = self.latest.take().filter(|call| call.from.is_some() && call.to.is_some());
        self.older_stack.pop();
        let Call { from, to } = self.stack.pop().or(latest)?;
        self.latest = Some(Call { from: to, to: from });
        self.has_returned = true;
        self.latest.clone()
    }

    fn latest_with(&self, id: &str) -> Option<&Call> {
        let touches =
            |call: &&Call| [&call.from, &call.to].iter().any(|end| end.as_deref() == Some(id));
        self.latest.as_ref().filter(touches)
    }
}
