//! The reader for HIBOU's interactions (`.hif`) and signatures (`.hsf`).

use std::collections::BTreeSet;

use super::language::deeper;
use super::token::Cursor;
use crate::diagnostic::Diagnostic;
use crate::syntax::{Arrow, Block, Kind, Name, Operator, Rounds, Spec, Statement, Target};

/// The names that a `.hsf` file declares.
#[derive(Default)]
pub(crate) struct Signature {
    lifelines: Option<Vec<Name>>,
    messages: Option<Vec<Name>>,
    /// Gates are the outside world under a name.
    gates: BTreeSet<String>,
}

pub(crate) fn signature(mut cursor: Cursor<'_>) -> Result<Signature, Diagnostic> {
    let mut signature = Signature::default();
    let mut gates = Vec::new();
    while !cursor.is_done() {
        cursor.expect("@")?;
        let section = cursor.name("`message`, `lifeline` or `gate`")?;
        let names = match section.text.as_str() {
            "lifeline" => signature.lifelines.get_or_insert_default(),
            "message" => signature.messages.get_or_insert_default(),
            "gate" => &mut gates,
            other => {
                return Err(Diagnostic::error(section.pos, format!("unknown section `@{other}`"))
                    .suggest(other, ["message", "lifeline", "gate"]));
            }
        };
        let mut inside = cursor.group('{')?;
        while !inside.is_done() {
            names.push(inside.name("a name")?);
            if !inside.eat(";") {
                inside.expect_end("`;` or `}`")?;
            }
        }
    }
    signature.gates = gates.into_iter().map(|gate| gate.text).collect();
    Ok(signature)
}

pub(crate) fn interaction(
    mut cursor: Cursor<'_>,
    signature: Signature,
) -> Result<Spec, Diagnostic> {
    let body = term(&mut cursor, &signature, 0).map_err(|error| *error)?;
    cursor.expect_end("the end of the file")?;
    Ok(Spec {
        body,
        lifelines: signature.lifelines,
        messages: signature.messages,
        ..Spec::default()
    })
}

fn term(
    cursor: &mut Cursor<'_>,
    signature: &Signature,
    depth: usize,
) -> Result<Block, Box<Diagnostic>> {
    refuse_synch(cursor)?;
    if cursor.is_punct(1, '-') {
        return Ok(vec![arrow(cursor, signature)?].into());
    } else if cursor.eat_word("o") || cursor.eat("∅") {
        return Ok(Block::default());
    }
    let keyword = cursor.name("an interaction")?;
    let operands = |cursor: &mut Cursor<'_>| -> Result<Vec<Block>, Box<Diagnostic>> {
        let depth = deeper(cursor, depth)?;
        let mut inside = cursor.group('(')?;
        let mut operands = vec![term(&mut inside, signature, depth)?];
        while inside.eat(",") {
            operands.push(term(&mut inside, signature, depth)?);
        }
        inside.expect_end("`,` or `)`")?;
        Ok(operands)
    };
    let kind = match keyword.text.as_str() {
        "seq" => Kind::Compose(Operator::Seq, operands(cursor)?),
        "strict" => Kind::Compose(Operator::Strict, operands(cursor)?),
        "alt" => Kind::Compose(Operator::Alt, operands(cursor)?),
        "par" => Kind::Compose(Operator::Par, operands(cursor)?),
        "coreg" => {
            let lifelines = cursor.names_in_brackets("a lifeline")?;
            Kind::Compose(Operator::Coreg(lifelines), operands(cursor)?)
        }
        "loopS" => Kind::Loop(Rounds::ANY, only(&keyword, operands(cursor)?)?),
        "loopW" => Kind::Loop(Rounds::Weak, only(&keyword, operands(cursor)?)?),
        _ => return Err(unknown_operator(&keyword).into()),
    };
    Ok(vec![Statement { pos: keyword.pos, kind }].into())
}

fn only(keyword: &Name, operands: Vec<Block>) -> Result<Block, Diagnostic> {
    match <[Block; 1]>::try_from(operands) {
        Ok([body]) => Ok(body),
        Err(_) => {
            Err(Diagnostic::error(keyword.pos, format!("`{}` takes one operand", keyword.text)))
        }
    }
}

fn unknown_operator(keyword: &Name) -> Diagnostic {
    let text = keyword.text.as_str();
    let refused = Diagnostic::error(keyword.pos, format!("HIBOU's `{text}` is not supported"));
    match text {
        "sync" | "and" => refused.help("write the shared actions once, with `par` around the rest"),
        "loopH" => refused.help("use `loopS`, or `loopW` if rounds must overlap"),
        "loopP" => refused.help(
            "any number of rounds at once cannot be followed in finite memory: put as many copies \
            as can overlap in a `par`, or write the protocol in a `.seq` file with a `key`",
        ),
        _ => Diagnostic::error(keyword.pos, format!("unknown operator `{text}`"))
            .suggest(text, ["seq", "strict", "alt", "par", "coreg", "loopS", "loopW"]),
    }
}

/// Moves past `<asynch>`, which is the default, and refuses `<synch>`.
fn refuse_synch(cursor: &mut Cursor<'_>) -> Result<(), Diagnostic> {
    let start = cursor.pos();
    if !cursor.eat("<") {
        return Ok(());
    } else if cursor.eat_word("synch") {
        return Err(Diagnostic::error(
            start.to(cursor.pos()),
            "HIBOU's `<synch>` is not supported",
        )
        .help("every message is asynchronous: remove it"));
    } else if !cursor.eat_word("asynch") {
        return Err(cursor.expected("`asynch`"));
    }
    cursor.expect(">")
}

/// `a -- m -> b`, `a -- m ->|` or `m -> b`.
fn arrow(cursor: &mut Cursor<'_>, signature: &Signature) -> Result<Statement, Diagnostic> {
    let start = cursor.pos();
    let is_lifeline = |name: &Name| !signature.gates.contains(&name.text);
    let first = cursor.name("a lifeline or a message")?;
    let (from, message) = if cursor.eat("--") {
        refuse_synch(cursor)?;
        (Some(first).filter(is_lifeline), cursor.name("a message")?)
    } else {
        (None, first)
    };
    cursor.expect("->")?;
    let mut receivers =
        if cursor.eat("|") { Vec::new() } else { cursor.name_or_list("a lifeline")? };
    receivers.retain(is_lifeline);
    let pos = start.to(cursor.previous_pos());
    if from.is_none() && receivers.is_empty() {
        return Err(Diagnostic::error(pos, "this arrow touches no lifeline"));
    }
    let to = if receivers.is_empty() { Target::Outside } else { Target::Lifelines(receivers) };
    Ok(Statement { pos, kind: Kind::Arrow(Arrow { from, to, message, key: None }) })
}
