//! Where a run stands in the source.

use std::collections::BTreeSet;
use std::rc::Rc;

use seqmon_codegen::model::{ActionId, Model, Site};
use seqmon_codegen::term::TermId;

/// Where a run stands. Its terms are valid only until its [`Run`](super::Run) takes another action.
#[derive(Clone, Debug, Default)]
pub struct Standing {
    /// The places that the last action of each independent part may have been.
    pub last: Vec<Site>,
    /// The places of the actions that may come next.
    pub expected: Vec<Site>,
    /// What may remain of each independent part.
    pub parts: Vec<Remainder>,
}

/// A part of an interaction that shares no action with the rest.
#[derive(Debug)]
pub struct Part {
    /// Its visible actions.
    pub actions: BTreeSet<ActionId>,
    /// Those that it may begin with.
    pub first: Vec<ActionId>,
}

/// What may remain of one part.
#[derive(Clone, Debug)]
pub struct Remainder {
    /// The part.
    pub part: Rc<Part>,
    /// One of these remains.
    pub terms: Vec<TermId>,
    /// Whether the part may end here.
    pub may_end: bool,
}

impl Standing {
    /// The names of the expected actions, sorted.
    pub fn expected_names<'a>(&self, model: &'a Model) -> Vec<&'a str> {
        let names = self.expected.iter().map(|site| model.alphabet[site.action].name.as_str());
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The same, with only the parts that `is_kept` picks, or all if it picks none. What only an
    /// `ignore` allows is left out.
    pub(crate) fn narrowed(&self, model: &Model, is_kept: impl Fn(&Remainder) -> bool) -> Self {
        let is_written = |remainder: &&Remainder| {
            remainder.part.actions.iter().any(|&action| model.alphabet[action].is_written)
        };
        let mut parts: Vec<Remainder> = self.parts.iter().filter(is_written).cloned().collect();
        if parts.iter().any(&is_kept) {
            parts.retain(is_kept);
        }
        let sites = |sites: &[Site]| {
            let is_in_part =
                |site: &Site| parts.iter().any(|it| it.part.actions.contains(&site.action));
            sites.iter().copied().filter(|site| is_in_part(site) && is_arrow(model, site)).collect()
        };
        Self { last: sites(&self.last), expected: sites(&self.expected), parts }
    }
}

/// Whether `site` is an arrow, and not an action's place in a declaration.
pub(crate) fn is_arrow(model: &Model, site: &Site) -> bool {
    model.alphabet[site.action].declared.is_none_or(|(_, pos)| pos != site.pos)
}
