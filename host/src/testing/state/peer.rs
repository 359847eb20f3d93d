//! Plays the peer: picks among the actions that are allowed, and favours lines not yet reached.

use seqmon::Interaction;
use seqmon_codegen::syntax::Direction;

use super::{Keyed, State, key_of};
use crate::error::Error;
use crate::testing::stop::Stop;
use crate::trace::Key;

/// A peer that heads for a site chooses at random once in this many times, in case it is stuck.
const STRAYS_ONE_IN: usize = 64;

impl<I: Interaction> State<I> {
    /// Has the peer head for each of `sites`, in a random order.
    pub(super) fn want(&mut self, mut sites: Vec<usize>) {
        self.wanted.clear();
        while let Some(at) = self.chooser.random(sites.len()) {
            self.wanted.push(sites.swap_remove(at));
        }
    }

    /// The actions that are receives.
    fn receives(&self) -> impl Iterator<Item = I> {
        let alphabet = &self.checker.explainer().model.alphabet;
        let is_receive =
            move |&action: &I| alphabet[self.id(action)].direction == Direction::Receive;
        I::ACTIONS.iter().copied().filter(is_receive)
    }

    pub fn choose_receive(&mut self) -> Result<Option<I>, Stop> {
        if self.is_peer_silent {
            return Ok(None);
        }
        let chosen = self.choose(&Vec::from_iter(self.receives().map(|action| (action, None))))?;
        self.is_peer_silent = chosen.is_none();
        Ok(chosen.map(|(action, _)| action))
    }

    /// The receives, those that have a key once for each live value and for one that is not.
    pub fn keyed_receives(&self) -> Vec<Keyed<I>> {
        let number =
            |key: Key| if let Key::Number(key) = key { u64::try_from(key).ok() } else { None };
        let mut keys: Vec<u64> = self.checker.live_keys().into_iter().filter_map(number).collect();
        keys.extend((1..=u64::MAX).find(|key| keys.binary_search(key).is_err()));
        let with_keys = |action: I| match self.is_keyed(action) {
            true => keys.iter().map(|&key| (action, Some(key))).collect(),
            false => vec![(action, None)],
        };
        self.receives().flat_map(with_keys).collect()
    }

    /// One of `offered` that would be no violation.
    pub fn choose(&mut self, offered: &[Keyed<I>]) -> Result<Option<Keyed<I>>, Stop> {
        let chosen = self.one_allowed(offered)?;
        if let Some((action, _)) = chosen.filter(|_| self.now.is_none()) {
            self.chosen_untimed.insert(action.action_number());
        }
        Ok(chosen)
    }

    /// It is not noted as a choice if only one is allowed.
    fn one_allowed(&mut self, offered: &[Keyed<I>]) -> Result<Option<Keyed<I>>, Stop> {
        let is_allowed =
            |&(action, key): &Keyed<I>| self.checker.allows(self.id(action), key_of(key).as_ref());
        let options: Vec<Keyed<I>> = offered.iter().copied().filter(is_allowed).collect();
        if options.len() < 2 {
            return Ok(options.first().copied());
        }
        let label = |&(action, key): &Keyed<I>| {
            let first = key.unwrap_or(0).wrapping_mul(I::ACTIONS.len() as u64);
            first.wrapping_add(action.action_number() as u64)
        };
        let favoured = self.favoured(&options)?;
        let (choice, at) = self.chooser.among(&Vec::from_iter(options.iter().map(label)), favoured);
        self.choices.push(choice);
        self.check_length()?;
        Ok(Some(options[at]))
    }

    /// The option that leads soonest to the first wanted site that is still within reach.
    fn favoured(&mut self, options: &[Keyed<I>]) -> Result<Option<usize>, Error> {
        if self.wanted.is_empty() || self.chooser.random(STRAYS_ONE_IN) == Some(0) {
            return Ok(None);
        }
        // Options that are as good as each other take turns at being first.
        let first = self.chooser.random(options.len()).unwrap_or(0);
        let turned = options[first..].iter().chain(&options[..first]);
        let turned = Vec::from_iter(turned.map(|&(action, key)| (self.id(action), key_of(key))));
        while let Some(&site) = self.wanted.last() {
            if let Some(at) = self.paths.toward(site, &turned)? {
                return Ok(Some((first + at) % options.len()));
            }
            self.wanted.pop();
        }
        Ok(None)
    }

    pub fn pick(&mut self, bound: usize) -> Result<usize, Stop> {
        let choice = self.chooser.number(bound);
        let number = choice.label as usize;
        self.choices.push(choice);
        self.check_length().map(|()| number)
    }
}
