//! The parts of the `seqmon` command. They are a library only so that tests and fuzzers can call
//! them: the interface may change in any release.

mod args;
pub mod capture;
mod clocks;
mod command;
pub mod diagram;
mod dot;
mod explain;
mod failure;
mod output;
pub mod run;
mod subject;
pub mod trace;
pub mod walk;

pub use command::main;
