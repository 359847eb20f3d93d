//! The corpus's keyed and timed interactions, through the code that the macro emits.

#![allow(deprecated, reason = "the macro warns of dead actions, which generated interactions have")]
#![cfg_attr(not(corpus), allow(dead_code, unused_macros))]

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use seqmon::{Clock, Fault, Interaction, Keyed, KeyedWatch, Recovery, Watch};

/// More than any run has keys.
const SLOTS: usize = 8;

static MILLIS: AtomicU32 = AtomicU32::new(0);

struct Millis;

impl Clock for Millis {
    const TICKS_PER_SECOND: u32 = 1000;

    fn now(&self) -> u32 {
        MILLIS.load(Relaxed)
    }
}

/// A line of a trace: the time in milliseconds, the action's name and its key.
type Line<'a> = (u32, &'a str, Option<u8>);
/// The index of the first fault, or else whether the run is complete.
type Verdict = Result<bool, usize>;
type Judge = fn(&[Line]) -> Verdict;

/// Hands `step` each line's action and key at its time, until it returns `false`.
fn follow<I: Interaction>(
    run: &[Line],
    step: &mut dyn FnMut(I, Option<u8>) -> bool,
) -> Result<(), usize> {
    for (index, &(at_ms, name, key)) in run.iter().enumerate() {
        MILLIS.store(at_ms, Relaxed);
        if !step(I::from_name(name).expect(name), key) {
            return Err(index);
        }
    }
    Ok(())
}

/// A bare monitor goes along, and must refuse exactly what the watch finds unexpected.
fn keyed<I: Interaction>(run: &[Line]) -> Verdict {
    let mut watch = KeyedWatch::<I, u8, SLOTS, 1, _>::with_clock(Recovery::SKIP, Millis);
    let mut bare = Keyed::<I, u8, SLOTS>::new();
    follow(run, &mut |action, key| {
        let mut faults = Vec::new();
        watch.observe(action, key, |report| faults.push(report.fault()));
        assert!(!faults.contains(&Fault::TableFull(action)));
        assert_eq!(bare.observe(action, key).is_err(), faults.contains(&Fault::Unexpected(action)));
        faults.is_empty()
    })?;
    assert_eq!(bare.is_complete(), watch.is_complete());
    Ok(watch.is_complete())
}

fn plain<I: Interaction>(run: &[Line]) -> Verdict {
    let mut watch = Watch::<I, 1, _>::with_clock(Recovery::SKIP, Millis);
    follow(run, &mut |action, _| {
        let mut is_right = true;
        watch.observe(action, |_| is_right = false);
        is_right
    })?;
    Ok(watch.monitor().is_complete())
}

macro_rules! judge {
    ($judge:ident, { $($options:tt)* }, $($body:tt)*) => {{
        seqmon::interaction! { #[seqmon($($options)*)] A { $($body)* } }
        $judge::<A>
    }};
}

fn parse(line: &str) -> Line<'_> {
    let (time, action) = line.split_once(" ms ").unwrap();
    let (name, key) = action.split_once('(').unwrap_or((action, ""));
    let key = key.strip_suffix(')').map(|key| key.parse().unwrap());
    (time.parse().unwrap(), name, key)
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_keyed_and_timed_verdicts_hold() {
    let judges: &[Judge] = &include!(concat!(env!("OUT_DIR"), "/keyed.rs"));
    let cases = seqmon_tests::corpus::lines("keyed-and-timed.jsonl");
    assert!(judges.len() == cases.len() && !cases.is_empty());
    for (judge, case) in judges.iter().zip(&cases) {
        for run in case["runs"].as_array().unwrap() {
            let lines = run["trace"].as_array().unwrap().iter();
            let lines: Vec<Line> = lines.map(|line| parse(line.as_str().unwrap())).collect();
            let expected = match run["index"].as_u64() {
                Some(index) => Err(index as usize),
                None => Ok(run["verdict"] == "complete"),
            };
            assert_eq!(judge(&lines), expected, "{}\n{run}", case["spec"]);
        }
    }
}
