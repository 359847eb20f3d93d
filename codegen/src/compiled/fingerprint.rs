//! The fingerprint: FNV-1a over the names, the timing and the numbered automata.
//!
//! Reports and saved monitors hold it, so what is fed for a released specification, and its order,
//! can never change. Whatever is new is fed only by the specifications that use it.

use std::collections::BTreeMap;

use super::{Clocks, CompiledAction};
use crate::layout::Tables;
use crate::model::ActionId;
use crate::syntax::ActionName;

/// Changes whenever equal tables would mean something else.
const TABLE_FORMAT: u32 = 1;

/// Each name that is in `spellings` is fed as it is spelt there.
pub(super) fn of(
    actions: &[CompiledAction],
    clocks: &Clocks,
    tables: &Tables,
    spellings: &BTreeMap<String, String>,
) -> u32 {
    let mut hash = Hash(0x811C_9DC5);
    hash.number(TABLE_FORMAT);
    for action in actions {
        let ActionName { lifeline, direction, message } = &action.name;
        let [lifeline, message] =
            [lifeline, message].map(|name| spellings.get(name).unwrap_or(name));
        hash.text(&direction.action_name(lifeline, message));
    }
    hash.text(tables.layout().name());
    for deadline in &clocks.deadlines {
        hash.number(deadline.after[0].0);
        hash.actions(&deadline.expect);
        hash.time(deadline.within_us);
        if deadline.after.len() > 1 {
            hash.text("triggers");
            hash.actions(&deadline.after);
        }
    }
    tables.stepper.describe(&mut |value| hash.number(value));
    for quiet in &clocks.quiet_times {
        hash.text("quiet");
        [&quiet.after, &quiet.forbid, &quiet.unless]
            .into_iter()
            .for_each(|list| hash.actions(list));
        hash.time(quiet.for_us);
    }
    if tables.stepper.ignored_from < actions.len() {
        hash.text("ignored");
        hash.number(tables.stepper.ignored_from as u32);
    }
    if actions.iter().any(|action| action.is_keyed) {
        hash.text("keyed");
        actions.iter().for_each(|action| hash.number(action.is_keyed.into()));
    }
    hash.0
}

struct Hash(u32);

impl Hash {
    fn number(&mut self, value: u32) {
        for byte in value.to_le_bytes() {
            self.0 = (self.0 ^ byte as u32).wrapping_mul(0x0100_0193);
        }
    }

    fn text(&mut self, text: &str) {
        text.bytes().chain([0]).for_each(|byte| self.number(byte.into()));
    }

    fn actions(&mut self, actions: &[ActionId]) {
        self.number(actions.len() as u32);
        actions.iter().for_each(|action| self.number(action.0));
    }

    fn time(&mut self, microseconds: u64) {
        self.number(microseconds as u32);
        self.number((microseconds >> 32) as u32);
    }
}
