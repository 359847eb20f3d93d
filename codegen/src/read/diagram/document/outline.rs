//! What a pass over a document finds: its headings, and the blocks that hold or name diagrams.

use std::collections::BTreeMap;

use super::linked::Link;
use crate::diagnostic::Diagnostic;
use crate::read::diagram::language::{Language, Rank};
use crate::read::diagram::line::{Line, is_word};
use crate::source::Pos;

#[derive(Debug)]
pub struct Heading {
    pub text: String,
    /// The anchor that the document gives it, or else GitHub's.
    pub slug: String,
    /// Any further anchors.
    pub aliases: Vec<String>,
}

impl Heading {
    /// All that a selector may call it.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        [&self.slug, &self.text].into_iter().chain(&self.aliases).map(String::as_str)
    }
}

/// A block of a document that is marked as a diagram.
pub struct Listing {
    pub language: &'static dyn Language,
    /// The line that opens it.
    pub pos: Pos,
    pub content: Content,
    /// What a selector may call it, best first.
    pub names: Vec<String>,
    /// What the document prints beside it.
    pub caption: Option<String>,
    pub rank: Rank,
    /// What to say if it is selected.
    pub warnings: Vec<Diagnostic>,
    /// Whether it is a code fence that runs to the end of the text, with no closing fence.
    pub is_left_open: bool,
}

pub enum Content {
    Lines(Vec<Line>),
    File(Link),
    /// Why its text cannot be had.
    Flawed(Diagnostic),
}

impl Listing {
    pub fn new(language: &'static dyn Language, pos: Pos, content: Content) -> Self {
        let rank = Rank::First;
        Self {
            language,
            pos,
            content,
            names: Vec::new(),
            caption: None,
            rank,
            warnings: Vec::new(),
            is_left_open: false,
        }
    }
}

#[derive(Default)]
pub struct Outline {
    pub headings: Vec<Heading>,
    /// Each listing, with the headings that it stands under, outermost first.
    pub listings: Vec<(Listing, Vec<usize>)>,
    /// Places in, or includes of, other documents whose diagrams are not listed.
    pub included: Vec<Pos>,
    /// What is added to the level of a heading, inside one of Doxygen's groups.
    pub base_level: usize,
    /// The level and index of each heading in force.
    open: Vec<(usize, usize)>,
    slug_uses: BTreeMap<String, usize>,
}

impl Outline {
    pub fn add(&mut self, listing: Listing) {
        self.listings.push((listing, self.open.iter().map(|&(_, index)| index).collect()));
    }

    /// Adds a heading. With no `anchors` of its own it gets GitHub's.
    pub fn heading(&mut self, level: usize, text: String, mut anchors: Vec<String>) {
        let slug = if anchors.is_empty() { self.unique(slug(&text)) } else { anchors.remove(0) };
        self.close(level);
        self.open.push((self.base_level + level, self.headings.len()));
        self.headings.push(Heading { text, slug, aliases: anchors });
    }

    /// Ends the sections of this level and below.
    pub fn close(&mut self, level: usize) {
        self.open.retain(|&(open, _)| open < self.base_level + level);
    }

    /// `slug`, with a number if the document has used it before.
    pub fn unique(&mut self, slug: String) -> String {
        let uses = self.slug_uses.entry(slug.clone()).or_default();
        *uses += 1;
        if *uses > 1 { format!("{slug}-{}", *uses - 1) } else { slug }
    }

    /// Numbers the listings that `find` adds after all the others. See [`Rank`].
    pub fn demoted(&mut self, find: impl FnOnce(&mut Self)) {
        let known = self.listings.len();
        find(self);
        self.listings[known..].iter_mut().for_each(|(listing, _)| listing.rank = Rank::Second);
    }
}

fn slug(text: &str) -> String {
    text.to_lowercase().replace(' ', "-").chars().filter(|&c| is_word(c) || c == '-').collect()
}
