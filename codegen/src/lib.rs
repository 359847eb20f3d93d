//! The compiler behind seqmon.
//!
//! This crate serves the `interaction!` macro and the `seqmon` command, which pin its exact
//! version. Its interface may change in any release: depend on `seqmon` instead.
//!
//! The stages are [`read`] → [`syntax`] → [`model`] (over [`term`] and [`automaton`]) →
//! [`layout`] → [`compiled`] → [`expand`]. Each imports only earlier ones.

pub mod automaton;
#[cfg(feature = "c")]
pub mod c;
pub mod compiled;
pub mod diagnostic;
pub mod expand;
mod foreign;
pub mod format;
mod ids;
mod index;
pub mod layout;
pub mod limits;
pub mod model;
pub mod names;
pub mod options;
pub mod print;
pub mod read;
pub mod scenery;
pub mod source;
pub mod syntax;
pub mod term;
