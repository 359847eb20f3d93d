//! How a command ends.

use std::io;
use std::path::Path;

use seqmon_codegen::diagnostic::{Diagnostic, Errors};
use seqmon_host::error::{Error, Remark};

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
    Input(Remark),
    /// Standard output could not be written.
    Output(io::Error),
}

impl Failure {
    pub fn input(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Input(Remark::new(message).help(help))
    }

    /// `verb` is what could not be done to the file.
    pub fn file(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::Input(Remark::new(format!("cannot {verb} `{}`: {cause}", path.display())))
    }

    /// An error from following the trace called `name`.
    pub fn in_trace(name: &str, error: impl Into<Error>) -> Self {
        match error.into() {
            Error::Trace(error) => {
                let message = format!("{name}:{}: {}", error.line, error.message);
                Self::Input(Remark { message, help: error.help })
            }
            other => other.into(),
        }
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

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Spec(errors) => Self::Spec(errors),
            Error::Input(remark) => Self::Input(remark),
            Error::Trace(_) => Self::Input(Remark::new(error.to_string())),
        }
    }
}
