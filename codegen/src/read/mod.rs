//! Readers: each turns one input format into the syntax tree, and [`Reader`] joins the files.

pub mod diagram;
mod file;
mod given;
mod hibou;

mod keys;
mod language;
mod lex;
mod literal;
mod load;
mod naming;
mod peers;
pub(crate) mod rust;
pub(crate) mod token;
mod validate;

pub use load::{Document, Reader, split_selector};
