//! Finds report frames in the bytes from a device. `docs/formats.md` specifies them.

mod damage;
mod line_ends;
mod payload;
mod text;

pub use damage::Damage;
pub use payload::{Kind, Report};

/// The latest format version. This program reads it and all before it.
pub const VERSION: u8 = 2;
/// A longer stretch between two zeros is no frame: the largest state that the compiler allows
/// takes an eighth of this.
const FRAME_BYTES: usize = seqmon_codegen::limits::STATES_CEILING;
/// The fingerprint of a whole frame helps to recognise damaged ones. Up to so many are kept.
const FINGERPRINTS: usize = 16;

/// What was sent as a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    /// A report.
    Report(Report),
    /// A frame of another format version, whose checksum holds.
    Version(u8),
    /// A frame that cannot be read.
    Damaged(Damage),
}

/// Takes bytes as they come, and gives back the frames among them, in either form.
#[derive(Debug, Default)]
pub struct Splitter {
    /// The bytes since the last zero, up to [`FRAME_BYTES`] of them.
    stretch: Vec<u8>,
    /// How many there were, kept or not.
    len: u64,
    /// Those of them that were frames in the text form.
    text_len: u64,
    text: text::Scanner,
    /// The fingerprints that are expected, or that a report has had.
    fingerprints: Vec<u32>,
    /// The bytes other than zeros that were in no frame: console text and noise.
    pub skipped_bytes: u64,
    /// The frames that were whole once their line ends were changed back.
    pub mended: u64,
}

impl Splitter {
    /// A splitter that knows a damaged frame by one of `fingerprints`, and not only by its shape.
    pub fn expecting(fingerprints: impl IntoIterator<Item = u32>) -> Self {
        Self { fingerprints: Vec::from_iter(fingerprints), ..Self::default() }
    }

    /// Takes the next byte, and returns the frames that it ends.
    #[inline]
    pub fn push(&mut self, byte: u8) -> Vec<Frame> {
        if byte == 0 {
            return self.end_stretch(true);
        }
        self.len += 1;
        if self.stretch.len() < FRAME_BYTES {
            self.stretch.push(byte);
        }
        let in_text = self.text.push(byte);
        self.count_text(in_text)
    }

    /// Ends the capture, and returns the frames that were still open.
    pub fn end(&mut self) -> Vec<Frame> {
        let in_text = self.text.end();
        [self.count_text(in_text), self.end_stretch(false)].concat()
    }

    #[inline]
    fn count_text(&mut self, found: Option<(Frame, u64)>) -> Vec<Frame> {
        let Some((frame, len)) = found else { return Vec::new() };
        self.text_len += len;
        vec![frame]
    }

    fn end_stretch(&mut self, is_closed: bool) -> Vec<Frame> {
        let frames = match self.whole_frame() {
            Some(frame) => vec![frame],
            None => {
                let damage = damage::diagnose(&self.stretch, is_closed, &self.fingerprints);
                damage.into_iter().map(Frame::Damaged).collect()
            }
        };
        match &frames[..] {
            [Frame::Report(Report { fingerprint, .. })]
                if self.fingerprints.len() < FINGERPRINTS
                    && !self.fingerprints.contains(fingerprint) =>
            {
                self.fingerprints.push(*fingerprint);
            }
            [] | [Frame::Damaged(Damage::LostZeros), ..] => {
                // In UTF-16, a frame in the text form began in an earlier stretch.
                self.skipped_bytes = (self.skipped_bytes + self.len).saturating_sub(self.text_len);
            }
            _ => {}
        }
        self.stretch.clear();
        self.len = 0;
        self.text_len = 0;
        frames
    }

    fn whole_frame(&mut self) -> Option<Frame> {
        let unstuffed = |mut bytes: Vec<u8>| {
            let len = cobs::decode_in_place(&mut bytes).ok()?;
            payload::checked(&bytes[..len])
        };
        // The shortest is a code, a version and a checksum.
        if self.stretch.len() < 6 || self.len > self.stretch.len() as u64 {
            return None;
        } else if let Some(frame) = unstuffed(self.stretch.clone()) {
            return Some(frame);
        }
        // The version follows the first code, which may itself have become up to three bytes.
        let has_version = self.stretch[1..4].iter().any(|byte| (1..=VERSION).contains(byte));
        let mended =
            has_version.then(|| line_ends::originals(&self.stretch).find_map(unstuffed))??;
        self.mended += 1;
        Some(mended)
    }
}
