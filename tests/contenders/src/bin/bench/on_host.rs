//! Actions per second, one call that is not inlined for each.

use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 200;
const TRIES: usize = 40;

pub struct Stopwatch;

impl contenders::Meter for Stopwatch {
    fn measure<S: Copy, A: Copy>(
        &mut self,
        name: &str,
        start: S,
        step: fn(&mut S, A) -> bool,
        actions: &[A],
        run: &[u8],
    ) {
        let run: Vec<A> = run.iter().map(|&action| actions[usize::from(action)]).collect();
        let step = black_box(step);
        let time = |_| {
            let began = Instant::now();
            for _ in 0..ROUNDS {
                let mut state = start;
                assert!(
                    run.iter().all(|&action| step(&mut state, action)),
                    "{name} refused a valid run"
                );
            }
            began.elapsed()
        };
        let best = (0..TRIES).map(time).min().unwrap_or_default();
        println!("{name} {}", ((ROUNDS * run.len()) as f64 / best.as_secs_f64()) as u64);
    }
}
