//! The parser for seqmon's own language, in a macro body or a `.seq` file.
//!
//! Keywords are contextual: a word followed by `!`, `?` or `->` is always a lifeline. After an
//! error the parser goes on at the next statement, so independent errors come together.

mod declaration;

pub(super) use declaration::set_key;

use super::literal;
use super::token::Cursor;
use crate::diagnostic::{Diagnostic, Errors, nearest};
use crate::limits;
use crate::source::Pos;
use crate::syntax::{
    Arrow, Block, Direction, Fragment, Kind, Name, Operator, Origin, Rounds, Spec, Statement,
    Target,
};

const KEYWORDS: [&str; 16] = [
    "alt", "opt", "par", "strict", "coreg", "loop", "break", "fragment", "ref", "include", "seq",
    "loopS", "loopW", "empty", "partial", "try",
];

/// The words that begin a statement or a declaration.
pub(super) fn keywords<'a>() -> impl Iterator<Item = &'a str> {
    KEYWORDS.into_iter().chain(declaration::KEYWORDS)
}

/// Boxed, to keep the frames of the recursion small.
type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Reads a `.seq` file.
pub(crate) fn parse(cursor: Cursor<'_>) -> Result<Spec, Errors> {
    Parser::default().finish(cursor)
}

/// Reads the body of a macro call. Each environment variable that it uses is added to `variables`.
pub(crate) fn parse_in_rust(
    cursor: Cursor<'_>,
    variables: &mut Vec<String>,
) -> Result<Spec, Errors> {
    Parser { variables: Some(variables), ..Parser::default() }.finish(cursor)
}

#[derive(Default)]
struct Parser<'a> {
    spec: Spec,
    errors: Errors,
    variables: Option<&'a mut Vec<String>>,
}

