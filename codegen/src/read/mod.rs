//! Readers: each turns one input format into the syntax tree, and [`Reader`] joins the files.

mod clashes;
mod detect;
pub mod diagram;
mod file;
mod given;
mod hibou;
mod keys;
mod language;
mod lex;
mod link;
mod literal;
mod load;
mod peers;
pub(crate) mod rust;
mod slips;
pub(crate) mod token;
mod validate;

pub use link::split_selector;
pub use load::{Document, Reader};
