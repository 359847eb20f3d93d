//! Finds an interaction in a Rust source file.

use super::item::Item;
use super::token::{Cursor, Token, TokenKind};
use crate::diagnostic::Diagnostic;
use crate::source::Pos;

/// The interaction called `selector`, or the only one.
pub(crate) fn find<'a>(
    tokens: &'a [Token],
    origin: Pos,
    selector: Option<&str>,
) -> Result<Item<'a>, Diagnostic> {
    let (mut items, unreadable) = all_items(tokens, origin);
    let names: Vec<String> = items.iter().map(|item| item.name.text.clone()).collect();
    items.retain(|item| selector.is_none_or(|name| item.name.text == name));
    match (items.len(), selector, unreadable) {
        (1, Some(_), _) | (1, None, None) => Ok(items.remove(0)),
        (0 | 1, _, Some(error)) => Err(error),
        (0, None, _) => Err(Diagnostic::error(origin, "this file has no `interaction!`")),
        (0, Some(name), _) => {
            Err(Diagnostic::error(origin, format!("this file has no interaction called `{name}`"))
                .suggest(name, names.iter().map(String::as_str)))
        }
        (_, None, _) => {
            Err(Diagnostic::error(items[1].name.pos, "this file has several interactions")
                .help(format!("pick one by adding `#{}` to the path", names.join("` or `#"))))
        }
        (_, Some(name), _) => {
            let message = format!("this file has several interactions called `{name}`");
            Err(Diagnostic::error(items[1].name.pos, message)
                .related(items[0].name.pos, "the first")
                .help("rename one, or move its body to a `.seq` file and `include` it"))
        }
    }
}

/// The items of every call, and the first call that could not be read.
fn all_items(tokens: &[Token], origin: Pos) -> (Vec<Item<'_>>, Option<Diagnostic>) {
    let mut items = Vec::new();
    let mut unreadable = None;
    let mut levels = vec![Cursor::new(tokens, origin)];
    while let Some(cursor) = levels.last_mut() {
        let is_call = cursor.eat_word("interaction") && cursor.eat("!");
        let Some(&TokenKind::Open(bracket, _)) = cursor.peek(0) else {
            cursor.skip();
            levels.pop_if(|cursor| cursor.is_done());
            continue;
        };
        let Ok(mut inside) = cursor.group(bracket) else { break };
        while is_call && !inside.is_done() {
            match Item::parse(&mut inside) {
                Ok(item) => items.push(item),
                Err(error) => {
                    unreadable.get_or_insert(error);
                    break;
                }
            }
        }
        levels.push(inside);
    }
    (items, unreadable)
}
