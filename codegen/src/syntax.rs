//! The syntax tree that every input format becomes. Nothing after it knows the format.
//!
//! Readers keep to two rules: blocks nest at most [`NESTING`](crate::limits::NESTING) deep, and
//! every [`Name`] satisfies [`is_name`](crate::names::is_name).

mod declarations;
mod rename;

pub use declarations::{ActionRef, Deadline, Declarations, QuietTime};
pub(crate) use declarations::{GivenName, NameKind};

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::scenery::Scenery;
use crate::source::Pos;

/// The name of a lifeline, a message or a fragment, where it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The name.
    pub text: String,
    /// Its place.
    pub pos: Pos,
}

/// A whole specification.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// The statements at the top level.
    pub body: Block,
    /// Named fragments, and the body of each included file.
    pub fragments: Vec<Fragment>,
    /// The declared lifelines, in drawing order.
    pub lifelines: Option<Vec<Name>>,
    /// The declared messages.
    pub messages: Option<Vec<Name>>,
    /// The monitored lifelines; `None` means all.
    pub view: Option<Vec<Name>>,
    /// The deadlines.
    pub deadlines: Vec<Deadline>,
    /// The quiet times.
    pub quiet_times: Vec<QuietTime>,
    /// The other declarations.
    pub declarations: Declarations,
    /// How a file spells each name whose accents it does not compose, by the name.
    pub spellings: BTreeMap<String, String>,
    /// The free text that names were made from.
    pub labels: Labels,
}

/// The original text behind names that a diagram reader made up, by name.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// What the diagram shows for a lifeline, if not its name.
    pub lifelines: BTreeMap<String, String>,
    /// What the diagram shows for a message, if not its name.
    pub messages: BTreeMap<String, String>,
}

/// A piece of an interaction that [`Kind::Ref`] stands for.
#[derive(Clone, Debug)]
pub struct Fragment {
    /// Its name. For an included file this is the path, which no user's fragment can be called.
    pub name: Name,
    /// Where it comes from.
    pub origin: Origin,
    /// Its statements.
    pub body: Block,
}

/// Where a fragment comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// `fragment name { … }`. A `break` in it leaves the loop around the `ref`.
    Declared,
    /// An included file: an interaction of its own, which a `break` outside any loop ends.
    Included,
}

/// Statements in weak sequence: each lifeline does its own actions in the written order.
#[derive(Clone, Debug, Default)]
pub struct Block {
    /// Prose that a diagram puts on the block, such as a guard. It has no meaning.
    pub caption: Option<String>,
    /// The statements.
    pub statements: Vec<Statement>,
    /// What a diagram shows between the statements, in order. It has no meaning.
    pub scenery: Vec<Scenery>,
}

impl Block {
    /// Whether it has no arrow, and names no fragment or file that could have one.
    pub(crate) fn is_blank(&self) -> bool {
        self.statements.iter().all(|Statement { kind, .. }| match kind {
            Kind::Arrow(_) | Kind::Ref(_) | Kind::Include(_) => false,
            Kind::Compose(..)
            | Kind::Opt(_)
            | Kind::Partial(_)
            | Kind::Try(_)
            | Kind::Loop(..)
            | Kind::Break => kind.blocks().iter().all(Self::is_blank),
        })
    }
}

impl From<Vec<Statement>> for Block {
    fn from(statements: Vec<Statement>) -> Self {
        Self { statements, ..Self::default() }
    }
}

/// One statement.
#[derive(Clone, Debug)]
pub struct Statement {
    /// The whole of an arrow, or the opening words of anything else.
    pub pos: Pos,
    /// What it is.
    pub kind: Kind,
}

/// The kinds of statement.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A message, or one end of one.
    Arrow(Arrow),
    /// Operands under one operator, nested to the right. With none it has no action.
    Compose(Operator, Vec<Block>),
    /// The block or nothing.
    Opt(Block),
    /// Any beginning of a trace of the block, from nothing to all of it.
    Partial(Block),
    /// The first block, which one of the others may cut short anywhere. There are at least two.
    Try(Vec<Block>),
    /// Rounds of the block.
    Loop(Rounds, Block),
    /// Leaves the innermost loop.
    Break,
    /// The fragment of this name.
    Ref(Name),
    /// A path as written. Loading replaces each with a [`Kind::Ref`].
    Include(String),
}

