//! How a command ends.

use std::io;
use std::path::Path;

use seqmon_host::error::{Error, Remark};

/// The exit status. A worse one wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success = 0,
    /// Also a difference, or too little coverage.
    Violation = 1,
    BadInput = 2,
}

/// Why a command could not go on.
#[derive(Debug)]
pub(crate) enum Failure {
    /// Something is wrong with a file or an argument.
    Input(Error),
    /// Standard output could not be written.
    Output(io::Error),
}

impl Failure {
    pub fn input(message: impl Into<String>, help: impl Into<String>) -> Self {
        Remark::new(message).help(help).into()
    }

    /// `verb` is what could not be done to the file.
    pub fn file(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Remark::about_file(verb, path, cause).into()
    }

    /// Adds the name of a trace to an error that knows only its line.
    pub fn in_trace(self, name: &str) -> Self {
        let Self::Input(Error::Trace(error)) = self else { return self };
        let message = format!("{name}:{}: {}", error.line, error.message);
        Remark { message, help: error.help }.into()
    }
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Input(error.into())
    }
}
