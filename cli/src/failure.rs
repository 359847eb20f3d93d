//! How a command ends.

use std::io;
use std::path::Path;

use seqmon_codegen::diagnostic::{Diagnostic, Errors};

/// The exit status. A worse one wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success = 0,
    Violation = 1,
    BadInput = 2,
}

/// Why a command could not go on.
#[derive(Debug)]
pub(crate) enum Failure {
    /// Errors in the specification.
    Spec(Errors),
    /// Anything else that is wrong with the input, and perhaps a repair.
    Input(String, Option<String>),
    /// Standard output could not be written.
    Output(io::Error),
}

impl Failure {
    pub fn input(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Input(message.into(), Some(help.into()))
    }

    /// `verb` is what could not be done to the file.
    pub fn file(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::Input(format!("cannot {verb} `{}`: {cause}", path.display()), None)
    }
}

impl From<Errors> for Failure {
    fn from(errors: Errors) -> Self {
        Self::Spec(errors)
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Spec(vec![error])
    }
}
