//! A watch and its queue behind a critical section.

use core::cell::RefCell;

use critical_section::Mutex;

use super::engine::Progress;
use super::queue::Queue;
use crate::switch::Switched;

/// The insides of a watch, which [`Locked::new`] can move out. A `const fn` may not take apart a
/// value that has a destructor, as a clock may, but it may empty an `Option`. No other function sees
/// an empty one, and the tag takes no room.
pub(super) struct Movable<W>(Switched<Option<W>>);

impl<W> Movable<W> {
    pub const fn new(watch: W) -> Self {
        Self(Switched::new(Some(watch)))
    }

    #[inline(always)]
    pub const fn get(&self) -> Option<&W> {
        if let Some(Some(watch)) = self.0.get() { Some(watch) } else { None }
    }

    #[inline(always)]
    pub const fn get_mut(&mut self) -> Option<&mut W> {
        if let Some(Some(watch)) = self.0.get_mut() { Some(watch) } else { None }
    }
}

/// The watch `W`, with a queue of its records `R`.
pub(super) struct Locked<W, R, const QUEUE: usize> {
    inner: Switched<Mutex<RefCell<Inner<W, R, QUEUE>>>>,
}

struct Inner<W, R, const QUEUE: usize> {
    watch: Option<W>,
    queue: Queue<R, QUEUE>,
}

impl<W, R: Copy, const QUEUE: usize> Locked<W, R, QUEUE> {
    pub const fn new(watch: &mut Movable<W>, blank: R) -> Self {
        let watch = if let Some(watch) = watch.0.get_mut() { watch.take() } else { None };
        let inner = Inner { watch, queue: Queue::new(blank) };
        Self { inner: Switched::new(Mutex::new(RefCell::new(inner))) }
    }

    /// Does `work` in a critical section. If the caller is inside it already, or monitoring is
    /// compiled out, the result is `otherwise`.
    #[inline(always)]
    pub fn with<T>(&self, otherwise: T, work: impl FnOnce(&mut W, &mut Queue<R, QUEUE>) -> T) -> T {
        let Some(mutex) = self.inner.get() else { return otherwise };
        critical_section::with(|section| {
            let Ok(mut inner) = mutex.borrow(section).try_borrow_mut() else { return otherwise };
            match &mut *inner {
                Inner { watch: Some(watch), queue } => work(watch, queue),
                Inner { watch: None, .. } => otherwise,
            }
        })
    }

    /// Does `work` until it is done, and lets interrupts in between the rounds.
    #[inline(always)]
    pub fn until_done(&self, work: impl Copy + FnOnce(&mut W, &mut Queue<R, QUEUE>) -> Progress) {
        while let Progress::CallAgain = self.with(Progress::Done, work) {}
    }

    pub fn dropped(&self) -> u32 {
        self.with(0, |_, queue| queue.dropped)
    }

    /// Moves the oldest record, if there is one, to `oldest`. Returning it would copy it twice.
    #[inline(never)]
    pub fn take(&self, oldest: &mut Option<R>) {
        self.with((), |_, queue| {
            if let Some(record) = queue.take() {
                *oldest = Some(*record);
            }
        });
    }
}
