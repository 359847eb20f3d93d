//! What is timed in an interaction, as the macro writes it.
//!
//! Deadlines and quiet times are each numbered from 0 in source order. The types here have the size
//! of what an interaction declares, so one that declares none pays for none.

use core::marker::PhantomData;

/// The compiler allows no more deadlines than this, and no more quiet times.
pub const MAX_CLOCKS: usize = 32;

/// What an action does, with a bit for each clock: the deadlines that it stops and that it starts;
/// and the quiet times that forbid it, that it ends and that it starts.
pub type Effect<D, Q> = ([D; 2], [Q; 3]);

/// A bit for each deadline, or for each quiet time. It is `()` if there are none.
pub trait Mask: Copy + Eq + Send + Sync + 'static {
    /// No bit set.
    const EMPTY: Self;
    /// Whether it has any bits.
    const IS_USED: bool = size_of::<Self>() > 0;

    /// Its bits.
    fn bits(self) -> u32;

    /// The low bits of `bits`.
    fn of(bits: u32) -> Self;
}

impl Mask for () {
    const EMPTY: Self = ();

    #[inline(always)]
    fn bits(self) -> u32 {
        0
    }

    #[inline(always)]
    fn of(_: u32) -> Self {}
}

macro_rules! masks {
    ($($integer:ty),*) => {$(
        impl Mask for $integer {
            const EMPTY: Self = 0;

            #[inline(always)]
            fn bits(self) -> u32 {
                self as u32
            }

            #[inline(always)]
            fn of(bits: u32) -> Self {
                bits as Self
            }
        }
    )*};
}

masks!(u8, u16, u32);

/// A number of ticks for each deadline and each quiet time.
#[derive(Clone, Copy)]
pub struct Ticks<const DEADLINES: usize, const QUIET_TIMES: usize> {
    deadlines: [u32; DEADLINES],
    quiet_times: [u32; QUIET_TIMES],
}

/// [`Ticks`] of any lengths.
pub trait PerClock: Copy + Send + Sync + 'static {
    /// All zeros.
    const ZERO: Self;

    /// The start of `L`, as a constant that takes no more flash than it needs.
    type Trimmed<L: Constant<Ticks<MAX_CLOCKS, MAX_CLOCKS>>>: Constant<Self>;

    /// Those of the deadlines.
    fn deadlines(&self) -> &[u32];

    /// Those of the quiet times.
    fn quiet_times(&self) -> &[u32];

    /// Both, to change.
    fn both_mut(&mut self) -> (&mut [u32], &mut [u32]);
}

/// A type that stands for a value, which is worked out at compile time.
pub trait Constant<T: 'static> {
    /// The value.
    const VALUE: &'static T;
}

impl<const DEADLINES: usize, const QUIET_TIMES: usize> Ticks<DEADLINES, QUIET_TIMES> {
    pub(crate) const fn new(deadlines: [u32; DEADLINES], quiet_times: [u32; QUIET_TIMES]) -> Self {
        Self { deadlines, quiet_times }
    }
}

impl<const DEADLINES: usize, const QUIET_TIMES: usize> PerClock for Ticks<DEADLINES, QUIET_TIMES> {
    const ZERO: Self = Self::new([0; DEADLINES], [0; QUIET_TIMES]);

    type Trimmed<L: Constant<Ticks<MAX_CLOCKS, MAX_CLOCKS>>> = Trimmed<L>;

    #[inline(always)]
    fn deadlines(&self) -> &[u32] {
        &self.deadlines
    }

    #[inline(always)]
    fn quiet_times(&self) -> &[u32] {
        &self.quiet_times
    }

    #[inline(always)]
    fn both_mut(&mut self) -> (&mut [u32], &mut [u32]) {
        (&mut self.deadlines, &mut self.quiet_times)
    }
}

/// See [`PerClock::Trimmed`].
pub struct Trimmed<L>(PhantomData<L>);

impl<L, const DEADLINES: usize, const QUIET_TIMES: usize> Constant<Ticks<DEADLINES, QUIET_TIMES>>
    for Trimmed<L>
where
    L: Constant<Ticks<MAX_CLOCKS, MAX_CLOCKS>>,
{
    const VALUE: &'static Ticks<DEADLINES, QUIET_TIMES> = &Ticks::new(
        *L::VALUE.deadlines.first_chunk().expect("the compiler limits the deadlines"),
        *L::VALUE.quiet_times.first_chunk().expect("the compiler limits the quiet times"),
    );
}
