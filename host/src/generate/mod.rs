//! Seeded random traces, valid or with one action that does not fit.

mod keyed;

use keyed::KeyedWalk;
use oorandom::Rand64;
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::read::Document;

use crate::error::{Error, Remark};
use crate::run::{Method, Run};
use crate::walk::{Ending, Walk};

/// Runs that are tried for a place where some action does not fit.
const FAULT_TRIES: u128 = 20;

/// An action as a trace has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Written {
    /// The action.
    pub action: ActionId,
    /// Its key, if it takes one.
    pub key: Option<u64>,
}

/// Makes traces of one interaction.
pub struct Generator<'a> {
    document: &'a Document,
    model: Model,
    /// Follows the slices, if there are keys.
    keyed: Option<Run>,
    length: u64,
    ending: Ending,
}

/// A trace in the making.
pub struct Generated {
    source: Source,
    /// An action that does not fit, and its index.
    fault: Option<(Written, u64)>,
    count: u64,
}

/// A valid run.
enum Source {
    Plain(Box<Walk>),
    Keyed(Box<KeyedWalk>),
}

impl Source {
    fn next_action(&mut self) -> Result<Option<Written>, Error> {
        match self {
            Self::Plain(walk) => {
                Ok(walk.next_action()?.map(|action| Written { action, key: None }))
            }
            Self::Keyed(walk) => walk.next_action(),
        }
    }

    fn left(&self) -> u64 {
        match self {
            Self::Plain(walk) => walk.left(),
            Self::Keyed(walk) => walk.left(),
        }
    }
}

impl<'a> Generator<'a> {
    /// Its traces have `length` actions, or as near to that as the interaction allows.
    pub fn new(document: &'a Document, length: u64, ending: Ending) -> Result<Self, Error> {
        let model = Model::new(&document.spec, document.name.pos)?;
        let keyed = model.alphabet.is_keyed().then(|| Run::new(document, Method::Automaton));
        Ok(Self { document, model, keyed: keyed.transpose()?, length, ending })
    }

    /// The interaction.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// A valid trace.
    pub fn valid(&self, seed: u128) -> Generated {
        Generated { source: self.source(self.length, seed), fault: None, count: 0 }
    }

    /// A trace that is valid but for one action. It may use the next few seeds after `seed` too.
    pub fn faulty(&self, seed: u128) -> Result<Generated, Error> {
        let mut run = Run::new(self.document, Method::Direct)?;
        let length = self.length.saturating_sub(1);
        for seed in seed..seed + FAULT_TRIES {
            run.reset();
            if let fault @ Some(_) = find_fault(&mut run, self.source(length, seed), seed)? {
                return Ok(Generated { source: self.source(length, seed), fault, count: 0 });
            }
        }
        let message =
            "no fault was found: each of the interaction's actions fitted at every point tried";
        Err(Remark::new(message).help("a longer run may have one").into())
    }

    fn source(&self, length: u64, seed: u128) -> Source {
        match self.keyed.clone() {
            Some(run) => Source::Keyed(KeyedWalk::new(run, length, self.ending, seed).into()),
            None => Source::Plain(Walk::new(self.model.clone(), length, self.ending, seed).into()),
        }
    }
}

/// An action that does not fit at some index of `source`, and that index. `run` follows a plain one.
fn find_fault(
    run: &mut Run,
    mut source: Source,
    seed: u128,
) -> Result<Option<(Written, u64)>, Error> {
    let mut random = Rand64::new(!seed);
    // Every other try looks from the start, in case the later part of a run allows everything.
    let is_anywhere = seed.is_multiple_of(2);
    let earliest =
        if is_anywhere { random.rand_range(0..source.left().saturating_add(1)) } else { 0 };
    for index in 0.. {
        let wrong = match &source {
            _ if index < earliest => Vec::new(),
            Source::Plain(_) => refused(run),
            Source::Keyed(walk) => walk.refused(),
        };
        if !wrong.is_empty() {
            return Ok(Some((wrong[random.rand_range(0..wrong.len() as u64) as usize], index)));
        }
        let Some(Written { action, .. }) = source.next_action()? else { break };
        if let Source::Plain(_) = source {
            run.step(action)?;
        }
    }
    Ok(None)
}

fn refused(run: &Run) -> Vec<Written> {
    let expected = run.standing().expected;
    let is_wrong = |action: &ActionId| expected.iter().all(|site| site.action != *action);
    let wrong = run.model.alphabet.visible_ids().filter(is_wrong);
    wrong.map(|action| Written { action, key: None }).collect()
}

impl Generated {
    /// The next action, or `None` at the end.
    pub fn next_action(&mut self) -> Result<Option<Written>, Error> {
        let written = match self.fault {
            Some((written, index)) if index == self.count => Some(written),
            _ => self.source.next_action()?,
        };
        self.count += u64::from(written.is_some());
        Ok(written)
    }

    /// The actions so far.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The actions that are still to come, as far as can be told.
    pub fn left(&self) -> u64 {
        self.source.left()
    }

    /// The index of the action that does not fit, from 0.
    pub fn fault_index(&self) -> Option<u64> {
        self.fault.map(|(_, index)| index)
    }
}
