//! Keys: slots, a full table, and recovery.

use std::cell::Cell;

use seqmon::{Fault, Keyed, KeyedError, KeyedShared, KeyedWatch, Monitor, Recovery};

use crate::Counter;

seqmon::interaction! {
    #[seqmon(resync)]
    Mqtt {
        key id;
        loop {
            mcu!connect;
            loop { mcu!publish(id); mcu?puback(id); }
            alt { mcu!disconnect; } else { opt { mcu!publish(id); } mcu?link_down; }
        }
    }
    Paced { key id; after a!x forbid a!x for 10 ms; loop { a!x(id); } }
    Flushed {
        key id;
        after a!open forbid a!flush for 10 ms;
        after a!put forbid a!put | a!flush for 10 ms;
        loop { alt { a!open; } else { a!put(id); } else { a!flush; } }
    }
}

use Mqtt::{
    McuReceivesLinkDown as LinkDown, McuReceivesPuback as Puback, McuSendsConnect as Connect,
    McuSendsDisconnect as Disconnect, McuSendsPublish as Publish,
};

#[test]
fn a_value_has_a_slot_only_while_it_differs_and_a_failed_call_changes_nothing() {
    let mut keyed = const { Keyed::<Mqtt, &str, 2>::new() };
    assert!(keyed.is_complete());
    for (action, key, len) in [(Connect, "ignored", 0), (Publish, "a", 1), (Publish, "b", 2)] {
        assert_eq!((keyed.observe(action, Some(key)), keyed.len()), (Ok(()), len));
    }
    let before = format!("{keyed:?}");
    for (action, key, error) in [
        (Publish, Some("c"), "table full at mcu!publish"),
        (Puback, Some("c"), "unexpected mcu?puback"),
        (Publish, Some("a"), "unexpected mcu!publish"),
        (Puback, None, "no key given for mcu?puback"),
        (Disconnect, None, "unexpected mcu!disconnect"),
    ] {
        assert_eq!(keyed.observe(action, key).unwrap_err().to_string(), error);
        assert_eq!(format!("{keyed:?}"), before);
    }
    assert_eq!(keyed.observe(Publish, Some("c")), Err(KeyedError::TableFull(Publish)));
    assert!(keyed.monitor(Some("a")).expected().eq([Puback, LinkDown]));
    assert_eq!(keyed.monitor(Some("c")), keyed.monitor(None));
    for (action, key, len) in [(Puback, "a", 1), (Publish, "c", 2), (LinkDown, "ignored", 0)] {
        assert!(!keyed.is_complete());
        assert_eq!((keyed.observe(action, Some(key)), keyed.len()), (Ok(()), len));
    }
    assert!(keyed.is_complete());
    assert_eq!(size_of::<Keyed<Mqtt, u16, 16>>(), 64 + 2 * size_of::<usize>());
}

/// The faults of `run` with two slots, each with its key.
fn faults(recovery: Recovery<Mqtt>, run: &[(Mqtt, u8)]) -> Vec<(Fault<Mqtt>, Option<u8>)> {
    let shared = KeyedShared::<Mqtt, u8, 2, 8, 8>::new(KeyedWatch::new(recovery));
    shared.observe(Connect, None);
    run.iter().for_each(|&(action, key)| shared.observe(action, Some(key)));
    std::iter::from_fn(|| shared.take_report())
        .map(|report| (report.fault(), report.key()))
        .collect()
}

#[test]
fn a_key_that_found_no_slot_is_never_blamed_and_the_others_still_are() {
    let run = [(Publish, 1), (Publish, 2), (Publish, 3), (Puback, 1), (Puback, 3), (Puback, 1)];
    for recovery in [Recovery::SKIP, Recovery::STAY_FAILED, Recovery::RESTART, Recovery::RESYNC] {
        assert_eq!(
            faults(recovery, &run),
            [
                (Fault::TableFull(Publish), Some(3)),
                (Fault::TableFull(Puback), Some(3)),
                (Fault::Unexpected(Puback), Some(1)),
            ]
        );
    }
}

