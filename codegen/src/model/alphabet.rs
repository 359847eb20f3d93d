//! The lifelines and actions of a specification, numbered.

use std::collections::BTreeMap;

use super::treatment::{Treatment, Treatments};
use crate::diagnostic::{Diagnostic, Errors};
use crate::ids::ActionId;
use crate::limits;
use crate::names::{camel_case, starts_name};
use crate::source::Pos;
use crate::syntax::{ActionName, ActionRef, Arrow, Direction, Name, Spec};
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
    /// Whether its message has the key.
    pub is_keyed: bool,
    /// Whether an arrow has it, and not only a declaration.
    pub is_written: bool,
    /// What `ignore`, `hide` or `never` says of it, and where.
    pub declared: Option<(Treatment, Pos)>,
    /// Every arrow that has it, in source order; or the declaration, if no arrow does.
    pub places: Vec<Pos>,
}

impl Action {
    /// Whether it may come at any time.
    pub fn is_ignored(&self) -> bool {
        matches!(self.declared, Some((Treatment::Ignored, _)))
    }
}

/// One place where an action is named.
struct Mention<'a> {
    pos: Pos,
    lifeline: &'a Name,
    direction: Direction,
    message: &'a Name,
    /// `None` in a declaration.
    arrow: Option<&'a Arrow>,
    declared: Option<(Treatment, Pos)>,
}

/// The lifelines and actions of a specification.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The lifelines' names, by number.
    pub lifelines: Vec<String>,
    /// The lifelines in the view.
    pub viewed: Lifelines,
    /// The key's name, if one is declared.
    pub key: Option<String>,
    /// The visible actions that are written, in source order; those of `never`; those that are
    /// only ignored; and then the hidden ones.
    actions: Vec<Action>,
    tabled: usize,
    visible: usize,
    hides_local: bool,
    /// `hide local` may hide `a -> a: m` while `a!m` is visible elsewhere. The hidden one is then an
    /// action of its own, which is found here by their common name.
    hidden_twins: BTreeMap<String, ActionId>,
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
            key: spec.declarations.key.as_ref().map(|key| key.text.clone()),
            tabled: 0,
            visible: 0,
            hides_local: spec.declarations.hide_local.is_some(),
            hidden_twins: BTreeMap::new(),
            ids: BTreeMap::new(),
        };
        if let Some(view) = &spec.view {
            alphabet.viewed = alphabet.lifeline_set(view);
        }
        alphabet.add_actions(spec)?;
        Ok(alphabet)
    }

    fn add_actions(&mut self, spec: &Spec) -> Result<(), Errors> {
        let is_visible = |mention: &Mention<'_>| {
            self.viewed.contains(self.lifeline_numbers[&mention.lifeline.text])
                && !matches!(mention.declared, Some((Treatment::Hidden, _)))
        };
        let (visible, hidden): (Vec<_>, Vec<_>) =
            mentions(spec, &Treatments::new(spec)?).into_iter().partition(is_visible);
        let (tabled, ignored): (Vec<_>, Vec<_>) = visible.into_iter().partition(|mention| {
            mention.arrow.is_some() || matches!(mention.declared, Some((Treatment::Never, _)))
        });
        tabled.iter().try_for_each(|mention| self.add(mention))?;
        self.tabled = self.actions.len();
        ignored.iter().try_for_each(|mention| self.add(mention))?;
        self.visible = self.actions.len();
        hidden.iter().try_for_each(|mention| self.add(mention))?;
        if self.key.is_some() {
            let keyed = spec.keyed_messages();
            for action in &mut self.actions {
                action.is_keyed = keyed.contains(action.message.as_str());
            }
        }
        Ok(())
    }

    fn add(&mut self, mention: &Mention<'_>) -> Result<(), Diagnostic> {
        let &Mention { pos, direction, declared, arrow, .. } = mention;
        let name = direction.action_name(&mention.lifeline.text, &mention.message.text);
        let is_twin = arrow.is_some_and(|arrow| self.hides(arrow))
            && self.find(&name).is_some_and(|action| self.is_visible(action));
        let ids = if is_twin { &mut self.hidden_twins } else { &mut self.ids };
        if let Some(&known) = ids.get(&name) {
            self.actions[known.index()].places.extend(arrow.map(|_| pos));
            return Ok(());
        } else if self.actions.len() == limits::ACTIONS {
            let message = format!("`{name}` is one action past the limit of {}", limits::ACTIONS);
            let help =
                "give messages that the protocol treats alike one name, or split the interaction";
            return Err(Diagnostic::error(pos, message).help(help));
        }
        ids.insert(name.clone(), ActionId::new(self.actions.len()));
        self.actions.push(Action {
            name,
            lifeline: self.lifeline_numbers[&mention.lifeline.text],
            direction,
            message: mention.message.text.clone(),
            is_keyed: false,
            is_written: arrow.is_some(),
            declared,
            places: vec![pos],
        });
        Ok(())
    }

    /// Whether `arrow` is a local step under `hide local`.
    fn hides(&self, arrow: &Arrow) -> bool {
        self.hides_local && arrow.is_local()
    }

    /// The action at one end of `arrow`.
    pub fn end(&self, arrow: &Arrow, lifeline: &Name, direction: Direction) -> Option<ActionId> {
        let name = direction.action_name(&lifeline.text, &arrow.message.text);
        let twin = self.hides(arrow).then(|| self.hidden_twins.get(&name).copied());
        twin.flatten().or_else(|| self.find(&name))
    }

    /// How many actions the tables hold. The visible actions after those are only ignored.
    pub(crate) fn tabled(&self) -> usize {
        self.tabled
    }

    /// Whether a visible action has the key.
    pub fn is_keyed(&self) -> bool {
        self.visible().iter().any(|action| action.is_keyed)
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

    /// Fails if two visible actions would be the same variant of the enum.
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
        let verb = camel_case(action.direction.verb());
        [lead, &lifeline, &verb, &camel_case(&action.message)].concat()
    }
}

/// Each end of each arrow, and then each action in a declaration.
fn mentions<'a>(spec: &'a Spec, treatments: &Treatments<'_>) -> Vec<Mention<'a>> {
    let mut mentions = Vec::new();
    for (pos, arrow) in spec.arrows() {
        let message = &arrow.message;
        let hidden_step = spec.declarations.hide_local.filter(|_| arrow.is_local());
        for (lifeline, direction) in arrow.ends() {
            let declared = (hidden_step.map(|pos| (Treatment::Hidden, pos)))
                .or_else(|| treatments.of(&lifeline.text, direction, &message.text));
            mentions.push(Mention {
                pos,
                lifeline,
                direction,
                message,
                arrow: Some(arrow),
                declared,
            });
        }
    }
    for &ActionRef { pos, ref lifeline, direction, ref message } in spec.declarations.actions() {
        let Some(message) = message else { continue };
        let declared = treatments.of(&lifeline.text, direction, &message.text);
        mentions.push(Mention { pos, lifeline, direction, message, arrow: None, declared });
    }
    mentions
}
