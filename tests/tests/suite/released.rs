//! What the released commit `98178f5` wrote, which every later one must write and open alike.
//!
//! The records in `tests/released` are never updated. A later release adds its own.

use seqmon::{Clock, Interaction, Monitor, Recovery, Report, Watch};
use seqmon_tests::{read, root};
use serde_json::Value;

use crate::{json_lines, seqmon};

seqmon::interaction! {
    #[seqmon(layout = bitset)] Bitset { include "models/hr.seq"; }
    #[seqmon(layout = bitset, resync)] SmallBitset { include "models/lock1.seq"; }
    #[seqmon(layout = dfa, resync)] Displaced { include "models/hr.seq"; }
    #[seqmon(layout = dfa)] WideDisplaced { loop 300 { a!x; } a!y; }
    #[seqmon(layout = dfa, optimize = speed)] Linked { include "models/abp.seq"; }
    #[seqmon(layout = factored, resync)] Factored { include "models/platoon3.seq"; }
    Parts { par { loop 70 { a!x; } a!y; } and { loop 70 { b!x; } b!y; } }
    Packed { include "models/bus.seq"; }
    Timed {
        after mcu!read expect mcu?sample | mcu?fault within 2 ms;
        after mcu!configure expect mcu!reset within 30 ms;
        include "models/bus.seq";
    }
}

/// Moves on by a millisecond for each action.
struct Steps<'a>(&'a std::cell::Cell<u32>);

impl Clock for Steps<'_> {
    const TICKS_PER_SECOND: u32 = 1000;

    fn now(&self) -> u32 {
        self.0.get()
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

/// The saved states and the frames of a fixed run, in which three actions in seventeen are wrong.
fn record<I: Interaction>(form: &str) -> String {
    let time = std::cell::Cell::new(0);
    let mut lines = String::new();
    let mut watch = Watch::<I, 8, _>::with_clock(Recovery::SKIP, Steps(&time)).instance(3);
    for step in 0..51 {
        time.set(step as u32);
        let expected: Vec<I> = watch.monitor().expected().collect();
        let mut choices = I::ACTIONS.to_vec();
        choices.retain(|action| expected.contains(action) == (step % 17 < 14));
        let Some(&action) = choices.get(step * 7 / 3 % choices.len().max(1)) else { continue };
        watch.observe(action, |report: Report<I>| {
            lines += &format!("{form} frame {}\n", hex(report.encode(&mut [0; 80]).unwrap()));
        });
        if step % 10 == 0 {
            let saved = postcard::to_slice(&watch.monitor(), &mut [0; 80]).unwrap().to_vec();
            assert_eq!(postcard::from_bytes::<Monitor<I>>(&saved), Ok(watch.monitor()));
            lines += &format!("{form} saved {}\n", hex(&saved));
        }
    }
    lines
}

#[test]
fn devices_write_and_restore_the_released_bytes_in_every_table_form() {
    let written = [
        record::<Bitset>("Bitset"),
        record::<SmallBitset>("SmallBitset"),
        record::<Displaced>("Displaced"),
        record::<WideDisplaced>("WideDisplaced"),
        record::<Linked>("Linked"),
        record::<Factored>("Factored"),
        record::<Parts>("Parts"),
        record::<Packed>("Packed"),
        record::<Timed>("Timed"),
    ];
    assert_eq!(written.concat(), read(root().join("tests/released/device.txt")));
}

/// Whether `now` has all that `released` had. Objects may gain fields.
fn keeps(now: &Value, released: &Value) -> bool {
    match (now, released) {
        (Value::Object(now), Value::Object(released)) => {
            released.iter().all(|(name, old)| now.get(name).is_some_and(|new| keeps(new, old)))
        }
        (Value::Array(now), Value::Array(released)) => {
            now.len() == released.len()
                && now.iter().zip(released).all(|(new, old)| keeps(new, old))
        }
        _ => now == released,
    }
}

#[test]
fn the_commands_give_the_released_json() {
    let cases = json_lines(&read(root().join("tests/released/commands.jsonl")));
    assert!(cases.len() > 100);
    for case in cases {
        let args: Vec<&str> = case["command"].as_str().unwrap().split(' ').collect();
        let input = match case["input_hex"].as_str() {
            Some(hex) => bytes(hex),
            None => case["input"].as_str().unwrap().into(),
        };
        let done = seqmon(root(), &args, input);
        let output = Value::Array(json_lines(&done.stdout));
        assert!(keeps(&output, &case["output"]), "{case}\nnow gives {output}\n{}", done.stderr);
        assert_eq!(done.status.map(i64::from), case["status"].as_i64(), "{case}");
    }
}
