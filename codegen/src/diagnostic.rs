//! Errors and warnings as data. The macro and the command line each render them.

use std::fmt;

use crate::source::Pos;

/// Whether a diagnostic stops the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Nothing is produced.
    Error,
    /// The result is produced, but may not be what was meant.
    Warning,
}

/// Something wrong with the input, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The offending text.
    pub pos: Pos,
    /// The cause, in lower case and with no full stop.
    pub message: String,
    /// A repair.
    pub help: Option<String>,
    /// Other places that take part, each with its role.
    pub related: Vec<(Pos, String)>,
}

/// The errors that stopped a stage; never empty.
pub type Errors = Vec<Diagnostic>;

impl Diagnostic {
    /// An error at `pos`.
    pub fn error(pos: Pos, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, pos, message, help: None, related: Vec::new() }
    }

    /// A warning at `pos`.
    pub fn warning(pos: Pos, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(pos, message) }
    }

    /// This error as a warning that begins with its `consequence`.
    pub fn into_warning(self, consequence: &str) -> Self {
        let message = format!("{consequence}: {}", self.message);
        Self { severity: Severity::Warning, message, ..self }
    }

    /// Adds a repair.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds another place that takes part.
    pub fn related(mut self, pos: Pos, role: impl Into<String>) -> Self {
        self.related.push((pos, role.into()));
        self
    }

    /// Suggests the one of `known` that is nearest to `written`, or else lists them.
    pub(crate) fn suggest<'a>(
        self,
        written: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        const LISTED: usize = 8;
        let known: Vec<&str> = known.into_iter().collect();
        if let Some(nearest) = nearest(written, known.iter().copied()) {
            return self.help(format!("did you mean `{nearest}`?"));
        }
        if known.is_empty() {
            return self;
        }
        let more = if known.len() > LISTED { ", …" } else { "" };
        let listed = known[..known.len().min(LISTED)].join("`, `");
        self.help(format!("the choices are `{listed}`{more}"))
    }
}

/// The cause and the repair. Naming the place takes the [`Sources`](crate::source::Sources).
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message))?;
        self.help.iter().try_for_each(|help| write!(f, "; {}", printable(help)))
    }
}

impl std::error::Error for Diagnostic {}

impl From<Diagnostic> for Errors {
    fn from(error: Diagnostic) -> Self {
        vec![error]
    }
}

/// The one of `known` that `written` is most likely a slip for.
pub fn nearest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The distance is quadratic in the lengths, and nobody mistypes a name this long.
    const LONGEST: usize = 64;
    let written = written.to_lowercase();
    let tolerance = written.chars().count().div_ceil(3);
    known
        .into_iter()
        .filter(|name| name.len() <= LONGEST && name.len().abs_diff(written.len()) <= tolerance)
        .map(|name| (strsim::osa_distance(&written, &name.to_lowercase()), name))
        .filter(|&(distance, _)| {
            distance <= tolerance && distance < written.len().max(2) - 1 || distance == 0
        })
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// `text` with control and direction-changing characters written as escapes, so that it cannot
/// steer a terminal or reorder the code around it.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
