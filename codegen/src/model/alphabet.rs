//! The lifelines and actions of a specification, numbered.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, Errors};
use crate::limits;
use crate::names::{camel_case, starts_name};
use crate::source::Pos;
use crate::syntax::{Direction, Name, Spec};
use crate::term::{Letter, Lifeline, Lifelines};

/// A send or a receive of one message on one lifeline.
#[derive(Clone, Debug)]
pub struct Action {
    /// Its name, such as `mcu!read`.
    pub name: String,
    /// Its lifeline.
    pub lifeline: Lifeline,
    /// Send or receive.
    pub direction: Direction,
    /// Its message.
    pub message: String,
    /// Every arrow that has it, in source order.
    pub places: Vec<Pos>,
}

/// The lifelines and actions of a specification. An action's number is its [`Letter`].
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The lifelines' names, by number.
    pub lifelines: Vec<String>,
    /// The lifelines in the view.
    pub viewed: Lifelines,
    /// The visible actions in source order, then the hidden ones.
    actions: Vec<Action>,
    visible: usize,
    lifeline_numbers: BTreeMap<String, Lifeline>,
    letters: BTreeMap<String, Letter>,
}

impl Alphabet {
    pub(super) fn new(spec: &Spec) -> Result<Self, Errors> {
        let names = spec.all_lifelines();
        if let Some(extra) = names.get(limits::LIFELINES) {
            let message =
                format!("`{}` is one lifeline past the limit of {}", extra.text, limits::LIFELINES);
            let help = "write only the monitored end of each arrow: `mcu!read;`";
            return Err(Diagnostic::error(extra.pos, message).help(help).into());
        }
        let lifelines: Vec<String> = names.iter().map(|name| name.text.clone()).collect();
        let mut alphabet = Self {
            lifeline_numbers: lifelines.iter().cloned().zip(0..=Lifeline::MAX).collect(),
            lifelines,
            viewed: Lifelines::ALL,
            actions: Vec::new(),
            visible: 0,
            letters: BTreeMap::new(),
        };
        if let Some(view) = &spec.view {
            alphabet.viewed = alphabet.lifeline_set(view);
        }
        alphabet.add_actions(spec, alphabet.viewed)?;
        alphabet.visible = alphabet.actions.len();
        if spec.view.is_some() {
            alphabet.add_actions(spec, Lifelines::ALL.without(&alphabet.viewed))?;
        }
        Ok(alphabet)
    }

    fn add_actions(&mut self, spec: &Spec, wanted: Lifelines) -> Result<(), Diagnostic> {
        for (pos, arrow) in spec.arrows() {
            for (end, direction) in arrow.ends() {
                let lifeline = self.lifeline_numbers[&end.text];
                if !wanted.contains(lifeline) {
                    continue;
                }
                let name = direction.action_name(&end.text, &arrow.message.text);
                if let Some(&letter) = self.letters.get(&name) {
                    self.actions[letter as usize].places.push(pos);
                    continue;
                } else if self.actions.len() == limits::ACTIONS {
                    let message =
                        format!("`{name}` is one action past the limit of {}", limits::ACTIONS);
                    let help = "give messages that the protocol treats alike one name, or split the interaction";
                    return Err(Diagnostic::error(pos, message).help(help));
                }
                self.letters.insert(name.clone(), self.actions.len() as Letter);
                let message = arrow.message.text.clone();
                self.actions.push(Action { name, lifeline, direction, message, places: vec![pos] });
            }
        }
        Ok(())
    }

    /// The actions that a monitor sees, in the order of the generated enum.
    pub fn visible(&self) -> &[Action] {
        &self.actions[..self.visible]
    }

    /// All actions: the visible ones, then the hidden ones.
    pub fn all(&self) -> &[Action] {
        &self.actions
    }

    /// The number of the action called `name`.
    pub fn letter(&self, name: &str) -> Option<Letter> {
        self.letters.get(name).copied()
    }

    /// The number of the lifeline called `name`.
    pub fn lifeline(&self, name: &str) -> Option<Lifeline> {
        self.lifeline_numbers.get(name).copied()
    }

    pub(super) fn lifeline_set(&self, names: &[Name]) -> Lifelines {
        names.iter().filter_map(|name| self.lifeline(&name.text)).collect()
    }

    /// The variant of each visible action, or an error for each two that would share one.
    pub fn variants(&self) -> Result<Vec<String>, Errors> {
        let variants: Vec<String> =
            self.visible().iter().map(|action| self.variant(action)).collect();
        let (mut owners, mut errors) = (BTreeMap::new(), Vec::new());
        for (variant, action) in variants.iter().zip(self.visible()) {
            if let Some(first) = owners.insert(variant, action) {
                let message = format!(
                    "`{}` and `{}` would both be the variant `{variant}`",
                    first.name, action.name
                );
                let error = Diagnostic::error(action.places[0], message).help("rename one of them");
                errors.push(error.related(first.places[0], format!("`{}` is here", first.name)));
            }
        }
        if errors.is_empty() { Ok(variants) } else { Err(errors) }
    }

    /// The name of an action's variant.
    pub fn variant(&self, action: &Action) -> String {
        let lifeline = camel_case(&self.lifelines[usize::from(action.lifeline)]);
        let lead = if lifeline.starts_with(|c| !starts_name(c)) { "_" } else { "" };
        let verb = match action.direction {
            Direction::Send => "Sends",
            Direction::Receive => "Receives",
        };
        [lead, &lifeline, verb, &camel_case(&action.message)].concat()
    }
}
