//! Under every recovery, and after `resume`, the true place is among those that a report shows.

use std::cell::Cell;
use std::collections::BTreeSet;

use oorandom::Rand32;
use seqmon::{KeyedWatch, Monitor, Watch};
use seqmon_codegen::automaton::{Automaton, StateId};
use seqmon_codegen::model::{ActionId, Model, Site};
use seqmon_host::capture::{Frame, Splitter};
use seqmon_host::check::{Checker, Settings};
use seqmon_host::decode::Decoder;
use seqmon_host::explain::{Explainer, Violation};
use seqmon_host::run::Recovery;
use seqmon_host::trace::Key;

use crate::{KEYS, Millis, Written, pick, recoveries, written};

// Each has places with the same future, which the tables merge.
written! {
    Branches(dfa) { loop { alt { a!erase; a?ack; } else { a!write; a?ack; } else { a!read; opt { a?busy; } a?ack; } } }
    Rounds(bitset) { opt { a!x; a!y; } loop { a!x; a!y; } alt { a!p; loop { a!q; a!x; } } else { a!r; loop { a!q; a!x; } } }
    Parts(factored) {
        par { loop { alt { a!x; a?ok; } else { a!y; a?ok; } } }
        and { loop { b!r; b?s; b!r; b?s; } }
        and { alt { c!p; loop { c!q; } } else { c!r; loop { c!q; } } }
    }
    Product(dfa) { par { loop { alt { a!x; a?ok; } else { a!y; a?ok; } } } and { loop { b!r; b?s; b!r; b?s; } } }
    Declared(dfa) {
        view a; ignore a?ring, a?ok; never a?junk;
        after a!x expect a?done within 2 ms;
        loop { try { a -> b: x; b -> a: ok; b -> a: done; } catch { a -> b: reset; b -> a: done; } }
    }
    Sessions(dfa) {
        key id;
        after a!put forbid a!sync for 2 ms;
        loop {
            a!open;
            opt { a!put(id); a?ack(id); loop { alt { a!put(id); a?ack(id); } else { a!sync; } } }
            loop { alt { a!get(id); a?ack(id); } else { a!put(id); a?ack(id); } else { a!sync; } }
            alt { a?close; } else { a?down; }
        }
    }
}

/// Where one slice truly is, on the automaton of the whole interaction.
#[derive(Clone)]
struct Place {
    states: BTreeSet<StateId>,
    last: BTreeSet<Site>,
}

struct Truth {
    model: Model,
    nfa: Automaton,
}

impl Truth {
    fn of<I: Written>() -> Self {
        let document = I::document();
        let mut model = Model::located(&document.spec, document.name.pos).unwrap();
        Self { nfa: model.nfa(10_000).unwrap().nfa, model }
    }

    fn start(&self) -> Place {
        Place { states: [StateId::START].into(), last: BTreeSet::new() }
    }

    fn anywhere(&self) -> Place {
        Place { states: self.nfa.state_ids().collect(), last: BTreeSet::new() }
    }

    fn edges(&self, place: &Place) -> Vec<(Site, StateId)> {
        let edges = place.states.iter().flat_map(|&state| self.nfa.edges(state));
        edges.map(|edge| (self.model.site(edge.letter).unwrap(), edge.to)).collect()
    }

    fn is_arrow(&self, site: &Site) -> bool {
        self.model.alphabet[site.action].declared.is_none_or(|(_, pos)| pos != site.pos)
    }

    fn after(&self, place: &Place, action: usize) -> Option<Place> {
        let taken = self.edges(place).into_iter().filter(|(site, _)| site.action.index() == action);
        let (mut last, states): (BTreeSet<Site>, BTreeSet<StateId>) = taken.unzip();
        if last.iter().any(|site| !self.is_arrow(site)) {
            last.retain(|site| self.is_arrow(site));
            last.extend(&place.last);
        }
        (!states.is_empty()).then_some(Place { states, last })
    }

