//! Fills in the C text of the folder `text`.
//!
//! | In a template | Meaning |
//! |---|---|
//! | `@name@` | A value. Alone on a line, an empty one takes the line away. |
//! | `@include name` | Another template, or nothing if it was not given |
//! | `@if a`, `@if !a`, `@if a \| b`, `@else`, `@end` | Lines that depend on flags |
//! | `xx_`, `XX_` | The monitor's name, as it is and in capitals |
//!
//! A value is inserted as it is, and never read as a template, so users' text stays text. A template that names an unknown value
//! or flag is a fault of ours, and panics.

use std::collections::BTreeMap;

/// The template in the file `text/$name`.
macro_rules! text {
    ($name:literal) => {
        include_str!(concat!("text/", $name))
    };
}
pub(super) use text;

#[derive(Clone)]
pub(super) struct Scope {
    name: String,
    values: BTreeMap<&'static str, String>,
    flags: BTreeMap<&'static str, bool>,
    parts: BTreeMap<&'static str, Vec<&'static str>>,
}

impl Scope {
    /// A scope for the monitor called `name`.
    pub fn new(name: &str) -> Self {
        let name = name.to_owned();
        Self { name, values: BTreeMap::new(), flags: BTreeMap::new(), parts: BTreeMap::new() }
    }

    pub fn set(&mut self, name: &'static str, value: impl ToString) {
        self.values.insert(name, value.to_string());
    }

    /// Sets a value that is our own code, and so may use `xx_` and `XX_`.
    pub fn set_code(&mut self, name: &'static str, code: &str) {
        self.set(name, self.prefixed(code));
    }

    pub fn flag(&mut self, name: &'static str, is_set: bool) {
        self.flags.insert(name, is_set);
    }

    /// Makes `@include name` stand for `templates`, one after another.
    pub fn part(&mut self, name: &'static str, templates: &[&'static str]) {
        self.parts.insert(name, templates.to_vec());
    }

    pub fn render(&self, template: &str) -> String {
        let mut text = String::new();
        let mut conditions: Vec<bool> = Vec::new();
        for line in template.lines() {
            if let Some(condition) = line.strip_prefix("@if ") {
                // A flag need not be known where it cannot matter.
                conditions.push(conditions.iter().all(|&holds| holds) && self.holds(condition));
            } else if line == "@else" {
                let holds = conditions.pop().expect("`@else` follows an `@if`");
                conditions.push(!holds);
            } else if line == "@end" {
                conditions.pop().expect("`@end` follows an `@if`");
            } else if conditions.iter().all(|&holds| holds) {
                self.write(line, &mut text);
            }
        }
        assert!(conditions.is_empty(), "each `@if` has an `@end`");
        text
    }

    fn holds(&self, condition: &str) -> bool {
        condition.split(" | ").any(|flag| match flag.strip_prefix('!') {
            Some(flag) => !self.flags[flag],
            None => self.flags[flag],
        })
    }

    fn write(&self, line: &str, text: &mut String) {
        if let Some(part) = line.strip_prefix("@include ") {
            return text
                .extend(self.parts.get(part).into_iter().flatten().map(|it| self.render(it)));
        }
        let start = text.len();
        for (at, piece) in line.split('@').enumerate() {
            match at % 2 {
                0 => text.push_str(&self.prefixed(piece)),
                _ => text.push_str(&self.values[piece]),
            }
        }
        if line.is_empty() || text.len() > start {
            text.push('\n');
        }
    }

    fn prefixed(&self, code: &str) -> String {
        let capitals = format!("{}_", self.name.to_ascii_uppercase());
        let pieces: Vec<String> =
            code.split("xx_").map(|piece| piece.replace("XX_", &capitals)).collect();
        pieces.join(&format!("{}_", self.name))
    }
}
