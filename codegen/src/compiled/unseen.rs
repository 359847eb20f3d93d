//! Finds the commonest mistake with keys: an action with no key that only follows one with the key.
//!
//! Every value's slice must fit, and that of a value never seen has only the actions with no key.
//! So in `publish(id); disconnect;` the `disconnect` can never happen.

use std::collections::BTreeSet;

use super::Compiled;
use crate::diagnostic::Diagnostic;
use crate::layout::Part;
use crate::model::{ActionId, Alphabet};

impl Compiled {
    /// A warning for the first action that the values never seen always refuse.
    pub fn key_warning(&self, alphabet: &Alphabet) -> Option<Diagnostic> {
        let key = self.key.as_ref()?;
        let parts = self.tables.stepper.parts();
        let action = &alphabet[parts.iter().filter_map(|part| self.first_barred(part)).min()?];
        let message = format!(
            "`{}` can never happen: it has no key, so every value of `{key}` must allow it, even one that never occurs",
            action.name
        );
        let help = format!(
            "put the keyed actions before it in a `loop`, an `opt` or a `partial`, or write `{}({key})`",
            action.message
        );
        Some(Diagnostic::warning(action.places[0], message).help(help))
    }

    /// The first keyless action of `part` that no run of keyless actions gets to.
    fn first_barred(&self, part: &Part) -> Option<ActionId> {
        let stepper = &self.tables.stepper;
        let mut keyless = part.actions.clone();
        keyless.retain(|action| !self.actions[action.index()].is_keyed);
        let mut barred: BTreeSet<ActionId> = keyless.iter().copied().collect();
        let mut pending = vec![stepper.start.clone()];
        let mut seen = BTreeSet::from([stepper.start.clone()]);
        while let Some(state) = pending.pop().filter(|_| !barred.is_empty()) {
            for &action in &keyless {
                let Some(next) = stepper.step(&state, action) else { continue };
                barred.remove(&action);
                if seen.insert(next.clone()) {
                    pending.push(next);
                }
            }
        }
        barred.pop_first()
    }
}
