//! The outside of an interaction in a macro call: attributes, options, visibility and name.

use std::ops::Range;

use super::literal;
use super::token::Cursor;
use crate::diagnostic::{Diagnostic, Errors};
use crate::limits;
use crate::options::{Layout, Optimize, Options};
use crate::syntax::Name;

const OPTIONS: [&str; 6] = ["layout", "optimize", "max_flash", "max_states", "resync", "crate"];

/// `#[…] pub Name { … }`.
pub(crate) struct Item<'a> {
    /// The inside of each attribute.
    pub attributes: Vec<Cursor<'a>>,
    pub visibility: Range<usize>,
    pub name: Name,
    /// The indices of the name and the body with its braces.
    pub definition: Range<usize>,
    pub body: Cursor<'a>,
}

/// What an item's `#[seqmon(...)]` attributes say.
#[derive(Default)]
pub(crate) struct Settings {
    pub options: Options,
    /// The tokens of the path to the runtime crate.
    pub runtime: Option<Range<usize>>,
    pub errors: Errors,
}

impl<'a> Item<'a> {
    pub fn parse(cursor: &mut Cursor<'a>) -> Result<Self, Diagnostic> {
        const FORM: &str = "an interaction is written `pub Name { a -> b: message; }`";
        let mut attributes = Vec::new();
        while cursor.eat("#") {
            attributes.push(cursor.group('[')?);
        }
        let visibility_start = cursor.rest().start;
        if cursor.eat_word("pub") && cursor.is_open(0, '(') {
            cursor.skip();
        }
        let name_start = cursor.rest().start;
        let name = cursor.name("the interaction's name").map_err(|error| error.help(FORM))?;
        let body = cursor.group('{').map_err(|error| error.help(FORM))?;
        let definition = name_start..cursor.rest().start;
        let _ = cursor.eat(";") || cursor.eat(",");
        Ok(Self { attributes, visibility: visibility_start..name_start, name, definition, body })
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        let mut seen: Vec<String> = Vec::new();
        for mut attribute in self.attributes.iter().cloned() {
            if !attribute.eat_word("seqmon") {
                continue;
            }
            match attribute.group('(') {
                Ok(inside) => {
                    for option in inside.split_at_commas() {
                        let result = settings.set(option, &mut seen);
                        settings.errors.extend(result.err());
                    }
                }
                Err(error) => settings.errors.push(error),
            }
        }
        settings
    }
}

/// Whether an attribute is a `cfg_attr` that holds, at any depth, the attribute `name`.
pub(crate) fn is_conditional(attribute: &Cursor<'_>, name: &str) -> bool {
    attribute.word(0) == Some("cfg_attr")
        && (0..attribute.rest().len())
            .any(|ahead| attribute.word(ahead) == Some(name) && attribute.is_open(ahead + 1, '('))
}

impl Settings {
    fn set(&mut self, mut cursor: Cursor<'_>, seen: &mut Vec<String>) -> Result<(), Diagnostic> {
        let key = cursor.name("an option")?;
        if !OPTIONS.contains(&key.text.as_str()) {
            let message = format!("unknown option `{}`", key.text);
            return Err(Diagnostic::error(key.pos, message).suggest(&key.text, OPTIONS));
        } else if seen.contains(&key.text) {
            return Err(Diagnostic::error(key.pos, format!("`{}` is set twice", key.text)));
        }
        seen.push(key.text.clone());
        if key.text != "resync" {
            cursor.expect("=")?;
        }
        let options = &mut self.options;
        let pos = cursor.pos();
        match key.text.as_str() {
            "layout" => {
                let [bitset, dfa, factored] =
                    Layout::ALL.map(|layout| (layout.name(), Some(layout)));
                options.layout =
                    choice(&mut cursor, &key, &[("auto", None), bitset, dfa, factored])?;
            }
            "optimize" => {
                let choices = [("size", Optimize::Size), ("speed", Optimize::Speed)];
                options.optimize = choice(&mut cursor, &key, &choices)?;
            }
            "max_flash" => {
                options.max_flash =
                    Some((literal::integer(&mut cursor, "a number of bytes")?, pos));
            }
            "max_states" => {
                let states =
                    usize::try_from(literal::integer(&mut cursor, "a number of states")?).ok();
                let ceiling = limits::STATES_CEILING;
                options.max_states =
                    states.filter(|states| (1..=ceiling).contains(states)).ok_or_else(|| {
                        Diagnostic::error(pos, format!("`max_states` is from 1 to {ceiling}"))
                    })?;
            }
            "resync" => options.resync = true,
            _ => {
                let path = cursor.rest();
                cursor.eat("::");
                cursor.name("the path of the runtime crate, without quotes")?;
                while cursor.eat("::") {
                    cursor.name("a name")?;
                }
                self.runtime = Some(path);
            }
        }
        cursor.expect_end("`,` or `)`")
    }
}

fn choice<T: Copy>(
    cursor: &mut Cursor<'_>,
    key: &Name,
    choices: &[(&str, T)],
) -> Result<T, Diagnostic> {
    let value = cursor.name(&format!("a value such as `{}`", choices[0].0))?;
    let chosen = choices.iter().find(|(name, _)| *name == value.text);
    chosen.map(|&(_, choice)| choice).ok_or_else(|| {
        Diagnostic::error(value.pos, format!("`{}` cannot be `{}`", key.text, value.text))
            .suggest(&value.text, choices.iter().map(|&(name, _)| name))
    })
}
