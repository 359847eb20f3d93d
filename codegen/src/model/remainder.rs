//! Writes a term in seqmon's language, to show what remains of an interaction.

use super::{Action, Model};
use crate::syntax::Direction;
use crate::term::{Node, Region, TermId};

/// Deeper blocks are cut, which also bounds the recursion.
const SHOWN_DEPTH: usize = 24;

impl Model {
    /// The lines of `term`, indented. Past `max_lines` they end with `…`.
    pub fn lines(&self, term: TermId, max_lines: usize) -> Vec<String> {
        let mut writer = Writer { model: self, lines: Vec::new(), max_lines };
        let (term, ignored) = self.without_ignored(term);
        if !ignored.is_empty() {
            let names: Vec<&str> =
                ignored.iter().map(|&it| self.alphabet[it].name.as_str()).collect();
            writer.line(0, &format!("ignore {};", names.join(", ")));
        }
        writer.block(term, 0);
        if writer.lines.len() > max_lines {
            writer.lines.truncate(max_lines);
            writer.lines.push("…".to_owned());
        }
        writer.lines
    }
}

struct Writer<'a> {
    model: &'a Model,
    lines: Vec<String>,
    max_lines: usize,
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        self.lines.push(format!("{}{text}", "    ".repeat(depth)));
    }

    fn is_full(&self) -> bool {
        self.lines.len() > self.max_lines
    }

    fn block(&mut self, term: TermId, depth: usize) {
        if depth > SHOWN_DEPTH {
            return self.line(depth, "…");
        }
        let terms = &self.model.terms;
        let mut pending = vec![term];
        while let Some(term) = pending.pop().filter(|_| !self.is_full()) {
            if let Some(arrow) = self.arrow(term) {
                self.line(depth, &arrow);
                continue;
            }
            match terms.node(term) {
                Node::Empty | Node::Action(_) => {}
                Node::Coreg(Region::SEQ, x, y) => pending.extend([y, x]),
                Node::Strict(x, y) if terms.involves(term).iter().count() == 1 => {
                    pending.extend([y, x])
                }
                Node::Strict(..) => self.operands(term, "strict", "then", depth),
                Node::Alt(x, TermId::EMPTY) | Node::Alt(TermId::EMPTY, x) => {
                    self.enclosed(x, "opt", depth)
                }
                Node::Alt(x, y) => match self.catch_of(x, y) {
                    Some(catch) => self.try_and_catch(x, catch, depth),
                    None => self.operands(term, "alt", "else", depth),
                },
                Node::Coreg(Region::PAR, ..) => self.operands(term, "par", "and", depth),
                Node::Coreg(region, ..) => {
                    self.operands(term, &format!("coreg({})", self.names(region)), "and", depth);
                }
                Node::Partial(Region::NONE, x) => self.enclosed(x, "partial", depth),
                Node::Partial(avoided, x) => {
                    let keyword =
                        format!("partial /* with nothing more on {} */", self.names(avoided));
                    self.enclosed(x, &keyword, depth);
                }
                Node::LoopS(x) => self.enclosed(x, "loop", depth),
                Node::LoopW(x) => self.enclosed(x, "loop weak", depth),
            }
        }
    }

    fn names(&self, region: Region) -> String {
        let names = &self.model.alphabet.lifelines;
        let lifelines = self.model.terms.lifelines_of(region).iter();
        lifelines.map(|at| names[usize::from(at)].as_str()).collect::<Vec<_>>().join(", ")
    }

    /// `y`, if `cut_short` is `seq(partial(body), y)`.
    fn catch_of(&self, body: TermId, cut_short: TermId) -> Option<TermId> {
        let terms = &self.model.terms;
        let Node::Coreg(Region::SEQ, beginning, catch) = terms.node(cut_short) else { return None };
        (terms.node(beginning) == Node::Partial(Region::NONE, body)).then_some(catch)
    }

    fn try_and_catch(&mut self, body: TermId, catch: TermId, depth: usize) {
        self.line(depth, "try {");
        self.block(body, depth + 1);
        self.enclosed(catch, "} catch", depth);
    }

    /// What follows the message of `action`: the key in brackets, if it has it.
    fn key(&self, action: &Action) -> String {
        let key = self.model.alphabet.key.as_ref().filter(|_| action.is_keyed);
        key.map(|key| format!("({key})")).unwrap_or_default()
    }

    fn enclosed(&mut self, body: TermId, keyword: &str, depth: usize) {
        self.line(depth, &format!("{keyword} {{"));
        self.block(body, depth + 1);
        self.line(depth, "}");
    }

    /// A nest of one operator, as one statement.
    fn operands(&mut self, term: TermId, keyword: &str, joiner: &str, depth: usize) {
        let terms = &self.model.terms;
        let mut pending = vec![term];
        let mut opening = format!("{keyword} {{");
        while let Some(next) = pending.pop().filter(|_| !self.is_full()) {
            match (terms.node(term), terms.node(next)) {
                (Node::Strict(..), Node::Strict(x, y)) if self.arrow(next).is_none() => {
                    pending.extend([y, x])
                }
                (Node::Alt(..), Node::Alt(x, y)) if self.catch_of(x, y).is_none() => {
                    pending.extend([y, x])
                }
                (Node::Coreg(outer, ..), Node::Coreg(inner, x, y)) if outer == inner => {
                    pending.extend([y, x])
                }
                _ => {
                    self.line(depth, &std::mem::replace(&mut opening, format!("}} {joiner} {{")));
                    self.block(next, depth + 1);
                }
            }
        }
        self.line(depth, "}");
    }

    fn action(&self, term: TermId) -> Option<&Action> {
        let Node::Action(letter) = self.model.terms.node(term) else { return None };
        Some(&self.model.alphabet[self.model.action(letter)])
    }

    /// The statement for a term that is an action or a whole arrow.
    fn arrow(&self, term: TermId) -> Option<String> {
        let terms = &self.model.terms;
        let Node::Strict(send, mut rest) = terms.node(term) else {
            return self.action(term).map(|action| format!("{}{};", action.name, self.key(action)));
        };
        let send = self.action(send).filter(|action| action.direction == Direction::Send)?;
        let lifeline =
            |action: &Action| self.model.alphabet.lifelines[usize::from(action.lifeline)].as_str();
        let mut receivers = Vec::new();
        while rest != TermId::EMPTY {
            let first;
            (first, rest) = match terms.node(rest) {
                Node::Coreg(Region::SEQ, x, y) => (x, y),
                _ => (rest, TermId::EMPTY),
            };
            let receives = |action: &&Action| {
                action.direction == Direction::Receive && action.message == send.message
            };
            receivers.push(lifeline(self.action(first).filter(receives)?));
        }
        let message = format!("{}{}", send.message, self.key(send));
        Some(crate::print::arrow_text(lifeline(send), &receivers, &message))
    }
}
