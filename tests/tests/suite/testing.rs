//! The test interface of `seqmon-host`. `tests/sdcard` uses it on a real driver.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;
use std::time::Duration;

use seqmon_host::testing::{Coverage, Run, explore};
use seqmon_tests::process::run;
use seqmon_tests::{root, scratch};

use crate::{assert_has, seqmon};

seqmon::interaction! {
    Bus { include "models/bus.seq"; }
    Link {
        after mcu!ask expect mcu?answer within 10 ms;
        after mcu?answer forbid mcu?news for 5 ms;
        ignore mcu?ring;
        never mcu?junk;
        loop { mcu!ask; mcu?answer; opt { mcu?news; } }
    }
    Packets { key id; loop { mcu!publish(id); mcu?puback(id); } }
    Maze {
        partial { loop 24 { mcu?on; } mcu?goal; }
        mcu?quit;
    }
}

mod twin {
    seqmon::interaction! { pub Maze { mcu!twin; mcu?again; } }
}

macro_rules! wrapped {
    ($name:ident, $message:ident) => {
        seqmon::interaction! { $name { mcu!$message; mcu?done; } }
    };
}
wrapped!(Wrapped, start);

fn failure(test: impl FnOnce()) -> String {
    let payload = catch_unwind(AssertUnwindSafe(test)).expect_err("the test fails");
    payload.downcast_ref::<String>().cloned().unwrap_or_default()
}

fn run_of<I: seqmon::Interaction>(actions: &[I]) -> Run<I> {
    let run = Run::new();
    actions.iter().for_each(|&action| run.observe(action));
    run
}

#[test]
fn a_violation_fails_the_test_with_the_source_lines_and_stays_failed() {
    let run = run_of(&[Bus::McuSendsConfigure, Bus::McuSendsRead, Bus::McuReceivesFault]);
    let text = failure(|| run.observe(Bus::McuSendsRead));
    assert_has(
        &text,
        &["after 3 actions: unexpected `mcu!read`", "models/bus.seq:", "expected `mcu!reset`"],
    );
    assert_eq!(failure(|| run.observe(Bus::McuSendsReset)), text);
    let text = failure(|| drop(run_of(&[Link::McuReceivesJunk])));
    assert_has(&text, &["suite/testing.rs:", "loop { mcu!ask; mcu?answer;"]);
    let text = failure(|| drop(run_of(&[twin::Maze::McuReceivesAgain])));
    assert_has(&text, &["pub Maze { mcu!twin;"]);
}

#[test]
fn an_interaction_that_another_macro_wrote_is_quoted_as_compiled() {
    let text = failure(|| drop(run_of(&[Wrapped::McuReceivesDone])));
    assert_has(&text, &["Wrapped as compiled from", "mcu!start;"]);
}

#[test]
fn an_unfinished_or_empty_run_is_not_complete() {
    run_of(&[Link::McuSendsAsk, Link::McuReceivesRing, Link::McuReceivesAnswer]).assert_complete();
    let text = failure(|| run_of(&[Link::McuSendsAsk]).assert_complete());
    assert_has(&text, &["expected `mcu?answer`"]);
    assert_has(&failure(|| Run::<Link>::new().assert_complete()), &["no action was observed"]);
}

#[test]
fn time_is_checked_from_the_start_once_a_run_waits() {
    let ms = Duration::from_millis;
    let run = run_of(&[Link::McuSendsAsk]);
    run.wait(ms(10));
    assert_has(&failure(|| run.wait(ms(1))), &["no `mcu?answer` within 10 ms"]);

    let hasty = run_of(&[Link::McuSendsAsk, Link::McuReceivesAnswer, Link::McuReceivesNews]);
    assert_has(&failure(|| hasty.wait(ms(1))), &["`mcu?news`", "5 ms"]);

    let run = run_of(&[Link::McuSendsAsk, Link::McuReceivesAnswer]);
    run.wait(ms(4));
    assert_eq!(run.choose_from(&[Link::McuReceivesNews, Link::McuReceivesJunk]), None);
    assert_eq!(run.choose(), Some(Link::McuReceivesRing));
    run.wait(ms(1));
    assert_eq!(run.choose_from(&[Link::McuReceivesNews]), Some(Link::McuReceivesNews));
}

#[test]
fn the_peer_answers_keys_in_any_order_and_finds_a_driver_that_assumes_one() {
    let test = |run: &Run<Packets>| {
        let count = 1 + run.pick(5) as u64;
        (0..count).for_each(|id| run.observe_keyed(Packets::McuSendsPublish, 10 + id));
        assert_eq!(run.choose(), None);
        for id in 0..count {
            let (action, key) = run.choose_keyed().unwrap();
            run.observe_keyed(action, key.unwrap());
            assert_eq!(key, Some(10 + id), "out of order");
        }
        assert_eq!(run.choose_keyed(), None);
        run.assert_complete();
    };
    let findings = explore(3, 30, test);
    let [found] = findings.failures() else { panic!("{findings}") };
    let run = "found: mcu!publish(10) mcu!publish(11) mcu?puback(11)\n";
    assert_has(&failure(|| findings.assert_ok()), &["out of order", "testing.rs:", "seed 3", run]);
    assert_has(&failure(|| test(&Run::replay(&found.choices()))), &["out of order"]);
    assert_eq!(explore(3, 30, test).to_string(), findings.to_string());
    assert_has(&failure(|| drop(run_of(&[Packets::McuSendsPublish]))), &["observe_keyed"]);
}

