//! Picks parts of a chart whose branches and loops are only labels. Part 0 comes before the first.

use std::collections::BTreeSet;

use super::language::Diagram;
use super::line::{excerpt, words};
use crate::diagnostic::Diagnostic;
use crate::syntax::Name;

/// The most parts that a diagnostic lists.
const LISTED: usize = 8;

/// Where a part begins.
pub struct Cut {
    pub label: Name,
    pub role: Role,
}

/// What the label at a [`Cut`] stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Branch,
    Loop,
    /// The end of either.
    End,
}

/// The parts that `written` means: a number or the start of a label, or several joined by `+`.
pub fn matching(cuts: &[Cut], written: &str) -> Option<BTreeSet<usize>> {
    let labels: Vec<Vec<String>> = cuts.iter().map(|cut| words(&cut.label.text)).collect();
    let one = |written: &str| {
        if let Ok(number) = written.trim().parse::<usize>() {
            return (!cuts.is_empty() && number <= cuts.len()).then_some(number);
        }
        let wanted = words(written);
        let only = |test: &dyn Fn(&[String]) -> bool| {
            let mut hits = (1..).zip(&labels).filter(|(_, label)| test(label));
            hits.next().filter(|_| !wanted.is_empty() && hits.next().is_none()).map(|(at, _)| at)
        };
        only(&|label| label == wanted).or_else(|| only(&|label| label.starts_with(&wanted)))
    };
    one(written)
        .map(|part| BTreeSet::from([part]))
        .or_else(|| written.split('+').map(one).collect())
}

/// Narrows `diagram` to the parts that `written` means, and warns if it has parts and none is
/// left out. `selector` picks the diagram itself.
pub fn pick(
    diagram: &mut Diagram,
    selector: &str,
    written: Option<&str>,
) -> Result<(), Diagnostic> {
    let cuts = diagram.language.cuts(diagram)?;
    if cuts.is_empty() {
        let error = Diagnostic::error(diagram.pos, "this diagram has no branches to pick from");
        return written.map_or(Ok(()), |_| Err(error.help(format!("write only `#{selector}`"))));
    }
    let describe = |(number, cut): (usize, &Cut)| {
        format!("`#{selector}/{number}` ({})", excerpt(&cut.label.text))
    };
    let listed: Vec<String> = (1..).zip(&cuts).take(LISTED).map(describe).collect();
    let more = if cuts.len() > LISTED { ", …" } else { "" };
    let help = format!(
        "pick a part with {}{more}; part 0 is what comes before, and `#{selector}/0+1` joins two",
        listed.join(", ")
    );
    if let Some(written) = written {
        let Some(parts) = matching(&cuts, written) else {
            let message = format!("`{}` does not pick out a part of this chart", excerpt(written));
            return Err(Diagnostic::error(diagram.pos, message).help(help));
        };
        if parts.len() <= cuts.len() {
            diagram.parts = Some(parts);
            return Ok(());
        }
    }
    for (role, misreading) in [
        (Role::Branch, "a branch, but the chart is read as one plain sequence"),
        (Role::Loop, "a loop, but its messages are read as coming once"),
    ] {
        if let Some(Cut { label, .. }) = cuts.iter().find(|cut| cut.role == role) {
            let message = format!("`{}` looks like {misreading}", excerpt(&label.text));
            diagram.warnings.push(Diagnostic::warning(label.pos, message).help(help.clone()));
        }
    }
    Ok(())
}
