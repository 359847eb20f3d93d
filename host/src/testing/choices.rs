//! The choices of one run: made from a seed or read from a script, and noted either way.
//!
//! A choice is noted as its option's label, which means the same wherever it stands. So a script
//! from which a stretch has been cut still makes much the same run.

use oorandom::Rand64;

/// The other options that are noted for a choice, for shrinking to try.
const NOTED_OPTIONS: usize = 8;

/// One choice.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub label: u64,
    /// The labels of the first few options.
    pub options: Vec<u64>,
}

/// Where choices come from.
pub(super) enum Chooser {
    Seeded(Rand64),
    /// A label that is not on offer, or the end of the script, gives the first option.
    Scripted(std::vec::IntoIter<u64>),
}

impl Chooser {
    pub fn seeded(seed: u64, run: u64) -> Self {
        Self::Seeded(Rand64::new(u128::from(seed) << 64 | u128::from(run) << 8))
    }

    pub fn scripted(script: Vec<u64>) -> Self {
        Self::Scripted(script.into_iter())
    }

    /// A number below `bound` for a decision that is no choice, unless there is a script.
    pub fn random(&mut self, bound: usize) -> Option<usize> {
        match self {
            Self::Seeded(random) if bound > 0 => Some(random.rand_range(0..bound as u64) as usize),
            Self::Seeded(_) | Self::Scripted(_) => None,
        }
    }

    /// One of the numbers below `bound`, which is not 0.
    pub fn number(&mut self, bound: usize) -> Choice {
        let bound = bound as u64;
        let label = match self {
            Self::Seeded(random) => random.rand_range(0..bound),
            Self::Scripted(script) => script.next().filter(|&label| label < bound).unwrap_or(0),
        };
        let lower = (0..bound).take(NOTED_OPTIONS).chain([label / 2, label.saturating_sub(1)]);
        Choice { label, options: lower.collect() }
    }

    /// One of `labels`, which is not empty, and its place among them.
    pub fn among(&mut self, labels: &[u64], favoured: Option<usize>) -> (Choice, usize) {
        let at = match self {
            Self::Seeded(random) => {
                favoured.unwrap_or_else(|| random.rand_range(0..labels.len() as u64) as usize)
            }
            Self::Scripted(script) => {
                let wanted = script.next();
                labels.iter().position(|&label| Some(label) == wanted).unwrap_or(0)
            }
        };
        let options = labels.iter().copied().take(NOTED_OPTIONS).collect();
        (Choice { label: labels[at], options }, at)
    }
}
