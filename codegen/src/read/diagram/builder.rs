//! Gives every diagram language one meaning: turns participants, arrows and frames into a [`Spec`].
//!
//! Until [`Builder::finish`], the names in the tree are participant identifiers and label keys.

use std::collections::BTreeMap;

use super::backdrop::{self, Backdrop};
use super::naming::NAME_BYTES;
use super::pins::{self, Pins};
use super::{label, naming, rounds};
use crate::diagnostic::{Diagnostic, Errors};
use crate::limits;
use crate::scenery::{Scenery, Shown};
use crate::source::{Pos, UNDECODABLE};
use crate::syntax::{Arrow, Block, Kind, Name, NameKind, Operator, Spec, Statement, Target};

/// Past this many errors, the rest are likely to be echoes.
const MOST_ERRORS: usize = 10;

/// The word that opens a frame, which says what the frame means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKeyword {
    /// A choice, which is optional if it has one operand.
    Alt,
    Opt,
    Par,
    Loop,
    Break,
    /// A choice, which only groups if it has one operand.
    Critical,
    Group,
}

struct Open {
    frame: FrameKeyword,
    pos: Pos,
    earlier: Vec<Block>,
    current: Block,
}

struct Participant {
    id: Name,
    shown: String,
    order: i64,
}

#[derive(Default)]
pub struct Builder {
    pub pins: Pins,
    pub backdrop: Backdrop,
    pub warnings: Vec<Diagnostic>,
    errors: Errors,
    past_limit: bool,
    arrows: u64,
    body: Block,
    open: Vec<Open>,
    participants: Vec<Participant>,
    participant_index: BTreeMap<String, usize>,
    /// The first spelling of each label, by key.
    labels: BTreeMap<String, String>,
}

impl Builder {
    /// Records the error of a statement, so that reading can go on with the next.
    pub fn report(&mut self, result: Result<(), Diagnostic>) {
        if let Err(error) = result
            && self.errors.last().is_none_or(|last| last.pos != error.pos)
        {
            self.errors.push(error);
        }
    }

    /// Whether reading on would only add noise to the errors.
    pub fn gave_up(&self) -> bool {
        self.past_limit || self.errors.len() >= MOST_ERRORS
    }

    /// Adds a participant unless it is known. `shown` replaces what the diagram shows for it.
    pub fn participant(&mut self, id: &Name, shown: Option<String>) -> Result<(), Diagnostic> {
        decodable(&id.text, id.pos, "participant")?;
        if id.text.len() > NAME_BYTES {
            let message = format!("this identifier is longer than the limit of {NAME_BYTES} bytes");
            return Err(Diagnostic::error(id.pos, message).help("give it a short one with `as`"));
        }
        let index = *self.participant_index.entry(id.text.clone()).or_insert_with(|| {
            let shown = id.text.replace("\\n", " ");
            self.participants.push(Participant { id: id.clone(), shown, order: 0 });
            self.participants.len() - 1
        });
        if let Some(shown) = shown.filter(|shown| !shown.is_empty()) {
            decodable(&shown, id.pos, "participant")?;
            self.participants[index].shown = shown;
        }
        Ok(())
    }

    /// Draws a participant after those with a lower `order`.
    pub fn order(&mut self, id: &Name, order: i64) {
        if let Some(&index) = self.participant_index.get(&id.text) {
            self.participants[index].order = order;
        }
    }

    /// Adds a message between known participants. No sender, or no receiver, is the outside.
    pub fn arrow(
        &mut self,
        pos: Pos,
        from: Option<Name>,
        to: Vec<Name>,
        label: Name,
    ) -> Result<(), Diagnostic> {
        decodable(&label.text, label.pos, "label")?;
        self.arrows += 1;
        if self.arrows > limits::SIZE {
            self.past_limit = true;
            let message =
                format!("this diagram has more than the limit of {} arrows", limits::SIZE);
            return Err(Diagnostic::error(pos, message).help("use a loop for what repeats"));
        }
        let key = label::key(&label.text);
        self.labels.entry(key.clone()).or_insert(label.text);
        let to = match (&from, to.as_slice()) {
            (_, []) => Target::Outside,
            (Some(from), [to]) if from.text == to.text => Target::Local,
            _ => Target::Lifelines(to),
        };
        let message =
            Name { text: key, pos: if label.pos.range().is_empty() { pos } else { label.pos } };
        let kind = Kind::Arrow(Arrow { from, to, message, key: None });
        self.statements().push(Statement { pos, kind });
        Ok(())
    }

    /// Takes note of the label of an arrow that is left out, since names depend on all the labels.
    pub fn omitted_arrow(&mut self, label: String) {
        self.labels.entry(label::key(&label)).or_insert(label);
    }

    /// Adds scenery before the next statement.
    pub fn show(&mut self, shown: Shown) {
        let block = self.block();
        block.scenery.push(Scenery { before: block.statements.len(), shown });
    }

    /// Keeps the `lines` of the next arrow's `label`, unless breaking it has changed its words, as
    /// it does where markup spans a break.
    pub fn show_lines(&mut self, label: &Name, lines: &str) {
        let lines = lines.trim();
        if lines.contains('\n') && label::key(lines) == label::key(&label.text) {
            self.show(Shown::Label(lines.to_owned()));
        }
    }

    /// The innermost open frame, and where it was opened.
    pub fn innermost(&self) -> Option<(FrameKeyword, Pos)> {
        self.open.last().map(|open| (open.frame, open.pos))
    }

