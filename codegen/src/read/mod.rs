//! Readers: each turns one input format into the syntax tree, and [`Reader`] joins the files.

pub mod diagram;
mod file;
mod given;
mod hibou;
pub(crate) mod item;
mod keys;
mod language;
mod lex;
mod literal;
mod load;
mod naming;
mod peers;
mod rust;
pub(crate) mod token;
mod validate;

pub use load::{Document, Reader, split_selector};
