//! Gives each preprocessed line its meaning.

use super::activation::{Activations, Call};
use super::arrow::{self, Drawn};
use super::decoration::{self, Decorations, NoteStart};
use super::macros::Expanded;
use super::participant::{self, Mention};
use super::scenery;
use crate::diagnostic::{Diagnostic, nearest};
use crate::read::diagram::builder::{Builder, FrameKeyword};
use crate::read::diagram::label;
use crate::read::diagram::line::{Line, after_keyword, excerpt, is_word, take_while};
use crate::read::diagram::rows::{self, Heading, Rows};
use crate::scenery::{Shape, Shown};
use crate::source::Pos;
use crate::syntax::Name;

const SHAPES: [&str; 8] =
    ["participant", "actor", "boundary", "control", "entity", "database", "collections", "queue"];

const FRAMES: [(&str, FrameKeyword); 9] = [
    ("alt", FrameKeyword::Alt),
    ("opt", FrameKeyword::Opt),
    ("par", FrameKeyword::Par),
    ("par2", FrameKeyword::Par),
    ("loop", FrameKeyword::Loop),
    ("break", FrameKeyword::Break),
    ("critical", FrameKeyword::Critical),
    ("group", FrameKeyword::Group),
    ("partition", FrameKeyword::Group),
];

const OTHER_KEYWORDS: [&str; 10] =
    ["else", "also", "end", "box", "return", "create", "activate", "deactivate", "destroy", "note"];

fn keywords() -> impl Iterator<Item = &'static str> {
    SHAPES.into_iter().chain(FRAMES.map(|(keyword, _)| keyword)).chain(OTHER_KEYWORDS)
}

