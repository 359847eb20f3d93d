//! Picks one of the interactions in a Rust source file.

use proc_macro2::{Span, TokenStream};
use syn::Meta;
use syn::spanned::Spanned;

use super::find::{self, Context};
use super::tokens::Places;
use super::{Call, Item, Settings, check_depth, conditional};
use crate::diagnostic::{Diagnostic, Errors, printable};
use crate::names::normalized;
use crate::options::Options;
use crate::read::token::{Token, TokenKind};
use crate::source::{FileId, Pos};
use crate::syntax::Name;

/// `syn` recurses over expressions, which generated code can make very deep.
const STACK_BYTES: usize = 512 << 20;
/// The most choices that an error lists.
const LISTED: usize = 20;

/// An interaction in a file, with its body still as tokens.
pub(crate) struct Selected {
    pub name: Name,
    pub options: Options,
    pub tokens: Vec<Token>,
    pub warnings: Vec<Diagnostic>,
}

struct InFile(FileId);

impl Places for InFile {
    fn pos(&mut self, span: Span) -> Pos {
        let bytes = span.byte_range();
        Pos::new(self.0, bytes.start, bytes.end)
    }
}

struct Candidate {
    item: Item,
    tokens: Vec<Token>,
    context: Context,
}

/// The interaction in `text` that `selector` means, or the only one. A selector is a name, perhaps
/// after the modules or functions around it, or a number that counts interactions from 1.
///
/// `None` if the file has no call of the macro at all.
pub(crate) fn select(
    text: &str,
    file: FileId,
    selector: Option<&str>,
) -> Result<Option<Selected>, Errors> {
    on_deep_stack(|| {
        let selector = selector.map(normalized);
        let (candidates, unreadable) = candidates(text, &mut InFile(file))?;
        if candidates.is_empty() && unreadable.is_none() {
            return Ok(None);
        }
        let chosen = choose(candidates, unreadable, selector.as_deref(), Pos::new(file, 0, 0))?;
        selected(chosen, &mut InFile(file)).map(Some)
    })
}

/// Each interaction in `text`, in source order. There are none if it is not made of Rust's tokens.
pub(crate) fn select_all(text: &str, file: FileId) -> Vec<Result<Selected, Errors>> {
    on_deep_stack(|| {
        let (candidates, _) = candidates(text, &mut InFile(file)).unwrap_or_default();
        candidates.into_iter().map(|candidate| selected(candidate, &mut InFile(file))).collect()
    })
}

