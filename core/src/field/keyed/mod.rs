//! Shipped monitors for interactions with a key: a slice for each value, each with its own clocks.

mod engine;
mod shared;
mod slots;
mod watch;

pub use shared::KeyedShared;
pub use watch::KeyedWatch;
