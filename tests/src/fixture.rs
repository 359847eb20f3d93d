//! Small crates that use seqmon as a user's would.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{root, scratch, write};

/// A crate under `target/`.
pub struct Fixture {
    /// Its folder.
    pub folder: PathBuf,
}

impl Fixture {
    /// A crate with this edition. In `dependencies`, `CORE` stands for the runtime's path.
    pub fn new(name: &str, edition: u32, dependencies: &str) -> Self {
        let folder = scratch(name);
        let dependencies = dependencies.replace("CORE", &format!("{:?}", root().join("core")));
        let package = name.rsplit('/').next().unwrap_or(name);
        let manifest = format!(
            "[package]\nname = \"{package}\"\nedition = \"{edition}\"\n\n[workspace]\n\n[dependencies]\n{dependencies}\n"
        );
        write(&folder, "Cargo.toml", manifest);
        // The same versions as everywhere else, which are fetched and built already.
        std::fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))
            .expect("the lock file can be copied");
        Self { folder }
    }

    /// A crate that depends on the runtime under its own name.
    pub fn plain(name: &str, edition: u32) -> Self {
        Self::new(name, edition, "seqmon = { path = CORE }")
    }

    /// Writes one of its files.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        write(&self.folder, name, content);
        self
    }

    /// Where all fixtures are built, so that they share the macro.
    pub fn target() -> PathBuf {
        root().join("target/fixtures")
    }

    /// `cargo` with `args`, in the crate.
    pub fn cargo(&self, args: &[&str]) -> Command {
        cargo(&self.folder, &Self::target(), args)
    }
}

/// `cargo` with `args`, in `folder`, building in `target`.
pub fn cargo(folder: &Path, target: &Path, args: &[&str]) -> Command {
    let mut command = Command::new("cargo");
    command
        .arg("--quiet")
        .args(args)
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", target)
        .env("CARGO_TERM_COLOR", "never");
    command
}
