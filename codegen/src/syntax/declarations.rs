//! What a specification says at its top level, beside its diagram.

use std::fmt;

use super::{Direction, Name};
use crate::source::Pos;

/// The declarations that change what a diagram's actions mean.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// `ignore`: actions that may come at any time.
    pub ignored: Vec<ActionRef>,
    /// `hide`: actions that are erased from every trace.
    pub hidden: Vec<ActionRef>,
    /// `never`: actions that are always a violation.
    pub never: Vec<ActionRef>,
    /// `hide local`.
    pub hide_local: Option<Pos>,
    /// `key`.
    pub key: Option<Name>,
    /// `distinct peers`. Loading carries it out, and leaves `None`.
    pub(crate) distinct_peers: Option<Pos>,
    /// `message` and `lifeline`. Loading carries them out, and leaves none.
    pub(crate) given_names: Vec<GivenName>,
}

/// `message name = "label";` or `lifeline name = "participant";`
#[derive(Clone, Debug)]
pub(crate) struct GivenName {
    pub kind: NameKind,
    pub name: Name,
    /// The text in the diagram.
    pub text: Name,
}

/// What a name is the name of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NameKind {
    Lifeline,
    Message,
    Fragment,
    Key,
}

/// An action named in a declaration. It displays as it is written.
#[derive(Clone, Debug)]
pub struct ActionRef {
    /// The whole of it.
    pub pos: Pos,
    /// Its lifeline.
    pub lifeline: Name,
    /// Send or receive.
    pub direction: Direction,
    /// Its message. `None` is `*`: each that the lifeline is written to send, or to receive.
    pub message: Option<Name>,
}

impl fmt::Display for ActionRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = self.message.as_ref().map_or("*", |name| &name.text);
        f.write_str(&self.direction.action_name(&self.lifeline.text, message))
    }
}

/// `after … expect … within …;`
#[derive(Clone, Debug)]
pub struct Deadline {
    /// The whole declaration.
    pub pos: Pos,
    /// The actions that start the clock.
    pub after: Vec<ActionRef>,
    /// The actions that stop it.
    pub expect: Vec<ActionRef>,
    /// The time allowed, in microseconds.
    pub within_us: u64,
}

/// `after … forbid … for … unless …;`
#[derive(Clone, Debug)]
pub struct QuietTime {
    /// The whole declaration.
    pub pos: Pos,
    /// The actions that start it afresh.
    pub after: Vec<ActionRef>,
    /// The actions that are too early while it lasts.
    pub forbid: Vec<ActionRef>,
    /// How long it lasts, in microseconds.
    pub for_us: u64,
    /// The actions that end it early.
    pub unless: Vec<ActionRef>,
}

impl Declarations {
    /// The actions in `ignore`, `hide` and `never`, which need not be written anywhere else.
    pub fn actions(&self) -> impl Iterator<Item = &ActionRef> {
        self.ignored.iter().chain(&self.hidden).chain(&self.never)
    }
}
