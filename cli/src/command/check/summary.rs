//! What `check` says at the end of a trace.

use seqmon_codegen::diagnostic::printable;
use seqmon_codegen::source::Sources;
use seqmon_host::check::{Checker, Outcome, Repeat};
use seqmon_host::run::Standing;
use seqmon_host::trace::Key;
use seqmon_host::words::{counted, either, elapsed, joined};
use serde_json::{Value, json};

use super::Check;
use crate::{json, output};

pub(super) struct Summary<'a> {
    pub args: &'a Check,
    pub checker: &'a Checker<'a>,
    pub outcome: &'a Outcome,
    pub name: &'a str,
}

impl Summary<'_> {
    /// Where the run ended: in the slice of the first unfinished key, if there is one.
    pub fn standing(&self) -> Standing {
        self.checker.standing(self.checker.unfinished_keys().first())
    }

    fn verdict(&self) -> &'static str {
        if self.checker.is_complete() { "complete" } else { "incomplete" }
    }

    fn expected(&self) -> Vec<&str> {
        let mut names = self.checker.explainer().names(&self.checker.expected());
        names.sort_unstable();
        names
    }

    /// The line for a trace, of which `object` has the name and the first violation.
    pub fn json(&self, mut object: Value) -> String {
        if self.outcome.violations == 0 {
            object["verdict"] = json!(self.verdict());
            object["index"] = Value::Null;
            object["expected"] = json!(self.expected());
            let keys = self.checker.unfinished_keys();
            if !keys.is_empty() {
                object["unfinished_keys"] = keys.iter().map(json::key).collect();
            }
        }
        if self.args.timing {
            let timing = self.outcome.responses.iter().enumerate().map(|(number, responses)| {
                let spread = responses.spread();
                json!({
                    "deadline": json::deadline(self.checker.explainer(), number),
                    "count": responses.count,
                    "missed": responses.missed,
                    "least_ns": spread.map(|it| saturated(it.least_ns)),
                    "median_ns": spread.map(|it| saturated(it.median_ns)),
                    "worst_ns": spread.map(|it| saturated(it.worst_ns)),
                    "worst_line": spread.map(|it| it.worst_line),
                })
            });
            object["timing"] = timing.collect();
        }
        json::line(&object)
    }

    pub fn text(&self, sources: &Sources) -> String {
        let mut text = String::new();
        let mut lines = Vec::new();
        if self.outcome.violations == 0 {
            lines.push(self.verdict_line());
        } else if self.args.recover.is_some() {
            lines.extend(self.violation_lines());
        }
        let has_ended = self.outcome.violations == 0 || self.args.recover.is_some();
        if self.args.complete && has_ended && !self.checker.is_complete() {
            let key = self.checker.unfinished_keys().into_iter().next();
            let place =
                self.name.to_owned() + &key.map_or(String::new(), |key| format!(", key {key}"));
            let explanation = self.checker.explainer().unfinished(&self.standing(), &place);
            text = output::explanation(sources, &explanation);
        }
        if self.args.timing {
            lines.extend(self.timing_lines());
        }
        text.extend(lines.iter().map(|line| printable(line) + "\n"));
        text
    }

    fn verdict_line(&self) -> String {
        let count = counted(self.outcome.count, "action");
        let mut line = format!("{}: {} after {count}", self.name, self.verdict());
        if !self.checker.is_complete() {
            let keys = self.checker.unfinished_keys();
            let expected = self.expected();
            if !expected.is_empty() {
                line += &format!("; next would be {}", either(expected));
            }
            if !keys.is_empty() {
                let listed = joined(keys.iter().map(Key::to_string), ", ");
                line += &format!("; {}: {listed}", counted(keys.len() as u64, "unfinished key"));
            }
        }
        line
    }

    fn violation_lines(&self) -> Vec<String> {
        let Outcome { count, violations, repeats, .. } = self.outcome;
        let mut lines = vec![format!(
            "{}: {} in {}, and {} at the end",
            self.name,
            counted(*violations, "violation"),
            counted(*count, "action"),
            self.verdict()
        )];
        for Repeat { headline, count, first_line, last_line } in repeats {
            lines.push(match count {
                1 => format!("  once, on line {first_line}: {headline}"),
                _ => format!("  {count} times, on lines {first_line} to {last_line}: {headline}"),
            });
        }
        let others = violations - repeats.iter().map(|repeat| repeat.count).sum::<u64>();
        lines.extend((others > 0).then(|| format!("  and {others} of other kinds, not explained")));
        lines
    }

    fn timing_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (number, responses) in self.outcome.responses.iter().enumerate() {
            lines.push(format!("deadline: {}", self.checker.explainer().deadline(number)));
            let spread = responses.spread().map_or(String::new(), |it| {
                let [least, median, worst] = [it.least_ns, it.median_ns, it.worst_ns].map(elapsed);
                format!("; least {least}, median {median}, worst {worst} on line {}", it.worst_line)
            });
            lines.push(format!(
                "  {} answered, {} missed{spread}",
                responses.count, responses.missed
            ));
        }
        lines
    }
}

fn saturated(nanoseconds: u128) -> u64 {
    nanoseconds.try_into().unwrap_or(u64::MAX)
}