    /// Moves `slices`, of which the last is for the unseen keys, as a watch does.
    fn observe(&self, slices: &mut [Place], action: usize, key: u8, recovery: Option<Recovery>) {
        let key = usize::from(key);
        let is_keyed = self.model.alphabet[ActionId::new(action)].is_keyed;
        let own = if is_keyed { key..key + 1 } else { 0..slices.len() };
        let refusing: Vec<usize> =
            own.clone().filter(|&at| self.after(&slices[at], action).is_none()).collect();
        match recovery {
            _ if refusing.is_empty() => {}
            None | Some(Recovery::Skip) => return,
            Some(Recovery::Restart) => slices.fill(self.start()),
            Some(Recovery::Resync) => refusing.iter().for_each(|&at| slices[at] = self.anywhere()),
        }
        for slice in &mut slices[own] {
            *slice = self.after(slice, action).unwrap_or(slice.clone());
        }
    }

    /// Asserts that `violation` shows `place`, and returns whether it shows no other.
    #[track_caller]
    fn is_shown(
        &self,
        place: &Place,
        violation: &Violation,
        explainer: Explainer<'_>,
        story: &str,
    ) -> bool {
        let standing = &violation.standing;
        let expected: BTreeSet<Site> =
            self.edges(place).into_iter().map(|(site, _)| site).collect();
        let shown = BTreeSet::from_iter(standing.expected.iter().copied());
        assert!(expected.is_subset(&shown), "{story}\n{violation:#?}");
        let actions =
            |sites: &BTreeSet<Site>| BTreeSet::from_iter(sites.iter().map(|it| it.action));
        assert_eq!(actions(&expected), actions(&shown), "{story}");
        for remainder in &standing.parts {
            let is_own = |site: &&Site| remainder.part.actions.contains(&site.action);
            let is_named =
                place.last.iter().filter(is_own).all(|site| standing.last.contains(site));
            assert!(
                is_named || !standing.last.iter().any(|it| is_own(&it)),
                "{story}\n{violation:#?}"
            );
        }
        let explanation = explainer.explain(violation, "");
        let unquoted = explanation.unquoted.iter().flat_map(|(_, places)| places.iter().copied());
        let marked: BTreeSet<_> =
            explanation.labels.iter().map(|it| it.pos).chain(unquoted).collect();
        let is_marked = |site: &Site| marked.contains(&site.pos) || !self.is_arrow(site);
        assert!(
            standing.parts.len() > 2
                || self.model.alphabet.lifelines.len() > 1
                || expected.iter().all(is_marked),
            "{story}"
        );
        assert!(!violation.notes.iter().any(|note| note.contains("every place")), "{story}");
        expected == shown
    }
}

fn decoded(decoder: &mut Decoder<'_>, frame: &[u8]) -> Violation {
    let mut splitter = Splitter::default();
    let frames: Vec<Frame> = frame.iter().flat_map(|&byte| splitter.push(byte)).collect();
    let [Frame::Report(report)] = &frames[..] else { panic!("{frames:?}") };
    decoder.decode(report).unwrap()
}

/// How many reports there were, and how many of them showed only the true place.
#[derive(Debug, Default)]
struct Counts {
    reports: usize,
    exact: usize,
}

fn plain_reports<I: Written, const HISTORY: usize>(counts: &mut Counts) {
    let truth = Truth::of::<I>();
    let document = I::document();
    let mut decoder = Decoder::new(&document).unwrap();
    for (seed, (on_device, recovery)) in (0..32).zip(recoveries::<I>().into_iter().cycle()) {
        let mut random = Rand32::new(seed);
        let time = Cell::new(0);
        let mut watch = Watch::<I, HISTORY, _>::with_clock(on_device, Millis(&time));
        let mut place = [truth.start()];
        let mut saved =
            vec![(Monitor::new(), truth.start()), (Monitor::anywhere(), truth.anywhere())];
        let mut story = format!("{on_device:?}:");
        for _ in 0..40 {
            if watch.has_failed() || random.rand_range(0..15) == 0 {
                let (monitor, there) =
                    saved[random.rand_range(0..saved.len() as u32) as usize].clone();
                story += &format!(" resume({monitor:?})");
                watch.resume(monitor);
                place = [there];
            }
            time.set(time.get() + random.rand_range(0..2));
            let fits = |action, _| truth.after(&place[0], action).is_some();
            let (action, _) = pick(&mut random, I::ACTIONS.len(), fits);
            story += &format!(" {}", I::ACTIONS[action].name());
            watch.observe(I::ACTIONS[action], |report| {
                let violation = decoded(&mut decoder, report.encode(&mut [0; 96]).unwrap());
                counts.reports += 1;
                counts.exact +=
                    usize::from(truth.is_shown(&place[0], &violation, decoder.explainer(), &story));
            });
            truth.observe(&mut place, action, 0, recovery);
            saved.push((watch.monitor(), place[0].clone()));
        }
    }
}

