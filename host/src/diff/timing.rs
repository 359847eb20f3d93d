//! Compares deadlines and quiet times.
//!
//! A declaration with several triggers, or several forbidden actions, judges as one for each would.
//! So they are compared in that form, and neither their order nor their grouping matters.

use std::collections::BTreeSet;

use seqmon_codegen::model::{ActionId, Model};
use seqmon_codegen::print::duration_text;
use seqmon_codegen::source::Pos;

/// A deadline or a quiet time that the other side lacks, in whole or in part.
#[derive(Clone, Debug)]
pub struct Timing {
    /// The declaration.
    pub pos: Pos,
    /// What the other side lacks, in seqmon's language.
    pub text: String,
}

/// A declaration, with its actions by name.
struct Clock<'a> {
    pos: Pos,
    after: BTreeSet<&'a str>,
    /// Empty in a deadline.
    forbid: BTreeSet<&'a str>,
    stops: BTreeSet<&'a str>,
    limit_us: u64,
}

impl Clock<'_> {
    /// Whether it times `trigger` as `other` does, leaving aside what is forbidden.
    fn is_like(&self, other: &Self, trigger: &str) -> bool {
        self.after.contains(trigger)
            && self.forbid.is_empty() == other.forbid.is_empty()
            && self.stops == other.stops
            && self.limit_us == other.limit_us
    }

    /// The part of it that `others` lack, if there is one.
    fn beyond(&self, others: &[Self]) -> Option<Timing> {
        let is_lacked = |trigger: &&str| {
            let like: Vec<&Self> =
                others.iter().filter(|other| other.is_like(self, trigger)).collect();
            let is_forbidden = |action| like.iter().any(|other| other.forbid.contains(action));
            like.is_empty() || !self.forbid.iter().all(is_forbidden)
        };
        let after: BTreeSet<&str> = self.after.iter().copied().filter(is_lacked).collect();
        let list = |names: &BTreeSet<&str>| Vec::from_iter(names.iter().copied()).join(" | ");
        let limit = duration_text(self.limit_us);
        let rule = match (list(&self.forbid), list(&self.stops)) {
            (forbid, expect) if forbid.is_empty() => format!("expect {expect} within {limit}"),
            (forbid, unless) if unless.is_empty() => format!("forbid {forbid} for {limit}"),
            (forbid, unless) => format!("forbid {forbid} for {limit} unless {unless}"),
        };
        let text = format!("after {} {rule};", list(&after));
        (!after.is_empty()).then_some(Timing { pos: self.pos, text })
    }
}

fn clocks(model: &Model) -> Vec<Clock<'_>> {
    let names = |actions: &[ActionId]| {
        actions.iter().map(|&action| model.alphabet[action].name.as_str()).collect()
    };
    let deadlines = model.deadlines.iter().map(|deadline| Clock {
        pos: deadline.pos,
        after: names(&deadline.after),
        forbid: BTreeSet::new(),
        stops: names(&deadline.expect),
        limit_us: deadline.within_us,
    });
    let quiet_times = model.quiet_times.iter().map(|quiet| Clock {
        pos: quiet.pos,
        after: names(&quiet.after),
        forbid: names(&quiet.forbid),
        stops: names(&quiet.unless),
        limit_us: quiet.for_us,
    });
    deadlines.chain(quiet_times).collect()
}

/// The timing that `model` has and `other` lacks.
pub(super) fn only_in(model: &Model, other: &Model) -> Vec<Timing> {
    let others = clocks(other);
    clocks(model).iter().filter_map(|clock| clock.beyond(&others)).collect()
}
