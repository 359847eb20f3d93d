//! A monitor for each value of a key, such as a packet identifier.
//!
//! This is parametric trace slicing with one parameter (Chen and Roşu, *Parametric Trace Slicing
//! and Monitoring*, TACAS 2009). One monitor follows all the values that have not been seen. A
//! value starts as a copy of it, and has a slot only while it differs from it. The compiler makes
//! equal futures equal states, so no layout changes when that is.

use core::fmt;

use heapless::Vec;

use crate::interaction::{Interaction, has_key};
use crate::monitor::{Monitor, Violation};
use crate::switch::Switched;

/// Follows an interaction that has a `key`, for up to `N` values of `K` at once.
///
/// Each value is judged by its own actions together with those that have no key. It takes a slot
/// only while it may do something else next, or later, than a value that was never seen: below, from
/// its `publish` until its `puback`.
///
/// An action with the key costs a search of the slots in use and a step. One without costs two
/// steps for each slot in use.
///
/// ```
/// use seqmon::{Keyed, KeyedError};
///
/// seqmon::interaction! { Mqtt { key id; loop { mcu!publish(id); mcu?puback(id); } } }
///
/// let mut monitor = Keyed::<Mqtt, u16, 2>::new();
/// monitor.observe(Mqtt::McuSendsPublish, Some(7))?;
/// monitor.observe(Mqtt::McuSendsPublish, Some(8))?;
/// assert!(matches!(monitor.observe(Mqtt::McuSendsPublish, Some(9)), Err(KeyedError::TableFull(_))));
/// monitor.observe(Mqtt::McuReceivesPuback, Some(7))?;
/// assert!(matches!(monitor.observe(Mqtt::McuReceivesPuback, Some(7)), Err(KeyedError::Violation(_))));
/// assert_eq!(monitor.len(), 1);
/// # Ok::<(), KeyedError<Mqtt>>(())
/// ```
#[derive(Clone)]
pub struct Keyed<I: Interaction, K, const N: usize> {
    inner: Switched<Inner<I, K, N>>,
}

#[derive(Clone)]
struct Inner<I: Interaction, K, const N: usize> {
    /// `None` is the start, so that a `static` is all zeros, and its slots take no flash.
    unseen: Option<Monitor<I>>,
    /// In no order. None of the monitors equals `unseen`.
    slots: Vec<(K, Monitor<I>), N>,
}

impl<I: Interaction, K, const N: usize> Keyed<I, K, N> {
    /// A monitor at the start of the interaction, with no slot in use.
    #[must_use]
    pub const fn new() -> Self {
        Self { inner: Switched::new(Inner { unseen: None, slots: Vec::new() }) }
    }

    /// Whether the run may end here, for every value, seen or not.
    #[must_use]
    pub fn is_complete(&self) -> bool {
        self.inner.get().is_none_or(|inner| inner.unseen().is_complete())
            && self.slots().all(|(_, monitor)| monitor.is_complete())
    }

    /// The number of slots in use.
    #[must_use]
    pub fn len(&self) -> usize {
        self.inner.get().map_or(0, |inner| inner.slots.len())
    }

    /// Whether no slot is in use.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The values that have a slot, in no order, each with a copy of its monitor.
    ///
    /// ```
    /// # seqmon::interaction! { Mqtt { key id; loop { mcu!publish(id); mcu?puback(id); } } }
    /// let mut monitor = seqmon::Keyed::<Mqtt, u16, 4>::new();
    /// monitor.observe(Mqtt::McuSendsPublish, Some(7)).unwrap();
    /// let unanswered = monitor.slots().filter(|(_, own)| !own.is_complete());
    /// assert!(unanswered.map(|(&id, _)| id).eq([7]));
    /// ```
    pub fn slots(&self) -> impl Iterator<Item = (&K, Monitor<I>)> {
        let slots = self.inner.get().map(|inner| inner.slots.as_slice()).unwrap_or_default();
        slots.iter().map(|(key, monitor)| (key, *monitor))
    }

    /// Goes back to the start, and frees every slot.
    pub fn reset(&mut self) {
        if let Some(inner) = self.inner.get_mut() {
            inner.unseen = None;
            inner.slots.clear();
        }
    }
}

impl<I: Interaction, K: PartialEq, const N: usize> Keyed<I, K, N> {
    /// Takes the next action. `key` is ignored if the action is written without one.
    ///
    /// # Errors
    ///
    /// If the action is not allowed for some value, needs a slot when none is free, or lacks its
    /// key. Nothing has then changed.
    #[inline]
    pub fn observe(&mut self, action: I, key: Option<K>) -> Result<(), KeyedError<I>> {
        let Some(inner) = self.inner.get_mut() else { return Ok(()) };
        if has_key(action) {
            inner.observe_one(action, key.ok_or(KeyedError::MissingKey(action))?)
        } else {
            Ok(inner.observe_all(action)?)
        }
    }