fn with_each_history<I: Written>() -> Counts {
    plain_reports::<I, 1>(&mut Counts::default());
    let mut counts = Counts::default();
    plain_reports::<I, 8>(&mut counts);
    counts
}

#[test]
fn the_true_place_of_a_report_is_among_those_shown() {
    for counts in [
        with_each_history::<Branches>(),
        with_each_history::<Rounds>(),
        with_each_history::<Parts>(),
        with_each_history::<Product>(),
        with_each_history::<Declared>(),
    ] {
        // Showing every place would be sound too, so some must be told apart.
        assert!(counts.reports > 60 && counts.exact * 10 > counts.reports, "{counts:?}");
    }
}

#[test]
fn the_true_place_of_a_keys_slice_is_shown_for_a_report_and_for_a_trace() {
    let truth = Truth::of::<Sessions>();
    let document = Sessions::document();
    let mut decoder = Decoder::new(&document).unwrap();
    let mut with_keys = 0;
    for (seed, (on_device, recovery)) in
        (0..45).zip(recoveries::<Sessions>().into_iter().take(3).cycle())
    {
        let mut random = Rand32::new(seed);
        let time = Cell::new(0);
        let mut watch = KeyedWatch::<Sessions, u8, 4, 8, _>::with_clock(on_device, Millis(&time));
        let mut checker =
            Checker::new(&document, Settings { recovery, ..Settings::default() }).unwrap();
        let mut slices = vec![truth.start(); usize::from(KEYS) + 1];
        let mut story = format!("{on_device:?}:");
        for _ in 0..50 {
            time.set(time.get() + 1);
            let key_of = |key: u8| Key::Number(key.into());
            let fits = |action, key| checker.allows(ActionId::new(action), Some(&key_of(key)));
            let (action, key) =
                pick(&mut random, <Sessions as seqmon::Interaction>::ACTIONS.len(), fits);
            let variant = <Sessions as seqmon::Interaction>::ACTIONS[action];
            story += &format!(" {variant:?}({key})");
            let slice_of = |violation: &Violation| {
                &slices[violation
                    .key
                    .as_ref()
                    .map_or(usize::from(KEYS), |key| key.to_string().parse().unwrap())]
            };
            watch.observe(variant, Some(key), |report| {
                let violation = decoded(&mut decoder, report.encode(&mut [0; 96]).unwrap());
                assert_eq!(violation.key, report.key().map(key_of));
                with_keys += usize::from(violation.key.is_some());
                truth.is_shown(slice_of(&violation), &violation, decoder.explainer(), &story);
            });
            for violation in checker.observe(ActionId::new(action), Some(&key_of(key))).unwrap() {
                truth.is_shown(slice_of(&violation), &violation, checker.explainer(), &story);
            }
            truth.observe(&mut slices, action, key, recovery);
        }
    }
    assert!(with_keys > 100, "{with_keys}");
}

#[test]
fn a_whole_run_is_read_from_the_start() {
    let document = Branches::document();
    let mut decoder = Decoder::new(&document).unwrap();
    let mut explain = |actions: &[Branches]| {
        let mut watch = Watch::<Branches>::new(seqmon::Recovery::SKIP);
        let mut frame = Vec::new();
        for &action in actions {
            watch.observe(action, |report| frame = report.encode(&mut [0; 96]).unwrap().to_vec());
        }
        let violation = decoded(&mut decoder, &frame);
        decoder.explainer().explain(&violation, "")
    };
    let after_write = explain(&[Branches::ASendsWrite, Branches::ASendsErase]);
    let labels = Vec::from_iter(after_write.labels.iter().map(|label| &label.text));
    assert_eq!(labels, ["expected `a?ack`", "the run stood here, after `a!write`"]);
    assert!(after_write.unquoted[0].0.contains("resumed"));
    // Under `RESYNC` these would have been taken.
    let refused = explain(&[Branches::AReceivesAck; 4]);
    assert!(refused.notes[0].starts_with("the run may have been at the start"), "{refused:?}");
    assert!(refused.labels.iter().all(|label| !label.text.starts_with("the run stood")));
}