pub fn is_keyword(word: &str) -> bool {
    keywords().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

pub struct Reader {
    pub builder: Builder,
    pub decorations: Decorations,
    activations: Activations,
    rows: Rows,
    /// The title or note whose lines are being read.
    unfinished: Option<Shown>,
}

impl Reader {
    pub fn new(builder: Builder) -> Self {
        Self {
            builder,
            decorations: Decorations::default(),
            activations: Activations::default(),
            rows: Rows::default(),
            unfinished: None,
        }
    }

    pub fn line(&mut self, Expanded { line, doubt }: &Expanded) -> Result<(), Diagnostic> {
        let text = line.text.trim();
        let pos = line.pos_of(text);
        let inside_decoration = self.decorations.is_open();
        if self.decorations.skip(line) {
            if !inside_decoration && doubt.is_none() {
                self.decoration(line, text)?;
            }
            self.follow_scenery(inside_decoration.then_some(text));
            return Ok(());
        }
        if let Some(doubt) = doubt {
            let error = Diagnostic::clone(doubt);
            let elsewhere = error.pos != line.pos;
            return Err(if elsewhere {
                error.related(pos, "this line depends on it")
            } else {
                error
            });
        }
        // An arrow comes first, since a participant may be called `loop`.
        match arrow::parse(text) {
            Some(drawn) => self.arrow(line, pos, &drawn),
            None => self.statement(line, pos, text.strip_prefix('&').unwrap_or(text).trim_start()),
        }
    }

    /// Looks at the first line of a decoration. A note or a reference still brings in the
    /// participants that it stands by.
    fn decoration(&mut self, line: &Line, text: &str) -> Result<(), Diagnostic> {
        if arrow::parse(text).is_some() {
            let warning =
                Diagnostic::warning(line.pos, "PlantUML shows this as text, not as an arrow");
            self.builder.warnings.push(warning.help("put the participant's name in quotes"));
        }
        self.unfinished = scenery::begun_by(text, self.rows.latest_ends());
        let Some(NoteStart { shape, rest, .. }) = decoration::note_start(text) else {
            return Ok(());
        };
        if shape == Shape::Reference {
            let message = "`ref` has no actions here, so the monitor expects none in its place";
            let help = "draw the messages that it stands for, or `!include` them";
            self.builder.warnings.push(Diagnostic::warning(line.pos_of(text), message).help(help));
        }
        for id in decoration::note_participants(rest).0 {
            self.mention(line, Mention { id, alias: None })?;
        }
        Ok(())
    }

    /// Adds a further line to the decoration in hand, or shows the decoration if it has ended.
    fn follow_scenery(&mut self, further_line: Option<&str>) {
        if !self.decorations.is_open() {
            match self.unfinished.take() {
                Some(Shown::Title(title)) => self.builder.backdrop.title = Some(title),
                Some(shown) => self.builder.show(shown),
                None => {}
            }
        } else if let (Some(shown), Some(line)) = (&mut self.unfinished, further_line) {
            scenery::continue_with(shown, line);
        }
    }

    /// Warns of the first arrow after `&` whose order is open to doubt.
    fn follow_row(&mut self, line: &Line, pos: Pos, from: Option<&Name>, to: &[Name]) {
        if self.rows.needs_warning(from, to, line.text.trim_start().starts_with('&')) {
            let message = "`&` only draws an arrow level with the one above, \
                so the written order holds, here and below";
            let help = "use `par` if the two may come in either order";
            self.builder.warnings.push(Diagnostic::warning(pos, message).help(help));
        }
    }

    fn mention(&mut self, line: &Line, mention: Mention<'_>) -> Result<Name, Diagnostic> {
        let id = Name { text: mention.id.to_owned(), pos: line.pos_of(mention.id) };
        self.builder.participant(&id, mention.alias.map(label::from_plantuml)).map(|()| id)
    }

    fn arrow(&mut self, line: &Line, pos: Pos, drawn: &Drawn<'_>) -> Result<(), Diagnostic> {
        let left = drawn.left.map(|left| self.mention(line, left)).transpose()?;
        let right = drawn.right.iter().map(|&right| self.mention(line, right));
        let mut right = right.collect::<Result<Vec<_>, _>>()?;
        let (from, to) = match drawn.shaft.heading {
            Heading::Right => (left, right),
            Heading::Left if right.len() <= 1 => (right.pop(), Vec::from_iter(left)),
            Heading::Both if right.len() <= 1 => (left, right),
            Heading::Left | Heading::Both => {
                return Err(Diagnostic::error(pos, "this arrow seems to have several senders")
                    .help(
                        "write `A -> B & C` for several receivers, or one arrow for each sender",
                    ));
            }
        };
        if drawn.shaft.hidden {
            let warning = Diagnostic::warning(pos, "this arrow is hidden, but is still a message");
            self.builder.warnings.push(warning.help("use `|||` if it is there only for spacing"));
        }
        let id = |name: &Name| name.text.as_str().into();
        self.activations
            .message(Call { from: from.as_ref().map(id), to: to.first().map(id) }, drawn);
        self.follow_row(line, pos, from.as_ref(), &to);
        let label = label_at(line, drawn.label, pos);
        let lines = scenery::lines(drawn.label);
        if drawn.shaft.heading == Heading::Both {
            return rows::two_way(
                &mut self.builder,
                pos,
                [from, to.into_iter().next()],
                label,
                &lines,
            );
        }
        if drawn.shaft.dotted {
            self.builder.show(Shown::Dashed);
        }
        if drawn.shaft.crossed {
            self.builder.show(Shown::Lost);
        }
        self.builder.show_lines(&label, &lines);
        self.builder.arrow(pos, from, to, label)
    }

    fn statement(&mut self, line: &Line, pos: Pos, text: &str) -> Result<(), Diagnostic> {
        let (word, rest) = take_while(text, is_word);
        // `alt-host -> B` is a mistyped arrow, and must not open a block.
        let stands_alone = !rest.starts_with(['-', '.', '@', '<', '+']);
        let keyword = if stands_alone { word.to_ascii_lowercase() } else { String::new() };
        let rest = rest.trim_start();
        if let Some(&(_, frame)) = FRAMES.iter().find(|(name, _)| *name == keyword) {
            return self.builder.open(frame, pos, caption(rest));
        }
        match keyword.as_str() {
            "else" | "also" => return self.divide(pos, caption(rest)),
            "box" => self.builder.backdrop.open_box(scenery::box_caption(rest)),
            "endbox" => drop(self.builder.backdrop.close_box()),
            "end" if rest.eq_ignore_ascii_case("box") => drop(self.builder.backdrop.close_box()),
            "end" if self.builder.innermost().is_none() && self.builder.backdrop.close_box() => {}
            "end" => {
                self.activations.end_of_block();
                return self.builder.close(pos);
            }
            "return" => return self.reply(line, pos, rest),
            "autoactivate" => self.activations.automatic = rest.eq_ignore_ascii_case("on"),
            "deactivate" if rest.is_empty() => self.activations.deactivate_innermost(),
            "activate" | "deactivate" | "destroy" => {
                let (id, rest) = participant::id(rest).ok_or_else(|| unknown(line))?;
                return self.life_event(line, id, &keyword, rest);
            }
            "create" => {
                let shaped = SHAPES.iter().find_map(|shape| after_keyword(rest, shape));
                let shaped = shaped.filter(|rest| participant::id(rest).is_some());
                return self.declare(line, pos, shaped.unwrap_or(rest));
            }
            shape if SHAPES.contains(&shape) => return self.declare(line, pos, rest),
            _ => {
                let (id, rest) = participant::id(text).ok_or_else(|| unknown(line))?;
                let (marks, rest) = take_while(rest.trim_start(), |c| "+-*!".contains(c));
                return match marks {
                    "++" | "--" | "**" | "!!" => self.life_event(line, id, marks, rest),
                    _ => Err(unknown(line)),
                };
            }
        }
        Ok(())
    }

    fn life_event(
        &mut self,
        line: &Line,
        id: &str,
        event: &str,
        rest: &str,
    ) -> Result<(), Diagnostic> {
        if !participant::after_styling(rest).is_empty() {
            return Err(unknown(line));
        }
        match event {
            "activate" | "++" => self.activations.activate(id),
            "deactivate" | "--" => self.activations.deactivate(id),
            _ => {}
        }
        self.mention(line, Mention { id, alias: None }).map(drop)
    }

    fn declare(&mut self, line: &Line, pos: Pos, text: &str) -> Result<(), Diagnostic> {
        let (mention, rest) = participant::mention(text).ok_or_else(|| unknown(line))?;
        let id = self.mention(line, mention)?;
        self.builder.backdrop.enclose(&id.text);
        let mut rest = participant::after_styling(rest);
        if let Some(after) = after_keyword(rest, "order") {
            let (number, after) = take_while(after, |c| c.is_ascii_digit() || c == '-');
            self.builder.order(&id, number.parse().map_err(|_| unknown(line))?);
            rest = participant::after_styling(after);
        }
        match rest {
            "" => {}
            "[" => self.decorations.open_bracket(pos),
            _ => return Err(unknown(line)),
        }
        Ok(())
    }

    fn divide(&mut self, pos: Pos, caption: String) -> Result<(), Diagnostic> {
        match self.builder.innermost() {
            Some((FrameKeyword::Alt | FrameKeyword::Par | FrameKeyword::Critical, _)) => {}
            Some((FrameKeyword::Opt | FrameKeyword::Group, opened)) => self.builder.warnings.push(
                Diagnostic::warning(pos, "this `else` makes its block a choice, like `alt`")
                    .related(opened, "the block")
                    .help("open the block with `alt`, or with `par` if every part happens"),
            ),
            Some((FrameKeyword::Loop | FrameKeyword::Break, opened)) => {
                return Err(Diagnostic::error(pos, "`else` has no meaning in `loop` or `break`")
                    .related(opened, "this block is still open")
                    .help("close that block with `end` first, or put an `alt` inside it"));
            }
            None => {
                return Err(Diagnostic::error(pos, "this `else` is outside any block")
                    .help("open an `alt` or a `par` above it"));
            }
        }
        self.builder.divide(caption);
        Ok(())
    }

    fn reply(&mut self, line: &Line, pos: Pos, text: &str) -> Result<(), Diagnostic> {
        if self.activations.versions_differ() {
            let message = "versions of PlantUML disagree on which call this `return` answers";
            let warning = Diagnostic::warning(pos, message).help("draw the reply as an arrow");
            self.builder.warnings.push(warning);
        }
        let answers_return = self.activations.answers_return();
        let Some(Call { from, to }) = self.activations.reply() else {
            return Err(Diagnostic::error(pos, "this `return` has no call to answer").help(
                "activate the receiver of the call with `++`, or draw the reply as an arrow",
            ));
        };
        if answers_return {
            let message = "this `return` has no call left, so it answers the `return` above it";
            let warning = Diagnostic::warning(pos, message).help("draw the reply as an arrow");
            self.builder.warnings.push(warning);
        }
        let coloured = text.strip_prefix('#').map(|rest| take_while(rest, is_word).1);
        let text = coloured.filter(|rest| rest.starts_with(' ')).unwrap_or(text).trim();
        let name = |id: std::rc::Rc<str>| Name { text: id.to_string(), pos };
        let from = from.map(name);
        let to = Vec::from_iter(to.map(name));
        self.follow_row(line, pos, from.as_ref(), &to);
        self.builder.show(Shown::Dashed);
        let label = label_at(line, text, pos);
        self.builder.show_lines(&label, &scenery::lines(text));
        self.builder.arrow(pos, from, to, label)
    }
}

fn label_at(line: &Line, written: &str, statement: Pos) -> Name {
    let pos = if written.is_empty() { statement } else { line.pos_of(written) };
    Name { text: label::from_plantuml(written), pos }
}

/// The text after a frame's keyword, without the colours of its tab and its background.
fn caption(mut text: &str) -> String {
    while let Some(colour) = text.strip_prefix('#') {
        text = take_while(colour, is_word).1.trim_start();
    }
    label::from_plantuml(text)
}

fn unknown(line: &Line) -> Diagnostic {
    super::foreign(line).unwrap_or_else(|| {
        let text = line.text.trim();
        let word = take_while(text, is_word).0.to_ascii_lowercase();
        let help = match nearest(&word, keywords()) {
            Some("note") => "write `note over A : text`, or `left of` or `right of`".to_owned(),
            Some(keyword) if keyword == word => {
                "put a participant's name in quotes if it has spaces or punctuation".to_owned()
            }
            _ if text.contains("->") || text.contains("<-") => {
                "a message looks like `A -> B : label`; quote a name with spaces or hyphens"
                    .to_owned()
            }
            Some(keyword) => format!("did you mean `{keyword}`?"),
            None if text.ends_with(')') => "procedures are not supported; write it out".to_owned(),
            None => "begin the line with `'` if it is a comment".to_owned(),
        };
        let message = format!("`{}` is not a statement of a sequence diagram", excerpt(text));
        Diagnostic::error(line.pos_of(text), message).help(help)
    })
}
