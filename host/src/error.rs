//! Why a job could not be done.

use std::path::Path;
use std::{fmt, io};

use seqmon_codegen::diagnostic::{Diagnostic, Errors, printable};

use crate::trace;

/// Something wrong with the input. A violation is a result, and no error.
#[derive(Debug)]
pub enum Error {
    /// The specification is wrong, or past a limit.
    Spec(Errors),
    /// A trace cannot be read or judged.
    Trace(trace::Error),
    /// Anything else.
    Input(Remark),
}

/// A message that points at no place in a file, perhaps with advice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// The cause, in lower case and with no full stop.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl Remark {
    /// A message with no advice.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None }
    }

    /// `verb` is what could not be done to the file.
    pub fn about_file(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::new(format!("cannot {verb} `{}`: {cause}", path.display()))
    }

    /// Adds advice on what to do.
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message))?;
        self.help.iter().try_for_each(|help| write!(f, "; {}", printable(help)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Spec(errors) => {
                let lines: Vec<String> = errors.iter().map(Diagnostic::to_string).collect();
                f.write_str(&lines.join("\n"))
            }
            Self::Trace(error) => {
                Remark { message: error.to_string(), help: error.help.clone() }.fmt(f)
            }
            Self::Input(remark) => remark.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<Errors> for Error {
    fn from(errors: Errors) -> Self {
        Self::Spec(errors)
    }
}

impl From<Diagnostic> for Error {
    fn from(error: Diagnostic) -> Self {
        Self::Spec(vec![error])
    }
}

impl From<trace::Error> for Error {
    fn from(error: trace::Error) -> Self {
        Self::Trace(error)
    }
}

impl From<Remark> for Error {
    fn from(remark: Remark) -> Self {
        Self::Input(remark)
    }
}