/// A message: its send, and then its receptions in any order.
#[derive(Clone, Debug)]
pub struct Arrow {
    /// The sender; `None` is the outside world.
    pub from: Option<Name>,
    /// The receivers.
    pub to: Target,
    /// The message.
    pub message: Name,
    /// The key, if the message has it.
    pub key: Option<Name>,
}

/// Where an arrow ends.
#[derive(Clone, Debug)]
pub enum Target {
    /// In the outside world: the send is the only action.
    Outside,
    /// At its sender, as a diagram's local step: the send is the only action.
    Local,
    /// At these lifelines, at least one, each of which receives it.
    Lifelines(Vec<Name>),
}

impl Arrow {
    /// The lifelines that receive the message.
    pub fn receivers(&self) -> &[Name] {
        match &self.to {
            Target::Lifelines(names) => names,
            Target::Outside | Target::Local => &[],
        }
    }

    /// Whether it is a lifeline's step of its own: `a -> a`.
    pub fn is_local(&self) -> bool {
        match (&self.from, &self.to) {
            (_, Target::Local) => true,
            (Some(from), Target::Lifelines(to)) => to.iter().all(|to| to.text == from.text),
            (None, Target::Lifelines(_)) | (_, Target::Outside) => false,
        }
    }

    /// Each end that is an action, the send first.
    pub fn ends(&self) -> impl Iterator<Item = (&Name, Direction)> {
        let send = self.from.iter().map(|name| (name, Direction::Send));
        send.chain(self.receivers().iter().map(|name| (name, Direction::Receive)))
    }
}

/// The operators that take several operands.
#[derive(Clone, Debug)]
pub enum Operator {
    /// In order on each lifeline, as in a block. With one operand it only groups.
    Seq,
    /// Each operand ends, on all lifelines, before the next begins.
    Strict,
    /// Choice.
    Alt,
    /// Interleaving.
    Par,
    /// Interleaving on these lifelines, weak sequencing on the others.
    Coreg(Vec<Name>),
}

impl Operator {
    /// The word between its blocks.
    pub(crate) fn joiner(&self) -> &'static str {
        match self {
            Self::Alt => "else",
            Self::Seq | Self::Strict => "then",
            Self::Par | Self::Coreg(_) => "and",
        }
    }
}

/// How often a loop runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounds {
    /// From `min` to `max` rounds, each over before the next begins.
    Strict {
        /// The fewest rounds.
        min: u32,
        /// The most rounds, at least `min`; `None` is no bound.
        max: Option<u32>,
    },
    /// Any number of rounds, which may overlap.
    Weak,
}

impl Rounds {
    /// A plain `loop`: any number of rounds, one after another.
    pub const ANY: Self = Self::Strict { min: 0, max: None };
}

/// Which end of a message an action is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// `l!m`.
    Send,
    /// `l?m`.
    Receive,
}

impl Direction {
    /// `sends` or `receives`.
    pub(crate) fn verb(self) -> &'static str {
        match self {
            Self::Send => "sends",
            Self::Receive => "receives",
        }
    }

    /// The name of the action: `lifeline!message` or `lifeline?message`.
    pub fn action_name(self, lifeline: &str, message: &str) -> String {
        let sign = match self {
            Self::Send => "!",
            Self::Receive => "?",
        };
        [lifeline, sign, message].concat()
    }
}

/// An action by its names, which an interaction may or may not have. It displays as `mcu!read`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActionName {
    /// Its lifeline.
    pub lifeline: String,
    /// Send or receive.
    pub direction: Direction,
    /// Its message.
    pub message: String,
}

impl ActionName {
    /// Reads `lifeline!message` or `lifeline?message`, as a trace writes it.
    pub fn parse(text: &str) -> Option<Self> {
        let (lifeline, message) = text.split_once(['!', '?'])?;
        let is_send = text[lifeline.len()..].starts_with('!');
        let direction = if is_send { Direction::Send } else { Direction::Receive };
        Some(Self { lifeline: lifeline.to_owned(), direction, message: message.to_owned() })
    }
}

impl fmt::Display for ActionName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.direction.action_name(&self.lifeline, &self.message))
    }
}

impl Kind {
    /// The blocks directly inside the statement.
    pub fn blocks(&self) -> &[Block] {
        match self {
            Self::Compose(_, operands) | Self::Try(operands) => operands,
            Self::Opt(block) | Self::Partial(block) | Self::Loop(_, block) => {
                std::slice::from_ref(block)
            }
            Self::Arrow(_) | Self::Break | Self::Ref(_) | Self::Include(_) => &[],
        }
    }

