//! Recovery, deadlines, the queue and the wire format.

use std::cell::Cell;

use seqmon::{BufferTooSmall, Clock, Fault, Monitor, Recovery, Report, Shared, Watch};
use seqmon_host::capture::{Frame, Splitter};

seqmon::interaction! {
    #[seqmon(resync, layout = dfa)]
    pub Link {
        a!open;
        loop { a!ask; a?answer; }
    }

    pub Timed {
        after a!ask expect a?answer | a?refusal within 10 ms;
        after a?beat expect a?beat within 1 s;
        par { loop { loop 1.. { a!ask; } alt { a?answer; } else { a?refusal; } } } and { loop { a?beat; } }
    }
}

use Link::{AReceivesAnswer as Answer, ASendsAsk as Ask, ASendsOpen as Open};

pub fn reports<const HISTORY: usize>(
    watch: &mut Watch<Link, HISTORY>,
    actions: &[Link],
) -> Vec<Report<Link, HISTORY>> {
    let mut reports = Vec::new();
    actions.iter().for_each(|&action| watch.observe(action, |report| reports.push(report)));
    reports
}

fn reported_at(recovery: Recovery<Link>, actions: &[Link]) -> Vec<u32> {
    reports(&mut Watch::<Link>::new(recovery), actions).iter().map(Report::count).collect()
}

#[test]
fn each_recovery_goes_on_in_its_own_way() {
    let run = [Open, Ask, Open, Ask, Answer, Answer, Ask, Answer];
    assert_eq!(reported_at(Recovery::STAY_FAILED, &run), [2]);
    assert_eq!(reported_at(Recovery::SKIP, &run), [2, 3, 5]);
    assert_eq!(reported_at(Recovery::RESTART, &run), [2, 5, 6, 7]);
    assert_eq!(reported_at(Recovery::RESYNC, &run), [2, 5]);
}

#[test]
fn a_failed_watch_stays_where_it_failed_until_it_is_resumed() {
    let mut watch = Watch::<Link>::new(Recovery::STAY_FAILED);
    assert_eq!((reports(&mut watch, &[Open]).len(), watch.has_failed()), (0, false));
    assert_eq!((reports(&mut watch, &[Answer, Ask]).len(), watch.has_failed()), (1, true));
    assert!(watch.monitor().expected().eq([Ask]));
    watch.resume(Monitor::anywhere());
    let [report] = reports(&mut watch, &[Answer, Answer])[..] else { panic!() };
    assert_eq!((report.count(), report.history()), (3, &[Answer][..]));
}

#[test]
fn a_report_has_the_moment_before_the_fault() {
    let [report] = reports(
        &mut Watch::<Link, 3>::new(Recovery::SKIP).instance(7),
        &[Open, Ask, Answer, Ask, Ask],
    )[..] else {
        panic!()
    };
    assert_eq!(
        (report.fault(), report.instance(), report.count(), report.history()),
        (Fault::Unexpected(Ask), 7, 4, &[Ask, Answer, Ask][..])
    );
    assert_eq!(report.to_string(), "instance 7, action 4: unexpected a!ask; expected a?answer");
}

pub struct Millis<'a>(pub &'a Cell<u32>);

impl Clock for Millis<'_> {
    const TICKS_PER_SECOND: u32 = 1000;

    fn now(&self) -> u32 {
        self.0.get()
    }
}

/// For each step, at its time from the start: the deadlines missed, and the time to the next.
/// `None` polls. The result must not depend on where the clock wraps.
fn timeline(steps: &[(u32, Option<Timed>)]) -> Vec<(Vec<u8>, Option<u32>)> {
    let [plain, wrapping @ ..] =
        [0, u32::MAX, u32::MAX - 4, u32::MAX - 10, u32::MAX / 2 - 4].map(|epoch| {
            let time = Cell::new(epoch);
            let shared: Shared<Timed, 8, 4, _> =
                Shared::new(Watch::with_clock(Recovery::SKIP, Millis(&time)));
            let step = |&(at, action): &(u32, Option<Timed>)| {
                time.set(epoch.wrapping_add(at));
                action.map_or_else(|| shared.poll(), |action| shared.observe(action));
                let missed = std::iter::from_fn(|| shared.take_report()).filter_map(|report| {
                    match report.fault() {
                        Fault::Missed { deadline, after } => Some(deadline)
                            .filter(|_| after == [ASK, BEAT][usize::from(deadline)].unwrap()),
                        _ => None,
                    }
                });
                (missed.collect(), shared.next_deadline())
            };
            steps.iter().map(step).collect::<Vec<_>>()
        });
    assert!(wrapping.iter().all(|other| *other == plain));
    plain
}

