//! The lifelines and actions of a specification, numbered.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, Errors};
use crate::ids::ActionId;
use crate::limits;
use crate::names::{camel_case, starts_name};
use crate::source::Pos;
use crate::syntax::{ActionName, Direction, Name, Spec};
use crate::term::{Lifeline, Lifelines};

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

/// The lifelines and actions of a specification.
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
    ids: BTreeMap<String, ActionId>,
}

impl std::ops::Index<ActionId> for Alphabet {
    type Output = Action;

    fn index(&self, action: ActionId) -> &Action {
        &self.actions[action.index()]
    }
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
            ids: BTreeMap::new(),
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
                if let Some(&known) = self.ids.get(&name) {
                    self.actions[known.index()].places.push(pos);
                    continue;
                } else if self.actions.len() == limits::ACTIONS {
                    let message =
                        format!("`{name}` is one action past the limit of {}", limits::ACTIONS);
                    let help = "give messages that the protocol treats alike one name, or split the interaction";
                    return Err(Diagnostic::error(pos, message).help(help));
                }
                self.ids.insert(name.clone(), ActionId::new(self.actions.len()));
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

    /// The numbers of the visible actions.
    pub fn visible_ids(&self) -> impl DoubleEndedIterator<Item = ActionId> + Clone + use<> {
        ActionId::first(self.visible)
    }

    /// Whether a monitor sees `action`.
    #[inline(always)]
    pub fn is_visible(&self, action: ActionId) -> bool {
        action.index() < self.visible
    }

    /// The lifeline, direction and message of `action`.
    pub fn action_name(&self, action: ActionId) -> ActionName {
        let Action { lifeline, direction, ref message, .. } = self[action];
        let lifeline = self.lifelines[usize::from(lifeline)].clone();
        ActionName { lifeline, direction, message: message.clone() }
    }

    /// All actions: the visible ones, then the hidden ones.
    pub fn all(&self) -> &[Action] {
        &self.actions
    }

    /// The number of the action called `name`.
    pub fn find(&self, name: &str) -> Option<ActionId> {
        self.ids.get(name).copied()
    }

    /// The number of the lifeline called `name`.
    pub fn lifeline(&self, name: &str) -> Option<Lifeline> {
        self.lifeline_numbers.get(name).copied()
    }

    pub(super) fn lifeline_set(&self, names: &[Name]) -> Lifelines {
        names.iter().filter_map(|name| self.lifeline(&name.text)).collect()
    }

    /// An error for each two visible actions that would share a variant.
    pub fn check_variants(&self) -> Result<(), Errors> {
        let mut owners = BTreeMap::new();
        let mut errors = Vec::new();
        for action in self.visible() {
            let variant = self.variant(action);
            if let Some(first) = owners.insert(variant.clone(), action) {
                let message = format!(
                    "`{}` and `{}` would both be the variant `{variant}`",
                    first.name, action.name
                );
                let error = Diagnostic::error(action.places[0], message).help("rename one of them");
                errors.push(error.related(first.places[0], format!("`{}` is here", first.name)));
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(errors) }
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
