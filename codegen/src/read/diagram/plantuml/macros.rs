//! The preprocessor's definitions. Plain text is substituted. Anything computed is remembered as
//! unsupported, and becomes an error only if a line that bears on the messages uses it.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::limits::Budget;
use crate::read::diagram::line::{Line, after_keyword, excerpt, is_word, take_while};
use crate::source::Pos;

/// Why the text of a line cannot be known: the error to give if that line turns out to matter.
pub type Doubt = Rc<Diagnostic>;

enum Meaning {
    Text(String),
    Unknown(Doubt),
    /// Has parameters, so the name alone is not a use.
    Callable(Doubt),
}

#[derive(Default)]
pub struct Macros {
    meanings: BTreeMap<String, Meaning>,
}

/// A line after substitution.
pub struct Expanded {
    pub line: Line,
    pub doubt: Option<Doubt>,
}

pub fn unsupported(pos: Pos, what: &str) -> Doubt {
    let error = Diagnostic::error(pos, format!("{what} is not supported"));
    Rc::new(error.help("write the messages out, or read the output of `plantuml -preproc`"))
}

/// The name and parameters in a directive that opens a procedure, a function or a long definition.
pub fn definition_header(directive: &str) -> Option<&str> {
    let mut rest = directive.trim_start();
    while let Some(after) = ["unquoted", "final"].iter().find_map(|k| after_keyword(rest, k)) {
        rest = after;
    }
    ["procedure", "function", "definelong"].iter().find_map(|k| after_keyword(rest, k))
}

/// If the directive opens or closes the body of a definition, whether the next line is in one.
pub fn in_definition_after(directive: &str) -> Option<bool> {
    if let Some(header) = definition_header(directive) {
        let after_parameters = header.split_once(')').map_or("", |(_, rest)| rest.trim_start());
        return Some(!after_parameters.trim_start_matches('!').starts_with("return"));
    }
    let word: String = directive.split_whitespace().collect();
    matches!(word.as_str(), "endprocedure" | "endfunction" | "enddefinelong").then_some(false)
}

/// The name at the start of `text`, which may begin with `$`, and what follows it.
fn name(text: &str) -> (&str, &str) {
    let rest = take_while(text.strip_prefix('$').unwrap_or(text), is_word).1;
    text.split_at(text.len() - rest.len())
}

/// Takes `bytes` from what includes and definitions may still produce.
pub fn spend(budget: &mut Budget, bytes: usize, pos: Pos) -> Result<(), Diagnostic> {
    budget.spend(bytes).map_err(|_| {
        let limit_mib = crate::limits::FILE_BYTES >> 20;
        let message = format!("includes and definitions expand past the limit of {limit_mib} MiB");
        Diagnostic::error(pos, message).help("look for ones that repeat one another many times")
    })
}

impl Macros {
    /// Records a procedure, a function or a long definition.
    pub fn define_callable(&mut self, header: &str, pos: Pos) {
        let (name, rest) = name(header);
        let doubt = unsupported(pos, &format!("the procedure or function `{}`", excerpt(name)));
        let meaning =
            if rest.is_empty() { Meaning::Unknown(doubt) } else { Meaning::Callable(doubt) };
        self.meanings.insert(name.to_owned(), meaning);
    }

    /// Reads the `NAME text` of `!define`. `doubt` is that of an enclosing conditional.
    pub fn define(
        &mut self,
        line: &Line,
        text: &str,
        doubt: Option<Doubt>,
        budget: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let (name, value) = name(text);
        if name.is_empty() {
            return Err(Diagnostic::error(line.pos, "this definition has no name")
                .help("write `!define NAME text`"));
        }
        if value.starts_with('(') {
            let what = format!("the definition with parameters `{}`", excerpt(name));
            self.meanings.insert(name.to_owned(), Meaning::Callable(unsupported(line.pos, &what)));
            return Ok(());
        }
        let value = self.expand(line.part(value.trim()), budget)?;
        let meaning =
            doubt.or(value.doubt).map_or(Meaning::Text(value.line.text), Meaning::Unknown);
        self.meanings.insert(name.to_owned(), meaning);
        Ok(())
    }

    /// Reads `$name = value` or `$name ?= value`; returns whether `text` is one of them.
    pub fn assign(&mut self, text: &str, pos: Pos, doubt: Option<Doubt>) -> bool {
        let scoped = ["global", "local"].iter().find_map(|scope| after_keyword(text, scope));
        let (name, rest) = name(scoped.unwrap_or(text));
        let Some((sign, value)) = rest.split_once('=') else { return false };
        match sign.trim() {
            "?" if self.meanings.contains_key(name) => return true,
            "" | "?" if !name.is_empty() => {}
            _ => return false,
        }
        let value = value.trim();
        let unquote = |quote| {
            value.strip_prefix(quote)?.strip_suffix(quote).filter(|text| !text.contains(quote))
        };
        let number = value.parse::<i64>().ok().map(|_| value);
        let meaning = match (doubt, unquote('"').or_else(|| unquote('\'')).or(number)) {
            (Some(doubt), _) => Meaning::Unknown(doubt),
            (None, Some(text)) => Meaning::Text(text.to_owned()),
            (None, None) => Meaning::Unknown(unsupported(
                pos,
                &format!("the computed value of `{}`", excerpt(name)),
            )),
        };
        self.meanings.insert(name.to_owned(), meaning);
        true
    }

    pub fn undefine(&mut self, name: &str, doubt: Option<Doubt>) {
        match doubt {
            Some(doubt) => self.meanings.insert(name.to_owned(), Meaning::Unknown(doubt)),
            None => self.meanings.remove(name),
        };
    }

    /// Replaces each whole word that is defined. A definition's own text was expanded when it was
    /// made, so one pass is enough.
    pub fn expand(&self, line: Line, budget: &mut Budget) -> Result<Expanded, Diagnostic> {
        if self.meanings.is_empty() && !line.text.contains('%') {
            return Ok(Expanded { line, doubt: None });
        }
        let mut text = String::new();
        let mut doubt = None;
        let mut rest = line.text.as_str();
        while let Some(first) = rest.chars().next() {
            let (mut word, mut after) = name(rest);
            if word.is_empty() {
                let length = if rest.starts_with("\\n") { 2 } else { first.len_utf8() };
                (word, after) = rest.split_at(length);
            }
            match self.meanings.get(word) {
                Some(Meaning::Text(value)) => {
                    spend(budget, value.len(), line.pos)?;
                    word = value;
                }
                Some(Meaning::Unknown(why)) => doubt = doubt.or(Some(why.clone())),
                Some(Meaning::Callable(why)) if after.starts_with('(') => {
                    doubt = doubt.or(Some(why.clone()));
                }
                _ if word == "%" && doubt.is_none() => doubt = builtin(after, line.pos),
                _ => {}
            }
            text.push_str(word);
            rest = after;
        }
        let line = if text == line.text { line } else { Line::rewritten(text, line.pos) };
        Ok(Expanded { line, doubt })
    }
}

/// The doubt that `text`, which follows a `%`, raises if it calls a built-in function.
fn builtin(text: &str, pos: Pos) -> Option<Doubt> {
    let (name, rest) = take_while(text, is_word);
    let is_call = name.len() > 1 && name != "newline" && rest.starts_with('(');
    is_call.then(|| unsupported(pos, &format!("the function `%{}`", excerpt(name))))
}
