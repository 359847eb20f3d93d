//! AsciiDoc's preprocessor, which gives a document's lines one by one: conditionals and includes.

use super::attributes::{self, Attributes, List};
use crate::diagnostic::Diagnostic;
use crate::read::diagram::document::linked::{Link, Linked, Start};
use crate::read::diagram::line::{Line, excerpt, take_while};
use crate::source::Pos;

/// Includes inside one another.
const DEEPEST: usize = 32;

/// What to make of a condition on an attribute that the document never mentions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unknown {
    /// The attribute is not set, as when Asciidoctor is run with no options.
    Unset,
    /// The condition holds.
    Holds,
}

pub struct Preprocessor<'a, 'b> {
    pub attributes: Attributes,
    pub linked: &'a mut Linked<'b>,
    /// The conditions so far that the document itself does not settle.
    pub guesses: Vec<Pos>,
    unknown: Unknown,
    /// The lines that are left of the document and of each open include, last first.
    files: Vec<Vec<Line>>,
    /// How many conditions are open from the first that failed.
    skipping: usize,
}

/// The name, the target and the attributes of a line such as `include::a.puml[tag=b]`.
pub fn block_macro(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = take_while(text, |c| c.is_ascii_alphanumeric());
    let (target, list) = rest.strip_prefix("::")?.trim_end().strip_suffix(']')?.split_once('[')?;
    Some((name, target, list)).filter(|_| !target.starts_with(' '))
}

impl<'a, 'b> Preprocessor<'a, 'b> {
    pub fn new(mut lines: Vec<Line>, linked: &'a mut Linked<'b>, unknown: Unknown) -> Self {
        lines.reverse();
        let attributes = Attributes::new();
        Self { attributes, linked, guesses: Vec::new(), unknown, files: vec![lines], skipping: 0 }
    }

    /// Whether the latest line came from an included file.
    pub fn is_in_include(&self) -> bool {
        self.files.len() > 1
    }

    /// The line after the latest, as it is written.
    pub fn peek(&self) -> Option<&Line> {
        self.files.last()?.last()
    }

    /// The next line that no condition leaves out.
    pub fn next(&mut self) -> Option<Line> {
        loop {
            let Some(line) = self.files.last_mut()?.pop() else {
                self.files.pop();
                continue;
            };
            match block_macro(&line.text) {
                Some(("endif", ..)) => self.skipping = self.skipping.saturating_sub(1),
                Some((word @ ("ifdef" | "ifndef" | "ifeval"), names, inside)) => {
                    let opens = word == "ifeval" || inside.is_empty();
                    let holds = self.skipping == 0 && self.holds(word, names, inside, line.pos);
                    if opens && !holds {
                        self.skipping += 1;
                    } else if !opens && holds {
                        return Some(line.part(inside));
                    }
                }
                _ if self.skipping == 0 => return Some(line),
                _ => {}
            }
        }
    }

    fn holds(&mut self, word: &str, names: &str, inside: &str, pos: Pos) -> bool {
        let (holds, is_settled) = if word == "ifeval" {
            let expression = self.attributes.replace(inside, pos, self.linked).unwrap_or_default();
            let value =
                compare(&expression).filter(|_| attributes::reference(&expression).is_none());
            (value.unwrap_or(expression.contains("!=")), value.is_some())
        } else {
            let is_set = |name| self.attributes.get(name).is_some();
            let are_set = names.split(',').any(|all| all.split('+').all(is_set));
            let is_known = names.split([',', '+']).all(|name| self.attributes.is_known(name));
            (are_set == (word == "ifdef"), is_known)
        };
        if !is_settled {
            self.guesses.push(pos);
        }
        holds || !is_settled && self.unknown == Unknown::Holds
    }

    /// The file that `target`, a part of `line`, names.
    pub fn link(&mut self, line: &Line, target: &str) -> Result<Link, Diagnostic> {
        let pos = line.pos_of(target);
        let path = self.attributes.replace(target, pos, self.linked)?;
        let path =
            ["partial", "example", "attachment", "image"].iter().fold(path, |path, family| {
                path.replace(&format!("{{{family}sdir}}/"), &format!("{family}$"))
            });
        if let Some((_, name, _)) = attributes::reference(&path) {
            let name = excerpt(name);
            let message = format!("this path needs the attribute `{name}`, which is not set here");
            let help = format!("set `:{name}:` in this document, or give the diagram's own file");
            return Err(Diagnostic::error(pos, message).help(help));
        }
        // Antora's `module:partial$a.puml` is `module/partials/a.puml`.
        Ok(match path.split_once('$') {
            Some((family, rest)) => {
                let path = format!("{}s/{rest}", family.trim_start_matches(':').replace(':', "/"));
                Link { path, pos, start: Start::Above }
            }
            None => Link { path, pos, start: Start::Beside },
        })
    }

