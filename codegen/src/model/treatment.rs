//! What `ignore`, `hide` and `never` say about each action.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::{Diagnostic, Errors};
use crate::source::Pos;
use crate::syntax::{ActionRef, Direction, Spec};

/// What a declaration does to an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// It may come at any time.
    Ignored,
    /// It is erased from every trace.
    Hidden,
    /// It is always a violation.
    Never,
}

impl Treatment {
    fn keyword(self) -> &'static str {
        match self {
            Self::Ignored => "ignore",
            Self::Hidden => "hide",
            Self::Never => "never",
        }
    }
}

/// A lifeline, a direction, and a message unless it is `*`.
type Pattern<'a> = (&'a str, Direction, Option<&'a str>);

fn pattern(action: &ActionRef) -> Pattern<'_> {
    let message = action.message.as_ref().map(|name| name.text.as_str());
    (&action.lifeline.text, action.direction, message)
}

/// The declarations of a specification, found free of contradictions.
pub(super) struct Treatments<'a>(BTreeMap<Pattern<'a>, (Treatment, Pos)>);

impl<'a> Treatments<'a> {
    pub fn new(spec: &'a Spec) -> Result<Self, Errors> {
        let declared = &spec.declarations;
        let mut treatments = Self(BTreeMap::new());
        let mut errors = Vec::new();
        for (treatment, actions) in [
            (Treatment::Ignored, &declared.ignored),
            (Treatment::Hidden, &declared.hidden),
            (Treatment::Never, &declared.never),
        ] {
            for action in actions {
                let &mut (other, other_pos) =
                    treatments.0.entry(pattern(action)).or_insert((treatment, action.pos));
                if other != treatment {
                    errors.push(contradiction(action, treatment, other, other_pos));
                }
            }
        }
        if !treatments.0.is_empty() {
            treatments.check_against_arrows(spec, &mut errors);
        }
        if errors.is_empty() { Ok(treatments) } else { Err(errors) }
    }

    fn check_against_arrows(&self, spec: &Spec, errors: &mut Errors) {
        let mut written = BTreeSet::new();
        for (pos, arrow) in spec.arrows() {
            let message = arrow.message.text.as_str();
            for (end, direction) in arrow.ends() {
                written.insert((end.text.as_str(), direction, None));
                if written.insert((end.text.as_str(), direction, Some(message)))
                    && let Some((Treatment::Never, declared)) =
                        self.of(&end.text, direction, message)
                {
                    let name = direction.action_name(&end.text, message);
                    let message = format!("`{name}` is declared `never`, but the diagram has it");
                    let help = "give the traffic that is always wrong a name of its own";
                    errors.push(
                        Diagnostic::error(declared, message)
                            .related(pos, "it is written here")
                            .help(help),
                    );
                }
            }
        }
        for action in spec.declarations.actions().filter(|action| action.message.is_none()) {
            if !written.contains(&pattern(action)) {
                errors.push(stands_for_nothing(action));
            }
        }
    }

    /// The treatment of a written action, and where it is declared. Its own name comes before `*`.
    pub fn of(
        &self,
        lifeline: &str,
        direction: Direction,
        message: &str,
    ) -> Option<(Treatment, Pos)> {
        let own = self.0.get(&(lifeline, direction, Some(message)));
        own.or_else(|| self.0.get(&(lifeline, direction, None))).copied()
    }
}

fn contradiction(
    action: &ActionRef,
    own: Treatment,
    other: Treatment,
    other_pos: Pos,
) -> Diagnostic {
    let message = format!("`{action}` is in both `{}` and `{}`", other.keyword(), own.keyword());
    Diagnostic::error(action.pos, message)
        .related(other_pos, format!("`{}` has it here", other.keyword()))
        .help("keep one: `ignore` allows it at any time, `hide` erases it, and `never` refuses it")
}

/// The error for a `*` that matches no action.
pub(super) fn stands_for_nothing(all: &ActionRef) -> Diagnostic {
    let verb = all.direction.verb();
    Diagnostic::error(all.pos, format!("`{all}` stands for no action"))
        .help(format!("`*` is each message that `{}` {verb} in the diagram", all.lifeline.text))
}
