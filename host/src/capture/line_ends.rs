//! Undoes what a console or a terminal driver does to line ends. The checksum tells which it was.

/// In a frame of up to so many line ends and bytes, each end is tried both as changed and as original.
const DOUBTFUL_ENDS: usize = 8;
const DOUBTFUL_BYTES: usize = 4096;

/// Ways to change line ends: what arrives, and what was sent.
const CHANGES: [(&[u8], &[u8]); 6] = [
    (b"\r\n", b"\n"),
    // Once on the device, and once more on the way.
    (b"\r\r\n", b"\n"),
    (b"\n\r", b"\n"),
    (b"\r", b"\n"),
    (b"\n", b"\r"),
    // CR LF from the device, through a port that turns CR into LF.
    (b"\n\n", b"\n"),
];

/// What may have been sent, if `arrived` came, the likeliest first.
pub(super) fn originals(arrived: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    CHANGES.into_iter().flat_map(move |(changed, sent)| {
        let ends = (0..arrived.len()).filter(|&at| arrived[at..].starts_with(changed)).count();
        // Some of them may have been in the frame to begin with.
        let is_small = ends <= DOUBTFUL_ENDS && arrived.len() <= DOUBTFUL_BYTES;
        let choices = if is_small { (1 << ends) - 1 } else { 1 };
        (0..choices).map(move |kept: u32| undone(arrived, changed, sent, kept))
    })
}

/// `arrived` with `sent` for each `changed`, except those whose bit is set in `kept`.
fn undone(mut arrived: &[u8], changed: &[u8], sent: &[u8], mut kept: u32) -> Vec<u8> {
    let mut original = Vec::with_capacity(arrived.len());
    while let Some((&byte, rest)) = arrived.split_first() {
        let after = arrived.strip_prefix(changed);
        match after.filter(|_| kept & 1 == 0) {
            Some(after) => {
                original.extend(sent);
                arrived = after;
            }
            None => {
                original.push(byte);
                arrived = rest;
            }
        }
        kept >>= u32::from(after.is_some());
    }
    original
}
