//! Monitoring in shipped firmware: recovery, clocks, interrupts and reports.
//!
//! The public types are thin. They turn an action into its number and hand it, with the
//! interaction's constant `Table`, to code that knows only the `Form` of the state. So interactions
//! of one form share all of that code, in every profile, and the framing exists once for all.
//!
//! Copies are of whole small structures, or loops that the optimiser cannot take for `memcpy`.
//! What a shipped monitor links is written with `while` and patterns, since in a build with no
//! optimisation each iterator adapter is several functions.

mod clock;
mod engine;
mod frame;
mod keyed;
mod lock;
mod queue;
mod record;
mod recovery;
mod report;
mod shared;
mod slice;
mod table;
mod text;
mod watch;

pub use clock::{Clock, Clock64, NoClock};
pub use frame::BufferTooSmall;
pub use keyed::{KeyedShared, KeyedWatch};
pub use recovery::Recovery;
pub use report::{Fault, NoKey, Report};
pub use shared::Shared;
pub use text::FrameText;
pub use watch::Watch;
