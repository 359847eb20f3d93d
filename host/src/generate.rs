//! Seeded random traces, valid or with one action that does not fit.

use oorandom::Rand64;
use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::read::Document;

use crate::error::{Error, Remark};
use crate::run::{Method, Run};
use crate::walk::{Ending, Walk};

/// Runs that are tried for a place where some action does not fit.
const FAULT_TRIES: u128 = 20;

/// Makes traces of one interaction.
pub struct Generator<'a> {
    document: &'a Document,
    model: Model,
    length: u64,
    ending: Ending,
}

/// A trace in the making.
pub struct Generated {
    walk: Walk,
    /// An action that does not fit, and its index.
    fault: Option<(ActionId, u64)>,
    count: u64,
}

impl<'a> Generator<'a> {
    /// Its traces have `length` actions, or as near to that as the interaction allows.
    pub fn new(document: &'a Document, length: u64, ending: Ending) -> Result<Self, Error> {
        let model = Model::new(&document.spec, document.name.pos)?;
        Ok(Self { document, model, length, ending })
    }

    /// The interaction.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// A valid trace.
    pub fn valid(&self, seed: u128) -> Generated {
        Generated { walk: self.walk(self.length, seed), fault: None, count: 0 }
    }

    /// A trace that is valid but for one action. It may use the 255 seeds after `seed` too.
    pub fn faulty(&self, seed: u128) -> Result<Generated, Error> {
        let mut run = Run::new(self.document, Method::Direct)?;
        let length = self.length.saturating_sub(1);
        for seed in seed..seed + FAULT_TRIES {
            run.reset()?;
            if let Some(fault) = find_fault(&mut run, self.walk(length, seed), seed)? {
                return Ok(Generated {
                    walk: self.walk(length, seed),
                    fault: Some(fault),
                    count: 0,
                });
            }
        }
        let message =
            "no fault was found: each of the interaction's actions fitted at every point tried";
        Err(Remark::new(message).help("try a longer run").into())
    }

    fn walk(&self, length: u64, seed: u128) -> Walk {
        Walk::new(self.model.clone(), length, self.ending, seed)
    }
}

/// An action that does not fit at some index of `walk`, and that index.
fn find_fault(run: &mut Run, mut walk: Walk, seed: u128) -> Result<Option<(ActionId, u64)>, Error> {
    let mut random = Rand64::new(!seed);
    // Every other try looks from the start, in case the later part of a run allows everything.
    let is_anywhere = seed.is_multiple_of(2);
    let earliest =
        if is_anywhere { random.rand_range(0..walk.left().saturating_add(1)) } else { 0 };
    for index in 0.. {
        if index >= earliest {
            let expected = run.standing().expected;
            let is_wrong = |action: &ActionId| expected.iter().all(|site| site.action != *action);
            let wrong: Vec<ActionId> = run.model.alphabet.visible_ids().filter(is_wrong).collect();
            if !wrong.is_empty() {
                return Ok(Some((wrong[random.rand_range(0..wrong.len() as u64) as usize], index)));
            }
        }
        let Some(action) = walk.next_action()? else { break };
        run.step(action)?;
    }
    Ok(None)
}

impl Generated {
    /// The next action, or `None` at the end.
    pub fn next_action(&mut self) -> Result<Option<ActionId>, Error> {
        let action = match self.fault {
            Some((action, index)) if index == self.count => Some(action),
            _ => self.walk.next_action()?,
        };
        self.count += u64::from(action.is_some());
        Ok(action)
    }

    /// The actions so far.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The actions that are still to come, as far as can be told.
    pub fn left(&self) -> u64 {
        self.walk.left()
    }

    /// The index of the action that does not fit, from 0.
    pub fn fault_index(&self) -> Option<u64> {
        self.fault.map(|(_, index)| index)
    }
}
