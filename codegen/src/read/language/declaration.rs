//! The declarations of seqmon's language, which stand at the top level.

use super::{Parsed, action_head, semicolon};
use crate::diagnostic::Diagnostic;
use crate::read::literal;
use crate::read::token::Cursor;
use crate::source::Pos;
use crate::syntax::{ActionRef, Deadline, GivenName, Name, NameKind, QuietTime, Spec};

/// The words that begin one.
pub(super) const KEYWORDS: [&str; 11] = [
    "lifelines",
    "messages",
    "view",
    "after",
    "ignore",
    "hide",
    "never",
    "distinct",
    "key",
    "message",
    "lifeline",
];

const DEADLINE_FORM: &str = "a deadline is written `after a!x expect a?y | a?z within 10 ms;`";
const QUIET_FORM: &str =
    "a quiet time is written `after a!x forbid a!y | a!z for 10 ms unless a?w;`";

/// Adds the declaration at `cursor` to `spec`.
pub(super) fn parse(cursor: &mut Cursor<'_>, spec: &mut Spec, depth: usize) -> Parsed<()> {
    let keyword = cursor.name("a declaration")?;
    if depth > 0 {
        let message = format!("`{}` must stand at the top level", keyword.text);
        return Err(Diagnostic::error(keyword.pos, message)
            .help("move it out of the block")
            .into());
    }
    match keyword.text.as_str() {
        "lifelines" => spec.lifelines.get_or_insert_default().extend(cursor.names("a lifeline")?),
        "messages" => spec.messages.get_or_insert_default().extend(cursor.names("a message")?),
        "view" => view(cursor, spec, keyword.pos)?,
        "ignore" => spec.declarations.ignored.extend(actions(cursor, ",")?),
        "hide" => hide(cursor, spec)?,
        "never" => spec.declarations.never.extend(never(cursor)?),
        "distinct" if cursor.eat_word("peers") => {
            spec.declarations.distinct_peers = Some(keyword.pos.to(cursor.previous_pos()));
        }
        "distinct" => return Err(cursor.expected("`peers`").into()),
        "key" => key(cursor, spec)?,
        "message" => spec.declarations.given_names.push(given_name(cursor, NameKind::Message)?),
        "lifeline" => spec.declarations.given_names.push(given_name(cursor, NameKind::Lifeline)?),
        _ => timing(cursor, spec, keyword.pos)?,
    }
    semicolon(cursor)
}

fn view(cursor: &mut Cursor<'_>, spec: &mut Spec, pos: Pos) -> Parsed<()> {
    if let Some(first) = spec.view.iter().flatten().next() {
        return Err(Diagnostic::error(pos, "an interaction has one `view`")
            .help(format!("list all the lifelines in the first: `view {}, …;`", first.text))
            .into());
    }
    let help = "a view takes names; `lifeline name = \"Its label\";` gives one to a participant";
    let names = cursor.names("a lifeline");
    spec.view = Some(names.map_err(|error| match cursor.literal() {
        Some(_) => error.help(help),
        None => error,
    })?);
    Ok(())
}

fn hide(cursor: &mut Cursor<'_>, spec: &mut Spec) -> Parsed<()> {
    loop {
        if !super::starts_arrow(cursor) && cursor.eat_word("local") {
            spec.declarations.hide_local = Some(cursor.previous_pos());
        } else {
            spec.declarations.hidden.push(action(cursor)?);
        }
        if !cursor.eat(",") || cursor.is_punct(0, ';') {
            return Ok(());
        }
    }
}

fn never(cursor: &mut Cursor<'_>) -> Parsed<Vec<ActionRef>> {
    let actions = actions(cursor, ",")?;
    match actions.iter().find(|action| action.message.is_none()) {
        Some(all) => Err(Diagnostic::error(all.pos, "`never` needs the name of a message")
            .help("`*` stands for written actions, and `never` is for one that is not written")
            .into()),
        None => Ok(actions),
    }
}

