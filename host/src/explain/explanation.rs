//! An explanation, as data.

use seqmon_codegen::source::Pos;

/// All that is said about a violation.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The word or two before the title.
    pub heading: &'static str,
    /// Where it was seen, and what went wrong.
    pub title: String,
    /// Places in the specification.
    pub labels: Vec<Label>,
    /// Places that are too many to quote, after a few words that say what they are.
    pub unquoted: Vec<(String, Vec<Pos>)>,
    /// Facts, a line each.
    pub notes: Vec<String>,
    /// Facts of several lines, such as what remained of the interaction.
    pub listings: Vec<Listing>,
    /// What to change.
    pub helps: Vec<String>,
}

impl Default for Explanation {
    fn default() -> Self {
        Self {
            heading: "violation",
            title: String::new(),
            labels: Vec::new(),
            unquoted: Vec::new(),
            notes: Vec::new(),
            listings: Vec::new(),
            helps: Vec::new(),
        }
    }
}

/// A place in a specification, and what to say about it.
#[derive(Clone, Debug)]
pub struct Label {
    /// The place.
    pub pos: Pos,
    /// How much it stands out.
    pub role: Role,
    /// What to say, if anything.
    pub text: String,
}

/// How much a [`Label`] stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is what the message is about.
    Primary,
    /// It helps to see why.
    Context,
}

/// Lines under a few words that say what they are.
#[derive(Clone, Debug)]
pub struct Listing {
    /// The words, without a colon.
    pub lead: String,
    /// The lines.
    pub lines: Vec<String>,
}
