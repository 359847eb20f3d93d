//! One run under test.

use std::cell::{RefCell, RefMut};
use std::fmt;
use std::rc::Rc;
use std::time::Duration;

use seqmon::Interaction;

use super::choices::Chooser;
use super::panics;
use super::state::State;
use super::stop::Stop;

/// One run of the interaction `I`. It fails the test at the first violation, with the explanation
/// that `seqmon check` would give, and it can play the peer.
///
/// A clone is the same run, so a decoder and a simulated device can each hold one. The `off`
/// feature of `seqmon` does not silence it.
///
/// ```should_panic
/// use seqmon_host::testing::Run;
///
/// seqmon::interaction! { Link { loop { mcu!ask; mcu?answer; } } }
///
/// let run = Run::new();
/// run.observe(Link::McuSendsAsk);
/// run.observe(Link::McuSendsAsk); // violation: after 1 action: unexpected `mcu!ask`
/// ```
#[derive(Clone)]
pub struct Run<I: Interaction> {
    state: Rc<RefCell<State<I>>>,
}

impl<I: Interaction> Run<I> {
    /// A run at the start of the interaction. Its random choices come from seed 0, and favour the
    /// lines of the diagram that it has not reached.
    ///
    /// # Panics
    ///
    /// If the interaction has a key and its automaton is past the limit on states.
    #[must_use]
    pub fn new() -> Self {
        Self::seeded(0)
    }

    /// As [`new`](Self::new), with choices that come from `seed`.
    #[must_use]
    pub fn seeded(seed: u64) -> Self {
        Self { state: Rc::new(RefCell::new(State::new(Chooser::seeded(seed, 0)))) }
    }

    /// As [`new`](Self::new), with the [choices](super::Failure::choices) of a failure. When they
    /// run out or do not fit, it takes the first option.
    #[must_use]
    pub fn replay(choices: &[u64]) -> Self {
        Self { state: Rc::new(RefCell::new(State::new(Chooser::scripted(choices.to_vec())))) }
    }

    /// Checks the next action.
    ///
    /// # Panics
    ///
    /// If it is a violation, or needs a key.
    #[track_caller]
    pub fn observe(&self, action: I) {
        self.judge(|state| state.observe(action, None));
    }

    /// Checks the next action, with its key. An action that has no key ignores it.
    ///
    /// # Panics
    ///
    /// If it is a violation.
    #[track_caller]
    pub fn observe_keyed(&self, action: I, key: u64) {
        self.judge(|state| state.observe(action, Some(key)));
    }

    /// Moves the run's simulated clock on, without sleeping. A run that never waits has no clock,
    /// and its timing is not checked.
    ///
    /// The peer keeps quiet times only from the first wait on. To have it keep them all, begin
    /// the test with `wait(Duration::ZERO)`.
    ///
    /// # Panics
    ///
    /// If a deadline passes; and at the first wait, if an earlier action came too early.
    #[track_caller]
    pub fn wait(&self, time: Duration) {
        self.judge(|state| state.wait(time));
    }

    /// Fails the test unless the diagram may end here. Outside [`explore`](super::explore()), there
    /// must also have been at least one action.
    #[track_caller]
    pub fn assert_complete(&self) {
        self.judge(State::check_complete);
    }

    /// Plays the peer: one of the receives that the diagram allows now, or `None` if there is none.
    /// Actions with a key are left out. The choice is not observed: your decoder does that, when
    /// the driver reads it.
    #[must_use]
    #[track_caller]
    pub fn choose(&self) -> Option<I> {
        self.judge(State::choose_receive)
    }

    /// As [`choose`](Self::choose), for a peer that must answer within the very call that carries
    /// `request`, such as I²C's `write_read`. A tap shows that call to the decoder only when it has
    /// returned, so the request is taken now, and the decoder must then observe the same actions.
    /// None of them may have a key.
    ///
    /// ```
    /// use seqmon_host::testing::Run;
    ///
    /// seqmon::interaction! { Sensor { mcu!read; alt { mcu?sample; } else { mcu?nack; } } }
    ///
    /// let run = Run::new();
    /// // In the simulated device:
    /// let answer = run.choose_after(&[Sensor::McuSendsRead]).unwrap();
    /// // In the decoder:
    /// run.observe(Sensor::McuSendsRead);
    /// run.observe(answer);
    /// run.assert_complete();
    /// ```
    #[must_use]
    #[track_caller]
    pub fn choose_after(&self, request: &[I]) -> Option<I> {
        self.judge(|state| state.foretell(request).and_then(|()| state.choose_receive()))
    }

    /// As [`choose`](Self::choose), among those of `actions` that are allowed now, sends included.
    #[must_use]
    #[track_caller]
    pub fn choose_from(&self, actions: &[I]) -> Option<I> {
        let options = Vec::from_iter(actions.iter().map(|&action| (action, None)));
        self.judge(|state| state.choose(&options)).map(|(action, _)| action)
    }

    /// As [`choose`](Self::choose), with keyed actions too. A key is one whose exchange is under
    /// way, or else the lowest from 1 that is free.
    #[must_use]
    #[track_caller]
    pub fn choose_keyed(&self) -> Option<(I, Option<u64>)> {
        let options = self.state().keyed_receives();
        self.judge(|state| state.choose(&options))
    }

    /// A number below `bound`, for the test's own decisions, such as which call comes next. These
    /// are replayed and shortened with the peer's.
    ///
    /// # Panics
    ///
    /// If `bound` is 0.
    #[must_use]
    #[track_caller]
    pub fn pick(&self, bound: usize) -> usize {
        assert!(bound > 0, "there is no number below 0 to pick");
        self.judge(|state| state.pick(bound))
    }

    pub(super) fn state(&self) -> RefMut<'_, State<I>> {
        self.state.borrow_mut()
    }

    /// Does `work`, and leaves the test if the run has failed, now or before.
    #[track_caller]
    fn judge<T: Default>(&self, work: impl FnOnce(&mut State<I>) -> Result<T, Stop>) -> T {
        // A driver's `Drop` may use the bus while the test unwinds, and a second panic would abort.
        if std::thread::panicking() {
            return T::default();
        }
        let mut state = self.state();
        let earlier = state.stop.take().map_or(Ok(()), Err);
        let stop = match earlier.and_then(|()| state.count_call()).and_then(|()| work(&mut state)) {
            Ok(result) => return result,
            Err(stop) => stop,
        };
        if state.max_actions.is_some() {
            state.stop = Some(stop);
            panics::stop();
        }
        panic!("{}", state.stop.insert(stop).explanation)
    }
}

impl<I: Interaction> Default for Run<I> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I: Interaction> fmt::Debug for Run<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("actions", &self.state().actions).finish_non_exhaustive()
    }
}
