//! The `seqmon` command: arguments in, text out. It is a library only so that tests can call it.

mod command;
mod failure;
mod files;
mod input;
mod json;
mod output;
mod spec;

pub use command::main;