impl Parser<'_> {
    fn finish(mut self, cursor: Cursor<'_>) -> Result<Spec, Errors> {
        let body = self.statements(cursor, 0);
        if self.errors.is_empty() { Ok(Spec { body, ..self.spec }) } else { Err(self.errors) }
    }

    fn statements(&mut self, mut cursor: Cursor<'_>, depth: usize) -> Block {
        let mut statements = Vec::new();
        while !cursor.is_done() && self.errors.len() < limits::REPORTED {
            if cursor.eat(";") || skip_doc_comment(&mut cursor) {
                continue;
            }
            let start = cursor.clone();
            match self.statement(&mut cursor, depth) {
                Ok(statement) => statements.extend(statement),
                Err(error) => {
                    self.errors.push(*error);
                    cursor = start;
                    skip_statement(&mut cursor);
                }
            }
        }
        statements.into()
    }

    fn block(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Block> {
        let depth = deeper(cursor, depth)?;
        Ok(self.statements(cursor.group('{')?, depth))
    }

    /// One statement, or `None` for a declaration.
    fn statement(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Option<Statement>> {
        let pos = cursor.pos();
        let keyword = cursor.word(0).filter(|_| !starts_arrow(cursor));
        let kind = match keyword {
            Some("alt" | "par" | "strict" | "coreg") if takes_blocks(cursor) => {
                self.operands(cursor, depth)?
            }
            Some("opt") => {
                cursor.skip();
                Kind::Opt(self.block(cursor, depth)?)
            }
            Some("partial") if takes_blocks(cursor) => {
                cursor.skip();
                Kind::Partial(self.block(cursor, depth)?)
            }
            Some("try") => self.try_and_catch(cursor, depth)?,
            Some("loop") => {
                cursor.skip();
                let rounds = rounds(cursor)?;
                let pos = pos.to(cursor.previous_pos());
                let kind = Kind::Loop(rounds, self.block(cursor, depth)?);
                return Ok(Some(Statement { pos, kind }));
            }
            Some("fragment") => {
                cursor.skip();
                let name = cursor.name("the fragment's name")?;
                let body = self.block(cursor, depth)?;
                self.spec.fragments.push(Fragment { name, origin: Origin::Declared, body });
                return Ok(None);
            }
            Some(word) if declaration::KEYWORDS.contains(&word) => {
                declaration::parse(cursor, &mut self.spec, depth)?;
                return Ok(None);
            }
            _ => {
                let statement = self.term(cursor, depth)?;
                // A file may be one term, as the paper would print it.
                if !(cursor.is_done()
                    && matches!(
                        statement.kind,
                        Kind::Compose(..) | Kind::Loop(..) | Kind::Partial(_)
                    ))
                {
                    semicolon(cursor)?;
                }
                return Ok(Some(statement));
            }
        };
        Ok(Some(Statement { pos, kind }))
    }

    fn operands(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Kind> {
        let keyword = cursor.name("an operator")?;
        let operator = operator(&keyword, cursor)?;
        let joiner = operator.joiner();
        let mut operands = vec![self.block(cursor, depth)?];
        while let Some(word @ ("else" | "and" | "then")) = cursor.word(0)
            && !starts_arrow(cursor)
        {
            if word != joiner {
                let message = format!("`{}` joins its blocks with `{joiner}`", keyword.text);
                return Err(Diagnostic::error(cursor.pos(), message)
                    .help(format!("write `{joiner}` for `{word}`"))
                    .into());
            }
            cursor.skip();
            operands.push(self.block(cursor, depth)?);
        }
        compose(&keyword, operator, operands)
    }

    fn try_and_catch(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Kind> {
        let pos = cursor.pos();
        cursor.skip();
        let mut blocks = vec![self.block(cursor, depth)?];
        while !starts_arrow(cursor) && cursor.eat_word("catch") {
            blocks.push(self.block(cursor, depth)?);
        }
        if blocks.len() == 1 {
            return Err(Diagnostic::error(pos, "this `try` has no `catch`")
                .help("add `catch { … }` with what may cut it short, or write `partial` for a block that may simply stop")
                .into());
        }
        Ok(Kind::Try(blocks))
    }

    /// An arrow, or anything else that may stand as an operand in the paper's notation.
    fn term(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Statement> {
        if starts_arrow(cursor) {
            return arrow(cursor);
        }
        let keyword = cursor.name("a statement")?;
        let kind = match keyword.text.as_str() {
            "empty" => Kind::Compose(Operator::Seq, Vec::new()),
            "break" => Kind::Break,
            "ref" => Kind::Ref(cursor.name("a fragment's name")?),
            "include" => {
                let pos = cursor.pos();
                let path = literal::path(cursor, self.variables.as_deref_mut())?;
                return Ok(Statement {
                    pos: pos.to(cursor.previous_pos()),
                    kind: Kind::Include(path),
                });
            }
            "seq" | "strict" | "alt" | "par" | "coreg" => {
                let operator = operator(&keyword, cursor)?;
                compose(&keyword, operator, self.terms(cursor, depth)?)?
            }
            "loopS" => Kind::Loop(Rounds::ANY, self.only_term(&keyword, cursor, depth)?),
            "loopW" => Kind::Loop(Rounds::Weak, self.only_term(&keyword, cursor, depth)?),
            "partial" => Kind::Partial(self.only_term(&keyword, cursor, depth)?),
            _ => return Err(unknown_statement(&keyword, cursor).into()),
        };
        Ok(Statement { pos: keyword.pos, kind })
    }

    fn only_term(
        &mut self,
        keyword: &Name,
        cursor: &mut Cursor<'_>,
        depth: usize,
    ) -> Parsed<Block> {
        let Ok([body]) = <[Block; 1]>::try_from(self.terms(cursor, depth)?) else {
            let message = format!("`{}` takes one operand", keyword.text);
            return Err(Diagnostic::error(keyword.pos, message)
                .help("join them with `seq(…)`")
                .into());
        };
        Ok(body)
    }

    fn terms(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Parsed<Vec<Block>> {
        let depth = deeper(cursor, depth)?;
        let mut inside = cursor.group('(')?;
        let mut operands = Vec::new();
        while !inside.is_done() {
            if skip_doc_comment(&mut inside) {
                continue;
            }
            operands.push(vec![self.term(&mut inside, depth)?].into());
            if !inside.eat(",") {
                inside.expect_end("`,` or `)`")?;
            }
        }
        Ok(operands)
    }
}

fn arrow(cursor: &mut Cursor<'_>) -> Parsed<Statement> {
    let start = cursor.pos();
    let (from, to) = if cursor.is_punct(1, '-') {
        let from = cursor.name("a lifeline")?;
        cursor
            .expect("->")
            .map_err(|error| error.help("an arrow is written `a -> b: message;`"))?;
        let to = cursor.name_or_list("the receiving lifeline")?;
        if !cursor.eat(":") {
            let example = format!("name it: `{} -> {}: message;`", from.text, to[0].text);
            let error = match cursor.is_done() || cursor.is_punct(0, ';') {
                true => Diagnostic::error(cursor.previous_pos(), "this arrow has no message"),
                false => cursor.expected("`:` and a message"),
            };
            return Err(error.help(example).into());
        }
        (Some(from), Target::Lifelines(to))
    } else {
        match action_head(cursor)? {
            (lifeline, Direction::Send) => (Some(lifeline), Target::Outside),
            (lifeline, Direction::Receive) => (None, Target::Lifelines(vec![lifeline])),
        }
    };
    let message = cursor.name("a message")?;
    let key = cursor.is_open(0, '(').then(|| key(cursor, &message)).transpose()?;
    let arrow = Arrow { from, to, message, key };
    Ok(Statement { pos: start.to(cursor.previous_pos()), kind: Kind::Arrow(arrow) })
}

/// The `(id)` after a message.
fn key(cursor: &mut Cursor<'_>, message: &Name) -> Parsed<Name> {
    let mut inside = cursor.group('(')?;
    let key = inside.name("the key's name").and_then(|key| inside.expect_end("`)`").map(|()| key));
    Ok(key.map_err(|error| {
        let message = &message.text;
        error.help(format!("a message has no argument but the key: write `{message}(id)` with `key id;`, or `{message}`"))
    })?)
}

/// The `l!` or `l?` that begins an action.
fn action_head(cursor: &mut Cursor<'_>) -> Parsed<(Name, Direction)> {
    let lifeline = cursor.name("an action such as `mcu!read`")?;
    if cursor.eat("!") {
        Ok((lifeline, Direction::Send))
    } else if cursor.eat("?") {
        Ok((lifeline, Direction::Receive))
    } else {
        Err(cursor.expected("`!` or `?`").into())
    }
}

fn rounds(cursor: &mut Cursor<'_>) -> Parsed<Rounds> {
    if cursor.is_open(0, '{') {
        return Ok(Rounds::ANY);
    } else if cursor.eat_word("weak") {
        return Ok(Rounds::Weak);
    }
    let start = cursor.pos();
    let min = count(cursor, "`{`, `weak` or a count")?;
    let max = if cursor.eat("..=") {
        Some(count(cursor, "the most rounds")?)
    } else if !cursor.eat("..") {
        Some(min)
    } else if cursor.is_open(0, '{') {
        None
    } else {
        let error = cursor.expected("`{` or `=`");
        return Err(error.help(format!("a range of rounds includes its end: `{min}..=n`")).into());
    };
    match max {
        Some(max) if max < min => {
            Err(Diagnostic::error(start.to(cursor.previous_pos()), "this range of rounds is empty")
                .help(format!("did you mean `{max}..={min}`?"))
                .into())
        }
        _ => Ok(Rounds::Strict { min, max }),
    }
}

fn count(cursor: &mut Cursor<'_>, role: &str) -> Parsed<u32> {
    let pos = cursor.pos();
    let count = u32::try_from(literal::integer(cursor, role)?).ok();
    count.filter(|&count| count <= limits::ROUNDS).ok_or_else(|| {
        let message = format!("this `loop` count is past the limit of {}", limits::ROUNDS);
        Diagnostic::error(pos, message)
            .help("each round takes states of its own: write `loop 1..` and count in the firmware")
            .into()
    })
}

fn operator(keyword: &Name, cursor: &mut Cursor<'_>) -> Parsed<Operator> {
    Ok(match keyword.text.as_str() {
        "seq" => Operator::Seq,
        "strict" => Operator::Strict,
        "alt" => Operator::Alt,
        "par" => Operator::Par,
        _ => Operator::Coreg(cursor.names_in_brackets("a lifeline")?),
    })
}

fn compose(keyword: &Name, operator: Operator, operands: Vec<Block>) -> Parsed<Kind> {
    let error = |message: String| Diagnostic::error(keyword.pos, message);
    match operator {
        Operator::Alt if operands.len() < 2 => {
            Err(error("`alt` needs two branches or more".into())
                .help("add `else { … }`, or write `opt` for a block that may be left out")
                .into())
        }
        Operator::Strict | Operator::Par | Operator::Coreg(_) if operands.len() < 2 => {
            Err(error(format!("`{}` needs two operands or more", keyword.text))
                .help(format!("add `{} {{ … }}`", operator.joiner()))
                .into())
        }
        _ => Ok(Kind::Compose(operator, operands)),
    }
}

fn unknown_statement(word: &Name, after: &Cursor<'_>) -> Diagnostic {
    let text = word.text.as_str();
    let error = Diagnostic::error(word.pos, format!("`{text}` does not begin a statement"));
    match (text, nearest(text, keywords())) {
        ("else", _) => error.help("`else` follows a block of `alt`"),
        ("and", _) => error.help("`and` follows a block of `par` or `coreg`"),
        ("catch", _) => error.help("`catch` follows the block of `try`"),
        ("then", _) => error.help("`then` follows a block of `strict`"),
        (_, Some(keyword)) if keyword != text => error.help(format!("did you mean `{keyword}`?")),
        _ => after.expected(&format!("`->`, `!` or `?` after `{text}`")),
    }
}

fn semicolon(cursor: &mut Cursor<'_>) -> Parsed<()> {
    match cursor.eat(";") {
        true => Ok(()),
        false => Err(cursor.expected("`;`").into()),
    }
}

/// The depth inside the group that comes next.
pub(crate) fn deeper(cursor: &Cursor<'_>, depth: usize) -> Parsed<usize> {
    if depth < limits::NESTING { Ok(depth + 1) } else { Err(too_deep(cursor.pos()).into()) }
}

pub(crate) fn too_deep(pos: Pos) -> Diagnostic {
    Diagnostic::error(pos, format!("blocks nest deeper than the limit of {}", limits::NESTING))
        .help("flatten them: a block takes any number of statements, and an operator any number of operands")
}

fn starts_arrow(cursor: &Cursor<'_>) -> bool {
    cursor.word(0).is_some() && ['!', '?', '-'].into_iter().any(|c| cursor.is_punct(1, c))
}

/// Tells `par { … }` from `par(…)`.
fn takes_blocks(cursor: &Cursor<'_>) -> bool {
    let mut ahead = cursor.clone();
    if !ahead.eat_word("coreg") || ahead.is_open(0, '(') {
        ahead.skip();
    }
    !ahead.is_open(0, '(')
}

/// A macro receives `/// text` as `#[doc = "text"]`.
fn skip_doc_comment(cursor: &mut Cursor<'_>) -> bool {
    let mut ahead = cursor.clone();
    let is_doc = (ahead.eat("#!") || ahead.eat("#"))
        && ahead.group('[').is_ok_and(|inside| inside.word(0) == Some("doc"));
    if is_doc {
        *cursor = ahead;
    }
    is_doc
}

fn skip_statement(cursor: &mut Cursor<'_>) {
    while !cursor.is_done() && !cursor.eat(";") {
        let was_block = cursor.is_open(0, '{');
        cursor.skip();
        if was_block && !matches!(cursor.word(0), Some("else" | "and" | "then" | "catch")) {
            return;
        }
    }
}