#[test]
fn a_key_that_found_no_slot_is_followed_again_once_there_is_one() {
    let run = [(Publish, 1), (Publish, 2), (Publish, 3), (Puback, 1), (Publish, 3), (Puback, 3)];
    assert_eq!(faults(Recovery::SKIP, &run), [(Fault::TableFull(Publish), Some(3))]);
}

#[test]
fn an_action_with_no_key_is_reported_for_each_value_that_refuses_it_or_once_for_all() {
    let run = [(Publish, 9), (Publish, 4), (Disconnect, 0), (Connect, 0)];
    let each = [4, 9].map(|key| (Fault::Unexpected(Disconnect), Some(key)));
    assert_eq!(
        faults(Recovery::SKIP, &run),
        [each[0], each[1], (Fault::Unexpected(Connect), None)]
    );
    assert_eq!(faults(Recovery::RESYNC, &run), each);
}

#[test]
fn an_action_that_lacks_its_key_is_reported_and_moves_nothing() {
    let mut watch = KeyedWatch::<Mqtt, u8, 2>::new(Recovery::STAY_FAILED);
    let mut reports = Vec::new();
    for (action, key) in [(Connect, None), (Publish, None), (Puback, Some(1))] {
        watch.observe(action, key, |report| reports.push(report));
    }
    assert_eq!(reports[0].to_string(), "instance 0, action 1: unexpected mcu!publish with no key");
    assert_eq!((reports[1].count(), reports[1].history()), (2, &[Connect][..]));
    assert!(watch.has_failed());
    watch.resume(Monitor::new());
    assert!(!watch.has_failed() && watch.is_complete());
}

#[test]
fn a_clock_alone_holds_a_slot_until_it_runs_out() {
    let time = Cell::new(0);
    let shared = KeyedShared::<Paced, u8, 2, 8, 2, Counter>::new(KeyedWatch::with_clock(
        Recovery::SKIP,
        Counter(&time),
    ));
    for (at, key, len) in [(0, Some(1), 1), (5, Some(2), 2), (10, Some(3), 2), (15, None, 1)] {
        time.set(at);
        key.map_or_else(|| shared.poll(), |key| shared.observe(Paced::ASendsX, Some(key)));
        assert_eq!((shared.len(), shared.take_report()), (len, None));
    }
    assert_eq!(
        format!("{shared:?}"),
        "KeyedShared { instance: 0, count: 3, slots_in_use: 1, recovery: SKIP, status: Following, queued: 0, dropped: 0, .. }"
    );
}

#[test]
fn an_unfinished_value_keeps_a_run_from_ending_until_a_reset() {
    seqmon::interaction! { Asks { key id; loop { a!ask(id); a?answer(id); } } }
    let mut keyed = Keyed::<Asks, u8, 1>::new();
    keyed.observe(Asks::ASendsAsk, Some(1)).unwrap();
    assert!(!keyed.is_complete() && !keyed.is_empty());
    keyed.reset();
    assert!(keyed.is_complete() && keyed.is_empty());
}

#[test]
fn a_watch_tells_where_it_stands_and_so_does_a_shared_one() {
    let mut watch = KeyedWatch::<Mqtt, u8, 2>::new(Recovery::STAY_FAILED);
    let shared = KeyedShared::<Mqtt, u8, 2, 8, 1>::new(KeyedWatch::new(Recovery::STAY_FAILED));
    // Each is an action, and then whether the watch is complete, is empty and has failed.
    for (action, expected) in [
        (Some(Connect), [false, true, false]),
        (Some(Publish), [false, false, false]),
        (Some(Publish), [false, false, true]),
        (None, [true, true, false]),
        (Some(Puback), [true, true, true]),
    ] {
        if let Some(action) = action {
            watch.observe(action, Some(1), |_| {});
            shared.observe(action, Some(1));
        } else {
            watch.resume(Monitor::new());
            shared.resume(Monitor::new());
        }
        assert_eq!([watch.is_complete(), watch.is_empty(), watch.has_failed()], expected);
        assert_eq!([shared.is_complete(), shared.is_empty(), shared.has_failed()], expected);
        assert_eq!(shared.monitor(Some(1)), watch.monitor(Some(1)));
        assert_eq!(shared.dropped(), u32::from(action == Some(Puback)));
    }
    assert!(format!("{watch:?}").starts_with("KeyedWatch { instance: 0, count: 4,"));
}