    /// A copy of the monitor for `key`, or with `None` for the values never seen. It tells what
    /// was expected.
    #[must_use]
    pub fn monitor(&self, key: Option<K>) -> Monitor<I> {
        match self.slots().find(|&(own, _)| Some(own) == key.as_ref()) {
            Some((_, monitor)) => monitor,
            None => self.inner.get().map_or_else(Monitor::new, Inner::unseen),
        }
    }
}

impl<I: Interaction, K, const N: usize> Inner<I, K, N> {
    #[inline(always)]
    fn unseen(&self) -> Monitor<I> {
        self.unseen.unwrap_or_default()
    }
}

impl<I: Interaction, K: PartialEq, const N: usize> Inner<I, K, N> {
    fn observe_one(&mut self, action: I, key: K) -> Result<(), KeyedError<I>> {
        let unseen = self.unseen();
        let Some((slot, last)) = split_at_key(&mut self.slots, &key) else {
            let mut monitor = unseen;
            monitor.observe(action)?;
            if monitor != unseen {
                self.slots.push((key, monitor)).map_err(|_| KeyedError::TableFull(action))?;
            }
            return Ok(());
        };
        slot.1.observe(action)?;
        if slot.1 == unseen {
            if let Some(last) = last {
                core::mem::swap(slot, last);
            }
            self.slots.pop();
        }
        Ok(())
    }

    fn observe_all(&mut self, action: I) -> Result<(), Violation<I>> {
        for (_, monitor) in &self.slots {
            { *monitor }.observe(action)?;
        }
        let mut unseen = self.unseen();
        unseen.observe(action)?;
        self.unseen = Some(unseen);
        // From the end, so that the slot that fills a gap has had its step.
        for at in (0..self.slots.len()).rev() {
            if let Some((_, monitor)) = self.slots.get_mut(at)
                && monitor.observe(action).is_ok()
                && *monitor == unseen
                && let Some(last) = self.slots.pop()
                && let Some(gap) = self.slots.get_mut(at)
            {
                *gap = last;
            }
        }
        Ok(())
    }
}

/// The slot of `key`, and the last slot if that is another.
#[inline(always)]
#[expect(clippy::type_complexity, reason = "a name for a slot would only hide the pair")]
fn split_at_key<'a, K: PartialEq, M>(
    slots: &'a mut [(K, M)],
    key: &K,
) -> Option<(&'a mut (K, M), Option<&'a mut (K, M)>)> {
    let mut rest = slots.iter_mut();
    let slot = rest.find(|(own, _)| own == key)?;
    Some((slot, rest.next_back()))
}

impl<I: Interaction, K, const N: usize> Default for Keyed<I, K, N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I: Interaction, K: fmt::Debug, const N: usize> fmt::Debug for Keyed<I, K, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unseen = self.inner.get().map(|inner| (format_args!("others"), inner.unseen()));
        f.write_str("Keyed ")?;
        f.debug_map().entries(self.slots()).entries(unseen).finish()
    }
}

/// Why a [`Keyed`] did not take an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyedError<I> {
    /// The interaction does not allow the action here.
    Violation(Violation<I>),
    /// The action fits, but its key needs a slot and none is free. The protocol is not at fault.
    TableFull(I),
    /// The action is written with the key, and was given none.
    MissingKey(I),
}

impl<I: Interaction> KeyedError<I> {
    /// The action that was not taken.
    #[must_use]
    pub const fn action(&self) -> I {
        match *self {
            Self::Violation(violation) => violation.action(),
            Self::TableFull(action) | Self::MissingKey(action) => action,
        }
    }

    fn words(&self) -> &'static str {
        match self {
            Self::Violation(_) => "unexpected ",
            Self::TableFull(_) => "table full at ",
            Self::MissingKey(_) => "no key given for ",
        }
    }
}

impl<I> From<Violation<I>> for KeyedError<I> {
    fn from(violation: Violation<I>) -> Self {
        Self::Violation(violation)
    }
}

impl<I: Interaction> fmt::Display for KeyedError<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.words())?;
        f.write_str(self.action().name())
    }
}

impl<I: Interaction> core::error::Error for KeyedError<I> {}

#[cfg(feature = "defmt")]
impl<I: Interaction> defmt::Format for KeyedError<I> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}{=str}", self.words(), self.action().name());
    }
}
