//! Splits a minimal DFA into small factors, and proves that together they allow the same runs.
//!
//! A factor is a projection: the DFA's traces with all but some letters erased. So it allows all
//! that the DFA allows, and what is left to show is that together they allow no more.
//!
//! Each letter that a state of the DFA refuses is an *obligation*, and so is the end of the trace
//! in a state that is not accepting. A factor's state stands for a set of the DFA's states. The
//! factor *meets* an obligation of the state `d` if all of its states that stand for `d` refuse
//! too. When every obligation is met by some factor, the factors refuse whatever the DFA does, at
//! the same action, also under `resync`. The search returns nothing without that proof.
//!
//! It takes projections onto ever larger groups of lifelines until no obligation is open, then
//! strips each factor, largest first, of the letters that it does not need.

use std::collections::BTreeSet;
use std::fmt;

use super::masks::Masks;
use super::stepper::Factor;
use crate::automaton::{Automaton, StateId, Subsets};
use crate::limits::{Budget, Exhausted};
use crate::term::{Letter, Lifeline};

/// A DFA with no more cells than this is its own best factor.
const SMALL_CELLS: usize = 48;
/// What a factor costs for each of its letters besides its column, in bytes: a link, and the time
/// to follow it.
const LINK_COST: usize = 12;

/// Why there are no factored tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoFactors {
    /// The budget was spent.
    OutOfWork,
    /// The factors that were found allow more than the DFA does. The search is built so that this
    /// cannot happen; the proof is there in case it is wrong.
    Unproven,
    /// The tables would have too many cells.
    TooLarge,
}

impl From<Exhausted> for NoFactors {
    fn from(_: Exhausted) -> Self {
        Self::OutOfWork
    }
}

impl fmt::Display for NoFactors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfWork => "the search for factors ran out of work",
            Self::Unproven => {
                "the factors that were found failed their proof, which is a fault in seqmon"
            }
            Self::TooLarge => "the factors that were found are too large",
        })
    }
}

impl std::error::Error for NoFactors {}

/// The factors of `dfa`. `lifelines` has each action's lifeline.
pub(super) fn factorise(
    dfa: &Automaton,
    lifelines: &[Lifeline],
    budget: &mut Budget,
) -> Result<Vec<Factor>, NoFactors> {
    let letters = dfa.letters();
    if dfa.states() * letters.len() <= SMALL_CELLS {
        return Ok(vec![Factor::whole(dfa)]);
    }
    budget.spend(dfa.transitions() + dfa.states() * letters.len().div_ceil(8))?;
    // The search numbers the letters of this DFA from 0, so that its masks have no gaps.
    let mut local = vec![Letter::NONE; lifelines.len()];
    Letter::first(letters.len())
        .zip(&letters)
        .for_each(|(number, &letter)| local[letter.index()] = number);
    let lifelines: Vec<Lifeline> =
        letters.iter().map(|&letter| lifelines[letter.index()]).collect();
    let whole = Projection::whole(dfa.relabelled(|letter| local[letter.index()]), letters.len());
    let obligations = Masks::full(dfa.states(), letters.len() + 1).without(&whole.allowed);
    let mut chosen = cover(&whole, &obligations, &lifelines, budget)?;
    chosen.sort_by_key(|(projection, _)| std::cmp::Reverse(projection.subsets.dfa.transitions()));
    let mut factors = Vec::new();
    for projection in tighten(chosen, &obligations, budget)? {
        let kept = (0..letters.len()).filter(|&letter| projection.is_kept[letter]);
        let dfa =
            projection.subsets.dfa.minimized(budget)?.relabelled(|letter| letters[letter.index()]);
        factors.push(Factor { dfa, letters: kept.map(|letter| letters[letter]).collect() });
    }
    Ok(factors)
}

/// A DFA over some letters, whose states stand for sets of a parent's states.
#[derive(Clone)]
struct Projection {
    is_kept: Vec<bool>,
    subsets: Subsets,
    /// What each state lets pass: its edges, the erased letters, and the end if it is accepting.
    /// The end is the number after the last letter.
    allowed: Masks,
}

impl Projection {
    fn whole(dfa: Automaton, letters: usize) -> Self {
        Self::new(vec![true; letters], Subsets::singletons(dfa))
    }

    fn new(is_kept: Vec<bool>, subsets: Subsets) -> Self {
        let dfa = &subsets.dfa;
        let end = is_kept.len();
        let mut erased = Masks::new(1, end + 1);
        (0..end).filter(|&letter| !is_kept[letter]).for_each(|letter| erased.insert(0, letter));
        let mut allowed = erased.blank(dfa.states());
        for state in 0..dfa.states() {
            allowed.add(state, &erased, 0);
            for edge in dfa.edges(StateId::new(state)) {
                allowed.insert(state, edge.letter.index());
            }
            if dfa.is_accepting(StateId::new(state)) {
                allowed.insert(state, end);
            }
        }
        Self { is_kept, subsets, allowed }
    }

