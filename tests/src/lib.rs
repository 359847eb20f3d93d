//! What the tests, the benchmark and the paper's experiments share.

pub mod bench;
pub mod board;
pub mod c;
pub mod corpus;
pub mod fixture;
pub mod paper;
mod plot;
pub mod process;
pub mod sdcard;
pub mod spec;
pub mod xmodem;

use std::path::{Path, PathBuf};

/// The checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is inside the checkout")
}

/// An empty folder under `target/`, which stays for inspection.
pub fn scratch(name: &str) -> PathBuf {
    let folder = root().join("target/scratch").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).expect("the old folder can be removed");
    }
    std::fs::create_dir_all(&folder).expect("the folder can be made");
    folder
}

/// Writes a file in `folder`, with the folders that it needs, and returns its path.
pub fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap_or(folder)).expect("the folder can be made");
    std::fs::write(&path, content).expect("the file can be written");
    path
}

/// The text of a file.
pub fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    std::fs::read_to_string(path)
        .unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}

/// The Rust examples in the documentation.
#[cfg(doctest)]
mod pages {
    #[doc = include_str!("../../README.md")]
    mod readme {}
    #[doc = include_str!("../../docs/diagrams.md")]
    mod diagrams {}
    #[doc = include_str!("../../docs/guide.md")]
    mod guide {}
    #[doc = include_str!("../../docs/language.md")]
    mod language {}
    #[doc = include_str!("../../docs/recipes.md")]
    mod recipes {}
    #[doc = include_str!("../../docs/testing.md")]
    mod testing {}
}
