//! Finds the commonest mistake with keys: an action with no key that only follows one with the key.
//!
//! The run must be valid for every value of the key, and a value that never occurs sees only the
//! actions with no key. So in `publish(id); disconnect;` the `disconnect` can never happen.

use std::collections::BTreeSet;

use super::Compiled;
use crate::automaton::{Automaton, StateId};
use crate::diagnostic::Diagnostic;
use crate::model::{ActionId, Alphabet};
use crate::term::Letter;

impl Compiled {
    /// A warning for the first action that the values never seen always refuse.
    pub fn key_warning(&self, alphabet: &Alphabet) -> Option<Diagnostic> {
        let key = self.key.as_ref()?;
        // With a key, no two of these automata have an action in common.
        let automata = self.tables.stepper.automata();
        let barred = automata.into_iter().filter_map(|(dfa, start)| self.first_barred(dfa, start));
        let action = &alphabet[barred.min()?];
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

    /// The first action of `dfa` that has no key, and that no run of such actions gets to.
    fn first_barred(&self, dfa: &Automaton, start: StateId) -> Option<ActionId> {
        let is_keyless = |letter: Letter| !self.actions[letter.index()].is_keyed;
        let mut barred: BTreeSet<Letter> = dfa.letters().into_iter().collect();
        barred.retain(|&letter| is_keyless(letter));
        let mut pending = vec![start];
        let mut seen = BTreeSet::from([start]);
        while let Some(state) = pending.pop() {
            for edge in dfa.edges(state).iter().filter(|edge| is_keyless(edge.letter)) {
                barred.remove(&edge.letter);
                if seen.insert(edge.to) {
                    pending.push(edge.to);
                }
            }
        }
        barred.pop_first().map(Letter::action)
    }
}
