//! The written actions that can happen.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use seqmon_codegen::model::{Model, Site};
use seqmon_codegen::read::Document;
use seqmon_codegen::term::{Letter, Node};

use super::graph::Graph;
use crate::error::Error;
use crate::run::is_arrow;

/// A place in [`Sites::all`].
pub(super) type SiteId = usize;

/// The visible ends of arrows that some valid run reaches.
pub(super) struct Sites {
    sites: Vec<Site>,
    /// An arrow that is lowered several times has several letters.
    ids: FxHashMap<Letter, SiteId>,
}

impl Sites {
    /// The sites of `model`, which must come from [`Model::located`].
    pub fn possible(document: &Document, model: &Model) -> Result<Self, Error> {
        // A run of one slice may need an action that the values never seen refuse.
        let letters = if model.alphabet.is_keyed() {
            Graph::new(document, model.clone())?.letters()
        } else {
            letters_of(model)
        };
        Ok(Self::new(model, &letters))
    }

    /// The sites among `letters`, which may repeat.
    pub fn new(model: &Model, letters: &[Letter]) -> Self {
        let visible = letters.iter().filter(|&&letter| model.is_visible(letter));
        let written: Vec<(Letter, Site)> = visible
            .filter_map(|&letter| {
                Some((letter, model.site(letter).filter(|it| is_arrow(model, it))?))
            })
            .collect();
        let in_order: BTreeSet<_> =
            written.iter().map(|(_, site)| (site.pos, site.action)).collect();
        let sites: Vec<Site> =
            in_order.into_iter().map(|(pos, action)| Site { action, pos }).collect();
        let id =
            |site: Site| sites.partition_point(|it| (it.pos, it.action) < (site.pos, site.action));
        let ids = written.iter().map(|&(letter, site)| (letter, id(site))).collect();
        Self { sites, ids }
    }

    /// In source order.
    pub fn all(&self) -> &[Site] {
        &self.sites
    }

    /// The site that `letter` stands for, unless it is in an `ignore`.
    pub fn of(&self, letter: Letter) -> Option<SiteId> {
        self.ids.get(&letter).copied()
    }
}

/// Every operand of a term has a trace, and lowering leaves out what follows a `break` or is
/// repeated no times. So each letter that the term holds is in some trace.
fn letters_of(model: &Model) -> Vec<Letter> {
    let mut letters = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![model.root];
    while let Some(term) = pending.pop() {
        let node = model.terms.node(term);
        if let Node::Action(letter) = node {
            letters.push(letter);
        }
        let (x, y) = node.operands();
        pending.extend([x, y].into_iter().filter(|&operand| seen.insert(operand)));
    }
    letters
}