#[test]
fn reports_are_equal_only_if_all_that_they_tell_is() {
    let last = |instance: u8, start: Monitor<Mqtt>, run: &[(Mqtt, u8)]| {
        let mut watch = KeyedWatch::<Mqtt, u8, 2, 1>::new(Recovery::SKIP).instance(instance);
        watch.resume(start);
        let mut last = None;
        for &(action, key) in run {
            watch.observe(action, Some(key), |report| last = Some(report));
        }
        last.unwrap()
    };
    let run = [(Disconnect, 0), (Puback, 1)];
    let mut connected = Monitor::new();
    connected.observe(Connect).unwrap();
    let others = [
        last(0, Monitor::new(), &[run[0], (Publish, 1)]),
        last(0, Monitor::new(), &[run[0], (Puback, 2)]),
        last(1, Monitor::new(), &run),
        last(0, Monitor::new(), &[run[0], run[0], run[1]]),
        last(0, Monitor::new(), &[(LinkDown, 0), run[1]]),
    ];
    assert_eq!(last(0, Monitor::new(), &run), last(0, Monitor::new(), &run));
    assert!(!others.contains(&last(0, Monitor::new(), &run)));
    assert_ne!(last(0, Monitor::new(), &run[1..]), last(0, connected, &run[1..]));
    assert_eq!(
        last(0, Monitor::new(), &run[..1]).to_string(),
        "instance 0, action 0: unexpected mcu!disconnect; expected mcu!connect"
    );
    assert!(!others[0].to_string().contains("no key"));
}

#[test]
fn a_full_table_is_reported_from_where_the_key_stood() {
    let mut watch = KeyedWatch::<Mqtt, u8, 1>::new(Recovery::SKIP);
    let mut states = Vec::new();
    for (action, key) in [(Connect, 0), (Publish, 1), (Publish, 2)] {
        watch.observe(action, Some(key), |report| states.push(report.monitor()));
    }
    assert_eq!(states, [watch.monitor(None)]);
}

#[test]
fn a_doubtful_key_that_refuses_an_action_with_no_key_loses_its_slot() {
    let shared = KeyedShared::<Mqtt, u8, 1, 8, 4>::new(KeyedWatch::new(Recovery::STAY_FAILED));
    let run =
        [(Connect, 0), (Publish, 1), (Publish, 2), (Puback, 1), (Publish, 2), (Disconnect, 0)];
    run.into_iter().for_each(|(action, key)| shared.observe(action, Some(key)));
    let faults = std::iter::from_fn(|| shared.take_report()).map(|report| report.fault());
    assert!(faults.eq([Publish, Disconnect].map(Fault::TableFull)));
    assert!(shared.is_empty() && shared.is_complete());
}

#[test]
fn each_quiet_time_of_each_value_is_told_apart() {
    let time = Cell::new(0);
    let watch = KeyedWatch::with_clock(Recovery::SKIP, Counter(&time));
    let shared = KeyedShared::<Flushed, u8, 1, 8, 4, Counter>::new(watch);
    assert_eq!(shared.next_deadline(), None);
    shared.observe(Flushed::ASendsPut, Some(1));
    shared.observe(Flushed::ASendsFlush, None);
    let early = Fault::TooEarly { quiet_time: 1, action: Flushed::ASendsFlush };
    assert_eq!(shared.take_report().map(|it| (it.fault(), it.key())), Some((early, Some(1))));
    assert_eq!((shared.take_report(), shared.next_deadline()), (None, Some(1 << 31)));

    // The key 2 finds no slot, later gets one, and comes too early in it.
    for at in [0, 10, 11] {
        time.set(at);
        shared.observe(Flushed::ASendsPut, Some(2));
    }
    let last = std::iter::from_fn(|| shared.take_report()).last().unwrap();
    assert_eq!((last.count(), last.fault()), (4, Fault::TableFull(Flushed::ASendsPut)));
    // After the version, the fingerprint, the instance and the count: the kind, and no clock.
    assert_eq!(&last.text().to_string()["seqmon[".len() + 14..][..4], "0300");
}
