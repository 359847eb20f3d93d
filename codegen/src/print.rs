//! Writes a syntax tree in seqmon's language.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::printable;
use crate::source::Pos;
use crate::syntax::{
    ActionRef, Arrow, Block, Fragment, Kind, Name, Operator, Origin, Rounds, Spec,
};

/// The text of `spec`, with the same traces and no `include`. Labels and guards become comments.
pub fn print(spec: &Spec) -> String {
    let mut printer = Printer::new(spec);
    printer.declarations();
    for statement in spec.statements() {
        if let Kind::Ref(name) = &statement.kind {
            printer.definition(&name.text);
        }
    }
    printer.block(&spec.body, 0);
    printer.text
}

/// `a -> b: m;` or `a -> (b, c): m;`
pub(crate) fn arrow_text(from: &str, to: &[&str], message: &str) -> String {
    match to {
        [receiver] => format!("{from} -> {receiver}: {message};"),
        _ => format!("{from} -> ({}): {message};", to.join(", ")),
    }
}

/// A time in the largest unit that keeps it whole, such as `10 ms`.
pub fn duration_text(microseconds: u64) -> String {
    let units = [(1_000_000, "s"), (1_000, "ms")];
    let (size, unit) =
        units.into_iter().find(|(size, _)| microseconds.is_multiple_of(*size)).unwrap_or((1, "us"));
    format!("{} {unit}", microseconds / size)
}

/// A declaration that no picture can show but as text.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// Where it is written.
    pub pos: Pos,
    /// What to call it in a sentence.
    pub what: &'static str,
    /// Its text, without the `;`.
    pub text: String,
}

/// The declarations of `spec` that change its traces or time them, but for its view.
pub fn declarations(spec: &Spec) -> Vec<Declaration> {
    let declared = &spec.declarations;
    let mut all = Vec::new();
    let mut add =
        |pos: Pos, what: &'static str, text: String| all.push(Declaration { pos, what, text });
    if let Some(key) = &declared.key {
        add(key.pos, "`key`", format!("key {}", key.text));
    }
    if let Some(pos) = declared.hide_local {
        add(pos, "`hide`", "hide local".to_owned());
    }
    for (what, keyword, list) in [
        ("`hide`", "hide", &declared.hidden),
        ("`ignore`", "ignore", &declared.ignored),
        ("`never`", "never", &declared.never),
    ] {
        if let Some(first) = list.first() {
            add(first.pos, what, format!("{keyword} {}", actions(list, ", ")));
        }
    }
    for deadline in &spec.deadlines {
        let [after, expect] = [&deadline.after, &deadline.expect].map(|list| actions(list, " | "));
        let within = duration_text(deadline.within_us);
        add(deadline.pos, "a deadline", format!("after {after} expect {expect} within {within}"));
    }
    for quiet in &spec.quiet_times {
        let [after, forbid, unless] =
            [&quiet.after, &quiet.forbid, &quiet.unless].map(|list| actions(list, " | "));
        let time = duration_text(quiet.for_us);
        let unless = if unless.is_empty() { unless } else { format!(" unless {unless}") };
        add(quiet.pos, "a quiet time", format!("after {after} forbid {forbid} for {time}{unless}"));
    }
    all
}

fn actions(list: &[ActionRef], separator: &str) -> String {
    list.iter().map(ActionRef::to_string).collect::<Vec<_>>().join(separator)
}

/// Names with commas between them.
pub fn list<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    names.into_iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(", ")
}

struct Printer<'a> {
    spec: &'a Spec,
    fragments: BTreeMap<&'a str, &'a Fragment>,
    uses: BTreeMap<&'a str, usize>,
    /// The name under which each fragment is defined. A file that is included once has none.
    defined: BTreeMap<&'a str, String>,
    text: String,
}

impl<'a> Printer<'a> {
    fn new(spec: &'a Spec) -> Self {
        let mut uses = BTreeMap::new();
        for statement in spec.statements() {
            if let Kind::Ref(name) = &statement.kind {
                *uses.entry(name.text.as_str()).or_default() += 1;
            }
        }
        let fragments = spec.fragment_index();
        let mut defined = BTreeMap::new();
        let mut free_names = (1..)
            .map(|number: u64| format!("included{number}"))
            .filter(|name| !fragments.contains_key(name.as_str()));
        for (&name, &count) in &uses {
            match fragments.get(name).map(|fragment| fragment.origin) {
                Some(Origin::Included) if count == 1 => {}
                Some(Origin::Included) => {
                    defined.extend(free_names.next().map(|free| (name, free)))
                }
                Some(Origin::Declared) | None => defined.extend([(name, name.to_owned())]),
            }
        }
        drop(free_names);
        Self { spec, fragments, uses, defined, text: String::new() }
    }

    fn line(&mut self, depth: usize, code: &str, comment: Option<&String>) {
        let comment = comment.map(|text| format!("// {}", printable(&text.replace('\n', " "))));
        let line = [code, comment.as_deref().unwrap_or_default()].join(" ");
        self.text.extend(std::iter::repeat_n("    ", depth).chain([line.trim(), "\n"]));
    }

