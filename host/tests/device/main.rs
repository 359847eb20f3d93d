//! The host against the real runtime: the same faults, and a report's true place.

mod captures;
mod places;
mod rules;

use std::cell::Cell;
use std::path::Path;

use oorandom::Rand32;
use seqmon::{Clock, Recovery, Resync};
use seqmon_codegen::read::{Document, Reader};
use seqmon_host::run;

/// An interaction that has its text too.
trait Written: Resync {
    const TEXT: &str;

    fn document() -> Document {
        let mut reader = Reader::default();
        let file = reader.sources.read(Path::new("spec.seq"), Self::TEXT.as_bytes()).unwrap();
        reader.read(file, None, None).unwrap()
    }
}

macro_rules! written {
    ($($name:ident($layout:ident) { $($body:tt)* })*) => {$(
        seqmon::interaction! { #[seqmon(resync, layout = $layout)] $name { $($body)* } }
        impl $crate::Written for $name {
            const TEXT: &str = stringify!($($body)*);
        }
    )*};
}
use written;

/// Counts milliseconds.
#[derive(Clone, Copy)]
struct Millis<'a>(&'a Cell<u32>);

impl Clock for Millis<'_> {
    const TICKS_PER_SECOND: u32 = 1000;

    fn now(&self) -> u32 {
        self.0.get()
    }
}

/// Each recovery on the device and on the host. The host has no name for staying failed.
fn recoveries<I: Resync>() -> [(Recovery<I>, Option<run::Recovery>); 4] {
    [
        (Recovery::SKIP, Some(run::Recovery::Skip)),
        (Recovery::RESTART, Some(run::Recovery::Restart)),
        (Recovery::RESYNC, Some(run::Recovery::Resync)),
        (Recovery::STAY_FAILED, None),
    ]
}

/// The keys in use are those below this.
const KEYS: u8 = 3;

/// The number of an action, and a key. Five times in six it tries for a pair that `fits`.
fn pick(random: &mut Rand32, actions: usize, fits: impl Fn(usize, u8) -> bool) -> (usize, u8) {
    let tries = if random.rand_range(0..6) == 0 { 1 } else { 30 };
    let mut choice = (0, 0);
    for _ in 0..tries {
        choice = (
            random.rand_range(0..actions as u32) as usize,
            random.rand_range(0..KEYS.into()) as u8,
        );
        if fits(choice.0, choice.1) {
            break;
        }
    }
    choice
}
