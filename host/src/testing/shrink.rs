//! Looks for a shorter run that fails in the same way, by editing the choices of one that does.

use super::choices::Choice;

/// The runs that shrinking one failure may try.
const ATTEMPTS: usize = 3000;
/// Stretches of every length up to this are cut out, since a round of a protocol may have any.
const SHORT_STRETCH: usize = 12;

/// A run that failed.
pub(super) trait Failed {
    fn action_count(&self) -> usize;
    fn made(&self) -> &[Choice];

    fn script(&self) -> Vec<u64> {
        self.made().iter().map(|choice| choice.label).collect()
    }

    /// Fewer actions are better, then fewer choices, then earlier options.
    fn is_better_than(&self, other: &Self) -> bool {
        let size = |run: &Self| (run.action_count(), run.made().len(), run.script());
        size(self) < size(other)
    }
}

struct Shrinker<T, F> {
    best: T,
    replay: F,
    attempts_left: usize,
}

/// `replay` runs a script for at most some actions, and gives the run if it fails as `failed` did.
pub(super) fn shrink<T: Failed>(failed: T, replay: impl FnMut(Vec<u64>, usize) -> Option<T>) -> T {
    let mut shrinker = Shrinker { best: failed, replay, attempts_left: ATTEMPTS };
    while shrinker.cut_stretches() | shrinker.change_choices() {}
    shrinker.best
}

impl<T: Failed, F: FnMut(Vec<u64>, usize) -> Option<T>> Shrinker<T, F> {
    fn cut_stretches(&mut self) -> bool {
        let mut has_improved = false;
        let mut len = self.best.made().len();
        while len > 0 {
            let mut start = 0;
            while start + len <= self.best.made().len() && self.attempts_left > 0 {
                let mut script = self.best.script();
                script.drain(start..start + len);
                if self.attempt(script) {
                    has_improved = true;
                } else {
                    start += if len > SHORT_STRETCH { len } else { 1 };
                }
            }
            len = if len > SHORT_STRETCH { (len / 2).max(SHORT_STRETCH) } else { len - 1 };
        }
        has_improved
    }

    /// Tries each other option, with the later choices kept and with a few of them cut out: a
    /// shorter way round usually needs fewer.
    fn change_choices(&mut self) -> bool {
        let mut has_improved = false;
        let mut at = 0;
        while let Some(choice) =
            self.best.made().get(at).cloned().filter(|_| self.attempts_left > 0)
        {
            let others = choice.options.iter().filter(|&&label| label != choice.label);
            let mut edits = others.flat_map(|&label| (0..3).map(move |cut| (label, cut)));
            let script = self.best.script();
            let is_better = edits.any(|(label, cut)| {
                let later = script.get(at + 1 + cut..);
                later.is_some_and(|later| self.attempt([&script[..at], &[label], later].concat()))
            });
            has_improved |= is_better;
            at += usize::from(!is_better);
        }
        has_improved
    }

    fn attempt(&mut self, script: Vec<u64>) -> bool {
        let Some(left) = self.attempts_left.checked_sub(1) else { return false };
        self.attempts_left = left;
        let failed = (self.replay)(script, self.best.action_count());
        let Some(better) = failed.filter(|run| run.is_better_than(&self.best)) else {
            return false;
        };
        self.best = better;
        true
    }
}