fn key(cursor: &mut Cursor<'_>, spec: &mut Spec) -> Parsed<()> {
    let name = cursor.name("the key's name, such as `id`")?;
    if cursor.is_punct(0, ',') {
        return Err(Diagnostic::error(cursor.pos(), "an interaction has one key")
            .help("join the parts into one value in the firmware")
            .into());
    }
    Ok(set_key(&mut spec.declarations.key, name)?)
}

/// Declares the key, which several files may do if they agree.
pub(crate) fn set_key(key: &mut Option<Name>, name: Name) -> Result<(), Diagnostic> {
    match key {
        Some(first) if first.text != name.text => {
            Err(Diagnostic::error(name.pos, "an interaction has one key")
                .related(first.pos, "the first key")
                .help(format!("use `{}` for both, or write two interactions", first.text)))
        }
        _ => {
            key.get_or_insert(name);
            Ok(())
        }
    }
}

fn given_name(cursor: &mut Cursor<'_>, kind: NameKind) -> Parsed<GivenName> {
    let form = match kind {
        NameKind::Lifeline => {
            "name a diagram's participant with `lifeline mcu = \"Main-CPU\";`, or list lifelines with `lifelines a, b;`"
        }
        _ => {
            "name a diagram's label with `message hello = \"ClientHello(version)\";`, or list messages with `messages m, n;`"
        }
    };
    let name = cursor.name("a name").map_err(|error| error.help(form))?;
    cursor.expect("=").map_err(|error| error.help(form))?;
    let pos = cursor.pos();
    let text = literal::string(cursor, "the diagram's text in double quotes")?;
    Ok(GivenName { kind, name, text: Name { text, pos } })
}

/// A deadline or a quiet time.
fn timing(cursor: &mut Cursor<'_>, spec: &mut Spec, start: Pos) -> Parsed<()> {
    let after = actions(cursor, "|")?;
    if cursor.eat_word("expect") {
        let expect = actions(cursor, "|")?;
        if !cursor.eat_word("within") {
            return Err(cursor.expected("`|` or `within`").help(DEADLINE_FORM).into());
        }
        let within_us = literal::duration_us(cursor, "a deadline")?;
        let pos = start.to(cursor.previous_pos());
        spec.deadlines.push(Deadline { pos, after, expect, within_us });
    } else if cursor.eat_word("forbid") {
        let forbid = actions(cursor, "|")?;
        if !cursor.eat_word("for") {
            return Err(cursor.expected("`|` or `for`").help(QUIET_FORM).into());
        }
        let for_us = literal::duration_us(cursor, "a quiet time")?;
        let unless = if cursor.eat_word("unless") { actions(cursor, "|")? } else { Vec::new() };
        let pos = start.to(cursor.previous_pos());
        spec.quiet_times.push(QuietTime { pos, after, forbid, for_us, unless });
    } else {
        return Err(cursor.expected("`expect` or `forbid`").help(DEADLINE_FORM).into());
    }
    Ok(())
}

fn actions(cursor: &mut Cursor<'_>, separator: &str) -> Parsed<Vec<ActionRef>> {
    let mut actions = vec![action(cursor)?];
    while cursor.eat(separator) && !(separator == "," && cursor.is_punct(0, ';')) {
        actions.push(action(cursor)?);
    }
    Ok(actions)
}

fn action(cursor: &mut Cursor<'_>) -> Parsed<ActionRef> {
    let (lifeline, direction) = action_head(cursor)?;
    let message = if cursor.eat("*") { None } else { Some(cursor.name("a message")?) };
    let pos = lifeline.pos.to(cursor.previous_pos());
    let action = ActionRef { pos, lifeline, direction, message };
    if cursor.is_open(0, '(') {
        return Err(Diagnostic::error(
            cursor.pos(),
            "a declaration names an action without its key",
        )
        .help(format!("write `{action}`"))
        .into());
    }
    Ok(action)
}
