//! Monitoring in shipped firmware: recovery, deadlines, interrupts and reports.

mod deadlines;
mod frame;
mod report;
mod shared;
mod watch;

pub use deadlines::{Clock, NoClock};
pub use frame::BufferTooSmall;
pub use report::{Fault, Report};
pub use shared::Shared;
pub use watch::{Recovery, Watch};
