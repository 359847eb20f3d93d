//! Writes a syntax tree in seqmon's language.

use std::collections::BTreeMap;

use crate::diagnostic::printable;
use crate::syntax::{Arrow, Block, Deadline, Fragment, Kind, Name, Operator, Origin, Rounds, Spec};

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

/// A deadline as it is declared, without the `;`.
pub fn deadline_text(deadline: &Deadline) -> String {
    let expect: Vec<String> = deadline.expect.iter().map(|action| action.name()).collect();
    let within = duration_text(deadline.within_us);
    format!("after {} expect {} within {within}", deadline.after.name(), expect.join(" | "))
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
                _ => defined.extend([(name, name.to_owned())]),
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
            self.line(0, &format!("messages {};", list(messages)), None);
        }
        if let Some(view) = &spec.view {
            self.line(0, &format!("view {};", list(view)), None);
        }
        for deadline in &spec.deadlines {
            self.line(0, &(deadline_text(deadline) + ";"), None);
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
        let message = &arrow.message.text;
        let label = self.spec.labels.messages.get(&arrow.message.text);
        let receivers: Vec<&str> =
            arrow.receivers().iter().map(|name| name.text.as_str()).collect();
        match &arrow.from {
            Some(from) if !receivers.is_empty() => {
                self.line(depth, &arrow_text(&from.text, &receivers, message), label)
            }
            _ => {
                for (lifeline, direction) in arrow.ends() {
                    self.line(
                        depth,
                        &format!("{};", direction.action_name(&lifeline.text, message)),
                        label,
                    );
                }
            }
        }
    }

    fn compose(&mut self, operator: &Operator, operands: &[Block], depth: usize) {
        let mut opening = match operator {
            Operator::Strict if operands.len() > 1 => "strict {".to_owned(),
            Operator::Alt if operands.len() > 1 => "alt {".to_owned(),
            Operator::Par if operands.len() > 1 => "par {".to_owned(),
            Operator::Coreg(names) if operands.len() > 1 => format!("coreg({}) {{", list(names)),
            _ => {
                for operand in operands {
                    if operand.caption.is_some() {
                        self.line(depth, "", operand.caption.as_ref());
                    }
                    self.block(operand, depth);
                }
                return;
            }
        };
        for operand in operands {
            self.line(depth, &opening, operand.caption.as_ref());
            self.block(operand, depth + 1);
            opening = format!("}} {} {{", operator.joiner());
        }
        self.line(depth, "}", None);
    }

    fn enclosed(&mut self, keyword: &str, body: &Block, depth: usize) {
        self.line(depth, &format!("{keyword} {{"), body.caption.as_ref());
        self.block(body, depth + 1);
        self.line(depth, "}", None);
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
