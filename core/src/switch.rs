//! The `off` feature, in one place.

use core::marker::PhantomData;

/// A `T`, or nothing at all when monitoring is compiled out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Switched<T> {
    #[cfg(not(feature = "off"))]
    value: T,
    /// Keeps `Send` and `Sync` the same either way.
    kind: PhantomData<T>,
}

#[cfg(not(feature = "off"))]
impl<T> Switched<T> {
    pub const fn new(value: T) -> Self {
        Self { value, kind: PhantomData }
    }

    #[inline(always)]
    pub const fn get(&self) -> Option<&T> {
        Some(&self.value)
    }

    #[inline(always)]
    pub const fn get_mut(&mut self) -> Option<&mut T> {
        Some(&mut self.value)
    }
}

#[cfg(feature = "off")]
impl<T> Switched<T> {
    pub const fn new(value: T) -> Self {
        core::mem::forget(value);
        Self { kind: PhantomData }
    }

    #[inline(always)]
    pub const fn get(&self) -> Option<&T> {
        None
    }

    #[inline(always)]
    pub const fn get_mut(&mut self) -> Option<&mut T> {
        None
    }
}
