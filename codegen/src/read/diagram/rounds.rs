//! Reads the label of a loop, which is prose unless it is plainly a count.

use super::line::take_while;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Pos;
use crate::syntax::Rounds;

/// The rounds that a loop labelled `label` runs.
pub fn from_label(label: &str, pos: Pos) -> Result<Rounds, Diagnostic> {
    let Some((min, max)) = bounds(&label.to_lowercase()) else { return Ok(Rounds::ANY) };
    if max.is_some_and(|max| max < min) {
        return Err(Diagnostic::error(pos, "this loop's count ends below its start")
            .help("put the smaller number first"));
    }
    if max.unwrap_or(min) > limits::ROUNDS {
        let message = format!("this loop's count is above the limit of {}", limits::ROUNDS);
        return Err(Diagnostic::error(pos, message)
            .help("label it with prose, such as `many times`, to allow any number of rounds"));
    }
    Ok(Rounds::Strict { min, max })
}

fn bounds(label: &str) -> Option<(u32, Option<u32>)> {
    let bracketed = label.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let words = tokens(bracketed.unwrap_or(label));
    let words = match words.as_slice() {
        ["repeat" | "exactly", rest @ ..] => rest,
        all => all,
    };
    let words = match words {
        [
            rest @ ..,
            "time" | "times" | "x" | "×" | "round" | "rounds" | "iteration" | "iterations",
        ]
        | ["x" | "×", rest @ ..] => rest,
        all => all,
    };
    let upper = |word: &str| if word == "*" { Some(None) } else { number(word).map(Some) };
    match words {
        [count] => number(count).map(|count| (count, Some(count))),
        ["at", "most", max] | ["up", "to", max] => Some((0, Some(number(max)?))),
        [min, ".." | "..=" | "-" | "to", max] => Some((number(min)?, upper(max)?)),
        // UML's own notation. Without the brackets it could be a number such as 1,000.
        [min, ",", max] if bracketed.is_some() && !max.starts_with('0') => {
            Some((number(min)?, upper(max)?))
        }
        [min, ".."] | ["at", "least", min] | [min, "or", "more"] => Some((number(min)?, None)),
        _ => None,
    }
}

/// Runs of digits, of letters, and of other signs.
fn tokens(text: &str) -> Vec<&str> {
    let class = |c: char| (c.is_ascii_digit(), c.is_alphabetic(), c == '*', c == ' ');
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (token, tail) = take_while(rest, |c| class(c) == class(first));
        tokens.push(token);
        rest = tail.trim_start();
    }
    tokens
}

fn number(word: &str) -> Option<u32> {
    const SPELT: [&str; 10] =
        ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
    match word {
        "once" => Some(1),
        "twice" => Some(2),
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some(word.parse().unwrap_or(u32::MAX))
        }
        _ => (1..).zip(SPELT).find(|&(_, spelt)| spelt == word).map(|(value, _)| value),
    }
}
