//! The options in `#[seqmon(...)]`.

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, LitInt, Path, Token};

use super::item::tokens_before;
use super::tokens::{Places, word};
use crate::diagnostic::{Diagnostic, Errors};
use crate::limits;
use crate::options::{Layout, Optimize, Options};
use crate::read::literal::whole_number;
use crate::syntax::Name;

const OPTIONS: [&str; 6] = ["layout", "optimize", "max_flash", "max_states", "resync", "crate"];

/// What an item's `#[seqmon(...)]` attributes say.
#[derive(Default)]
pub(crate) struct Settings {
    pub options: Options,
    /// The path to the runtime crate.
    pub runtime: Option<Path>,
    pub errors: Errors,
    seen: Vec<String>,
}

impl Settings {
    /// Reads each option on its own, so that independent errors come together.
    pub fn new(attributes: &[Attribute], places: &mut impl Places) -> Self {
        let mut settings = Self::default();
        for attribute in attributes.iter().filter(|it| it.path().is_ident("seqmon")) {
            let read = attribute.parse_args_with(|input: ParseStream<'_>| {
                while !input.is_empty() {
                    let result = settings.set(input, places);
                    settings.errors.extend(result.err());
                    tokens_before(input, Token![,])?;
                }
                Ok(())
            });
            settings.errors.extend(read.err().map(|error| places.error(&error)));
        }
        settings
    }

    fn set(&mut self, input: ParseStream<'_>, places: &mut impl Places) -> Result<(), Diagnostic> {
        let key = name(input, places, "an option")?;
        if !OPTIONS.contains(&key.text.as_str()) {
            let message = format!("unknown option `{}`", key.text);
            return Err(Diagnostic::error(key.pos, message).suggest(&key.text, OPTIONS));
        } else if self.seen.contains(&key.text) {
            return Err(Diagnostic::error(key.pos, format!("`{}` is set twice", key.text)));
        }
        self.seen.push(key.text.clone());
        if key.text != "resync" && input.parse::<Token![=]>().is_err() {
            return Err(places.expected(input, "`=`"));
        }
        let options = &mut self.options;
        let pos = places.pos(input.span());
        match key.text.as_str() {
            "layout" => {
                let [bitset, dfa, factored] =
                    Layout::ALL.map(|layout| (layout.name(), Some(layout)));
                let choices = [("auto", None), bitset, dfa, factored];
                options.layout = choice(input, places, &key, &choices)?;
            }
            "optimize" => {
                let choices = [("size", Optimize::Size), ("speed", Optimize::Speed)];
                options.optimize = choice(input, places, &key, &choices)?;
            }
            "max_flash" => {
                options.max_flash = Some((number(input, places, "a number of bytes")?, pos))
            }
            "max_states" => {
                let states = usize::try_from(number(input, places, "a number of states")?).ok();
                let ceiling = limits::STATES_CEILING;
                options.max_states =
                    states.filter(|states| (1..=ceiling).contains(states)).ok_or_else(|| {
                        Diagnostic::error(pos, format!("`max_states` is from 1 to {ceiling}"))
                    })?;
            }
            "resync" => options.resync = true,
            _ => {
                let path = Path::parse_mod_style(input);
                let wanted = "the path of the runtime crate, without quotes";
                self.runtime = Some(path.map_err(|_| places.expected(input, wanted))?);
            }
        }
        if input.is_empty() || input.peek(Token![,]) {
            Ok(())
        } else {
            Err(places.expected(input, "`,` or `)`"))
        }
    }
}

fn name(input: ParseStream<'_>, places: &mut impl Places, role: &str) -> Result<Name, Diagnostic> {
    let ident = Ident::parse_any(input).map_err(|_| places.expected(input, role))?;
    Ok(Name { text: word(&ident), pos: places.pos(ident.span()) })
}

fn number(input: ParseStream<'_>, places: &mut impl Places, role: &str) -> Result<u64, Diagnostic> {
    let error = places.expected(input, role);
    input.parse::<LitInt>().ok().as_ref().and_then(whole_number).ok_or(error)
}

fn choice<T: Copy>(
    input: ParseStream<'_>,
    places: &mut impl Places,
    key: &Name,
    choices: &[(&str, T)],
) -> Result<T, Diagnostic> {
    let value = name(input, places, &format!("a value such as `{}`", choices[0].0))?;
    let chosen = choices.iter().find(|(name, _)| *name == value.text);
    chosen.map(|&(_, choice)| choice).ok_or_else(|| {
        Diagnostic::error(value.pos, format!("`{}` cannot be `{}`", key.text, value.text))
            .suggest(&value.text, choices.iter().map(|&(name, _)| name))
    })
}
