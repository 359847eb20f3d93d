//! Deadlines and quiet times, on clocks of every width.

use std::cell::Cell;

use seqmon::{Clock, Clock64, Fault, Interaction, Recovery, Shared, Watch};

use crate::Counter;

seqmon::interaction! {
    Staged {
        after a!req expect a?done within 1 s;
        after a!req expect a?data within 100 ms;
        after a!req | a?done expect a?ack within 10 ms;
        after a?ack expect a?data within 95 ms;
        loop { a!req; a?ack; a?data; a?done; }
    }
    Retry {
        after a!req forbid a!req for 100 ms unless a?ack;
        after a!reset | a?ack forbid a!req for 30 ms;
        after a!req expect a!req | a?ack within 200 ms;
        loop { alt { a!req; } else { a?ack; } else { a!reset; } }
    }
    Brief { after a!x forbid a!y for 2500 us; after a!x forbid a!y for 30 us; loop { a!x; a!y; } }
}

use Retry::{AReceivesAck as Ack, ASendsReq as Req, ASendsReset as Reset};

/// The faults of `steps`, each with the place of its step. `None` polls. A `Watch` and a `Shared`
/// must agree.
fn faults<I: Interaction, C: Clock>(
    time: &Cell<u64>,
    clock: impl Fn() -> C,
    steps: &[(u64, Option<I>)],
) -> Vec<(usize, Fault<I>)> {
    let mut watch = Watch::<I, 8, C>::with_clock(Recovery::SKIP, clock());
    let shared = Shared::<I, 8, 8, C>::new(Watch::with_clock(Recovery::SKIP, clock()));
    let epoch = time.get();
    let mut faults = Vec::new();
    for (place, &(at, action)) in steps.iter().enumerate() {
        time.set(epoch + at);
        let mut reports = Vec::new();
        match action {
            Some(action) => watch.observe(action, |report| reports.push(report)),
            None => watch.poll(|report| reports.push(report)),
        }
        action.map_or_else(|| shared.poll(), |action| shared.observe(action));
        assert!(std::iter::from_fn(|| shared.take_report()).eq(reports.iter().copied()));
        assert_eq!(shared.next_deadline(), watch.next_deadline());
        faults.extend(reports.iter().map(|report| (place, report.fault())));
    }
    faults
}

/// The same in milliseconds, which must not depend on the counter's width or on where it wraps.
fn on_every_clock<I: Interaction>(steps: &[(u64, Option<I>)]) -> Vec<(usize, Fault<I>)> {
    let time = Cell::new(0);
    let plain = faults(&time, || Counter::<1000>(&time), steps);
    for epoch in [0, 5, 50, 150].map(|early| (1 << 40) - early) {
        let at_epoch = || {
            time.set(epoch);
            &time
        };
        assert_eq!(faults(at_epoch(), || Counter::<1000, 16>(&time), steps), plain);
        assert_eq!(faults(at_epoch(), || Counter::<1000, 24>(&time), steps), plain);
        assert_eq!(faults(at_epoch(), || Counter::<1000, 32>(&time), steps), plain);
        assert_eq!(faults(at_epoch(), || Clock64::<1000, _>::new(|| time.get()), steps), plain);
    }
    plain
}

fn missed(steps: &[(u64, Option<Staged>)]) -> Vec<u8> {
    let deadline = |(_, fault)| match fault {
        Fault::Missed { deadline, .. } => deadline,
        other => panic!("{other}"),
    };
    on_every_clock(steps).into_iter().map(deadline).collect()
}

fn early(quiet_time: u8) -> Fault<Retry> {
    Fault::TooEarly { quiet_time, action: Req }
}

#[test]
fn the_earliest_due_is_reported_first_and_a_tie_goes_to_the_lowest() {
    let [req, ack] = [Staged::ASendsReq, Staged::AReceivesAck].map(Some);
    assert_eq!(missed(&[(0, req), (5000, None)]), [2, 1, 0]);
    assert_eq!(missed(&[(0, req), (4, ack), (5000, None)]), [3, 1, 0]);
    assert_eq!(missed(&[(0, req), (5, ack), (5000, Some(Staged::AReceivesData))]), [1, 3, 0]);
    assert_eq!(missed(&[(0, req), (10, ack), (100, None)]), []);
}

#[test]
fn a_full_queue_keeps_the_misses_that_were_due_first() {
    let time = Cell::new(0);
    let shared =
        Shared::<Staged, 8, 2, Counter>::new(Watch::with_clock(Recovery::SKIP, Counter(&time)));
    shared.observe(Staged::ASendsReq);
    time.set(2000);
    shared.poll();
    let kept = std::iter::from_fn(|| shared.take_report()).map(|report| report.fault());
    assert!(kept.eq([2, 1].map(|deadline| Fault::Missed { deadline, after: Staged::ASendsReq })));
    assert_eq!((shared.dropped(), shared.next_deadline()), (1, None));
}

#[test]
fn any_trigger_starts_a_deadline_and_a_miss_names_the_first() {
    let round = Staged::ACTIONS.iter().map(|&action| (0, Some(action)));
    let steps: Vec<_> = round.chain([(10, None), (11, None)]).collect();
    assert_eq!(
        on_every_clock(&steps),
        [(5, Fault::Missed { deadline: 2, after: Staged::ASendsReq })]
    );
}

