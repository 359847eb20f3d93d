//! Readers: each turns one input format into the syntax tree.

pub mod diagram;
