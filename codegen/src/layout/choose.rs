//! Builds the layouts that could win, and takes the best.
//!
//! A keyed monitor frees a value's slot when its state equals that of a value never seen. So with a
//! key every layout is made from minimal DFAs, in which equal futures are equal states.

use std::rc::Rc;

use super::automata::{MERGING_WORK, dfa_work};
use super::search::NoFactors;
use super::{Automata, Cost, Tables, bitset, dfa};
use crate::automaton::Automaton;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::options::{Layout, Optimize, Options};

/// `auto` does not build the product of independent parts when it has more states than this.
const PRODUCT_STATES: usize = 4096;
/// No factored tables score below this for size: their code and their slower step alone take
/// most of it. So `auto` does not search for factors if other tables score no more.
const FACTORED_FLOOR: usize = 640;
/// `auto` gives up on a DFA that takes this much work for each transition of the NFA. It would be
/// far larger than the bitset.
const DFA_WORK_PER_TRANSITION: u64 = 1000;
/// A DFA that is smaller than the NFA takes less work than this for each transition.
const SMALL_DFA_WORK_PER_TRANSITION: u64 = 40;
/// Another layout is clearly better than `bitset` when its score is below this percentage.
const CLEARLY_BETTER_PERCENT: usize = 90;

/// The tables that were chosen.
pub(crate) struct Choice {
    pub tables: Tables,
    /// Why these, in a sentence.
    pub reason: String,
}

/// The tables that `options` ask for, or else the best.
pub(crate) fn choose(automata: &mut Automata, options: &Options) -> Result<Choice, Diagnostic> {
    let mut chooser = Chooser { automata, options, dfa_work: dfa_work(options.max_states) };
    let choice = match options.layout {
        None => chooser.auto()?,
        Some(layout) => chooser.requested(layout)?,
    };
    match (options.max_flash, choice.tables.cost.table_bytes) {
        (Some((budget, pos)), bytes) if bytes as u64 > budget => {
            let layout = choice.tables.layout();
            let message =
                format!("the tables take {bytes} bytes as `{layout}`, and `max_flash` is {budget}");
            let help = match options.layout {
                Some(_) => "raise it, or try `layout = auto`",
                None if automata.model().has_one_lifeline() => "no layout is smaller: raise it",
                None => "no layout is smaller: raise it, or narrow the interaction with `view`",
            };
            Err(Diagnostic::error(pos, message).help(help))
        }
        _ => Ok(choice),
    }
}

struct Chooser<'a> {
    automata: &'a mut Automata,
    options: &'a Options,
    /// The work allowed for the minimal DFA of the whole.
    dfa_work: u64,
}

