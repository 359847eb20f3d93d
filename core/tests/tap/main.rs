//! The taps against the contracts of their traits.
//!
//! Each test drives a bus that notes its calls, once bare and once through a tap. The calls, the
//! results, the buffers and the number of polls must be the same, and the events as stated.

mod can;
mod i2c;
mod spi;
mod stream;

use std::fmt::Debug;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use seqmon::tap::{Decoder, Tap};

/// A decoder for any bus, which notes the events as text.
#[derive(Default)]
struct Events(Vec<String>);

impl<E: Debug> Decoder<E> for Events {
    fn decode(&mut self, event: E) {
        self.0.push(format!("{event:?}"));
    }
}

/// Runs `$script` with `$name` as the bare `$bus` and as a tapped one, and gives the events.
macro_rules! events {
    ($bus:expr, |$name:ident| $script:expr) => {{
        let mut bare = $bus;
        let $name = &mut bare;
        let expected = format!("{:?}", $script);
        let mut tap = seqmon::tap::Tap::new($bus, $crate::Events::default());
        let $name = &mut tap;
        assert_eq!(format!("{:?}", $script), expected);
        let (tapped, events) = tap.into_parts();
        assert_eq!(tapped, bare);
        events.0
    }};
}
use events;

/// Is pending once.
async fn pause() {
    let mut has_paused = false;
    let poll = |_: &mut Context<'_>| match std::mem::replace(&mut has_paused, true) {
        true => Poll::Ready(()),
        false => Poll::Pending,
    };
    std::future::poll_fn(poll).await;
}

/// Polls `future` up to `polls` times, and drops it.
fn poll<T>(polls: usize, future: impl Future<Output = T>) -> Option<(usize, T)> {
    let mut future = pin!(future);
    (1..=polls).find_map(|count| {
        match future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some((count, result)),
            Poll::Pending => None,
        }
    })
}

#[test]
fn a_tap_gives_access_to_its_parts() {
    let mut tap = Tap::new(1, 2);
    *tap.bus_mut() += 10;
    *tap.decoder_mut() += 20;
    assert_eq!(tap.with_room::<0>().into_parts(), (11, 22));
}

#[test]
fn a_closure_is_a_decoder() {
    let mut seen = Vec::new();
    let mut decoder = |event: u8| seen.push(event);
    decoder.decode(1);
    decoder.decode(2);
    assert_eq!(seen, [1, 2]);
}