const ASK: Option<Timed> = Some(Timed::ASendsAsk);
const ANSWER: Option<Timed> = Some(Timed::AReceivesAnswer);
const BEAT: Option<Timed> = Some(Timed::AReceivesBeat);

#[test]
fn a_reply_in_time_stops_the_clock() {
    let steps = [(0, ASK), (10, None), (10, Some(Timed::AReceivesRefusal)), (500, None)];
    assert_eq!(
        timeline(&steps),
        [(vec![], Some(11)), (vec![], Some(1)), (vec![], None), (vec![], None)]
    );
}

#[test]
fn a_miss_is_reported_once_and_a_repeat_does_not_restart_the_clock() {
    let steps = [(0, ASK), (8, ASK), (11, None), (12, None), (13, ANSWER)];
    assert_eq!(
        timeline(&steps),
        [(vec![], Some(11)), (vec![], Some(3)), (vec![0], None), (vec![], None), (vec![], None)]
    );
}

#[test]
fn a_late_reply_is_a_miss_though_nobody_polled() {
    assert_eq!(timeline(&[(0, ASK), (11, ANSWER)])[1], (vec![0], None));
    assert_eq!(timeline(&[(0, ASK), (0, BEAT), (3_000_000_000, ANSWER)])[2], (vec![0, 1], None));
}

#[test]
fn a_heartbeat_restarts_its_own_clock() {
    let steps = [(0, BEAT), (1000, BEAT), (1995, ASK), (2001, BEAT)];
    assert_eq!(
        timeline(&steps),
        [(vec![], Some(1001)), (vec![], Some(1001)), (vec![], Some(6)), (vec![1], Some(5))]
    );
}

#[test]
fn an_action_that_does_not_fit_touches_no_clock_and_a_restart_stops_them() {
    for (recovery, next) in
        [(Recovery::SKIP, Some(1001)), (Recovery::RESTART, None), (Recovery::STAY_FAILED, None)]
    {
        let time = Cell::new(0);
        let mut watch = Watch::<Timed, 1, _>::with_clock(recovery, Millis(&time));
        [Timed::AReceivesBeat, Timed::AReceivesAnswer]
            .into_iter()
            .for_each(|action| watch.observe(action, drop));
        assert_eq!(watch.next_deadline(), next);
    }
}

#[test]
fn a_deadline_is_rounded_up_to_whole_ticks() {
    struct Crystal;
    impl Clock for Crystal {
        const TICKS_PER_SECOND: u32 = 32_768;
        fn now(&self) -> u32 {
            0
        }
    }
    let mut watch = Watch::<Timed, 1, _>::with_clock(Recovery::SKIP, Crystal);
    watch.observe(Timed::ASendsAsk, drop);
    // 10 ms is 327.68 ticks, so 328 are in time.
    assert_eq!(watch.next_deadline(), Some(329));
}

