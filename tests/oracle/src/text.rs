//! A sample in seqmon's language.

use std::fmt;

use crate::{Action, Block, Declared, LIFELINES, Lifelines, MESSAGES, Sample, Statement};

pub(crate) fn lifelines(set: Lifelines) -> Vec<&'static str> {
    (0..3).filter(|at| set >> at & 1 == 1).map(|at| LIFELINES[at]).collect()
}

/// `x` or `y`, with the number of its arrow in a located sample: `x_3`.
fn message(action: &Action) -> String {
    let name = MESSAGES[usize::from(action.message) % MESSAGES.len()];
    match usize::from(action.message) / MESSAGES.len() {
        0 => name.to_owned(),
        arrow => format!("{name}_{arrow}"),
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_send { '!' } else { '?' };
        write!(f, "{}{sign}{}", LIFELINES[usize::from(self.lifeline)], message(self))
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = Writer { prefers_terms: self.prefers_terms, fragments: Vec::new() };
        let body = writer.block(&self.body);
        let view =
            self.view().map_or(String::new(), |names| format!("view {}; ", names.join(", ")));
        write!(f, "lifelines a, b, c; {view}")?;
        let Declared { ignored, hidden, has_never, is_keyed } = &self.declared;
        ignored.iter().try_for_each(|action| write!(f, "ignore {action}; "))?;
        hidden.iter().try_for_each(|action| write!(f, "hide {action}; "))?;
        f.write_str(if *has_never { "never a?junk; " } else { "" })?;
        let statements = format!("{body} {}", writer.fragments.join(" "));
        if *is_keyed {
            write!(f, "key id; {}", keyed(&statements))
        } else {
            f.write_str(&statements)
        }
    }
}

/// `statements` with the key after each message `x`. No other word has that letter.
pub(crate) fn keyed(statements: &str) -> String {
    statements.replace('x', "x(id)")
}

struct Writer {
    prefers_terms: bool,
    fragments: Vec<String>,
}

impl Writer {
    fn block(&mut self, block: &Block) -> String {
        block.iter().map(|statement| self.statement(statement)).collect::<Vec<_>>().join(" ")
    }

    fn blocks(&mut self, keyword: &str, joiner: &str, blocks: &[Block]) -> String {
        let blocks: Vec<String> =
            blocks.iter().map(|block| format!("{{ {} }}", self.block(block))).collect();
        format!("{keyword} {}", blocks.join(&format!(" {joiner} ")))
    }

    fn statement(&mut self, statement: &Statement) -> String {
        if let Some(term) = term(statement).filter(|_| self.prefers_terms) {
            return term + ";";
        }
        let mut enclosed =
            |keyword: &str, body: &Block| format!("{keyword} {{ {} }}", self.block(body));
        match statement {
            Statement::Action(action) => format!("{action};"),
            Statement::Arrow(send, receivers) => {
                let names: Vec<&str> =
                    receivers.iter().map(|&at| LIFELINES[usize::from(at)]).collect();
                let to = if let [only] = names[..] {
                    only.to_owned()
                } else {
                    format!("({})", names.join(", "))
                };
                format!("{} -> {to}: {};", LIFELINES[usize::from(send.lifeline)], message(send))
            }
            Statement::Opt(body) => enclosed("opt", body),
            Statement::Loop(0, None, body) => enclosed("loop", body),
            Statement::Loop(min, None, body) => enclosed(&format!("loop {min}.."), body),
            Statement::Loop(min, Some(max), body) if min == max => {
                enclosed(&format!("loop {min}"), body)
            }
            Statement::Loop(min, Some(max), body) => enclosed(&format!("loop {min}..={max}"), body),
            Statement::WeakLoop(body) => enclosed("loop weak", body),
            Statement::Partial(body) => enclosed("partial", body),
            Statement::Try(blocks) => self.blocks("try", "catch", blocks),
            Statement::Seq(blocks) => self.block(&blocks.concat()),
            Statement::Strict(blocks) => self.blocks("strict", "then", blocks),
            Statement::Alt(blocks) => self.blocks("alt", "else", blocks),
            Statement::Par(blocks) => self.blocks("par", "and", blocks),
            Statement::Coreg(free, blocks) => {
                self.blocks(&format!("coreg({})", lifelines(*free).join(", ")), "and", blocks)
            }
            Statement::Break => "break;".to_owned(),
            Statement::Ref(uses, body) => {
                let body = self.block(body);
                let name = format!("f{}", self.fragments.len());
                self.fragments.push(format!("fragment {name} {{ {body} }}"));
                format!("ref {name}; ").repeat(*uses)
            }
        }
    }
}

/// The statement in the paper's notation, if that has it.
fn term(statement: &Statement) -> Option<String> {
    let operand =
        |block: &Block| match block.iter().map(term).collect::<Option<Vec<String>>>()?.as_slice() {
            [] => Some("empty".to_owned()),
            [only] => Some(only.clone()),
            terms => Some(format!("seq({})", terms.join(", "))),
        };
    let apply = |operator: &str, blocks: &[Block]| {
        Some(format!(
            "{operator}({})",
            blocks.iter().map(operand).collect::<Option<Vec<String>>>()?.join(", ")
        ))
    };
    match statement {
        Statement::Action(action) => Some(action.to_string()),
        Statement::Arrow(send, receivers) => {
            let receives = receivers
                .iter()
                .map(|&lifeline| Statement::Action(Action { lifeline, is_send: false, ..*send }));
            apply("strict", &[vec![Statement::Action(*send)], receives.collect()])
        }
        Statement::Seq(blocks) => apply("seq", blocks),
        Statement::Strict(blocks) => apply("strict", blocks),
        Statement::Alt(blocks) => apply("alt", blocks),
        Statement::Par(blocks) => apply("par", blocks),
        Statement::Coreg(free, blocks) => {
            apply(&format!("coreg({})", lifelines(*free).join(", ")), blocks)
        }
        Statement::Opt(body) => apply("alt", &[body.clone(), Vec::new()]),
        Statement::Loop(0, None, body) => apply("loopS", std::slice::from_ref(body)),
        Statement::WeakLoop(body) => apply("loopW", std::slice::from_ref(body)),
        Statement::Partial(body) => apply("partial", std::slice::from_ref(body)),
        Statement::Loop(..) | Statement::Try(_) | Statement::Break | Statement::Ref(..) => None,
    }
}
