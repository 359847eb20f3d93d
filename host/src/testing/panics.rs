//! Catches the panics of a test that is run many times, without printing each.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// A panic of the test or its driver.
pub(super) struct Panic {
    /// Its file and line, or nothing if the panic hook has been replaced.
    pub place: String,
    pub message: String,
}

/// Unwinds a run whose state says why it stopped.
struct Stopped;

thread_local! {
    /// While this thread's panics are being caught, the place of the last.
    static PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Leaves the test that [`catch`] is running.
pub(super) fn stop() -> ! {
    panic::resume_unwind(Box::new(Stopped))
}

/// Runs `test`, and returns its panic. Other threads' panics are printed as before.
pub(super) fn catch(test: impl FnOnce()) -> Option<Panic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let place = info.location().map(ToString::to_string).unwrap_or_default();
            let noted = PLACE.try_with(|last| last.borrow_mut().as_mut().map(|last| *last = place));
            if noted != Ok(Some(())) {
                usual(info);
            }
        }));
    });
    let outer = PLACE.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(test));
    let place = PLACE.replace(outer).unwrap_or_default();
    let payload = result.err().filter(|payload| !payload.is::<Stopped>())?;
    let message = payload.downcast_ref::<String>().map(String::as_str);
    let message = message.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Some(Panic { place, message: message.to_owned() })
}
