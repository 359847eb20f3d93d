//! The compiler behind seqmon.
//!
//! This crate serves the `interaction!` macro and the `seqmon` command, which pin its exact
//! version. Its interface may change in any release: depend on `seqmon` instead.

pub mod diagnostic;
pub mod limits;
pub mod names;
pub mod read;
pub mod source;
pub mod syntax;