#[test]
fn the_peer_can_answer_a_request_that_the_decoder_has_yet_to_see() {
    let findings = explore(1, 20, |run: &Run<Bus>| {
        run.observe(Bus::McuSendsConfigure);
        let answer = run.choose_after(&[Bus::McuSendsRead]).unwrap();
        run.observe(Bus::McuSendsRead);
        run.observe(answer);
        if answer == Bus::McuReceivesFault {
            run.observe(Bus::McuSendsReset);
        }
        run.assert_complete();
    });
    findings.assert_ok();
    assert_eq!(findings.coverage().missed(), []);
    let run = run_of(&[Bus::McuSendsConfigure]);
    assert!(run.choose_after(&[Bus::McuSendsRead]).is_some());
    assert_has(&failure(|| run.observe(Bus::McuSendsReset)), &["was given `mcu!read`"]);
    let run = Run::new();
    assert_eq!(run.choose_after(&[Bus::McuSendsConfigure]), None);
    assert_has(&failure(|| run.assert_complete()), &["the decoder never observed it"]);
}

#[test]
fn the_peer_heads_for_what_chance_would_never_reach() {
    let findings = explore(0, 10, |run: &Run<Maze>| {
        while let Some(action) = run.choose() {
            run.observe(action);
        }
        run.assert_complete();
    });
    findings.assert_ok();
    assert_eq!(findings.coverage().missed(), []);
}

#[test]
fn an_exploration_that_tests_nothing_or_never_ends_is_no_pass() {
    assert_has(&failure(|| drop(explore(0, 5, |_: &Run<Bus>| {}))), &["no action was observed"]);
    let findings = explore(0, 1, |run: &Run<Bus>| while run.pick(2) < 2 {});
    assert_has(&findings.to_string(), &["does not end"]);
}

#[test]
fn a_driver_that_polls_for_ever_fails_and_one_that_gives_up_does_not() {
    let polling = |tries: u64| {
        move |run: &Run<Bus>| {
            run.observe(Bus::McuSendsConfigure);
            assert_eq!((0..tries).find_map(|_| run.choose()), None);
        }
    };
    explore(0, 1, polling(1_000_000)).assert_ok();
    let text = explore(0, 20, polling(u64::MAX)).to_string();
    assert_has(&text, &["after 1 action: the driver seems to wait for ever", "10000000 times"]);
}

#[test]
fn the_driver_is_not_blamed_for_what_the_peer_chose_before_the_first_wait() {
    let run = run_of(&[Link::McuSendsAsk, Link::McuReceivesAnswer]);
    run.observe(run.choose_from(&[Link::McuReceivesNews]).unwrap());
    run.wait(Duration::ZERO);
    run.observe(Link::McuSendsAsk);
    run.observe(Link::McuReceivesAnswer);
    assert_has(&failure(|| run.observe(Link::McuReceivesNews)), &["came too early"]);
}

#[test]
fn a_seed_fixes_a_runs_choices() {
    let picks = |run: Run<Bus>| [(); 8].map(|()| run.pick(1000));
    assert_eq!(picks(Run::seeded(0)), picks(Run::new()));
    assert_ne!(picks(Run::seeded(1)), picks(Run::new()));
}

#[test]
fn coverage_adds_up_over_runs() {
    let mut coverage = Coverage::new();
    coverage.add(&run_of(&[Bus::McuSendsConfigure, Bus::McuSendsRead, Bus::McuReceivesSample]));
    assert_has(&coverage.to_string(), &["3 of 5", "not reached: `mcu?fault`"]);
    let mut other = Coverage::new();
    other.add(&run_of(&[Bus::McuSendsConfigure, Bus::McuSendsRead, Bus::McuReceivesFault]));
    coverage.merge(&other);
    assert_eq!((coverage.covered(), coverage.total()), (4, 5));
    assert_eq!(coverage.missed()[0].action, Bus::McuSendsReset);
    assert_has(&coverage.lcov(), &["models/bus.seq\n", ",2\n", "LF:5\nLH:4\n"]);
    assert_has(&coverage.svg(), &["class=\"missed\""]);
}

#[test]
fn saved_runs_gather_the_coverage_of_other_processes() {
    let folder = scratch("saved-runs");
    let mut tests = Command::new(std::env::current_exe().unwrap());
    let names = ["testing::coverage_adds_up", "testing::the_peer_answers_keys"];
    run(tests.args(names).env("SEQMON_TRACES", &folder)).success();
    for (name, summary) in [("Bus", "4 of 5"), ("Packets", "2 of 2")] {
        let mut args = vec!["cover".into(), format!("tests/tests/suite/testing.rs#{name}").into()];
        args.extend(std::fs::read_dir(folder.join(name)).unwrap().map(|it| it.unwrap().path()));
        assert_has(&seqmon(root(), &args, "").success(), &[summary]);
    }
}
