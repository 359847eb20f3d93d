//! The `off` and `force-on` features, in one place.

use core::marker::PhantomData;

/// Whether monitors check anything. It is `false` if any crate in the build enables the feature
/// `off` and none enables `force-on`, since Cargo gives all of them the same features.
///
/// ```
/// # #[cfg(not(feature = "off"))]
/// const _: () = assert!(seqmon::ENABLED, "a dependency has turned the monitors off");
/// ```
pub const ENABLED: bool = cfg!(any(not(feature = "off"), feature = "force-on"));

/// A `T`, or nothing at all when monitoring is compiled out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Switched<T> {
    #[cfg(any(not(feature = "off"), feature = "force-on"))]
    value: T,
    /// Keeps `Send` and `Sync` the same either way.
    kind: PhantomData<T>,
}

#[cfg(any(not(feature = "off"), feature = "force-on"))]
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

#[cfg(all(feature = "off", not(feature = "force-on")))]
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
