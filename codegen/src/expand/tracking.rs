//! Tokens that tell Cargo what an expansion depended on, so that a change there rebuilds the crate.
//! Nothing uses their values, so they take no flash.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;

use crate::read::Reader;

/// `crate_root` must be absolute, since rustc takes any other path from the calling file's folder.
pub(super) fn inputs(reader: &Reader, crate_root: &Path) -> TokenStream {
    let files = reader.sources.files().iter().map(|file| crate_root.join(&file.path));
    let files = files.map(|path| path.to_string_lossy().into_owned());
    let variables = &reader.variables;
    // Stable Rust has no way to depend on a file that is not there. Cargo gives rustc this variable
    // without having it itself, so it takes the crate to be out of date, until the file is found.
    // It treats a build script that names a missing file in the same way.
    let until_found = reader.sources.missing().next().map(|_| "CARGO_MAKEFLAGS").into_iter();
    quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*
        #(const _: &::core::primitive::str = ::core::env!(#variables);)*
        #(const _: ::core::option::Option<&::core::primitive::str> = ::core::option_env!(#until_found);)*
    }
}