    fn declarations(&mut self) {
        let spec = self.spec;
        let lifelines = spec.all_lifelines();
        if spec.lifelines.is_some() && !lifelines.is_empty() {
            self.line(0, &format!("lifelines {};", list(lifelines)), None);
        }
        if let Some(messages) = spec.messages.as_ref().filter(|names| !names.is_empty()) {
            // The list need not have had the messages that an included file only declares.
            let declared = spec.declarations.actions().filter_map(|action| action.message.as_ref());
            let mut seen = BTreeSet::new();
            let all = messages.iter().chain(declared).filter(|name| seen.insert(&name.text));
            self.line(0, &format!("messages {};", list(all)), None);
        }
        if let Some(view) = &spec.view {
            self.line(0, &format!("view {};", list(view)), None);
        }
        for declaration in declarations(spec) {
            self.line(0, &(declaration.text + ";"), None);
        }
        if !self.text.is_empty() {
            self.text.push('\n');
        }
    }

    fn definition(&mut self, name: &str) {
        if self.uses.remove(name).is_some()
            && let Some(defined) = self.defined.get(name)
        {
            self.line(0, &format!("fragment {defined} {{"), None);
            self.fragment_body(name, 1);
            self.line(0, "}", None);
            self.text.push('\n');
        }
    }

    fn fragment_body(&mut self, name: &str, depth: usize) {
        let Some(&fragment) = self.fragments.get(name) else { return };
        // One round of a loop stops a `break` as the end of an included file does.
        if fragment.origin == Origin::Included && self.spec.may_break(&fragment.body) {
            self.enclosed("loop 1", &fragment.body, depth);
        } else {
            self.block(&fragment.body, depth);
        }
    }

    fn block(&mut self, block: &Block, depth: usize) {
        for statement in &block.statements {
            match &statement.kind {
                Kind::Arrow(arrow) => self.arrow(arrow, depth),
                Kind::Compose(operator, operands) => self.compose(operator, operands, depth),
                Kind::Opt(body) => self.enclosed("opt", body, depth),
                Kind::Partial(body) => self.enclosed("partial", body, depth),
                Kind::Try(blocks) => self.joined("try", "catch", blocks, depth),
                Kind::Loop(rounds, body) => self.enclosed(&loop_text(*rounds), body, depth),
                Kind::Break => self.line(depth, "break;", None),
                Kind::Ref(name) => match self.defined.get(name.text.as_str()) {
                    Some(defined) => self.line(depth, &format!("ref {defined};"), None),
                    None => self.fragment_body(&name.text, depth),
                },
                Kind::Include(path) => self.line(depth, &format!("include {path:?};"), None),
            }
        }
    }

    fn arrow(&mut self, arrow: &Arrow, depth: usize) {
        let label = self.spec.labels.messages.get(&arrow.message.text);
        let message = match &arrow.key {
            Some(key) => format!("{}({})", arrow.message.text, key.text),
            None => arrow.message.text.clone(),
        };
        let mut receivers: Vec<&str> =
            arrow.receivers().iter().map(|name| name.text.as_str()).collect();
        // A diagram's local step is only a send, but a hidden one must still read as local.
        if receivers.is_empty() && arrow.is_local() && self.spec.declarations.hide_local.is_some() {
            receivers.extend(arrow.from.as_ref().map(|name| name.text.as_str()));
        }
        if let Some(from) = arrow.from.as_ref().filter(|_| !receivers.is_empty()) {
            return self.line(depth, &arrow_text(&from.text, &receivers, &message), label);
        }
        for (lifeline, direction) in arrow.ends() {
            let action = direction.action_name(&lifeline.text, &message);
            self.line(depth, &format!("{action};"), label);
        }
    }

    fn compose(&mut self, operator: &Operator, operands: &[Block], depth: usize) {
        let keyword = match operator {
            Operator::Seq => None,
            Operator::Strict => Some("strict".to_owned()),
            Operator::Alt => Some("alt".to_owned()),
            Operator::Par => Some("par".to_owned()),
            Operator::Coreg(names) => Some(format!("coreg({})", list(names))),
        };
        if let Some(keyword) = keyword.filter(|_| operands.len() > 1) {
            return self.joined(&keyword, operator.joiner(), operands, depth);
        }
        for operand in operands {
            if operand.caption.is_some() {
                self.line(depth, "", operand.caption.as_ref());
            }
            self.block(operand, depth);
        }
    }

    fn joined(&mut self, keyword: &str, joiner: &str, blocks: &[Block], depth: usize) {
        let mut opening = format!("{keyword} {{");
        for block in blocks {
            self.line(depth, &opening, block.caption.as_ref());
            self.block(block, depth + 1);
            opening = format!("}} {joiner} {{");
        }
        self.line(depth, "}", None);
    }

    fn enclosed(&mut self, keyword: &str, body: &Block, depth: usize) {
        self.joined(keyword, "", std::slice::from_ref(body), depth);
    }
}

fn loop_text(rounds: Rounds) -> String {
    match rounds {
        Rounds::ANY => "loop".to_owned(),
        Rounds::Weak => "loop weak".to_owned(),
        Rounds::Strict { min, max: None } => format!("loop {min}.."),
        Rounds::Strict { min, max: Some(max) } if min == max => format!("loop {min}"),
        Rounds::Strict { min, max: Some(max) } => format!("loop {min}..={max}"),
    }
}
