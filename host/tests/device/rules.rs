//! The device and the checker find the same faults, in the same order.

use std::cell::Cell;
use std::collections::BTreeSet;

use oorandom::Rand32;
use seqmon::{KeyedWatch, Recovery, Report, Watch};
use seqmon_codegen::model::ActionId;
use seqmon_host::check::{Checker, Follower, Settings};
use seqmon_host::explain::{Fault, Violation};
use seqmon_host::run::{self, Method};
use seqmon_host::trace::{Key, LogFormat, TimeUnit, Trace};

use crate::{KEYS, Millis, Written, pick, recoveries, written};

written! {
    Timed(dfa) {
        after a!req expect a?done within 9 ms;
        after a!req | a!poll expect a?data | a?done within 4 ms;
        after a!req expect a?ack within 2 ms;
        after a!poll expect a!poll within 6 ms;
        after a!req forbid a!req for 3 ms unless a?ack;
        after a?done | a!poll forbid a!req | a!poll for 2 ms;
        ignore a!poll;
        never a?junk;
        loop { loop 1.. { a!req; } a?ack; opt { a?data; } a?done; }
    }
    Session(dfa) {
        key id;
        after a!send expect a?ack | a?down within 5 ms;
        after a!open expect a!send within 7 ms;
        after a!send | a!ping expect a?pong | a?ack within 3 ms;
        after a!send forbid a!send | a!ping for 3 ms unless a?ack;
        after a!open | a?ack forbid a!send | a?down for 2 ms unless a?pong;
        never a?junk;
        loop {
            a!open;
            partial { par { loop { loop 1.. { a!send(id); } a?ack(id); } } and { loop { a!ping; a?pong; } } }
            a?down;
        }
    }
    Batches(bitset) {
        key id;
        after a!begin expect a!end within 8 ms;
        after a!put expect a?done within 2 ms;
        after a?done forbid a!end for 1 ms;
        ignore a?tick;
        loop { a!begin; opt { a!put(id); a?done(id); } loop { a!get(id); a?done(id); } a!end; }
    }
    Fractions(dfa) {
        after a!req expect a?ack within 2500 us;
        after a?ack forbid a!req for 1500 us;
        after a!req forbid a?ack for 30 us;
        loop { a!req; a?ack; }
    }
}

/// A fault's kind, clock or action, and key.
type Seen = (&'static str, usize, Option<u8>);

fn on_device<I: Written>(report: &Report<I, 8, u8>) -> Seen {
    let number = |action: I| I::ACTIONS.iter().position(|&it| it == action).unwrap();
    let (kind, number) = match report.fault() {
        seqmon::Fault::Unexpected(action) => ("unexpected", number(action)),
        seqmon::Fault::Missed { deadline, .. } => ("missed", deadline.into()),
        seqmon::Fault::TooEarly { quiet_time, .. } => ("early", quiet_time.into()),
        other => panic!("{other}"),
    };
    (kind, number, report.key())
}

fn on_host<I: Written>(violation: &Violation) -> Seen {
    let (kind, number) = match &violation.fault {
        Fault::Unexpected(name) => {
            ("unexpected", I::ACTIONS.iter().position(|it| it.name() == name.to_string()).unwrap())
        }
        Fault::Missed(number) => ("missed", *number),
        Fault::TooEarly(_, number) => ("early", *number),
        Fault::TableFull(_) => panic!("the host has no table"),
    };
    (kind, number, violation.key.as_ref().map(|key| key.to_string().parse().unwrap()))
}

/// Returns the kinds of fault that came, each with whether it had a key.
fn agree<I: Written>() -> BTreeSet<(&'static str, bool)> {
    let document = I::document();
    let mut kinds = BTreeSet::new();
    for ((on_the_device, recovery), method) in recoveries::<I>()
        .into_iter()
        .take(3)
        .flat_map(|it| [(it, Method::Automaton), (it, Method::Direct)])
    {
        let settings = Settings { recovery, method, ..Settings::default() };
        let mut checker = Checker::new(&document, settings).unwrap();
        for seed in 0..25 {
            checker.reset().unwrap();
            let mut random = Rand32::new(seed);
            // The device's clock wraps during the run.
            let time = Cell::new(u32::MAX - 20);
            let mut now_ms = 0;
            let mut watch = KeyedWatch::<I, u8, { KEYS as usize }, 8, _>::with_clock(
                on_the_device,
                Millis(&time),
            );
            let mut story = String::new();
            for _ in 0..60 {
                let pause = [0, 0, 0, 1, 1, 2, 3, 11][random.rand_range(0..8) as usize];
                time.set(time.get().wrapping_add(pause));
                now_ms += u128::from(pause);
                let mut host = checker.advance(now_ms * 1_000_000);
                let mut device = Vec::new();
                let key_of = |key: u8| Key::Number(key.into());
                let fits = |action, key| checker.allows(ActionId::new(action), Some(&key_of(key)));
                let (action, key) = pick(&mut random, I::ACTIONS.len(), fits);
                if random.rand_range(0..8) == 0 {
                    story += &format!("\n{now_ms} ms");
                    watch.poll(|report| device.push(on_device(&report)));
                } else {
                    story += &format!("\n{now_ms} ms {}({key})", I::ACTIONS[action].name());
                    watch.observe(I::ACTIONS[action], Some(key), |report| {
                        device.push(on_device(&report))
                    });
                    host.extend(
                        checker.observe(ActionId::new(action), Some(&key_of(key))).unwrap(),
                    );
                }
                assert_eq!(
                    Vec::from_iter(host.iter().map(on_host::<I>)),
                    device,
                    "{recovery:?}{story}"
                );
                assert_eq!(checker.is_complete(), watch.is_complete(), "{recovery:?}{story}");
                assert!(checker.live_keys().len() <= watch.len(), "{recovery:?}{story}");
                kinds.extend(device.iter().map(|&(kind, _, key)| (kind, key.is_some())));
            }
        }
    }
    kinds
}

#[test]
fn deadlines_and_quiet_times_follow_the_same_rules() {
    assert_eq!(agree::<Timed>().len(), 3);
}

#[test]
fn keys_and_their_clocks_follow_the_same_rules() {
    assert_eq!(agree::<Session>().len(), 6);
    assert!(agree::<Batches>().len() >= 5);
}

#[test]
fn a_coarse_log_is_rounded_as_a_coarse_clock_is() {
    let document = Fractions::document();
    let settings = Settings { recovery: Some(run::Recovery::Skip), ..Settings::default() };
    let mut checker = Checker::new(&document, settings).unwrap();
    let mut random = Rand32::new(1);
    let time = Cell::new(0);
    let mut watch = Watch::<Fractions, 8, _>::with_clock(Recovery::SKIP, Millis(&time));
    let mut log = String::new();
    let mut on_device = Vec::new();
    for action in [Fractions::ASendsReq, Fractions::AReceivesAck].repeat(100) {
        time.set(time.get() + random.rand_range(0..5));
        log += &format!("I ({}) link: {action:?}\n", time.get());
        watch.observe(action, |report| on_device.push(u64::from(report.count())));
    }
    let format = LogFormat::console(checker.explainer().model);
    let mut trace = Trace::of_log(log.as_bytes(), TimeUnit::S, &format).unwrap();
    let mut follower = Follower::new(&mut checker, &mut trace).unwrap();
    let found = std::iter::from_fn(|| follower.next_violation().unwrap());
    assert_eq!(Vec::from_iter(found.map(|found| found.index)), on_device);
    assert!((20..80).contains(&on_device.len()), "{}", on_device.len());
}
