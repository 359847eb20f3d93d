//! The values of literal tokens, which are Rust's in every file.

use syn::{Lit, LitInt};

use super::token::{Cursor, not_utf8};
use crate::diagnostic::{Diagnostic, printable};
use crate::source::UNDECODABLE;

/// No number that we can hold is longer, and reading one takes quadratic time.
const NUMBER_BYTES: usize = 400;

/// The next token, if it is a literal, as it is written and as it reads.
fn next<'a>(cursor: &mut Cursor<'a>) -> Option<(&'a str, Option<Lit>)> {
    let written = cursor.literal()?;
    let is_long_number = written.len() > NUMBER_BYTES && written.starts_with(char::is_numeric);
    Some((written, (!is_long_number).then(|| syn::parse_str(written).ok()).flatten()))
}

/// The value of a literal with no sign and no suffix. One that is too large to hold is `u64::MAX`,
/// which is past every limit.
pub(crate) fn whole_number(literal: &LitInt) -> Option<u64> {
    let is_plain = literal.suffix().is_empty() && !literal.base10_digits().starts_with('-');
    is_plain.then(|| literal.base10_parse().unwrap_or(u64::MAX))
}

/// A whole number in any of Rust's notations.
pub(crate) fn integer(cursor: &mut Cursor<'_>, role: &str) -> Result<u64, Diagnostic> {
    let error = cursor.expected(role);
    match next(cursor) {
        Some((_, Some(Lit::Int(literal)))) => whole_number(&literal).ok_or(error),
        _ => Err(error),
    }
}

/// `10 ms`, `10ms` or `1.5 s`, in microseconds. Errors call it `what`.
pub(crate) fn duration_us(cursor: &mut Cursor<'_>, what: &str) -> Result<u64, Diagnostic> {
    let pos = cursor.pos();
    let not_a_time = cursor.expected("a time such as `10 ms`");
    let literal = next(cursor).and_then(|(_, literal)| literal);
    let (number, suffix) = match &literal {
        Some(Lit::Int(int)) => (int.base10_digits(), int.suffix()),
        Some(Lit::Float(float)) => (float.base10_digits(), float.suffix()),
        _ => return Err(not_a_time),
    };
    if number.contains(['-', 'e']) {
        return Err(not_a_time);
    }
    let unit = match suffix {
        "" => cursor.name("a unit: `us`, `ms` or `s`")?.text,
        _ => suffix.to_owned(),
    };
    let decimals = match unit.as_str() {
        "us" => 0,
        "ms" => 3,
        "s" => 6,
        _ => {
            return Err(Diagnostic::error(cursor.previous_pos(), format!("unknown unit `{unit}`"))
                .help("the units are `us`, `ms` and `s`"));
        }
    };
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > decimals {
        return Err(Diagnostic::error(pos, format!("{what} is a whole number of microseconds")));
    }
    match format!("{whole}{fraction:0<decimals$}").parse::<u64>() {
        Ok(0) => Err(Diagnostic::error(pos, format!("{what} must be longer than zero"))),
        Ok(microseconds) => Ok(microseconds),
        Err(_) => Err(Diagnostic::error(pos, "this time is too long to hold")),
    }
}

/// A plain or raw string.
pub(crate) fn string(cursor: &mut Cursor<'_>, role: &str) -> Result<String, Diagnostic> {
    let pos = cursor.pos();
    let error = cursor.expected(role);
    match next(cursor) {
        Some((written, _)) if written.contains(UNDECODABLE) => Err(not_utf8(pos)),
        Some((_, Some(Lit::Str(literal)))) if literal.suffix().is_empty() => Ok(literal.value()),
        Some((written, None)) if written.starts_with('"') => {
            Err(Diagnostic::error(pos, "this string holds an unknown escape")
                .help("write `\\\\` for a backslash, and `/` between folders"))
        }
        _ => Err(error),
    }
}

/// The path of an `include`. In Rust source it may be built with `concat!` and `env!`, whose
/// variables are added to `variables`; that is `None` in any other file.
pub(crate) fn path(
    cursor: &mut Cursor<'_>,
    variables: Option<&mut Vec<String>>,
) -> Result<String, Diagnostic> {
    let pos = cursor.pos();
    let is_call = matches!(cursor.word(0), Some("concat" | "env")) && cursor.is_punct(1, '!');
    let path = match variables {
        Some(variables) if is_call => built_path(cursor, variables)?,
        None if is_call => {
            return Err(Diagnostic::error(pos, "a path can be built only in Rust source")
                .help("write it in double quotes, from the folder of this file"));
        }
        _ => string(cursor, "a path in double quotes")?,
    };
    if path.contains(['\n', '\r', '\0']) {
        return Err(Diagnostic::error(pos, "this path holds a line break or a zero byte")
            .help("separate folders with `/`, and write other characters as they are"));
    }
    Ok(path)
}

fn built_path(cursor: &mut Cursor<'_>, variables: &mut Vec<String>) -> Result<String, Diagnostic> {
    let pieces = if cursor.eat_word("concat") {
        cursor.expect("!")?;
        cursor.group('(')?.split_at_commas()
    } else {
        // `env`, `!` and its brackets.
        vec![cursor.take(3)]
    };
    let mut path = String::new();
    for mut piece in pieces {
        if piece.eat_word("env") {
            piece.expect("!")?;
            path += &variable(&mut piece.group('(')?, path.is_empty(), variables)?;
        } else {
            path += &string(&mut piece, "a string, or `env!(\"NAME\")`")?;
        }
        piece.expect_end("`,` or `)`")?;
    }
    Ok(path)
}

fn variable(
    cursor: &mut Cursor<'_>,
    is_first: bool,
    variables: &mut Vec<String>,
) -> Result<String, Diagnostic> {
    let pos = cursor.pos();
    let name = string(cursor, "the name of a variable in double quotes")?;
    // Paths start there anyway, and so the command needs no variable to follow this one.
    if is_first && name == "CARGO_MANIFEST_DIR" {
        return Ok(".".to_owned());
    }
    let value = std::env::var(&name).map_err(|_| {
        let help = match name.as_str() {
            "OUT_DIR" => "Cargo sets it for a crate that has a build script; for the `seqmon` command, set it to the script's output folder",
            _ => "set it, or write the path in double quotes",
        };
        Diagnostic::error(pos, format!("the variable `{}` is not set", printable(&name))).help(help)
    })?;
    variables.push(name);
    Ok(value)
}
