//! Builds the layouts that could win, and takes the best.

use super::{Cost, Tables, bitset, dfa, factored};
use crate::automaton::Automaton;
use crate::diagnostic::Diagnostic;
use crate::limits::{self, Budget, Exhausted};
use crate::model::Model;
use crate::options::{Layout, Optimize, Options};
use crate::term::Lifeline;

/// `auto` does not build the product of independent parts when it has more states than this.
const PRODUCT_STATES: usize = 4096;
/// No factored tables score below this for size: their code and their slower step alone take
/// most of it. So `auto` does not search for factors when other tables do.
const FACTORED_FLOOR: usize = 640;
/// `auto` gives up on a DFA that takes this much work for each transition of the NFA. It would be
/// far larger than the bitset.
const DFA_WORK_PER_TRANSITION: u64 = 1000;
/// A DFA that is smaller than the NFA takes less work than this for each transition.
const SMALL_DFA_WORK_PER_TRANSITION: u64 = 40;
/// Merging bisimilar states only saves bytes, so it gets little time.
const MERGING_WORK: u64 = 600_000;
/// Another layout is clearly better than `bitset` when its score is below this percentage.
const CLEARLY_BETTER_PERCENT: usize = 90;

/// The tables that were chosen.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// The tables.
    pub tables: Tables,
    /// Why these, in a sentence.
    pub reason: String,
}

/// The work allowed for a minimal DFA that was asked for.
pub fn dfa_budget(max_states: usize) -> Budget {
    Budget::new(4 * limits::work(max_states))
}

/// The tables for `model` under `options`.
pub fn compile(model: &mut Model, options: &Options) -> Result<Compiled, Diagnostic> {
    let mut builder = Builder::new(model, options)?;
    let compiled = match options.layout {
        None => builder.auto()?,
        Some(layout) => builder.requested(layout)?,
    };
    match (options.max_flash, compiled.tables.cost.table_bytes) {
        (Some((budget, pos)), bytes) if bytes as u64 > budget => {
            let layout = compiled.tables.layout();
            let message =
                format!("the tables take {bytes} bytes as `{layout}`, and `max_flash` is {budget}");
            let help = match options.layout {
                Some(_) => "raise it, or try `layout = auto`",
                None => "no layout is smaller: raise it, or narrow the interaction with `view`",
            };
            Err(Diagnostic::error(pos, message).help(help))
        }
        _ => Ok(compiled),
    }
}

struct Builder<'a> {
    model: &'a mut Model,
    options: &'a Options,
    /// The NFA of each independent part.
    parts: Vec<Automaton>,
    /// The NFA and the minimal DFA of the whole, once they are built.
    nfa: Option<Automaton>,
    dfa: Option<Result<Automaton, Exhausted>>,
    dfa_budget: Budget,
}

impl<'a> Builder<'a> {
    fn new(model: &'a mut Model, options: &'a Options) -> Result<Self, Diagnostic> {
        let mut terms = model.parts();
        if terms.len() < 2 || matches!(options.layout, Some(Layout::Bitset | Layout::Dfa)) {
            terms = vec![model.root];
        }
        let explored = model.nfas(&terms, options.max_states)?;
        let mut merging = Budget::new(MERGING_WORK);
        let parts: Vec<Automaton> = explored
            .into_iter()
            .map(|part| part.nfa.merge_bisimilar(&mut merging).unwrap_or(part.nfa))
            .collect();
        let nfa = (parts.len() == 1).then(|| parts[0].clone());
        Ok(Self {
            model,
            options,
            parts,
            nfa,
            dfa: None,
            dfa_budget: dfa_budget(options.max_states),
        })
    }

    fn requested(&mut self, layout: Layout) -> Result<Compiled, Diagnostic> {
        let tables = match layout {
            Layout::Bitset => self.bitset()?,
            Layout::Dfa => self.dfa_tables()?.ok_or_else(|| {
                Diagnostic::error(self.model.pos(), "the minimal DFA passes the limit on work")
                    .help("use `layout = auto`, which needs no DFA, or raise `max_states`")
            })?,
            Layout::Factored => {
                let Ok(tables) = self.factored() else {
                    let tables = self.dfa_tables()?.into_iter().chain([self.bitset()?]).collect();
                    let reason = "the search for factors ran out of work, and this is the best of the other layouts";
                    return Ok(Compiled { tables: self.best(tables).0, reason: reason.to_owned() });
                };
                tables
            }
        };
        Ok(Compiled { tables, reason: format!("`layout = {layout}` asks for it") })
    }