    fn states(&self) -> usize {
        self.subsets.dfa.states()
    }

    /// A projection of this one.
    fn child(&self, is_kept: Vec<bool>, budget: &mut Budget) -> Result<Self, Exhausted> {
        let subsets = self.subsets.dfa.project(&is_kept, budget)?;
        budget.spend(is_kept.len())?;
        Ok(Self::new(is_kept, subsets))
    }

    /// For each of the parent's `rows` states, the union of `masks` over the states that stand for it.
    fn to_parent(&self, masks: &Masks, rows: usize) -> Masks {
        let mut result = masks.blank(rows);
        for state in 0..self.states() {
            for &member in self.subsets.members(StateId::new(state)) {
                result.add(member.index(), masks, state);
            }
        }
        result
    }

    /// For each state, the union of the parent's `masks` over the states that it stands for.
    fn gather(&self, masks: &Masks) -> Masks {
        let mut result = masks.blank(self.states());
        for state in 0..self.states() {
            for &member in self.subsets.members(StateId::new(state)) {
                result.add(state, masks, member.index());
            }
        }
        result
    }

    /// Whether it refuses all that the parent's states `need` refused.
    fn meets(&self, need: &Masks) -> bool {
        self.gather(need).and(&self.allowed).is_empty()
    }

    fn cost(&self, budget: &mut Budget) -> Result<usize, Exhausted> {
        let letters = self.is_kept.iter().filter(|&&is_kept| is_kept).count();
        Ok((letters + 1) * (self.subsets.dfa.minimized(budget)?.states() + LINK_COST))
    }

    /// A child that still refuses what its states `need` refused. Each letter in turn is dropped
    /// if the child can do without it.
    fn strip(&self, need: &Masks, budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut best = self.child(self.is_kept.clone(), budget)?;
        let needed = need.union();
        for letter in (0..self.is_kept.len())
            .filter(|&letter| self.is_kept[letter] && !needed.contains(0, letter))
        {
            let mut is_kept = best.is_kept.clone();
            is_kept[letter] = false;
            let smaller = self.child(is_kept, budget)?;
            if smaller.meets(need) {
                best = smaller;
            }
        }
        Ok(best)
    }

    /// Children that together refuse what its states `need`: one, or one for each letter to
    /// refuse, whichever costs less.
    fn replace(&self, need: &Masks, budget: &mut Budget) -> Result<Vec<Self>, Exhausted> {
        let single = self.strip(need, budget)?;
        let mut open = need.clone();
        let mut several = Vec::new();
        let mut to_beat = single.cost(budget)?;
        for letter in 0..=self.is_kept.len() {
            budget.spend(open.size())?;
            let share = open.only(letter);
            if !share.is_empty() {
                let child = self.strip(&share, budget)?;
                let Some(left) = to_beat.checked_sub(child.cost(budget)? + 1) else {
                    return Ok(vec![single]);
                };
                open = open.and(&child.to_parent(&child.allowed, self.states()));
                to_beat = left;
                several.push(child);
            }
        }
        Ok(several)
    }
}

/// Projections that together meet every obligation, each with what it lets pass in each state.
fn cover(
    whole: &Projection,
    obligations: &Masks,
    lifelines: &[Lifeline],
    budget: &mut Budget,
) -> Result<Vec<(Projection, Masks)>, NoFactors> {
    let mut open = obligations.clone();
    let mut chosen = Vec::new();
    for group in lifeline_groups(whole, lifelines) {
        budget.spend(3 * open.size())?;
        let open_letters = open.union();
        let end = lifelines.len();
        let is_kept: Vec<bool> =
            lifelines.iter().map(|lifeline| group.contains(lifeline)).collect();
        // The end seldom needs a factor that no letter does, so it waits until the letters are done.
        let wanted = |letter: usize| open_letters.contains(0, letter);
        let is_promising = (0..end).any(|letter| is_kept[letter] && wanted(letter))
            || wanted(end) && (group.len() == 1 || !(0..end).any(wanted));
        if is_promising {
            let projection = whole.child(is_kept, budget)?;
            let passes = projection.to_parent(&projection.allowed, whole.states());
            if !open.without(&passes).is_empty() {
                open = open.and(&passes);
                chosen.push((projection, passes));
            }
        }
    }
    // The last group has every lifeline, and so meets all that is open.
    if open.is_empty() { Ok(chosen) } else { Err(NoFactors::Unproven) }
}

