//! The numbers of actions, letters and states. Each has a type of its own, so that one cannot be
//! taken for another.

use std::fmt;

macro_rules! numbers {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The one at `index`.
            ///
            /// # Panics
            ///
            /// If `index` needs more than 32 bits. The limits keep every count far below that.
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            /// The first `count` of them, in order.
            pub fn first(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..Self::new(count).0).map(Self)
            }

            /// Its place in a list of all.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
}

numbers! {
    /// An action of an interaction. A visible action has the same number in the generated enum,
    /// in the tables and in reports.
    ActionId

    /// What a term's leaves and an automaton's edges hold. They give it no meaning: a model says
    /// which action, and perhaps which site, each of its letters stands for.
    Letter

    /// A state of an automaton.
    StateId
}

impl ActionId {
    /// The letter that stands for this action wherever it is written.
    #[inline(always)]
    pub const fn letter(self) -> Letter {
        Letter(self.0)
    }
}

impl Letter {
    /// Sorts after every real letter.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The inverse of [`ActionId::letter`], for an automaton whose letters are not sites.
    #[inline(always)]
    pub(crate) const fn action(self) -> ActionId {
        ActionId(self.0)
    }
}

impl StateId {
    /// Where a run starts.
    pub const START: Self = Self(0);
    /// Stands for a state that has no number yet.
    pub(crate) const UNSEEN: Self = Self(u32::MAX);
}