    pub fn open(
        &mut self,
        frame: FrameKeyword,
        pos: Pos,
        caption: String,
    ) -> Result<(), Diagnostic> {
        // The diagram's body is a block too.
        if self.open.len() + 1 >= limits::NESTING {
            self.past_limit = true;
            let message = format!("blocks nest deeper than the limit of {}", limits::NESTING);
            return Err(Diagnostic::error(pos, message).help("check for a missing `end` above"));
        }
        self.open.push(Open { frame, pos, earlier: Vec::new(), current: captioned(caption) });
        Ok(())
    }

    /// Begins the next operand of the innermost frame.
    pub fn divide(&mut self, caption: String) {
        if let Some(open) = self.open.last_mut() {
            open.earlier.push(std::mem::replace(&mut open.current, captioned(caption)));
        }
    }

    /// Closes the innermost frame with the `end` at `end`.
    pub fn close(&mut self, end: Pos) -> Result<(), Diagnostic> {
        let Some(Open { frame, pos, mut earlier, current: mut block }) = self.open.pop() else {
            return Err(Diagnostic::error(end, "this `end` has no block to close")
                .help("remove it, or open a block such as `alt` or `loop` above it"));
        };
        let kind = match frame {
            _ if !earlier.is_empty() => {
                earlier.push(block);
                Kind::Compose(
                    if frame == FrameKeyword::Par { Operator::Par } else { Operator::Alt },
                    earlier,
                )
            }
            FrameKeyword::Alt | FrameKeyword::Opt => Kind::Opt(block),
            FrameKeyword::Loop => {
                Kind::Loop(rounds::from_label(block.caption.as_deref().unwrap_or(""), pos)?, block)
            }
            FrameKeyword::Break => {
                block.statements.push(Statement { pos, kind: Kind::Break });
                Kind::Opt(block)
            }
            FrameKeyword::Par | FrameKeyword::Critical | FrameKeyword::Group => {
                if frame == FrameKeyword::Par && block.statements.len() > 1 {
                    let message = "this `par` has one operand, so its messages keep their order";
                    let help = "separate the operands, with `else` in PlantUML or `and` in Mermaid";
                    self.warnings.push(Diagnostic::warning(pos, message).help(help));
                }
                if frame == FrameKeyword::Group
                    && let Some(keyword) = block.caption.as_deref().and_then(imitated_keyword)
                {
                    let message = format!(
                        "this group is drawn like `{keyword}`, but its messages come once, in order"
                    );
                    let help = format!("write `{keyword}` without `group`");
                    self.warnings.push(Diagnostic::warning(pos, message).help(help));
                }
                if block.caption.is_none() || block.statements.is_empty() {
                    backdrop::append(self.block(), block);
                    return Ok(());
                }
                Kind::Compose(Operator::Seq, vec![block])
            }
        };
        self.statements().push(Statement { pos, kind });
        Ok(())
    }

    fn block(&mut self) -> &mut Block {
        self.open.last_mut().map_or(&mut self.body, |open| &mut open.current)
    }

    fn statements(&mut self) -> &mut Vec<Statement> {
        &mut self.block().statements
    }

    pub fn finish(mut self, warnings: &mut Vec<Diagnostic>) -> Result<Spec, Errors> {
        warnings.append(&mut self.warnings);
        if !self.errors.is_empty() {
            return Err(self.errors);
        }
        if let Some(open) = self.open.last() {
            let error = Diagnostic::error(open.pos, "this block is never closed");
            return Err(error.help("add `end` after its last line").into());
        }
        self.participants.sort_by_key(|participant| participant.order);
        let ids: Vec<&str> = self.participants.iter().map(|one| one.id.text.as_str()).collect();
        let named = ids.iter().map(|&id| id.to_owned()).zip(naming::lifeline_names(&ids));
        let mut lifelines: BTreeMap<String, String> = named.collect();
        pins::apply(&self.pins.lifelines, &mut lifelines, warnings)?;
        let labels: Vec<&str> = self.labels.values().map(String::as_str).collect();
        let mut messages: BTreeMap<String, String> =
            self.labels.keys().cloned().zip(naming::message_names(&labels)).collect();
        pins::apply(&self.pins.messages, &mut messages, warnings)?;

        self.backdrop.add_to(&mut self.body);
        let mut spec = Spec { body: self.body, ..Spec::default() };
        spec.rename(|kind, old| match kind {
            // A note may stand by a participant that the diagram does not have.
            NameKind::Lifeline => Some(lifelines.get(old).cloned().unwrap_or_default()),
            NameKind::Message => messages.get(old).cloned(),
            NameKind::Fragment | NameKind::Key => None,
        });
        let declared = spec.lifelines.insert(Vec::new());
        for Participant { id, shown, .. } in self.participants {
            let text = lifelines[&id.text].clone();
            if shown != text {
                spec.labels.lifelines.insert(text.clone(), shown);
            }
            declared.push(Name { text, pos: id.pos });
        }
        let named = messages.into_values().zip(self.labels.into_values());
        spec.labels.messages = named.filter(|(name, label)| name != label).collect();
        Ok(spec)
    }
}

fn captioned(caption: String) -> Block {
    Block { caption: Some(caption).filter(|text| !text.is_empty()), ..Block::default() }
}

/// The frame that a group with this caption looks like, as `group loop [each port]` does.
fn imitated_keyword(caption: &str) -> Option<&'static str> {
    let tab = caption.split('[').next()?.trim();
    ["alt", "opt", "par", "loop", "break"].into_iter().find(|word| word.eq_ignore_ascii_case(tab))
}

fn decodable(text: &str, pos: Pos, what: &str) -> Result<(), Diagnostic> {
    if text.contains(UNDECODABLE) {
        let error = Diagnostic::error(pos, format!("this {what} has bytes that are not UTF-8"));
        return Err(error.help("save the file as UTF-8"));
    }
    Ok(())
}
