//! What to write, if an unexpected action is right and the specification is wrong.
//!
//! Each hint is kept to the shape of violation that its remedy is for, and at most one is given.

use std::collections::BTreeSet;

use seqmon_codegen::model::{ActionId, Site};
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::{ActionName, Block, Direction, Kind, Operator, Spec};

use super::{Explainer, Violation};
use crate::run::Standing;

impl Explainer<'_> {
    /// `standing` has only the part that `name` belongs to.
    pub(super) fn hint(
        &self,
        name: &ActionName,
        violation: &Violation,
        standing: &Standing,
    ) -> Option<String> {
        let alphabet = &self.model.alphabet;
        let ignore = format!("if `{name}` may come at any time, declare `ignore {name};`");
        let Some(action) = alphabet.find(&name.to_string()) else {
            return alphabet.lifeline(&name.lifeline).map(|_| ignore);
        };
        // An action that was expected is refused only for lack of its key.
        let was_expected = standing.expected.iter().any(|site| site.action == action);
        if alphabet[action].declared.is_some() || was_expected && alphabet[action].is_keyed {
            return None;
        }
        // A report does not tell what the live keys allowed. But if the keys never seen wait for a
        // keyed action, which by definition never comes, they refuse all others for good.
        let needs_a_key = violation.key.is_none()
            && !alphabet[action].is_keyed
            && !standing.expected.is_empty()
            && standing.expected.iter().all(|site| alphabet[site.action].is_keyed);
        if violation.fits_a_live_key || needs_a_key {
            return Some(format!(
                "`{name}` has no key, so it must fit for every value of the key, also those that never occur: put the keyed actions before it in an `opt`, a `loop` or a `partial`"
            ));
        }
        let openings = round_openings(&self.document.spec);
        let places = &alphabet[action].places;
        // A second request before the first is answered. Only a request opens a round of a loop.
        let is_repeat = violation.history.contains(&action)
            && standing.last.iter().all(|site| site.action == action)
            && standing.last.iter().any(|site| openings.contains(&site.pos));
        let has_other_key = violation.has_stray_key && violation.history.contains(&action);
        let begins_again =
            standing.parts.iter().any(|it| it.may_end && it.part.first.contains(&action));
        if self.waits_for_local_step(action, standing) {
            Some(
                "only a local step could come here: if the trace has none, declare `hide local;`"
                    .to_owned(),
            )
        } else if begins_again && !has_other_key {
            Some(
                "this would begin the diagram again: if it repeats, put all of it in a `loop`"
                    .to_owned(),
            )
        } else if !alphabet[action].is_keyed && (is_repeat || has_other_key) {
            let message = &name.message;
            let lead =
                format!("if several `{message}` may be open at once, each with an identifier");
            Some(match &alphabet.key {
                Some(key) => format!("{lead}, write `{message}({key})`"),
                None => format!("{lead}, declare `key id;` and write `{message}(id)`"),
            })
        } else {
            let opens_a_round = places.iter().any(|pos| openings.contains(pos));
            let is_unsolicited = name.direction == Direction::Receive && opens_a_round;
            (is_unsolicited && !alphabet[action].is_keyed).then_some(ignore)
        }
    }

    /// Whether all that the lifeline of `action` could do next is a local step, and `action` is none.
    fn waits_for_local_step(&self, action: ActionId, standing: &Standing) -> bool {
        let alphabet = &self.model.alphabet;
        let arrows = self.document.spec.arrows();
        let local: BTreeSet<Pos> =
            arrows.filter(|(_, it)| it.is_local()).map(|(pos, _)| pos).collect();
        let is_own = |site: &&Site| alphabet[site.action].lifeline == alphabet[action].lifeline;
        let mut own = standing.expected.iter().filter(is_own).peekable();
        own.peek().is_some()
            && own.all(|site| local.contains(&site.pos))
            && !alphabet[action].places.iter().all(|pos| local.contains(pos))
    }
}

/// The places of the statements that a round of a loop can begin with.
fn round_openings(spec: &Spec) -> BTreeSet<Pos> {
    let fragments = spec.fragment_index();
    let loops = spec.statements().into_iter().filter(|it| matches!(it.kind, Kind::Loop(..)));
    let mut pending: Vec<&Block> = loops.flat_map(|statement| statement.kind.blocks()).collect();
    let mut places = BTreeSet::new();
    while let Some(block) = pending.pop() {
        let Some(first) = block.statements.first().filter(|it| places.insert(it.pos)) else {
            continue;
        };
        let is_ordered = matches!(first.kind, Kind::Compose(Operator::Seq | Operator::Strict, _));
        pending.extend(first.kind.blocks().iter().take(if is_ordered { 1 } else { usize::MAX }));
        if let Kind::Ref(name) = &first.kind {
            pending.extend(fragments.get(name.text.as_str()).map(|fragment| &fragment.body));
        }
    }
    places
}
