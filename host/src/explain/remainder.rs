//! Shows what remained of an interaction, in about a screen.

use super::{Explainer, Explanation, Listing};
use crate::run::{Remainder, Standing};

/// The lines that all remainders together may take.
const SCREEN_LINES: usize = 20;
const LINE_CHARS: usize = 88;
/// The remainders that are shown, and those that are looked through for different ones.
const SHOWN: usize = 3;
const EXAMINED: usize = 24;
/// The lines that are written out before they are folded.
const UNFOLDED_LINES: usize = 400;

impl Explainer<'_> {
    pub(super) fn add_remainders(&self, standing: &Standing, to: &mut Explanation) {
        let mut listings = Vec::new();
        for remainder in &standing.parts {
            let first = if listings.is_empty() { "what remained" } else { "and beside it" };
            let leads = std::iter::once(first).chain(std::iter::repeat("or else"));
            listings.extend(leads.zip(self.different_texts(remainder)));
            if listings.len() > SHOWN {
                listings.truncate(SHOWN);
                to.notes.push("more could have remained than is shown".to_owned());
                break;
            }
        }
        let room = SCREEN_LINES / listings.len().max(1);
        for (lead, lines) in listings {
            to.listings.push(Listing { lead: lead.to_owned(), lines: fitted(lines, room) });
        }
    }

    fn different_texts(&self, remainder: &Remainder) -> Vec<Vec<String>> {
        let mut texts = Vec::new();
        for &term in remainder.terms.iter().take(EXAMINED) {
            let mut lines = self.model.lines(term, UNFOLDED_LINES);
            if lines.is_empty() {
                lines.push("nothing".to_owned());
            }
            if !texts.contains(&lines) {
                texts.push(lines);
            }
        }
        texts
    }
}

/// `lines` in at most `room` lines. Blocks are put on one line, the deepest first, and what is still
/// too much is cut.
fn fitted(mut lines: Vec<String>, room: usize) -> Vec<String> {
    while lines.len() > room
        && let Some(deepest) = lines.iter().map(|line| indent(line)).max().filter(|&it| it > 0)
    {
        lines = folded(lines, deepest);
    }
    if lines.len() > room {
        lines.truncate(room - 1);
        lines.push("…".to_owned());
    }
    for line in &mut lines {
        if let Some((end, _)) = line.char_indices().nth(LINE_CHARS) {
            line.replace_range(end.., " …");
        }
    }
    lines
}

/// Joins each line that is indented by `depth`, and the brace that closes it, to the line before.
/// An operand that follows such a brace starts a new line, unless it is inside a joined block.
fn folded(lines: Vec<String>, depth: usize) -> Vec<String> {
    let mut result: Vec<String> = Vec::new();
    let mut is_open = false;
    for line in lines {
        let is_inside = indent(&line) == depth;
        let closing = line.trim_start().strip_prefix('}').filter(|_| is_open);
        match (result.last_mut(), closing) {
            (Some(before), _) if is_inside => *before += &format!(" {}", line.trim_start()),
            (Some(before), Some(rest)) => {
                *before += " }";
                let margin = &line[..indent(&line)];
                result.extend((!rest.is_empty()).then(|| format!("{margin}{}", rest.trim_start())));
            }
            _ => result.push(line),
        }
        is_open = is_inside;
    }
    result
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

#[cfg(test)]
mod tests {
    use super::fitted;

    fn fit(room: usize) -> String {
        let text =
            "a!x;\npar {\n    loop {\n        a!y;\n        a!z;\n    }\n} and {\n    b!x;\n}";
        fitted(text.lines().map(str::to_owned).collect(), room).join("\n")
    }

    #[test]
    fn blocks_are_folded_from_the_deepest_before_anything_is_cut() {
        assert_eq!(fit(9).lines().count(), 9);
        assert_eq!(fit(8), "a!x;\npar {\n    loop { a!y; a!z; }\n} and {\n    b!x;\n}");
        assert_eq!(fit(5), "a!x;\npar { loop { a!y; a!z; } }\nand { b!x; }");
        assert_eq!(fit(2), "a!x;\n…");
    }
}
