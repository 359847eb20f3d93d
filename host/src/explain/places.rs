//! Marks where a run stood and what it expected. Where several places fit, all are named.

use std::collections::BTreeMap;

use seqmon_codegen::model::{ActionId, Site};

use super::violation::{Reading, Readings};
use super::{Explainer, Explanation, Fault, Label, Role};
use crate::run::{Recovery, Remainder, Standing};

/// The places that are quoted. The others are named by their lines.
const QUOTED_LAST: usize = 4;
const QUOTED_EXPECTED: usize = 10;

impl Explainer<'_> {
    pub(super) fn add_places(
        &self,
        standing: &Standing,
        readings: &Readings,
        fault: Option<&Fault>,
        to: &mut Explanation,
    ) {
        let marked = readings.without_resumed(standing);
        let last = ranked(&marked.last, &readings.last);
        let expected = ranked(&marked.expected, &readings.expected);
        let at_start = at_start(standing, readings);
        let all = || last.iter().chain(&expected).map(|&(reading, _)| reading).chain(at_start);
        let least = all().min().unwrap_or_default();
        let is_unsure = all().any(|reading| reading != least);
        if let Some(reading) = at_start {
            let lead = match last.is_empty() {
                true => "the run was at the start",
                false => "the run may have been at the start",
            };
            to.notes
                .insert(0, format!("{lead}{}", if is_unsure { condition(reading) } else { "" }));
        }
        for &(reading, site) in expected.iter().take(QUOTED_EXPECTED) {
            let lead = if reading == least { "" } else { "or perhaps " };
            let text = format!("{lead}{}", self.expectation(site.action, fault));
            to.labels.push(Label { pos: site.pos, role: Role::Primary, text });
        }
        for &(reading, site) in last.iter().take(QUOTED_LAST) {
            let part = standing.parts.iter().find(|it| it.part.actions.contains(&site.action));
            let is_rival = |&(other_reading, other): &(Reading, Site)| {
                other != site
                    && other_reading == least
                    && part.is_none_or(|it| it.part.actions.contains(&other.action))
            };
            let lead = match (reading == least, at_start.is_some() || last.iter().any(is_rival)) {
                (true, false) => "the run stood here",
                (true, true) => "the run may have stood here",
                (false, _) => "or perhaps here",
            };
            let condition = if is_unsure { condition(reading) } else { "" };
            let text = format!("{lead}, after `{}`{condition}", self.name(site.action));
            to.labels.push(Label { pos: site.pos, role: Role::Context, text });
        }
        for (lead, sites, quoted) in [
            ("the run may also have stood", &last, QUOTED_LAST),
            ("more was expected", &expected, QUOTED_EXPECTED),
        ] {
            let places: Vec<_> = sites.iter().skip(quoted).map(|(_, site)| site.pos).collect();
            to.unquoted.extend((!places.is_empty()).then(|| (lead.to_owned(), places)));
        }
        let unmarked_last = standing.last.iter().filter(|site| !marked.last.contains(site));
        let unmarked_next = standing.expected.iter().filter(|site| !marked.expected.contains(site));
        let resumed: Vec<_> = unmarked_last.chain(unmarked_next).map(|site| site.pos).collect();
        if !resumed.is_empty() {
            let lead = "a watch that was resumed before its first action could also have stood";
            to.unquoted.push((lead.to_owned(), resumed));
        }
        if is_unsure {
            to.notes.push(
                "several places fit: a report says neither which actions were refused nor how the watch recovers"
                    .to_owned(),
            );
        }
    }

    /// What to say at the place of an action that the diagram has next.
    fn expectation(&self, action: ActionId, fault: Option<&Fault>) -> String {
        let name = self.name(action);
        match fault {
            Some(&Fault::TooEarly(early, _)) if early == action => {
                format!("`{name}` came here, too early")
            }
            Some(fault) if self.forbidden(fault).contains(&action) => {
                format!("`{name}` may come here once the quiet time is over")
            }
            Some(_) | None => format!("expected `{name}`"),
        }
    }
}

/// The likeliest reading by which every part of `standing` is at its start, if there is one.
fn at_start(standing: &Standing, readings: &Readings) -> Option<Reading> {
    let of_part = |remainder: &Remainder| readings.at_start.get(remainder.part.actions.first()?);
    let each: Option<Vec<&Reading>> = standing.parts.iter().map(of_part).collect();
    each?.into_iter().max().copied()
}

/// `sites`, with those that assume least first.
fn ranked(sites: &[Site], readings: &BTreeMap<Site, Reading>) -> Vec<(Reading, Site)> {
    let read = |site: &Site| (readings.get(site).copied().unwrap_or_default(), *site);
    let mut ranked: Vec<(Reading, Site)> = sites.iter().map(read).collect();
    ranked.sort_by_key(|&(reading, _)| reading);
    ranked
}

fn condition(reading: Reading) -> &'static str {
    match reading.recovery {
        None => ", unless an earlier action was refused",
        Some(Recovery::Skip) => ", if `SKIP` dropped an earlier action",
        Some(Recovery::Restart) => ", if `RESTART` followed an earlier violation",
        Some(Recovery::Resync) => ", if `RESYNC` followed an earlier violation",
    }
}
