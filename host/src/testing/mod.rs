//! Test a driver on a PC, with nothing but the enum that `interaction!` made.
//!
//! A [`Run`] judges actions as `seqmon check` does, and fails the test with the same explanation.
//! It can also play the peer, which is the device that the driver talks to. [`explore()`] tries a
//! test against many such peers, and shortens each failure. A [`Coverage`] tells which lines of
//! the diagram were reached.
//!
//! ```
//! use seqmon_host::testing::{Run, explore};
//!
//! seqmon::interaction! {
//!     Bus {
//!         view mcu;
//!         loop {
//!             mcu -> sensor: read;
//!             alt { sensor -> mcu: sample; } else { sensor -> mcu: fault; mcu -> sensor: reset; }
//!         }
//!     }
//! }
//!
//! /// It forgets to reset the sensor.
//! fn driver(run: &Run<Bus>) {
//!     for _ in 0..5 {
//!         run.observe(Bus::McuSendsRead);
//!         run.observe(run.choose().expect("the sensor answers"));
//!     }
//! }
//!
//! let findings = explore(7, 100, driver);
//! let [failure] = findings.failures() else { panic!("{findings}") };
//! assert_eq!(failure.actions(), [Bus::McuSendsRead, Bus::McuReceivesFault, Bus::McuSendsRead]);
//! assert_eq!(findings.coverage().missed()[0].action, Bus::McuSendsReset);
//! ```
//!
//! If the environment variable `SEQMON_TRACES` names a folder, runs are saved in it as trace files,
//! in a folder for each interaction. That gathers the coverage of all tests, in any processes.

mod choices;
mod coverage;
mod explore;
mod panics;
mod run;
mod saving;
mod shrink;
mod source;
mod state;
mod stop;

pub use coverage::{Coverage, Missed};
pub use explore::{Failure, Findings, explore};
pub use run::Run;