impl Chooser<'_> {
    fn requested(&mut self, layout: Layout) -> Result<Choice, Diagnostic> {
        let tables = match layout {
            Layout::Bitset => self.bitset()?,
            Layout::Dfa => self.dfa_tables()?.ok_or_else(|| self.no_dfa())?,
            Layout::Factored => match self.factored()? {
                Ok(tables) => tables,
                Err(cause) => {
                    let tables = self.dfa_tables()?.into_iter().chain([self.bitset()?]).collect();
                    let reason = format!("{cause}, and this is the best of the other layouts");
                    return Ok(Choice { tables: self.best(tables).0, reason });
                }
            },
        };
        Ok(Choice { tables, reason: format!("`layout = {layout}` asks for it") })
    }

    fn auto(&mut self) -> Result<Choice, Diagnostic> {
        let parts = self.automata.parts()?;
        let product = parts.iter().map(Automaton::states).fold(1, usize::saturating_mul);
        let mut factored = (!parts.is_empty()).then(|| self.factored()).transpose()?;
        if let Some(Ok(tables)) = factored.take_if(|found| {
            found.is_ok() && (product > PRODUCT_STATES || self.automata.nfa().is_err())
        }) {
            let reason = format!(
                "the interaction has {} independent parts, whose product is too large to be worth building",
                parts.len()
            );
            return Ok(Choice { tables, reason });
        }
        let transitions = self.automata.nfa()?.transitions() as u64;
        if !self.is_keyed() {
            self.dfa_work = (DFA_WORK_PER_TRANSITION * (transitions + 20))
                .min(2 * limits::work(self.options.max_states));
        }
        let mut candidates = vec![self.bitset()?];
        let floor = self.dfa()?.as_deref().map(dfa::displaced_floor);
        let smallest =
            floor.iter().chain([&candidates[0].cost]).map(|cost| cost.score(Optimize::Size)).min();
        if factored.is_none()
            && (smallest > Some(FACTORED_FLOOR) || self.options.max_flash.is_some())
        {
            factored = Some(self.factored()?);
        }
        candidates.extend(factored.and_then(Result::ok));
        // Packing a large DFA is slow, so it is skipped if even the least that it could cost loses.
        let is_beaten = |floor: &Cost| {
            floor.table_bytes > FACTORED_FLOOR
                && candidates.iter().any(|other| self.rank(&other.cost) < self.rank(floor))
        };
        if floor.is_some_and(|floor| !is_beaten(&floor)) {
            candidates.extend(self.dfa_tables()?);
        }
        let (tables, runner_up) = self.best(candidates);
        let reason = self.reason(&tables, runner_up);
        Ok(Choice { tables, reason })
    }

    fn reason(&self, tables: &Tables, runner_up: Option<Tables>) -> String {
        let goal = if self.options.optimize == Optimize::Size { "size" } else { "speed" };
        let score = |tables: &Tables| tables.cost.score(self.options.optimize);
        match runner_up {
            None => "no other layout could be built within the limit on work".to_owned(),
            Some(other) if !self.fits(&other.cost) => "no other layout fits `max_flash`".to_owned(),
            Some(other) if score(&other) < score(tables) => {
                format!(
                    "it is the default, and `{}` scores only a little lower for {goal}: {} against {}",
                    other.layout(),
                    score(&other),
                    score(tables)
                )
            }
            Some(other) => format!(
                "it has the lowest score for {goal}: {} against {} for `{}`",
                score(tables),
                score(&other),
                other.layout()
            ),
        }
    }

    fn fits(&self, cost: &Cost) -> bool {
        self.options.max_flash.is_none_or(|(budget, _)| cost.table_bytes as u64 <= budget)
    }

    /// Tables that fit come first, by score; then the others, by size.
    fn rank(&self, cost: &Cost) -> (usize, usize) {
        (if self.fits(cost) { 0 } else { cost.table_bytes }, cost.score(self.options.optimize))
    }

    /// The best of `candidates`, of which there is at least one, and the next best.
    fn best(&self, mut candidates: Vec<Tables>) -> (Tables, Option<Tables>) {
        candidates.sort_by_key(|tables| {
            let (excess, score) = self.rank(&tables.cost);
            let percent =
                if tables.layout() == Layout::Bitset { CLEARLY_BETTER_PERCENT } else { 100 };
            (excess, score * percent)
        });
        let best = candidates.remove(0);
        (best, candidates.into_iter().next())
    }

    fn dfa(&mut self) -> Result<Option<Rc<Automaton>>, Diagnostic> {
        Ok(self.automata.dfa(self.options.resync, self.dfa_work)?.ok())
    }

    fn actions(&self) -> usize {
        self.automata.model().alphabet.tabled()
    }

    fn is_keyed(&self) -> bool {
        self.automata.model().alphabet.is_keyed()
    }

    fn no_dfa(&self) -> Diagnostic {
        let help = if self.is_keyed() {
            "an interaction with a key needs one in every layout: split it, or raise `max_states`"
        } else {
            "use `layout = auto`, which needs no DFA, or raise `max_states`"
        };
        let message =
            "the interaction is too large for a DFA: building one passes the limit on work";
        Diagnostic::error(self.automata.model().pos(), message).help(help)
    }

    fn bitset(&mut self) -> Result<Tables, Diagnostic> {
        if self.is_keyed() {
            let dfa = self.dfa()?.ok_or_else(|| self.no_dfa())?;
            return Ok(bitset::build(&dfa, self.actions(), self.options));
        }
        let nfa = self.automata.nfa()?;
        // A DFA is an NFA too, and the minimal one is sometimes the smaller.
        let work = MERGING_WORK.min(SMALL_DFA_WORK_PER_TRANSITION * nfa.transitions() as u64);
        let dfa = (self.automata.dfa(false, work)?.ok())
            .filter(|dfa| dfa.states() < nfa.states() && dfa.transitions() <= nfa.transitions());
        Ok(bitset::build(&dfa.unwrap_or(nfa), self.actions(), self.options))
    }

    fn dfa_tables(&mut self) -> Result<Option<Tables>, Diagnostic> {
        let Some(dfa) = self.dfa()? else { return Ok(None) };
        let actions = self.actions();
        let is_for_speed = self.options.optimize == Optimize::Speed;
        let linked = is_for_speed.then(|| dfa::linked(&dfa, actions)).flatten();
        let forms = [dfa::packed(&dfa, actions), dfa::displaced(&dfa, actions), linked];
        Ok(forms.into_iter().flatten().min_by_key(|tables| self.rank(&tables.cost)))
    }

    fn factored(&mut self) -> Result<Result<Tables, NoFactors>, Diagnostic> {
        self.automata.factored(self.options.resync, self.dfa_work)
    }
}