#[test]
fn an_action_is_judged_against_a_quiet_time_and_then_starts_it_afresh() {
    let steps = [0, 100, 199, 298, 398].map(|at| (at, Some(Req)));
    assert_eq!(on_every_clock(&steps), [(2, early(0)), (3, early(0))]);
}

#[test]
fn a_quiet_time_ends_early_and_each_one_that_forbids_is_reported() {
    let run = |steps: &[(u64, Retry)]| {
        on_every_clock(&steps.iter().map(|&(at, action)| (at, Some(action))).collect::<Vec<_>>())
    };
    assert_eq!(run(&[(0, Req), (1, Ack), (31, Req)]), []);
    assert_eq!(run(&[(0, Req), (1, Ack), (30, Req)]), [(2, early(1))]);
    assert_eq!(run(&[(0, Req), (1, Reset), (30, Req)]), [(2, early(0)), (2, early(1))]);
    let late = Fault::Missed { deadline: 0, after: Req };
    assert_eq!(run(&[(0, Req), (190, Reset), (201, Req)]), [(2, late), (2, early(1))]);
}

#[test]
fn an_action_that_is_too_early_is_taken_and_one_that_does_not_fit_is_judged_too() {
    let [x, y] = [Brief::ASendsX, Brief::ASendsY];
    let early = Fault::TooEarly { quiet_time: 0, action: y };
    let steps = [(0, Some(x)), (1, Some(y)), (1, Some(y)), (1, Some(x))];
    assert_eq!(on_every_clock(&steps), [(1, early), (2, early), (2, Fault::Unexpected(y))]);
}

#[test]
fn a_coarse_clock_raises_no_false_alarm() {
    // The real times are in microseconds, and the clock sees whole milliseconds.
    let alarms = |start_us: u64, wait_us: u64| {
        let steps = [(start_us, Brief::ASendsX), (start_us + wait_us, Brief::ASendsY)];
        on_every_clock(&steps.map(|(at_us, action)| (at_us / 1000, Some(action)))).len()
    };
    for start_us in (0..1000).step_by(111) {
        assert_eq!((alarms(start_us, 2500), alarms(start_us, 1000)), (0, 1), "from {start_us}");
    }
}

#[test]
fn firmware_that_sleeps_as_told_never_meets_an_old_quiet_time_again() {
    let time = Cell::new(7);
    let mut watch = Watch::<Retry, 1, _>::with_clock(Recovery::SKIP, Counter::<1000, 16>(&time));
    watch.observe(Reset, |report| panic!("{report}"));
    assert_eq!(watch.next_deadline(), Some(1 << 15));
    time.set(7 + (1 << 15));
    watch.poll(|report| panic!("{report}"));
    assert_eq!(watch.next_deadline(), None);
    time.set(8 + (1 << 16));
    watch.observe(Req, |report| panic!("{report}"));
    assert_eq!(watch.next_deadline(), Some(201));
}

#[test]
fn a_64_bit_counter_needs_no_poll_however_long_the_gap() {
    let time = Cell::new(0);
    let clock = || Clock64::<1000, _>::new(|| time.get());
    assert_eq!(faults(&time, clock, &[(0, Some(Reset)), (1 << 32, Some(Req))]), []);
    let late = Fault::Missed { deadline: 0, after: Req };
    assert_eq!(faults(&time, clock, &[(0, Some(Req)), (3 << 32, Some(Ack))]), [(1, late)]);
}

#[test]
fn the_clock_is_not_read_until_it_matters() {
    struct Unready;
    impl Clock for Unready {
        const TICKS_PER_SECOND: u32 = 1000;
        fn now(&self) -> u32 {
            panic!("the timer has not been started")
        }
    }
    let steps = [(0, None), (0, Some(Staged::AReceivesData))];
    assert_eq!(faults(&Cell::new(0), || Unready, &steps).len(), 1);
}

#[test]
fn a_slow_report_does_not_make_the_action_in_hand_late() {
    seqmon::interaction! {
        Two { after a!go expect a?x within 10 ms; after a!go expect a?x within 20 ms; a!go; a?x; }
    }
    let time = Cell::new(0);
    let clock = || Clock64::<1000, _>::new(|| time.get());
    let mut watch = Watch::<Two, 8, _>::with_clock(Recovery::SKIP, clock());
    let mut keyed = seqmon::KeyedWatch::<Two, u8, 1, 8, _>::with_clock(Recovery::SKIP, clock());
    let mut faults = Vec::new();
    let mut slowly = |fault: Fault<Two>| {
        faults.push(fault);
        time.set(time.get() + 8);
    };
    for (at, action) in [(0, Two::ASendsGo), (15, Two::AReceivesX)] {
        time.set(at);
        watch.observe(action, |report| slowly(report.fault()));
        time.set(at);
        keyed.observe(action, None, |report| slowly(report.fault()));
    }
    assert_eq!(faults, [Fault::Missed { deadline: 0, after: Two::ASendsGo }; 2]);
}

#[test]
fn a_deadline_that_restarts_itself_is_missed_when_only_it_runs() {
    seqmon::interaction! {
        Beat { after a?beat expect a?beat within 10 ms; after a?beat forbid a?beat for 2 ms; loop { a?beat; } }
    }
    let steps = [0, 5, 16, 26].map(|at| (at, Some(Beat::AReceivesBeat)));
    let missed = Fault::Missed { deadline: 0, after: Beat::AReceivesBeat };
    assert_eq!(on_every_clock(&steps), [(2, missed)]);
}