    /// The blocks directly inside the statement, to change.
    pub(crate) fn blocks_mut(&mut self) -> &mut [Block] {
        match self {
            Self::Compose(_, operands) | Self::Try(operands) => operands,
            Self::Opt(block) | Self::Partial(block) | Self::Loop(_, block) => {
                std::slice::from_mut(block)
            }
            Self::Arrow(_) | Self::Break | Self::Ref(_) | Self::Include(_) => &mut [],
        }
    }
}

impl Spec {
    /// The fragments by name.
    pub fn fragment_index(&self) -> BTreeMap<&str, &Fragment> {
        self.fragments.iter().map(|fragment| (fragment.name.text.as_str(), fragment)).collect()
    }

    /// Every statement in use, in source order. A fragment's come once, after its first `ref`.
    pub fn statements(&self) -> Vec<&Statement> {
        self.statements_in(&self.body)
    }

    /// As [`Self::statements`], for the part that `block` uses.
    pub(crate) fn statements_in<'a>(&'a self, block: &'a Block) -> Vec<&'a Statement> {
        let mut unvisited = self.fragment_index();
        let mut pending: Vec<&Statement> = block.statements.iter().rev().collect();
        let mut all = Vec::new();
        while let Some(statement) = pending.pop() {
            all.push(statement);
            if let Kind::Ref(name) = &statement.kind
                && let Some(fragment) = unvisited.remove(name.text.as_str())
            {
                pending.extend(fragment.body.statements.iter().rev());
            }
            for block in statement.kind.blocks().iter().rev() {
                pending.extend(block.statements.iter().rev());
            }
        }
        all
    }

    /// Whether `block` holds a `break` that no loop or included file inside it stops.
    pub(crate) fn may_break(&self, block: &Block) -> bool {
        let mut unvisited = self.fragment_index();
        let mut pending = vec![block];
        while let Some(block) = pending.pop() {
            for statement in &block.statements {
                match &statement.kind {
                    Kind::Break => return true,
                    Kind::Loop(..) => {}
                    Kind::Ref(name) => {
                        let fragment = unvisited.remove(name.text.as_str());
                        let declared = fragment.filter(|it| it.origin == Origin::Declared);
                        pending.extend(declared.map(|fragment| &fragment.body));
                    }
                    Kind::Arrow(_)
                    | Kind::Compose(..)
                    | Kind::Opt(_)
                    | Kind::Partial(_)
                    | Kind::Try(_)
                    | Kind::Include(_) => pending.extend(statement.kind.blocks()),
                }
            }
        }
        false
    }

    /// Every arrow in use, in source order, with the position of its statement.
    pub fn arrows(&self) -> impl Iterator<Item = (Pos, &Arrow)> {
        self.statements().into_iter().filter_map(|statement| match &statement.kind {
            Kind::Arrow(arrow) => Some((statement.pos, arrow)),
            _ => None,
        })
    }

    /// Whether it has anything besides its body.
    pub(crate) fn declares_something(&self) -> bool {
        let declared = &self.declarations;
        let has_lists = self.lifelines.is_some() || self.messages.is_some() || self.view.is_some();
        let has_timing = !self.deadlines.is_empty() || !self.quiet_times.is_empty();
        has_lists
            || has_timing
            || !self.fragments.is_empty()
            || !declared.given_names.is_empty()
            || declared.actions().next().is_some()
            || declared.hide_local.or(declared.distinct_peers).is_some()
            || declared.key.is_some()
    }

    /// The messages that have the key.
    pub fn keyed_messages(&self) -> BTreeSet<&str> {
        let keyed = self.arrows().filter(|(_, arrow)| arrow.key.is_some());
        keyed.map(|(_, arrow)| arrow.message.text.as_str()).collect()
    }

    /// Every lifeline once: the declared ones, then the others as they first appear.
    pub fn all_lifelines(&self) -> Vec<&Name> {
        let used = self.arrows().flat_map(|(_, arrow)| arrow.ends()).map(|(name, _)| name);
        let mut seen = BTreeSet::new();
        let named = self.declarations.actions().filter(|action| action.message.is_some());
        let used = used.chain(named.map(|action| &action.lifeline));
        let all = self.lifelines.iter().flatten().chain(used);
        all.filter(|name| seen.insert(name.text.as_str())).collect()
    }
}
