//! What actions tell of themselves, and the standard traits.

use std::collections::HashSet;
use std::panic::UnwindSafe;
use std::rc::Rc;

use seqmon::{Clock, Fault, Interaction, Keyed, Monitor, Recovery, Report, Shared, Watch};

seqmon::interaction! {
    Wide {
        ignore mcu?ring;
        mcu -> radio: a; mcu -> radio: b; radio -> mcu: c; mcu -> radio: d; radio -> mcu: größe;
    }
    Link { loop { mcu!ask; mcu?answer; } }
}

#[test]
fn an_action_tells_its_lifeline_direction_and_message() {
    assert_eq!(Wide::ACTIONS.len(), 11);
    for &action in Wide::ACTIONS {
        let direction = if action.is_send() { '!' } else { '?' };
        assert_eq!(format!("{}{direction}{}", action.lifeline(), action.message()), action.name());
        assert_eq!(Wide::from_name(action.name()), Some(action));
    }
    let last = Wide::McuReceivesGröße;
    assert_eq!((last.lifeline(), last.message()), ("mcu", "größe"));
}

#[test]
fn an_ignored_action_fits_anywhere_in_a_monitor_and_in_a_watch() {
    let mut monitor = Monitor::new();
    assert_eq!((monitor.observe(Wide::McuReceivesRing), monitor), (Ok(()), Monitor::new()));
    let mut watch = Watch::<Wide>::new(Recovery::SKIP);
    let mut histories = Vec::new();
    for action in [Wide::McuReceivesRing, Wide::McuSendsB] {
        watch.observe(action, |report| histories.push(report.history().to_vec()));
    }
    assert_eq!(histories, [[Wide::McuReceivesRing]]);
}

#[test]
fn monitors_hash_by_their_state() {
    let mut monitor = Monitor::<Link>::new();
    let mut seen = HashSet::new();
    for action in Link::ACTIONS.repeat(3) {
        monitor.observe(action).unwrap();
        seen.insert(monitor);
    }
    assert_eq!(seen.len(), 2);
    let hash = |monitor| std::hash::BuildHasher::hash_one(seen.hasher(), monitor);
    assert_eq!(seen.iter().map(hash).collect::<HashSet<u64>>().len(), 2);
}

#[test]
fn watches_and_faults_can_be_shown() {
    let watch = Watch::<Link>::new(Recovery::RESTART).instance(3);
    let fields = "instance: 3, count: 0, monitor: Monitor expecting [McuSendsAsk], recovery: RESTART, status: Following";
    assert_eq!(format!("{watch:?}"), format!("Watch {{ {fields}, .. }}"));
    let shared = Shared::<Link>::new(watch);
    assert_eq!(format!("{shared:?}"), format!("Shared {{ {fields}, queued: 0, dropped: 0, .. }}"));
    shared.observe(Link::McuReceivesAnswer);
    assert!(format!("{shared:?}").contains("queued: 1"));
    let report = shared.take_report().unwrap();
    assert_eq!(
        format!("{report:?}"),
        "Report { fault: Unexpected(McuReceivesAnswer), instance: 3, count: 0, monitor: Monitor expecting [McuSendsAsk], history: [] }"
    );
    assert_eq!(format!("{:?}", report.text()), report.text().to_string());
    assert_eq!(seqmon::BufferTooSmall.to_string(), "the buffer is too small for the report");
    assert_eq!(format!("{:?}", Recovery::<Link>::STAY_FAILED), "STAY_FAILED");
    assert_eq!(
        format!("{:?}", Keyed::<Link, u8, 1>::new()),
        "Keyed {others: Monitor expecting [McuSendsAsk]}"
    );
    let action = Link::McuSendsAsk;
    for (fault, text) in [
        (Fault::Unexpected(action), "unexpected mcu!ask"),
        (Fault::Missed { deadline: 0, after: action }, "deadline missed after mcu!ask"),
        (Fault::TooEarly { quiet_time: 0, action }, "too early for mcu!ask"),
        (Fault::TableFull(action), "table full at mcu!ask"),
    ] {
        assert_eq!(fault.to_string(), text);
    }
}

#[test]
fn generic_code_can_rely_on_the_released_traits() {
    fn plain<T: Copy + Eq + std::fmt::Debug + std::fmt::Display + Send + Sync>() {}
    fn sendable<T: Send + Sync>() {}
    fn generic<I: Interaction, C: Clock + Send + Sync, const HISTORY: usize>() {
        plain::<Report<I, HISTORY>>();
        sendable::<(Recovery<I>, Watch<I, HISTORY, C>, Shared<I, HISTORY, 2, C>)>();
    }
    fn pinned<T: Unpin + UnwindSafe>() {}
    generic::<Link, seqmon::NoClock, 3>();
    pinned::<(Report<Link>, Recovery<Link>, Watch<Link>, Shared<Link>)>();
}

#[test]
fn a_clock_is_dropped_once_with_its_watch() {
    struct Owner(#[expect(dead_code, reason = "it is only counted")] Rc<()>);
    impl Clock for Owner {
        const TICKS_PER_SECOND: u32 = 1;
        fn now(&self) -> u32 {
            0
        }
    }
    let token = Rc::new(());
    let watch = Watch::with_clock(Recovery::SKIP, Owner(token.clone()));
    let shared = Shared::<Link, 8, 2, _>::new(watch);
    assert_eq!(Rc::strong_count(&token), 2);
    drop(shared);
    assert_eq!(Rc::strong_count(&token), 1);
}

#[test]
fn a_history_and_a_queue_of_any_length_keep_their_order() {
    fn check<const HISTORY: usize, const QUEUE: usize>() {
        let shared = Shared::<Wide, HISTORY, QUEUE>::new(Watch::new(Recovery::SKIP));
        let refused = &Wide::ACTIONS[1..10];
        let run: Vec<Wide> = refused.iter().copied().cycle().take(4 * QUEUE * HISTORY).collect();
        // One report goes through first, so that the queue goes round.
        let rounds = [&run[..1]].into_iter().chain(run[1..].chunks(QUEUE));
        let mut reports = Vec::new();
        for round in rounds {
            round.iter().for_each(|&action| shared.observe(action));
            reports.extend(std::iter::from_fn(|| shared.take_report()));
        }
        assert_eq!((reports.len(), shared.dropped()), (run.len(), 0));
        for (at, report) in reports.iter().enumerate() {
            assert_eq!(report.fault(), Fault::Unexpected(run[at]));
            assert_eq!(report.history(), &run[at.saturating_sub(HISTORY)..at]);
        }
    }
    check::<1, 1>();
    check::<4, 2>();
    check::<5, 3>();
}
