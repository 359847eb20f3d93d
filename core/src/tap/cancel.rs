//! Tells a decoder that a call was dropped before it had finished.

use super::Decoder;

struct Unfinished<'a, D: Decoder<Event>, Event> {
    decoder: &'a mut D,
    event: Option<Event>,
}

impl<D: Decoder<Event>, Event> Drop for Unfinished<'_, D, Event> {
    fn drop(&mut self) {
        if let Some(event) = self.event.take() {
            self.decoder.decode(event);
        }
    }
}

/// Awaits `call`. If it is dropped midway, `decoder` gets `cancelled`.
pub(super) async fn or_tell<Event, T>(
    decoder: &mut impl Decoder<Event>,
    cancelled: Event,
    call: impl Future<Output = T>,
) -> T {
    let mut unfinished = Unfinished { decoder, event: Some(cancelled) };
    let result = call.await;
    unfinished.event = None;
    result
}