    /// Puts the lines of a file next, or those that the attributes `list` pick.
    pub fn include(&mut self, link: &Link, list: &str) -> Result<(), Diagnostic> {
        if self.files.len() > DEEPEST {
            let message = format!("includes nest deeper than the limit of {DEEPEST}");
            return Err(
                Diagnostic::error(link.pos, message).help("look for one that includes itself")
            );
        }
        let mut lines = self.linked.lines(link)?;
        let list = List::parse(&self.attributes.replace(list, link.pos, self.linked)?);
        if let Some(ranges) = list.named.get("lines") {
            keep_ranges(&mut lines, ranges);
        } else if let Some(tags) = list.named.get("tag").or_else(|| list.named.get("tags")) {
            keep_tagged(&mut lines, tags).map_err(|tag| {
                let message = format!("`{}` has no tag `{}`", excerpt(&link.path), excerpt(tag));
                Diagnostic::error(link.pos, message)
                    .help("mark it with `tag::name[]` and `end::name[]`")
            })?;
        }
        lines.reverse();
        self.files.push(lines);
        Ok(())
    }
}

/// The value of a comparison such as `"html5" == "pdf"` or `3 > 2`.
fn compare(expression: &str) -> Option<bool> {
    let signs = ["==", "!=", "<=", ">=", "<", ">"];
    let (sign, (left, right)) =
        signs.iter().find_map(|it| Some((*it, expression.split_once(it)?)))?;
    let [left, right] = [left, right].map(|side| side.trim().trim_matches(['"', '\'']));
    let order = match (left.parse::<f64>(), right.parse::<f64>()) {
        (Ok(left), Ok(right)) => left.partial_cmp(&right)?,
        _ => left.cmp(right),
    };
    Some(match sign {
        "==" => order.is_eq(),
        "!=" => order.is_ne(),
        "<=" => order.is_le(),
        ">=" => order.is_ge(),
        "<" => order.is_lt(),
        _ => order.is_gt(),
    })
}

/// Keeps the lines that `ranges`, such as `1..3;7..`, number from 1.
fn keep_ranges(lines: &mut Vec<Line>, ranges: &str) {
    let range = |text: &str| {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        Some((first.trim().parse::<usize>().ok()?, last.trim().parse().unwrap_or(usize::MAX)))
    };
    let mut ranges: Vec<_> = ranges.split([';', ',']).filter_map(range).collect();
    ranges.sort_unstable_by(|one, other| other.cmp(one));
    let mut number = 0;
    lines.retain(|_| {
        number += 1;
        while ranges.pop_if(|&mut (_, last)| last < number).is_some() {}
        ranges.last().is_some_and(|&(first, _)| first <= number)
    });
}

/// Keeps the regions that `tags`, such as `a;!b`, pick. Fails with a tag that is not there.
fn keep_tagged<'a>(lines: &mut Vec<Line>, tags: &'a str) -> Result<(), &'a str> {
    let choice = |tag: &'a str| (tag.trim_start_matches('!'), !tag.starts_with('!'));
    let choices: std::collections::BTreeMap<_, _> =
        tags.split([';', ',']).map(str::trim).map(choice).collect();
    let mut unseen = choices.clone();
    unseen.retain(|tag, &mut is_kept| is_kept && !tag.starts_with('*'));
    let outside = choices.get("**").copied().unwrap_or(choices.values().all(|is_kept| !is_kept));
    // Whether each open region is kept.
    let mut open = Vec::new();
    lines.retain(|line| {
        let mark = |word| line.text.split_once(word)?.1.split_once("[]").map(|(tag, _)| tag);
        let is_kept = open.last().copied().unwrap_or(outside);
        if let Some(tag) = mark("tag::") {
            unseen.remove(tag);
            open.push(choices.get(tag).or_else(|| choices.get("*")).copied().unwrap_or(is_kept));
            return false;
        } else if mark("end::").is_some() {
            open.pop();
            return false;
        }
        is_kept
    });
    unseen.into_keys().next().map_or(Ok(()), Err)
}
