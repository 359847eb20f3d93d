//! An interaction as data, for code that serves many.

use core::marker::PhantomData;

use super::clock::{self, Clock, HALF_RANGE};
use crate::interaction::{self, Compiled, State};
use crate::machine::{Cell, Stored};
use crate::timing::{Constant, Effect, MAX_CLOCKS, Mask, PerClock, Ticks};

/// The types of an interaction's state and clocks. Interactions that agree in them share code.
pub(super) trait Form: Copy + Send + Sync + 'static {
    type State: Stored + Copy + Eq + Send + Sync + 'static;
    type Number: Cell;
    type PerClock: PerClock;
    type Deadlines: Mask;
    type QuietTimes: Mask;

    const IS_TIMED: bool = Self::Deadlines::IS_USED || Self::QuietTimes::IS_USED;
}

impl<S, N, P, D, Q> Form for PhantomData<(S, N, P, D, Q)>
where
    S: Stored + Copy + Eq + Send + Sync + 'static,
    N: Cell,
    P: PerClock,
    D: Mask,
    Q: Mask,
{
    type State = S;
    type Number = N;
    type PerClock = P;
    type Deadlines = D;
    type QuietTimes = Q;
}

/// The form of `I`. It does not name `I`.
pub(super) type FormOf<I> = PhantomData<(
    State<I>,
    <I as Compiled>::ActionNumber,
    <I as Compiled>::PerClock,
    <I as Compiled>::DeadlineMask,
    <I as Compiled>::QuietMask,
)>;

/// What differs between interactions of one form. Generic values are behind references, since only
/// then may a generic constant be borrowed for good.
pub(super) struct Table<F: Form> {
    pub step: fn(&mut F::State, usize) -> bool,
    /// The start, and the state that joins a run midway.
    pub origins: &'static [F::State; 2],
    /// The shifted ticks at which each deadline is missed, and each quiet time is over.
    pub spans: &'static F::PerClock,
    pub triggers: &'static [F::Number],
    effects: &'static [Effect<F::Deadlines, F::QuietTimes>],
}

/// What an action does, with a bit for each clock.
#[derive(Clone, Copy)]
pub(super) struct Bits {
    pub stops: u32,
    pub starts: u32,
    pub forbidden_by: u32,
    pub ends_quiet: u32,
    pub starts_quiet: u32,
}

impl Bits {
    pub const NONE: Self =
        Self { stops: 0, starts: 0, forbidden_by: 0, ends_quiet: 0, starts_quiet: 0 };
}

impl<F: Form> Table<F> {
    /// The effect of an action. Every action has one.
    #[inline(always)]
    pub fn effect(&self, action: usize) -> Option<Bits> {
        let ([stops, starts], [forbidden_by, ends_quiet, starts_quiet]) = match F::IS_TIMED {
            true => *self.effects.get(action)?,
            false => ([Mask::EMPTY; 2], [Mask::EMPTY; 3]),
        };
        Some(Bits {
            stops: stops.bits(),
            starts: starts.bits(),
            forbidden_by: forbidden_by.bits(),
            ends_quiet: ends_quiet.bits(),
            starts_quiet: starts_quiet.bits(),
        })
    }

    /// The action that a miss of this deadline names.
    #[inline(always)]
    pub fn trigger(&self, deadline: u8) -> usize {
        match self.triggers.get(deadline as usize) {
            Some(action) => action.index(),
            None => 0,
        }
    }
}

/// The interaction `I`, timed by `C`.
pub(super) struct Timed<I, C>(PhantomData<(I, C)>);

impl<I: Compiled, C: Clock> Timed<I, C> {
    pub const TABLE: &'static Table<FormOf<I>> = &Table {
        step: interaction::step::<I>,
        origins: I::ORIGINS,
        spans: <I::PerClock as PerClock>::Trimmed::<Self>::VALUE,
        triggers: I::TRIGGERS,
        effects: I::EFFECTS,
    };
}

impl<I: Compiled, C: Clock> Constant<Ticks<MAX_CLOCKS, MAX_CLOCKS>> for Timed<I, C> {
    const VALUE: &'static Ticks<MAX_CLOCKS, MAX_CLOCKS> = &Ticks::new(
        spans::<C>(I::DEADLINES_US, Limit::Deadline),
        spans::<C>(I::QUIET_TIMES_US, Limit::QuietTime),
    );
}

#[derive(Clone, Copy)]
enum Limit {
    Deadline,
    QuietTime,
}

/// Two readings of a clock differ by the time between them, rounded up or down. So a deadline is
/// rounded up and a quiet time down, and neither raises a false alarm.
#[expect(clippy::indexing_slicing, clippy::arithmetic_side_effects, reason = "compile time only")]
const fn spans<C: Clock>(limits_us: &[u64], limit: Limit) -> [u32; MAX_CLOCKS] {
    let shift = clock::shift::<C>();
    let mut spans = [0; MAX_CLOCKS];
    let mut at = 0;
    while at < limits_us.len() {
        assert!(
            C::TICKS_PER_SECOND > 0,
            "the interaction has deadlines or quiet times: make its watch with `Watch::with_clock`"
        );
        let millionths = limits_us[at] as u128 * C::TICKS_PER_SECOND as u128;
        let ticks = match limit {
            Limit::Deadline => millionths.div_ceil(1_000_000) + 1,
            Limit::QuietTime => millionths / 1_000_000,
        };
        assert!(
            ticks <= (HALF_RANGE >> shift) as u128,
            "a deadline or a quiet time is half the counter's range or longer: give the watch a slower clock"
        );
        spans[at] = (ticks as u32) << shift;
        at += 1;
    }
    spans
}
