//! Rust's own syntax around an interaction, which `syn` reads. The body goes to our own parser.

#[cfg(feature = "rust-source")]
mod find;
mod item;
#[cfg(feature = "rust-source")]
mod select;
mod settings;
mod tokens;

pub(crate) use item::{Call, Item, conditional};
#[cfg(feature = "rust-source")]
pub(super) use select::{Selected, select, select_all};
pub(crate) use settings::Settings;
pub(crate) use tokens::{MacroSpans, check_depth};