    fn auto(&mut self) -> Result<Compiled, Diagnostic> {
        let product =
            self.parts.iter().fold(1_usize, |product, part| product.saturating_mul(part.states()));
        let mut factored = (self.parts.len() > 1).then(|| self.factored());
        if let Some(Ok(tables)) = factored
            .take_if(|found| found.is_ok() && (product > PRODUCT_STATES || self.nfa().is_err()))
        {
            let reason = format!(
                "the interaction has {} independent parts, whose product is too large to be worth building",
                self.parts.len()
            );
            return Ok(Compiled { tables, reason });
        }
        let transitions = self.nfa()?.transitions() as u64;
        self.dfa_budget = Budget::new(
            (DFA_WORK_PER_TRANSITION * (transitions + 20))
                .min(2 * limits::work(self.options.max_states)),
        );
        let mut candidates = vec![self.bitset()?];
        let floor = self.dfa()?.map(dfa::displaced_floor);
        let smallest =
            floor.iter().chain([&candidates[0].cost]).map(|cost| cost.score(Optimize::Size)).min();
        if factored.is_none()
            && (smallest > Some(FACTORED_FLOOR) || self.options.max_flash.is_some())
        {
            factored = Some(self.factored());
        }
        candidates.extend(factored.and_then(Result::ok));
        // Packing a large DFA is slow, and it can only lose when its floor does.
        let is_beaten = |floor: &Cost| {
            floor.table_bytes > FACTORED_FLOOR
                && candidates.iter().any(|other| self.rank(&other.cost) < self.rank(floor))
        };
        if floor.is_some_and(|floor| !is_beaten(&floor)) {
            candidates.extend(self.dfa_tables()?);
        }
        let (tables, runner_up) = self.best(candidates);
        let goal = if self.options.optimize == Optimize::Size { "size" } else { "speed" };
        let score = |tables: &Tables| tables.cost.score(self.options.optimize);
        let reason = match runner_up {
            None => "no other layout could be built within the limit on work".to_owned(),
            Some(other) if !self.fits(&other.cost) => "no other layout fits `max_flash`".to_owned(),
            Some(other) if score(&other) < score(&tables) => {
                format!(
                    "it is the default, and `{}` scores only a little lower for {goal}: {} against {}",
                    other.layout(),
                    score(&other),
                    score(&tables)
                )
            }
            Some(other) => format!(
                "it has the lowest score for {goal}: {} against {} for `{}`",
                score(&tables),
                score(&other),
                other.layout()
            ),
        };
        Ok(Compiled { tables, reason })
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
            (
                excess,
                score
                    * if tables.layout() == Layout::Bitset { CLEARLY_BETTER_PERCENT } else { 100 },
            )
        });
        let best = candidates.remove(0);
        (best, candidates.into_iter().next())
    }

    fn nfa(&mut self) -> Result<&Automaton, Diagnostic> {
        let nfa = match self.nfa.take() {
            Some(nfa) => nfa,
            None => {
                let nfa = self.model.nfa(self.options.max_states)?.nfa;
                nfa.merge_bisimilar(&mut Budget::new(MERGING_WORK)).unwrap_or(nfa)
            }
        };
        Ok(self.nfa.insert(nfa))
    }

    fn dfa(&mut self) -> Result<Option<&Automaton>, Diagnostic> {
        if self.dfa.is_none() {
            let (resync, mut budget) = (self.options.resync, self.dfa_budget.clone());
            self.dfa = Some(self.nfa()?.minimal_dfa(resync, &mut budget));
        }
        Ok(self.dfa.as_ref().and_then(|dfa| dfa.as_ref().ok()))
    }

    fn actions(&self) -> usize {
        self.model.alphabet.visible().len()
    }

    fn bitset(&mut self) -> Result<Tables, Diagnostic> {
        let (actions, options) = (self.actions(), self.options);
        let nfa = self.nfa()?;
        // A DFA is an NFA too, and the minimal one is sometimes the smaller.
        let dfa = nfa.minimal_dfa(
            false,
            &mut Budget::new(
                MERGING_WORK.min(SMALL_DFA_WORK_PER_TRANSITION * nfa.transitions() as u64),
            ),
        );
        let dfa = dfa
            .ok()
            .filter(|dfa| dfa.states() < nfa.states() && dfa.transitions() <= nfa.transitions());
        Ok(bitset::build(dfa.as_ref().unwrap_or(nfa), actions, options))
    }

    fn dfa_tables(&mut self) -> Result<Option<Tables>, Diagnostic> {
        let (actions, is_for_speed) = (self.actions(), self.options.optimize == Optimize::Speed);

        let Some(dfa) = self.dfa()? else { return Ok(None) };
        let linked = is_for_speed.then(|| dfa::linked(dfa, actions)).flatten();
        let forms = [dfa::packed(dfa, actions), dfa::displaced(dfa, actions), linked];
        Ok(forms.into_iter().flatten().min_by_key(|tables| self.rank(&tables.cost)))
    }

    fn factored(&mut self) -> Result<Tables, Exhausted> {
        let lifelines: Vec<Lifeline> =
            self.model.alphabet.visible().iter().map(|action| action.lifeline).collect();
        let (resync, mut search) =
            (self.options.resync, Budget::new(8 * limits::work(self.options.max_states)));
        if self.parts.len() == 1 {
            let dfa = self.dfa().ok().flatten().ok_or(Exhausted)?;
            return factored::build(&[dfa], &lifelines, resync, &mut search);
        }
        let mut budget = self.dfa_budget.clone();
        let dfas = self
            .parts
            .iter()
            .map(|part| part.minimal_dfa(resync, &mut budget))
            .collect::<Result<Vec<_>, _>>()?;
        factored::build(&dfas.iter().collect::<Vec<_>>(), &lifelines, resync, &mut search)
    }
}
