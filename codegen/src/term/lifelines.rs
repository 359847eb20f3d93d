//! Sets of lifelines, as bit masks.

/// A lifeline's number. A byte holds [`LIFELINES`](crate::limits::LIFELINES) of them.
pub type Lifeline = u8;

/// A set of lifelines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lifelines(u128, u128);

impl Lifelines {
    /// No lifeline.
    pub(crate) const NONE: Self = Self(0, 0);
    /// Every lifeline: the paper's `L`.
    pub(crate) const ALL: Self = Self(u128::MAX, u128::MAX);

    /// The set of one lifeline.
    #[inline(always)]
    pub(crate) fn only(lifeline: Lifeline) -> Self {
        if lifeline < 128 { Self(1 << lifeline, 0) } else { Self(0, 1 << (lifeline - 128)) }
    }

    /// Whether `lifeline` is in the set.
    #[inline(always)]
    pub fn contains(&self, lifeline: Lifeline) -> bool {
        (if lifeline < 128 { self.0 } else { self.1 }) >> (lifeline & 127) & 1 == 1
    }

    /// Whether the set has no lifeline.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0 | self.1 == 0
    }

    /// The lifelines in either set.
    #[inline(always)]
    pub(crate) fn or(&self, other: &Self) -> Self {
        Self(self.0 | other.0, self.1 | other.1)
    }

    /// The lifelines in both sets.
    #[inline(always)]
    pub(crate) fn and(&self, other: &Self) -> Self {
        Self(self.0 & other.0, self.1 & other.1)
    }

    /// The lifelines that are not in `other`.
    #[inline(always)]
    pub(crate) fn without(&self, other: &Self) -> Self {
        Self(self.0 & !other.0, self.1 & !other.1)
    }

    /// The lifelines, in order.
    pub fn iter(mut self) -> impl Iterator<Item = Lifeline> {
        std::iter::from_fn(move || {
            let lowest =
                if self.0 != 0 { self.0.trailing_zeros() } else { 128 + self.1.trailing_zeros() };
            let lifeline = Lifeline::try_from(lowest).ok()?;
            self = self.without(&Self::only(lifeline));
            Some(lifeline)
        })
    }
}

impl FromIterator<Lifeline> for Lifelines {
    fn from_iter<I: IntoIterator<Item = Lifeline>>(lifelines: I) -> Self {
        lifelines.into_iter().fold(Self::NONE, |set, lifeline| set.or(&Self::only(lifeline)))
    }
}