/// The groups of lifelines to try, smallest first: each alone; each pair in which one *affects*
/// the other, by enabling or disabling its actions; each with all that affect it; and all.
fn lifeline_groups(whole: &Projection, lifelines: &[Lifeline]) -> Vec<BTreeSet<Lifeline>> {
    let all: BTreeSet<Lifeline> = lifelines.iter().copied().collect();
    let mut changed = whole.allowed.blank(crate::limits::LIFELINES);
    for state in whole.subsets.dfa.state_ids() {
        for edge in whole.subsets.dfa.edges(state) {
            let actor = usize::from(lifelines[edge.letter.index()]);
            whole.allowed.add_difference(state.index(), edge.to.index(), &mut changed, actor);
        }
    }
    let affects = |&actor: &Lifeline| {
        let letters =
            (0..lifelines.len()).filter(|&letter| changed.contains(usize::from(actor), letter));
        letters.map(|letter| (lifelines[letter], actor)).collect::<Vec<_>>()
    };
    let pairs: BTreeSet<(Lifeline, Lifeline)> = all.iter().flat_map(affects).collect();
    let around = |&lifeline: &Lifeline| {
        pairs
            .range((lifeline, 0)..=(lifeline, Lifeline::MAX))
            .map(|&(_, actor)| actor)
            .chain([lifeline])
            .collect()
    };
    let mut groups: Vec<BTreeSet<Lifeline>> =
        all.iter().map(|&lifeline| [lifeline].into()).collect();
    groups.extend(pairs.iter().map(|&(one, other)| [one, other].into()));
    groups.extend(all.iter().map(around));
    let mut seen = BTreeSet::from([all.clone()]);
    groups.retain(|group| seen.insert(group.clone()));
    groups.push(all);
    groups
}

/// Drops or strips each projection in turn, as far as the others allow.
fn tighten(
    chosen: Vec<(Projection, Masks)>,
    obligations: &Masks,
    budget: &mut Budget,
) -> Result<Vec<Projection>, NoFactors> {
    budget.spend(4 * chosen.len() * obligations.size())?;
    // What the projections after each leave open.
    let mut left_by_later = vec![obligations.clone()];
    for (_, passes) in chosen.iter().skip(1).rev() {
        left_by_later.push(left_by_later[left_by_later.len() - 1].and(passes));
    }
    let mut open = obligations.clone();
    let mut result = Vec::new();
    for ((projection, passes), left) in chosen.into_iter().zip(left_by_later.into_iter().rev()) {
        let need = open.and(&left);
        if need.is_empty() {
            continue;
        }
        // Stripping only saves bytes, so it must not use up what the rest needs.
        let mut share = budget.share(3);
        let Ok(children) = projection.replace(&projection.gather(&need), &mut share) else {
            open = open.and(&passes);
            result.push(projection);
            continue;
        };
        budget.restore(share);
        for child in children {
            let passes = child.to_parent(&child.allowed, projection.states());
            open = open.and(&projection.to_parent(&passes, obligations.rows()));
            result.push(child);
        }
    }
    // This is the proof.
    if open.is_empty() { Ok(result) } else { Err(NoFactors::Unproven) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    /// Three lifelines in a chain, each at most one round ahead of the next.
    fn chain() -> (Automaton, Vec<Lifeline>) {
        let mut model =
            Model::of("loop { a!s; a!t; a -> b: x; b!u; a!v; b -> c: y; c!w; b!z; a!z; }");
        let dfa = model.nfa(1000).unwrap().nfa.minimal_dfa(false, &mut Budget::new(u64::MAX));
        (dfa.unwrap(), model.alphabet.visible().iter().map(|action| action.lifeline).collect())
    }

    #[test]
    fn the_factors_are_smaller_than_the_whole() {
        let (dfa, lifelines) = chain();
        let factors = factorise(&dfa, &lifelines, &mut Budget::new(u64::MAX)).unwrap();
        assert!(
            factors.len() > 1 && factors.iter().all(|factor| factor.dfa.states() < dfa.states())
        );
    }

    #[test]
    fn a_spent_budget_is_told_from_a_failed_proof() {
        let (dfa, lifelines) = chain();
        let spent = factorise(&dfa, &lifelines, &mut Budget::new(100));
        assert_eq!(spent.err(), Some(NoFactors::OutOfWork));
        let obligations = Masks::full(dfa.states(), lifelines.len() + 1);
        let with_no_factor = tighten(Vec::new(), &obligations, &mut Budget::new(u64::MAX));
        assert_eq!(with_no_factor.err(), Some(NoFactors::Unproven));
    }
}
