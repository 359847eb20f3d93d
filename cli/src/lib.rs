//! The `seqmon` command: arguments in, text out. It is a library only so that tests can call it.

mod args;
mod command;
mod explain;
mod failure;
mod output;
mod subject;

pub use command::main;