fn on_deep_stack<T: Send>(work: impl Fn() -> T + Copy + Send) -> T {
    // A thread of its own also takes with it the copy of the text that `proc_macro2` keeps.
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

/// The interactions of every call, and why the first that could not be read could not.
fn candidates(
    text: &str,
    places: &mut InFile,
) -> Result<(Vec<Candidate>, Option<Diagnostic>), Diagnostic> {
    let tokens: TokenStream = text.parse().map_err(|error: proc_macro2::LexError| {
        Diagnostic::error(places.pos(error.span()), "this is not made of Rust's tokens").help(
            "look for a bracket, a string or a comment that is not closed, or a stray character",
        )
    })?;
    check_depth(&tokens, places)?;
    let mut candidates = Vec::new();
    let mut unreadable = None;
    for found in find::calls(tokens) {
        let Call { items, error, .. } = Call::parse(found.tokens, places);
        let wrapper = found.context.wrapper.as_deref();
        unreadable = unreadable.or(error.map(|error| match wrapper {
            Some(wrapper) => unexpanded(error.pos, wrapper),
            None => error,
        }));
        for item in items {
            let tokens = item.tokens(places);
            let variable = tokens.iter().find(|token| token.kind == TokenKind::Punct('$'));
            if let (Some(variable), Some(wrapper)) = (variable, wrapper) {
                unreadable.get_or_insert_with(|| unexpanded(variable.pos, wrapper));
                continue;
            }
            let mut context = found.context.clone();
            context.add_conditions(&item.attributes);
            candidates.push(Candidate { item, tokens, context });
        }
    }
    Ok((candidates, unreadable))
}

fn unexpanded(pos: Pos, wrapper: &str) -> Diagnostic {
    let message = format!(
        "this interaction is written by `{wrapper}!`, and `macro_rules!` is not expanded here"
    );
    Diagnostic::error(pos, message)
        .help("put its body in a `.seq` file, `include` that in the macro, and give that file here")
}

fn choose(
    mut candidates: Vec<Candidate>,
    unreadable: Option<Diagnostic>,
    selector: Option<&str>,
    start: Pos,
) -> Result<Candidate, Diagnostic> {
    let all: Vec<usize> = (0..candidates.len()).collect();
    let found = selector.map_or(all, |selector| matching(&candidates, selector));
    let message = match (found.as_slice(), selector.map(printable), unreadable) {
        (&[only], Some(_), _) | (&[only], None, None) => return Ok(candidates.swap_remove(only)),
        ([] | [_], _, Some(error)) => return Err(error),
        ([], name, None) => {
            let name = name.unwrap_or_default();
            let names = candidates.iter().map(|candidate| candidate.item.name.text.as_str());
            let message = format!("this file has no interaction called `{name}`");
            return Err(Diagnostic::error(start, message).suggest(&name, names));
        }
        (_, None, _) => "this file has several interactions".to_owned(),
        (_, Some(name), _) => format!("this file has several interactions called `{name}`"),
    };
    let choices: Vec<String> =
        found.iter().take(LISTED).map(|&at| choice(&candidates, at)).collect();
    let more = if found.len() > LISTED { " or …" } else { "" };
    let help = format!("pick one by ending the path with {}{more}", choices.join(" or "));
    Err(Diagnostic::error(candidates[found[1]].item.name.pos, message).help(help))
}

fn matching(candidates: &[Candidate], selector: &str) -> Vec<usize> {
    if let Ok(number) = selector.parse::<usize>() {
        return (0..candidates.len()).filter(|at| at + 1 == number).collect();
    }
    let wanted: Vec<&str> = selector.split("::").collect();
    (0..candidates.len()).filter(|&at| candidates[at].path().ends_with(&wanted)).collect()
}

/// The shortest selector for one candidate alone. A number comes with what tells it from its twins.
fn choice(candidates: &[Candidate], at: usize) -> String {
    let Candidate { item, context, .. } = &candidates[at];
    let path = candidates[at].path();
    let mut endings = (0..path.len()).rev().map(|first| path[first..].join("::"));
    if let Some(selector) = endings.find(|ending| matching(candidates, ending) == [at]) {
        return format!("`#{selector}`");
    }
    let conditions = context
        .conditions
        .iter()
        .map(|it| format!(", `cfg({})`", printable(it).replace(" (", "(")));
    let line = item.ident.span().start().line;
    format!("`#{}` (`{}` on line {line}{})", at + 1, item.name.text, conditions.collect::<String>())
}

impl Candidate {
    fn path(&self) -> Vec<&str> {
        self.context.path.iter().chain([&self.item.name.text]).map(String::as_str).collect()
    }
}

fn selected(
    Candidate { item, tokens, .. }: Candidate,
    places: &mut InFile,
) -> Result<Selected, Errors> {
    let Settings { options, errors, .. } = Settings::new(&item.attributes, places);
    if !errors.is_empty() {
        return Err(errors);
    }
    let message = "options under `cfg_attr` depend on the build, and are left out here";
    let conditional = item.attributes.iter().filter(|it| has_conditional_options(&it.meta));
    let warnings = conditional.map(|it| Diagnostic::warning(places.pos(it.path().span()), message));
    Ok(Selected { warnings: warnings.collect(), name: item.name, options, tokens })
}

fn has_conditional_options(meta: &Meta) -> bool {
    let is_options =
        |inner: &Meta| inner.path().is_ident("seqmon") || has_conditional_options(inner);
    conditional(meta).is_some_and(|(_, inner)| inner.iter().any(is_options))
}
