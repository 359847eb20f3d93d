//! Where an interaction is written, for tests on the host.

/// Leads from an interaction's enum to its source. Firmware never names the constant, so it takes
/// no flash, and it has no path that differs between two checkouts.
pub trait Written {
    /// The macro's call.
    const ORIGIN: Origin;
}

/// A call of the macro.
pub struct Origin {
    /// The enum's name.
    pub name: &'static str,
    /// The file, as `file!()` gives it.
    pub file: &'static str,
    /// The line on which the call begins.
    pub line: u32,
    /// The interaction with its includes written out. It tells whether a file is the right one, and
    /// stands in for it if none is.
    pub text: &'static str,
    /// The option of that name.
    pub max_states: u32,
}
