//! What a diagram shows besides its messages and frames. It has no meaning: only pictures use it.

/// One thing that is shown, and where in its [`Block`](crate::syntax::Block).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scenery {
    /// The index of the statement that follows it; past the last, for the end of the block.
    pub before: usize,
    /// What it is.
    pub shown: Shown,
}

/// The kinds of scenery. Their text is plain, with `\n` between lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shown {
    /// The title of the diagram whose body this block is.
    Title(String),
    /// A box around some lifelines of the diagram whose body this block is.
    Enclosure {
        /// The words at its top.
        caption: String,
        /// The lifelines in it.
        lifelines: Vec<String>,
    },
    /// Text at some lifelines.
    Note(Note),
    /// A line across the diagram, with this text.
    Divider(String),
    /// A gap in which time passes, with this text.
    Delay(String),
    /// The arrow that follows has a dashed line, as a reply does.
    Dashed,
    /// The arrow that follows ends in a cross, as a lost message does.
    Lost,
    /// The label of the arrow that follows, where its author broke it into lines.
    Label(String),
}

impl Shown {
    /// The lifelines that it names, to rename.
    pub(crate) fn lifelines_mut(&mut self) -> &mut [String] {
        match self {
            Self::Enclosure { lifelines, .. } | Self::Note(Note { lifelines, .. }) => lifelines,
            Self::Title(_) | Self::Divider(_) | Self::Delay(_) => &mut [],
            Self::Dashed | Self::Lost | Self::Label(_) => &mut [],
        }
    }
}

/// Text at some lifelines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// What is drawn around the text.
    pub shape: Shape,
    /// Where it stands.
    pub side: Side,
    /// The lifelines that it stands by; none means all.
    pub lifelines: Vec<String>,
    /// Its words.
    pub text: String,
}

/// What is drawn around a [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A sheet with a folded corner.
    Sheet,
    /// A rectangle.
    Square,
    /// A rectangle with round corners.
    Rounded,
    /// A hexagon, as for a state.
    Angular,
    /// The frame of a `ref`.
    Reference,
    /// Only a line with no head under the text.
    Line,
}

/// Where a [`Note`] stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// To the left of its leftmost lifeline.
    Left,
    /// Across its lifelines.
    Over,
    /// To the right of its rightmost lifeline.
    Right,
}
