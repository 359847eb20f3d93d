//! seqmon's layouts and their peers, each as one exported function that takes one action.
//!
//! The benchmark writes the list. It counts instructions by running `bench`, and flash by linking
//! each function on its own.

#![no_std]

#[cfg(target_os = "none")]
pub mod parts;

/// Measures contenders.
pub trait Meter {
    /// Measures `step` from `start` over `run`, which indexes `actions`.
    fn measure<S: Copy, A: Copy>(
        &mut self,
        name: &str,
        start: S,
        step: fn(&mut S, A) -> bool,
        actions: &[A],
        run: &[u8],
    );
}

/// The actions of a peer, which takes bytes.
pub const BYTES: [u8; 256] = {
    let mut bytes = [0; 256];
    let mut at = 0;
    while at < 256 {
        bytes[at] = at as u8;
        at += 1;
    }
    bytes
};

/// regex-automata needs its tables aligned.
#[repr(C, align(4))]
pub struct Aligned<B: ?Sized>(pub B);

macro_rules! monitor {
    ($name:ident, { $($options:tt)* }, $path:literal) => {
        mod $name {
            use seqmon::{Interaction, Monitor};

            seqmon::interaction! { #[seqmon($($options)*)] Model { include $path; } }

            #[unsafe(no_mangle)]
            fn $name(monitor: &mut Monitor<Model>, action: Model) -> bool {
                monitor.observe(action).is_ok()
            }

            /// Linked rows are reached only through the state, so the start is linked too.
            #[unsafe(export_name = concat!(stringify!($name), "_first"))]
            static FIRST: Monitor<Model> = Monitor::new();

            pub fn measure(meter: &mut impl crate::Meter, run: &[u8]) {
                meter.measure(stringify!($name), FIRST, $name, Model::ACTIONS, run);
            }
        }
    };
}

#[allow(unused_macros, reason = "the list may have no peers")]
macro_rules! regex {
    ($name:ident, $module:ident, $dfa:ty, $bytes:expr) => {
        mod $name {
            use regex_automata::dfa::{Automaton, $module};
            use regex_automata::util::{primitives::StateID, start};

            static TABLES: &crate::Aligned<[u8]> = &crate::Aligned(*$bytes);

            #[unsafe(no_mangle)]
            fn $name((state, dfa): &mut (StateID, &$dfa), action: u8) -> bool {
                // SAFETY: the state came from this DFA. Its own search loop steps the same way.
                let next = unsafe { dfa.next_state_unchecked(*state, action) };
                if !dfa.is_dead_state(next) {
                    *state = next;
                }
                !dfa.is_dead_state(next)
            }

            pub fn measure(meter: &mut impl crate::Meter, run: &[u8]) {
                // SAFETY: the benchmark has just written them with the same crate. Checking them
                // would need an allocator.
                let (dfa, _) = unsafe { $module::DFA::from_bytes_unchecked(&TABLES.0) }
                    .expect("they are a DFA");
                let config = start::Config::new().anchored(regex_automata::Anchored::Yes);
                let start = dfa.start_state(&config).expect("it is anchored");
                meter.measure(stringify!($name), (start, &dfa), $name, crate::actions_of(run), run);
            }
        }
    };
}

/// The bytes up to the highest in `run`.
pub fn actions_of(run: &[u8]) -> &'static [u8] {
    &BYTES[..=usize::from(run.iter().copied().max().unwrap_or(0))]
}

include!(env!("CONTENDERS"));
