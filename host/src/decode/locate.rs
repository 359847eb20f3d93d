//! Finds every place in the source where a device may stand, given its state and its history.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use seqmon_codegen::automaton::StateId;
use seqmon_codegen::layout::Stepper;
use seqmon_codegen::limits::Budget;
use seqmon_codegen::model::Site;
use seqmon_codegen::term::Letter;

use super::pairs::{Pairs, Side};
use super::replay::{RESUMED, Replayer, Replays};
use crate::capture::Report;
use crate::explain::{Reading, Readings};
use crate::run::{Recovery, Remainder, Run, Standing};

/// The steps that pairing a device's states with places may take.
const WORK: u64 = 8_000_000;

/// Locates the states of one set of tables.
pub(super) struct Locator {
    /// The pairs of each independent part.
    parts: Vec<Pairs>,
}

/// What the replays say of one part: each state and last action, with its least reading.
#[derive(Clone, Default)]
struct Places {
    states: BTreeMap<StateId, Reading>,
    last: BTreeMap<Letter, Reading>,
    /// The states that were reached before the history began.
    unexplained: BTreeMap<StateId, Reading>,
    /// How refusals may have left the part at its start.
    at_start: Option<Reading>,
}

impl Locator {
    /// `None` if that is past the limit.
    pub fn new(run: &Run, stepper: &Stepper) -> Option<Self> {
        let mut budget = Budget::new(WORK);
        let pairs = |part: usize| Pairs::new(side(run, stepper, part)?, &mut budget).ok();
        Some(Self { parts: (0..run.parts().len()).map(pairs).collect::<Option<_>>()? })
    }

    /// `None` if no watch could have been in `state` at the time of `report`.
    pub fn locate(
        &mut self,
        run: &Run,
        stepper: &Stepper,
        state: &[u32],
        report: &Report,
    ) -> Option<(Standing, Readings)> {
        let history = &report.history;
        let is_whole = report.count as usize == history.len();
        let mut places = vec![Places::default(); self.parts.len()];
        let resync = stepper.anywhere.as_ref().map(|_| Recovery::Resync);
        for recovery in [Recovery::Skip, Recovery::Restart].into_iter().chain(resync) {
            let mut replays = Vec::new();
            for (part, pairs) in self.parts.iter_mut().enumerate() {
                let end = pairs.find(stepper, state)?;
                let side = side(run, stepper, part)?;
                replays.push(Replayer { side, pairs, recovery, is_whole }.replay(history, end));
            }
            add_agreed(&replays, recovery, is_whole, &mut places);
        }
        let mut standing = Standing::default();
        let mut readings = Readings::default();
        for (part, places) in places.into_iter().enumerate() {
            standing.parts.push(places.add_to(run, part, &mut readings)?);
        }
        standing.last = in_source_order(&readings.last);
        standing.expected = in_source_order(&readings.expected);
        Some((standing, readings))
    }
}

fn side<'a>(run: &'a Run, stepper: &'a Stepper, part: usize) -> Option<Side<'a>> {
    let actions = &run.parts()[part].actions;
    Some(Side { model: &run.model, actions, nfa: &run.nfa(part)?.nfa, stepper })
}

/// Adds the replays of each part that agree with some of every other on when the watch began again.
fn add_agreed(replays: &[Replays], recovery: Recovery, is_whole: bool, places: &mut [Places]) {
    let beginnings = replays.iter().map(|part| part.keys().map(|it| it.began_at).collect());
    let agreed: BTreeSet<Option<usize>> =
        beginnings.reduce(|all: BTreeSet<_>, part| &all & &part).unwrap_or_default();
    for (replays, places) in replays.iter().zip(places) {
        for (replay, &cost) in replays.iter().filter(|(it, _)| agreed.contains(&it.began_at)) {
            let refusals = cost % RESUMED;
            let recovery = (refusals > 0).then_some(recovery);
            let reading = Reading { needs_resume: cost >= RESUMED, refusals, recovery };
            lower(&mut places.states, replay.pair.1, reading);
            match (replay.last, replay.began_at) {
                (Some(letter), _) => lower(&mut places.last, letter, reading),
                (None, None) => {
                    // In a whole run, only a resumed watch has taken anything before the history.
                    let needs_resume = is_whole;
                    lower(
                        &mut places.unexplained,
                        replay.pair.1,
                        Reading { needs_resume, ..reading },
                    );
                }
                (None, Some(_)) => {}
            }
            // Another key's restart would fit every report from the start, so it is not worth saying.
            let is_at_start = match replay.began_at {
                None => is_whole && refusals > 0,
                Some(at) => at % 2 == 1 && recovery == Some(Recovery::Restart),
            };
            if is_at_start && replay.last.is_none() && !reading.needs_resume {
                places.at_start = Some(places.at_start.map_or(reading, |it| it.min(reading)));
            }
        }
    }
}

impl Places {
    /// Adds these places to `readings`, and returns what remains at them, unless there are none.
    fn add_to(mut self, run: &Run, part: usize, readings: &mut Readings) -> Option<Remainder> {
        let explored = run.nfa(part).filter(|_| !self.states.is_empty())?;
        // One last action would pass for the only one, so those from before the history join it.
        if self.last.keys().any(|&letter| !run.arrows(&[letter]).is_empty()) {
            for (_, edge) in explored.nfa.all_edges() {
                if let Some(&reading) = self.unexplained.get(&edge.to) {
                    lower(&mut self.last, edge.letter, reading);
                }
            }
        }
        for (&letter, &reading) in &self.last {
            run.arrows(&[letter])
                .into_iter()
                .for_each(|site| lower(&mut readings.last, site, reading));
        }
        for (&state, &reading) in &self.states {
            let letters: Vec<Letter> =
                explored.nfa.edges(state).iter().map(|it| it.letter).collect();
            run.sites(&letters)
                .into_iter()
                .for_each(|site| lower(&mut readings.expected, site, reading));
        }
        let mut states: Vec<StateId> = self.states.keys().copied().collect();
        states.sort_by_key(|state| self.states[state]);
        let needs_resume = self.states[&states[0]].needs_resume;
        states.retain(|state| self.states[state].needs_resume == needs_resume);
        readings.at_start.extend(run.parts()[part].actions.first().copied().zip(self.at_start));
        Some(Remainder {
            part: Rc::clone(&run.parts()[part]),
            terms: states.iter().map(|state| explored.terms[state.index()]).collect(),
            may_end: states.iter().any(|&state| explored.nfa.is_accepting(state)),
        })
    }
}

fn lower<K: Ord>(least: &mut BTreeMap<K, Reading>, key: K, reading: Reading) {
    let known = least.entry(key).or_insert(reading);
    *known = reading.min(*known);
}

fn in_source_order(sites: &BTreeMap<Site, Reading>) -> Vec<Site> {
    let mut sites: Vec<Site> = sites.keys().copied().collect();
    sites.sort_by_key(|site| (site.pos, site.action));
    sites
}