#[test]
fn a_full_queue_keeps_the_first_reports_and_counts_the_rest() {
    static PORTS: [Shared<Link>; 2] = [
        Shared::new(Watch::new(Recovery::SKIP)),
        Shared::new(Watch::new(Recovery::STAY_FAILED).instance(1)),
    ];
    for port in &PORTS {
        (0..5).for_each(|_| port.observe(Answer));
    }
    let taken = |port: &Shared<Link>| {
        std::iter::from_fn(|| port.take_report())
            .map(|report| (report.instance(), report.count()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (taken(&PORTS[0]), PORTS[0].dropped(), PORTS[0].has_failed()),
        (vec![(0, 0), (0, 1)], 3, false)
    );
    assert_eq!(
        (taken(&PORTS[1]), PORTS[1].dropped(), PORTS[1].has_failed()),
        (vec![(1, 0)], 0, true)
    );
    PORTS[1].resume(Monitor::anywhere());
    assert_eq!((PORTS[1].monitor(), PORTS[1].has_failed()), (Monitor::anywhere(), false));
}

/// The example of `docs/formats.md`. Released bytes never change: a new form needs a new version.
pub const FRAME: &[u8] = &[
    0x00, 0x09, 0x01, 0x41, 0xf8, 0xf7, 0x7d, 0x02, 0xc9, 0x01, 0x11, 0x02, 0x01, 0x02, 0x08, 0x01,
    0x02, 0x01, 0x02, 0x01, 0x02, 0x01, 0x02, 0xb8, 0xb5, 0xa5, 0x49, 0x00,
];

#[test]
fn a_frame_has_the_specified_bytes() {
    let run: Vec<Link> =
        [Open].into_iter().chain([Ask, Answer].repeat(100)).chain([Answer]).collect();
    let [report] = reports(&mut Watch::<Link>::new(Recovery::SKIP).instance(2), &run)[..] else {
        panic!()
    };
    assert_eq!(report.encode(&mut [0; Report::<Link>::MAX_FRAME_BYTES]), Ok(FRAME));
    assert_eq!(report.encode(&mut vec![0xAA; FRAME.len()]), Ok(FRAME));
    for len in 0..FRAME.len() {
        assert_eq!(report.encode(&mut vec![0; len]), Err(BufferTooSmall));
    }
}

/// The host undoes COBS with another implementation than the device's, at every length of a run
/// of non-zero bytes around COBS's longest.
#[test]
fn long_frames_survive_the_framing() {
    for asks in 225..=256 {
        let mut watch = Watch::<Link, 255>::new(Recovery::SKIP).instance(1);
        let run: Vec<Link> = [Open]
            .into_iter()
            .chain([Ask, Answer].into_iter().cycle().take(asks))
            .chain([Open])
            .collect();
        watch.resume(Monitor::anywhere());
        let [report] = reports(&mut watch, &run[1..])[..] else { panic!() };
        let mut buffer = [0; Report::<Link, 255>::MAX_FRAME_BYTES];
        let mut splitter = Splitter::default();
        let frames: Vec<Frame> = report
            .encode(&mut buffer)
            .unwrap()
            .iter()
            .flat_map(|&byte| splitter.push(byte))
            .collect();
        let [Frame::Report(decoded)] = &frames[..] else { panic!("{frames:?}") };
        assert!(
            decoded.history.iter().copied().eq(report
                .history()
                .iter()
                .map(|&action| seqmon_codegen::model::ActionId::new(action as usize)))
        );
        assert_eq!(
            (decoded.count as usize, decoded.history.len(), splitter.skipped_bytes),
            (asks, asks.min(255), 0)
        );
    }
}

#[test]
fn the_longest_frame_is_as_the_format_says() {
    seqmon::interaction! {
        #[seqmon(layout = bitset)] Wide { include "models/locks8.seq"; }
    }
    // The fixed fields, the action, the state, the history, and the framing.
    assert_eq!(Report::<Link, 8>::MAX_FRAME_BYTES, 16 + 1 + (1 + 1) + (1 + 8) + 3);
    assert_eq!(Report::<Link, 255>::MAX_FRAME_BYTES, 16 + 1 + (1 + 1) + (2 + 255) + 4);
    assert_eq!(Report::<Wide, 127>::MAX_FRAME_BYTES, 16 + 1 + (2 + 364) + (1 + 127) + 5);
}

#[test]
fn counts_are_written_as_postcard_writes_them() {
    let mut watch = Watch::<Link, 1>::new(Recovery::SKIP).instance(1);
    let all = reports(&mut watch, &vec![Answer; 16_385]);
    for count in [1, 127, 128, 16_383, 16_384_u32] {
        let frame = all[count as usize].encode(&mut [0; 32]).unwrap().to_vec();
        let varint = postcard::to_slice(&count, &mut [0; 5]).unwrap().to_vec();
        assert_eq!(
            (usize::from(frame[1]), &frame[8..8 + varint.len()]),
            (7 + varint.len(), &varint[..])
        );
    }
}
