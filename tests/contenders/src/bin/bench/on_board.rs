//! Instructions and stack for one call that is not inlined, net of the same call to an empty
//! function.

use core::hint::black_box;

use board::println;
use contenders::parts;

use crate::counter::{Counter, stack_pointer};

const PAINTED_WORDS: usize = 768;
const PAINT: u32 = 0xC5C5_C5C5;

pub struct Instruments {
    counter: Counter,
}

impl Instruments {
    pub fn new() -> Self {
        Self { counter: Counter::start() }
    }

    /// The instructions of one step, and whether it took the action.
    #[inline(never)]
    fn count<S, A: Copy>(
        &self,
        step: fn(&mut S, A) -> bool,
        state: &mut S,
        action: A,
    ) -> (u32, bool) {
        let step = black_box(step);
        let mut fits = false;
        (self.counter.count(&mut || fits = step(state, action)), fits)
    }

    pub fn measure_parts(&self) {
        let mut empty = 0;
        parts::each(|name, ram_bytes, step| {
            let counts: [u32; _] = core::array::from_fn::<_, { parts::RUN.len() }, _>(|at| {
                self.counter.count(&mut || step(at))
            });
            let (total, worst) =
                (counts.iter().sum::<u32>(), counts.iter().copied().max().unwrap_or(0));
            if name == "empty" {
                empty = worst;
            } else {
                let len = counts.len() as u32;
                println!("{name} {} {len} {} {ram_bytes} 0", total - len * empty, worst - empty);
            }
        });
    }
}

impl contenders::Meter for Instruments {
    /// The worst case is over every action, valid or not, in every state of the run.
    fn measure<S: Copy, A: Copy>(
        &mut self,
        name: &str,
        start: S,
        step: fn(&mut S, A) -> bool,
        actions: &[A],
        run: &[u8],
    ) {
        let empty: fn(&mut S, A) -> bool = |_, _| true;
        let (overhead, _) = self.count(empty, &mut { start }, actions[0]);
        let mut state = start;
        let mut total = 0;
        let mut worst = 0;
        for &action in run {
            for &other in actions {
                worst = worst.max(self.count(step, &mut { state }, other).0 - overhead);
            }
            let (instructions, fits) = self.count(step, &mut state, actions[usize::from(action)]);
            assert!(fits, "{name} refused a valid run");
            total += instructions - overhead;
        }
        let stack_bytes =
            depth(step, start, actions, run).saturating_sub(depth(empty, start, actions, run));
        println!("{name} {total} {} {worst} {} {stack_bytes}", run.len(), size_of::<S>());
    }
}

/// The bytes of stack that the steps of `run` write to.
#[inline(never)]
fn depth<S, A: Copy>(
    step: fn(&mut S, A) -> bool,
    mut state: S,
    actions: &[A],
    run: &[u8],
) -> usize {
    let step = black_box(step);
    let top = stack_pointer();
    for below in 1..=PAINTED_WORDS {
        // SAFETY: this is free stack, and no interrupt is enabled.
        unsafe { top.sub(below).write_volatile(PAINT) };
    }
    for &action in run {
        step(&mut state, actions[usize::from(action)]);
    }
    let mut deepest = PAINTED_WORDS;
    // SAFETY: as above.
    while deepest > 0 && unsafe { top.sub(deepest).read_volatile() } == PAINT {
        deepest -= 1;
    }
    4 * deepest
}
